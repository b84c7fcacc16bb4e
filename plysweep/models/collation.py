"""Sorting text the same way in every database, whatever its locale."""

from typing import Any

from sqlalchemy import ColumnElement, String
from sqlalchemy.ext.compiler import compiles
from sqlalchemy.sql.functions import FunctionElement


class _ByCodePoint(FunctionElement[str]):
    type = String()
    inherit_cache = True


@compiles(_ByCodePoint)
def _compile(element: _ByCodePoint, compiler: Any, **options: Any) -> str:
    collation = '"C"' if compiler.dialect.name == "postgresql" else "BINARY"
    return f"({compiler.process(element.clauses, **options)}) COLLATE {collation}"


def sortable(column: ColumnElement[Any]) -> ColumnElement[Any]:
    """What to sort `column` by. Text goes by code point, as in Python."""
    return _ByCodePoint(column) if isinstance(column.type, String) else column
