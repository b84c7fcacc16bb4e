"""The read-only results browser and its JSON API.

`server` starts the `app`, which checks `access` and hands each request to `pages` or `json_api`.
`asking` reads a request's filters, and `rendering` fills the templates.
"""
