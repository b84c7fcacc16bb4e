"""Gathers what is wrong with some input, so that the user can fix it all in one go."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager

from plysweep.campaign.spelling import nearest
from plysweep.errors import InputError

MOST_SHOWN = 200


class Problems:
    """The errors and warnings of one source, such as a file. Each is kept once, in order."""

    def __init__(self, source: str = "") -> None:
        self.source = source
        self.errors: dict[str, None] = {}
        self.warnings: dict[str, None] = {}
        self.bad_rows: dict[int, list[str]] = {}
        self.stopped = False

    def error(self, message: str) -> None:
        self.errors[message] = None

    def row_error(self, number: int, message: str) -> None:
        """Note a bad row of the table. Reading goes on without it, to find all the others."""
        self.bad_rows.setdefault(number, []).append(message)

    def warn(self, message: str) -> None:
        self.warnings[message] = None

    @contextmanager
    def noting(self) -> Iterator[None]:
        """Note an InputError, and carry on after the block."""
        try:
            yield
        except InputError as error:
            if self.stopped:  # it is the list of all errors
                raise
            self.error(str(error))

    def stop_if_any(self, rows_too: bool = False) -> None:
        """Raise one InputError that lists every error so far. Bad rows alone stop it if asked."""
        if not self.errors and not (rows_too and self.bad_rows):
            return
        self.stopped = True
        in_rows = [each for number in sorted(self.bad_rows) for each in self.bad_rows[number]]
        errors = [*self.errors, *dict.fromkeys(in_rows)]
        if len(errors) == 1:
            raise InputError(f"{self.source}: {errors[0]}" if self.source else errors[0])
        lines = [f"{self.source or 'the input'} has {len(errors):,} problems:"]
        lines += errors[:MOST_SHOWN]
        if len(errors) > MOST_SHOWN:
            lines.append(f"and {len(errors) - MOST_SHOWN:,} more")
        raise InputError("\n  ".join(lines))


def show(value: object) -> str:
    """A user's value, quoted and cut short for a message."""
    try:
        text = repr(value)
    except (ValueError, RecursionError):  # thousands of digits, or of brackets
        text = "..."
    return text if len(text) <= 60 else text[:57] + "..."


def choices(name: object, known: Iterable[str]) -> str:
    """The end of a message about an unknown name: the nearest known one, and all of them."""
    known = list(known)
    near = nearest(name, known) if isinstance(name, str) else None
    guess = f"Did you mean {near!r}? " if near else ""
    return f"{guess}Choose from: {', '.join(known)}"


def some(items: Iterable[object], most: int = 10) -> str:
    """The first few items, for a message."""
    words = [str(item) for item in items]
    rest = f" and {len(words) - most:,} more" if len(words) > most else ""
    return ", ".join(words[:most]) + rest
