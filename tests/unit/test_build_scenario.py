"""One scenario from keywords, and the spellings that must give one id."""

import random
from decimal import Decimal

import numpy as np
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from plysweep.campaign import build_scenario
from plysweep.errors import InputError

PLATE = {"material": "graphite-epoxy", "a": "508 mm", "b": "127 mm", "plies": 48, "Nx": "1 lbf/in"}


def build(**changes):
    return build_scenario(**PLATE | changes)[0]


@pytest.mark.parametrize(
    ("key", "forms"),
    [
        ("a", ["508 mm", "20 in", "0.508 m", "20000 mil"]),
        ("plies", [48, "48", 48.0, np.int64(48)]),
        ("plies", ["minimum", "Minimum"]),
        ("angles", [None, [0, 45, 90], (90, -45, 45, 0), [180, 135, -90], np.array([0, 45, 90])]),
        ("angles", [None, "0,45,90", "0 45 90", "[0, ±45, 90]", "0/+/-45/90", "0°; 45°; 90°"]),
        ("angles", [[0, 67.7], [0, 112.3], "0 -67.7"]),
        ("mode", [[3, 1], (3, 1), "3,1", "3 1"]),
        ("outer", ["±45", "+-45", "[45/135]", [45, -45], "45,-45"]),
        ("min_fraction", [0.1, "0.1", "10%"]),
        ("load_ratio", [0.3, 0.1 + 0.2, "0.3"]),
        ("Ny", [None, "0 N/mm", "-0 lbf/in"]),
    ],
)
def test_spellings_give_one_id(key, forms):
    assert len({build(**{key: form}).id for form in forms}) == 1
    assert build(**{key: forms[0]}).id != build(b="128 mm", **{key: forms[0]}).id


numbers = st.decimals("0.1", "20", places=7)


@settings(derandomize=True, deadline=None, max_examples=150)
@given(numbers, numbers, st.sampled_from(["N/mm", "lbf/in"]))
@example(Decimal("1.000001"), Decimal("1.000005"), "N/mm")  # ends in a 5, at the 13th digit
@example(Decimal("1.234567"), Decimal("1.000015"), "N/mm")
def test_a_ratio_and_the_equal_value_give_one_id(value, ratio, unit):
    by_ratio = build(
        Nx=f"{value} {unit}",
        load_ratio=float(ratio),
        a=None,
        b=f"{value} in",
        aspect_ratio=str(ratio),
    )
    millimetres = value * Decimal("25.4")
    by_value = build(
        Nx=f"{value} {unit}",
        Ny=f"{value * ratio} {unit}",
        a=f"{millimetres * ratio} mm",
        b=f"{millimetres} mm",
    )
    assert by_ratio.id == by_value.id


def test_the_width_may_follow_from_the_aspect_ratio():
    assert build(b=None, aspect_ratio=4) == build()


def test_tension_positive_flips_the_normal_loads_only():
    loads = {"Nx": "-3 N/mm", "Ny": "2 N/mm", "Nxy": "1 N/mm"}
    assert build(**loads, sign="tension-positive").loads == ((3, -2, 1),)
    assert build(Nx=None, cases=[loads], sign="tension-positive").loads == ((3, -2, 1),)


def test_warnings_are_returned():
    [warning] = build_scenario(**PLATE | {"Nx": "-1 N/mm"})[1]
    assert "compression-positive" in warning


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"plies": [32, 48]}, "plies: give one value"),
        ({"material": {"base": "graphite-epoxy", "nu12": [0.2, 0.3]}}, "nu12: give one value"),
        ({"nx": "1 N/mm"}, "Did you mean 'Nx'"),
        ({"a": 508}, "a: 508 has no unit"),
        ({"angles": "0 22,5 45"}, "ambiguous"),
        ({"label": "a\x00b"}, "control characters"),
        ({"cases": "gust"}, "cases: expected"),
    ],
)
def test_refusals(changes, message):
    with pytest.raises(InputError, match=message):
        build(**changes)


def test_a_value_that_was_read_before_draws_the_same_remarks():
    plate = {"material": "graphite-epoxy", "a": "20 in", "b": "5 in", "Nx": "1 N/mm"}
    for _ in range(2):
        assert build_scenario(**plate, plies=1, label=1)[0].label == "1"
        assert build_scenario(**plate, plies=1.0, label=1.0)[0].label == "1.0"
        assert "more than once" in build_scenario(**plate, plies=[8, 8])[1][0]
        with pytest.raises(InputError, match="plies: expected a number"):
            build_scenario(**plate, plies=True)
        with pytest.raises(InputError, match="plies: give one value"):
            build_scenario(**plate, plies=[8, 16])


def random_cases(draw):
    """In one unit, as a model gives them, but for a few gaps, odd spellings and faults."""
    unit, odd = draw.choice(["N/mm", "kN/m", "lbf/in", "kip/in"]), draw.choice([0, 0, 0.03])
    form = draw.choice(["{:.2f}", "{:.0f}", "{!r}", "{:.5E}"]) + f" {unit}"
    keys = draw.choice(["Nx", "Nx Ny", "Nx Ny Nxy", "Ny Nxy", "Nx load_ratio"]).split()
    loads = [None, "-0.0 N/mm", "1,5 N/mm", "2e12 N/mm", "5 N", 5, "1 N/mm\n2 N/mm", ["3 N/mm"]]
    cases, named = [], draw.random() < 0.5
    for number in range(draw.randint(1, 12)):
        case = {key: form.format(draw.uniform(-300, 900)) for key in keys}
        case |= {"load_ratio": draw.uniform(-1, 1)} if "load_ratio" in keys else {}
        case |= {"name": f"LC{number}"} if named else {}
        case |= {key: draw.choice(loads) for key in ("Nx", "Ny", "Nz") if draw.random() < odd}
        case |= {"name": draw.choice(["LC0", "", 7, "\a", None])} if draw.random() < odd else {}
        cases.append(case)
    return cases


def test_cases_read_by_column_are_those_read_key_by_key(monkeypatch):
    def outcomes():
        draw = random.Random(0)
        for _ in range(400):
            sign = draw.choice([None, "tension-positive"])
            try:
                yield repr(
                    build_scenario(**PLATE | {"Nx": None}, sign=sign, cases=random_cases(draw))
                )
            except InputError as error:
                yield f"refused: {error}"

    by_column = list(outcomes())
    monkeypatch.setattr("plysweep.campaign.assembly.read_columns", lambda cases: None)
    monkeypatch.setattr("plysweep.campaign.parts.DIGITS", 0)
    assert list(outcomes()) == by_column
    assert 20 < sum(each.startswith("refused") for each in by_column) < 200
