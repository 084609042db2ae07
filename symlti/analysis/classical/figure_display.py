"""How the numbers of this chapter are shown: exactly if that is short, and always in decimals."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import sympy as sp

from symlti.algebra import Poly, Root
from symlti.algebra.field.balls import approximation
from symlti.algebra.field.long_constants import Constant
from symlti.algebra.real.certified import has_constant_coefficients
from symlti.algebra.real.certified_step import StepFigure
from symlti.analysis.classical.open_loop import as_fraction_of_polynomials
from symlti.logic import Condition, Result
from symlti.notation import latex, latex_words, text
from symlti.notation.decimals import in_decimals, needs_decimals
from symlti.steps import Equation, Term, eq, named
from symlti.steps.measured import has_decimal_data
from symlti.values import Value

_SHORT = 32  # characters of an exact number that is worth reading beside its decimals
_LONG = 120  # characters of a formula whose constants are better read in decimals
_SMALL = 100  # a fraction with a larger denominator stands for a decimal
_SIGNS = {"°": r"^{\circ}", "≈ ": r"\approx ", " ≈ ": r" \approx ", " = ": " = "}
_SIGNS |= {" ≤ ": r" \leq ", " ≥ ": r" \geq "}
_UNITS = {"°": " degrees", "%": " per cent"}
Row = tuple[str, Any]


def has_decimals(x: sp.Expr) -> bool:
    """Say whether a number, or a coefficient in a formula, is better read in decimals."""
    return needs_decimals(x) or any(n.q >= _SMALL for n in x.atoms(sp.Rational))


def is_long_number(x: sp.Expr) -> bool:
    """Say whether a number is shown in decimals alone."""
    if not x.is_number or not has_decimals(x):
        return False
    return x.has(Root, sp.CRootOf, StepFigure, Constant) or len(text(x)) > _SHORT


def _decimals(x: sp.Expr) -> sp.Expr:
    """On a long number, balls are several times faster than sympy's own evaluation."""
    return in_decimals(approximation(x, 100) if is_long_number(x) else x)


def short(x: sp.Expr) -> sp.Expr:
    """Return a number as it is if it is short, and else in decimals."""
    return _decimals(x) if is_long_number(x) else x


def about(x: sp.Expr, unit: str = "", *, joint: str = "") -> list[Any]:
    """Return the pieces of `x ≈ 1.414`, to follow a label, or a name if `joint` is " = "."""
    if is_long_number(x):
        return [" ≈ " if joint else "≈ ", _decimals(x), unit]
    if x.is_number and has_decimals(x):
        return [joint, x, " ≈ ", _decimals(x), unit]
    is_plain = x.is_Number and x.is_finite
    return [joint, x, unit if is_plain else _UNITS.get(unit, "") * (x != sp.oo)]


def valued(name: Any, x: sp.Expr, unit: str = "") -> list[Any]:
    return [sp.Symbol(name) if isinstance(name, str) else name, *about(x, unit, joint=" = ")]


def evaluated_equation(*sides: Any) -> Equation:
    """Return `eq(*sides)`, with the decimals of the last side beside it or in its place."""
    *formulas, x = sides
    if is_long_number(x):
        return eq(*formulas, "~", _decimals(x))
    return eq(*sides, "~", _decimals(x)) if x.is_number and has_decimals(x) else eq(*sides)


def in_degrees(*sides: Any) -> Equation:
    """As `evaluated_equation`, with a degree sign on a last side that is a plain number."""
    *formulas, x = sides
    if not x.is_number:
        return eq(*sides)
    shown = _decimals(x) if has_decimals(x) else x
    return eq(*formulas, "=" if shown is x else "~", named(r"{@x}^{\circ}", shown, x=shown))


def definition(label: str, x: sp.Expr, /, **values: Any) -> Equation:
    return evaluated_equation(named(label, x, **values), x)


def has_measured_coefficients(x: sp.Expr) -> bool:
    """Say whether the coefficients of a function are better read in decimals."""
    is_large = any(n.q >= _SMALL or abs(n.p) >= _SMALL**4 for n in x.atoms(sp.Rational))
    return is_large or x.has(Root, sp.CRootOf, sp.RootSum, Constant)


def fraction(num: Poly, den: Poly, variable: sp.Symbol) -> sp.Expr:
    """Return num/den in factors, or over a monic polynomial if its coefficients are measured."""
    x = num.value * den.value.reciprocal()
    if has_constant_coefficients(num, den):
        top, bottom = as_fraction_of_polynomials(x)
        plain = top.to_sympy(variable) / bottom.to_sympy(variable)
        if has_measured_coefficients(plain) and any(
            n > _SMALL for n in x.to_sympy(variable).atoms(sp.Integer)
        ):
            return plain
    return x.to_sympy(variable)


def formula(name: Term, x: sp.Expr) -> Equation:
    is_exact = has_decimal_data() and not x.has(Root, sp.CRootOf, sp.RootSum, Constant)
    if is_exact or not has_measured_coefficients(x):
        return eq(name, x)
    return eq(name, "~", in_decimals(x, 6))


@dataclass(frozen=True, repr=False)
class Phrase(Value):
    """Words and mathematics on one line, as text and as LaTeX."""

    plain: str
    source: str

    @staticmethod
    def of(pieces: Sequence[Any]) -> Phrase:
        pieces = [piece for piece in pieces if not isinstance(piece, str) or piece]
        return Phrase(
            "".join(p if isinstance(p, str) else text(p) for p in pieces),
            "".join(
                _SIGNS.get(p) or latex_words(p) if isinstance(p, str) else latex(p) for p in pieces
            ),
        )

    def __str__(self) -> str:
        return self.plain

    def _latex_(self) -> str:
        return self.source


def _with_decimals(piece: Any) -> list[Any]:
    """A formula with parameters and long constants is shown with their decimals."""
    if not isinstance(piece, sp.Expr) or piece.is_number or not needs_decimals(piece):
        return [piece]
    is_opaque = any(x.is_number for x in piece.atoms(Root, sp.CRootOf, StepFigure))
    return ["about ", in_decimals(piece)] if is_opaque or len(text(piece)) > _LONG else [piece]


def joined_pieces(groups: Sequence[list[Any]], separator: str = ", ") -> list[Any]:
    return [piece for group in groups for piece in (separator, *group)][1:]


def stretches(axis: sp.Set, x: sp.Symbol) -> list[Any]:
    """Return the pieces of `s ≤ -2 or -1 ≤ s ≤ 0`, for a union of closed intervals."""
    groups = []
    for interval in left_to_right(axis):
        low, high = map(short, interval.args[:2])
        if low == -sp.oo:
            groups.append(["all of it"] if high == sp.oo else [x, " ≤ ", high])
        else:
            groups.append([x, " ≥ ", low] if high == sp.oo else [low, " ≤ ", x, " ≤ ", high])
    return joined_pieces(groups, " or ") or ["none of it"]


def left_to_right(axis: sp.Set) -> list[sp.Interval]:
    """Return the intervals of a set. With parameters, only those that are infinite have a place."""

    def place(interval: sp.Interval) -> tuple[float, str]:
        low, high = interval.args[:2]
        return float(low) if low.is_number else float(high) if high.is_number else 0.0, str(low)

    return sorted(axis.atoms(sp.Interval), key=place)


@dataclass(frozen=True, repr=False)
class FigureList(Result):
    """A record that displays as rows. A root that holds parameters is named once."""

    def _rows(self) -> list[Row]:
        """Return labels, each with a value that displays itself or a list of pieces."""
        raise NotImplementedError

    def _parts(self) -> list[tuple[str, Any]]:
        rows = self._rows()
        formulas = [p for _, row in rows if isinstance(row, list) for p in row]
        roots = [
            r for p in formulas if isinstance(p, sp.Expr) for r in sorted(p.atoms(Root), key=str)
        ]
        roots = [r for r in dict.fromkeys(roots) if r.free_symbols]
        stem = "rho" if any(str(x).startswith("r") for x in self.free_symbols) else "r"
        names = {
            r: sp.Symbol(f"{stem}_{k}" if len(roots) > 1 else stem) for k, r in enumerate(roots, 1)
        }

        def shown(row: Any) -> Any:
            if isinstance(row, Condition):
                return replace(row, assuming=sp.true)  # the record states them itself
            if not isinstance(row, list):
                return row
            pieces = [p.xreplace(names) if isinstance(p, sp.Expr) else p for p in row]
            return Phrase.of([part for piece in pieces for part in _with_decimals(piece)])

        parts = [(label, shown(row)) for label, row in rows]
        return parts + [("where", Phrase.of([name, " = ", r])) for r, name in names.items()]
