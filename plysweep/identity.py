"""Canonical numbers and the hashes that identify scenarios."""

from hashlib import blake2b

# Part of every scenario's id. Raise it with any change that can alter a stored result.
SOLVER_VERSION = 2
DIGITS = 12  # significant, in every canonical number


def canonical(value: float) -> float:
    """Round to 12 significant digits, so that 20 in and 508 mm are the same number."""
    return float(f"{value:.12g}") + 0.0


def spell(value: object) -> str:
    """Write numbers, text and nested sequences in the one form that is hashed."""
    if isinstance(value, int | float):
        return f"{value + 0.0:.12g}"
    if isinstance(value, tuple | list):
        return f"({','.join([spell(item) for item in value])})"
    return str(value)


def digest(value: object) -> str:
    """An 80-bit hash, as 20 hexadecimal digits."""
    text = value if isinstance(value, str) else spell(value)
    return blake2b(text.encode(), digest_size=10).hexdigest()
