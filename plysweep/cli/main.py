"""The command line: gathers the commands, and turns errors into messages and exit statuses."""

import os
import sys
import warnings
from typing import Annotated, Any

import typer

import plysweep
from plysweep.cli import query_commands, run_commands, setup_commands, single, streams
from plysweep.cli.output import note, warn
from plysweep.errors import InputError, PlysweepError

app = typer.Typer(
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)
for group in (setup_commands, run_commands, query_commands, single):
    app.add_typer(group.app)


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


def main() -> None:
    """Exit with 0 when done, 1 when work failed and 2 on bad input."""
    streams.prepare()
    warnings.showwarning = _show_warning
    try:
        app(prog_name="plysweep")
    except PlysweepError as error:
        note(f"error: {error}")
        sys.exit(2 if isinstance(error, InputError) else 1)
    except BrokenPipeError:  # the reader, such as `head`, has had enough
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
