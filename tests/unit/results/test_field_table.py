"""The manual's table of result fields says what the code says."""

from pathlib import Path

from plysweep.scenario.fields import FIELDS

MANUAL = Path(__file__).parents[3] / "docs" / "querying.md"


def test_the_manual_lists_every_field_with_its_unit_and_meaning():
    table = MANUAL.read_text(encoding="utf-8").split("## Result fields")[1]
    rows = [line.split("|")[1:-1] for line in table.splitlines() if line.startswith("| `")]
    assert [[cell.strip() for cell in row] for row in rows] == [
        [f"`{name}`", field.metadata["unit"], field.metadata["meaning"]]
        for name, field in FIELDS.items()
    ]
