"""Results as files for other programs.

`exporter` picks the format and feeds it rows. `column_files` writes CSV and Parquet, `table_files`
JSON and xlsx, and `decks` Nastran and Abaqus input; `calculix` a whole buckling model, on a
`plate_mesh`. `csv_json` also serves the terminal and the JSON API.
`destination` replaces a file only once the new one is complete.
"""
