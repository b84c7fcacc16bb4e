"""What cannot be derived from the declared inputs and fields agrees with them."""

import inspect
import re
import subprocess
import sys
import tomllib
from dataclasses import asdict, replace
from pathlib import Path
from typing import get_type_hints

import pytest

import plysweep
from plysweep.api.keywords import OTHER_SPELLINGS, AnalyzeKeywords, OptimizeKeywords
from plysweep.campaign import build_scenario
from plysweep.campaign.values.keys import DEFAULTS, KEYS
from plysweep.identity import SOLVER_VERSION, digest
from plysweep.laminate.materials import BUILT_IN, PROPERTIES
from plysweep.scenario.fields import FIELDS, Result
from plysweep.scenario.inputs import INPUTS, Rules, Settings
from plysweep.scenario.outcome import outcome_of, provenance, scenario_of, unsolved

ROOT = Path(__file__).parents[2]
PLATE = {"material": "graphite-epoxy", "a": "20 in", "b": "5 in", "plies": 48, "Nx": "1 N/mm"}
# A value for each option that is not its default.
OPTIONS = {
    **{"angles": [0, 22.5, 90], "max_contiguous": 3, "ply_group": 2, "min_fraction": 0.1},
    **{"max_angle_step": 45, "outer": "±22.5", "method": "spt", "criterion": "tsai-wu"},
    **{"safety_factor": 2, "tolerance": 0.01, "mode": [3, 1], "effort": 10},
    **{"theory": "refined", "simple_support": "soft", "buckling_safety_factor": 1.5},
    "layup": "[±45/0/90]6s",
}


def result_of(scenario):
    names = dict.fromkeys(["campaign", "label", "material", "governing_case"])
    outcome = unsolved(scenario, "error", "not tried")
    return Result.from_row(outcome._asdict() | names | provenance("me")._asdict())


def test_the_reference_has_each_key_under_its_section_with_its_default():
    found = {}
    for line in (ROOT / "docs" / "campaign-file.md").read_text("utf-8").splitlines():
        if head := re.match(r"\| (?:At the top|`\[(\w+).*\]`) \|", line):
            section = head[1] or ""
        elif row := re.match(r"\| ((?:`\w+`,? )+)\|([^|]*)\|.*\|", line):
            found |= dict.fromkeys(re.findall(r"\w+", row[1]), (section, row[2].strip(" `")))
    for key, declared in INPUTS.items():
        section, default = found[key]
        assert section == declared.section, key
        if key in DEFAULTS:
            assert KEYS[key].read(tomllib.loads(f"it = {default}")["it"], key) == DEFAULTS[key]


def test_the_template_names_each_key_and_choice_in_its_section():
    text = (ROOT / "plysweep" / "campaign" / "template.toml").read_text("utf-8")
    pieces = ["", *re.split(r"(?m)^(?:# )?\[(\w+)[\w.-]*\]$", text)]
    sections = dict(zip(pieces[::2], pieces[1::2], strict=True))
    for key, declared in INPUTS.items():
        assert {key, *declared.choices} <= set(re.findall(r"[\w-]+", sections[declared.section]))


def test_the_keywords_are_the_inputs():
    inputs = {key for key in INPUTS if key not in PROPERTIES} | {"cases", *OTHER_SPELLINGS}
    of_search = {key for key, each in INPUTS.items() if each.of_search}
    assert set(get_type_hints(OptimizeKeywords)) == inputs
    assert set(get_type_hints(AnalyzeKeywords)) == inputs - of_search
    assert set(inspect.signature(plysweep.optimize).parameters) == inputs


def test_a_type_checker_knows_the_keywords_and_takes_quantities(tmp_path):
    program = tmp_path / "program.py"
    program.write_text(
        "import pint, plysweep\n"
        "from pint.facets.plain import PlainQuantity\n"
        "def size(a: pint.Quantity, load: PlainQuantity[float]) -> bool:\n"
        "    plysweep.analyze([0, 90, 90, 0], a=a, b='5 in', nx=load, mode=(3, 1))\n"
        "    plysweep.optimize(a=508)\n"
        "    plysweep.optimize(Nz=load)\n"
        "    return plysweep.optimize(a=a, Nx=load, plies='minimum', angles=[0, 45]).holds\n"
    )
    command = [sys.executable, "-m", "mypy", program]
    said = subprocess.run(command, cwd=ROOT, capture_output=True, text=True, check=False).stdout
    assert re.findall(r":(\d+): error", said) == ["5", "6"], said


@pytest.mark.parametrize(("typed", "hint"), [("--nz", None), ("--materail", "--material")])
def test_a_mistyped_flag_gets_only_a_safe_hint(typed, hint):
    command = [sys.executable, "-m", "plysweep", "optimize", typed, "1"]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    assert done.returncode == 2
    assert re.findall(r"--\w+", done.stderr.partition(typed)[2]) == ([hint] if hint else [])


def test_an_id_names_only_the_inputs_that_are_not_at_their_default():
    scenario, _ = build_scenario(**PLATE, safety_factor=2, max_contiguous=4)
    shared = f"({SOLVER_VERSION},((material,85a3137832fb98894a83),(safety_factor,2)))"
    assert scenario.id == digest(f"{shared}|a=508|b=127|plies=48|loads=1,0,0")
    assert BUILT_IN["T300/5208"].id == "66cec67189e6ed3241b0"  # as in the first release


def test_every_option_changes_the_id_and_is_stored_and_rebuilt():
    assert OPTIONS.keys() == {*Rules._fields, *Settings._fields}
    plate = PLATE | {"material": {"base": "T300/5208", "strain_limits": [0.01] * 3}}
    cases = {"Nx": None, "cases": [{"Nx": "1e-7 N/mm"}, {"Nx": "2.5 N/mm", "Nxy": "-3 N/mm"}]}
    changes = [{}, cases, {"angles": "auto"}, {"plies": "minimum"}]
    changes += [{"max_contiguous": "none"}, {"method": "check", "layup": OPTIONS["layup"]}]
    changes += [{key: value} for key, value in OPTIONS.items() if key != "layup"]
    scenarios = [build_scenario(**plate | change)[0] for change in changes]
    assert len({scenario.id for scenario in scenarios}) == len(changes)
    for scenario in scenarios:
        rebuilt = scenario_of(result_of(scenario), scenario.material)
        assert (rebuilt, rebuilt.id) == (scenario, scenario.id)


def test_an_answer_that_is_no_field_is_refused():
    with pytest.raises(KeyError, match="load_facter"):
        outcome_of(build_scenario(**PLATE)[0], {"load_facter": 1.0})


def test_holds_follows_from_the_other_fields():
    result = result_of(build_scenario(**PLATE)[0])
    assert not result.holds
    assert not replace(result, layup="[0]s", load_factor=0.9999999).holds
    holding = replace(result, layup="[0]s", load_factor=1.0)
    assert holding.holds
    released = [asdict(holding)[name] for name in list(FIELDS)[: list(FIELDS).index("holds")]]
    assert Result(*released) == Result(**holding.to_dict()) == holding
