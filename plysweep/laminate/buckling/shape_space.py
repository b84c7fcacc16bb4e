"""The space that the shapes found so far span: a small model of the refined theory.

A Ritz solution gives its lowest modes, and their derivatives by the lamination parameters. Any mix
of those is a legal shape, so the least factor in their span is a true upper bound for every layup.
Near the layups that were solved it is nearly exact, and it costs microseconds.
"""

from collections import deque

import numpy as np
from scipy.linalg import lapack

from plysweep.laminate.buckling.refined import Buckled, Panel, force_matrix
from plysweep.laminate.buckling.three_fields import CURVATURES, SHEARS, SLOPES, strain_map
from plysweep.laminate.lamination import BENDING, POINT, XI1_A, Floats

MAX_SHAPES = 36  # the oldest make way
CRIMPS = 2  # further shapes: waves of no length, along x and along y
SIZE = MAX_SHAPES + CRIMPS
KEPT_MODE, FOLLOWED_MODE = 2.0, 1.1  # times the least factor: modes kept, and also differentiated
MOST_FOLLOWED = 2
INDEPENDENT = 1e-7  # a mix of shapes with less than this share of their energy adds nothing
_VARIED = [XI1_A, *range(BENDING, POINT)]


class ShapeSpace:
    """Of one load case. `d_terms` and `s_terms` are those of `stiffness.refined_terms`."""

    def __init__(self, d_terms: Floats, s_terms: Floats) -> None:
        self._d_terms, self._s_terms = d_terms, s_terms
        self._batches: deque[Floats] = deque()  # [shape, strain, Legendre degree along x, along y]
        self.bending = self.shear = np.zeros((POINT, 0, 0))  # [term] for h³ / 12 = 1, for h = 1
        self.work = np.zeros((0, 0))

    def add(self, panel: Panel, buckled: Buckled, thickness: float) -> None:
        """Take in the modes of a solution, and their derivatives."""
        self._batches.appendleft(self._strains(panel, buckled, thickness))
        while sum(map(len, self._batches)) > MAX_SHAPES:
            self._batches.pop()
        count, _, along, across = np.array([batch.shape for batch in self._batches]).T
        strains = np.zeros((7, count.sum(), along.max(), across.max()))
        for batch, end in zip(self._batches, count.cumsum(), strict=True):
            part = strains[:, end - len(batch) : end, : batch.shape[2], : batch.shape[3]]
            part[...] = batch.swapaxes(0, 1)
        curvatures, shears, slopes = (_gram(strains[part]) for part in (CURVATURES, SHEARS, SLOPES))
        forces = force_matrix(buckled.load)
        bending, shear = _weigh(self._d_terms, curvatures), _weigh(self._s_terms, shears)
        work = _weigh(forces, slopes)[0]
        basis = _orthonormal(_weigh(panel.d, curvatures)[0] + _weigh(panel.s, shears)[0])
        self.bending = _with_crimps(basis.T @ bending @ basis, 0.0)
        self.shear = _with_crimps(basis.T @ shear @ basis, self._s_terms / panel.s.trace())
        self.work = _with_crimps(basis.T @ work @ basis, forces / panel.s.trace())

    def _strains(self, panel: Panel, buckled: Buckled, thickness: float) -> Floats:
        """Of the lowest modes u, and of their derivatives: (K - λ G) u' = -(K' - λ' G) u."""
        grid, modes, to_strains = buckled.grid, buckled.modes, strain_map(panel.a, panel.b)
        kept = int((modes.factors < KEPT_MODE * buckled.factor).sum())
        followed = min(int((modes.factors < FOLLOWED_MODE * buckled.factor).sum()), MOST_FOLLOWED)
        derivatives = (grid.derivatives @ modes.block[:, : max(kept, 1)]).reshape(
            8, -1, max(kept, 1)
        )
        bending, shear, slopes = (to_strains[part] for part in (CURVATURES, SHEARS, SLOPES))
        changes = thickness**3 / 12 * bending.T @ self._d_terms[_VARIED] @ bending
        changes += thickness * shear.T @ self._s_terms[_VARIED] @ shear
        forces = slopes.T @ force_matrix(buckled.load) @ slopes
        found = [derivatives]
        for mode in derivatives.transpose(2, 0, 1)[:followed]:
            pushed, worked = changes @ mode, forces @ mode
            rates = np.tensordot(pushed, mode) / np.vdot(worked, mode)
            residuals = (pushed - rates[:, None, None] * worked).reshape(len(_VARIED), -1)
            moved = lapack.dpbtrs(modes.cholesky, grid.transposed @ residuals.T, lower=1)[0]
            found.append((grid.derivatives @ moved).reshape(8, -1, len(_VARIED)))
        strains = to_strains @ np.concatenate(found, axis=2).reshape(8, -1)
        return strains.reshape(7, *grid.shape, -1).transpose(3, 0, 1, 2)


def plane_of(panel: Panel, buckled: Buckled, d_terms: Floats, s_terms: Floats) -> Floats:
    """Of the first mode: a row for bending, with h³ / 12 = 1, and a row for shear, with h = 1."""
    forces = force_matrix(buckled.load)
    if buckled.crimps:
        wave = lapack.dsygv(forces, panel.s)[1][:, -1]
        return np.array([np.zeros(POINT), s_terms @ wave @ wave]) / (wave @ forces @ wave)
    derivatives = (buckled.grid.derivatives @ buckled.modes.block[:, 0]).reshape(8, -1)
    strains = strain_map(panel.a, panel.b) @ derivatives
    products = strains @ strains.T
    bending = (d_terms * products[CURVATURES, CURVATURES]).sum(axis=(1, 2))
    shear = (s_terms * products[SHEARS, SHEARS]).sum(axis=(1, 2))
    return np.array([bending, shear]) / np.vdot(forces, products[SLOPES, SLOPES])


def _gram(strains: Floats) -> Floats:
    """[strain, strain, shape, shape] -> the integral of their product."""
    parts, shapes = strains.shape[:2]
    flat = strains.reshape(parts * shapes, -1)
    return (flat @ flat.T).reshape(parts, shapes, parts, shapes).swapaxes(1, 2).copy()


def _weigh(forms: Floats, gram: Floats) -> Floats:
    """[form, shape, shape]: the matrices of one or more quadratic forms in the strains."""
    parts, _, shapes, _ = gram.shape
    return (forms.reshape(-1, parts**2) @ gram.reshape(parts**2, -1)).reshape(-1, shapes, shapes)


def _orthonormal(energy: Floats) -> Floats:
    """[shape, mix]: the independent mixes of the shapes, with unit energy."""
    scale = np.maximum(energy.diagonal(), 1e-300) ** -0.5
    factor, order, rank, _ = lapack.dpstrf(energy * scale * scale[:, None], INDEPENDENT)
    mixes = np.zeros((len(energy), rank))
    mixes[order[:rank] - 1] = np.triu(lapack.dtrtri(factor[:rank, :rank])[0])
    return mixes * scale[:, None]


def _with_crimps(matrices: Floats, corner: Floats | float) -> Floats:
    size = matrices.shape[-1]
    whole = np.zeros((*matrices.shape[:-2], size + CRIMPS, size + CRIMPS))
    whole[..., :size, :size], whole[..., size:, size:] = matrices, corner
    return whole
