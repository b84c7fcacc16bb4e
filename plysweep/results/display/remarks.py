"""What a table says of a row beside its figures, and the notes that explain it."""

from collections.abc import Sequence
from typing import Any

from plysweep.scenario.cautions import (
    DOES_NOT_HOLD,
    REFINED_ONLY,
    USE_REFINED,
    count_not_holding,
    fails_refined_only,
    is_classical,
    leans_on_shear,
    model_warnings,
)

NOTICEABLY_LOWER = 0.98  # of the load factor: a refined factor that a table then shows
REFINED_NOTE = (
    f"Where a layup {DOES_NOT_HOLD} though its load factor is at least 1, {REFINED_ONLY}. "
    + USE_REFINED
)
GOVERNING_NOTE = "Of several load cases, the loads are those that govern, compression positive."
LEANS_NOTE = (
    "A layup that leans on shear is much weaker if Nxy reverses: see `reversed_shear_factor`."
)


def verdict(row: Any) -> str:
    """The mark of a layup that does not hold. Where there is no layup, its status says so."""
    return DOES_NOT_HOLD if row.layup and not row.holds else ""


def unmarked(count: int) -> str:
    """The warning that goes with data whose chosen columns leave out `holds`."""
    return f"{count_not_holding(count, 0)} These columns do not say which: add holds."


def remarks(row: Any) -> str:
    """Of a result, a band or a recommendation."""
    status, classical = getattr(row, "status", "optimal"), is_classical(row)
    flags = {
        DOES_NOT_HOLD: verdict(row),
        "unproven" if status == "feasible" else status: status != "optimal",
        "breaks rules": getattr(row, "broken_rules", None),
        "leans on shear": _leans(row),
        "one mode": getattr(row, "fixed_mode", None),
        "anisotropic": classical and row.anisotropic,
        "thick": classical and getattr(row, "thick", None),
    }
    return ", ".join(word for word, raised in flags.items() if raised)


def _leans(row: Any) -> bool:
    reverse = getattr(row, "reversed_shear_factor", None)
    return bool(reverse) and leans_on_shear(
        reverse, _least_factor(row), row.refined_buckling_factor
    )


def pair_remarks(row: Any) -> str:
    sides = {DOES_NOT_HOLD: row.holds, f"baseline {DOES_NOT_HOLD}": row.baseline_holds}
    return ", ".join(word for word, holds in sides.items() if holds is False)


def _least_factor(row: Any) -> float | None:
    return getattr(row, "load_factor" if hasattr(row, "load_factor") else "load_factor_min")


def refined_matters(row: Any) -> bool:
    """Whether the real plate carries less than the row's load factor would have one think."""
    factor, refined = _least_factor(row), row.refined_buckling_factor
    return bool(
        factor and refined and (refined < NOTICEABLY_LOWER * factor or factor >= 1 > refined)
    )


def notes(rows: Sequence[Any]) -> list[str]:
    found = [text for row in rows for text in model_warnings(row)]
    if any(map(_refined_only, rows)):
        found.insert(0, REFINED_NOTE)
    return list(dict.fromkeys(found + [LEANS_NOTE] * any(map(_leans, rows))))


def _refined_only(row: Any) -> bool:
    """Rows that stand for several results say so themselves."""
    return row.fails_refined_only if hasattr(row, "fails_refined_only") else fails_refined_only(row)
