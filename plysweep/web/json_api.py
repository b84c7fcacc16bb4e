"""The JSON API: the commands' questions, with the same words and the same answers."""

from collections.abc import Callable, Iterator
from pathlib import Path
from shutil import copyfileobj
from tempfile import SpooledTemporaryFile, TemporaryDirectory, TemporaryFile
from typing import IO, Annotated, Any, Literal

from fastapi import APIRouter, Depends, Query, Response
from fastapi.responses import StreamingResponse
from fastapi.security import HTTPBearer

from plysweep.results.display.cell_text import printable
from plysweep.results.display.plain_text import plain
from plysweep.results.export.csv_json import to_json, write_csv, write_json
from plysweep.results.export.decks import DECKS
from plysweep.results.export.exporter import SUFFIXES, ExportFormat
from plysweep.results.plots.figure import render
from plysweep.results.reader import Answer
from plysweep.scenario.fields import FIELDS, Result
from plysweep.scheduler.status import CampaignStatus, campaign_statuses
from plysweep.web.asking import Asked, Asking

DESCRIPTION = (
    "Read-only access to stored optima. Lengths are in mm and loads in N/mm, compression positive. "
    "Every result field is a filter, and takes a value, a list (0,0.5), a range (0.2..0.5) or a "
    "limit (<1), with units where it has them. Warnings, such as the nearest values when nothing "
    "matches, come in the header Plysweep-Warning."
)
WARNING_HEADER = "Plysweep-Warning"
MEDIA = {
    "json": "application/json",
    "csv": "text/csv; charset=utf-8",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
    "parquet": "application/vnd.apache.parquet",
    **dict.fromkeys([*DECKS, "calculix"], "text/plain"),
    "png": "image/png",
    "svg": "image/svg+xml",
    "pdf": "application/pdf",
    "html": "text/html",
}
_CHUNK = 1 << 18
_FILTERS = {
    "parameters": [
        {"name": name, "in": "query", "schema": {"type": "string"}}
        | {"description": f"Filter. {field.metadata['meaning']}"}
        for name, field in FIELDS.items()
    ]
}

# The gate checks the token; this only tells OpenAPI clients about it.
router = APIRouter(prefix="/api", dependencies=[Depends(HTTPBearer(auto_error=False))])

Limit = Annotated[int | None, Query(ge=0, description="Stop after this many rows.")]
Sort = Annotated[str | None, Query(description="Fields, as in plies,-load_factor.")]
Within = Annotated[str | None, Query(description="For bands: a share of the optimum, like 0.02.")]
Form = Annotated[Literal["json", "csv"], Query(alias="format")]


def _headers(asked: Asking, download: str | None = None) -> dict[str, str]:
    headers = {"Content-Disposition": f'attachment; filename="{download}"'} if download else {}
    if asked.notes:
        text = " ".join(" ".join(asked.notes).split())
        headers[WARNING_HEADER] = plain(printable(text))[:2000].strip()
    return headers


def _chunks(file: IO[bytes]) -> Iterator[bytes]:
    with file:
        file.seek(0)
        while chunk := file.read(_CHUNK):
            yield chunk


def _rows(asked: Asking, answer: Answer, form: str) -> Response:
    """Rows go through a file, so that a slow client holds neither memory nor a transaction."""
    file = SpooledTemporaryFile(_CHUNK * 4)  # noqa: SIM115 (closed once it is sent)
    values = ([getattr(row, name) for name in answer.columns] for row in answer.rows)

    def write(text: str) -> None:
        file.write(text.encode())

    if form == "csv":
        write_csv(write, answer.columns, values)
    else:
        write_json(write, (dict(zip(answer.columns, row, strict=True)) for row in values))
    headers = _headers(asked, f"{answer.kind}.csv" if form == "csv" else None)
    return StreamingResponse(_chunks(file), media_type=MEDIA[form], headers=headers)


@router.get("/campaigns")
def campaigns(asked: Asked) -> list[CampaignStatus]:
    """Every campaign's progress."""
    return campaign_statuses(asked.store)


@router.get("/results", openapi_extra=_FILTERS, responses={200: {"model": list[Result]}})
def query(
    asked: Asked,
    sort: Sort = None,
    limit: Limit = None,
    offset: Annotated[int, Query(ge=0, description="Skip this many rows.")] = 0,
    group_by: Annotated[str | None, Query(description="Fields; gives a row a group.")] = None,
    by_load_ratio: Annotated[bool, Query(description="Merge ratios that share a layup.")] = False,
    within: Within = None,
    form: Form = "json",
) -> Response:
    """Stored optima, filtered and sorted."""
    with asked.reader().query(
        asked.filters,
        sort=sort,
        limit=limit,
        offset=offset,
        group_by=group_by,
        by_load_ratio=by_load_ratio,
        within=within or None,
    ) as answer:
        return _rows(asked, answer, form)


@router.get("/results/{id}")
def show(asked: Asked, id: str, campaign: str | None = None) -> Response:
    """One result, with its ABD matrices, ply strains, SPT's steps and warnings."""
    body = to_json(asked.reader().show(id, campaign).to_dict())
    return Response(body, media_type=MEDIA["json"], headers=_headers(asked))


@router.get("/values", openapi_extra=_FILTERS)
def values(asked: Asked, units: Literal["si", "us"] = "si") -> dict[str, list[Any]]:
    """The values that each input takes in the selection, up to a hundred of each."""
    return asked.reader(units).values(asked.filters)


@router.get("/compare", openapi_extra=_FILTERS)
def compare(
    asked: Asked,
    by: Annotated[str, Query(description="The input that differs, or `rules`.")],
    baseline: Annotated[str | None, Query(description="The value to compare with.")] = None,
    pairs: Annotated[bool, Query(description="List the pairs themselves.")] = False,
    limit: Limit = None,
    form: Form = "json",
) -> Response:
    """What changing one input gains, between scenarios that differ in nothing else."""
    with asked.reader().compare(
        asked.filters, by, baseline=baseline or None, pairs=pairs, limit=limit
    ) as answer:
        return _rows(asked, answer, form)


@router.get("/recommend", openapi_extra=_FILTERS)
def recommend(
    asked: Asked,
    limit: Limit = None,
    optimize: Annotated[bool, Query(description="Find the proven best, stored or not.")] = False,
    form: Form = "json",
) -> Response:
    """The stored layups, by their worst share of each selected scenario's optimum."""
    with asked.reader().recommend(asked.filters, limit, optimize) as answer:
        return _rows(asked, answer, form)


@router.get("/plot", openapi_extra=_FILTERS)
def plot(
    asked: Asked,
    kind: Literal["curves", "map", "shares", "bands", "stack", "history"] = "curves",
    x: str | None = None,
    y: str | None = None,
    color: str | None = None,
    group_by: str | None = None,
    within: Within = None,
    title: str | None = None,
    size: Annotated[str | None, Query(description="As in 170x100 mm, or 800x500.")] = None,
    units: Literal["si", "us"] = "si",
    form: Annotated[Literal["json", "png", "svg", "pdf", "html"], Query(alias="format")] = "json",
) -> Response:
    """A plot: its Vega-Lite specification, or a file."""
    spec = asked.reader(units).plot(
        asked.filters,
        kind,
        x=x,
        y=y,
        color=color,
        group_by=group_by,
        title=title,
        size=size or None,
        within=within or None,
    )
    if form == "json":
        return Response(to_json(spec), media_type=MEDIA[form], headers=_headers(asked))
    headers = _headers(asked, f"{kind}.{form}")
    return Response(render(spec, form), media_type=MEDIA[form], headers=headers)


@router.get("/export", openapi_extra=_FILTERS)
def export(
    asked: Asked,
    form: Annotated[ExportFormat, Query(alias="format")] = "csv",
    units: Annotated[Literal["si", "si-m", "us"], Query(description="Of a deck.")] = "si",
    columns: Annotated[str | None, Query(description="Only these fields.")] = None,
    sort: Sort = None,
    limit: Limit = None,
) -> Response:
    """The selected results as a table or a solver deck."""
    kind, dash, part = ("abaqus-calculix" if form == "calculix" else form).partition("-")
    name = f"optima{dash}{part}" + next(suffix for suffix in SUFFIXES if SUFFIXES[suffix] == kind)

    def write(path: Path) -> None:
        asked.reader().export(
            asked.filters, path, form=form, units=units, columns=columns, sort=sort, limit=limit
        )

    return _download(asked, name, form, write)


@router.get("/results/{id}/report")
def report(
    asked: Asked,
    id: str,
    campaign: str | None = None,
    form: Annotated[Literal["html", "xlsx"], Query(alias="format")] = "html",
    units: Annotated[Literal["si", "us"] | None, Query(description="Default: as given.")] = None,
) -> Response:
    """The stress report of one result."""
    result = asked.reader().show(id, campaign, steps=False).result
    which = {"id": result.id, "campaign": campaign}
    return _download(
        asked,
        f"report-{result.id}.{form}",
        form,
        lambda path: asked.reader().report(which, path, units=units, limit=1),
    )


def _download(asked: Asking, name: str, form: str, write: Callable[[Path], object]) -> Response:
    file = TemporaryFile()  # noqa: SIM115 (closed once it is sent)
    with TemporaryDirectory(prefix="plysweep-") as folder:
        write(path := Path(folder, name))
        with path.open("rb") as written:
            copyfileobj(written, file)
    headers = _headers(asked, name) | {"Content-Length": str(file.tell())}
    return StreamingResponse(_chunks(file), media_type=MEDIA[form], headers=headers)
