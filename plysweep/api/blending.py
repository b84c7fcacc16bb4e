"""Blending stored panels, with its files and its campaign."""

import os
from collections.abc import Callable, Iterable, Sequence
from typing import TYPE_CHECKING, Any

from plysweep.api.caller import naming_filters, warn_caller
from plysweep.api.querying import Questions
from plysweep.errors import InputError
from plysweep.results.context import Progress
from plysweep.results.export.destination import Destination
from plysweep.results.reader import Filters, Reader
from plysweep.results.rows import Row, Rows

if TYPE_CHECKING:
    from plysweep.results.blend.question import Blended, Options


class Blending(Questions):
    """The part of `Database` that makes one structure of many panels."""

    @naming_filters
    def blend(
        self,
        *,
        neighbours: Destination | Iterable[Sequence[Any]] | None = None,
        max_drops: int | None = None,
        effort: int | None = None,
        jobs: int | None = None,
        save: str | None = None,
        output: Destination | Iterable[Destination] | None = None,
        units: str = "si",
        progress: Progress | None = None,
        **filters: Any,
    ) -> Rows[Row]:
        """Find the lightest laminates for sized panels, in which neighbours share their plies.

        Ctrl-C ends the search, and gives the best design so far.

        Args:
            neighbours: Pairs of labels, or a CSV file, xlsx file or DataFrame with the header
                panel,neighbour. By default every panel blends with every other.
            max_drops: The most adjacent plies that may end at one boundary.
            effort: The steps of the search; 4,000,000 by default.
            jobs: How many cores to use; by default all. The answer does not depend on it.
            save: Store the panels as a campaign of this name, with the method "check".
            output: One or more files: the ply table (.xlsx, .csv), a drawing of the ply drops
                (.svg, .png, .pdf, .html) or Nastran PCOMPG cards (.bdf).
            units: Of those files: "si" (mm, N) or "us" (in, lbf).
            progress: Called as `progress(done, total)` during the search.
            **filters: Which results, by any result field; see `Database`. They must be sized,
                and have one material and a label each.

        Returns:
            A `Row` for each panel, with its `layup`, `ply_ids`, `load_factor`, `holds` and
            `added_plies`. Each repeats the structure's `total_mass_kg`, `lower_bound_kg`, `gap`
            and `status`.

        Example:
            import pandas

            skin = {"name": "skin", "material": "graphite-epoxy", "geometry": {"plies": "min"}}
            table = {"label": ["root", "tip"], "a [mm]": 400, "b [mm]": 150, "Nx [N/mm]": [90, 40]}
            plysweep.run(skin, scenarios=pandas.DataFrame(table), db="results.db")
            print(db.blend(campaign="skin", max_drops=4, output="plies.csv")[0].total_mass_kg)
        """
        from plysweep.results.blend.question import BLEND_FIELDS, Options

        files = [output] if isinstance(output, str | os.PathLike) else list(output or ())
        reader = Reader(self._store, warn_caller, units, progress)
        options = Options(neighbours, max_drops, effort, jobs)
        blended = blend_and_keep(reader, filters, options, save, files)
        return Rows(blended.rows, BLEND_FIELDS)


def blend_and_keep(
    reader: Reader,
    filters: Filters,
    options: "Options",
    save: str | None,
    files: Sequence[Destination],
    show: Callable[["Blended"], None] = lambda _: None,
) -> "Blended":
    """What would stop the saving is found before the search. `show` comes before the saving."""
    from plysweep.api.running import run_here, without_verdict
    from plysweep.campaign.values import readers
    from plysweep.results.blend.ply_files import check_output, write_output
    from plysweep.results.blend.saving import as_campaign

    for path in files:
        check_output(path)
    if save is not None:
        save = readers.name(save, "save")
        reader.store.check_writable()
        if reader.count({"campaign": save, "method": "certified,spt"}):
            raise InputError(
                f"save: the campaign {save} holds optima, which the blend would replace. "
                "Choose another name."
            )
    blended = reader.blend(filters, options)
    show(blended)
    for path in files:
        write_output(blended, path, reader.display, warn_caller)
    if save is not None:
        with without_verdict():
            run_here(reader.store, as_campaign(blended, save), options.jobs)
    return blended
