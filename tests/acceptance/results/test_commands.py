"""The questioning commands, as a user types them."""

import csv
import io
import json
import os
import shlex
import socket

import httpx
import pytest

from plysweep.scenario.fields import FIELDS
from tests.support.stocked import command, read_optima, serving


@pytest.fixture
def ask(url, tmp_path):
    def ask(line, status=0, **environment):
        env = os.environ | environment
        done = command(*shlex.split(line), "--db", url, cwd=tmp_path, env=env)
        assert done.returncode == status, done.stderr
        assert "Traceback" not in done.stderr
        return done

    return ask


def test_json_and_csv_are_whole_and_exact_and_a_table_says_that_it_stops(ask, url):
    stored = read_optima(url)
    as_json = json.loads(ask("query --format json").stdout)
    as_csv = list(csv.DictReader(io.StringIO(ask("query --format csv").stdout)))
    assert list(as_json[0]) == list(as_csv[0]) == [name for name in stored[0] if name in FIELDS]
    factors = sorted(row["load_factor"] or 0 for row in stored)
    assert sorted(row["load_factor"] or 0 for row in as_json) == factors
    assert sorted(float(row["load_factor"] or 0) for row in as_csv) == factors
    assert as_json[0]["angles"] == [0, 45, 90]
    assert len(as_json[0]["ply_angles"]) == as_json[0]["plies"]
    assert {"=1+1", "two\nlines"} <= {row["label"] for row in as_json}
    assert {"'=1+1", "two\nlines"} <= {row["label"] for row in as_csv}
    assert "first 100 rows" in ask("query").stderr


def test_filters_as_options(ask):
    line = "query --a '20 in' --load-ratio 0.2..0.3 --load-ratio 1 --angles 0,45,90 --plies 48"
    line += " --min-fraction 0 --sort -load_ratio --columns load_ratio,a --format csv"
    assert ask(line).stdout == "load_ratio,a_mm\n1.0,508.0\n0.3,508.0\n0.2,508.0\n"


@pytest.mark.parametrize("question", ["query", "compare --by angles", "recommend"])
def test_no_match_is_still_json(ask, question):
    done = ask(f"{question} --campaign grid --load-ratio 0.25 --format json")
    assert json.loads(done.stdout) == []
    assert "0.2; 0.3" in done.stderr


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("query --limit 500", ["infeasible", "two\\nlines", "=1+1"]),
        ("query --campaign grid --units us --a 508", ["a = 20 in", "Nx = 1000 lbf/in"]),
        ("query --campaign grid --by-load-ratio", ["Ny/Nx", " to "]),
        ("query --by-load-ratio --limit 2 --campaign grid", ["In these rows"]),
        ("query --campaign materials --sized yes --units us", ["[lb]"]),
        ("query --group-by material,angles", ["best layup", "T300/5208"]),
        ("compare --by rules --campaign grid,ruled", ["Gain in load factor", "Least, -"]),
        ("compare --by material --units us", ["saving in mass", "a = 15 in"]),
        ("compare --by method --campaign grid", ["Greatest, +", "spt"]),
        ("compare --by angles --campaign panels --pairs", ["thickness [mm]"]),
        ("recommend --campaign ruled --plies 24", ["over 3 scenarios", "[±45"]),
    ],
)
def test_tables_fit_100_columns(ask, line, words):
    printed = ask(line).stdout
    assert max(map(len, printed.splitlines())) <= 100
    assert [word for word in words if word not in printed] == []


def test_show(ask, url):
    row = next(row for row in read_optima(url) if row["label"] == "two\nlines" and row["spt_layup"])
    printed = ask(f"show {row['id'][:8]} --units us").stdout
    assert max(map(len, printed.splitlines())) <= 100
    for words in (
        row["layup"],
        "two\\nlines",
        "D [lbf·in]",
        "proof gap",
        "SPT's steps",
        "solved by",
    ):
        assert words in printed
    [record] = json.loads(ask(f"show {row['id']} --format json").stdout)
    [line] = csv.DictReader(io.StringIO(ask(f"show {row['id']} --format csv").stdout))
    assert record["load_factor"] == float(line["load_factor"]) == row["load_factor"]
    assert record["D"] == json.loads(line["D"])
    assert record["ply_strains"] == json.loads(line["ply_strains"])


def test_plot_and_export_write_their_files(ask, tmp_path):
    ask("plot --campaign grid")
    assert (tmp_path / "plot.png").read_bytes().startswith(b"\x89PNG")
    assert (
        "Wrote 6 results"
        in ask("export skin.txt --format nastran --campaign ruled --units us").stderr
    )
    assert "$ Units: in, lbf, psi" in (tmp_path / "skin.txt").read_text()


def test_a_terminal_that_knows_only_ascii(ask):
    assert "[+-45" in ask("query --campaign ruled", PYTHONIOENCODING="ascii").stdout


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("query --a '3 kg' --format json", "not the unit of a length"),
        ("query --columns gain", "no field called 'gain'"),
        ("compare --by colour", "no field called 'colour'"),
    ],
)
def test_bad_input_exits_with_2_and_prints_no_data(ask, line, words):
    done = ask(line, status=2)
    assert words in done.stderr
    assert done.stdout == ""


@pytest.mark.parametrize("line", ["query --help", "query --a '20 in' --layup [0/90]s"])
def test_query_loads_nothing_heavy(ask, line):
    imports = ask(line, PYTHONPROFILEIMPORTTIME="1").stderr
    loaded = {each.split("|")[-1].strip().split(".")[0] for each in imports.splitlines()}
    assert "plysweep" in loaded
    assert not loaded & {"numba", "celery", "vl_convert", "pandas", "fastapi", "scipy", "alembic"}


@pytest.mark.parametrize("host", ["0.0.0.0", "::", "192.0.2.1", "''"])
def test_serving_beyond_loopback_is_refused_without_a_token(ask, host):
    """The refusal comes before any socket is made."""
    assert "PLYSWEEP_TOKEN" in ask(f"serve --host {host}", status=2, PLYSWEEP_TOKEN=" ").stderr


def test_a_port_in_use_is_explained(ask):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        assert "another --host or --port" in ask(f"serve --port {taken.getsockname()[1]}", 1).stderr


def test_without_a_token_only_loopbacks_names_are_answered(url, tmp_path):
    with serving(url, tmp_path / "log") as address, httpx.Client(trust_env=False) as client:
        for name, status in [("localhost:1", 200), ("[::1]:1", 200), ("rebound.invalid", 403)]:
            response = client.get(f"{address}/api/campaigns", headers={"Host": name}, timeout=120)
            assert response.status_code == status
