"""Patterns by which an editor accepts every spelling that `values` reads.

JSON Schema has no flag to ignore case, so each letter is spelt both ways.
"""

from collections.abc import Iterable

from cbtso.instance.values import FALSE, TRUE, UNITS

_SIZE = r"(\d+([.,]\d+|\.)?|\.\d+)"
_ZERO = r"(0+([.,]0*)?|\.0+)"
_SIGNS = {"/": r"\s*/\s*", "^": r"\^"}


def _any_of(words: Iterable[str]) -> str:
    def spelt(letter: str) -> str:
        return f"[{letter.upper()}{letter}]" if letter.islower() else _SIGNS.get(letter, letter)

    return f"({'|'.join(''.join(map(spelt, word)) for word in words)})"


def _whole(pattern: str) -> str:
    return rf"^\s*({pattern})\s*$"


def _quantity(units: Iterable[str], sign: str = "") -> str:
    return _whole(rf"{sign}({_SIZE}\s*{_any_of(units)}|{_ZERO})")


def whole_numbers(*allowed: int) -> str:
    return _whole(rf"0*({'|'.join(map(str, allowed))})(\.0*)?")


DURATION = _whole(rf"({_SIZE}\s*{_any_of(UNITS['duration'])}\s*)+|\d+(:[0-5]\d){{2}}|{_ZERO}")
CLOCK = _whole(r"\d\d?(:[0-5]\d){1,2}\s*([AaPp]([Mm]|\. ?[Mm]\.?))?")
LENGTH = _quantity(UNITS["length"])
SPEED = _quantity(UNITS["speed"])
SHARE = _quantity(UNITS["share"])
RATE = _quantity(UNITS["rate"])
GRADE = _quantity(UNITS["grade"], r"[-+−]?\s*")
SECONDS = _quantity(["s"])
NUMBER = _whole(f"[-+]?{_SIZE}")
COUNT = _whole(r"\d+(\.0*)?")
FLAG = _whole(_any_of(TRUE + FALSE))
