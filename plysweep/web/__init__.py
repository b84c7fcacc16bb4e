"""The read-only results browser and its JSON API.

`server` starts the `app`, which checks `access` and hands each request to `json_api` or to a page:
`campaign_pages`, `pages` for a selection, `layup_pages` for the questions that need the solver, or
`result_pages`. `asking` reads a request's filters, and `waiting` shows a slow page's progress.
`surveys` keeps what each campaign holds, from which `filter_form` offers values. `rendering` fills
the templates, and `table_cells` makes the rows of their tables.
"""
