"""The questions that a database answers."""

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any, Literal, overload

from plysweep.api.caller import warn_caller
from plysweep.models.store import Store
from plysweep.result import Result
from plysweep.results.context import Progress
from plysweep.results.export.destination import Destination
from plysweep.results.reader import Names, Reader
from plysweep.results.rows import Row, Rows

if TYPE_CHECKING:
    from plysweep.results.detail import Detail
    from plysweep.results.plots.figure import Plot


class Questions:
    """The reading half of `Database`.

    Every result field is a filter: `load_ratio=0.25`, `plies=[32, 48]`, `a="400..600 mm"`,
    `angles=[0, 45, 90]`, `load_factor="<1"`, `label="rib-*"`. A bare number is in the field's own
    unit, mm or N/mm. When nothing matches, a warning names the nearest stored values.
    """

    def __init__(self, store: Store) -> None:
        self._store = store

    @overload
    def query(
        self, *, group_by: None = None, by_load_ratio: Literal[False] = False, **filters: Any
    ) -> Rows[Result]: ...
    @overload
    def query(
        self, *, group_by: Names = None, by_load_ratio: bool = False, **filters: Any
    ) -> Rows[Row]: ...
    def query(
        self,
        *,
        sort: Names = None,
        limit: int | None = None,
        offset: int = 0,
        group_by: Names = None,
        by_load_ratio: bool = False,
        **filters: Any,
    ) -> Rows[Any]:
        """Stored results, in their campaigns' order or by `sort`, as in "plies,-load_factor".

        `group_by` gives a row for each group instead, and `by_load_ratio` one for each run of
        neighbouring load ratios that share a layup.

        >>> db.query(campaign="wing-cover", load_ratio="0.2..0.5").to_pandas()  # doctest: +SKIP
        """
        with Reader(self._store, warn_caller).query(
            filters,
            sort=sort,
            limit=limit,
            offset=offset,
            group_by=group_by,
            by_load_ratio=by_load_ratio,
        ) as answer:
            return Rows(answer.rows, answer.columns)

    def compare(
        self,
        by: str | Iterable[str],
        *,
        baseline: Any = None,
        pairs: bool = False,
        limit: int | None = None,
        **filters: Any,
    ) -> Rows[Row]:
        """What each value of `by` gains over the baseline, between scenarios otherwise the same.

        Gains are fractions: of load factor won or, for sized laminates, of thickness or mass saved.
        `pairs` lists every pair in place of the summary.

        >>> db.compare("angles", campaign="wing-cover")[0].gain_median  # doctest: +SKIP
        """
        reader = Reader(self._store, warn_caller)
        with reader.compare(filters, by, baseline=baseline, pairs=pairs, limit=limit) as answer:
            return Rows(answer.rows, answer.columns)

    def recommend(self, *, limit: int | None = None, **filters: Any) -> Rows[Row]:
        """The stored layups, ranked by their worst share of each selected scenario's optimum.

        The scenarios must share a material and a ply count. A `limit` saves much of the work.

        >>> db.recommend(plies=48, a="20 in", limit=1)[0].layup  # doctest: +SKIP
        """
        with Reader(self._store, warn_caller).recommend(filters, limit) as answer:
            return Rows(answer.rows, answer.columns)

    def show(self, id: str, *, campaign: str | None = None) -> "Detail":
        """One result with its analysis and SPT's steps. The first digits of its id are enough."""
        return Reader(self._store, warn_caller).show(id, campaign)

    def plot(
        self,
        path: Destination | None = None,
        *,
        kind: str = "curves",
        x: str | None = None,
        y: str | None = None,
        color: str | None = None,
        group_by: Names = None,
        units: str = "si",
        **filters: Any,
    ) -> "Plot":
        """Draw `curves`, a `map`, ply `shares`, or one result's `stack` or SPT `history`.

        With a `path`, write it as PNG, SVG, PDF or HTML. A notebook shows the returned plot.

        >>> db.plot("map.png", kind="map", color="governed_by", plies=48)  # doctest: +SKIP
        """
        from plysweep.results.plots.figure import Plot

        reader = Reader(self._store, warn_caller, units)
        plot = Plot(reader.plot(filters, kind, x=x, y=y, color=color, group_by=group_by))
        if path is not None:
            plot.save(path)
        return plot

    def export(
        self,
        path: Destination,
        *,
        format: str | None = None,
        units: str = "si",
        columns: Names = None,
        sort: Names = None,
        limit: int | None = None,
        progress: Progress | None = None,
        **filters: Any,
    ) -> int:
        """Write a csv, xlsx, parquet or json file, or a nastran or abaqus deck; return the count.

        The format follows from the file's name. A deck's `units` are "si" (mm, N), "si-m" (m, N)
        or "us" (in, lbf). `progress(done, total)` is called as the rows go out.

        >>> db.export("skin.bdf", campaign="wing-skin", units="us")  # doctest: +SKIP
        """
        reader = Reader(self._store, warn_caller, progress=progress)
        return reader.export(
            filters, path, form=format, units=units, columns=columns, sort=sort, limit=limit
        )
