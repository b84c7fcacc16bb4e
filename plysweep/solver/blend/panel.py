"""A panel to blend, and why some cannot be. This needs no compiler."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from plysweep.errors import InputError
from plysweep.scenario import Rules, Scenario
from plysweep.solver.rules import violation

DEFAULT_EFFORT = 4_000_000
MOST_NAMED = 5


class SizedPanel(NamedTuple):
    scenario: Scenario  # with a label, and with its angles chosen
    stack: tuple[float, ...]  # a laminate that holds, folded if it is woven
    proven: bool  # that no thinner one does


def named(labels: Iterable[str | None]) -> str:
    """The first few."""
    each = [repr(label) for label in labels]
    more = f" and {len(each) - MOST_NAMED:,} more" if len(each) > MOST_NAMED else ""
    return ", ".join(each[:MOST_NAMED]) + more


def check_rules(panels: Sequence[SizedPanel], rules: Sequence[Rules]) -> None:
    """The surface ply runs over a whole group, so all its panels must allow one angle there."""
    shared: set[float] | None = None
    narrowing = []
    for panel, own in zip(panels, rules, strict=True):
        allowed = set(own.outer[:1]) or {sign * x for x in own.angles or () for sign in (1, -1)}
        if shared is None or not shared <= allowed:
            key, given = ("outer", own.outer) if own.outer else ("angles", own.angles or ())
            listed = ", ".join(f"{angle:g}" for angle in given)
            narrowing.append(f"{panel.scenario.label!r} has {key} = [{listed}]")
            shared = allowed if shared is None else shared & allowed
        if not shared:
            raise InputError(
                "No blend meets the rules: the surface ply runs over every connected panel, but "
                f"{', and '.join(narrowing)}. Give them a surface angle in common."
            )


def no_blend(
    panels: Sequence[SizedPanel],
    rules: Sequence[Rules],
    stacks: Sequence[Sequence[float]],
    failing: Iterable[bool],
    max_drops: int | None,
) -> str:
    """What stood in the way of the nearest design that a search found."""
    reasons: dict[str, list[str | None]] = {}
    for panel, own, stack, fails in zip(panels, rules, stacks, failing, strict=True):
        if fails:
            reason = violation(own, stack) or "it does not carry its loads"
            reasons.setdefault(reason, []).append(panel.scenario.label)
    causes = "; ".join(f"for {named(labels)}, {reason}" for reason, labels in reasons.items())
    differing = [key for key in Rules._fields if len({getattr(own, key) for own in rules}) > 1]
    cures = [f"give the panels the same {' and '.join(differing)}"] * bool(differing)
    cures += ["raise max_drops"] * (max_drops is not None)
    return (
        f"Found no blend that meets every panel's rules. In the nearest, {causes or 'all fail'}. "
        f"To find one, {' or '.join([*cures, 'raise the effort'])}."
    )
