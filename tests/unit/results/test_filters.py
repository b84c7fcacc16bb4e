"""Reading filters: what is refused, and that nothing else can go wrong."""

from contextlib import suppress

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from plysweep import InputError
from plysweep.results.query.filters import parse_filter
from plysweep.scenario.fields import FIELDS


def passes(field, written, value):
    return any(
        (low is None or low <= value) and (high is None or value <= high)
        for low, high in parse_filter(field, written).wanted
    )


@pytest.mark.parametrize(
    ("field", "written", "inside", "outside"),
    [
        ("load_ratio", "0.3", 0.30000000000000004, 0.300001),
        ("load_ratio", "0.333333", 1 / 3, 0.333334),
        ("load_ratio", 1 / 3, 0.3333333333, 0.333333),
        ("load_ratio", "-0.5..−0.1", -0.1, 0),
        ("load_ratio", "..-.5", -0.5, -0.49),
        ("load_ratio", "0", -1e-17, 1e-9),
        ("load_ratio", "25%", 0.25, 25),
        ("load_ratio", "<0.3", 0.29, 0.29999999999999993),
        ("a_mm", "1..2 in", 50.8, 2),
        ("a_mm", "20 in..", 508, 507),
        ("a_mm", "400 mm, 20 in", 400, 400 * 25.4),
        ("a_mm", "508.0001", 508.0001, 508),
        ("nx", "1e3 lb/in", 175.126835246, 175.13),
        ("mass_kg", "<1 lb", 0.45, 0.46),
        ("load_factor", ">=1", 1, 0.9999999),
        ("load_factor", "<1", 0.9999999, 1),
        ("load_factor", "1..", 1, 0.9999999),
    ],
)
def test_numbers(field, written, inside, outside):
    assert passes(field, written, inside)
    assert not passes(field, written, outside)


@pytest.mark.parametrize(
    ("field", "written", "message"),
    [
        ("load_ratio", "0.2-0.5", "a range"),
        ("load_ratio", "0.5..0.2", "Write 0.2..0.5"),
        ("load_ratio", "0...5", "two dots"),
        ("load_ratio", "0.25 0.5", "a list"),
        ("load_ratio", float("nan"), "a number"),
        ("load_ratio", "1e999", "a number"),
        ("load_ratio", "1 mm", "plain number"),
        ("load_ratio", {"from": 0, "to": 1, "step": 0.1}, "'from' and 'to'"),
        ("nx", "3 MPa", "force per length"),
        ("plies", range(1000), "Use a range"),
        ("angles", "four", "Write numbers"),
        ("thick", "maybe", "yes or no"),
        ("solved_at", "last night", "a day"),
    ],
)
def test_what_cannot_be_read_is_refused(field, written, message):
    with pytest.raises(InputError, match=message):
        parse_filter(field, written)


@settings(max_examples=600, derandomize=True, deadline=None)
@given(
    st.sampled_from(list(FIELDS)), st.text("0123456789.,;-+<>= eE/[]_s±*inm\0\ud800", max_size=12)
)
def test_any_text_is_read_or_refused_clearly(field, written):
    with suppress(InputError):
        assert parse_filter(field, written).wanted
