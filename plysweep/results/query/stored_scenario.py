"""From a stored result back to the scenario that it answers."""

from plysweep.laminate.materials import Material
from plysweep.result import Result
from plysweep.scenario import LoadCase, Rules, Scenario, Settings


def scenario_of(result: Result, material: Material) -> Scenario:
    loads = [LoadCase(result.nx, result.ny, result.nxy)]
    if result.load_cases:
        loads = [LoadCase(*map(float, case.split())) for case in result.load_cases.split(";")]
    mode = None
    if result.fixed_mode:
        m, n = map(int, result.fixed_mode.split())
        mode = (m, n)
    return Scenario(
        material=material,
        a=result.a_mm,
        b=result.b_mm,
        plies=None if result.sized else result.plies,
        loads=tuple(loads),
        edges=result.edges,
        rules=Rules(
            angles=None if result.auto_angles else tuple(map(float, result.angles)),
            max_contiguous=result.max_contiguous,
            ply_group=result.ply_group,
            min_fraction=result.min_fraction,
            max_angle_step=result.max_angle_step,
            outer=tuple(map(float, result.outer)),
        ),
        settings=Settings(
            method=result.method,
            criterion=result.criterion,
            safety_factor=result.safety_factor,
            tolerance=result.tolerance,
            mode=mode,
            effort=result.effort,
        ),
        label=result.label,
    )
