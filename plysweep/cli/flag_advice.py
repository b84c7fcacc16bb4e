"""Messages give advice as a campaign file is written. For a command, this gives it as flags."""

import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager

from plysweep.cli.output import warn
from plysweep.errors import InputError
from plysweep.laminate.materials import PROPERTIES
from plysweep.scenario.inputs import INPUTS

_KEY = "|".join(key for key in INPUTS if key not in PROPERTIES)
_ADVICE = re.compile(
    r"(?<!\w)'[^'\n]*'"  # the user's own text, which stays
    rf"|^(?P<indent> *)(?P<subject>{_KEY})(?=:| is missing)"
    rf'|\b(?P<key>{_KEY}) = (?P<value>"[^"]*"|[\d.]++(?! mm))',  # `a = 40 mm` states a fact
    re.MULTILINE,
)
_NEEDS_NO_QUOTES = re.compile(r'"([\w-]+)"')
_MATERIALS = "\nGive that file as --materials FILE. A ply's thickness can also be --ply-thickness."


def flag(key: str) -> str:
    return f"--{key.replace('_', '-')}"


def in_flags(message: str) -> str:
    """
    >>> in_flags('plies is missing. Give it, like plies = 48, and set theory = "refined"')
    '--plies is missing. Give it, like --plies 48, and set --theory refined'
    """

    def reworded(found: re.Match[str]) -> str:
        if found["subject"]:
            return found["indent"] + flag(found["subject"]).lower()
        if found["key"]:
            bare = _NEEDS_NO_QUOTES.fullmatch(found["value"])
            return f"{flag(found['key']).lower()} {bare[1] if bare else found['value']}"
        return found[0]

    return _ADVICE.sub(reworded, message) + _MATERIALS * ("under [materials" in message)


@contextmanager
def advising_flags() -> Iterator[None]:
    """Reword the errors and warnings of a command that takes a scenario's keys as flags."""
    with warnings.catch_warnings():
        warnings.showwarning = lambda message, *_, **__: warn(in_flags(str(message)))
        try:
            yield
        except InputError as error:
            raise InputError(in_flags(str(error))) from None
