"""Plain spellings for the characters that an encoding lacks: `90bar`, `+-45`, `xi1`, `N*mm`.

Layups, angles and units are spelled in forms that plysweep reads back.
"""

import codecs
import unicodedata

ERRORS = "plysweep-plain"  # the name of the error handler, for `encode` and for streams

_PLAIN = {
    **{"¯": "bar", "±": "+-", "∓": "-+", "°": "deg", "×": "x", "·": "*", "²": "^2", "³": "^3"},
    **{"≥": ">=", "≤": "<=", "µ": "u", "μ": "u", "ß": "ss", "ø": "o", "Ø": "O", "⁄": "/"},
    **dict.fromkeys("‐‑–—−─", "-"),
    **dict.fromkeys("‘’′", "'"),
    **dict.fromkeys("“”″", '"'),
    **{subscript: f"_{digit}" for digit, subscript in enumerate("₀₁₂₃₄₅₆₇₈₉")},
}


def plain(text: str, encoding: str = "ascii") -> str:
    """`text`, with each character that `encoding` lacks spelled in ASCII.

    >>> plain("[±45/90¯]s, ξ1, Flügel")
    '[+-45/90bar]s, xi1, Flugel'
    """
    return text.encode(encoding, ERRORS).decode(encoding)


def _spell(character: str) -> str:
    """By our table, by a Greek letter's name, or without its accent; or else by its code."""
    if character in _PLAIN:
        return _PLAIN[character]
    name = unicodedata.name(character, "").replace("LAMDA", "LAMBDA").split()
    if len(name) == 4 and name[0] == "GREEK" and name[2] == "LETTER":
        return name[3].lower() if character.islower() else name[3].title()
    parts = unicodedata.normalize("NFKD", character)
    bare = "".join(_PLAIN.get(part, part) for part in parts if not unicodedata.combining(part))
    return bare if bare.isascii() else ascii(character)[1:-1]


def _handle(error: UnicodeError) -> tuple[str, int]:
    if not isinstance(error, UnicodeEncodeError):
        raise error
    text, start = error.object, error.start
    if text[start] == "ε" and text[start - 1 : start] in ("µ", "μ"):  # microstrain, read as `ue`
        return "e", start + 1
    if start and all(each in "₀₁₂₃₄₅₆₇₈₉" for each in text[start - 1 : start + 1]):
        return _spell(text[start])[1:], start + 1  # a count has one underscore
    return _spell(text[start]), start + 1


codecs.register_error(ERRORS, _handle)
