"""The command line: gathers the commands, and turns errors into messages and exit statuses."""

import atexit
import gc
import os
import re
import sys
import warnings
from copy import copy
from typing import Annotated, Any

import typer
from typer.core import TyperGroup

import plysweep
from plysweep.campaign.spelling import nearest
from plysweep.cli import (
    blend_command,
    db_commands,
    file_commands,
    plate_commands,
    query_commands,
    run_commands,
    service_commands,
    setup_commands,
    status_commands,
    streams,
)
from plysweep.cli.output import note, warn
from plysweep.errors import InputError, PlysweepError

_PASSWORD = re.compile(r":/.*:.*@|:.*@[\w.-]+:\d|\bpassword\s*=", re.I | re.S)
_MAY_HOLD_PASSWORD = {"--db", "--broker", "--token", "source"}  # `db merge` has a SOURCE
# What to add to click's errors, by how they start.
_HINTS = {
    "Got unexpected extra": ". Give each value after its flag, and in quotes if it has a space, "
    'as in --a "20 in".',
    "No such command 'check'": " `plysweep run FILE --dry-run` checks a campaign file, and "
    "`plysweep analyze` a layup.",
}


class _Hints(TyperGroup):
    """Click answers `--nz` with `--nx`, which is another quantity. Guess only at a misspelling."""

    def invoke(self, ctx: Any) -> Any:
        try:
            return super().invoke(ctx)
        except Exception as raised:  # its class is click's or typer's, by typer's version
            error: Any = raised
            if hasattr(error, "option_name") and getattr(error, "possibilities", None):
                flags = [flag.lower() for each in error.ctx.command.params for flag in each.opts]
                near = nearest(error.option_name, [flag for flag in flags if flag[:2] == "--"])
                error.possibilities = [near] if near else []
            for start, hint in _HINTS.items():
                if str(getattr(error, "message", "")).startswith(start):
                    error.message += hint
            raise


app = typer.Typer(
    cls=_Hints,
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)
_GROUPS = (  # in the order of `--help`
    plate_commands,
    setup_commands,
    run_commands,
    status_commands,
    query_commands,
    file_commands,
    blend_command,
    service_commands,
)
for group in _GROUPS:
    app.add_typer(group.app)
app.add_typer(db_commands.app, name="db")


def _print_version(asked: bool) -> None:
    if asked:
        print(f"plysweep {plysweep.__version__}")
        raise typer.Exit


@app.callback()
def _root(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, help="Print the version.")
    ] = False,
) -> None:
    """Design-space studies of composite laminates, with proven optimal stacking sequences.

    \b
    Example:
      plysweep init && plysweep run campaign.toml && plysweep query
    """


def _show_warning(message: Warning | str, *_where: Any, **_more: Any) -> None:
    warn(str(message))


def _refuse_stray_passwords(arguments: list[str]) -> None:
    """Stop at a URL in the wrong place, before it is quoted in an error or stored as a name."""
    if not any(map(_PASSWORD.search, arguments)):
        return
    command: Any = typer.main.get_command(app)
    words, positional = iter(arguments), list[str]()
    for word in words:
        if word in getattr(command, "commands", ()):
            command = command.commands[word]
            positional = [p.name for p in command.params if p.param_type_name == "argument"]
            continue
        options = {f: p for p in command.params for f in p.opts if f.startswith("-")}
        place, equals, _ = word.partition("=")
        if place not in options or "--" in arguments[: arguments.index(word)]:
            place = positional.pop(0) if positional and not word.startswith("-") else ""
        elif not equals and not options[place].is_flag:
            word = next(words, "")
        if place not in _MAY_HOLD_PASSWORD and _PASSWORD.search(word):
            raise InputError(
                "A URL with a password is in the wrong place, so it is not shown. After the "
                "command's name, give a database as --db URL, and a broker as --broker URL."
            )


def _app_for(arguments: list[str]) -> typer.Typer:
    """With only the command that is asked for, as typer builds every option before it reads any."""
    for command in [each for group in _GROUPS for each in group.app.registered_commands]:
        if [command.name or getattr(command.callback, "__name__", None)] == arguments[:1]:
            alone = copy(app)
            alone.registered_groups, alone.registered_commands = [], [command]
            return alone
    return app


def main() -> None:
    """Exit with 0 when done, 1 when work failed and 2 on bad input."""
    # Libraries load as a great many objects that are never garbage. Spare the collector the visits.
    gc.set_threshold(100_000)
    atexit.register(gc.freeze)
    streams.prepare()
    warnings.showwarning = _show_warning
    try:
        _refuse_stray_passwords(sys.argv[1:])
        _app_for(sys.argv[1:])(prog_name="plysweep")
    except PlysweepError as error:
        note(f"error: {error}")
        sys.exit(2 if isinstance(error, InputError) else 1)
    except BrokenPipeError:  # the reader, such as `head`, has had enough
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
