"""Polynomial methods: the Smith–McMillan form, and Bézout's identity."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import sympy as sp

from symlti import algebra
from symlti.algebra import Mat, Poly, current, det_factors, lowest_terms, ratio
from symlti.analysis.realization.coordinates import frozen
from symlti.errors import NoSolutionError
from symlti.hints import ConditionLike, PolyLike
from symlti.logic import Result, public, unrecorded
from symlti.logic.calls.generic import generically, require_defined, require_nonzero
from symlti.notation import text
from symlti.steps import (
    check,
    det,
    eq,
    named,
    note,
    noting,
    obstacle,
    row_operation,
    worked,
)
from symlti.systems.arguments import polynomial_pair, take_assumptions, transfer
from symlti.systems.models import SystemLike
from symlti.systems.realization import over_common_denominator, polynomial_part
from symlti.systems.system_notes import transfer_name


@dataclass(frozen=True, repr=False)
class SmithMcMillanForm(Result):
    """The diagonal M = U G V of a transfer matrix. It unpacks as `M, U, V`.

    Attributes
    ----------
    M : sympy matrix
        Its diagonal holds εᵢ/ψᵢ in lowest terms, and then zeros.
    U, V : sympy matrix
        Polynomial matrices whose determinants are constant and not zero.
    numerators, denominators : tuple of sympy expressions
        The monic εᵢ, each of which divides the next, and the monic ψᵢ, each of which divides the
        one before. Their roots are the zeros and the poles.
    assuming : sympy boolean
    """

    M: sp.ImmutableMatrix
    U: sp.ImmutableMatrix
    V: sp.ImmutableMatrix
    numerators: tuple[sp.Expr, ...]
    denominators: tuple[sp.Expr, ...]

    def __iter__(self) -> Any:
        return iter((self.M, self.U, self.V))

    def _caption(self) -> str:
        return "Smith–McMillan form M = UGV, with U and V unimodular"

    def _parts(self) -> list[tuple[str, Any]]:
        return [("M", self.M), ("U", self.U), ("V", self.V)]


class _SmithReduction:
    """Elementary operations on a polynomial matrix N, which keep `U @ original @ V == N`."""

    def __init__(self, N: Mat) -> None:
        self.N, self.U, self.V = N, Mat.eye(N.rows), Mat.eye(N.cols)
        self.shown: list[Any] = []

    def entry(self, i: int, j: int) -> Poly:
        return Poly(self.N[i, j])

    def _apply(
        self, changes: dict[tuple[int, int], Any], columns: bool, words: str, **values: Any
    ) -> None:
        """Multiply by the identity with these entries changed. `words` has # for R or C."""
        size, before = self.N.shape[columns], self.N
        E = Mat([[changes.get((i, j), int(i == j)) for j in range(size)] for i in range(size)])
        if columns:
            self.N, self.V = self.N @ E.T, self.V @ E.T
        else:
            self.N, self.U = E @ self.N, E @ self.U
        if noting():
            label = words.replace("#", "C" if columns else "R")
            self.shown.append(row_operation(before, label, self.N, columns=columns, **values))

    def swap(self, i: int, k: int, columns: bool) -> None:
        if i != k:
            changes = {(i, i): 0, (k, k): 0, (i, k): 1, (k, i): 1}
            self._apply(changes, columns, rf"#_{{{k + 1}}} \leftrightarrow #_{{{i + 1}}}")

    def add(self, i: int, k: int, multiple: Poly, columns: bool) -> None:
        if multiple.value:
            factor = "" if multiple in (1, -1) else "@c "
            sign = "-" if multiple.coeffs()[-1].has_minus_sign() else "+"
            words = rf"#_{{{i + 1}}} \gets #_{{{i + 1}}} {sign} {factor}#_{{{k + 1}}}"
            size = -multiple if sign == "-" else multiple
            self._apply({(i, k): multiple.value}, columns, words, c=size.value)

    def _bring_least_degree(self, k: int) -> bool:
        """Bring an entry of least degree to (k, k). Return False if all that is left is zero."""
        places = [(i, j) for i in range(k, self.N.rows) for j in range(k, self.N.cols)]

        def cost(place: tuple[int, int]) -> tuple[int, bool, tuple[int, int]]:
            p = self.entry(*place)
            coeffs = p.coeffs()
            return len(coeffs), not (coeffs and coeffs[-1].is_never_zero()), p.value.size()

        for i, j in sorted(places, key=cost):
            if not self.entry(i, j).is_zero():
                self.swap(i, k, columns=False)
                self.swap(j, k, columns=True)
                return True
        return False

    def _clear(self, k: int) -> bool:
        """Divide the rest by the pivot. Return True if nothing is left over."""
        pivot, rows, cols = self.entry(k, k), range(k + 1, self.N.rows), range(k + 1, self.N.cols)
        for i in rows:
            self.add(i, k, -(self.entry(i, k) // pivot), columns=False)
        for j in cols:
            self.add(j, k, -(self.entry(k, j) // pivot), columns=True)
        if not (self.N[rows, k].is_zero() and self.N[k, cols].is_zero()):
            return False
        for i in rows:
            for j in cols:
                if not (self.entry(i, j) % pivot).is_zero():
                    self.add(k, i, Poly(1), columns=False)
                    return self._clear(k)
        return True

    def run(self) -> list[Poly]:
        """Reach the Smith form, and return its invariant polynomials."""
        found = []
        for k in range(min(self.N.shape)):
            self.shown = []
            if not self._bring_least_degree(k):
                break
            while not self._clear(k):
                self._bring_least_degree(k)
            if (scale := self.entry(k, k).lead().inverse()) != 1:
                words = rf"#_{{{k + 1}}} \gets {'-' if scale == -1 else '@c '}#_{{{k + 1}}}"
                self._apply({(k, k): scale}, False, words, c=scale)
            found.append(self.entry(k, k).trimmed())
            if self.shown:
                note(
                    "Bring an entry of least degree to place (@k, @k), and divide by it, until it "
                    "is monic, stands alone and divides all that is left.",
                    *self.shown,
                    k=k + 1,
                )
        return found


@public("Smith–McMillan form")
def smith_mcmillan(G: SystemLike, *, assume: ConditionLike | None = None) -> SmithMcMillanForm:
    """Return M = U G V = diag(εᵢ/ψᵢ), with the unimodular polynomial matrices U and V.

    For a polynomial matrix it is the Smith form.

    Parameters
    ----------
    G : system, or a transfer function as text, an expression or a matrix
    assume : text or sympy boolean, optional

    Examples
    --------
    >>> import symlti as lt
    >>> form = lt.smith_mcmillan("[1/s 0; 0 1/(s + a)]")
    >>> form.denominators, form.assuming
    ((s*(a + s), 1), Ne(a, 0))
    """
    matrix, x = transfer(G, assume=assume).G, current().variable
    with unrecorded():
        den = over_common_denominator(matrix.flat())[1]
        work = _SmithReduction(polynomial_part(matrix * den.value))
        name, d = transfer_name(matrix), named("d(@x)", den.value, x=x)
        N = transfer_name(work.N, "N")
        note(
            "Take out the least common denominator $d$ of the entries.",
            name,
            eq(name, N / d),
            [d, N],
        )
        fractions = [lowest_terms(ratio(p, den)) for p in work.run()]
    U, V = work.U, work.V
    require_defined(U, V, Mat([[p.value for pair in fractions for p in pair]]))
    require_nonzero([*det_factors(U), *det_factors(V)])
    for top, bottom in fractions:
        top.gcd(bottom)  # records that they stay coprime
    entries = {(k, k): ratio(*pair) for k, pair in enumerate(fractions)}
    M = Mat([[entries.get((i, j), 0) for j in range(V.rows)] for i in range(U.rows)], V.rows)
    if noting():
        left, right = named("U", U), named("V", V)
        note(
            "The row operations, done on $I$, give $U$, and the column operations give $V$. "
            "Their determinants are constant, as they must be.",
            [left, right],
            [eq(det(left), algebra.det(U)), eq(det(right), algebra.det(V))],
        )
        note(
            "Divide the Smith form by $d$, and cancel. The numerators hold the zeros, and the "
            "denominators the poles.",
            eq(named("M(@x)", M, x=x), left * named("G(@x)", matrix, x=x) * right, M),
        )
    numerators, denominators = (
        tuple(pair[k].value.to_sympy() for pair in fractions) for k in (0, 1)
    )
    return SmithMcMillanForm(frozen(M), frozen(U), frozen(V), numerators, denominators)


def _shared_factor(p: Poly, q: Poly, common: Poly) -> None:
    P, Q = named("p", p), named("q", q)
    note("The polynomials are", [P, Q])
    if not common.value:
        obstacle("Both are zero, and so is every $xp + yq$.")
        return
    obstacle(
        "Both have the factor $@g$. It divides every $xp + yq$ too, and so that is never 1.",
        [eq(name, f.value) for name, f in ((P, p), (Q, q))],
        g=common,
    )


def _cofactors(p: Poly, q: Poly) -> tuple[Poly, Poly]:
    common, x, y = p.xgcd(q)
    if common.degree():
        if noting():
            _shared_factor(p, q, common)
        shared = f"they share the factor {text(common.value.to_sympy())}"
        raise NoSolutionError(
            f"No x and y give xp + yq = 1: {shared if common.value else 'p and q are both zero'}."
        )
    return x, y


@public("Bézout identity")
def bezout(
    p: PolyLike, q: PolyLike, *, assume: ConditionLike | None = None
) -> tuple[sp.Expr, sp.Expr]:
    """Return the polynomials `(x, y)` of least degrees with xp + yq = 1.

    Parameters
    ----------
    p, q : polynomial
        Text, an expression, or the coefficients from the highest power down.
    assume : text or sympy boolean, optional

    Raises
    ------
    NoSolutionError
        If `p` and `q` are not coprime. The message names the common factor.

    Examples
    --------
    >>> import symlti as lt
    >>> lt.bezout("s + a", "s")
    (1/a, -1/a)
    """
    take_assumptions(assume)
    first, second = polynomial_pair(p, q)
    x, y = generically(lambda: _cofactors(first, second))
    if noting():
        _explain_bezout(first, second, x, y)
    return x.to_sympy(), y.to_sympy()


def _explain_bezout(p: Poly, q: Poly, x: Poly, y: Poly) -> None:
    P, Q, X, Y = (named(label, f) for label, f in zip("pqxy", (p, q, x, y), strict=True))
    note("The polynomials are", [P, Q])
    m, n = (len(f.coeffs()) - 1 for f in (p, q))
    if min(m, n) > 0:
        shifts = [f * Poly.variable() ** k for f, count in ((p, n), (q, m)) for k in range(count)]
        sylvester = Mat([f.coeffs(m + n) for f in shifts]).T
        S = named("S", sylvester)
        unknowns = named("c", Mat.column([*x.coeffs(n), *y.coeffs(m)]))
        note(
            "Seek $x$ of degree below @n and $y$ of degree below @m. List their coefficients in "
            "$c$, lowest power first, and compare powers in $xp + yq = 1$. The matrix of these "
            "equations is Sylvester's.",
            [eq(S * unknowns, Mat.eye(m + n)[:, 0]), S],
            m=m,
            n=n,
        )
        note(
            "Its determinant is the resultant, which vanishes iff $p$ and $q$ share a root. Solve.",
            eq(det(S), algebra.det(sylvester)),
            unknowns,
        )
    note("So the polynomials are", [X, Y])
    check("Check.", worked(X * P + Y * Q, 1))
