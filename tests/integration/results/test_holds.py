"""A result that does not hold is marked wherever it appears."""

import warnings

import httpx
import pytest

import plysweep
from plysweep.cli.main import app
from plysweep.models import campaigns
from plysweep.results.plots.figure import render
from plysweep.results.plots.style import FAILS
from tests.support.stocked import serving

pytestmark = pytest.mark.filterwarnings("ignore::plysweep.PlysweepWarning")

ADVICE = 'theory = "refined"'
PLATE = {"material": "graphite-epoxy", "a": "120 mm", "b": "60 mm", "Nx": "1400 N/mm"}
# At Ny/Nx = 0 every layup holds, and at 0.4 none. At 0.2 the classical factor alone is over 1.
CAMPAIGN = """
name = "thick"
material = "graphite-epoxy"
[geometry]
a = "120 mm"
b = "60 mm"
plies = 24
[load]
Nx = "1400 N/mm"
load_ratio = [0, 0.2, 0.4]
[analysis]
criterion = "none"
theory = ["classical", "refined"]
"""


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("holds")
    (folder / "thick.toml").write_text(CAMPAIGN)
    with pytest.warns(plysweep.PlysweepWarning) as told:
        status = plysweep.run(folder / "thick.toml", db=folder / "plysweep.db", jobs=1)
    assert (status.not_holding, status.failing_refined_only) == (4, 1)
    verdict, flags = (str(each.message) for each in told)
    assert verdict.startswith("4 results do not hold")
    assert ADVICE in verdict
    assert "3 thick" in flags
    return folder


@pytest.fixture(scope="module")
def thick(folder):
    with plysweep.connect(folder / "plysweep.db") as database:
        yield database


@pytest.fixture
def command(folder, capsys):
    def run(*words):
        app([*words, "--db", str(folder / "plysweep.db")], standalone_mode=False)
        printed = capsys.readouterr()
        return printed.out, " ".join(printed.err.split())

    return run


def test_the_summaries_count_them(command, folder):
    assert "--campaign thick --holds false" in command("run", str(folder / "thick.toml"))[0]
    for words in (["status"], *([verb, str(folder / "thick.toml")] for verb in ("run", "submit"))):
        printed = " ".join(command(*words)[0].split())
        assert "4 results do not hold" in printed
        assert ADVICE in printed


def test_a_table_of_chosen_columns_has_a_note(command):
    _, notes = command("query", "--columns", "load_factor", "--sort", "load_ratio")
    assert "does not hold in rows 3, 4, 5, 6." in notes
    assert ADVICE in notes


def test_chosen_columns_keep_the_notes_of_groups_and_of_rows_that_hold(command):
    for field in ("load_ratio", "layup"):
        _, notes = command("query", "--group-by", field, "--columns", f"{field},load_factor_min")
        assert notes.startswith("Some results do not hold in row")
    _, notes = command("query", "--columns", "load_factor", "--holds", "true")
    assert notes.startswith("The plate is thick")


def test_data_without_the_column_holds_come_with_a_warning(command, thick, tmp_path):
    data, told = command("query", "--columns", "load_factor", "--format", "csv")
    assert (len(data.split()), told.startswith("warning: 4 results do not hold")) == (7, True)
    assert not command("query", "--columns", "load_factor,holds", "--format", "csv")[1]
    for name, limit, failing in (("a.csv", None, 4), ("a.xlsx", 4, 2), ("a.bdf", None, 4)):
        with pytest.warns(plysweep.PlysweepWarning, match=f"^{failing} results do not hold"):
            thick.export(tmp_path / name, columns="load_factor", sort="load_ratio", limit=limit)
    with warnings.catch_warnings(action="error"):
        thick.export(tmp_path / "a.csv")
        thick.export(tmp_path / "a.csv", columns="load_factor", holds=True, units="SI")


def test_a_table_marks_each_on_its_own_line(command, thick):
    table, notes = command("query")
    marked = {line[:10] for line in table.splitlines() if "does not hold" in line}
    assert marked == {result.id[:10] for result in thick.query(holds=False)}
    assert len(marked) == 4
    assert ADVICE in notes


def test_only_classical_results_are_warned_of_what_that_theory_neglects(command):
    misleading = ("--load-ratio", "0.2")
    for question in (["query"], ["query", "--by-load-ratio"], ["recommend"]):
        table, notes = command(*question, *misleading, "--theory", "classical")
        assert all(text in table for text in ("does not hold", "refined", "0.9758")), question
        assert all(text in notes for text in (ADVICE, "is thick")), question
        table, notes = command(*question, *misleading, "--theory", "refined")
        assert "does not hold" in table
        assert not notes


def test_bands_groups_and_pairs_carry_the_verdict(thick):
    bands = thick.query(by_load_ratio=True, theory="classical")
    assert [(b.theory, b.holds, b.fails_refined_only) for b in bands] == [
        ("classical", True, False),
        ("classical", False, True),
        ("classical", False, False),
    ]
    assert [group.not_holding for group in thick.query(group_by="load_ratio")] == [0, 2, 2]
    [summary] = thick.compare("theory")
    assert (summary.value, summary.pairs, summary.not_holding) == ("refined", 3, 2)
    holds = {result.id: result.holds for result in thick.query()}
    for pair in thick.compare("theory", pairs=True):
        assert (pair.holds, pair.baseline_holds) == (holds[pair.id], holds[pair.baseline_id])


@pytest.mark.parametrize("ratios", [[0], [0, 0.2], [0, 0.2, 0.4]])
def test_a_recommendation_is_judged_on_the_real_plate(thick, ratios):
    for row in thick.recommend(theory="classical", load_ratio=ratios):
        real = min(
            plysweep.analyze(row.layup, **PLATE, load_ratio=r, theory="refined").buckling_factor
            for r in ratios
        )
        assert row.refined_buckling_factor == pytest.approx(real)
        assert (row.holds, row.theory) == (real >= 1, "classical")


@pytest.mark.parametrize(
    "choices", [{}, {"kind": "shares"}, {"kind": "map", "y": "theory", "color": "mode"}]
)
def test_a_plot_outlines_them(thick, choices):
    spec = thick.plot(**choices).spec
    outlined = {row["id"] for row in spec["data"]["values"] if row["fails"]}
    assert outlined == {result.id for result in thick.query(holds=False)}
    assert "4 results do not hold" in " ".join(spec["title"]["subtitle"])
    assert render(spec, "svg").decode().count(f'stroke="{FAILS}"') >= 4


@pytest.mark.parametrize(("ratio", "said"), [(0, 0), (0.2, 1), (0.4, 1)])
def test_a_deck_or_a_plot_of_one_result_says_so(thick, tmp_path, ratio, said):
    one = {"theory": "classical", "load_ratio": ratio}
    texts = [" ".join(thick.plot(kind="stack", **one).spec["title"]["subtitle"])]
    for form in ("nastran", "abaqus", "abaqus-sections", "calculix"):
        thick.export(tmp_path / "deck", format=form, **one)
        texts.append((tmp_path / "deck").read_text())
    assert [text.count("does not hold") for text in texts] == [said] * len(texts)
    assert [ADVICE in text for text in texts] == [False] + [ratio == 0.2] * 4  # a plot has none


def test_a_classical_figure_that_is_too_high_says_so_where_it_stands(command, thick):
    for theory in ("classical", "refined"):
        [one] = thick.query(theory=theory, load_ratio=0)
        shown = " ".join(command("show", one.id)[0].split())
        subtitle = " ".join(thick.plot(kind="stack", id=one.id).spec["title"]["subtitle"])
        said = ["above what the real plate carries" in shown, "plate is thick" in subtitle]
        assert said == [theory == "classical"] * 2


def test_the_pages_mark_them(folder, thick):
    [failing] = thick.query(theory="classical", load_ratio=0.2)
    with (
        serving(f"sqlite:///{folder}/plysweep.db", folder / "log") as address,
        httpx.Client(base_url=address, timeout=300, trust_env=False) as client,
    ):
        assert "holds=false" in client.get("/").text
        for page in (
            "/results?",
            "/results?by_load_ratio=true",
            "/compare?by=theory",
            "/recommend?",
        ):
            assert 'class="tag failed">does not hold' in client.get(page).text, page
        assert 'class="tag failed"' not in client.get("/results?holds=true").text
        page = client.get(f"/results/{failing.id}").text
        assert 'class="tag holds"' not in page
        assert "format=calculix" in page
        assert "*BUCKLE" in client.get(f"/api/export?format=calculix&id={failing.id}").text


def test_crimping_is_named(tmp_path):
    stubby = CAMPAIGN.replace('"120 mm"', '"8 mm"').replace('"60 mm"', '"8 mm"')
    (tmp_path / "stubby.toml").write_text(stubby)
    plysweep.run(tmp_path / "stubby.toml", db=tmp_path / "stubby.db", jobs=1)
    with plysweep.connect(tmp_path / "stubby.db") as database:
        rows = database.plot(kind="map", y="theory", color="mode").spec["data"]["values"]
        crimped = {result.id for result in database.query(mode_m=0)}
        assert {row["id"] for row in rows if row["color"] == "crimping"} == crimped != set()
        database.export(tmp_path / "check.inp", format="calculix", id=min(crimped))
    assert (
        "** warning: Our factor is that of shear crimping" in (tmp_path / "check.inp").read_text()
    )


def test_a_panel_sized_for_shear_holds(tmp_path):
    """Its mirror image has the same classical factor, and buckles."""
    (tmp_path / "shear.toml").write_text(
        'material = "graphite-epoxy"\n[geometry]\na = "450 mm"\nb = "150 mm"\n'
        'plies = "minimum"\n[load]\nNxy = "50 N/mm"\n'
    )
    assert plysweep.run(tmp_path / "shear.toml", db=tmp_path / "shear.db").not_holding == 0
    with plysweep.connect(tmp_path / "shear.db") as database:
        [result] = rows = database.query(holds=True)
    assert "leans on shear" in rows._repr_html_()
    plate = {"material": "graphite-epoxy", "a": "450 mm", "b": "150 mm", "Nxy": "50 N/mm"}
    mirrored = [-angle if angle != 90 else angle for angle in result.ply_angles]
    real, mirror = (
        plysweep.analyze(stack, **plate, theory="refined") for stack in (result.layup, mirrored)
    )
    assert real.load_factor >= 1 > mirror.load_factor


def test_a_table_says_whose_loads_it_shows(db):
    for campaign, said in (("panels", True), ("grid", False)):
        assert ("those that govern" in db.query(campaign=campaign)._repr_html_()) is said


def test_status_reads_the_recorded_verdicts_while_they_are_current(url, optima, monkeypatch):
    def counts():
        with plysweep.connect(url) as database:
            return {each.name: each.not_holding for each in database.status()}

    expected = dict.fromkeys({row["campaign"] for row in optima}, 0)
    for row in optima:
        expected[row["campaign"]] += not row["holds"]
    with monkeypatch.context() as patched:
        patched.delattr(campaigns, "count_verdicts")
        assert counts() == expected
    first = campaigns.first
    monkeypatch.setattr(  # as if no count were current
        campaigns, "first", lambda *given, **which: first(*given, **which | {"judged": -1})
    )
    assert counts() == expected
