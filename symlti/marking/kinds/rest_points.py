"""Equilibria, in any order and with a family in any parametrization."""

from __future__ import annotations

import re
from collections.abc import Iterator
from functools import partial
from itertools import product
from typing import Any, NamedTuple

import sympy as sp

from symlti.errors import InputError
from symlti.logic.results.points import name_of
from symlti.marking import prose
from symlti.marking.answers import says_nothing
from symlti.marking.claims import Unsettled
from symlti.marking.fitting import estimate
from symlti.marking.registry import marks
from symlti.marking.task import Task, Wrong
from symlti.modelling.equations import entries_of
from symlti.modelling.equilibria import Equilibria
from symlti.modelling.spellings import names_in
from symlti.notation import text

_RANGE = re.compile(
    r",?\s*(?:\b(?:for (?:every|all|any)|where|with|assuming)\b|\b[a-z] ?(?:∈|\\in\b|in Z\b)|"
    r"\b[a-z]\w? (?:is )?(?:an |any )?(?:integer|real|arbitrary|free)\b|\b[nk] ?= ?0, ?±)[^\n;]*"
)
_COUNTERS = ("n", "k", "m")


class _Family(NamedTuple):
    point: sp.MatrixBase
    integers: tuple[sp.Symbol, ...] = ()
    reals: tuple[sp.Symbol, ...] = ()

    def samples(self) -> Iterator[sp.MatrixBase]:
        """Yield enough members to tell apart families that are linear in their symbols."""
        ranges = [(0, 1, -1, 2, 3)] * len(self.integers) + [(0, sp.Rational(7, 3))] * len(
            self.reals
        )
        for values in product(*ranges):
            yield self.point.subs(dict(zip(self.integers + self.reals, values, strict=True)))


def _families(found: Any) -> list[_Family]:
    if not isinstance(found, Equilibria):
        return [_Family(sp.Matrix(point)) for point in found]
    return [
        _Family(
            point,
            tuple(x for x in free if x.is_integer),
            tuple(x for x in free if not x.is_integer),
        )
        for point, free in zip(found.points, found.free, strict=True)
    ]


def _point_texts(answer: str, size: int) -> list[list[str]]:
    """Return the entries of each point, from tuples, columns, or equations such as `x1 = 0`."""
    body = _RANGE.sub("", prose.unframed(answer))
    body = re.sub(r"[(\[][^=()\[\]]*[)\]]\*? ?=|\b(?:and|or)\b", ",", body).strip(" ,.{}")
    entries = entries_of(body if body[:2] in ("[[", "[(") else f"[{body}]")
    entries = [entry.rpartition("=")[2].strip() for entry in entries]
    points = []
    while entries:
        inner = re.fullmatch(r"[(\[](.*)[)\]](?:'|ᵀ|\^T)?", entries[0], re.S)
        parts = entries_of(f"[{inner[1]}]") if inner else []
        parts = parts[0].split() if len(parts) == 1 and size > 1 and entries[0][0] == "[" else parts
        is_tuple = len(parts) > 1 or (size == 1 and entries[0][:1] == "[")
        count = 1 if is_tuple else size
        points.append(parts if is_tuple else entries[:size])
        del entries[:count]
    if any(len(point) != size for point in points):
        raise InputError(f"Write each point with its {size} entries, as in (0, 1), (2, 3).")
    signs = [str.maketrans("±∓", "+-"), str.maketrans("±∓", "-+")]
    return [
        [entry.translate(table) for entry in point]
        for point in points
        for table in signs[: 1 + any("±" in entry for entry in point)]
    ]


def _read(task: Task, key: Any, answer: Any, size: int) -> list[_Family]:
    if isinstance(answer, Equilibria):
        return _families(answer)
    if not isinstance(answer, str):
        members = answer if isinstance(answer, (list, tuple)) else [answer]
        return [_Family(task.matrix(member, size, 1)) for member in members]
    free = {name_of(x) for family in _families(key) for x in family.integers + family.reals}
    is_periodic = any(family.integers for family in _families(key))
    parameters = set(map(name_of, task.names)) - free
    families = []
    for texts in _point_texts(answer, size):
        texts = [
            re.sub(r"(?<![A-Za-z])([nkm])(?=π|pi|\\pi)|(?<=π)(?=[nkm])", r"\1*", x) for x in texts
        ]
        new = {
            x
            for x in names_in(texts) - parameters
            if re.fullmatch(r"[a-df-hk-z]_?\d*", x) or x in free
        }
        symbols = [task.named(x) or sp.Symbol(x) for x in sorted(new)] if free else []
        reading = task.with_names(*symbols)
        point = sp.Matrix([reading.expression(x) for x in texts])
        counters = [x for x in symbols if is_periodic and x.name[0] in _COUNTERS]
        families.append(
            _Family(point, tuple(counters), tuple(x for x in symbols if x not in counters))
        )
    return families


def _nearest(task: Task, family: _Family, point: sp.MatrixBase) -> sp.MatrixBase:
    """Return the member of a family that is the point, if any is."""
    member, somewhere = family.point, dict.fromkeys(task.names, sp.Rational(7, 5))
    for x in family.reals + family.integers:
        slopes = task.typed(member).diff(x)
        place = next((i for i, c in enumerate(slopes) if c.is_number and c != 0), None)
        if place is None:
            raise Unsettled(f"Cannot compare a family that is not linear in {x}.")
        value = task.typed(point[place] - member[place].subs(x, 0)) / slopes[place]
        if x in family.integers:
            value = round((estimate(value, somewhere) or 0j).real)
        member = member.subs(x, value)
    return member


def _holds(task: Task, families: list[_Family], point: sp.MatrixBase, is_key: bool) -> bool:
    """Say whether a point of the key is in the answer, or one of the answer in the key."""
    for family in families:
        member = _nearest(task, family, point)
        if task.fits(partial(task.equal, *((point, member) if is_key else (member, point)))):
            return True
    return False


def _shown(task: Task, point: sp.MatrixBase) -> str:
    entries = ", ".join(map(text, task.typed(point)))
    return f"({entries})" if len(point) > 1 else entries


@marks("equilibria", Equilibria)
def _equilibria(task: Task, key: Any, answer: Any) -> None:
    wanted = _families(key)
    is_empty = says_nothing(answer) or (isinstance(answer, (list, tuple)) and not answer)
    if not wanted or is_empty:
        if wanted or not is_empty:
            raise Wrong("the answer has no point" if wanted else "there is no such point")
        return
    if isinstance(key, Equilibria) and any(test is not sp.true for test in key.where):
        if answer != key and str(answer).strip() != str(key):
            raise Unsettled("The equilibria lie on a curve, and it is not compared.")
        return
    claimed = _read(task, key, answer, len(wanted[0].point))
    for point in (x for family in claimed for x in family.samples()):
        if not _holds(task, wanted, point, is_key=False):
            raise Wrong(f"{_shown(task, point)} is not one of the points")
    missing = [
        x for family in wanted for x in family.samples() if not _holds(task, claimed, x, True)
    ]
    if not missing:
        return
    is_one_turn = not any(family.integers for family in claimed) and all(
        any(_holds(task, [family], x, False) for c in claimed for x in c.samples())
        for family in wanted
    )
    if is_one_turn and all(family.integers for family in wanted):
        raise Unsettled("The points are right up to whole turns, which the answer leaves out.")
    raise Wrong(f"the point {_shown(task, missing[0])} is missing")
