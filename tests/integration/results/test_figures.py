"""What makes a plot fit for a paper: its title, size, colours, type and order."""

import os
import re
import struct
import subprocess
import sys
from itertools import combinations

import numpy as np
import pytest

import plysweep
from plysweep.laminate.notation import parse_layup
from plysweep.laminate.printing import format_layup
from plysweep.results.plots import style
from plysweep.results.plots.figure import render
from tests.support.stocked import FOUR, LABELS, command

pytestmark = pytest.mark.filterwarnings("ignore::plysweep.PlysweepWarning")


@pytest.fixture(scope="module")
def db(stocked_file):
    with plysweep.connect(stocked_file) as database:
        yield database


def drawn(plot):
    return render(plot.spec, "svg").decode()


def words(svg):
    return re.findall(r">([^<>]+)</(?:text|tspan)>", svg)


@pytest.mark.parametrize("kind", ["curves", "map", "shares", "stack", "history"])
def test_every_kind_takes_a_title_and_a_size(db, kind):
    one = {"id": db.query(campaign="grid")[0].id} if kind in ("stack", "history") else {}
    svg = drawn(db.plot(kind=kind, campaign="grid", title="Figure 3", size="6x4.5 in", **one))
    assert re.search(r'width="(\d+)" height="(\d+)"', svg).groups() == ("576", "432")
    assert "Figure 3" in words(svg)


def test_a_size_is_that_of_the_file(db, stocked_file, tmp_path):
    def pixels(png):
        return struct.unpack(">II", png[16:24])

    asked = ("--campaign", "ruled", "--title", "Rules", "--size", "800x500")
    assert command("plot", tmp_path / "a.png", "--db", stocked_file, *asked).returncode == 0
    assert pixels((tmp_path / "a.png").read_bytes()) == (800, 500)
    spec = db.plot(campaign="ruled", size="127 x 101.6 mm").spec
    assert pixels(render(spec, "png")) == pytest.approx((5 * 300, 4 * 300), abs=1)
    assert re.search(rb"/MediaBox \[0 0 360 288\]", render(spec, "pdf"))


def test_advice_goes_to_the_user_and_not_into_the_file(db):
    with pytest.warns(plysweep.PlysweepWarning, match="Filter to see other values"):
        said = " ".join(words(drawn(db.plot(campaign="grid", group_by="angles"))))
    assert "Held at a = 127 mm" in said
    assert "filter" not in said.lower()
    with pytest.warns(plysweep.PlysweepWarning, match="For the caption: Load factor.*graphite"):
        bare = " ".join(words(drawn(db.plot(campaign="ruled", title=""))))
    assert "against" not in bare
    assert "graphite" not in bare


def test_plots_of_factors_mark_one(db):
    for choices, marks in [({}, 1), ({"y": "strength_factor"}, 1), ({"y": "critical_nx"}, 0)]:
        assert drawn(db.plot(campaign="grid", **choices)).count('"a factor of 1"') == marks
    svg = drawn(db.plot(campaign="grid", kind="map", y="plies", a=508, angles=FOUR))
    cells = re.findall(r'load factor: ([\d.]+);[^>]*"rect mark"[^>]*fill="rgb\((.*?)\)', svg)
    warm = {
        (float(factor) < 1, int(rgb.split(",")[0]) > int(rgb.split(",")[2]))
        for factor, rgb in cells
    }
    assert warm == {(True, True), (False, False)}


def test_panels_keep_the_order_of_their_table(db):
    listed = [label.replace("\n", "\\n") for label in LABELS]
    across = db.plot(campaign="panels", angles=FOUR).spec["layer"][0]["encoding"]["x"]
    legend = db.plot(campaign="panels", x="a", group_by="label").spec["layer"][0]["encoding"]
    assert across["scale"]["domain"] == legend["color"]["scale"]["domain"] == listed


def test_a_legend_over_several_campaigns_names_them(db):
    said = words(drawn(db.plot(campaign="grid,ruled", a=508, plies=48)))
    assert {f"ruled: angles = {FOUR}", f"grid: angles = {FOUR}"} <= set(said)


def test_layups_have_real_subscripts_and_read_back(db):
    random = np.random.default_rng(14)
    for _ in range(300):
        block = list(np.repeat(random.choice([0, 45, -45, 22.5, 90], 4), random.integers(1, 12, 4)))
        half = (block + [-45, 45] * random.integers(3)) * random.integers(1, 4)
        plies, woven = half + [90] * random.integers(2) + half[::-1], random.random() < 0.3
        stored = format_layup(plies, woven)
        assert "_" not in style.typeset(stored)
        assert parse_layup(style.typeset(stored), woven) == parse_layup(stored, woven)
    result = next(each for each in db.query(campaign="grid") if "_" in each.layup)
    assert style.typeset(result.layup) in words(drawn(db.plot(kind="stack", id=result.id)))


def test_the_signs_of_a_layup_need_no_font_of_the_machine(tmp_path):
    (tmp_path / "fonts.conf").write_text(f"<fontconfig><dir>{tmp_path}</dir></fontconfig>")
    program = """
from plysweep.results.plots import figure, style
signs = "\\u2213\\u00b1\\u00af\\u2212\\u2080\\u2089\\u209b\\U0010fffd"  # no font has the last
pictures = {figure.render(style.figure("a", [s], [], mark="point"), "png") for s in signs}
assert len(pictures) == len(signs)
"""
    bare = os.environ | {"FONTCONFIG_FILE": str(tmp_path / "fonts.conf")}
    subprocess.run([sys.executable, "-c", program], env=bare, check=True)


# Machado, Oliveira and Fernandes (2009), at full severity, on linear RGB.
EYES = {
    "usual": np.eye(3),
    "protan": [[0.152, 1.053, -0.205], [0.115, 0.786, 0.099], [-0.004, -0.048, 1.052]],
    "deutan": [[0.367, 0.861, -0.228], [0.280, 0.673, 0.047], [-0.012, 0.043, 0.969]],
    "tritan": [[1.256, -0.077, -0.179], [-0.078, 0.931, 0.148], [0.005, 0.691, 0.304]],
}


def seen(colour, eye):
    """In CIELAB, where a distance of about 2 can just be noticed."""
    linear = (np.array(list(bytes.fromhex(colour[1:]))) / 255) ** 2.2
    to_xyz = [[0.434, 0.376, 0.190], [0.213, 0.715, 0.072], [0.018, 0.109, 0.873]]
    x, y, z = np.cbrt(to_xyz @ np.clip(EYES[eye] @ linear, 0, 1))
    return np.array([116 * y - 16, 500 * (x - y), 200 * (y - z)])


@pytest.mark.parametrize("eye", EYES)
@pytest.mark.parametrize(
    ("colours", "least"),
    [
        (style.SERIES, 10),
        ([style.angle_colour(angle) for angle in range(0, 91, 15)], 10),
        ([style.angle_colour(angle) for angle in (0, 45, -45, 90)], 15),
    ],
)
def test_colour_blind_readers_can_tell_the_colours_apart(colours, least, eye):
    for one, other in combinations(colours, 2):
        assert np.linalg.norm(seen(one, eye) - seen(other, eye)) > least, (one, other)
