"""Runs of letters that are products, such as `te^(-t)`, `cos2t` and the `ab` of an answer."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator
from itertools import islice, takewhile

_LONGEST = 16
_FUNCTION = re.compile("(?:sinh?|cosh?|tan|sqrt|ln|exp)")
_DIGITS = re.compile("[0-9]+")


def unglued(written: str, following: str, is_known: Callable[[str], bool]) -> list[str] | None:
    """Return the known names, functions and numbers that a name is made of, if there is one way.

    `following` is the text after the name. It tells the `e` of `te^(-t)` from a letter.
    """
    if len(written) > _LONGEST:
        return None
    if re.fullmatch("k[0-9]+", written) and re.match(r"(?:\.[0-9]+)?\^[({]?k", following):
        return ["k", written[1:]]
    has_power, has_bracket = following[:1] in tuple("^⁻⁽ᵗᵏ²"), following[:1] in ("(", "[")

    def may_follow(before: list[str], piece: str, is_last: bool) -> bool:
        after_function = bool(before and _FUNCTION.fullmatch(before[-1]))
        if _FUNCTION.fullmatch(piece):
            return not after_function
        if _DIGITS.fullmatch(piece):
            # sin2(t) may be a square.
            return after_function and (before[-1] == "sqrt" or not (is_last and has_bracket))
        if is_known(piece) or piece == "pi":
            return piece not in takewhile(lambda x: not _FUNCTION.fullmatch(x), before[::-1])
        if piece in ("i", "j"):
            return not before
        if piece == "e":
            return is_last and has_power
        return is_last and has_bracket and piece in ("u", "delta")

    def ways(before: list[str], rest: str) -> Iterator[list[str]]:
        if not rest:
            yield before
        for end in range(len(rest), 0, -1):
            if may_follow(before, rest[:end], end == len(rest)):
                yield from ways([*before, rest[:end]], rest[end:])

    found = list(islice(ways([], written), 2))
    return found[0] if len(found) == 1 and len(found[0]) > 1 else None
