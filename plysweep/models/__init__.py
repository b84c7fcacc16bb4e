"""The database: its tables, and the operations that the rest of plysweep calls in place of SQL.

`store` opens a database and gives transactions, helped by `urls`, `engines`, `postgres`, `schema`
and `failures`. `tables` and `states` say what is kept. The operations are in `campaigns`,
`revisions`, `batches`, `heartbeats`, `bulk` (results) and `merging`. One that takes a connection
joins its caller's transaction, and one that takes the store makes its own. `arrow` reads
rows as columns, through `copy_out` on PostgreSQL. `number_columns` reads numbers alone on several
cores, with `sqlite_helper`.
"""
