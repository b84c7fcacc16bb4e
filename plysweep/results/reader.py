"""The questions, as the commands, the Python interface and the browser all ask them."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from itertools import chain, islice
from typing import TYPE_CHECKING, Any, NamedTuple

from plysweep.errors import InputError
from plysweep.models.store import Store
from plysweep.results.context import Context, Progress, Warn
from plysweep.results.display.field_names import UNITS, US_UNITS, Display, field_names, plain_title
from plysweep.results.export.destination import Destination
from plysweep.results.query import listing
from plysweep.results.query.bands import BAND_FIELDS, WITHIN_FIELDS, Series, bands, read_within
from plysweep.results.query.filters import parse_filters
from plysweep.results.query.nearest import no_match
from plysweep.results.query.selection import Selection, selecting
from plysweep.results.query.swept_inputs import field_of, in_order, stored_values
from plysweep.scenario.fields import FIELDS

if TYPE_CHECKING:
    from plysweep.results.blend.question import Blended, Options
    from plysweep.results.detail import Detail
    from plysweep.results.plots.style import Spec
    from plysweep.scenario import Scenario

Names = str | Iterable[str] | None
Filters = Mapping[str, Any]


class NoMatchError(InputError):
    """Nothing passes the filters. The message has the nearest stored values."""


class Answer(NamedTuple):
    """Rows that may still be in the database: read them before the block that gave them ends."""

    kind: str  # results, groups, bands, comparison, pairs or recommendation
    columns: Sequence[str]
    rows: Iterable[Any]  # each has an attribute for each column
    selection: Selection


class Reader:
    """Answers in `units`, and tells `warn` what the asker should know."""

    def __init__(
        self, store: Store, warn: Warn, units: str = "si", progress: Progress | None = None
    ) -> None:
        self.store = store
        self.display = Display.of(units)
        self._context = Context(self.display, store.material, warn, progress or (lambda *_: None))

    @contextmanager
    def _select(self, filters: Filters, required: bool = False) -> Iterator[Selection]:
        """The filtered results. If they are `required`, none at all is an error."""
        parsed = parse_filters(filters)
        for each in parsed:
            if self.display.us and each.lacks_unit:
                unit = UNITS[each.field]
                self._context.warn(
                    f"The filter {plain_title(each.field)} = {each.written} has no unit, so it is "
                    f"in {unit}. For {US_UNITS[unit][0]}, write that after it."
                )
        with selecting(self.store, parsed) as selection:
            if required and selection.is_empty:
                raise NoMatchError(no_match(selection, self.display))
            yield selection

    def _answer(
        self, kind: str, columns: Sequence[str], rows: Iterable[Any], selection: Selection
    ) -> Answer:
        """With a warning if nothing matched. A first row, if there is one, shows that for free."""
        if isinstance(rows, Sequence) and rows:
            return Answer(kind, columns, rows, selection)
        rows = iter(rows)
        first = list(islice(rows, 1))
        if not first and selection.is_empty:
            self._context.warn(no_match(selection, self.display))
        return Answer(kind, columns, chain(first, rows), selection)

    def count(self, filters: Filters, at_most: int | None = None) -> int:
        with self._select(filters) as selection:
            return selection.count(at_most)

    @contextmanager
    def query(
        self,
        filters: Filters,
        *,
        sort: Names = None,
        limit: int | None = None,
        offset: int = 0,
        in_memory: bool = False,
        group_by: Names = None,
        by_load_ratio: bool = False,
        within: float | str | None = None,
    ) -> Iterator[Answer]:
        listing.check_limit(limit)
        listing.check_limit(offset, "offset")
        groups = field_names(group_by)
        orders = listing.parse_sort(sort, also=listing.GROUP_FIELDS if groups else ())
        if by_load_ratio and (groups or orders):
            raise InputError("The view by load ratio has its own order: neither group nor sort it.")
        if within is not None and not by_load_ratio:
            raise InputError("within is for the view by load ratio: ask for that too.")
        stop = None if limit is None else offset + limit
        with self._select(filters) as selection:
            if within is not None:
                from plysweep.results.query.fewest_bands import bands_within

                series, solved = bands_within(selection, read_within(within), self._context, stop)
                columns = [*series.fields, *BAND_FIELDS, *WITHIN_FIELDS]
                yield self._answer("bands", columns, [b.row for b in solved[offset:]], selection)
            elif by_load_ratio:
                series = Series(selection, self._context.warn)
                rows = islice(bands(series), offset, stop)
                yield self._answer("bands", [*series.fields, *BAND_FIELDS], rows, selection)
            elif groups:
                found = listing.groups(selection, groups, orders, limit, offset)
                yield self._answer("groups", [*groups, *listing.GROUP_FIELDS], found, selection)
            else:
                find = listing.find_all if in_memory else listing.find
                results = find(selection, orders, limit, offset)
                yield self._answer("results", list(FIELDS), results, selection)

    @contextmanager
    def compare(
        self,
        filters: Filters,
        by: str | Iterable[str],
        *,
        baseline: Any = None,
        pairs: bool = False,
        limit: int | None = None,
    ) -> Iterator[Answer]:
        from plysweep.results.compare.comparison import PAIR_FIELDS, SUMMARY_FIELDS, Comparison

        listing.check_limit(limit)
        with self._select(filters) as selection:
            rows: Iterable[Any] = ()
            if not selection.is_empty:
                comparison = Comparison(selection, by, baseline, self.display)
                rows = comparison.pairs(limit) if pairs else comparison.summary()[:limit]
            kind, columns = ("pairs", PAIR_FIELDS) if pairs else ("comparison", SUMMARY_FIELDS)
            yield self._answer(kind, columns, rows, selection)

    @contextmanager
    def recommend(
        self, filters: Filters, limit: int | None = None, optimize: bool = False
    ) -> Iterator[Answer]:
        from plysweep.results.compare.recommend import RECOMMENDATION_FIELDS, recommend

        listing.check_limit(limit)
        with self._select(filters) as selection:
            if optimize:
                from plysweep.results.compare.best_single import COMPROMISE_FIELDS, compromise

                rows = [] if selection.is_empty else [compromise(selection, self._context)]
                yield self._answer("recommendation", COMPROMISE_FIELDS, rows[:limit], selection)
            else:
                rows = [] if selection.is_empty else recommend(selection, limit, self._context)
                yield self._answer("recommendation", RECOMMENDATION_FIELDS, rows, selection)

    def blend(self, filters: Filters, options: "Options") -> "Blended":
        from plysweep.results.blend.question import blend_panels, sized_panels

        with self._select(filters, required=True) as selection:
            panels = sized_panels(selection, self._context)
        return blend_panels(panels, options, self._context)

    def values(self, filters: Filters) -> dict[str, list[Any]]:
        """The first hundred values of each input."""
        with self._select(filters) as selection:
            found = stored_values(selection)
            found["material_id"] = set(selection.material_names(found["material_id"]).values())
        first = {name: sorted(found[name] - {None}, key=in_order)[:100] for name in found}
        return {field_of(n): [self.display.value(n, value) for value in first[n]] for n in first}

    def show(self, result_id: str, campaign: str | None = None, steps: bool = True) -> "Detail":
        from plysweep.results.query.lookup import detail

        with self._select({"id": result_id, "campaign": campaign}, required=True) as selection:
            return detail(selection, self._context, steps)

    def with_layup(
        self, result_id: str, layup: Any, changes: Mapping[str, Any], campaign: str | None = None
    ) -> "Scenario":
        """A stored result's scenario, with `layup` as its `given_plies` and with any `changes`."""
        from plysweep.campaign.one_scenario import with_layup
        from plysweep.results.query.lookup import as_listed, only_result

        with self._select({"id": result_id, "campaign": campaign}, required=True) as selection:
            [stored] = as_listed(selection, [only_result(selection)], self._context)
        scenario, doubts = with_layup(stored.scenario, layup, changes)
        for doubt in doubts:
            self._context.warn(doubt)
        return scenario

    def report(
        self,
        filters: Filters,
        path: Destination,
        *,
        units: str | None = None,
        sort: Names = None,
        limit: int | None = None,
    ) -> int:
        from plysweep.results.report.writer import choose, write_report

        listing.check_limit(limit)
        with self._select(filters, required=True) as selection:
            chosen = choose(selection, listing.parse_sort(sort), limit, self._context)
        return write_report(chosen, path, units, self._context)

    def plot(
        self,
        filters: Filters,
        kind: str = "curves",
        *,
        x: str | None = None,
        y: str | None = None,
        color: str | None = None,
        group_by: Names = None,
        within: float | str | None = None,
        title: str | None = None,
        size: str | Sequence[float] | None = None,
    ) -> "Spec":
        from plysweep.results.plots.draw import Choices, draw
        from plysweep.results.plots.layout import customised

        choices = Choices(kind, x, y, color, field_names(group_by), within)
        with self._select(filters, required=True) as selection:
            spec = draw(selection, choices, self._context)
        return customised(spec, title, size, self._context.warn)

    def export(
        self,
        filters: Filters,
        path: Destination,
        *,
        form: str | None = None,
        units: str = "si",
        columns: Names = None,
        sort: Names = None,
        limit: int | None = None,
    ) -> int:
        from plysweep.results.export.exporter import export

        listing.check_limit(limit)
        with self._select(filters, required=True) as selection:
            return export(
                selection,
                path,
                form=form,
                units=units,
                columns=field_names(columns),
                sort=listing.parse_sort(sort),
                limit=limit,
                context=self._context,
            )
