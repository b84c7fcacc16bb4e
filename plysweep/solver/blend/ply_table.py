"""Global ply ids, which count through the thickness from the top surface."""

from collections import defaultdict
from collections.abc import Iterable, Sequence

Half = Sequence[tuple[int, float]]  # each ply's number, which sorts by depth, and its angle


def with_outer_running_on(
    halves: Sequence[Half],
    plies: Sequence[int],
    outer: int,
    pairs: Iterable[tuple[int, int]],
    max_drops: int | None,
) -> Sequence[Half]:
    """With the first `outer` plies, whose angles all panels share, made the same plies in all.

    Where one of them was dropped, an equal ply under it is dropped in its place. If that would
    make too long a run of drops, nothing changes.
    """
    for first, second in pairs:
        thin, thick = sorted([halves[first], halves[second]], key=len)
        near_centre = len(thin) <= outer + 1
        run = abs(plies[first] - plies[second]) if near_centre else thick.index(thin[outer]) - outer
        if max_drops is not None and run > max_drops:
            return halves
    return [
        [(place - outer, angle) for place, (_, angle) in enumerate(half[:outer])] + [*half[outer:]]
        for half in halves
    ]


def number_plies(halves: Sequence[Half], plies: Sequence[int], first: int) -> list[tuple[int, ...]]:
    """The ids of each panel's plies, from `first`. Panels that share a ply give it one id.

    So do panels that lie apart, where the order allows it. That keeps the ply table short.
    """
    holders = defaultdict(list)
    for panel, half in enumerate(halves):
        for ply in half:
            holders[ply].append(panel)
    layers: list[float] = []  # the angle of each, down to the mid-plane
    upper: list[list[int]] = [[] for _ in halves]
    for (_, angle), panels in sorted(holders.items()):
        free = max(upper[panel][-1] + 1 if upper[panel] else 0 for panel in panels)
        if angle not in layers[free:]:
            layers.append(angle)
        for panel in panels:
            upper[panel].append(layers.index(angle, free))
    whole = [
        own + [2 * len(layers) - layer for layer in own[: count // 2][::-1]]
        for own, count in zip(upper, plies, strict=True)
    ]
    used = sorted({layer for own in whole for layer in own})
    ids = {layer: number for number, layer in enumerate(used, start=first)}
    return [tuple(ids[layer] for layer in own) for own in whole]
