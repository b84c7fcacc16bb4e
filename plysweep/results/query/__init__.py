"""Finding stored results.

`filters` reads what users write, and `selection` turns it into SQL. The rest work on a selection:

listing, paging         rows and groups; which entries make up one page
lookup, nearest         one result; a hint when nothing matches
swept_inputs, survey    which inputs vary; a campaign summed up for the browser
slices                  the points of a plot
bands, fewest_bands     runs of load ratios with one layup: as stored, or solved for
targets, case_series    stored results as the solver's targets; series with several load cases
arrow_columns           many results as columns, for `result_table` and `value_counts`

`campaign_notes` says what to look at after a run, and `stored_plies` lists the stored materials.
"""
