"""Results as files for other programs.

`exporter` picks the format and feeds it rows. `table_files` writes CSV, JSON, xlsx and Parquet, and
`decks` Nastran and Abaqus input; `calculix` a whole buckling model, on a `plate_mesh`.
`csv_json` also serves the terminal and the JSON API.
`destination` replaces a file only once the new one is complete.
"""
