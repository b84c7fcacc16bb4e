"""The questions that a database answers."""

from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Any, Literal, overload

from plysweep.api.caller import naming_filters, warn_caller
from plysweep.models.store import Store
from plysweep.results.context import Progress
from plysweep.results.export.destination import Destination
from plysweep.results.reader import Names, Reader
from plysweep.results.rows import Row, Rows
from plysweep.scenario.fields import Result

if TYPE_CHECKING:
    from plysweep.results.detail import Detail
    from plysweep.results.plots.figure import Plot
    from plysweep.solver.analysis import Analysis


class Questions:
    """The reading half of `Database`."""

    def __init__(self, store: Store) -> None:
        self._store = store

    @overload
    def query(
        self,
        *,
        sort: Names = None,
        limit: int | None = None,
        offset: int = 0,
        group_by: None = None,
        by_load_ratio: Literal[False] = False,
        **filters: Any,
    ) -> Rows[Result]: ...
    @overload
    def query(
        self,
        *,
        sort: Names = None,
        limit: int | None = None,
        offset: int = 0,
        group_by: Names = None,
        by_load_ratio: bool = False,
        within: float | str | None = None,
        progress: Progress | None = None,
        **filters: Any,
    ) -> Rows[Row]: ...
    @naming_filters
    def query(
        self,
        *,
        sort: Names = None,
        limit: int | None = None,
        offset: int = 0,
        group_by: Names = None,
        by_load_ratio: bool = False,
        within: float | str | None = None,
        progress: Progress | None = None,
        **filters: Any,
    ) -> Rows[Any]:
        """List stored results.

        Args:
            sort: Fields, as in "plies,-load_factor"; a minus sign puts the largest first.
                By default, results come in their campaigns' order.
            limit: The most rows to return.
            offset: How many rows to skip first.
            group_by: Fields. Gives a row for each group, with its count and its load factors.
            by_load_ratio: Gives a row for each run of neighbouring load ratios that share a layup.
            within: A share, such as 0.02 or "2%". With `by_load_ratio`, the solver then finds for
                each plate the fewest layups that stay so near to the optimum over their bands.
            progress: Called as `progress(done, total)` while it does.
            **filters: Which results, by any result field; see `Database`.

        Returns:
            `Rows` of `Result`; or of `Row`, with `group_by` or `by_load_ratio`.

        Example:
            frame = db.query(campaign="panels", load_ratio="0.2..0.5", sort="plies").to_pandas()
        """
        with Reader(self._store, warn_caller, progress=progress).query(
            filters,
            sort=sort,
            limit=limit,
            offset=offset,
            group_by=group_by,
            by_load_ratio=by_load_ratio,
            within=within,
        ) as answer:
            return Rows(answer.rows, answer.columns, answer.kind)

    @naming_filters
    def compare(
        self,
        by: str | Iterable[str],
        *,
        baseline: Any = None,
        pairs: bool = False,
        limit: int | None = None,
        **filters: Any,
    ) -> Rows[Row]:
        """Measure what changing one input gains, between scenarios that are otherwise the same.

        Args:
            by: The input that differs, such as "angles", "material" or "method"; or several.
            baseline: The value to compare with. By default the least, or the loosest rules.
            pairs: List every pair of scenarios, in place of the summary.
            limit: The most rows to return.
            **filters: Which results, by any result field; see `Database`.

        Returns:
            A `Row` for each value, with `gain_min`, `gain_median`, `gain_max` and more. A gain is a
            fraction: of load factor won or, for sized laminates, of thickness or mass saved.

        Example:
            print(db.compare("plies", baseline=16, campaign="panels")[0].gain_median)
        """
        reader = Reader(self._store, warn_caller)
        with reader.compare(filters, by, baseline=baseline, pairs=pairs, limit=limit) as answer:
            return Rows(answer.rows, answer.columns, answer.kind)

    @naming_filters
    def recommend(
        self,
        *,
        limit: int | None = None,
        optimize: bool = False,
        progress: Progress | None = None,
        **filters: Any,
    ) -> Rows[Row]:
        """Rank the stored layups by how well each would serve all the selected scenarios.

        Args:
            limit: The most rows to return. A small one saves much of the work.
            optimize: Give one row instead: the proven best layup, whether it is stored or not.
            progress: Called as `progress(done, total)` while layups are evaluated.
            **filters: Which results, by any result field; see `Database`.
                The scenarios must share a material and a ply count.

        Returns:
            A `Row` for each layup, best first. Its `worst_share` is the least, over the scenarios,
            of its load factor divided by that scenario's own optimum.

        Example:
            print(db.recommend(campaign="panels", plies=24, limit=1)[0].layup)
        """
        reader = Reader(self._store, warn_caller, progress=progress)
        with reader.recommend(filters, limit, optimize) as answer:
            return Rows(answer.rows, answer.columns, answer.kind)

    def show(self, id: str, *, campaign: str | None = None) -> "Detail":
        """Explain one result.

        Args:
            id: The result's id. Its first few digits are enough.
            campaign: Whose label and names to use, if several campaigns hold the scenario.

        Returns:
            A `Detail`: the result, with its stiffness, ply strains and SPT's steps.

        Example:
            print(db.show(db.query(limit=1)[0].id).analysis.ply_strains)
        """
        return Reader(self._store, warn_caller).show(id, campaign)

    def analyze(
        self, id: str, layup: str | Sequence[float], *, campaign: str | None = None, **changes: Any
    ) -> "Analysis":
        """Try a layup on a stored result's plate and loads. Nothing is stored.

        Args:
            id: The result's id. Its first few digits are enough.
            layup: Notation such as "[±45/0_2/90]2s", or the angle of every ply, in degrees.
            campaign: Whose label and names to use, if several campaigns hold the scenario.
            **changes: Keywords of `plysweep.analyze` that replace stored values, such as
                theory="refined" or b="150 mm". Loads and aspect_ratio are refused.

        Returns:
            An `Analysis`.

        Example:
            print(db.analyze(db.query(limit=1)[0].id, "[±45/0/90]3s").load_factor)
        """
        from plysweep.solver.analysis import analyze_layup

        scenario = Reader(self._store, warn_caller).with_layup(id, layup, changes, campaign)
        return analyze_layup(scenario, scenario.given_plies)

    @naming_filters
    def report(
        self,
        path: Destination,
        *,
        units: str | None = None,
        sort: Names = None,
        limit: int | None = None,
        progress: Progress | None = None,
        **filters: Any,
    ) -> int:
        """Write a stress report: a summary, each panel's margins in every load case, and the basis.

        Args:
            path: An .html file, to read or print, or an .xlsx workbook.
            units: "si" (mm, N/mm) or "us" (in, lbf/in). By default, those of each campaign.
            sort: Fields, as in `query`: the order of the panels after the summary.
            limit: The most panels to report. A report of more than 2,000 is refused.
            progress: Called as `progress(done, total)` while the panels are analysed.
            **filters: Which results, by any result field; see `Database`.

        Returns:
            How many panels were reported.

        Example:
            db.report("panels.html", campaign="panels", limit=3)
        """
        reader = Reader(self._store, warn_caller, units or "si", progress)
        return reader.report(filters, path, units=units, sort=sort, limit=limit)

    @naming_filters
    def plot(
        self,
        path: Destination | None = None,
        *,
        kind: str = "curves",
        x: str | None = None,
        y: str | None = None,
        color: str | None = None,
        group_by: Names = None,
        within: float | str | None = None,
        units: str = "si",
        title: str | None = None,
        size: str | Sequence[float] | None = None,
        **filters: Any,
    ) -> "Plot":
        """Draw many results, or one.

        Args:
            path: A .png, .svg, .pdf or .html file to write, if any.
            kind: "curves", "map", ply "shares" or the "bands" of one plate; or, of one result,
                "stack" or SPT's "history".
            x: The field across. By default a swept input.
            y: The field upwards. By default the load factor or, in a map, another swept input.
            color: The field that colours a map, or "mode".
            group_by: Fields. Gives a curve, or a panel of shares, for each group.
            within: How near to the optimum the layups of the bands stay. By default 2%.
            units: "si" (mm, N/mm) or "us" (in, lbf/in).
            title: The heading. "" leaves out the heading and the notes under it.
            size: Of the whole picture, such as "170x100 mm" or, in pixels, (800, 500).
            **filters: Which results, by any result field; see `Database`.

        Returns:
            The `Plot`, which a notebook shows.

        Example:
            db.plot("map.svg", kind="map", color="governed_by", plies=24)
        """
        from plysweep.results.plots.figure import Plot

        reader = Reader(self._store, warn_caller, units)
        spec = reader.plot(
            filters,
            kind,
            x=x,
            y=y,
            color=color,
            group_by=group_by,
            within=within,
            title=title,
            size=size,
        )
        plot = Plot(spec)
        if path is not None:
            plot.save(path)
        return plot

    @naming_filters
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
        """Write results to a table file or a solver deck.

        Args:
            path: The file. It is replaced only once the new one is complete.
            format: "csv", "xlsx", "parquet", "json", "nastran" or "abaqus"; by default, what the
                file's name implies. "abaqus-sections" and "abaqus-materials" suit Abaqus/CAE.
                "calculix" is a meshed buckling model of one result.
            units: Of a deck: "si" (mm, N), "si-m" (m, N) or "us" (in, lbf).
            columns: The fields of a table. By default all.
            sort: Fields, as in `query`.
            limit: The most results to write.
            progress: Called as `progress(done, total)` while the rows go out.
            **filters: Which results, by any result field; see `Database`.

        Returns:
            How many results were written.

        Example:
            db.export("skin.bdf", campaign="panels", units="us")
        """
        reader = Reader(self._store, warn_caller, progress=progress)
        return reader.export(
            filters, path, form=format, units=units, columns=columns, sort=sort, limit=limit
        )
