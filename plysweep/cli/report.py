"""Printing what `show`, `optimize` and `analyze` have to say."""

from plysweep.cli.output import print_table, print_text
from plysweep.results import report
from plysweep.results.detail import Detail
from plysweep.results.fields import Display
from plysweep.results.views import View


def print_report(detail: Detail, display: Display) -> None:
    result = detail.result
    print_text(f"Result {result.id}: {result.status}")
    if result.message:
        print_text(result.message)
    for warning in detail.warnings:
        print_text(f"Warning: {warning}")
    print_text()
    print_views([*report.sections(detail, display), report.steps(detail)])


def print_views(views: list[View]) -> None:
    for view in views:
        if view.rows:
            print_table(view.headers, view.rows, title=view.caption)
