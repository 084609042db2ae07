"""The derivation of a root locus, rule by rule."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import sympy as sp

from symlti.algebra import current
from symlti.algebra.real.certified import has_constant_coefficients
from symlti.analysis.classical import open_loop_notes as shared
from symlti.analysis.classical.boundary import OnBoundary
from symlti.analysis.classical.figure_display import (
    Phrase,
    about,
    evaluated_equation,
    formula,
    fraction,
    in_degrees,
    joined_pieces,
    short,
    stretches,
)
from symlti.analysis.classical.locus_points import meeting_polynomial, sum_of_roots
from symlti.analysis.classical.open_loop import OpenLoop
from symlti.analysis.classical.places import RootPlace, conjugate_point, places_of, without_scale
from symlti.notation.decimals import in_decimals
from symlti.steps import (
    Term,
    at,
    boxed,
    derivative,
    eq,
    group,
    heading,
    named,
    note,
    obstacle,
    show,
    statement,
    table,
)


def _standard_form(loop: OpenLoop, K: sp.Symbol, written: sp.Expr | None) -> Term:
    x = current().variable
    if written is None:
        lead = "The poles of the closed loop are the roots of $1 + KL = 0$, where"
    else:
        note("The characteristic equation is", statement("@p = 0", p=written))
        note("Divide by the terms without $@K$, which gives the form $1 + @K L(@x) = 0$.", K=K, x=x)
        lead = "Here"
    return shared.note_loop(loop, lead)


def nothing_moves(loop: OpenLoop, K: sp.Symbol, written: sp.Expr | None) -> None:
    _standard_form(loop, K, written)
    obstacle("This is a constant, so no root moves with $@K$.", K=K)


def locus_steps(
    loop: OpenLoop,
    written: sp.Expr | None,
    poles: Sequence[RootPlace],
    zeros: Sequence[RootPlace],
    way: int,
    result: Any,
) -> None:
    K, x = result.parameter, current().variable
    L = _standard_form(loop, K, written)
    starts, ends = _all_roots(poles), _all_roots(zeros)
    note(
        "As $@K$ goes from $0$ to $@limit$, the branches start at the poles and end at the zeros, "
        "or at infinity. The numbers of poles and zeros are $n = @n$ and $m = @m$:",
        table(
            [shared.shortened_each(starts) or ["none"], shared.shortened_each(ends) or ["none"]],
            ["poles", "zeros"],
        ),
        K=K,
        limit=result.sign * sp.oo,
        n=len(starts),
        m=len(ends),
    )
    note(
        r"On the locus $L = -1/@K$. So, as seen from a point of it, the angles of the zeros less "
        r"those of the poles add up to @angle degrees, give or take whole turns.",
        K=K,
        angle=180 if way > 0 else 0,
    )
    with heading("The real axis"):
        note(
            "A real point is on the locus if an @parity number of real poles and zeros lie to its "
            "right. That gives",
            boxed(_stated(stretches(result.real_axis, x))),
            parity="odd" if way > 0 else "even",
        )
    with heading("Asymptotes"):
        _asymptotes(loop, starts, ends, way, result)
    with heading("Breakpoints"):
        _breakpoints(L, loop, result)
    with heading("Crossings of the @boundary", boundary=loop.timebase.boundary):
        _crossings(L, loop, result)
    for title, pairs, own, other in (
        ("Angles of departure", result.departures, starts, ends),
        ("Angles of arrival", result.arrivals, ends, starts),
    ):
        if pairs:
            with heading(title):
                _angles(pairs, own, other, way, "poles" if own is starts else "zeros")


def _stated(pieces: list[Any]) -> Any:
    """Keep the numbers as values, so that the page can write them as it writes the others."""
    values = {f"x{k}": piece for k, piece in enumerate(pieces) if not isinstance(piece, str)}
    words = [
        Phrase.of([x]).source if isinstance(x, str) else f"@x{k} " for k, x in enumerate(pieces)
    ]
    return statement("".join(words), **values)


def _all_roots(places: Sequence[RootPlace]) -> list[sp.Expr]:
    pairs = [[p.value] if p.is_real else [p.value, conjugate_point(p.value, True)] for p in places]
    return [root for own, p in zip(pairs, places, strict=True) for root in own * p.power]


def _asymptotes(
    loop: OpenLoop, poles: list[sp.Expr], zeros: list[sp.Expr], way: int, result: Any
) -> None:
    if result.centroid is None:
        note("There are as many zeros as poles, so there is no asymptote.")
        return
    n, m = named("n", len(poles)), named("m", len(zeros))
    values = [sum_of_roots(p).to_sympy() for p in (loop.den, loop.num)]
    above = named(r"\sum p_j", sp.Add(*poles)) - named(r"\sum z_j", sp.Add(*zeros))
    numbers = (show(values[0]) - show(values[1])) / show(len(poles) - len(zeros))
    is_short = all(short(x) == x for x in values)
    sides = [named(r"\sigma_a", result.centroid), above / (n - m), *[numbers] * is_short]
    note(
        "The asymptotes meet at the centroid of the poles $p_j$ and the zeros $z_j$,",
        boxed(evaluated_equation(*sides, result.centroid)),
    )
    note(
        "and their angles are $180(2j + 1)/|n - m|$ degrees for whole $j$, which gives"
        if way > 0
        else "and their angles are $360j/|n - m|$ degrees for whole $j$, which gives",
        boxed(Phrase.of(joined_pieces([about(angle, "°") for angle in result.angles]))),
    )


def _breakpoints(L: Term, loop: OpenLoop, result: Any) -> None:
    K, x = result.parameter, current().variable
    q = meeting_polynomial(loop)
    q = shared.tidy_polynomial(without_scale(q)[1])
    gain = fraction(-loop.den, loop.num, x)
    name, slope = (
        named("@K", -1 / L, K=K),
        -loop.den.derivative() * loop.num + loop.den * loop.num.derivative(),
    )
    note(
        "Branches meet where the gain, as a function of $@x$, is stationary:",
        formula(name, gain),
        formula(derivative(name, x), fraction(slope, loop.num**2, x)),
        x=x,
    )
    if q.written_degree() < 1:
        note(
            "Away from the poles and zeros that derivative has no root, so there is no breakpoint."
        )
        return
    note(
        "Away from the poles and zeros, the derivative vanishes at the roots of",
        formula(shared.function("q", q.to_sympy()), q.to_sympy()),
    )
    chosen = [point for point, _ in result.breakpoints]
    others = [place for place in places_of(q) if place.value not in chosen]
    side = "positive" if result.sign > 0 else "negative"
    if others and has_constant_coefficients(q, loop.num, loop.den):
        rows = [[short(p.value), in_decimals(p.ratio(-loop.den, loop.num))] for p in others]
        note(
            "These roots are not on the locus, since $@K$ is not real and @side there:",
            table(rows, header=[x, K]),
            K=K,
            side=side,
        )
    if not chosen:
        note("At no root is $@K$ real and @side, so there is no breakpoint.", K=K, side=side)
        return
    note(
        "The breakpoints are the roots where $@K$ is real and @side:",
        *_points(L, result.breakpoints, K),
        K=K,
        side=side,
    )


def _points(L: Term, pairs: Any, K: sp.Symbol) -> list[Any]:
    x = current().variable
    return [
        boxed(
            [
                evaluated_equation(named("@x", point, x=x), point),
                evaluated_equation(named("@K", -1 / at(L, {x: point}), K=K), gain),
            ]
        )
        for point, gain in pairs
    ]


def _crossings(L: Term, loop: OpenLoop, result: Any) -> None:
    K, curve = result.parameter, OnBoundary.of(loop)
    shared.split_in_parts(L, curve)
    side = "positive" if result.sign > 0 else "negative"
    if not curve.imaginary.value:
        note(
            "$Y$ is always zero: where $-1/X$ is @side, the locus runs along the boundary.",
            side=side,
        )
    if not result.crossings:
        if curve.imaginary.value:
            note(
                "A crossing needs $Y = 0$ with $@K = -1/X$ finite and @side. No frequency has "
                "that.",
                K=K,
                side=side,
            )
        return
    note(
        "A crossing needs $Y = 0$ with $@K = -1/X$ finite and @side. That gives",
        *_points(L, result.crossings, K),
        K=K,
        side=side,
    )


def _angles(pairs: Any, own: list[sp.Expr], other: list[sp.Expr], way: int, kind: str) -> None:
    rest = "zeros" if kind == "poles" else "poles"
    note(
        r"Take a point of the locus close to one of the @kind, of multiplicity $r$, and in the "
        r"direction $\theta$ from it. Let $\alpha$ be the sum of the angles from the @rest to it, "
        r"and $\beta$ that from the other @kind, in degrees. Give or take whole turns,",
        statement(r"r\theta = @start + \alpha - \beta", start=180 if way > 0 else 0),
        kind=kind,
        rest=rest,
    )
    for root in dict.fromkeys(root for root, _ in pairs):
        angles = [angle for point, angle in pairs if point == root]
        results = boxed([in_degrees(named(r"\theta", angle), angle) for angle in angles])
        if not all(x.is_number for x in (*own, *other)):
            if any(angle.has(sp.atan2, sp.arg) for angle in angles):
                results = boxed(
                    statement(r"\theta = @angles", angles=[_as_angle(a) for a in angles])
                )
            note("At $@root$ that gives", results, root=short(root))
            continue
        sums = [
            _sum_of_angles(letter, root, [x for x in sources if x != root])
            for letter, sources in ((r"\alpha", other), (r"\beta", own))
        ]
        note("At $@root$, with $r = @r$:", *sums, results, root=short(root), r=len(angles))


def _as_angle(angle: sp.Expr) -> sp.Expr:
    return angle.replace(sp.atan2, lambda y, x: sp.arg(x + sp.I * y, evaluate=False))


def _sum_of_angles(letter: str, root: sp.Expr, sources: list[sp.Expr]) -> Any:
    """The decimals are only for reading, and the result does not rest on them."""
    angles = [180 * sp.arg(in_decimals(root - x, 30)) / sp.pi for x in sources]
    total = named(letter, sp.Add(*angles))
    shown = [in_decimals(sp.N(angle, 25), 5) for angle in angles]
    if len(shown) < 2:
        return eq(total, "=" if all(x.is_Integer for x in shown) else "~", sum(shown))
    terms = show(shown[0])
    for x in shown[1:]:
        terms = terms + (group(x) if x < 0 else show(x))
    relation = "=" if all(x.is_Integer for x in angles) else "~"
    return eq(total, relation, terms, relation, in_decimals(sp.N(sp.Add(*angles), 25), 5))
