"""What the questioning commands share: opening the database, progress, and printing an answer."""

import math
import sys
import time
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from typing import TYPE_CHECKING, Any

from plysweep.cli.options import Format, Units
from plysweep.cli.output import console, note, print_rows, print_table, print_text, warn
from plysweep.errors import InputError
from plysweep.results.context import Progress

if TYPE_CHECKING:
    from plysweep.results.detail import Detail
    from plysweep.results.display.answer_tables import View
    from plysweep.results.reader import Answer, Reader
    from plysweep.results.report.section import Section

TABLE_ROWS = 100  # shown unless --limit says otherwise
LOG_SECONDS = 2.0  # between lines of progress, where there is no terminal for a bar


@contextmanager
def reading(
    db: str | None, units: Units = Units.SI, form: Format = Format.TABLE, work: str = ""
) -> Iterator["Reader"]:
    from plysweep.models.store import Store
    from plysweep.results.reader import Reader

    if units is Units.US and form is not Format.TABLE:
        warn("--units is for tables and plots. JSON and CSV stay in mm and N/mm.")
        units = Units.SI
    with Store(db) as store, _progress(work) as progress:
        yield Reader(store, warn, units, progress)


@contextmanager
def _progress(work: str) -> Iterator[Progress]:
    """A bar on a terminal, and a line now and then elsewhere."""
    logged = math.inf  # until the work begins
    bars: list[Any] = []

    def log(done: int, total: int) -> None:
        nonlocal logged
        logged = min(logged, time.monotonic())
        if time.monotonic() - logged > LOG_SECONDS:
            logged = time.monotonic()
            note(f"{work}: {done:,} of {total:,}")

    def draw(done: int, total: int) -> None:
        if not bars:
            from rich.progress import Progress as Bar

            bars.append(stack.enter_context(Bar(console=console(stderr=True), transient=True)))
            bars[0].add_task(work, total=total)
        bars[0].update(bars[0].task_ids[0], completed=done)
        if done == total:
            stack.close()

    with ExitStack() as stack:
        yield draw if sys.stderr.isatty() else log


def rows_to_ask(limit: int | None, form: Format) -> int | None:
    """A table stops by itself. One row more than it shows tells whether there are others."""
    return TABLE_ROWS + 1 if limit is None and form is Format.TABLE else limit


def print_answer(
    answer: "Answer", reader: "Reader", form: Format, limit: int | None, columns: Sequence[str] = ()
) -> None:
    from plysweep.results.display.answer_tables import picked, views

    for name in columns:
        if name not in answer.columns:
            raise InputError(f"There is no column {name} here, only {', '.join(answer.columns)}.")
    if form is not Format.TABLE:
        _print_data(answer, columns or answer.columns, form)
        return
    rows = list(answer.rows)
    shown = rows[:TABLE_ROWS] if limit is None else rows
    display, whole = reader.display, len(shown) == len(rows) != limit
    if columns:
        print_view(picked(answer.kind, shown, columns, display))
    else:
        for view in views(answer, shown, display, whole):
            print_view(view)
    if len(shown) < len(rows):
        note(f"These are the first {TABLE_ROWS} rows. For more, add --limit N or --format csv.")


def _print_data(answer: "Answer", names: Sequence[str], form: Format) -> None:
    from plysweep.results.display.remarks import unmarked

    failing, drops_mark = 0, "holds" in answer.columns and "holds" not in names

    def records() -> Iterator[dict[str, Any]]:
        nonlocal failing
        for row in answer.rows:
            failing += drops_mark and not row.holds
            yield {name: getattr(row, name) for name in names}

    print_rows(records(), names, form)
    if failing:
        warn(unmarked(failing))


def print_view(view: "View") -> None:
    if view.caption:
        print_text(view.caption)
        print_text()
    print_table(view.headers, view.rows)
    for text in view.notes:
        note(text, folded=True)


def print_detail(detail: "Detail", units: Units | None) -> None:
    """What `show` has to say."""
    from plysweep.results.display.result_sections import sections, steps

    print_text(f"Result {detail.id}: {detail.status}; {detail.verdict}")
    if detail.message:
        print_text(detail.message)
    for warning in detail.warnings:
        print_text(f"Warning: {warning}")
    print_text()
    print_views([*sections(detail, detail.convention.in_units(units)), steps(detail)])


def print_views(views: "list[Section]") -> None:
    for view in views:
        if view.rows:
            print_table(view.headers, view.rows, title=view.caption, notes=view.notes)
