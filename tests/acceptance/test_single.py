"""`optimize` and `analyze`, as commands and as functions."""

import csv
import dataclasses
import io

import pytest
import typer.main

import plysweep
from plysweep.cli.flag_advice import in_flags
from plysweep.cli.main import app
from plysweep.scenario.fields import FIELDS
from tests.support.paper import PLATE

FLAGS = ["--material", "graphite-epoxy", "--a", "20 in", "--b", "5 in"]
CASE_2 = [*FLAGS, "--plies", "48", "--nx", "1 lbf/in", "--load-ratio", "0.25"]
PER_RUN = {"solved_at", "solve_seconds"}


def test_the_command_and_the_function_give_the_same_result(shell):
    printed = shell.json("optimize", *CASE_2, "--angles", "0,45,90")
    result = plysweep.optimize(
        **PLATE | {"a": "508 mm"}, plies=48, load_ratio=0.25, angles=[0, 45, -45, 90]
    )
    assert list(printed) == list(FIELDS)
    for name, value in result.to_dict().items():
        assert name in PER_RUN or printed[name] == (
            list(value) if isinstance(value, tuple) else value
        )
    assert printed["load_factor"] == pytest.approx(12789.08, rel=1e-4)
    with pytest.raises(dataclasses.FrozenInstanceError):
        result.load_factor = 1e9


def test_the_trace_shows_appendix_b_and_the_mode_draws_a_warning(shell):
    words = ["optimize", *CASE_2, "--method", "spt", "--mode", "3,1", "--trace"]
    done = shell.run(*words)
    for figure in (
        "13640.46",
        "5952.00",
        "13116.67",
        "12999.16",
        "Evaluations: 10 of λcb, 11 of λcf",
    ):
        assert figure in done.stdout
    assert "unsafe" in done.stderr
    assert max(map(len, done.stdout.splitlines())) <= 100
    assert shell.json(*words)["load_factor"] == pytest.approx(12999.16, abs=0.01)


def test_every_option_of_a_real_panel(shell):
    cases = ["name=gust, Nx=-900 N/mm, Nxy=300 N/mm", "name=turn, nx=400 N/mm, ny=-50 N/mm"]
    plate = ["--material", "T300/5208", "--a", "400 mm", "--b", "150 mm", "--edges", "SCSC"]
    plate += [
        "--criterion",
        "tsai-wu",
        "--sign",
        "tension-positive",
        "--case",
        cases[0],
        "--case",
        cases[1],
    ]
    found = shell.json(
        "optimize", *plate, "--plies", "minimum", "--min-fraction", "0.1", "--outer", "±45"
    )
    assert (found["status"], found["governing_case"], found["nx"]) == ("optimal", "gust", 900)
    assert found["load_factor"] >= 1
    assert found["ply_angles"][:2] == [45, -45]
    assert found["mass_kg"] == pytest.approx(0.4 * 0.15 * found["plies"] * 0.125e-3 * 1600)
    checked = shell.json("analyze", "--layup", found["layup"], *plate)
    for name in ("load_factor", "buckling_factor", "strength_factor", "xi1_d", "nemeth_gamma"):
        assert checked[name] == pytest.approx(found[name], rel=1e-5, abs=1e-12)
    for name in ("governing_case", "failure_mode", "failure_angle", "mode_m", "mode_n"):
        assert checked[name] == found[name]


def test_tension_has_no_buckling_factor_and_names_the_convention(shell):
    done = shell.run("optimize", *FLAGS, "--plies", "16", "--nx", "-100 N/mm", "--format", "csv")
    [row] = csv.DictReader(io.StringIO(done.stdout))
    assert (row["buckling_factor"], row["mode_m"], row["governed_by"]) == ("", "", "strength")
    assert "compression" in done.stderr


def test_the_limits_of_the_model_are_flagged():
    twisted = plysweep.analyze("[45_4]s", **PLATE)
    assert twisted.anisotropic
    assert not twisted.balanced
    assert twisted.anisotropic_buckling_factor < 0.7 * twisted.buckling_factor
    assert any("under load_factor" in warning for warning in twisted.warnings)
    assert plysweep.optimize(**PLATE, plies=4, angles=[45]).anisotropic
    thin, thick = (plysweep.optimize(**PLATE, plies=plies) for plies in (48, 52))
    assert (thin.thick, thin.anisotropic, thin.warnings) == (False, False, ())
    assert "thick" in thick.warnings[0]


def test_analyze_prints_tables_in_either_system_of_units(shell):
    layup = ["--layup", "[±45_5/0_4/±45/0_4/90_2/0_2]s"]
    done = shell.run(
        "analyze", *layup, *FLAGS, "--nx", "1 lbf/in", "--ny", "0.125 lbf/in", "--units", "us"
    )
    for figure in ("14659.58", "13518.66", "14645.8", "2668630.86", "9563.98"):
        assert figure in done.stdout
    assert max(map(len, done.stdout.splitlines())) <= 100


def test_a_material_from_a_file_or_with_a_thickness(shell):
    (shell.folder / "plies.toml").write_text(
        '[materials.mine]\nbase = "AS4/3501-6"\nply_thickness = "0.2 mm"\n'
    )
    rest = [
        "--layup",
        "[0/90]s",
        "--a",
        "1 m",
        "--b",
        "1 m",
        "--nx",
        "1 N/mm",
        "--criterion",
        "max-stress",
    ]
    filed = shell.json("analyze", "--materials", "plies.toml", "--material", "mine", *rest)
    flagged = shell.json("analyze", "--material", "AS4/3501-6", "--ply-thickness", "0.2 mm", *rest)
    assert filed["thickness_mm"] == 0.8
    assert filed == flagged | {"material": "mine"}
    assert (
        "ply_thickness" in shell.run("analyze", "--material", "AS4/3501-6", *rest, status=2).stderr
    )


def test_a_files_material_wins_however_its_name_is_spelled(shell):
    (shell.folder / "plies.toml").write_text(
        '[materials."T300/5208"]\nXc = "150 MPa"\n[materials.Hot-Wet]\nbase = "T300/5208"\n'
    )
    plate = ["analyze", "--layup", "[0_4]s", "--a", "1 m", "--b", "1 m", "--nx", "10 N/mm"]
    plate += ["--criterion", "max-stress", "--materials", "plies.toml", "--material"]
    for name in ("t300-5208", "hot wet"):
        assert shell.json(*plate, name)["strength_factor"] == pytest.approx(150 / 10 / 1.5)
    assert "Hot-Wet" in shell.run(*plate, "cold-dry", status=2).stderr


@pytest.mark.parametrize(
    ("words", "said"),
    [
        (["analyze", *FLAGS, "--nx", "1 N/mm", "--layup", "[0/45/90]T"], "not symmetric"),
        (["analyze", *FLAGS, "--nx", "1 N/mm", "--layup", "[902/0]s"], "90_2"),
        (["analyze", *FLAGS, "--nx", "1", "--layup", "[0/90]s"], "unit"),
        (["optimize", *FLAGS, "--plies", "16", "--nx", "0 N/mm"], "zero"),
        (["optimize", *FLAGS, "--nx", "1 N/mm"], "plies"),
        (["optimize", *FLAGS, "--plies", "16", "--case", "900 N/mm"], "Nx=900"),
        (["optimize", *CASE_2, "--edges", "SFFF"], "edges"),
        (["optimize", "--a", "20", "in"], "in quotes"),
        (["check", "wing.toml"], "--dry-run"),
        (["db", "merge", "absent.db"], "absent.db. Check SOURCE_URL"),
    ],
)
def test_bad_input(shell, words, said):
    done = shell.run(*words, status=2)
    assert said in done.stderr
    assert not done.stdout


def test_python_keywords():
    lower = {key.lower(): value for key, value in PLATE.items()}
    assert plysweep.analyze([0, 90, 90, 0], **lower) == plysweep.analyze("[0/90]s", **PLATE)
    with pytest.raises(plysweep.InputError, match="load_ratio"):
        plysweep.optimize(**PLATE, plies=16, load_ration=0.5)
    with pytest.raises(plysweep.InputError, match="twice"):
        plysweep.optimize(**PLATE, plies=16, nx="2 N/mm")
    with pytest.raises(plysweep.InputError, match="as it is"):
        plysweep.analyze("[0/90]s", **PLATE, max_contiguous=2)


def test_every_command_has_an_example_in_its_help():
    commands = [typer.main.get_command(app)]
    for command in commands:
        commands += getattr(command, "commands", {}).values()
        assert "Example" in command.help, command.name
        assert "plysweep " in command.help.split("Example")[1], command.name
    assert len(commands) > 20


def test_the_list_of_commands_cuts_none_short(shell):
    listed = shell.run("--help").stdout.partition("Commands:")[2].strip().splitlines()
    assert len(listed) > 20
    assert not [line for line in listed if line.endswith("...")]


@pytest.mark.parametrize(
    ("words", "status", "advice"),
    [
        ([], 2, ["--plies is missing", "--plies 48", '--a "508 mm"', "--material graphite-epoxy"]),
        ([*CASE_2, "--criterion", "hashin"], 2, ["--criterion max-strain", "--materials FILE"]),
        ([*CASE_2, "--min-fraction", "10"], 2, ["--min-fraction: must be at most 1"]),
        ([*CASE_2, "--nx", "-1 N/mm"], 0, ["--sign tension-positive"]),
        ([*CASE_2, "--nx", "12700 lbf/in"], 0, ["--theory refined"]),
    ],
)
def test_a_command_gives_its_advice_as_flags(shell, words, status, advice):
    done = shell.run("optimize", *words, status=status)
    assert [text for text in advice if text not in done.stderr] == []
    assert ' = "' not in done.stdout + done.stderr


def test_facts_and_the_users_own_text_are_not_reworded_as_flags():
    fact = "a = 4000.5 mm and b = 15 mm, nu12 = 0.3, and the plate's label is 'plies = 4'"
    assert in_flags(fact) == fact
