"""A report as one HTML file, with no script and nothing to fetch."""

from collections.abc import Callable, Iterable
from pathlib import Path
from shutil import copyfileobj
from tempfile import TemporaryFile
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined

from plysweep.results.report.contents import Contents, Panel
from plysweep.results.report.margins import HOLDS, VERDICTS
from plysweep.results.report.section import Margin, text_of
from plysweep.results.report.summary import SIGNERS


def write_html(path: Path, panels: Iterable[Panel], contents: Callable[[], Contents]) -> None:
    """The panels wait in a file beside the report until the summary is known."""
    templates = Environment(
        loader=PackageLoader("plysweep.results.report"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    templates.filters.update(text=text_of)
    templates.tests.update(negative_margin=lambda value: isinstance(value, Margin) and value < 0)
    parts: Any = templates.get_template("report.html").make_module(
        {"signers": SIGNERS, "failures": set(VERDICTS) - {HOLDS}}
    )
    with TemporaryFile("w+", encoding="utf-8", dir=path.parent) as waiting:
        waiting.writelines(parts.panel(panel) for panel in panels)
        waiting.seek(0)
        with path.open("w", encoding="utf-8") as file:
            report = contents()
            file.write(parts.front(report))
            copyfileobj(waiting, file)
            file.write(parts.back(report))
