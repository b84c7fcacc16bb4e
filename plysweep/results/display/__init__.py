"""Results as people read them, in the terminal and the browser.

`field_names` has the fields' titles and units, and `cell_text` their values as text.
`answer_tables` makes tables of many results, with their `remarks`, and `result_sections` a report
of one. `table_layout` fits a table to a width, `plain_text` fits text to an encoding, and
`notebook` gives tables as HTML.
"""
