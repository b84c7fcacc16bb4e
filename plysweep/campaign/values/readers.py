"""Readers for one value each. They take a Python value or text, and give its one plain form."""

import re
from collections.abc import Callable, Collection
from decimal import Decimal
from typing import Any

from plysweep import limits
from plysweep.campaign.problems import choices, show
from plysweep.campaign.spelling import squash
from plysweep.campaign.values.numerals import Exact, exact
from plysweep.campaign.values.units import KINDS, exact_quantity
from plysweep.errors import InputError
from plysweep.identity import canonical
from plysweep.laminate.notation import fold_angle, is_percentages, parse_layup

# Takes the value, and the words that name it in an error.
Reader = Callable[[Any, str], Any]

_CONTROL = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff]")


def real(kind: str, low: float, high: float, hint: str = "") -> Reader:
    """A number of this kind, from `low` to `high` in canonical units."""
    unit = f" {KINDS[kind].canonical}" if kind in KINDS else ""

    def read(value: Any, where: str) -> Exact:
        number = exact_quantity(value, kind, where)
        if not low <= float(number) <= high:
            bound = f"at most {high:g}" if number > high else f"at least {low:g}"
            if number <= 0 < low:
                bound = f"positive, and {bound}"
            raise InputError(f"{where}: must be {bound}{unit}, not {show(value)}{hint}")
        return exact(number)

    return read


def whole(low: int, high: int, hint: str = "") -> Reader:
    def read(value: Any, where: str) -> int:
        try:
            number = exact_quantity(value, "count", where)
        except InputError as error:
            raise InputError(f"{error}{hint}") from None
        if not low <= number <= high or number != int(number):
            raise InputError(
                f"{where}: must be a whole number from {low} to {high:,}, not {show(value)}{hint}"
            )
        return int(number)

    return read


def choice(known: Collection[str]) -> Reader:
    by_squashed = {squash(name): name for name in known}

    def read(value: Any, where: str) -> str:
        if not isinstance(value, str) or squash(value) not in by_squashed:
            raise InputError(f"{where}: {show(value)} is not known. {choices(value, known)}")
        return by_squashed[squash(value)]

    return read


def unless(words: Collection[str], reader: Reader) -> Reader:
    """`reader`, except that any of `words` gives None."""

    def read(value: Any, where: str) -> Any:
        if isinstance(value, str) and value.strip().lower() in words:
            return None
        return reader(value, where)

    return read


def label(value: Any, where: str) -> str:
    """Free text, which may have line breaks."""
    if isinstance(value, int | float) and not isinstance(value, bool):
        value = show(value)
    if not isinstance(value, str):
        raise InputError(f"{where}: expected text in quotes, not {show(value)}")
    if len(value) > limits.MAX_LABEL_CHARACTERS:
        raise InputError(f"{where}: shorten it to {limits.MAX_LABEL_CHARACTERS} characters")
    if _CONTROL.search(value):
        raise InputError(f"{where}: remove the control characters from {show(value)}")
    return value


def name(value: Any, where: str) -> str:
    """One short line of text."""
    text = label(value, where).strip()
    if not 0 < len(text) <= limits.MAX_NAME_CHARACTERS or re.search("[\t\r\n]", text):
        raise InputError(
            f"{where}: a name is one line of 1 to {limits.MAX_NAME_CHARACTERS} characters, "
            f"not {show(value)}"
        )
    return text


def edges(value: Any, where: str) -> str:
    letters = re.sub(r"[\s,/-]", "", value).upper() if isinstance(value, str) else ""
    if not re.fullmatch("[SCF]{4}", letters):
        raise InputError(
            f"{where}: {show(value)} is not four of the letters S, C and F (simply supported, "
            'clamped, free), for x=0, y=0, x=a, y=b. Write it like "SSSS"'
        )
    if "C" not in letters and letters.count("S") < 2:
        raise InputError(
            f"{where}: {letters} does not hold the plate, which could move as a rigid body. "
            "Clamp one edge, or support two"
        )
    return letters


def angle_set(value: Any, where: str) -> tuple[float, ...]:
    """Magnitudes from 0 to 90, sorted: 45, -45 and 135 all stand for ±45."""
    if isinstance(value, str):
        value = re.sub(r"(\+/?-|-/?\+|[±∓])\s*", "", value)
    given = [_angle(each, where, "±") for each in items(value, where)]
    angles = sorted(set(map(abs, given)))
    usual = given == angles or {0, 90} <= set(angles)
    if not usual and len(given) > 2 and is_percentages("/".join(map("{:g}".format, given))):
        raise InputError(
            f"{where}: {show(value)} looks like percentages of plies, which min_fraction bounds. "
            "If these are angles, give each once, in rising order"
        )
    if not 0 < len(angles) <= limits.MAX_ANGLES:
        raise InputError(
            f'{where}: give 1 to {limits.MAX_ANGLES} angles, such as 0, 45, 90, or "auto"; '
            f"{show(value)} has {len(angles)}"
        )
    return tuple(angles)


def truth(value: Any, where: str) -> bool:
    word = str(value).strip().lower()
    if word not in ("true", "yes", "1", "1.0", "false", "no", "0", "0.0"):
        raise InputError(f"{where}: expected true or false, not {show(value)}")
    return word[0] in "ty1"


def plies_of(value: Any, where: str, woven: bool) -> tuple[float, ...]:
    """Plies in order: layup notation, or a list of signed angles."""
    if not isinstance(value, str):
        return tuple(_angle(each, where) for each in items(value, where))
    if value.strip().lower() in ("", "none"):
        return ()
    try:
        return tuple(_rounded(angle) for angle in parse_layup(value, woven))
    except InputError as error:
        raise InputError(f"{where}: {error}") from None


def stack(value: Any, where: str) -> tuple[float, ...] | str:
    """The plies; or the text itself, if tape and cloth read it differently."""
    plies = plies_of(value, where, woven=False)
    return plies if plies == plies_of(value, where, woven=True) else str(value)


def layup(value: Any, where: str) -> str:
    """Notation, which `given_layups` reads once the material and the method are known."""
    if isinstance(value, str):
        return value.strip()
    plies = plies_of(value, where, woven=False)
    return f"[{'/'.join(f'{Decimal(repr(angle)):f}' for angle in plies)}]T" if plies else ""


def _angle(value: Any, where: str, prefix: str = "") -> float:
    if isinstance(value, str):
        value = value.removeprefix(prefix)
    angle = exact_quantity(value, "angle", where)
    if abs(angle) > 180:
        raise InputError(f"{where}: {show(value)} is not an angle; give degrees from -90 to 90")
    return _rounded(fold_angle(angle))


def _rounded(angle: float) -> float:
    return fold_angle(Decimal(canonical(angle)))


def several(reader: Reader, names: tuple[str, ...], hint: str) -> Reader:
    """A list with one value for each of `names`."""

    def read(value: Any, where: str) -> tuple[Any, ...]:
        parts = items(value, where)
        if len(parts) != len(names):
            meaning = f"{len(names)} numbers, [{', '.join(names)}]"
            raise InputError(f"{where}: expected {meaning}, not {show(value)}{hint}")
        return tuple(reader(part, where) for part in parts)

    return read


def items(value: Any, where: str) -> list[Any]:
    """The items of a list, or of text such as "0,45,90" or "0 45 90"."""
    if isinstance(value, str):
        text = re.sub(r" (?=%|°|deg|micro|[µμ]ε)", "", " ".join(value.split()).strip("[](){} "))
        if re.search("[0-9],[0-9]", text) and re.search(r"[;/|]|[^, ] [^,]", text):
            raise InputError(
                f"{where}: {show(value)} is ambiguous, because a comma may be a decimal mark or a "
                "separator. Write it like 0 22.5 45"
            )
        parts = [part for part in re.split(r"[ ,;/|]+", text) if part]
    elif isinstance(value, dict | bytes) or not hasattr(value, "__len__"):
        parts = [value]
    else:
        parts = value.tolist() if hasattr(value, "tolist") else value
    if not isinstance(parts, Collection) or len(parts) > limits.MAX_PLIES:
        raise InputError(f"{where}: expected a list of at most {limits.MAX_PLIES} values")
    return list(parts)
