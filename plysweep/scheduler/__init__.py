"""Deciding what is solved next, and saying how far it has got. Nothing here solves.

`control` records, cancels, retries and deletes campaigns. `supervision` recovers lost batches and
closes finished campaigns; `dispatch` adds to that the feeding of Celery workers, through `broker`.
`status`, `progress` and `amounts` report, and `settings` reads the environment.
"""
