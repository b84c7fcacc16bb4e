"""The keywords of `optimize` and `analyze`, for a type checker and for `help()`."""

from collections.abc import Callable, Mapping, Sequence
from inspect import Parameter, signature
from textwrap import fill
from typing import Any, Protocol, TypedDict, TypeVar, get_type_hints

from plysweep.scenario.inputs import INPUTS

Function = TypeVar("Function", bound=Callable[..., Any])

OTHER_SPELLINGS = {"nx": "Nx", "ny": "Ny", "nxy": "Nxy"}  # those of the flags and result fields
_WITH_UNIT = {"length": '"508 mm" or "20 in"', "line_load": '"1500 N/mm" or "8 kip/in"'}
_IN_PYTHON = {
    "material": "A built-in ply's name, or a dict like a campaign file's [materials.NAME].",
    "cases": "Several load cases, each a dict of Nx, Ny or load_ratio, Nxy and a name.",
    **{other: f"The same as {key}." for other, key in OTHER_SPELLINGS.items()},
}


class Quantity(Protocol):
    """A pint quantity, of any registry."""

    @property
    def magnitude(self) -> Any: ...
    @property
    def units(self) -> Any: ...


Length = str | Quantity | None
LineLoad = str | Quantity | None
Number = float | str | Quantity | None
Numbers = Sequence[float] | str | None


class AnalyzeKeywords(TypedDict, total=False):
    """The plate, its loads and how it is judged. None is the same as leaving one out."""

    material: str | Mapping[str, Any] | None
    a: Length
    b: Length
    aspect_ratio: Number
    edges: str | None
    Nx: LineLoad
    Ny: LineLoad
    Nxy: LineLoad
    load_ratio: Number
    sign: str | None
    cases: Sequence[Mapping[str, Any]] | None
    criterion: str | None
    safety_factor: Number
    mode: Numbers
    theory: str | None
    simple_support: str | None
    buckling_safety_factor: Number
    label: str | None
    nx: LineLoad
    ny: LineLoad
    nxy: LineLoad


class OptimizeKeywords(AnalyzeKeywords, total=False):
    """The same, with those of the search."""

    plies: int | str | None
    angles: Numbers | Mapping[str, float]
    max_contiguous: int | str | None
    ply_group: int | str | None
    min_fraction: Number
    max_angle_step: Number
    outer: Numbers
    method: str | None
    layup: Numbers
    tolerance: Number
    effort: Number


def describe(key: str) -> str:
    """One keyword or flag in words, with its unit and its default."""
    each = INPUTS[key]
    if each.kind in _WITH_UNIT:
        return f"{each.help}, with a unit: {_WITH_UNIT[each.kind]}."
    return each._replace(help=each.help + (", in degrees" if each.unit == "°" else "")).description


def naming_keywords(keywords: type) -> Callable[[Function], Function]:
    """Spell out `**keywords` in a function's signature, and in its docstring for `{keywords}`."""

    def decorate(function: Function) -> Function:
        hints, declared = get_type_hints(keywords), signature(function)
        *own, _ = declared.parameters.values()
        own += [
            Parameter(key, Parameter.KEYWORD_ONLY, default=None, annotation=hint)
            for key, hint in hints.items()
        ]
        vars(function)["__signature__"] = declared.replace(parameters=own)
        before, _, after = (function.__doc__ or "").partition("{keywords}")
        margin = before.rpartition("\n")[2]
        lines = [f"{key}: {_IN_PYTHON.get(key) or describe(key)}" for key in hints]
        wrapped = [fill(line, 88, subsequent_indent=f"{margin}    ") for line in lines]
        function.__doc__ = before + f"\n{margin}".join(wrapped) + after
        return function

    return decorate
