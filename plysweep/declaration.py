"""The form in which an input is declared. `scenario.inputs` gathers the declarations."""

from collections.abc import Collection
from inspect import signature
from typing import Any, NamedTuple, get_type_hints

_UNITS = {"length": "mm", "line_load": "N/mm", "modulus": "MPa", "density": "kg/m³", "angle": "°"}


class Input(NamedTuple):
    """A key of a campaign file, which is also a table's column, a keyword and a flag."""

    help: str
    kind: str | None = None  # of its numbers: a key of `_UNITS`, "ratio", "strain" or "count"
    limits: tuple[float, float] = (0, 0)  # of each number, in `unit`
    hint: str = ""  # ends the error about a number outside them
    usual: tuple[float, float, str] | None = None  # a ply property outside these draws a warning
    choices: Collection[str] = ()  # if it is one of a few words
    none: tuple[str, ...] = ()  # the words that stand for None
    items: tuple[str, ...] = ()  # if it is a list of so many numbers, a name for each
    reader: str = ""  # for any other form, its function in `campaign.values.readers`
    required: bool = False  # though None is one of its values
    column: str = ""  # the result field, if its name is not the key
    of_search: bool = False  # it means nothing to `analyze`
    section: str | None = None  # of the campaign file, if not the usual one of its part
    default: Any = None  # `declared` takes it from the attribute

    @property
    def unit(self) -> str:
        return _UNITS.get(self.kind or "", "")

    @property
    def is_list(self) -> bool:
        return bool(self.items or (self.kind and self.reader))

    @property
    def description(self) -> str:
        """The help, with the choices and the default."""
        default = self.default
        if default is None and self.none and not self.required:
            default = self.none[0]
        if isinstance(default, tuple):
            default = " ".join(f"{each:g}" for each in default) or "none"
        choices = f": {', '.join(self.choices)}" if self.choices else ""
        return f"{self.help}{choices}." + ("" if default is None else f" Default: {default}.")


def declared(owner: type) -> dict[str, Input]:
    """The attributes of a class that are annotated with an `Input`, in order."""
    hints = get_type_hints(owner, include_extras=True)
    return {
        key: each._replace(default=None if given.default is given.empty else given.default)
        for key, given in signature(owner).parameters.items()
        for each in getattr(hints[key], "__metadata__", ())
    }
