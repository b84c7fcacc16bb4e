"""A pandas DataFrame as a sheet, which is then read like that of any file."""

from datetime import date, time, timedelta
from math import isnan
from typing import Any

from plysweep import limits
from plysweep.campaign.file_text import tidy
from plysweep.campaign.problems import Problems, some
from plysweep.campaign.python_values import as_written, is_quantity
from plysweep.campaign.tables.headers import looks_known
from plysweep.campaign.tables.sheets import Sheet, too_many_rows
from plysweep.campaign.tables.workbook import Cell, Dated
from plysweep.errors import InputError

FRAME = "the DataFrame"
_NO_UNIT = ("", "No Unit", "dimensionless")


def frame_sheet(frame: Any, problems: Problems) -> Sheet:
    """Rows go by their index if that numbers them, and else by their place, from 0."""
    if len(frame) > limits.MAX_TABLE_ROWS:
        raise too_many_rows(FRAME)
    if len(frame.columns) > limits.MAX_TABLE_COLUMNS:
        raise InputError(
            f"{FRAME} is past the limit of {limits.MAX_TABLE_COLUMNS} columns. "
            "Give one scenario a row"
        )
    columns = [(_title(name), frame.iloc[:, place]) for place, name in enumerate(frame.columns)]
    columns = _index_columns(frame, [title for title, _ in columns]) + columns
    titles: list[Cell] = [title for title, _ in columns]
    if not (known := sum(looks_known(title) for title, _ in columns)):
        raise InputError(
            f"{FRAME} has no column that sets an input. Name the columns, like "
            "label, a [mm], b [mm], plies, Nx [N/mm]"
        )
    index = frame.index
    numbered = index.dtype.kind in "iu" and index.is_unique and not index.hasnans
    numbers = map(int, index) if numbered else range(len(frame))
    cells = [list(map(_cell, _values(column))) for _, column in columns]
    rows = list(zip(numbers, map(list, zip(*cells, strict=True)), strict=True))
    if empty := [number for number, row in rows if row.count("") == len(row)]:
        problems.warn(f"{FRAME}: ignored rows {some(empty)}, which hold no value.")
    return Sheet((0, titles), iter(rows), known, separator=",")


def _title(name: Any) -> str:
    """A second level of column names holds units, as pint-pandas writes them."""
    first, *units = name if isinstance(name, tuple) else (name,)
    return tidy(str(first)).strip() + "".join(f" [{u}]" for u in units if u not in _NO_UNIT)


def _index_columns(frame: Any, titles: list[str]) -> list[tuple[str, Any]]:
    """An index with a name is a column. One without is the labels, unless it only counts."""
    found, labelled = [], any(title.lower() == "label" for title in titles)
    for level, name in enumerate(frame.index.names):
        values = frame.index.get_level_values(level)
        if name is None:
            if values.dtype.kind not in "iu":
                lone = frame.index.nlevels == 1 and not labelled
                found.append(("label" if lone else f"index level {level}", values))
        elif _title(name) not in titles or list(values) != list(frame.get(name, ())):
            found.append((_title(name), values))
    return found


def _values(column: Any) -> Any:
    """As Python's own numbers where those mean the same, which a float32 of 0.1 does not."""
    plain = column.dtype.name in ("float64", "int64", "str")
    return column.to_numpy(object) if plain else column.array


def _cell(value: Any) -> Cell:
    """A missing value is an empty cell. What no cell could hold is text, which a reader refuses."""
    if isinstance(value, str):
        return tidy(value).strip()
    if type(value) is int:
        return value
    if type(value) is float:  # one NaN makes floats of a column of counts or labels
        whole = value.is_integer() and abs(value) < 1e15
        return int(value) if whole else "" if isnan(value) else value
    import pandas as pd

    number = value.magnitude if is_quantity(value) else value
    if pd.api.types.is_scalar(number) and pd.isna(number):
        return ""
    if isinstance(value, date | time | timedelta):
        return Dated(value)
    try:
        written = as_written(value)
    except InputError:
        return f"<{type(value).__name__}>"
    if isinstance(written, list):
        return f"[{', '.join(map(str, written))}]"
    if isinstance(written, float):
        return _cell(written)
    return str(written) if isinstance(written, bool | dict) else written
