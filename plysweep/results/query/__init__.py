"""Finding stored results.

`filters` reads what users write, and `selection` turns it into SQL. On a selection, `listing` gives
rows and groups, `bands` runs of load ratios, `lookup` one result, `slices` the points of a plot,
and `nearest` a hint when nothing matches. `swept_inputs` knows which inputs vary, `stored_scenario`
rebuilds a result's scenario, and `campaign_notes` says what to look at after a run. `survey` sums
up a campaign for the browser.
`arrow_columns` reads many results through Arrow, and `result_table` keeps them so.
"""
