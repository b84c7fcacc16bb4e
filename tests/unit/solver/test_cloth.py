"""Woven plies, as a user meets them. test_brute_force.py has the search's proof."""

import warnings

import pytest

import plysweep
from plysweep.laminate.notation import parse_layup
from plysweep.laminate.printing import format_layup
from tests.support.chance import draws

TAPE = {"E1": "62 GPa", "E2": "62 GPa", "G12": "4.4 GPa", "nu12": 0.05, "ply_thickness": "0.2 mm"}
TAPE |= {"strain_limits": [0.006, 0.006, 0.012]}
CLOTH = TAPE | {"woven": True}
PLATE = {"a": "200 mm", "b": "100 mm", "Nx": "2 N/mm"}


@pytest.mark.parametrize("theory", ["classical", "refined"])
def test_one_ply_at_45_is_balanced_by_itself(theory):
    plate = PLATE | {"theory": theory, "Nxy": "1 N/mm", "min_fraction": 0.1}
    found = plysweep.optimize(material=CLOTH, plies=3, **plate)
    assert (found.layup, found.ply_angles) == ("[(±45)/(0/90)¯]s", (45, 0, 45))
    assert (found.status, found.message, found.angles) == ("optimal", None, (0, 45, 90))
    del plate["min_fraction"]
    assert plysweep.analyze(found.layup, material=CLOTH, **plate).balanced
    same = plysweep.analyze([45, 0, 45], material=TAPE, **plate)
    assert found.load_factor == pytest.approx(same.load_factor, rel=2e-4)


def test_what_is_assumed_of_unlike_warp_and_weft_is_said():
    plate = PLATE | {"material": "AGP370-5H/3501-6S", "criterion": "hashin"}
    found = plysweep.optimize(plies="minimum", angles="auto", **plate)
    turned = plysweep.analyze([angle - 90 for angle in found.ply_angles], **plate)
    assert turned.load_factor == pytest.approx(found.load_factor, rel=1e-12)
    assert turned.strength_factor == pytest.approx(found.strength_factor, rel=1e-12)
    assert "both taken as 75000 MPa; the allowables are lowered by " in found.message
    assert found.message in turned.warnings


def test_outer_plies_and_rules_are_read_as_cloth():
    found = plysweep.optimize(material=CLOTH, plies=5, outer="(0/90)", **PLATE)
    assert found.ply_angles == (0, 45, 45, 45, 0)
    check = {"material": CLOTH, "method": "check", "max_contiguous": 2, **PLATE}
    assert plysweep.optimize(layup=[45, 90, 45], outer=[-45], **check).broken_rules is None
    broken = plysweep.optimize(layup=[45, -45, 45], min_fraction=0.1, **check).broken_rules
    assert broken.split("; ") == [
        "it has less than min_fraction = 0.1 at 0°/90°",
        "more than max_contiguous = 2 plies of 45° in a row",
    ]


@pytest.mark.parametrize(
    ("material", "layup", "plies", "said"),
    [
        (CLOTH, "[(±45)_2/(0/90)]s", 6, None),
        (CLOTH, "[(45/-45)/(90/0)2]s", 6, None),
        (CLOTH, "[±45/(0/90)]s", 6, "two plies of cloth"),
        (TAPE, "[(±45)/(0/90)]s", 8, "woven = true"),
        (TAPE, "[±45/0/90]s", 8, None),
        ("graphite-epoxy", "[(±45)/(0/90)]s", 8, None),
    ],
)
def test_brackets_are_one_ply_of_cloth_and_two_of_tape(material, layup, plies, said):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        assert plysweep.analyze(layup, material=material, **PLATE).plies == plies
    assert [said in str(each.message) for each in caught] == [True] * bool(said)


def test_what_is_printed_reads_back():
    for draw in draws("woven notation", 300):
        half = draw.choices([0.0, 90.0, 45.0, -45.0, 30.0, -60.0, 22.5, -0.1], k=draw.randint(1, 6))
        stack = tuple(half + half[::-1][draw.randint(0, 2) :])
        assert parse_layup(format_layup(stack, woven=True), woven=True) == stack
