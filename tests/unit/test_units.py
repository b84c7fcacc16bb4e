"""Numbers and units. Conversion factors are those of NIST Special Publication 811, Appendix B."""

import math
import subprocess
import sys
from contextlib import suppress

import pint
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from plysweep.campaign.values.units import EVERYDAY, KINDS, exact_quantity
from plysweep.errors import InputError


def quantity(value, kind, where):
    return float(exact_quantity(value, kind, where))


@pytest.mark.parametrize(
    ("kind", "expected", "forms"),
    [
        ("length", 508, ["20 in", "20in", '20"', "20 in.", "0.508 m", "50,8 cm", "508 MM"]),
        ("length", 0.127, ["5 mil", "5 mils", "127 µm", "127 um", "0.127 millimetres", ".127 mm"]),
        ("line_load", 0.1751268, ["1 lb/in", "1 lbf/in", "1 lbs/inch", "12 lb/ft", "1 LB/IN"]),
        ("line_load", 175.1268, ["1 kip/in", "1 kips per in", "1 ksi*in"]),
        ("line_load", 1500, ["15000 N/cm", "1500 kN/m", "150 daN/mm", "1.5 MN/m", "1500 N mm^-1"]),
        ("line_load", 1500, ["1.5D+03 N/mm", "1.5e3 N/mm", "1 500 N/mm", "1'500 N·mm⁻¹"]),
        ("line_load", -1500.5, ["−1,500.5 N/mm", "-1.500,5 N / mm", "-1500,5\u00a0N/mm"]),
        ("line_load", 9.80665, ["1 kgf/mm"]),
        ("modulus", 6894.757, ["1e6 psi", "1000 ksi", "1 Msi", "1 MSI", "1e6 lb/in^2"]),
        ("modulus", 181e3, ["181 GPa", "181 Gpa", "181000 N/mm²", "181000 N/mm2", "181e9 Pa"]),
        ("modulus", 181e3, ["181 kN/mm**2"]),
        ("density", 1600, ["1600 kg/m3", "1.6 g/cm³", "1.6 g/cc", "1.6e-9 t/mm^3"]),
        ("density", 1600, ["1.6e-9 tonne/mm^3", "1.6 metric_ton/m3", "1.6 Mg/m3"]),
        ("density", 907.1847, ["1 short_ton/m3"]),
        ("line_load", 1.5e-6, ["1.5 millinewton/m"]),
        ("density", 27679.90, ["1 lb/in3", "1 lbm/in^3"]),
        ("strain", 0.008, [0.008, "0.8%", "8000 microstrain", "8000 µε"]),
    ],
)
def test_forms(kind, expected, forms):
    read = {form: quantity(form, kind, "key") for form in forms}
    assert read == pytest.approx(dict.fromkeys(forms, expected), rel=5e-7)


def test_everyday_units_agree_with_pint():
    registry = pint.UnitRegistry()
    in_pint = {"n": "N", "dan": "daN", "kn": "kN", "pa": "Pa", "kpa": "kPa", "mpa": "MPa"}
    in_pint |= {"gpa": "GPa", "msi": "Mpsi", "mil": "thou", "mils": "thou", "klb": "kip"}
    in_pint |= {"lbm": "lb"}
    for name, unit in EVERYDAY.items():
        theirs = registry.Quantity(1, in_pint.get(name, name)).to_base_units()
        assert float(unit.size) == pytest.approx(theirs.magnitude, rel=1e-14), name
        powers = [theirs.dimensionality[f"[{each}]"] for each in ("mass", "length", "time")]
        assert list(unit.dimension) == powers, name
    assert quantity(registry.Quantity(20, "inch"), "length", "a") == 508
    assert quantity(registry.Quantity(2, "kN/m"), "line_load", "Nx") == 2


@pytest.mark.parametrize(
    ("value", "kind", "reason"),
    [
        (508, "length", 'no unit. Write it like "508 mm"'),
        ("508", "length", "no unit"),
        ("508 N", "length", "not the unit of a length"),
        ("1500 N", "line_load", "force per length"),
        ("1500 kg/mm", "line_load", "force per length"),
        *[
            (f"1.6e-9 {ton}/mm^3", "density", "ambiguous. Write the one that you mean: tonne")
            for ton in ("ton", "tons", "Ton", "kton", "mt")
        ],
        ("1.6 gr/cm3", "density", "g or grain"),
        ("13 lb/gal", "density", "ambiguous"),
        ("2 ton_force/m", "line_load", "ambiguous"),
        ("1.5 mN/m", "line_load", "MN or millinewton"),
        ("20 mpsi", "modulus", "ambiguous"),
        ("5 mi", "length", "mil (0.001 in) or mile"),
        ("5 furlongz", "length", "Use mm"),
        ("5 degC", "length", "Use mm"),
        ("1/8 in", "length", "Use mm"),
        ("10² mm", "length", "Use mm"),
        ("1,500 N/mm", "line_load", "Write 1500 or 1.500"),
        ("1.2.3 mm", "length", "not a number"),
        ("0.5 mm", "ratio", "plain number"),
        ("1 m**9**9**9**9", "length", "Use mm"),
        ("1 (10**10**10) mm", "length", "Use mm"),
        ("1e99 Yly4/ym3", "length", "Use mm"),
        ("nan mm", "length", "finite"),
        ("inf mm", "length", "finite"),
        ("1e999999999999 mm", "length", "finite"),
        (math.nan, "ratio", "finite"),
        (math.inf, "ratio", "finite"),
        pytest.param(10**5000, "ratio", "finite", id="endless integer"),
        (True, "ratio", "expected a number"),
    ],
)
def test_refusals_name_the_key_and_the_cause(value, kind, reason):
    with pytest.raises(InputError, match=r"^the\.key: ") as caught:
        quantity(value, kind, "the.key")
    assert reason in str(caught.value)


def test_everyday_input_loads_no_heavy_library():
    program = (
        "import sys; from plysweep.campaign import build_scenario;"
        "build_scenario(material='graphite-epoxy', a='20 in', b='1 m', plies=8, Nx='1 lb/in');"
        "print([name for name in ('pint', 'numpy', 'numba', 'openpyxl') if name in sys.modules])"
    )
    assert subprocess.check_output([sys.executable, "-c", program], text=True).strip() == "[]"


words = st.sampled_from([*"19.,-eD /*^²()%", "mm", "N", "lb", "dB", "degC", "pi", "nan", "kgf"])


@settings(derandomize=True, deadline=None, max_examples=300)
@given(st.lists(words, max_size=8), st.sampled_from(list(KINDS)))
def test_any_text_is_a_finite_number_or_a_clear_error(parts, kind):
    with suppress(InputError):
        assert math.isfinite(quantity("1" + "".join(parts), kind, "key"))
