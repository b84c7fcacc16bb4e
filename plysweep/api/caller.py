"""Warnings that point at the user's code."""

import warnings
from inspect import currentframe
from traceback import walk_stack

from plysweep.errors import PlysweepWarning


def warn_caller(message: str) -> None:
    """Warn at the line that called the Python interface, however deep the warning arose."""
    callers = [frame.f_globals.get("__package__") for frame, _ in walk_stack(currentframe())]
    depth = max(level for level, package in enumerate(callers) if package == __package__)
    warnings.warn(message, PlysweepWarning, stacklevel=depth + 2)
