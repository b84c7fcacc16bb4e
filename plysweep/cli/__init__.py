"""The `plysweep` command. Heavy libraries are imported inside the commands that need them.

`main` gathers the commands from `single`, `services` and each `*_commands` module. They share
`options` and `filter_options`. `answers` prints results, through `output`; `streams` makes that
work in any locale.
"""
