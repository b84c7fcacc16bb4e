"""Solving batches, on local cores or as a Celery task.

`local` keeps `child` processes going, and `celery_worker` a pool of forked ones. Each of them is a
`solver_process`, which leases batches and does their `batch_work`. `dry_run` is the dry run.
"""
