"""Scenario tables: CSV and TSV files, xlsx workbooks and DataFrames.

`sheets` and `frames` give the rows of cells, `headers` what their titles mean, and `columns` the
values of each key. `joining` fills their gaps from the campaign file, `panels` gathers load cases,
and `scenario_table` runs it all.
"""
