"""What the commands print and read, in locales and encodings other than UTF-8."""

import csv
import io
import json
import os
import subprocess
import sys

import pytest

import plysweep

ASCII_LOCALE = {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}
SETTINGS = {"ascii": ASCII_LOCALE, "cp1252": {"PYTHONIOENCODING": "cp1252"}}
LABEL = "Flügel ξ 翼"
PLATE = ["--material", "graphite-epoxy", "--a", "450 mm", "--b", "150 mm", "--nx", "50 N/mm"]


def run(folder, settings, *words, status=0):
    done = subprocess.run(
        [sys.executable, "-m", "plysweep", *words],
        cwd=folder,
        env=os.environ | settings,
        capture_output=True,
    )
    assert done.returncode == status, done.stderr
    return done


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    """One result with a centre ply, from files that an ASCII locale has no names for."""
    folder = tmp_path_factory.mktemp("encodings")
    (folder / "Flügel.csv").write_text(f"label,a [mm]\n{LABEL},450\n", encoding="utf-8")
    (folder / "öd.toml").write_text(
        'name = "odd"\nmaterial = "graphite-epoxy"\nscenarios = "Flügel.csv"\n'
        '[geometry]\nb = "150 mm"\nplies = 9\n[load]\nNx = "50 N/mm"\n',
        encoding="utf-8",
    )
    run(folder, ASCII_LOCALE, "run", "öd.toml", "--jobs", "1")
    return folder


@pytest.fixture(scope="module")
def stored(folder):
    with plysweep.connect(folder / "plysweep.db") as database:
        [result] = database.query()
    assert "¯" in result.layup
    return result


@pytest.mark.parametrize("settings", [*SETTINGS.values(), {"PYTHONIOENCODING": "utf-16"}])
def test_csv_and_json_are_utf8(folder, stored, settings):
    text = run(folder, settings, "query", "--format", "csv").stdout.decode()
    [listed] = json.loads(run(folder, settings, "query", "--format", "json").stdout.decode())
    for row in (*csv.DictReader(io.StringIO(text)), listed):
        assert (row["label"], row["layup"]) == (LABEL, stored.layup)


@pytest.mark.parametrize("encoding", SETTINGS)
def test_tables_help_and_errors_are_spelled_plainly(folder, stored, encoding):
    def printed(*words, status=0):
        done = run(folder, SETTINGS[encoding], *words, status=status)
        text = (done.stdout + done.stderr).decode(encoding)
        assert "\\" not in text.replace(" \\\n", "")
        return text

    table = printed("analyze", "--layup", stored.layup, *PLATE)
    assert "xi1" in table
    assert ("bar]s" in table) == (encoding == "ascii")
    assert "0_2" in printed("optimize", "--help")
    assert "-+45" in printed("analyze", "--layup", "[∓45/", *PLATE, status=2)


def test_what_is_printed_reads_back(folder, stored):
    table = run(folder, ASCII_LOCALE, "query", "--columns", "label,layup").stdout.decode("ascii")
    label, layup = table.splitlines()[2].split("  ")
    assert label == "Flugel xi \\u7ffc"
    words = ["query", "--label", label, "--layup", layup, "--format", "json"]
    assert [row["id"] for row in json.loads(run(folder, {}, *words).stdout)] == [stored.id]


@pytest.mark.parametrize("name", ["x.bdf", "x.inp"])
def test_a_deck_spells_the_centre_ply(folder, stored, name):
    run(folder, ASCII_LOCALE, "export", name)
    layup = stored.layup.replace("±", "+-").replace("∓", "-+").replace("¯", "bar")
    assert f" layup: {layup}\n" in (folder / name).read_text(encoding="ascii")


def test_a_suggested_command_and_a_printed_name_can_be_typed(folder):
    text = (folder / "öd.toml").read_text(encoding="utf-8").replace('"odd"', '"Flügel"')
    (folder / "named.toml").write_text(text, encoding="utf-8")
    done = run(folder, ASCII_LOCALE, "submit", "named.toml", "--db", "öl's.db")
    suggested = done.stdout.decode("ascii").split("Next: plysweep ")[1]
    assert suggested.startswith("status 'Flugel'")
    typed = ["bash", "-c", f'"$0" -m plysweep {suggested}', sys.executable]
    shown = subprocess.check_output(typed, cwd=folder, env=os.environ | ASCII_LOCALE)
    assert b"waiting" in shown
