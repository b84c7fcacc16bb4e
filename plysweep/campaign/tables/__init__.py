"""Scenario tables, as CSV or xlsx: from `sheets` to `columns`, then `joining` them to a file."""
