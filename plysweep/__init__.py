"""Design-space studies of composite laminates, with proven optimal stacking sequences.

The names in `__all__` are the public Python interface; every submodule is internal.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from plysweep.errors import InputError, PlysweepError, PlysweepWarning

if TYPE_CHECKING:
    from plysweep.api.connection import Database, connect
    from plysweep.api.one_plate import analyze, optimize
    from plysweep.api.running import run, submit
    from plysweep.scenario.fields import Result
    from plysweep.solver.analysis import Analysis

__version__ = "0.2.0"

__all__ = [
    "Analysis",
    "Database",
    "InputError",
    "PlysweepError",
    "PlysweepWarning",
    "Result",
    "analyze",
    "connect",
    "optimize",
    "run",
    "submit",
]

# Loaded on first use, so that importing plysweep costs neither numba nor SQLAlchemy.
_HOMES = {
    "Analysis": "solver.analysis",
    "Database": "api.connection",
    "Result": "scenario.fields",
    "analyze": "api.one_plate",
    "connect": "api.connection",
    "optimize": "api.one_plate",
    "run": "api.running",
    "submit": "api.running",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'plysweep' has no attribute {name!r}")
    found = globals()[name] = getattr(import_module(f"plysweep.{_HOMES[name]}"), name)
    return found


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
