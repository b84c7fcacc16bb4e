"""Campaign files: what they enumerate, and what is refused."""

import json
import re
import tracemalloc
from itertools import product
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from plysweep import limits
from plysweep.campaign import Campaign, load_campaign
from plysweep.errors import InputError, PlysweepError
from plysweep.laminate.materials import BUILT_IN
from plysweep.scenario import LoadCase, Rules, Scenario, Settings
from tests.support.campaign_files import load, refusal, scenarios

EXAMPLES = Path(__file__).parents[2] / "examples"
SWEEPS = {
    "method": '["spt", "certified"]',
    "geometry.a": '["400 mm", "20 in"]',
    "geometry.plies": "{ from = 32, to = 48, step = 8 }",
    "load.load_ratio": "{ from = 0, to = 1, count = 5 }",
    "layup.angles": '[[0, 45, 90], "auto"]',
}
NO_NX = {"load.Nx": None}


def test_defaults(tmp_path):
    campaign = load(tmp_path)
    assert (campaign.name, campaign.total, campaign.warnings) == ("study", 1, ())
    plain = Scenario(BUILT_IN["graphite-epoxy"], 508, 127, 48, (LoadCase(1500),))
    assert list(campaign.scenarios()) == [plain]
    assert next(campaign.scenarios()).id == plain.id


def test_every_option(tmp_path):
    [scenario] = scenarios(
        tmp_path,
        {
            "method": '"spt"',
            "material": '"t300-5208"',
            "geometry.plies": '"minimum"',
            "geometry.edges": '"scsf"',
            "load.Ny": '"-20 kN/m"',
            "load.Nxy": '"30 N/mm"',
            "load.sign": '"tension-positive"',
            "layup": '{ angles = [90, -30, 0], max_contiguous = 2, ply_group = 2, outer = "±30", '
            'min_fraction = "10%", max_angle_step = 60 }',
            "analysis": '{ criterion = "tsai-wu", safety_factor = 2, tolerance = 1e-9, '
            "effort = 1e6 }",
        },
    )
    assert scenario == Scenario(
        BUILT_IN["T300/5208"],
        508,
        127,
        None,
        (LoadCase(-1500, 20, 30),),
        "SCSF",
        Rules((0, 30, 90), 2, 2, 0.1, 60, (30, -30)),
        Settings("spt", "tsai-wu", 2, 1e-9, None, 10**6),
    )


def test_the_product_has_loads_fastest_and_shares_its_parts(tmp_path):
    found = scenarios(tmp_path, SWEEPS)
    assert [
        (s.settings.method, s.rules.angles, s.plies, s.a, s.loads[0].ny) for s in found
    ] == list(
        product(
            ["spt", "certified"],
            [(0, 45, 90), None],
            [32, 40, 48],
            [400, 508],
            [0, 375, 750, 1125, 1500],
        )
    )
    assert [len({id(getattr(s, p)) for s in found}) for p in ("material", "rules", "settings")] == [
        1,
        2,
        2,
    ]


def test_any_slice_is_that_of_the_whole(tmp_path):
    swept = {"material": '["x", "graphite-epoxy"]', "materials.x.base": '"graphite-epoxy"'}
    campaign = load(tmp_path, SWEEPS | swept | {"materials.x.nu12": "[0.2, 0.25]"})
    every = list(campaign.scenarios())
    assert len(every) == campaign.total == 360
    for start, stop in product([0, 1, 59, 239, 240, 359, 360], [0, 7, 240, 241, 360, 999]):
        assert list(campaign.scenarios(start, stop)) == every[start:stop]


def test_a_huge_grid_is_not_held_in_memory(tmp_path):
    tracemalloc.start()
    campaign = load(tmp_path, {"load.load_ratio": "{ from = 0, to = 1, count = 100000000 }"})
    last = list(campaign.scenarios(campaign.total - 1, campaign.total))
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert [scenario.loads for scenario in last] == [(LoadCase(1500, 1500),)]
    assert peak < 10e6
    assert len(campaign.to_json()) < 2000


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("{ from = 0, to = 0.3, step = 0.1 }", [0, 0.1, 0.2, 0.3]),
        ("{ from = -0.3, to = 0.3, step = 0.1 }", [-0.3, -0.2, -0.1, 0, 0.1, 0.2, 0.3]),
        ("{ from = 1, to = 0, step = -0.5 }", [1, 0.5, 0]),
        ("{ from = 0, to = 1, count = 4 }", [0, 0.333333333333, 0.666666666667, 1]),
        ("{ from = 0, to = 1, step = 0.3333333333333 }", [0, 0.333333333333, 0.666666666667, 1]),
        ("{ from = 2, to = 2, step = 1 }", [2]),
    ],
)
def test_ranges(tmp_path, text, expected):
    found = scenarios(tmp_path, {"load.Nx": '"1 N/mm"', "load.load_ratio": text})
    assert [scenario.loads[0].ny for scenario in found] == expected


def test_a_range_may_mix_units(tmp_path):
    found = scenarios(
        tmp_path, {"geometry.a": '{ from = "10 in", to = "508 mm", step = "12.7 cm" }'}
    )
    assert [scenario.a for scenario in found] == [254, 381, 508]


@pytest.mark.parametrize(
    ("key", "text", "expected"),
    [
        ("angles", '[0, "±45", 90]', [(0, 45, 90)]),
        ("angles", '["0 45", "auto", [60]]', [(0, 45), None, (60,)]),
        ("angles", "{ from = -90, to = 90, step = 30 }", [(0, 30, 60, 90)]),
        ("outer", '["none", "±45", "0"]', [(), (45, -45), (0,)]),
        ("outer", "[45, 135]", [(45, -45)]),
        ("max_angle_step", '["none", 45]', [None, 45]),
    ],
)
def test_sweeps_of_rules(tmp_path, key, text, expected):
    assert [getattr(s.rules, key) for s in scenarios(tmp_path, {f"layup.{key}": text})] == expected


def test_load_cases_can_be_swept(tmp_path):
    cases = """[{ name = "gust", Nx = ["-1 N/mm", "-2 N/mm"], load_ratio = 0.5 },
                { Nxy = "3 N/mm" }]"""
    found = scenarios(tmp_path, NO_NX | {"load.cases": cases, "load.sign": '"tension-positive"'})
    assert [s.loads for s in found] == [((1, 0.5, 0), (0, 0, 3)), ((2, 1, 0), (0, 0, 3))]
    assert found[0].case_names == ("gust", "2")


@pytest.mark.parametrize(
    "rules",
    ["{ min_fraction = 0.3 }", '{ outer = "±30" }', "{ ply_group = 2, max_contiguous = 1 }"],
)
def test_contradictory_rules_are_left_to_the_solver(tmp_path, rules):
    assert load(tmp_path, {"layup": rules, "geometry.plies": "[1, 49, 50]"}).total == 3


@pytest.mark.parametrize(
    ("changes", "warning"),
    [
        ({"load.Nx": '"-5 N/mm"'}, 'set sign = "tension-positive"'),
        ({"load.Nx": '"-5 N/mm"', "load.sign": '"compression-positive"'}, None),
        ({"load.load_ratio": "-0.5"}, None),
        (NO_NX | {"load.Nxy": '"-5 N/mm"'}, None),
        (NO_NX | {"load.cases": '[{ Nx = "-5 N/mm" }, { Nx = "5 N/mm" }]'}, None),
        (NO_NX | {"load.cases": '[{ Nx = "-5 N/mm" }, { Ny = "-5 N/mm" }]'}, "tensile"),
        ({"analysis.mode": '["all", [3, 1]]'}, "unsafe"),
        ({"analysis.safety_factor": "0.67"}, "below 1"),
        ({"geometry.a": '"508 m"', "geometry.b": '"127 m"'}, "check the unit"),
        ({"geometry.a": '["20 in", "508 mm"]'}, "more than once"),
        ({"geometry.plies": "{ from = 32, to = 64, step = 10 }"}, "do not land on 64"),
    ],
)
def test_warnings(tmp_path, changes, warning):
    warnings = load(tmp_path, changes).warnings
    assert [warning in each for each in warnings] == ([True] if warning else [])


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"geometry.plys": "48"}, "geometry.plys: unknown key. Did you mean 'plies'?"),
        ({"geometry.width": '"1 m"'}, "Did you mean 'b'?"),
        ({"load.ny": '"1 N/mm"'}, "Did you mean 'Ny'?"),
        ({"loads.Ny": '"1 N/mm"'}, "Did you mean 'load'?"),
        ({"layup.plies": "48"}, "Move it under [geometry]"),
        ({"load.scenarios": '"a.csv"'}, "top of the file"),
        ({"layup": "3"}, "headed [layup]"),
        ({"name": '""'}, "name: a name is one line"),
        ({"method": '"certifed"'}, "Did you mean 'certified'?"),
        ({"material": None}, "material is missing"),
        ({"geometry.plies": None}, "plies is missing"),
        ({"geometry.b": None}, "missing b"),
        (NO_NX, "the load is missing"),
        ({"geometry.a": "508"}, "geometry.a: 508 has no unit"),
        ({"geometry.a": '"508 N"'}, "not the unit of a length"),
        ({"geometry.a": '"-5 mm"'}, "must be positive"),
        ({"geometry.a": "[]"}, "the list is empty"),
        ({"geometry.aspect_ratio": "4"}, "Give two of them"),
        ({"geometry.plies": "0"}, "from 1 to 1,000"),
        ({"geometry.plies": "48.5"}, "whole number"),
        ({"geometry.plies": "true"}, "expected a number"),
        ({"geometry.plies": "{ from = 64, to = 32, step = 8 }"}, "the range is empty"),
        ({"geometry.plies": "{ from = 32, to = 64, step = 0 }"}, "the step is zero"),
        ({"geometry.plies": "{ from = 32, to = 64, count = 4 }"}, "whole numbers"),
        ({"geometry.plies": "{ from = 32, to = 64, count = 1 }"}, "2 or more"),
        ({"geometry.plies": "{ from = 32, to = 64 }"}, "add a step or a count"),
        ({"geometry.plies": "{ from = 32, to = 64, steps = 8 }"}, "Did you mean 'step'?"),
        ({"geometry.plies": '{ from = "minimum", to = 64, step = 8 }'}, "a range is"),
        ({"geometry.edges": '"SSS"'}, "four of the letters"),
        ({"geometry.edges": '["SSSS", "FFFF"]'}, "FFFF does not hold the plate"),
        ({"geometry.edges": '"FSFF"'}, "FSFF does not hold the plate"),
        ({"geometry.a": '["1 m", "200 m"]'}, "the limit is 1000:1"),
        ({"geometry.a": '"6 m"', "geometry.edges": '["SSSS", "CCCC"]'}, "edges other than SSSS"),
        ({"geometry.a": '"3 mm"', "load.Nxy": '["0 N/mm", "1 N/mm"]'}, "with shear"),
        ({"load.Nx": '"0 N/mm"'}, "the load is zero"),
        ({"load.Nx": '{ from = "-3 N/mm", to = "7 N/mm", count = 10000001 }'}, "the load is zero"),
        ({"load.Ny": '"1 N/mm"', "load.load_ratio": "1"}, "Give one of them"),
        (NO_NX | {"load.load_ratio": "1"}, "needs Nx"),
        ({"load.load_ratio": "nan"}, "finite"),
        ({"load.load_ratio": "[0, inf]"}, "finite"),
        ({"load.load_ratio": "{ from = 0, to = 1, step = 1e-12 }"}, "Use a larger step"),
        (
            {
                "load.load_ratio": "{ from = 0, to = 1, step = 1e-7 }",
                "method": '["spt", "certified"]',
            }
            | {"geometry.plies": "{ from = 1, to = 9, step = 1 }"},
            "180,000,018 scenarios",
        ),
        ({"load.cases": '[{ Nx = "1 N/mm" }]'}, "Put every load inside a case"),
        (
            NO_NX | {"load.cases": '[{ Nx = "1 N/mm" }, { Ny = ["1 N/mm", "0 N/mm"] }]'},
            "load case 2 is zero",
        ),
        (NO_NX | {"load.cases": '[{ Nz = "1 N/mm" }]'}, "load.cases[1].Nz: unknown key"),
        ({"layup.angles": "[]"}, "give 1 to 91 angles"),
        ({"layup.angles": "[0, 450]"}, "not an angle"),
        ({"layup.angles": "{ from = 0, to = 90, step = 1e-5 }"}, "more than 91 angles"),
        ({"layup.max_contiguous": "0"}, "from 1 to"),
        ({"layup.ply_group": "3"}, "from 1 to 2"),
        ({"layup.min_fraction": "10"}, "For 10%, write 0.1"),
        ({"layup.outer": '"452"'}, "layup.outer: cannot read the layup"),
        ({"analysis.tolerance": "0"}, "at least 1e-09"),
        ({"analysis.mode": "[3]"}, "like [3, 1]"),
        ({"analysis.mode": "[3, 1]", "load.Nxy": '["0 N/mm", "1 N/mm"]'}, "Remove mode"),
        ({"analysis.mode": "[3, 1]", "geometry.edges": '"CCCC"'}, "Remove mode"),
        ({"geometry.a": "508 mm"}, "line 2"),
        ({"geometry.a": "508 mm"}, "Put text and units in quotes"),
        ({"geometry.a": "“508 mm”"}, "straight quotes"),
        ({"load.load_ratio": "0,25"}, "decimal point"),
        ({"scenarios": r'"data\panels.csv"'}, "Write paths with /"),
        ({"scenarios": '"absent.csv"'}, "absent.csv: no such file"),
        ({"scenarios": '"' + "x" * 300 + '"'}, "cannot read the file"),
        ({"name": "{" + '"=".' * 50_000 + "a = 1}"}, "too many dots"),
        ({f"materials.m{number}.nu12": "0" for number in range(501)}, "limit of 500"),
        ({"name": "[" * 5000 + "]" * 5000}, "too many brackets"),
        ({"geometry.plies": "9" * 5000}, "or digits"),
        ({"a." * 50_000 + "a": "1"}, "too many dots"),
        ({"name": '"' + "x" * 2_000_000 + '"'}, "limit of 2 MB"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_refusals_name_the_file_and_the_mend(tmp_path, changes, message):
    text = refusal(tmp_path, changes)
    assert "study.toml" in text
    assert message in text
    assert len(text) < 500


def some_of(*texts):
    return st.lists(st.sampled_from(texts), min_size=1, max_size=3, unique=True)


@settings(derandomize=True, deadline=None, max_examples=100)
@given(
    st.fixed_dictionaries(
        {
            "geometry.a": some_of("1 mm", "400 mm", "500 mm", "600 mm", "4 m", "6 m"),
            "load.Nx": some_of("-1 N/mm", "0 N/mm", "1 N/mm", "2 N/mm"),
        },
        optional={
            "load.Nxy": some_of("-1 N/mm", "0 N/mm", "1 N/mm"),
            "geometry.edges": some_of("SSSS", "CCCC"),
            "analysis.mode": some_of("all", "3 1"),
        },
    )
)
def test_a_grid_is_refused_exactly_if_one_of_its_scenarios_is_illegal(tmp_path_factory, sweeps):
    def is_legal(values):
        given = dict(zip(sweeps, values, strict=True))
        a = {"1 mm": 1, "4 m": 4000, "6 m": 6000}.get(given["geometry.a"], 500)
        shear = given.get("load.Nxy", "0 N/mm") != "0 N/mm"
        if shear or given.get("geometry.edges") == "CCCC":
            loaded = shear or given["load.Nx"] != "0 N/mm"
            return loaded and 1 / 40 < a / 127 < 40 and given.get("analysis.mode") != "3 1"
        return given["load.Nx"] != "0 N/mm"

    changes = {key: json.dumps(values) for key, values in sweeps.items()}
    every = list(product(*sweeps.values()))
    if all(map(is_legal, every)):
        assert load(tmp_path_factory.mktemp("grid"), changes).total == len(every)
    else:
        assert refusal(tmp_path_factory.mktemp("grid"), changes)


def test_all_faults_are_reported_at_once(tmp_path):
    text = refusal(tmp_path, {"geometry.a": "5", "load.Nx": '"1 mm"', "colour": "3"})
    assert all(word in text for word in ("3 problems", "geometry.a", "load.Nx", "colour"))


def test_a_missing_file_or_a_folder(tmp_path):
    with pytest.raises(InputError, match=r"no such file.*plysweep init"):
        load_campaign(tmp_path / "absent.toml")
    with pytest.raises(InputError, match="cannot read the file"):
        load_campaign(tmp_path)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"])
@pytest.mark.parametrize("line_end", ["\r\n", "\r"])
def test_files_saved_by_notepad(tmp_path, encoding, line_end):
    clean = load(tmp_path, {"layup.outer": '"±45"', "name": '"Flügel"'})
    path = tmp_path / "study.toml"
    path.write_bytes(path.read_text("utf-8").replace("\n", line_end).encode(encoding))
    saved = load_campaign(path)
    assert (saved.name, saved.digest) == ("Flügel", clean.digest)


def test_the_digest_follows_the_scenarios_and_labels_alone(tmp_path):
    digest = load(tmp_path).digest
    assert load(tmp_path, {"name": '"other"', "geometry.a": '["20 in"]'}).digest == digest
    assert load(tmp_path, {"analysis.safety_factor": "1.5"}).digest == digest
    for change in ({"label": '"x"'}, {"geometry.plies": "50"}, {"method": '"spt"'}):
        assert load(tmp_path, change).digest != digest


@pytest.mark.parametrize(
    ("name", "total"), [("demo", 2310), ("paper", 28), ("wing-skin", 5), ("sampled", 256)]
)
def test_examples_survive_json(name, total):
    campaign = load_campaign(EXAMPLES / f"{name}.toml")
    stored = Campaign.from_json(campaign.to_json())
    assert (stored.name, stored.total) == (name, total)
    assert (stored.digest, stored.warnings) == (campaign.digest, campaign.warnings)
    assert list(stored.scenarios()) == list(campaign.scenarios())


def test_the_reference_states_the_real_limits():
    page = (EXAMPLES.parent / "docs" / "campaign-file.md").read_text("utf-8")
    stated = re.findall(r"[0-9]+", page.partition("\n## Limits")[2].replace(",", ""))
    sizes = {name: size for name, size in vars(limits).items() if name.startswith("MAX_")}
    for name in sizes.keys() - {"MAX_EFFORT"}:
        assert f"{sizes[name] / (1e6 if name.endswith('BYTES') else 1):.0f}" in stated, name


def test_the_first_stored_format_still_reads():
    """Databases hold this text: a change that fails here needs a new format number."""
    options = {"angles": None, "max_contiguous": 3, "ply_group": 1, "min_fraction": "0.1"}
    options |= {"max_angle_step": None, "outer": [45, -45], "edges": "CCCC", "method": "spt"}
    options |= {"criterion": "tsai-wu", "safety_factor": "2", "tolerance": "0.01", "mode": None}
    stored = {
        "format": 1,
        "name": "old",
        "warnings": [],
        "materials": {"m": {"E1": "9", "E2": "8", "G12": "7", "nu12": "0.3", "source": ""}},
        "axes": [
            {"key": "material", "values": ["m"]},
            {"keys": [*options, "effort"], "rows": [[*options.values(), 7]]},
            {"keys": ["a", "b", "cases"], "rows": [["2", "1", [["up", "4", None, "0.5", "3"]]]]},
            {"key": "plies", "range": {"first": "8", "last": "12", "count": 2, "whole": True}},
        ],
        "grids": [[0, 1, 2, 3]],
    }
    found = list(Campaign.from_json(json.dumps(stored)).scenarios())
    assert found[0].rules == Rules(None, 3, 1, 0.1, None, (45, -45))
    assert found[0].settings == Settings("spt", "tsai-wu", 2, 0.01, None, 7)
    assert [(s.material.E2, *s[1:5], s.case_names) for s in found] == [
        (8, 2, 1, plies, ((4, 2, 3),), ("up",)) for plies in (8, 12)
    ]
    with pytest.raises(PlysweepError, match="Upgrade plysweep"):
        Campaign.from_json(json.dumps(stored | {"format": 2}))
