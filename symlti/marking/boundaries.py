"""A condition with rounded bounds: each is moved onto the boundary that it stands for."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import partial
from itertools import islice, product

import sympy as sp
from sympy.logic.boolalg import Boolean

from symlti.logic.results.points import parameters_in
from symlti.marking.fitting import estimate
from symlti.marking.task import Task

_MOST_CHOICES = 16
_Move = tuple[Boolean, sp.Expr, sp.Expr]  # an exact relation, and two sides that must be equal


def moved_to(task: Task, claimed: Boolean, exact: Sequence[Boolean]) -> Iterator[Boolean]:
    """Yield the ways to write `claimed` with bounds of the `exact` conditions for rounded ones.

    While one is being looked at, the task holds what that takes of the typed numbers.
    """
    rounding = task.attempt.rounding
    if rounding is None or not task.unknowns(claimed):
        yield claimed
        return
    boundaries = sorted({x.lhs - x.rhs for part in exact for x in part.atoms(sp.Rel)}, key=str)
    relations = sorted((x for x in claimed.atoms(sp.Rel) if task.unknowns(x)), key=str)
    start, choices = rounding.groups, []
    for relation in relations:
        fitting: dict[Boolean, _Move] = {}
        for move in _moves(task, relation, boundaries):
            if move[0] not in fitting and task.fits(partial(task.equal, *move[1:])):
                fitting[move[0]] = move
            rounding.groups = start
        choices.append([*fitting.values()] or [(task.typed(relation), sp.S.Zero, sp.S.Zero)])
    for moves in islice(product(*choices), _MOST_CHOICES):
        rounding.groups = start
        if all(task.fits(partial(task.equal, *move[1:])) for move in moves):
            yield claimed.xreplace({x: move[0] for x, move in zip(relations, moves, strict=True)})


def _moves(task: Task, relation: sp.Rel, boundaries: Sequence[sp.Expr]) -> Iterator[_Move]:
    unknowns = task.unknowns(relation)
    names = set(parameters_in(relation)) - set(unknowns)
    difference = relation.lhs - relation.rhs
    top, bottom = difference.as_numer_denom()
    near = [f.as_numer_denom()[0] for f in boundaries if set(parameters_in(f)) == names]
    if len(names) == 1:
        (x,) = names
        roots = [
            root for f in boundaries if set(parameters_in(f)) == names for root in _zeros(f, x)
        ]
        (c, *others), slope = unknowns, top.diff(unknowns[0])
        if not others and not slope.has(c):  # K < 23.3, |a| < 1.41
            for root in roots:
                value = (-top.subs(c, 0) / slope).xreplace({x: root})
                yield (
                    relation.func(
                        *(side.xreplace({c: value}) for side in relation.args), evaluate=False
                    ),
                    value,
                    c,
                )
        near += [x - root for root in roots] if others else []
    for f in near if names else ():
        # The two sides are proportional, and a point far from the boundary gives the factor.
        points = [
            {
                x: sp.Rational(7 + 4 * i + 9 * j, 5) * (-1) ** j
                for i, x in enumerate(sorted(names, key=str))
            }
            for j in range(4)
        ]
        point = max(points, key=lambda p, f=f: abs(estimate(f, p) or 0))  # type: ignore[misc]
        mine, theirs = estimate(f, point), estimate(task.typed(top), point)
        if mine and theirs:
            sign = 1 if (mine / theirs).real > 0 else -1
            exact = relation.func(sign * f / task.typed(bottom), 0, evaluate=False)
            yield exact, f / f.xreplace(point), top / top.xreplace(point)


def _zeros(f: sp.Expr, x: sp.Expr) -> list[sp.Expr]:
    if not (slope := f.diff(x)).has(x):
        return [-f.subs(x, 0) / slope]
    if f.is_polynomial(x) and (p := sp.Poly(f, x)).domain in (sp.ZZ, sp.QQ):
        return p.real_roots()
    found = sp.solveset(f, x, sp.S.Reals)
    return list(found) if isinstance(found, sp.FiniteSet) else []
