"""The Python interface. The commands are thin wrappers round it.

`one_plate` has `optimize` and `analyze`, and `running` has `run` and `submit`. `connection` has
`connect` and `Database`, whose reading methods are in `querying` and `documents`. `caller` points
warnings at the user's own line, and names the filters in `help()`.
"""
