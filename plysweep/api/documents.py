"""The files that a database writes: reports, plots and exports."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from plysweep.api.caller import naming_filters, warn_caller
from plysweep.models.store import Store
from plysweep.results.context import Progress
from plysweep.results.export.destination import Destination
from plysweep.results.reader import Names, Reader

if TYPE_CHECKING:
    from plysweep.results.plots.figure import Plot


class Documents:
    """The part of `Database` that writes files."""

    def __init__(self, store: Store) -> None:
        self._store = store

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
