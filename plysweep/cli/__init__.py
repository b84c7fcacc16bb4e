"""The `plysweep` command. Heavy libraries are imported inside the commands that need them.

`main` gathers the commands from the `*_commands` modules, which share `options` and
`filter_options`. `answers` prints results, through `output`; `streams` makes that work in any
locale. `flag_advice` rewords messages for the commands that take a scenario as flags.
"""
