"""Campaigns from dicts and DataFrames, against the same as files; and answers as HTML."""

import tomllib
import warnings
from html.parser import HTMLParser

import numpy as np
import pandas as pd
import pint
import pytest

import plysweep
from plysweep.campaign import load_campaign
from plysweep.errors import InputError

FILE = """
name = "study"
material = "graphite-epoxy"
[geometry]
a = ["400 mm", "1.125 m"]
b = "5 in"
plies = [16, 24]
[load]
Nx = "100 N/mm"
load_ratio = [0, 0.1]
[layup]
angles = [0, 45, 90]
"""
TABLE = """label,a [mm],b [in],plies,Nx [N/mm],Ny [N/mm],angles
101,400.125,5,16,100,0.1,0 45 90
102,500,6,24,200,,0 30 90
"""
PLY = {"material": "graphite-epoxy"}
HOSTILE = "<img src=x onerror=alert(1)> & co"
units = pint.UnitRegistry()


def listed(campaign):
    return [(each.label, each.id) for each in campaign.scenarios()]


def frame(**changes):
    columns = {"label": [101, 102], "a [mm]": [400.125, 500], "b [in]": [5, 6], "plies": [16, 24]}
    columns |= {"Nx [N/mm]": [100, 200], "Ny [N/mm]": [0.1, np.nan]}
    return pd.DataFrame(columns | {"angles": [[0, 45, 90], "0 30 90"]} | changes)


def test_a_dict_is_read_as_its_file(tmp_path):
    (tmp_path / "c.toml").write_text(FILE)
    expected, given = listed(load_campaign(tmp_path / "c.toml")), tomllib.loads(FILE)
    assert listed(load_campaign(given)) == expected
    assert given == tomllib.loads(FILE)
    given["geometry"] = {"a": ("400 mm", 1.125 * units.m), "b": 5 * units.inch}
    given["geometry"]["plies"] = range(16, 25, 8)
    given["load"] = {"Nx": np.array([100]) * units("N/mm"), "load_ratio": np.float32([0, 0.1])}
    given["layup"]["angles"] = np.arange(0, 91, 45)
    assert listed(load_campaign(given)) == expected


@pytest.mark.parametrize(
    ("change", "said"),
    [
        ({"geometry": {"a": 400}}, "geometry.a: 400 has no unit"),
        ({"layup": {"max_contiguous": None}}, "layup.max_contiguous: cannot use None"),
        ({"layup": {"angles": {0, 45}}}, "layup.angles: cannot use"),
        ({"geometri": {}}, "geometry"),
        ({3: 4}, "must be text"),
        ({"scenarios": [1]}, "DataFrame"),
    ],
)
def test_a_wrong_dict_is_refused_by_key(change, said):
    with pytest.raises(InputError, match=said):
        load_campaign(tomllib.loads(FILE) | change)


FORMS = {
    "plain": frame,
    "nullable": lambda: frame().convert_dtypes(),
    "float32": lambda: frame().astype({"Ny [N/mm]": "float32", "plies": float, "label": float}),
    "category": lambda: frame().astype({"plies": "category"}),
    "named index": lambda: frame().set_index(["label", "plies"]),
    "kept index": lambda: frame().set_index("label", drop=False),
    "bare index": lambda: frame().drop(columns="label").set_axis(["101", "102"]),
    "repeated index": lambda: frame().set_axis([0, 0]),
    "quantities": lambda: frame(a=pd.Series([400.125 * units.mm, "0,5 m"], dtype=object)).drop(
        columns="a [mm]"
    ),
    "unit level": lambda: frame().set_axis(
        pd.MultiIndex.from_tuples([(*name.rstrip("]").split(" ["), "")[:2] for name in frame()]),
        axis=1,
    ),
}


@pytest.mark.parametrize("form", FORMS)
def test_a_frame_is_read_as_its_table(tmp_path, form):
    (tmp_path / "t.csv").write_text(TABLE)
    from_frame = load_campaign(PLY, FORMS[form]())
    assert listed(from_frame) == listed(load_campaign(PLY, tmp_path / "t.csv"))
    assert any("Ny is empty, and taken as zero" in text for text in from_frame.warnings)


@pytest.mark.parametrize(
    ("changes", "said"),
    [
        ({"plies": [np.nan, 16]}, "row 0: plies is empty"),
        ({"plies": [16, 16.5]}, "row 1, column 'plies'"),
        ({"plies": [16, True]}, "row 1, column 'plies'"),
        ({"Nx [N/mm]": [1, np.inf]}, "row 1.*finite"),
        ({"Nx [N/mm]": [1, [1, 500]]}, "row 1, column 'Nx"),
        ({"Nx [N/mm]": [1, 2j]}, "column 'Nx"),
        ({"a [mm]": pd.to_datetime(["2020-01-01", "2020-01-02"])}, "date"),
        ({"Nxy": [1, 2]}, "no unit"),
        ({"Mx [N]": [1, 2]}, "Mx"),
    ],
)
def test_a_wrong_frame_is_refused_by_row_and_column(changes, said):
    with pytest.raises(InputError, match=said):
        load_campaign(PLY, frame(**changes))


class Page(HTMLParser):
    def __init__(self, answer):
        super().__init__()
        self.tags, self.text = set(), ""
        self.feed(answer._repr_html_())

    def handle_starttag(self, tag, attrs):
        self.tags.add(tag)

    def handle_data(self, data):
        self.text += f"{data}\n"


def test_answers_show_as_tables(tmp_path):
    path = tmp_path / "r.db"
    rows = frame(label=[HOSTILE, "b"], plies=[16, 16], **{"Nx [N/mm]": [1, 900]})
    with warnings.catch_warnings(action="ignore"):
        status = plysweep.run(PLY, scenarios=rows, db=path, jobs=1, progress=False)
        assert plysweep.submit(rows.assign(**PLY), db=tmp_path / "s.db").total == status.total == 2
        with plysweep.connect(path) as db:
            results, bands = db.query(), db.query(by_load_ratio=True, within=0.02)
            strong, weak = results
            labelled = [results, results[:1], strong, db.show(strong.id)]
            failing = [status, results, weak, db.show(weak.id), db.analyze(weak.id, weak.layup)]
            failing += [bands, bands[1], db.recommend(optimize=True)]
            others = [db.query(group_by="label"), db.query(plies=8), db.compare("method")]
            others.append(plysweep.run(PLY, scenarios=rows, db=path, dry_run=True))
    for page in map(Page, labelled + failing + others):
        assert "table" in page.tags
        assert "img" not in page.tags
    assert all(HOSTILE in Page(answer).text for answer in labelled)
    assert all("does not hold" in Page(answer).text.lower() for answer in failing)
    assert "does not hold" not in Page(strong).text
