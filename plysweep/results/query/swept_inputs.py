"""Which fields are a scenario's inputs, as opposed to its answers.

Three things make that less than a list of names. `plies` is an answer when the laminate was sized,
and `angles` when the solver chose them. With several load cases, `nx`, `ny` and `nxy` are those of
whichever case governs. And a, b and a/b, like Nx, Ny and Ny/Nx, are three names for two numbers.
"""

from collections.abc import Collection, Mapping
from typing import Any

from sqlalchemy import Text, and_, case, literal_column, true

from plysweep.models.store import Condition
from plysweep.models.tables import results
from plysweep.results.query.selection import Selection
from plysweep.scenario import inputs

SIZES = ("a_mm", "b_mm", "aspect_ratio", "plies")
LOAD_NUMBERS = ("nx", "ny", "nxy", "load_ratio")
LOADS = (*LOAD_NUMBERS, "load_cases")
RULES = tuple(inputs.INPUTS[key].column for key in inputs.Rules._fields if key != "angles")
SETTINGS = tuple(inputs.INPUTS[key].column for key in inputs.Settings._fields)
INPUTS = ("material_id", *SIZES, *LOADS, "edges", "angles", *RULES, *SETTINGS, "solver_version")

# Any two of a trio give the third. Other things being equal, the earlier are the ones to hold.
TRIOS = (("b_mm", "a_mm", "aspect_ratio"), ("nx", "load_ratio", "ny"))
MOST_VALUES = 20_000  # kept of each input
MANY_RESULTS = 50_000  # from which reading columns repays loading Arrow

Values = Mapping[str, Collection[Any]]


def input_name(field: str) -> str:
    """A material is its properties: its name belongs to a campaign."""
    return "material_id" if field == "material" else field


def field_of(name: str) -> str:
    return "material" if name == "material_id" else name


def given(name: str) -> Any:
    """SQL for what the user gave as `name`; NULL where they left it open."""
    column = results.c[name]
    if name == "plies":
        return case((~results.c.sized, column))
    if name == "angles":
        return case((results.c.auto_angles, literal_column("'auto'", Text)), else_=column)
    if name in LOAD_NUMBERS:
        return case((results.c.load_cases.is_(None), column))
    return column


def having(values: Mapping[str, Any]) -> Condition:
    """The scenarios whose inputs have these very values."""
    return and_(true(), *[given(name) == value for name, value in values.items()])


def stored_values(selection: Selection) -> dict[str, set[Any]]:
    """The values that each input takes. Inputs that are swept together are read together."""
    if selection.exceeds(MANY_RESULTS):
        from plysweep.results.query.value_counts import count_values

        statement = selection.scenarios(*[given(name).label(name) for name in INPUTS])
        taken = count_values(selection.connection, statement, MOST_VALUES)
        return {name: set(taken[name].counts) for name in INPUTS}
    values: dict[str, set[Any]] = {name: set() for name in INPUTS}
    options = [name for name in INPUTS if name not in SIZES + LOADS]
    for family in (SIZES, LOADS, options):
        for row in selection.stream(selection.scenarios(*map(given, family)).distinct()):
            for name, value in zip(family, row, strict=True):
                if len(values[name]) < MOST_VALUES:
                    values[name].add(value)
    return values


def others(free: Collection[str], values: Values) -> list[str]:
    """The inputs that, with `free`, settle a scenario and do not follow from each other.

    Of a trio, those with the fewest values are taken to be the ones that the campaign set.
    """
    dropped = set(free)
    for trio in TRIOS:
        if left := [name for name in reversed(trio) if name not in free]:
            dropped.add(max(left, key=lambda name: len(values.get(name, ()))))
    return [name for name in INPUTS if name not in dropped]


def varying(values: Values, free: Collection[str] = ()) -> list[str]:
    """Those of the other inputs that take more than one value."""
    return [name for name in others(free, values) if len(values[name]) > 1]


def in_order(value: Any) -> tuple[Any, ...]:
    """A sort key for the values of one input: None first, and short angle lists before long."""
    if isinstance(value, str):
        return (1, value.count(" ") if value[:1].isdigit() else 0, value)
    return (0,) if value is None else (1, value)
