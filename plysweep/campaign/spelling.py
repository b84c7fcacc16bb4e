"""Which known name an unknown one is a slip for.

A hint must be safe to follow, and names that look alike often mean other things: `Nx` and `Ny`,
`min_fraction` and `max_fraction`, `mass_g` and `mass_kg`, `T300/5208` and `T300/5209`. So only
long words may be misspelt. Numbers and short words must agree, and a tie gives no hint.
"""

import re
from collections.abc import Iterable

_SHORTEST_WORD = 4  # below this, a word is a symbol, an axis or a unit
_SHORTEST_WITH_A_WRONG_LETTER = 6  # below this, one letter makes another word: stop, step
_OTHER_WORDS = {"model", "speed", "cause"}  # one letter from mode, seed and case


def squash(name: str) -> str:
    """A name without its letter case, spaces and punctuation."""
    return "".join(filter(str.isalnum, name.casefold()))


def words(name: str) -> list[str]:
    """The runs of letters and of digits in a name, in lower case."""
    spaced = re.sub("(?<=[a-z]{2})(?=[A-Z])", " ", name[:200])
    return re.findall(r"[^\W\d_]+|\d+", spaced.casefold())


def nearest(name: str, known: Iterable[str]) -> str | None:
    """The one known name that `name` spells in another way, or misspells."""
    known = list(dict.fromkeys(known))
    same = [each for each in known if squash(each) == squash(name)]
    matches = same or [each for each in known if _misspells(words(name), words(each))]
    return matches[0] if len(matches) == 1 else None


def _misspells(given: list[str], known: list[str]) -> bool:
    if len(given) == 1 and all(len(word) >= _SHORTEST_WORD for word in known):
        known = ["".join(known)]
    return len(given) == len(known) and all(map(_same_word, given, known))


def _same_word(given: str, known: str) -> bool:
    if given == known:
        return True
    if len(known) < _SHORTEST_WORD or not known.isalpha() or not given.isalpha():
        return False
    if given[0] != known[0] or given in _OTHER_WORDS or len(given) < _SHORTEST_WORD:
        return False
    if sorted(given) == sorted(known):
        return True
    if len(given) == len(known) < _SHORTEST_WITH_A_WRONG_LETTER:
        return False
    return one_edit_apart(given, known)


def one_edit_apart(first: str, second: str) -> bool:
    """One letter added, dropped or changed, or two neighbours swapped."""
    while first and second and first[0] == second[0]:
        first, second = first[1:], second[1:]
    swapped = first[1::-1] + first[2:]
    return second in (first[1:], swapped) or second[1:] in (first, first[1:])
