"""For a display that is easy to take in: decimals beside exact values, and names for repeats."""

from __future__ import annotations

import functools
import re
from collections.abc import Callable, Iterator
from typing import Any, TypeVar

import sympy as sp

from symlti.notation.decimals import in_decimals, needs_decimals
from symlti.notation.expressions import Naming, naming
from symlti.notation.lettering import on_a_page
from symlti.notation.objects import latex, sympy_parts, text
from symlti.notation.sentences import latex_stack

T = TypeVar("T")

_SHORT = 70  # characters in a line of an exact value that is read before its decimals
_LONGEST = 1200  # characters of an exact value that is shown at all beside its decimals
_MOST_NAMES = 9
_SPACING = re.compile(r"\\(?:left|right|frac|sqrt|cdot|,)|sqrt|[\s{}()*]|(?<=\\[a-z])[a-z]+")
_LETTERS = {
    "wave": [("ω", r"\omega"), ("β", r"\beta"), ("ν", r"\nu")],
    "radical": [("β", r"\beta"), ("μ", r"\mu"), ("ρ", r"\rho")],
    "root": [("λ", r"\lambda"), ("μ", r"\mu"), ("ρ", r"\rho")],
    "sum": [("p", "p"), ("q", "q"), ("χ", r"\chi")],
    "other": [("h", "h"), ("g", "g"), ("η", r"\eta")],
}


def with_decimals(value: Any, state: Callable[[Any, bool], str], typeset: bool) -> list[str]:
    """Return the lines for one part of a record. `state(value, is_exact)` writes `label = value`.

    An irrational value gets its decimals too. They come first if the exact form is long, and
    alone if it is very long.
    """
    exact = state(value, True)
    if not _wants_decimals(value):
        return [exact]
    rounded, written = in_decimals(value), text(value)
    if len(written) > _LONGEST:
        return [state(rounded, False)]
    rows = value.rows if isinstance(value, sp.MatrixBase) else 1
    if len(written) > _SHORT * rows:
        opening = (
            r"\text{exactly, } " if typeset else "exactly,\n" if "\n" in exact else "exactly, "
        )
        return [state(rounded, False), opening + exact]
    if typeset:
        return [rf"{exact} \approx {latex(rounded)}"]
    return [exact, state(rounded, False)] if "\n" in exact else [f"{exact} ≈ {text(rounded)}"]


def _wants_decimals(value: Any) -> bool:
    """Beside a parameter a radical is part of the formula, but exp(-1/5) is still a number."""
    parts = list(sympy_parts(value))
    if all(str(x) in ("s", "z", "t", "k") for part in parts for x in part.free_symbols):
        return any(map(needs_decimals, parts))
    terms = (x for part in parts for x in part.atoms(sp.Function, sp.CRootOf, sp.RootSum))
    return any(needs_decimals(x) for x in terms if x.is_number or isinstance(x, sp.RootSum))


def beside_decimals(value: Any, written: str, typeset: bool) -> str:
    """Return a value as it was written, and then its decimals if it is made of numbers alone."""
    parts = list(sympy_parts(value))
    if not all(x.is_number for x in parts) or not any(map(needs_decimals, parts)):
        return written
    rounded = in_decimals(value)
    return rf"{written} \approx {latex(rounded)}" if typeset else f"{written} ≈ {text(rounded)}"


def decimals_too(display: Callable[[Any], str]) -> Callable[[Any], str]:
    """Have a record that is typeset as one formula follow the rule of `with_decimals`."""

    @functools.wraps(display)
    def both(record: Any) -> str:
        values = [value for _, value in record._parts()]
        if on_a_page() or not _wants_decimals(values):
            return display(record)
        rounded, length = display(in_decimals(record)), len(text(values))
        if length > _LONGEST:
            return latex_stack([r"\text{In decimals,}", rounded])
        if length > 2 * _SHORT:
            return latex_stack(
                [r"\text{In decimals,}", rounded, r"\text{and exactly,}", display(record)]
            )
        return latex_stack([display(record), r"\text{or in decimals,}", rounded])

    return both


def naming_repeats(typeset: bool) -> Callable[[Callable[[T], str]], Callable[[T], str]]:
    """Have a display name each long radical, root or polynomial that it shows more than once."""

    def decorate(display: Callable[[T], str]) -> Callable[[T], str]:
        @functools.wraps(display)
        def shorter(value: T) -> str:
            if naming.get() is not None:  # a part of a larger display, which does the naming
                return display(value)
            found = Naming()
            token = naming.set(found)
            try:
                whole = display(value)
                found.rename(_chosen(found.seen, whole, typeset))
                if not found.names:
                    return whole
                body, lines = display(value), list(_definitions(found, typeset))
                if not lines:
                    return whole
            finally:
                naming.reset(token)
            if typeset:
                return latex_stack([body, r"\text{where } " + lines[0], *lines[1:]])
            return body + "\nwhere " + "\n      ".join(lines)

        return shorter

    return decorate


def _chosen(seen: dict[sp.Expr, str], whole: str, typeset: bool) -> dict[sp.Expr, str]:
    """Return the names. The longest goes first, and what is inside it then counts only once."""
    kinds: dict[sp.Expr, str] = {}
    rest = whole
    for x, written in sorted(seen.items(), key=lambda pair: -len(pair[1])):
        ink, count = len(_SPACING.sub("", written)), rest.count(written)
        is_long = ink >= 36 if x.is_Add else ink >= 5 and (count - 1) * ink >= 12
        if count > 1 and is_long and len(kinds) < _MOST_NAMES:
            kinds[x] = _kind(x, written, whole)
            rest = rest.replace(written, "#") + " " + written
    names: dict[sp.Expr, str] = {}
    words = set(re.findall(r"\\?[^\W\d_]+", re.sub(r"\\text\{[^{}]*\}", "", whole)))
    for kind in dict.fromkeys(kinds.values()):
        free = (pair for pair in _LETTERS[kind] if not words & {*pair, pair[1].lstrip("\\")})
        if (letter := next(free, None)) is not None:
            words |= {*letter}
            alike = sorted(
                (x for x in kinds if kinds[x] == kind), key=lambda x: whole.find(seen[x])
            )
            for number, x in enumerate(alike, 1):
                index = f"_{{{number}}}" if typeset else str(number)
                names[x] = letter[typeset] + index * (len(alike) > 1)
    return names


def _kind(x: sp.Expr, written: str, whole: str) -> str:
    if x.is_Pow:
        in_wave = re.search(rf"(?:sin|cos)(?:\\left)?\([^()]{{0,20}}{re.escape(written)}", whole)
        return "wave" if in_wave else "radical"
    is_root = isinstance(x, sp.CRootOf) or type(x).__name__ == "Root"
    return "sum" if x.is_Add else "root" if is_root else "other"


def _definitions(found: Naming, typeset: bool) -> Iterator[str]:
    write, names = latex if typeset else text, found.names
    pending = list(names)
    done: set[sp.Expr] = set()
    while (x := next((x for x in pending if x in found.used - done), None)) is not None:
        done.add(x)
        name = names[x]
        found.rename({other: word for other, word in names.items() if other != x})
        line = f"{name} = {write(x)}"
        if x.is_number:
            line += (r" \approx " if typeset else " ≈ ") + write(in_decimals(x))
        yield line
