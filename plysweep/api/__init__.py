"""The Python interface. The commands are thin wrappers round it.

`one_plate` has `optimize` and `analyze`, whose `keywords` are typed. `running` has `run` and
`submit`. `connection` has `connect` and `Database`, whose other methods are in `querying`,
`documents` and `blending`. `caller` points warnings at the user's own line.
"""
