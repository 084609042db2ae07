"""Yes-or-no questions. The answer must give the right condition, and for the right property."""

from __future__ import annotations

import re
from typing import Any

import sympy as sp
from sympy.logic.boolalg import Boolean, BooleanAtom, BooleanFunction

import symlti
from symlti.algebra.field.from_sympy import declare
from symlti.errors import InputError, SymltiError
from symlti.logic import Cases, Condition, both, formula_of, negation, point_where
from symlti.logic.results.points import Point, evaluate, name_of, parameters_in
from symlti.logic.results.sets import condition_of_set
from symlti.marking.boundaries import moved_to
from symlti.marking.claims import ASKED, PLAINLY_STABLE, Claim, Unsettled, claims_in, property_named
from symlti.marking.comparison import place_of
from symlti.marking.ranges import read_condition
from symlti.marking.registry import marks
from symlti.marking.task import Task, Wrong
from symlti.systems.arguments import is_system
from symlti.systems.building import ss
from symlti.systems.models import StateSpace

_MARGINAL, _LYAPUNOV, _BIBO = "marginally stable", "Lyapunov stable", "BIBO stable"
_IMPLIES = {
    "stable": {_LYAPUNOV, _BIBO, "stabilizable", "detectable"},
    _MARGINAL: {_LYAPUNOV},
    "reachable": {"controllable", "stabilizable"},
    "controllable": {"stabilizable"},
    "observable": {"constructable", "detectable"},
    "constructable": {"detectable"},
    "minimal": {"reachable", "controllable", "stabilizable", "observable", "detectable"},
    "positive definite": {"positive semidefinite"},
}
_EXCLUDES = {
    _MARGINAL: {"stable", _BIBO},
    "indefinite": {"positive definite", "positive semidefinite"},
}
# Books use these for one another. They differ only in discrete time.
_TWINS = ({"controllable", "reachable"}, {"observable", "constructable"})


@marks(Condition, bool, BooleanAtom, BooleanFunction, sp.Rel)
def by_condition(task: Task, key: Any, answer: Any) -> None:
    key = key if isinstance(key, Condition) else Condition(sp.S(key))
    task = task.within(key.assuming)
    if isinstance(answer, str):
        return _by_sentence(task, key, answer)
    if isinstance(answer, sp.Set):
        own = parameters_in(key.expr) or task.names
        if len(own) != 1:
            raise InputError("A set can be the answer only where there is one parameter.")
        answer = condition_of_set(answer, own[0])
    elif isinstance(answer, Cases):
        answer = sp.Or(*[c.expr & sp.S(getattr(x, "expr", x)) for c, x in answer])
    claimed = task.read("condition", answer.expr if isinstance(answer, Condition) else answer)
    return _same_set(task, key, claimed)


def _by_sentence(task: Task, key: Condition, text: str) -> None:
    is_denied = key.subject.startswith("not ")
    asked = property_named(key.subject.removeprefix("not "))
    names = [name_of(x) for x in task.names if name_of(x) not in "sz" or key.expr.has(x)]
    claims = claims_in(
        task, _without_rank(task, text, asked), key.subject.removeprefix("not "), names
    )
    claims = [
        x._replace(
            holds=x.holds != (is_denied and bool(x.words)), property=_meant(task, key, x, claims)
        )
        for x in claims
        if x.property != "without cancellation" or len(claims) == 1
    ]
    senses = [_sense(x, asked, claims) for x in claims]
    regions = _regions(task, claims, senses)
    yes, no = (
        [x for x, sense in zip(regions, senses, strict=True) if sense is so] for so in (True, False)
    )
    # Where every claim says no, the answer is that it holds everywhere else.
    claimed = sp.Or(*yes) if yes else ~sp.Or(*no) if no else None
    is_own = any(x.property == asked for x in claims)
    if claimed is not None:
        failure = task.failure(lambda: _same_set(task, key, claimed))
        is_strict = (
            not yes and all("unstable" in x.words.lower() for x in claims) and asked == "stable"
        )
        if failure and is_strict and _differ_only_on_boundary(task, key.expr, task.typed(claimed)):
            raise Unsettled("The answer does not say what happens on the boundary.")
        if failure:
            raise failure
        if is_strict and not names and task.point(_truth(task, _MARGINAL) or sp.false) is not None:
            raise Unsettled("The system is marginally stable, which only some books call unstable.")
    if yes and no and (point := task.point(task.typed(sp.Or(*yes) & sp.Or(*no)))) is not None:
        raise Wrong(f"{place_of(point, *yes, *no)}the answer says both yes and no", point)
    for claim, region, sense in zip(claims, regions, senses, strict=True):
        if claim.property != asked and not (is_own and claim.where):
            _verify(task, claim, region, is_needed=sense is not None and not is_own)
    if claimed is None:
        words = f"the question is whether {key.noun} {key.subject}, and the answer does not say"
        said = sp.Or(*[x if c.holds else ~x for c, x in zip(claims, regions, strict=True)])
        if task.fits(lambda: _same_set(task, key, said)):
            raise Unsettled(f"{words[0].upper()}{words[1:]}.")
        raise Wrong(words)


def _without_rank(task: Task, text: str, asked: str) -> str:
    """Write "rank 2 if a ≠ 1" as the property that a full rank stands for."""
    if asked not in ("controllable", "reachable", "observable") or re.search(
        "(?i)[ai]b(?:le|ility)(?! matrix)", text
    ):
        return text
    n = task.plant.A.rows if task.function and "rank" in text.lower() else None
    text = re.sub(r"(?i)\b(?:has |is )?full[- ](?:row |column )?rank\b", asked, text)
    text = re.sub(r"(?i)\b(?:loses rank|rank[- ]deficient|rank drops)\b", f"not {asked}", text)
    if n is None or re.match(r"(?i)(?:yes|no)\b", text):
        return text
    stated = r"(?i)\b(?:the )?rank ?(?:\([^()]*\)|[A-Z]\w?)? ?(?:=|is)? ?(\d+)\b"
    return re.sub(stated, lambda x: asked if int(x[1]) == n else f"not {asked}", text)


def _meant(task: Task, key: Condition, claim: Claim, claims: list[Claim]) -> str:
    """Return the property that a claim's word stands for, in an answer to this question."""
    asked = property_named(key.subject.removeprefix("not "))
    if claim.property == ASKED:
        return asked
    if claim.property == PLAINLY_STABLE:
        if claim.holds and any(x[:3] == ("stable", False, claim.where) for x in claims):
            return _LYAPUNOV  # "stable, but not asymptotically"
        return asked if asked in (_LYAPUNOV, _BIBO) or not key.subject else "stable"
    if {asked, claim.property} in _TWINS or (asked, claim.property) == ("stable", _BIBO):
        truth = _truth(task, claim.property)
        is_alike = (
            key.aside is None if truth is None else _point_apart(task, key.expr, truth) is None
        )
        is_apart = any(x.property == asked for x in claims)  # the answer itself tells them apart
        is_input_output = claim.property != _BIBO or not (is_apart or _has_state(task))
        return asked if is_alike and is_input_output else claim.property
    return claim.property if key.subject else asked


def _has_state(task: Task) -> bool:
    given = task.arguments.get("sys")
    return isinstance(given, StateSpace) or not (
        is_system(given) or re.search("[sz]|None", str(given))
    )


def _sense(claim: Claim, asked: str, claims: list[Claim]) -> bool | None:
    """Return what a claim says of the property that was asked about, if anything."""
    if claim.property == asked:
        return claim.holds
    if not claim.holds:
        return False if claim.property in _IMPLIES.get(asked, ()) else None
    beside = {x.property for x in claims if x.holds and x.where == claim.where}
    if asked == "minimal" and "observable" in beside and beside & _TWINS[0]:
        return True
    if asked in _IMPLIES.get(claim.property, ()):
        return True
    return False if asked in _EXCLUDES.get(claim.property, ()) else None


def _regions(task: Task, claims: list[Claim], senses: list[bool | None]) -> list[Boolean]:
    stated = [read_condition(task, x.where) if x.where else None for x in claims]
    regions = []
    for claim, region, sense in zip(claims, stated, senses, strict=True):
        others = [
            x
            for x, so in zip(stated, senses, strict=True)
            if x is not None and (claim.where is None or so not in (sense, None))
        ]
        if claim.where is None and not others:
            raise InputError("'Otherwise' needs a condition before it.")
        regions.append(~sp.Or(*others) if region is None else region)
    return regions


def _truth(task: Task, name: str) -> Boolean | None:
    """Return where the system of the question has a property, if that can be found."""
    if name == "indefinite":
        least = _truth(task, "positive semidefinite")
        return None if least is None else ~least
    if name == _MARGINAL:
        bounded, stable = _truth(task, _LYAPUNOV), _truth(task, "stable")
        return None if bounded is None or stable is None else bounded & ~stable
    test = getattr(symlti, "is_" + name.lower().replace(" ", "_"), None)
    given = task.arguments
    if name in ("well posed", "coprime"):  # these are not of one system
        return None
    try:
        if test is not None and "M" in given:
            return task.run(lambda: test(given["M"])).expr
        if test is not None and "sys" in given:
            system = task.plant
        elif test is not None and "p" in given and len(p := task.argument("p")) == 1:
            system = task.run(lambda: ss(symlti.tf(1 / p[0])))
        else:
            return None
        return task.run(lambda: test(system)).expr
    except SymltiError:
        return None


def _verify(task: Task, claim: Claim, region: Boolean, is_needed: bool) -> None:
    """Require what the answer says of another property to be true."""
    if (truth := _truth(task, claim.property)) is None:
        if is_needed:
            raise Unsettled(f"Whether it is {claim.property} was not asked, and is not known here.")
        return
    for moved in moved_to(task, region, [truth]):
        if (point := task.point(moved & (~truth if claim.holds else truth))) is None:
            return
    fact = "not " * claim.holds + claim.property
    raise Wrong(
        f"{place_of(point or {}, truth, region)}it is {fact}, and the answer says otherwise", point
    )


def _point_apart(task: Task, key: Boolean, claimed: Boolean) -> tuple[bool, Point] | None:
    """Return the simplest point where just one of two conditions holds, and if that is the key."""

    def compute() -> tuple[bool, Point] | None:
        declare(task.names)
        mine, theirs = formula_of(key), formula_of(claimed)
        found, doubt = [], None
        for so, error in (
            (True, both(mine, negation(theirs))),
            (False, both(negation(mine), theirs)),
        ):
            try:
                if (point := point_where(error)) is not None:
                    found.append((so, point))
            except SymltiError as raised:
                doubt = raised
        if not found and doubt is not None:
            raise doubt
        return min(found, key=lambda pair: _height(pair[1]), default=None)

    return None if key == claimed else task.run(compute)


def _height(point: Point) -> int:
    return sum(abs(x.p) + 8 * x.q if x.is_Rational else 10**12 for x in point.values())


def _differ_only_on_boundary(task: Task, key: Boolean, claimed: Boolean) -> bool:
    relations = sp.Tuple(key, claimed).atoms(sp.Rel)
    inside = sp.And(*[sp.Ne(*x.args, evaluate=False) for x in relations])
    return task.point(inside & ((key & ~claimed) | (~key & claimed))) is None


def _same_set(task: Task, key: Condition, claimed: Boolean) -> None:
    task.attempt.said.append(claimed)
    if task.attempt.rounding is not None:
        ways = moved_to(task, claimed, [key.expr])
        if not any(_point_apart(task, key.expr, moved) is None for moved in ways):
            raise Wrong("the bounds are not right to the digits given")
    elif (apart := _point_apart(task, key.expr, claimed)) is not None:
        so, point = apart
        place = place_of(point, key.expr, claimed) or place_of(point, *point)
        raise Wrong(place + _complaint(key, so) + _slip(task, key, claimed, so, point), point)


def _complaint(key: Condition, so: bool) -> str:
    if not key.subject:
        return "the condition " + (
            "holds, and the answer does not" if so else "fails, and the answer holds"
        )
    positive = key.subject.removeprefix("not ")
    they = "they are" if key.noun.endswith(" are") else "it is"
    if so == (positive == key.subject):
        return f"{key.noun} {positive}, and the answer says that {they} not"
    return f"{key.noun} not {positive}, and the answer says that {they}"


def _slip(task: Task, key: Condition, claimed: Boolean, so: bool, point: Point) -> str:
    """Return the words that name a usual slip, if the answer has made one."""

    def is_same(first: Boolean, second: Boolean) -> bool:
        return _point_apart(task, first, second) is None

    def is_edge(relation: sp.Rel) -> bool:
        return not isinstance(relation, (sp.Eq, sp.Ne)) and evaluate(
            sp.Eq(*relation.args, evaluate=False), point
        )

    if not claimed.atoms(sp.Rel):
        return ""
    try:
        if key.aside is not None and is_same(key.aside.expr, claimed):
            return f"; it is the condition for being {key.aside.subject}"
        if key.caveat is not None and evaluate(key.caveat[0], point):
            return f". {key.caveat[1].rstrip('.')}"
        swapped = {sp.And: sp.Or, sp.Or: sp.And}.get(type(claimed))
        if swapped and is_same(key.expr, swapped(*claimed.args)):
            return f". Its parts are right, but they must be joined by '{swapped.__name__.lower()}'"
        on_edge = any(map(is_edge, claimed.atoms(sp.Rel)))
        if on_edge and _differ_only_on_boundary(task, key.expr, claimed):
            return ". The answer errs only on the boundary"
        if so and isinstance(key.expr, sp.Or) and task.point(claimed & ~key.expr) is None:
            return ". The answer has lost a case"
    except SymltiError:
        pass
    return ""
