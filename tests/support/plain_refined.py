"""First-order shear deformation theory and brute force in plain NumPy.

It shares nothing with the product: dense matrices by Gauss quadrature, Legendre polynomials times
an edge factor, and stiffnesses from rotating each ply.
"""

import itertools
import math

import numpy as np
import scipy.linalg
from numpy.polynomial import Legendre

from tests.support import plain


def shear_stiffness(material, stack):
    g13 = material.G13 or material.G12
    g23 = material.G23 or min(material.G12, material.E2 / 3)
    if material.woven:
        g13 = g23 = min(g13, g23)
    c, s = np.cos(np.radians(stack)), np.sin(np.radians(stack))
    along, across = np.array([c, s]), np.array([-s, c])
    return 5 / 6 * material.ply_thickness * (g13 * along @ along.T + g23 * across @ across.T)


def _functions(held, terms, length):
    """Values and slopes at the Gauss points, times the roots of the weights."""
    points, weights = np.polynomial.legendre.leggauss(terms + 3)
    edge = Legendre([1, 1]) ** int(held[0]) * Legendre([1, -1]) ** int(held[1])
    series = [edge * Legendre.basis(k) for k in range(terms)]
    values = np.array([[f(points), f.deriv()(points) * 2 / length] for f in series])
    return (values * np.sqrt(weights)).transpose(1, 2, 0)


class Model:
    """One plate with `terms` polynomials each way for each of w, φx and φy."""

    def __init__(self, scenario, terms):
        self.scenario, hard = scenario, scenario.settings.simple_support == "hard"
        x_held = ("SC", "C", "SC" if hard else "C")
        y_held = ("SC", "SC" if hard else "C", "C")
        fields = []
        for field, (at_x, at_y) in enumerate(zip(x_held, y_held, strict=True)):
            x = _functions([edge in at_x for edge in scenario.edges[::2]], terms, scenario.a)
            y = _functions([edge in at_y for edge in scenario.edges[1::2]], terms, scenario.b)
            place = np.eye(3)[field]
            fields.append(
                [np.kron(place, np.kron(x[i], y[j])) for i, j in ((0, 0), (1, 0), (0, 1))]
            )
        (_, wx, wy), (px, pxx, pxy), (py, pyx, pyy) = fields
        self.curvatures = np.array([pxx, pyy, pxy + pyx])
        self.shears, self.slopes = np.array([wx + px, wy + py]), np.array([wx, wy])

    def stiffnesses(self, stack):
        material = self.scenario.material
        return plain.a_and_d(material, stack)[1], shear_stiffness(material, stack)

    def buckle(self, stack):
        """The least factor, and weights that give its shape's factor from any D and S."""

        def matrix(form, strains):
            flat = strains.reshape(-1, strains.shape[2])
            return flat.T @ np.tensordot(form, strains, 1).reshape(flat.shape)

        d, s = self.stiffnesses(stack)
        k, found = matrix(d, self.curvatures) + matrix(s, self.shears), [(math.inf, None)]
        for nx, ny, nxy in self.scenario.settings.buckling_safety_factor * np.array(
            self.scenario.loads
        ):
            g = matrix(np.array([[nx, -nxy], [-nxy, ny]]), self.slopes)
            [inverse], shape = scipy.linalg.eigh(g, k, subset_by_index=[len(k) - 1] * 2)
            parts = [(strains @ shape)[..., 0] for strains in (self.curvatures, self.shears)]
            if inverse > 1e-9 * np.abs(g.diagonal() / k.diagonal()).max():
                weights = np.concatenate([(part @ part.T).ravel() for part in parts]) / inverse
                found.append((1 / inverse, weights))
        return min(found, key=lambda each: each[0])


def signed_layups(rules, plies, woven=False):
    halves = itertools.product(plain.signed_angles(rules), repeat=(plies + 1) // 2)
    stacks = (half + half[: plies // 2][::-1] for half in halves)
    return [stack for stack in stacks if plain.is_legal(rules, stack, woven)]


def best_factor(scenario, plies, load_factor):
    """Over every signed layup; None if none is legal.

    `load_factor` is asked only of those that no shape of a coarse `Model` rules out.
    """
    layups, model = (
        signed_layups(scenario.rules, plies, scenario.material.woven),
        Model(scenario, 7),
    )
    if not layups:
        return None
    strengths = {key: plain.strength(scenario, key) for key in {tuple(sorted(s)) for s in layups}}
    bounds = np.array([strengths[tuple(sorted(stack))] for stack in layups])
    stiffnesses = np.array([np.append(*model.stiffnesses(stack)) for stack in layups])
    best = 0.0
    while bounds.max() > best * (1 + 1e-9):
        place = int(bounds.argmax())
        factor, weights = model.buckle(layups[place])
        if factor < math.inf:
            bounds = np.minimum(bounds, stiffnesses @ weights)
        if bounds[place] > best:
            best = max(best, load_factor(scenario, layups[place]))
        bounds[place] = 0.0
    return best
