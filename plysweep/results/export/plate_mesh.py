"""A rectangular plate as a mesh of eight-node shell elements."""

import math
from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise

from plysweep.scenario import LoadCase

ACROSS = 8  # elements over the shorter side
LONGEST = 1.5  # an element's length over its width
PER_HALF_WAVE = 4
MOST = 240  # along one side
STRIP = 1.5  # thicknesses; the twisting moment dies out over about this at a soft or free edge
NARROWEST, WIDEST = 0.1, 0.3  # that strip, as a share of an element

# Corners anticlockwise, then the middles of the sides, in half elements.
_ELEMENT = ((0, 0), (2, 0), (2, 2), (0, 2), (1, 0), (2, 1), (1, 2), (0, 1))
_NORMALS = ((-1, 0), (0, -1), (1, 0), (0, 1))  # outward, at x = 0, y = 0, x = a, y = b
_SIDE_SHARES = (1 / 6, 4 / 6, 1 / 6)  # of a uniform load, among the three nodes of a side


class PlateMesh:
    """Follows the sides and the half-waves, with a narrow strip of elements along each edge.

    Edges are numbered as in `edges`: x = 0, y = 0, x = a, y = b.
    """

    def __init__(self, a: float, b: float, thickness: float, m: int, n: int) -> None:
        self.xs, self.ys = (
            _stations(side, min(a, b), waves, thickness) for side, waves in ((a, m), (b, n))
        )
        self.size = len(self.xs) // 2, len(self.ys) // 2

    def node(self, i: int, j: int) -> int:
        return j * len(self.xs) + i + 1

    def nodes(self) -> Iterator[tuple[int, float, float]]:
        for j, y in enumerate(self.ys):
            for i, x in enumerate(self.xs):
                if not (i % 2 and j % 2):
                    yield self.node(i, j), x, y

    def elements(self) -> Iterator[list[int]]:
        for j in range(0, len(self.ys) - 1, 2):
            for i in range(0, len(self.xs) - 1, 2):
                yield [self.node(i + di, j + dj) for di, dj in _ELEMENT]

    def edge(self, number: int) -> list[int]:
        if number % 2:
            j = 0 if number == 1 else len(self.ys) - 1
            return [self.node(i, j) for i in range(len(self.xs))]
        i = 0 if number == 0 else len(self.xs) - 1
        return [self.node(i, j) for j in range(len(self.ys))]

    def edge_forces(self, load: LoadCase) -> dict[tuple[int, int], float]:
        """Consistent forces, by node and direction (1 is x). Nx and Ny are compressive."""
        forces: dict[tuple[int, int], float] = defaultdict(float)
        for number, (x, y) in enumerate(_NORMALS):
            traction = {1: load.nxy * y - load.nx * x, 2: load.nxy * x - load.ny * y}
            nodes, stations = self.edge(number), self.xs if number % 2 else self.ys
            for start in range(0, len(nodes) - 1, 2):
                length = stations[start + 2] - stations[start]
                for node, share in zip(nodes[start : start + 3], _SIDE_SHARES, strict=True):
                    for direction, flow in traction.items():
                        forces[node, direction] += flow * length * share
        return {key: force for key, force in sorted(forces.items()) if force}


def _stations(side: float, shorter: float, half_waves: int, thickness: float) -> list[float]:
    """Where the nodes lie along one side: the ends and the middles of the elements."""
    wanted = max(ACROSS, math.ceil(ACROSS * side / shorter / LONGEST), PER_HALF_WAVE * half_waves)
    count = min(wanted, MOST)
    step = side / count
    strip = min(max(STRIP * thickness, NARROWEST * step), WIDEST * step)
    inner = [strip + (side - 2 * strip) * i / count for i in range(count + 1)]
    ends = [0.0, *inner, side]
    return [0.0, *[at for low, high in pairwise(ends) for at in ((low + high) / 2, high)]]
