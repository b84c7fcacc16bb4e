"""Materials defined, extended and swept in campaign files."""

from dataclasses import replace

import pytest

from plysweep.campaign import build_scenario, read_materials
from plysweep.laminate.materials import BUILT_IN
from tests.support.campaign_files import load, refusal, scenarios

OWN = {
    "material": '"mine"',
    "materials.mine.E1": '"18.5 Msi"',
    "materials.mine.E2": '"1890 ksi"',
    "materials.mine.G12": '"0.93e6 psi"',
    "materials.mine.nu12": "0.3",
    "materials.mine.ply_thickness": '"5 mil"',
    "materials.mine.strain_limits": '[0.008, "2.9%", "15000 microstrain"]',
}


def test_the_same_properties_under_another_name_are_the_same_scenario(tmp_path):
    [own], [built_in] = scenarios(tmp_path, OWN), scenarios(tmp_path)
    assert own.id == built_in.id
    assert own.material.name == "mine"
    assert load(tmp_path, OWN).warnings == ()


def test_a_built_in_is_extended_under_its_own_name(tmp_path):
    table = '{ ply_thickness = "0.2 mm", strain_limits = [0.01, 0.02, 0.03], E1 = "140 GPa" }'
    [found] = scenarios(tmp_path, {"material": '"AS4/3501-6"', 'materials."AS4/3501-6"': table})
    assert found.material == replace(
        BUILT_IN["AS4/3501-6"], E1=140e3, ply_thickness=0.2, strain_limits=(0.01, 0.02, 0.03)
    )


def test_materials_build_on_each_other_in_a_file_and_out_of_it(tmp_path):
    [found] = scenarios(
        tmp_path,
        {
            "material": '"thick"',
            "materials.thick": '{ base = "dense", ply_thickness = "0.25 mm" }',
            "materials.dense": '{ base = "graphite-epoxy", density = "1.6 g/cm3" }',
        },
    )
    assert found.material == replace(BUILT_IN["graphite-epoxy"], ply_thickness=0.25, density=1600)
    for material in (read_materials(tmp_path / "study.toml")["thick"], found.material):
        alone, _ = build_scenario(material=material, a="20 in", b="5 in", plies=48, Nx="1500 N/mm")
        assert (alone, alone.material.name) == (found, "thick")


def test_a_swept_property_multiplies_its_own_material_only(tmp_path):
    changes = {
        "material": '["graphite-epoxy", "mine"]',
        "materials.mine.E1": '{ from = "100 GPa", to = "120 GPa", count = 2 }',
        "materials.mine.strain_limits": "[[0.01, 0.02, 0.03], [0.005, 0.02, 0.03]]",
    }
    found = [scenario.material for scenario in scenarios(tmp_path, OWN | changes)]
    assert found[0] == BUILT_IN["graphite-epoxy"]
    assert [(each.E1, each.strain_limits[0]) for each in found[1:]] == [
        (100e3, 0.01),
        (100e3, 0.005),
        (120e3, 0.01),
        (120e3, 0.005),
    ]


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"material": '"graphite-expoy"'}, "Did you mean 'graphite-epoxy'?"),
        ({"material": '"T300/5208"'}, "has no strain_limits"),
        ({"material": '"T300/5208"'}, 'or set criterion = "max-stress"'),
        ({"analysis.criterion": '["max-strain", "tsai-wu"]'}, "has no Xt, Xc, Yt, Yc, S"),
        ({"material": '"AS4/3501-6"', "analysis.criterion": '"tsai-wu"'}, "has no ply_thickness"),
        ({"materials.mine.G12": None}, "materials.mine: G12 missing"),
        ({"materials.mine.v12": "0.3"}, "Did you mean 'nu12'?"),
        ({"materials.mine.nu12": "[0.3, 4]"}, "impossible"),
        ({"materials.mine.E2": '"-10 GPa"'}, "must be positive"),
        ({"materials.mine.Xc": '"-900 MPa"'}, "magnitudes"),
        ({"materials.mine.E1": '"181 MPa"'}, "GPa, not MPa?"),
        ({"materials.mine.ply_thickness": '"0.127 m"'}, "check the unit"),
        ({"materials.mine.strain_limits": "[8000, 29000, 15000]"}, "8000 microstrain"),
        ({"materials.mine.strain_limits": "[0.8, 2.9, 1.5]"}, '"0.8%"'),
        (
            {"materials.mine.strain_limits": "[0.008, 0.029]"},
            "3 numbers, [fibre, transverse, shear]",
        ),
        ({"materials.mine.base": '"T3000"'}, "materials.mine.base: there is no material"),
        ({"materials.mine.base": '"x"', "materials.x.base": '"mine"'}, "builds on"),
    ],
)
def test_refusals(tmp_path, changes, message):
    assert message in refusal(tmp_path, OWN | changes)


@pytest.mark.parametrize(
    ("changes", "warning"),
    [
        ({"E1": '"181 MPa"', "E2": '"10.3 MPa"'}, "E1 = 181 MPa is unlikely"),
        ({"ply_thickness": '["0.127 mm", "0.125 in"]'}, "ply_thickness = 3.175 mm is unlikely"),
        ({"density": '"1.6 kg/m3"'}, "density = 1.6 kg/m3 is unlikely"),
        ({"E1": '"10 GPa"', "E2": '"181 GPa"', "nu12": "0.02"}, "swapped"),
    ],
)
def test_likely_slips_draw_a_warning(tmp_path, changes, warning):
    changes = {f"materials.mine.{key}": text for key, text in changes.items()}
    assert warning in "\n".join(load(tmp_path, OWN | changes).warnings)
