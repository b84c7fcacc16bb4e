"""The values that one key takes: a list, a range with steps, or an interval to sample."""

from collections.abc import Mapping
from dataclasses import dataclass
from decimal import Decimal, localcontext
from typing import Any

from plysweep.campaign.problems import Problems, show
from plysweep.campaign.values.keys import KEYS, Key, unknown_key
from plysweep.campaign.values.numerals import DECIMAL, Exact, exact, starts_with_number
from plysweep.campaign.values.readers import items, real, whole
from plysweep.campaign.values.units import exact_quantity
from plysweep.errors import InputError
from plysweep.limits import MAX_ANGLES, MAX_SCENARIOS
from plysweep.scenario.inputs import INPUTS

_RANGE_KEYS = ["from", "to", "step", "count"]
_ANGLE = Key(real("angle", -180, 180), "angle")
_NEARLY = Decimal("1e-9")  # of a step: 0.333333333333 goes three times into 1


@dataclass(frozen=True)
class Listed:
    values: tuple[Any, ...]

    @property
    def count(self) -> int:
        return len(self.values)

    def at(self, index: int) -> Any:
        return self.values[index]

    def extremes(self, numeric: bool) -> list[Any]:
        """The few values that stand for all of them when limits are checked."""
        if not numeric:
            return list(self.values)
        smallest = min(self.values, key=lambda value: abs(float(value)))
        ends = min(self.values, key=float), max(self.values, key=float)
        return list(dict.fromkeys([*ends, smallest]))


@dataclass(frozen=True)
class Range:
    """`count` evenly spaced values, ends included; or, with no count, all that lie between."""

    first: Exact
    last: Exact
    count: int  # 0 for an interval
    whole: bool = False

    def at(self, index: int) -> Exact | int:
        return self._between(index, self.count - 1)

    def sample(self, share: float) -> Exact | int:
        """The value that lies this share of the way along, for a share from 0 to 1."""
        if self.count:
            return self.at(min(int(share * self.count), self.count - 1))
        first = float(self.first)
        return repr(first + share * (float(self.last) - first))

    def extremes(self, numeric: bool) -> list[Any]:
        """The ends and the value nearest zero. A sample never falls on an interval's very end."""
        if not self.count:
            return sorted([self.sample(1e-13), self.sample(1 - 1e-13)], key=float)
        first, last = float(self.first), float(self.last)
        zero = round(min(max(first / (first - last), 0), 1) * (self.count - 1))
        return Listed(tuple(self.at(index) for index in (0, zero, self.count - 1))).extremes(True)

    def _between(self, steps: int, total: int) -> Exact | int:
        """Weigh the ends, so that no error builds up from step to step."""
        weighed = DECIMAL.add(
            DECIMAL.multiply(Decimal(self.first), total - steps),
            DECIMAL.multiply(Decimal(self.last), steps),
        )
        value = DECIMAL.divide(weighed, total)
        return int(value) if self.whole else exact(value)


Sweep = Listed | Range


def read_sweep(name: str, value: Any, where: str, problems: Problems, sampled: bool) -> Sweep:
    """Read the one value, list or range that a campaign file gives for key `name`."""
    key = KEYS[name]
    if isinstance(value, dict) and name != "angles":
        return _read_range(key, value, where, problems, sampled)
    if not isinstance(value, list) or _is_one_list(name, value):
        value = [value]
    if not value:
        raise InputError(f"{where}: the list is empty. Give at least one value")
    if name == "angles":
        value = [_angle_range(v, where, problems) if isinstance(v, dict) else v for v in value]
    distinct = tuple(dict.fromkeys([key.read(each, where) for each in value]))
    if len(distinct) < len(value):
        problems.warn(f"{where} lists the same value more than once; it is used once.")
    return Listed(distinct)


def _is_one_list(name: str, value: list[Any]) -> bool:
    """Whether this is a list of single numbers, rather than of lists or of their spellings."""
    is_stack = INPUTS[name].reader in ("stack", "layup")

    def single(item: Any) -> bool:
        if not isinstance(item, str):
            return not isinstance(item, list | dict)
        return not is_stack and starts_with_number(item.lstrip("±")) and len(items(item, name)) == 1

    return (is_stack or INPUTS[name].is_list) and all(map(single, value))


def _angle_range(table: Mapping[str, Any], where: str, problems: Problems) -> list[Any]:
    """A range of angles is one angle set."""
    angles = _read_range(_ANGLE, table, where, problems, sampled=False)
    if angles.count > 2 * MAX_ANGLES:
        raise InputError(f"{where}: the range has more than {MAX_ANGLES} angles. Use a larger step")
    return [angles.at(index) for index in range(angles.count)]


def _read_range(
    key: Key, table: Mapping[str, Any], where: str, problems: Problems, sampled: bool
) -> Sweep:
    if key.kind is None:
        raise InputError(f"{where}: cannot be a range. Give one value or a list")
    first, last = _read_ends(key, table, where)
    counted = key.kind == "count"
    if "step" in table:
        step = exact_quantity(table["step"], key.kind, f"{where}.step")
        count, reached = _steps(first, last, step, where)
        if reached != last:
            problems.warn(
                f"{where}: steps of {show(table['step'])} do not land on {show(table['to'])}, so "
                f"the range stops short of it, after {count} values."
            )
        last = reached
    elif "count" in table:
        count = whole(1, MAX_SCENARIOS)(table["count"], f"{where}.count")
        if count == 1 and first != last:
            raise InputError(f"{where}: a range includes both ends, so count must be 2 or more")
    elif sampled:
        count = abs(int(last) - int(first)) + 1 if counted else 0
    else:
        raise InputError(f"{where}: add a step or a count to the range, or a [sampling] table")
    if first == last:
        return Listed((int(first) if counted else exact(first),))
    if counted and (last != int(last) or (int(last) - int(first)) % (count - 1)):
        raise InputError(f"{where}: the range must give whole numbers. Use a whole step")
    return Range(exact(first), exact(last), count, counted)


def _read_ends(key: Key, table: Mapping[str, Any], where: str) -> tuple[Decimal, Decimal]:
    for name in table:
        if name not in _RANGE_KEYS:
            raise InputError(unknown_key(name, _RANGE_KEYS, f"{where}."))
    ends = [key.read(table[end], f"{where}.{end}") for end in ("from", "to") if end in table]
    if len(ends) < 2 or None in ends or ("step" in table and "count" in table):
        raise InputError(
            f"{where}: a range is {{ from, to, step }} or {{ from, to, count }}, each a number"
        )
    return Decimal(ends[0]), Decimal(ends[1])


def _steps(first: Decimal, last: Decimal, step: Decimal, where: str) -> tuple[int, Decimal]:
    """How many values there are, and the last of them."""
    if step == 0:
        raise InputError(f"{where}: the step is zero. Give a step that leads from `from` to `to`")
    with localcontext(DECIMAL):
        steps = (last - first) / step
        if steps < 0:
            raise InputError(
                f"{where}: the range is empty, because the step leads away from `to`. "
                "Swap `from` and `to`"
            )
        if steps >= MAX_SCENARIOS:
            raise InputError(
                f"{where}: the range has {float(steps):.3g} values, and the limit is "
                f"{MAX_SCENARIOS:,} scenarios. Use a larger step"
            )
        if abs(steps - round(steps)) <= _NEARLY * round(steps):
            return round(steps) + 1, last
        return int(steps) + 1, first + int(steps) * step
