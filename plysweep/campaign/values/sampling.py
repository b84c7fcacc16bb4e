"""Seeded Sobol and Latin-hypercube points in the unit cube, from `scipy.stats.qmc`."""

import warnings
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any, Self

from plysweep.errors import PlysweepError
from plysweep.identity import digest

SAMPLING_METHODS = ("grid", "sobol", "latin-hypercube")

_CHUNK = 8192
_HALF_CELL = 2.0**-31  # Sobol points lie on a lattice that includes 0, the very end of a range


@dataclass(frozen=True)
class Points:
    """`count` points. Every worker draws them anew, so `fingerprint` shows that they agree."""

    method: str
    count: int
    seed: int
    dimensions: int
    fingerprint: str = ""

    def at(self, index: int) -> list[float]:
        chunk, offset = divmod(index, _CHUNK)
        return _chunk(self, chunk)[offset]

    def with_fingerprint(self) -> Self:
        return replace(self, fingerprint=_fingerprint(replace(self, fingerprint="")))


@lru_cache(maxsize=4)
def _chunk(points: Points, chunk: int) -> list[list[float]]:
    bare = replace(points, fingerprint="")
    if _fingerprint(bare) != points.fingerprint:
        raise PlysweepError(
            "this machine's SciPy or NumPy draws other sample points than the one that recorded "
            "the campaign. Install the same versions on every machine, or submit the file again"
        )
    return _draw(bare, chunk * _CHUNK, min(_CHUNK, points.count - chunk * _CHUNK))


@lru_cache(maxsize=64)
def _fingerprint(points: Points) -> str:
    return digest(_draw(points, 0, min(points.count, 16)))


def _draw(points: Points, start: int, count: int) -> list[list[float]]:
    from scipy.stats import qmc

    if points.method == "latin-hypercube":
        return _hypercube(points)[start : start + count].tolist()
    engine = qmc.Sobol(points.dimensions, rng=points.seed)
    if start:
        engine.fast_forward(start)
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "The balance properties", UserWarning)
        return (engine.random(count) + _HALF_CELL).tolist()


@lru_cache(maxsize=2)
def _hypercube(points: Points) -> Any:
    """A hypercube cannot be drawn in pieces. Its columns can, which takes a third of the memory."""
    import numpy as np
    from scipy.stats import qmc

    engine = qmc.LatinHypercube(1, rng=points.seed)
    cube = np.empty((points.count, points.dimensions))
    for column in range(points.dimensions):
        cube[:, column] = engine.random(points.count)[:, 0]
    return cube
