"""A table with a case column: rows with one label are the load cases of one panel."""

from itertools import repeat
from typing import Any

from plysweep import limits
from plysweep.campaign.axes import Rows, Values
from plysweep.campaign.problems import show, some
from plysweep.campaign.tables.cells import Bad, Blank
from plysweep.campaign.tables.joining import Joiner
from plysweep.campaign.values.keys import LOADS

Case = tuple[Any, ...]  # the values of `_CASE`

_CASE = ("case", *LOADS)
_NO_LOAD = frozenset([None, "0"])
_SEEM_OF_A_CASE = ("sign", "safety_factor", "buckling_safety_factor")  # yet are of its panel


def read_panels(joiner: Joiner) -> Rows:
    """The good panels, each a scenario that is known by its first row."""
    shared = [key for key in joiner.keys if key not in _CASE]
    panels, given, rows = _rows_by_label(joiner), _cases_as_given(joiner), {}
    for indices in panels:
        panel, cases = _read_panel(joiner, indices, shared, given)
        numbers = [joiner.table.numbers[index] for index in indices]
        if joiner.problems.bad_rows.keys().isdisjoint(numbers):
            rows[numbers[0]] = (*[panel[key] for key in shared], cases)
    _warn_of_spread_cells(joiner, panels)
    return Rows((*shared, "cases"), tuple(rows.values()), tuple(rows))


def _rows_by_label(joiner: Joiner) -> list[list[int]]:
    """Labels that differ only in spacing or letter case must not split a panel unnoticed."""
    panels: dict[str, list[int]] = {}
    labels = joiner.table.columns["label"]
    loose = {label: "".join(str(label).casefold().split()) for label in set(labels)}
    for index, label in enumerate(labels):
        if label is Blank:
            number = joiner.table.numbers[index]
            joiner.error(number, "the label is empty. Give it in every row of a load case")
        else:
            panels.setdefault(loose[label], []).append(index)
    return list(panels.values())


def _cases_as_given(joiner: Joiner) -> list[Case | None]:
    """Each row's load case; or None, if it has a cell to fill in or to check."""
    columns = joiner.table.columns
    if "load_ratio" in joiner.keys and "Ny" in joiner.keys:
        return [None] * len(joiner.table.numbers)
    cases: list[Case | None] = list(
        zip(*[columns.get(k, repeat(None)) for k in _CASE], strict=False)
    )
    for key in columns.keys() & _CASE:
        for index in [at for at, cell in enumerate(columns[key]) if type(cell) is not str]:
            cases[index] = None
    return cases


def _read_panel(
    joiner: Joiner, indices: list[int], shared: list[str], given: list[Case | None]
) -> tuple[Values, tuple[Case, ...]]:
    """The values that a panel's rows share, and its load cases."""
    load_keys = [key for key in joiner.keys if key in LOADS]
    others = [cells for key, cells in joiner.table.columns.items() if key not in _CASE]
    first = joiner.table.numbers[indices[0]]
    panel: Values = {}
    cases: dict[str | None, Case] = {}
    agreed = None  # the last row's other cells, if nothing is wrong with them
    for index in indices:
        number, case, own = joiner.table.numbers[index], given[index], [c[index] for c in others]
        if case is None or own != agreed:
            row = joiner.filled(index)
            for key in shared:
                if key in row and _differ(panel.setdefault(key, row[key]), row[key]):
                    joiner.error(
                        number,
                        f"{key} differs from an earlier row of {show(row['label'])} (from row "
                        f"{first}). Load cases of one panel differ only in their loads",
                    )
            case = tuple(map(joiner.complete(row, number, load_keys).get, _CASE))
            agreed = None if number in joiner.problems.bad_rows else own
        _add_case(joiner, cases, case, row["label"], number)
    return joiner.complete(panel, first, shared), tuple(cases.values())


def _add_case(
    joiner: Joiner, cases: dict[str | None, Case], case: Case, label: str, number: int
) -> None:
    name = case[0]
    if _NO_LOAD.issuperset(case[1:]) and not joiner.draft.sweeps.keys() & LOADS:
        if number not in joiner.problems.bad_rows:
            joiner.error(number, "the load is zero. Give a load, or remove the row")
    elif name in cases:
        which = f"case {show(name)}" if name else "a case with no name"
        joiner.error(number, f"{show(label)} has {which} already. Rename one")
    elif len(cases) == limits.MAX_LOAD_CASES:
        joiner.error(number, f"a panel may have at most {limits.MAX_LOAD_CASES:,} load cases")
    else:
        cases[name] = case


def _warn_of_spread_cells(joiner: Joiner, panels: list[list[int]]) -> None:
    """A cell that was filled in for some of a panel's load cases holds for the others too."""
    table = joiner.table
    for key in filter(table.columns.__contains__, _SEEM_OF_A_CASE):
        spread = []
        for indices in panels:
            empty = [table.numbers[at] for at in indices if table.columns[key][at] is Blank]
            spread += empty if len(empty) < len(indices) else []
        if spread:
            joiner.problems.warn(
                f"{table.name}: {key} is empty in rows {some(spread)}, and is taken from another "
                "load case, as a panel has one for all its cases. If that is meant, fill it in."
            )


def _differ(first: Any, second: Any) -> bool:
    return first != second and not isinstance(first, Bad) and not isinstance(second, Bad)
