"""Reading stored results.

`reader` is the one way in, for the commands, Python and the browser; `context` is what it needs
from them. `rows` and `detail` are what users get back. `query/` and `compare/` find the answers,
and hold all the SQL; `blend/` makes one structure of sized panels.
`display/`, `plots/`, `export/` and `report/` present them.
"""
