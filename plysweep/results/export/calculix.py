"""One result as a complete CalculiX buckling model, with which to check our factor."""

import math
from collections.abc import Iterator, Sequence
from itertools import groupby

from plysweep.errors import InputError
from plysweep.laminate.materials import Material
from plysweep.laminate.stiffness import SHEAR_CORRECTION
from plysweep.results.export import decks
from plysweep.results.export.decks import DeckUnits, comment, real
from plysweep.results.export.plate_mesh import PlateMesh
from plysweep.scenario import LoadCase, Scenario, Settings
from plysweep.scenario.cautions import is_classical
from plysweep.scenario.fields import Result
from plysweep.solver.layup_buckling import Buckling, refined_buckling

# CalculiX finds the factors nearest above 1 and passes over those far below. The loads are scaled
# by a power of ten that puts ours above this, so that it would find one much lower than ours.
LEAST_FACTOR = 3
MODES, ACCURACY = 3, 1e-6
SLENDER = 8  # a / b or b / a, from which the plate may buckle in its own plane first
EDGE_SETS = ("X0", "Y0", "XA", "YB")
W, ABOUT_X, ABOUT_Y = 3, 4, 5  # CalculiX's degrees of freedom

SUPPORTS = {
    "soft": "S edges are soft: they hold w alone.",
    "hard": "S edges are hard: they hold w, and the rotation that would twist the edge.",
}
OTHER_SUPPORTS = (
    "C edges hold w and both rotations. In its plane the plate is held only against rigid-body "
    "motion."
)
ELEMENT = (
    "An S8R element is one solid through all the plies. For it to act as a plate, G13 and G23 "
    "carry the shear correction 5/6 here, nu13 = nu23 = 0, and E3 = E2."
)
CRIMPS = (
    "Our factor is that of shear crimping, the limit of ever shorter waves. No mesh reaches it, "
    "so CalculiX will differ."
)
IN_PLANE = (
    "So slender a plate may buckle in its own plane, which its supports would prevent. Pass over "
    "any mode that has no deflection w."
)


def model(result: Result, scenario: Scenario, units: DeckUnits) -> Iterator[str]:
    """Lines of an input file, under the load case that buckles first.

    The classical theory knows one kind of simple support. Its results get the soft one, as most
    finite-element models have.
    """
    stack, ply = result.ply_angles or (), scenario.material
    support = "soft" if is_classical(result) else result.simple_support
    scenario = scenario._replace(settings=Settings(theory=result.theory, simple_support=support))
    ours = refined_buckling(scenario, stack)
    if ours.finite is None:
        raise InputError(f"No load case of {result.id} buckles it, so there is nothing to model.")
    scale = 10.0 ** math.floor(math.log10(ours.factor / LEAST_FACTOR))
    sizes = (size * units.length for size in (scenario.a, scenario.b, result.thickness_mm or 0.0))
    a, b, thickness = sizes
    mesh = PlateMesh(a, b, thickness, ours.m or 0, ours.n or 0)
    load = LoadCase(*[n * scale * units.stress * units.length for n in scenario.loads[ours.case]])
    yield from decks.preamble("**", units)
    yield from decks.description("**", result)
    yield from decks.describe_material("**", result, ply)
    yield "**"
    for topic, text in _instructions(scenario, ours, scale, mesh):
        yield from comment("**", topic, text)
    yield from _mesh(mesh)
    yield from _laminate(stack, ply, units)
    yield from _supports(mesh, scenario)
    yield from ("*STEP", "*BUCKLE", f"{MODES}, {real(ACCURACY)}", "*CLOAD")
    for (node, direction), force in mesh.edge_forces(load).items():
        yield f"{node}, {direction}, {real(force)}"
    yield from ("*NODE FILE, OUTPUT=2D", "U", "*END STEP")


def _instructions(
    scenario: Scenario, ours: Buckling, scale: float, mesh: PlateMesh
) -> Iterator[tuple[str, str]]:
    case, support = scenario.case_name(ours.case + 1), scenario.settings.simple_support
    loads = "Nx = {:g}, Ny = {:g}, Nxy = {:g} N/mm".format(*scenario.loads[ours.case])
    yield "run", "ccx NAME, where this file is NAME.inp"
    yield "load case", f"{case}, which buckles first" if case else ""
    yield "loads", f"{loads}, compression positive"
    yield "load scale", f"{scale:g}"
    yield "our factor", f"{ours.factor:.6g}"
    yield (
        "compare",
        "In NAME.dat, take mode 1 under BUCKLING FACTOR OUTPUT, which should be near "
        f"{ours.factor / scale:.4g}. Multiply it by the load scale, and compare that with our "
        f"factor above: the refined theory's with {support} supports, and no safety factor. "
        "NAME.frd has the shapes.",
    )
    yield "edges", f"{scenario.edges}, at x = 0, y = 0, x = a, y = b"
    yield "supports", f"{SUPPORTS[support]} {OTHER_SUPPORTS}"
    yield "mesh", "{} by {} elements. ".format(*mesh.size) + ELEMENT
    if ours.m == 0:
        yield "warning", CRIMPS
    if max(scenario.a / scenario.b, scenario.b / scenario.a) >= SLENDER:
        yield "warning", IN_PLANE


def _mesh(mesh: PlateMesh) -> Iterator[str]:
    yield "*NODE, NSET=NALL"
    for node, x, y in mesh.nodes():
        yield f"{node}, {real(x)}, {real(y)}, 0."
    yield "*ELEMENT, TYPE=S8R, ELSET=PANEL"
    for number, nodes in enumerate(mesh.elements(), start=1):
        yield ", ".join(map(str, [number, *nodes]))
    for number, name in enumerate(EDGE_SETS):
        yield f"*NSET, NSET={name}"
        yield from (f"{node}," for node in mesh.edge(number))


def _laminate(stack: Sequence[float], ply: Material, units: DeckUnits) -> Iterator[str]:
    """Neighbouring plies at one angle make one layer."""
    e1, e2, nu12, g12, *transverse = decks.lamina(ply, units)
    g13, g23 = (SHEAR_CORRECTION * modulus for modulus in transverse)
    yield from ("*MATERIAL, NAME=PLY", "*ELASTIC, TYPE=ENGINEERING CONSTANTS")
    yield ", ".join(map(real, (e1, e2, e2, nu12, 0.0, 0.0, g12, g13)))
    yield real(g23)
    names = {angle: f"ANGLE{i}" for i, angle in enumerate(sorted(set(stack)), start=1)}
    for angle, name in names.items():
        cos, sin = (round(f(math.radians(angle)), 12) for f in (math.cos, math.sin))
        yield f"** {angle:g} degrees"
        yield f"*ORIENTATION, NAME={name}"
        yield ", ".join(map(real, (cos, sin, 0.0, -sin, cos, 0.0)))
    yield "*SHELL SECTION, ELSET=PANEL, COMPOSITE"
    for angle, run in groupby(stack):
        yield f"{real(len(list(run)) * decks.ply_thickness(ply, units))}, , PLY, {names[angle]}"


def _supports(mesh: PlateMesh, scenario: Scenario) -> Iterator[str]:
    hard = scenario.settings.simple_support == "hard"
    yield "*BOUNDARY"
    for name, kind, twist in zip(EDGE_SETS, scenario.edges, (ABOUT_X, ABOUT_Y) * 2, strict=True):
        held = {"S": [W, twist] if hard else [W], "C": [W, ABOUT_X, ABOUT_Y], "F": []}[kind]
        yield from (f"{name}, {freedom}, {freedom}" for freedom in held)
    origin, *_, along_x = mesh.edge(1)
    yield from (f"{origin}, 1, 2", f"{along_x}, 2, 2")
