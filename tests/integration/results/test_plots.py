"""What each plot draws, against the `optima` view, and that each renders."""

import re
from xml.etree import ElementTree

import pytest

from plysweep import InputError, PlysweepWarning
from plysweep.results.display.field_names import Display
from plysweep.results.plots.channels import category
from plysweep.results.query import slices
from tests.support.stocked import FOUR, PSI


def points(plot):
    return plot.spec["data"]["values"]


def texts(path):
    return list(ElementTree.parse(path).getroot().itertext())


def grid(optima, **same):
    same["campaign"] = "grid"
    return {row["id"]: row for row in optima if same.items() <= row.items()}


def test_one_curve_a_group(db, optima, tmp_path):
    plot = db.plot(tmp_path / "curves.svg", campaign="grid,overlap", a="20 in", plies=24)
    rows = grid(optima, a_mm=508, plies=24).values()
    assert sorted((p["group"], p["x"], p["y"]) for p in points(plot)) == sorted(
        (row["angles"], row["load_ratio"], row["load_factor"]) for row in rows
    )
    assert {"Ny/Nx", "load factor", FOUR} <= set(texts(tmp_path / "curves.svg"))


def test_a_curve_never_joins_scenarios_that_differ_in_something_unseen(db, optima):
    with pytest.warns(PlysweepWarning, match="Held at a = 127 mm, plies = 24"):
        plot = db.plot(campaign="grid", group_by="angles")
    assert {point["id"] for point in points(plot)} == set(grid(optima, a_mm=127, plies=24))


def test_inputs_that_a_group_settles_are_not_held(db):
    plot = db.plot(campaign="grid,ruled", group_by="campaign", a=508, plies=48, angles=FOUR)
    assert [point["group"] for point in points(plot)].count("ruled") == 3
    assert len(points(plot)) == 14


def test_names_and_ply_properties_as_axes(db, optima, tmp_path):
    rows = [row for row in optima if row["campaign"] == "materials" and not row["sized"]]
    named = db.plot(
        tmp_path / "named.svg", x="material", campaign="materials", plies=20, sized=False
    )
    assert {(p["x"], p["y"]) for p in points(named)} == {
        (r["material"], r["load_factor"]) for r in rows
    }
    assert "HSB 37103-01" in texts(tmp_path / "named.svg")
    stiffness = db.plot(tmp_path / "e1.svg", x="E1", campaign="materials", sized=False)
    e1 = {"T300/5208": 181e3, "HSB 37103-01": 132.7e3}
    assert {p["id"]: p["x"] for p in points(stiffness)} == {
        r["id"]: e1[r["material"]] for r in rows
    }
    assert "line mark" not in (tmp_path / "e1.svg").read_text()  # the plies differ in more than E1


def test_sized_panels_are_drawn_by_label(db, optima):
    rows = [row for row in optima if row["campaign"] == "panels"]
    drawn = {point["id"]: point for point in points(db.plot(campaign="panels"))}
    assert {key: (p["x"], p["y"], p["group"]) for key, p in drawn.items()} == {
        row["id"]: (row["label"].replace("\n", "\\n"), row["plies"], row["angles"]) for row in rows
    }


def test_a_legend_calls_a_sized_ply_count_minimum():
    display = Display()
    assert display.phrase({"plies": None}) == "plies = minimum"
    assert (category("plies", None, display), category("mode", None, display)) == (
        "minimum",
        "none",
    )


def test_too_many_points_are_sampled_and_the_plot_says_so(db, monkeypatch):
    monkeypatch.setattr(slices, "MOST_SCATTERED", 40)
    with pytest.warns(PlysweepWarning, match="even sample") as caught:
        plot = db.plot(campaign="grid", x="xi1_d")
    assert 20 < len(points(plot)) < 60
    assert caught[0].filename == __file__


def test_us_units(db, optima, tmp_path):
    path = tmp_path / "us.svg"
    plot = db.plot(path, x="a", y="critical_nx", units="us", campaign="grid", load_ratio=0.5)
    stored = grid(optima, load_ratio=0.5)
    assert len(points(plot)) == len(stored)
    for point in points(plot):
        assert point["x"] in (5, 20)
        assert point["y"] == pytest.approx(stored[point["id"]]["critical_nx"] / (PSI * 25.4))
    assert {"a [in]", "critical Nx [lbf/in]"} <= set(texts(path))


@pytest.mark.parametrize(
    ("color", "expected"),
    [
        (None, lambda row: row["load_factor"]),
        ("governed_by", lambda row: row["governed_by"]),
        ("mode", lambda row: f"({row['mode_m']}, {row['mode_n']})"),
    ],
)
def test_maps(db, optima, tmp_path, color, expected):
    path = tmp_path / "map.svg"
    plot = db.plot(path, kind="map", y="plies", color=color, campaign="grid", a=508, angles=FOUR)
    rows = grid(optima, a_mm=508, angles=FOUR).values()
    assert {(p["x"], p["y"]): p["color"] for p in points(plot)} == {
        (row["load_ratio"], row["plies"]): expected(row) for row in rows
    }
    assert path.read_text().count('aria-roledescription="rect mark"') == 22


def test_ply_shares_and_the_stack_give_an_angle_one_colour(db, optima, tmp_path):
    stored = grid(optima, a_mm=508, plies=48)
    shares = db.plot(tmp_path / "shares.svg", kind="shares", campaign="grid", a=508, plies=48)
    expected = {}
    for row in stored.values():
        for angle in row["ply_angles"].replace("-", "").split():
            expected[row["id"], angle] = expected.get((row["id"], angle), 0) + 1 / 48
    drawn = {(p["id"], p["angle"].strip("±°")): p["y2"] - p["y"] for p in points(shares)}
    assert drawn == pytest.approx(expected)

    row = next(row for row in stored.values() if {"0", "45"} <= set(row["ply_angles"].split()))
    stack = db.plot(tmp_path / "stack.svg", kind="stack", id=row["id"])
    names = [point["angle"].strip("+°").replace("−", "-") for point in points(stack)]
    assert names == row["ply_angles"].split()
    assert points(stack)[-1]["to"] == pytest.approx(48 * 0.127)

    def fills(name, angle):
        pattern = rf'<path [^>]*angle: {re.escape(angle)}[;"][^>]*fill="(#\w+)"'
        return set(re.findall(pattern, (tmp_path / name).read_text()))

    assert fills("stack.svg", "0°") == fills("shares.svg", "0°") != set()
    assert fills("stack.svg", "+45°") == fills("shares.svg", "±45°") != fills("stack.svg", "0°")


def test_the_history_passes_through_spts_answer(db, optima, tmp_path):
    [row] = grid(optima, a_mm=508, plies=48, angles=FOUR, load_ratio=0.2).values()
    plot = db.plot(tmp_path / "history.svg", kind="history", id=row["id"])
    assert any(point["value"] == pytest.approx(row["spt_load_factor"]) for point in points(plot))
    assert any(text.startswith("proven optimum") for text in texts(tmp_path / "history.svg"))


def test_labels_stay_text_in_every_form(db, tmp_path):
    plot = db.plot(campaign="panels", x="a", group_by="label")
    for form in ("svg", "png", "pdf", "html"):
        plot.save(tmp_path / f"labels.{form}")
    assert {"<script>alert(1)</script>", "=1+1", "two\\nlines"} <= set(
        texts(tmp_path / "labels.svg")
    )
    assert (tmp_path / "labels.png").read_bytes().startswith(b"\x89PNG")
    assert (tmp_path / "labels.pdf").read_bytes().startswith(b"%PDF")
    assert "<script>alert" not in (tmp_path / "labels.html").read_text()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"path": "plot.jpeg"}, ".png, .svg"),
        ({"kind": "pie"}, "curves, map"),
        ({"campaign": "ruled", "size": "big"}, "170x100 mm"),
        ({"campaign": "ruled", "size": "6x4"}, "Give its unit"),
        ({"x": "solved_at"}, "cannot be an axis"),
        ({"color": "mode"}, "that is for map"),
        ({"kind": "stack", "campaign": "grid"}, "several results"),
        ({"kind": "stack", "status": "infeasible"}, "no layup"),
        ({"kind": "map", "campaign": "ruled", "plies": 24}, "two swept"),
        ({"y": "mass", "campaign": "grid"}, "has values"),
        ({"campaign": "grid", "plies": 30}, "24; 48"),
    ],
)
def test_impossible_plots_are_explained(db, arguments, message):
    with pytest.raises(InputError, match=message):
        db.plot(**arguments)
