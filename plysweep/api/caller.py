"""What a Python caller sees: warnings at their own line, and the filters in `help()`."""

import warnings
from collections.abc import Callable
from inspect import Parameter, currentframe, signature
from traceback import walk_stack
from typing import Any, TypeVar

from plysweep.errors import PlysweepWarning
from plysweep.results.display.field_names import SHORT_NAMES
from plysweep.results.query.filters import COMMON

Method = TypeVar("Method", bound=Callable[..., Any])


def warn_caller(message: str) -> None:
    """Warn at the line that called the Python interface, however deep the warning arose."""
    callers = [frame.f_globals.get("__package__") for frame, _ in walk_stack(currentframe())]
    depth = max(level for level, package in enumerate(callers) if package == __package__)
    warnings.warn(message, PlysweepWarning, stacklevel=depth + 2)


def naming_filters(method: Method) -> Method:
    """Name the common filters before `**filters`, for `help()` and a notebook's completion."""
    declared = signature(method)
    *own, rest = declared.parameters.values()
    named = [Parameter(SHORT_NAMES.get(n, n), Parameter.KEYWORD_ONLY, default=None) for n in COMMON]
    vars(method)["__signature__"] = declared.replace(parameters=[*own, *named, rest])
    return method
