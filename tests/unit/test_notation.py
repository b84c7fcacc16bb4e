"""Layup notation: each form is read rightly or refused, and what we print reads back."""

from contextlib import suppress

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from plysweep.errors import InputError
from plysweep.laminate.notation import parse_layup
from plysweep.laminate.printing import format_layup

seeded = settings(derandomize=True, deadline=None, max_examples=300)


def mirrored(*half):
    return (*half, *reversed(half))


@pytest.mark.parametrize(
    ("forms", "plies"),
    [
        (
            ["[0/90]2s", "[0/90]_2s", "[0/90]₂ₛ", "[0/90]_{2s}", "[0/90] 2S", "(0/90)2s"],
            mirrored(0, 90, 0, 90),
        ),
        (
            [
                *["[±45/0]S", "[+-45/0]s", "[+/-45/0]s", r"[\pm45/0]s", r"$[\pm 45^\circ/0]_s$"],
                *["[+45/-45/0]s", "[45°/−45°/0°]s", "[45/135/180]s", "[ 45 / -45 / 0 ]_s"],
                *["[45 -45 0]s", "[45;-45;0]sym"],
            ],
            mirrored(45, -45, 0),
        ),
        (["[∓45/90]s", "[-+45/-90]s", "[-/+45/90]s", r"[\mp45/90]s"], mirrored(-45, 45, 90)),
        (["[(±45)_6/0_4]s", "[±45_6/0_{4}]s"], mirrored(*[45, -45] * 6, 0, 0, 0, 0)),
        (["[±45₂/0₄]s", "[±45°_2/0x4]s"], mirrored(45, -45, 45, -45, 0, 0, 0, 0)),
        (["[(45/-45)3/0]s", "[(45/-45)_3/0]s"], mirrored(*[45, -45] * 3, 0)),
        (["[45, -45, 0, 90]s", "[45,-45,0,90]s"], mirrored(45, -45, 0, 90)),
        (["[0/45/-45/90]T", "[0/45/-45/90]", "0/±45/90", "0 45 -45 90"], (0, 45, -45, 90)),
        (["[(-30)_2/30_2]s"], mirrored(-30, -30, 30, 30)),
        (["[30/60/10]s", "(30/60/10)s"], mirrored(30, 60, 10)),
        (["[25/50/25]T", "[25°/50°/25°]", "[+25/50/25]"], (25, 50, 25)),
        (["[0/45/90]", "(0/45/90)"], (0, 45, 90)),
        (["[0_12]"], (0,) * 12),
        (["[±22.5/112.3]"], (22.5, -22.5, -67.7)),
        (["[[0/90]s]2"], (0, 90, 90, 0) * 2),
        (
            [
                *["[0/45/90¯]s", "[0/45/9\u03050\u0305]s", "[0/45/90\u0304]s", "[0/45/¯90]s"],
                *[r"[0/45/\bar{90}]s", r"[0/45/\overline{90}]_s", "[0/45/90bar]s"],
            ],
            (0, 45, 90, 45, 0),
        ),
    ],
)
def test_forms(forms, plies):
    assert {form: parse_layup(form) for form in forms} == dict.fromkeys(forms, plies)


@pytest.mark.parametrize(
    ("text", "hint"),
    [
        ("[902/0]s", "90_2"),
        ("[±452/0]s", "45_2"),
        ("[02/90]s", "0_2"),
        ("[152/0]s", "15_2"),
        ("[0 2/90]s", "0_2"),
        ("[22,5/0]s", "22.5"),
        ("[0/90]s2", "2s"),
        *[
            (text, "percentages")
            for text in [
                *["(25/50/25)", "[40/40/20]", "50/40/10", "[0/100/0]", "33/33/33", "25, 50, 25"],
                *["12.5/75/12.5", "[25/25/25/25]", "25%/50%/25%", "0.25/0.5/0.25", "10-80-10"],
            ]
        ],
        ("[0/90_1/2]s", "barred"),
        ("[0/90_0.5]s", "barred"),
        ("[0¯/90]s", "centre ply"),
        ("[0/90¯]", "centre ply"),
        ("[0/90¯]2s", "centre ply"),
        ("[0/90¯_2]s", "centre ply"),
        ("[0/±45¯]s", "one ply"),
        ("[0_0/90]s", "1 or more"),
        ("[0/90", "or ]"),
        ("[0/90)s", "or ]"),
        ("[0//90]s", "an angle"),
        ("[45-45]s", "between plies"),
        ("[0²/90]s", "between plies"),
        ("[0/90]as", "the end"),
        ("[nan]s", "an angle"),
        ("", "an angle"),
        ("[0_999999999]s", "1000 plies"),
        ("[0_501]s", "1000 plies"),
        ("[((0_999)999)999]s", "1000 plies"),
        pytest.param("[0_" + "9" * 5000 + "]s", "1000 plies", id="endless count"),
        pytest.param("(" * 5000 + "0" + ")" * 5000, "nest", id="deep"),
        pytest.param("0/" * 10**6, "characters", id="long"),
    ],
)
def test_refusals_give_a_hint(text, hint):
    with pytest.raises(InputError) as caught:
        parse_layup(text)
    assert hint in str(caught.value).partition("': ")[2]
    assert len(str(caught.value)) < 300


@pytest.mark.parametrize(
    "text",
    ["[±45_6/0_4/90]s", "[45_2/-45_2/0]s", "[±45/0_2/90¯]s", "[±22.5/0]s", "[0/90]T", "[0]T"],
)
def test_printed_form(text):
    assert format_layup(parse_layup(text)) == text


def test_the_bar_and_plus_minus_fit_a_windows_code_page():
    assert format_layup([45, -45, 0, -45, 45]).encode("cp1252") == b"[\xb145/0\xaf]s"


angles = st.sampled_from([0, 45, -45, 90, 30, -30]) | st.floats(-90, 90, exclude_min=True)


@seeded
@given(st.lists(angles, min_size=1, max_size=30), st.sampled_from(["even", "odd", "total"]))
def test_round_trip(half, shape):
    plies = tuple(half + {"even": half[::-1], "odd": half[-2::-1], "total": []}[shape])
    assert parse_layup(format_layup(plies)) == plies


@seeded
@given(st.text("[]()/,_ 0459.+-±∓sT₂¯°\\{}\u0305", max_size=14))
def test_any_text_is_a_layup_or_a_clear_error(text):
    with suppress(InputError):
        plies = parse_layup(text)
        assert plies
        assert all(-90 < angle <= 90 for angle in plies)
