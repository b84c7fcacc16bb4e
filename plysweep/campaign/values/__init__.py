"""Reading one key: its `numerals` and `units`, its own form, and its `sweeps` or `sampling`."""
