"""Stress reports: of one result, as `show` and its page give it, or of many, as a file.

`margins` judges a panel. `panel_tables` and `basis` put that and its inputs into `section`s, in the
user's own `convention`, and `picture` draws the buckled shape. `writer` takes many panels to
`html_file` or `xlsx_file`, with the `summary` in front, and says if a campaign is `unfinished`.
"""
