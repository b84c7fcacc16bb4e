"""CSV and Parquet files, written from Arrow columns a few thousand rows at a time."""

from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import ThreadPoolExecutor
from datetime import datetime
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from plysweep.models.arrow import TEXT, TIME, column_of
from plysweep.results.export.csv_json import as_text
from plysweep.scenario.fields import FIELDS, TYPES, in_utc

_PARQUET_TYPES = {
    str: pa.string(),
    int: pa.int64(),
    float: pa.float64(),
    bool: pa.bool_(),
    tuple: pa.list_(pa.float64()),
    datetime: TIME,
}
_PLAIN_TEXT = r'^[0-9A-Za-z\[][^,"\r\n]*$'  # needs neither quotes nor an apostrophe
_NOTHING, _COMMA, _LINE_END, _POINT_ZERO, _QUOTES, _ZERO = column_of(
    [b"", b",", b"\n", b".0", b'""', b"0"], TEXT
)
_SMALL, _LARGE = column_of(np.array([1e-4, 1e9]), pa.float64())


def to_parquet(path: Path, batches: Iterable[pa.RecordBatch], columns: Sequence[str]) -> None:
    import pyarrow.parquet as pq

    schema = pa.schema(
        pa.field(name, _PARQUET_TYPES[TYPES[name]], metadata=dict(FIELDS[name].metadata))
        for name in columns
    )

    def write(batch: pa.RecordBatch) -> None:
        arrays = [
            _once_each(batch[name], _angle_lists) if TYPES[name] is tuple else batch[name]
            for name in columns
        ]
        writer.write_batch(pa.record_batch(arrays, schema=schema))

    with pq.ParquetWriter(path, schema, compression="zstd") as writer:
        _while_reading(batches, write)


def to_csv(path: Path, batches: Iterable[pa.RecordBatch], columns: Sequence[str]) -> None:
    """The very text that `write_csv` gives, row by row."""

    def write(batch: pa.RecordBatch) -> None:
        cells = [_cells(batch[name], TYPES[name]).fill_null(_NOTHING) for name in columns]
        if len(cells) == 1:  # a blank line would be no row
            cells = [pc.if_else(pc.equal(cells[0], _NOTHING), _QUOTES, cells[0])]
        cells[-1] = pc.binary_join_element_wise(cells[-1], _LINE_END, _NOTHING)
        lines = pc.binary_join_element_wise(*cells, _COMMA)
        file.write(lines.buffers()[2][: pc.sum(pc.binary_length(lines)).as_py()])

    with path.open("wb") as file:
        file.write(f"{','.join(columns)}\n".encode())
        _while_reading(batches, write)


def _while_reading(
    batches: Iterable[pa.RecordBatch], write: Callable[[pa.RecordBatch], None]
) -> None:
    """Write each batch on another core, while the next is read. Arrow releases the GIL."""
    with ThreadPoolExecutor(1) as thread:
        written = thread.submit(lambda: None)
        for batch in batches:
            written.result()
            written = thread.submit(write, batch)
        written.result()


def _once_each(column: pa.Array, convert: Callable[[pa.Array], pa.Array]) -> pa.Array:
    """Convert each distinct value once, as a sweep repeats most. Nulls stay null."""
    coded = column.dictionary_encode()
    return convert(coded.dictionary).take(coded.indices)


def _angle_lists(texts: pa.Array) -> pa.Array:
    empty, kind = pc.equal(texts, _NOTHING), _PARQUET_TYPES[tuple]
    lists = pc.split_pattern(pc.if_else(empty, _ZERO, texts), " ").cast(kind)
    return pc.if_else(empty, pc.list_slice(lists, 1, 2), lists)  # less the 0 that stood in


def _cells(column: pa.Array, kind: type) -> pa.Array:
    if kind is tuple:
        return column
    if kind is float:  # by their bits, which tell 0.0 from -0.0
        return _once_each(column.view(pa.int64()), lambda bits: _numbers(bits.view(pa.float64())))
    forms = {str: _texts, datetime: _times}
    return _once_each(column, forms.get(kind, lambda values: values.cast(TEXT)))


def _numbers(values: pa.Array) -> pa.Array:
    """Arrow finds the same digits as `repr`, but turns to an exponent at other sizes."""
    texts, sizes = values.cast(TEXT), pc.abs(values)
    with_point = pc.binary_join_element_wise(texts, _POINT_ZERO, _NOTHING)
    texts = pc.if_else(pc.equal(values, pc.floor(values)), with_point, texts)
    usual = pc.and_(pc.greater_equal(sizes, _SMALL), pc.less(sizes, _LARGE))
    return _unless(usual, texts, values, repr)


def _texts(values: pa.Array) -> pa.Array:
    return _unless(pc.match_substring_regex(values, _PLAIN_TEXT), values, values, _quoted)


def _times(values: pa.Array) -> pa.Array:
    return _spelled(values.cast(pa.timestamp("us")), lambda moment: in_utc(moment).isoformat())


def _spelled(values: pa.Array, spell: Callable[[Any], str]) -> pa.Array:
    return column_of([spell(value).encode() for value in values.to_pylist()], TEXT)


def _unless(
    usual: pa.Array, texts: pa.Array, values: pa.Array, spell: Callable[[Any], str]
) -> pa.Array:
    """`texts` where a value is `usual`, and elsewhere what Python makes of it."""
    odd = pc.invert(usual)
    if not odd.true_count:
        return texts
    return pc.replace_with_mask(texts, odd, _spelled(values.filter(odd), spell))


def _quoted(text: str) -> str:
    text = as_text(text)
    return '"' + text.replace('"', '""') + '"' if any(c in text for c in ',"\r\n') else text
