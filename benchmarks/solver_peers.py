"""The two peers of the solver benchmark: integer programming, and a genetic algorithm.

Both handle the paper's problem (simply supported, Nx and Ny, maximum strain, contiguity), and
share nothing with plysweep's solver, so their answers also check its proofs.
"""

import itertools
import math
import time

import numpy as np
from pymoo.algorithms.soo.nonconvex.ga import GA
from pymoo.core.problem import Problem
from pymoo.core.repair import Repair
from pymoo.operators.crossover.pntx import TwoPointCrossover
from pymoo.operators.mutation.pm import PM
from pymoo.operators.repair.rounding import RoundingRepair
from pymoo.operators.sampling.rnd import IntegerRandomSampling
from pymoo.optimize import minimize
from scipy import sparse
from scipy.optimize import Bounds, LinearConstraint, milp

from tests.support import plain


class Model:
    """Both factors of many half laminates at once. Position 0 is at the surface."""

    def __init__(self, scenario):
        self.scenario, self.half = scenario, scenario.plies // 2
        self.angles = np.array(scenario.rules.angles)
        self.paired = (self.angles != 0) & (self.angles != 90)
        self.q = np.array([plain.q_bar(scenario.material, angle) for angle in self.angles])
        k = np.arange(self.half, 0, -1)
        self.weights = (k**3 - (k - 1) ** 3) * 2 * scenario.material.ply_thickness**3 / 3
        self.gains = self._modes()

    def _modes(self):
        """[mode, angle], without the modes that another one is under at every angle."""
        plate, (nx, ny, _) = self.scenario, self.scenario.loads[0]
        m, n = np.mgrid[1 : 8 * plate.a / plate.b + 4, 1 : 8 * plate.b / plate.a + 4].reshape(
            2, -1, 1
        )
        x, y, q = (m / plate.a) ** 2, (n / plate.b) ** 2, self.q
        energy = q[:, 0, 0] * x**2 + 2 * (q[:, 0, 1] + 2 * q[:, 2, 2]) * x * y + q[:, 1, 1] * y**2
        work = nx * x + ny * y
        gains = math.pi**2 * energy[work[:, 0] > 0] / work[work[:, 0] > 0]
        return gains[~(gains[:, None] > gains[None]).all(axis=2).any(axis=1)]

    def strength(self, counts):
        material, (nx, ny, _) = self.scenario.material, self.scenario.loads[0]
        a11, a12, a22 = (
            2 * material.ply_thickness * counts @ self.q[:, i, j]
            for i, j in ((0, 0), (0, 1), (1, 1))
        )
        strain = np.array([a22 * nx - a12 * ny, a11 * ny - a12 * nx]) / (a11 * a22 - a12**2)
        worst = np.zeros(len(counts))
        for angle, present in zip(self.angles, counts.T > 0, strict=True):
            used = np.abs(plain.to_ply_axes(angle)[:, :2] @ strain).T / material.strain_limits
            worst = np.maximum(worst, used.max(axis=1) * present)
        return 1 / (worst * self.scenario.settings.safety_factor)

    def windows(self):
        """The runs of positions that one of 0° and 90° may not fill."""
        limit = self.scenario.rules.max_contiguous
        runs = [range(start, start + limit + 1) for start in range(self.half - limit)]
        return [*runs, range(self.half - limit // 2 - 1, self.half)]


def _balanced_counts(model):
    counts = np.zeros((1, 0), np.int16)
    for paired in model.paired[1:]:
        more = np.arange(0, model.half + 1, 1 + paired, dtype=np.int16)
        rows, columns = np.nonzero(counts.sum(axis=1)[:, None] + more <= model.half)
        counts = np.column_stack([counts[rows], more[columns]])
    counts = np.column_stack([model.half - counts.sum(axis=1), counts])  # the first angle is 0°
    limit = model.scenario.rules.max_contiguous
    crowded = (
        counts[:, ~model.paired] > limit * (model.half - counts[:, ~model.paired]) + limit // 2
    )
    return counts[~crowded.any(axis=1)]


def highs(scenario, seconds=math.inf):
    """The best load factor, and whether it was proven within `seconds`.

    Counts are visited best bound first; the bound is their strength, and each mode's factor with
    the plies sorted for it. Each that survives gets one integer programme for its order, which is
    cut off at the best factor so far.
    """
    deadline, tolerance = time.perf_counter() + seconds, scenario.settings.tolerance
    model = Model(scenario)
    counts = _balanced_counts(model)
    bounds, passed = model.strength(counts), np.append(0, model.weights.cumsum())
    for gain in model.gains:
        order = np.argsort(-gain)
        held = np.diff(passed[counts[:, order].cumsum(axis=1)], prepend=0)
        bounds = np.minimum(bounds, held @ gain[order])

    half, angles, scale = model.half, len(model.angles), bounds.max()
    runs = [[k in run for k in range(half)] for run in model.windows()]
    rules = sparse.vstack(
        [
            sparse.kron(sparse.eye(half), np.ones((1, angles))),
            sparse.kron(np.ones((1, half)), sparse.eye(angles)),
            sparse.kron(np.array(runs, dtype=float), np.eye(angles)[~model.paired]),
        ]
    )
    modes = np.kron(model.weights[None], model.gains) / scale
    matrix = sparse.bmat([[rules, None], [modes, -np.ones((len(modes), 1))]]).tocsc()
    longest = np.repeat([len(run) - 1 for run in model.windows()], (~model.paired).sum())
    best = 0.0
    for i in np.argsort(-bounds):
        if bounds[i] <= best * (1 + tolerance):
            break
        lower = np.concatenate([np.ones(half), counts[i], 0 * longest, np.zeros(len(modes))])
        upper = np.concatenate([np.ones(half), counts[i], longest, np.full(len(modes), np.inf)])
        found = milp(
            np.append(np.zeros(half * angles), -1e3),  # scaled, so that the relative gap ends it
            constraints=LinearConstraint(matrix, lower, upper),
            integrality=np.append(np.ones(half * angles), 0),
            bounds=Bounds(
                np.append(np.zeros(half * angles), best * (1 + tolerance) / scale),
                np.append(np.tile(counts[i] > 0, half), bounds[i] / scale),
            ),
            options={
                "mip_rel_gap": tolerance,
                "time_limit": max(deadline - time.perf_counter(), 0),
            },
        )
        if found.x is not None:
            best = max(best, min((modes @ found.x[:-1].round()).min() * scale, bounds[i]))
        if time.perf_counter() > deadline:
            return best, False
    return best, True


class _Stacking(Problem):
    """Le Riche and Haftka's penalty: the factor shrinks with each run that is too long."""

    def __init__(self, model):
        super().__init__(n_var=model.half, n_obj=1, xl=0, xu=len(model.angles) - 1, vtype=int)
        self.model, self.best = model, 0.0

    def _evaluate(self, x, out, *_args, **_kwargs):
        model, x = self.model, x.astype(int)
        chosen = x[:, :, None] == np.arange(len(model.angles))
        buckling = (model.gains[:, x] @ model.weights).min(axis=0)
        factor = np.minimum(buckling, model.strength(chosen.sum(axis=1)))
        axes = chosen[:, :, ~model.paired]
        long_runs = sum(
            axes[:, run.start : run.stop].all(axis=1).sum(axis=1) for run in model.windows()
        )
        self.best = max(self.best, factor[long_runs == 0].max(initial=0))
        out["F"] = -factor * 0.9**long_runs


class _Balance(Repair):
    """Of each angle with an odd count, the innermost ply joins the next such angle, or 0°."""

    def _do(self, problem, x, **_kwargs):
        x, paired = x.astype(int), problem.model.paired
        for row in x:
            odd = np.flatnonzero(paired & (np.bincount(row, minlength=len(paired)) % 2 == 1))
            for angle, partner in itertools.zip_longest(odd[::2], odd[1::2], fillvalue=0):
                row[np.flatnonzero(row == angle)[-1]] = partner
        return x


def genetic(scenario, seed=1):
    """The best legal load factor in 5,000 evaluations."""
    problem = _Stacking(Model(scenario))
    algorithm = GA(
        pop_size=50,
        sampling=IntegerRandomSampling(),
        crossover=TwoPointCrossover(),
        mutation=PM(
            prob=1.0, prob_var=2 / problem.n_var, eta=1, vtype=float, repair=RoundingRepair()
        ),
        repair=_Balance(),
    )
    minimize(problem, algorithm, ("n_eval", 5000), seed=seed)
    return problem.best
