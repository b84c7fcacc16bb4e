"""The questions that a database answers."""

from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Any, Literal, overload

from plysweep.api.caller import naming_filters, warn_caller
from plysweep.api.documents import Documents
from plysweep.results.context import Progress
from plysweep.results.reader import Names, Reader
from plysweep.results.rows import Row, Rows
from plysweep.scenario.fields import Result

if TYPE_CHECKING:
    from plysweep.results.detail import Detail
    from plysweep.solver.analysis import Analysis


class Questions(Documents):
    """The reading half of `Database`."""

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
            in_memory=True,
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
