"""One call's state, and the judge that answers the kernel's questions.

A plain call takes the generic answer to an open question and records what that assumed. Under
`explore`, it also leaves the other answers on a stack, and the algorithm is run again for each.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping, Sequence
from contextlib import AbstractContextManager, contextmanager
from dataclasses import dataclass, field
from typing import TypeVar

from symlti.algebra.field.enclosures import without_hidden_zeros
from symlti.algebra.field.generators import Field, current
from symlti.algebra.field.ring import Contradiction, MPoly, Rule, key_of, rewrite
from symlti.algebra.field.to_sympy import expanded
from symlti.algebra.field.transcendental import recomputed
from symlti.algebra.standalone import undefined
from symlti.errors import InputError, LimitError, UndecidedError
from symlti.logic.calls.pieces import described, pieces
from symlti.logic.formulas.common_zeros import common_zeros
from symlti.logic.formulas.formula import (
    NONZERO,
    Atom,
    Formula,
    Junction,
    Signs,
    all_of,
    any_of,
    atoms,
    both,
    either,
    factors_of,
    negation,
)
from symlti.logic.formulas.loci import Locus, locus_of
from symlti.logic.formulas.region import Region
from symlti.logic.formulas.search import find, is_open, possible
from symlti.logic.formulas.solver import GaveUp
from symlti.logic.formulas.space import MOST_EFFORT, Space
from symlti.notation import text
from symlti.reading import Reader

T = TypeVar("T")
MOST_BRANCHES = 3000


@dataclass
class Branch:
    """The answers given so far to open questions, and the set where they are right."""

    path: list[Formula] = field(default_factory=list)
    answers: dict[Hashable, dict[Hashable, bool]] = field(default_factory=dict)  # by their scope

    def further(self, *pieces: Formula) -> Branch:
        answers = {scope: dict(known) for scope, known in self.answers.items()}
        return Branch([*self.path, *pieces], answers)


class Outside(BaseException):
    """The current branch lies outside the assumptions, or where the entries are not defined."""


class Run:
    """The judge of one call."""

    def __init__(self, field: Field, reader: Reader) -> None:
        self.field, self.reader, self.space = field, reader, Space(field)
        field.judge = self
        self.given: list[Formula] = []  # the user's assumptions, and that the entries are defined
        self.stated: list[Hashable] = []  # the assumptions that need not be read again
        self.arguments: tuple[object, ...] = ()  # of the call, and of the nested ones under way
        self.ended: list[tuple[object, Formula]] = []  # nested calls' results and assumptions
        self.shortest: set[Formula] = set()  # the formulas of cases, which are shortened already
        self.branch = Branch()
        self.forks: list[Branch] | None = None  # None in a plain call
        self._region = Region(self.space)
        self._open: tuple[Region, bool] = (self._region, True)
        self._located: tuple[Region, Locus | None] = (self._region, None)
        self._nonzero: list[Sequence[MPoly]] = []  # assumed, and not yet worth factoring
        self._indifferent = False
        self._captured: list[Formula] | None = None
        self._declared: list[Formula] = []  # the part of `given` that the symbols themselves carry
        self._scope: tuple[object, ...] = ()  # names the assumptions of the nested calls under way
        self._before_scope: Region | None = None

    @property
    def region(self) -> Region:
        """The parameter values that the call is now about."""
        self._settle()
        return self._region

    def _settle(self) -> None:
        while self._nonzero:
            self._take(negation(common_zeros(self._region, self._nonzero.pop(0))))

    def needs(self) -> Formula:
        """Return what the answers so far have assumed, beyond what was given."""
        return False if self.region.is_empty else all_of(self.branch.path)

    def forget(self) -> None:
        """Go back to all that was given, as if nothing had been asked."""
        self._nonzero.clear()
        self.branch = Branch()
        self._enter(self.given_region())

    def _take(self, formula: Formula) -> None:
        self.branch.path.append(formula)
        self._enter(self._region.where(formula))

    def _enter(self, region: Region) -> None:
        changed = region.shortening_rules != self._region.shortening_rules
        self._region = region
        if changed:
            self._impose()

    def _impose(self) -> None:
        """Have the kernel compute modulo the region's equations: exp(a*T) is 1 where a = 0."""
        rules = list(self._region.shortening_rules)
        self.field.impose(rules)
        solved = {rule.slot for _, rule in self._region.solved}
        for slot, generator in list(enumerate(self.field.generators)):
            if generator.needs & solved:
                with self.capturing() as defined:
                    try:
                        value = recomputed(slot)
                    except ZeroDivisionError:
                        continue
                if value is not None and not possible(self._region, negation(all_of(defined))):
                    rules = [*rules, Rule(slot, value.den, (value.num,))]
                    self.field.impose(rules)

    def assume(self, formula: Formula) -> bool:
        """Take a formula as given, on every branch. Return False if it holds nowhere."""
        self.given.append(formula)
        if not possible(self._region, formula):
            if self.branch.path and (self.forks is not None or self._scope):
                raise Outside
            return False
        self._enter(self._region.where(formula))
        return True

    def given_region(self) -> Region:
        return Region(self.space).where(all_of(self.given))

    @contextmanager
    def scope(self, name: Hashable) -> Iterator[list[Formula]]:
        """End with the block what is taken as given in it, and leave that in the list.

        An answer may rest on those assumptions, so it is kept under their `name`.
        """
        region, asked = self.region, len(self.branch.path)
        saved = self._scope, self._before_scope, list(self.stated), len(self.given)
        self._scope, self._before_scope = (*self._scope, name), self._before_scope or region
        taken: list[Formula] = []
        try:
            yield taken
        finally:
            self._settle()
            self._scope, self._before_scope, self.stated, count = saved
            lasting = [fact for fact in self.given[count:] if fact in self._declared]
            taken += [fact for fact in self.given[count:] if fact not in lasting]
            self.given[count:] = lasting
            self._enter(region.where(all_of([*lasting, *self.branch.path[asked:]])))

    def introduce(self, signs: Mapping[int, Signs]) -> None:
        # Nothing is known of a new parameter, so these facts can contradict no others.
        facts = [Atom((self.space.variable(slot),), known) for slot, known in signs.items()]
        region = self.region
        self.given += facts
        self._declared += facts
        self._enter(Region(self.space, [*region.facts, *facts], region.solved))

    def define(self, polys: Sequence[MPoly], signs: Signs) -> None:
        region = self.region
        formula = any_of(region.atom(p, signs) for p in polys)
        if formula is True:
            return
        if self._captured is not None:
            self._captured.append(formula)
            if formula is False and signs == NONZERO:
                raise ZeroDivisionError
            return
        is_new = not self.branch.path or possible(region, negation(formula))
        if is_new and self.forks is not None and self.branch.path:
            # It was worked out from the branch's signs and equations, and speaks for it alone.
            formula = either(negation(all_of(self.branch.path)), formula)
        if is_new and not self.assume(formula):
            raise InputError(undefined(signs))

    @contextmanager
    def postponing_equations(self) -> Iterator[None]:
        """Within the block, lower no powers by the branch's equations. Questions still use them.

        Lowering hides common factors from the gcd, so a long formula would swell at each step.
        """
        self.field.impose([rule for rule in self.field.equations if rule.degree == 1])
        try:
            yield
        finally:
            self._impose()

    @contextmanager
    def capturing(self) -> Iterator[list[Formula]]:
        """Collect what conversions need in order to be defined, and do not assume it."""
        before, self._captured = self._captured, []
        try:
            yield self._captured
        finally:
            self._captured = before

    def known_signs(self, p: MPoly) -> Signs:
        return self._region.known_signs(self._reduced(p) if self.field.rules else p)

    def _reduced(self, p: MPoly) -> MPoly:
        """Return a polynomial with the sign of `p`, after the rules for roots and sines."""
        if len(self.field.equations) == len(self._region.shortening_rules):
            return p
        num, den = rewrite(p, self.field.one, self.field.rules)
        return num * den

    def vanishes(self, p: MPoly) -> bool:
        if self.field.rules:
            num = rewrite(p, self.field.one, self.field.rules)[0]
            if not without_hidden_zeros(self.field, num):
                return True
        curves = [atom.factors for atom in self._region.equations]
        if any(len(factors) == 1 and not p % factors[0].poly for factors in curves):
            return True
        if self.branch.answers and self._answers.get((_name(p),)) is False:
            return True
        return (locus := self._locus()) is not None and locus.contains(self._reduced(p))

    def _locus(self) -> Locus | None:
        """Return what the branch's equations imply together, if there are several."""
        if self._located[0] is not self._region:
            self._located = (self._region, locus_of(self.space, self._region.facts))
        return self._located[1]

    def is_reading_a_case(self) -> bool:
        return self.forks is not None and self._captured is None

    def is_indifferent(self) -> bool:
        return self._indifferent and self._is_generic()

    def _is_generic(self) -> bool:
        """Say whether any polynomial that is not written as zero can be taken to be nonzero."""
        if self.forks is not None or not self.field.free:
            return False
        if self._open[0] is not self._region:
            self._open = (self._region, is_open(self._region))
        return self._open[1]

    def all_zero(self, polys: Sequence[MPoly]) -> bool:
        if self._is_generic():
            if not self._indifferent:
                self._nonzero.append(polys)
            return not polys
        key = tuple(map(_name, polys))
        if key not in self._answers:
            nonzero = negation(self.zeros_of(map(self._reduced, polys)))
            if self.forks is None:
                self._refuse_to_guess(nonzero, polys)
            if not self.holds(nonzero, key):
                self._answers.update({(part,): False for part in key})
        return not self._answers[key]

    def zeros_of(self, polys: Iterable[MPoly]) -> Formula:
        """Return the formula that all the polynomials are zero, on this branch."""
        region = self.region
        if (locus := self._locus()) is not None:
            polys = [p for p in polys if not locus.contains(p)]
            if any(map(locus.is_never_zero, polys)):
                return False
        return common_zeros(region, polys)

    def _refuse_to_guess(self, nonzero: Formula, polys: Sequence[MPoly]) -> None:
        if all(factor.plain for factor in factors_of(nonzero)):
            return
        try:
            witness = find(self._region, nonzero)
            if witness is None or witness.real:
                return
        except GaveUp:
            pass
        raise UndecidedError(
            f"Cannot decide whether {text(expanded(polys[0]))} is zero for all parameter values: "
            "no known identity proves it, and no value shows otherwise. Write it in a simpler form."
        )

    def sign(self, p: MPoly, prefer: int) -> int:
        if self.all_zero([p]) if p else True:
            return 0
        prefer = prefer or 1
        formula = self.region.atom(self._reduced(p), frozenset({prefer}))
        return prefer if self.holds(formula, (key_of(p), prefer)) else -prefer

    def holds(self, formula: Formula, key: Hashable = None) -> bool:
        """Answer whether a formula holds, narrowing the branch if it does so only in part."""
        key = formula if key is None else key
        if key not in self._answers:
            self._answers[key] = self._choose(self.region.narrow(formula), key)
        return self._answers[key]

    @property
    def _answers(self) -> dict[Hashable, bool]:
        return self.branch.answers.setdefault(self._scope, {})

    def _choose(self, formula: Formula, key: Hashable) -> bool:
        region = self._region
        if isinstance(formula, bool) or not possible(region, formula):
            return formula is True
        if self.forks is None:
            self._take(formula)
            return True
        if not possible(region, negation(formula)):
            return True
        options = [
            (piece, answer)
            for side, answer in ((formula, True), (negation(formula), False))
            for piece in pieces(region, side)
        ]
        if not options:
            raise Contradiction
        if self._before_scope is not None:  # the cases must also cover what the scope leaves out
            rest = all_of(negation(piece) for piece, _ in options)
            if possible(self._before_scope.where(all_of(self.branch.path)), rest):
                self.forks.append(self.branch.further(rest))
        options.sort(key=lambda option: sum(atom.is_equation for atom in atoms(option[0])))
        for piece, answer in reversed(options[1:]):
            self.forks.append(self.branch.further(piece))
            self.forks[-1].answers.setdefault(self._scope, {})[key] = answer
        self._take(options[0][0])
        return options[0][1]

    @contextmanager
    def _detour(self, branch: Branch, forks: list[Branch] | None) -> Iterator[None]:
        """Work on another branch, and then come back with only the new assumptions."""
        saved = self.region, self.branch, self.forks, self._indifferent, len(self.given)
        self.branch, self.forks = branch, forks
        try:
            yield
        finally:
            self._nonzero.clear()
            region, self.branch, self.forks, self._indifferent, count = saved
            self._enter(region.where(all_of(self.given[count:])))

    @contextmanager
    def back_in(self, region: Region) -> Iterator[None]:
        """Work in a wider region, as if nothing had been assumed."""
        with self._detour(Branch(), None):
            self._enter(region)
            yield

    @contextmanager
    def unrecorded(self) -> Iterator[None]:
        if self.forks is not None:
            yield
            return
        with self._detour(Branch([], self.branch.further().answers), None):
            self._indifferent, before = True, self._region
            yield
            taken = all_of(self.branch.path)
        if taken is not True and _loses_a_piece(before, taken):  # no continuity reaches that piece
            self._take(taken)

    def explore(self, compute: Callable[[], T], within: Formula = True) -> list[tuple[Formula, T]]:
        """Run `compute` on every branch, and return each branch's formula and result."""
        outer = list(self.branch.path)
        starts = pieces(self.region, self.region.narrow(within))
        forks = [self.branch.further(piece) for piece in reversed(starts)]
        found: list[tuple[Formula, T]] = []
        for _ in range(MOST_BRANCHES):
            if not forks:
                return [(described(self.region, path), result) for path, result in found]
            with self._detour(forks.pop(), forks):
                path = self.branch.path
                path[:] = [*outer, *(part for part in path[len(outer) :] if part is not True)]
                self._enter(self._region.where(all_of(path[len(outer) :])))
                try:
                    if not self._region.is_empty:
                        result = compute()
                        found.append((all_of(path[len(outer) :]), result))
                except Outside:
                    pass
                except Contradiction:
                    if self._is_inhabited():  # then it is a fault in the algorithm
                        raise
        raise LimitError(
            f"The problem splits into more than {MOST_BRANCHES} cases. Give some parameters "
            "values with .subs(), or narrow them with assume=."
        )

    def _is_inhabited(self) -> bool:
        try:
            witness = find(Region(self.space), both(*self.given, *self.branch.path))
        except GaveUp:
            return False
        return witness is not None and witness.real


def _loses_a_piece(region: Region, formula: Formula) -> bool:
    """Say whether a formula leaves nothing of one option of a fact such as a = 0 or b = 0."""
    choices = (fact for fact in region.facts if isinstance(fact, Junction))
    options = (x for fact in choices for x in fact.parts if any(a.is_equation for a in atoms(x)))
    return any(possible(region, x) and not possible(region, both(x, formula)) for x in options)


def _name(p: MPoly) -> Hashable:
    """Return a key that the multiples of a polynomial share."""
    primitive = p.primitive()[1]
    return key_of(-primitive if p and primitive.leading_coefficient() < 0 else primitive)


def one_budget() -> AbstractContextManager[None]:
    """Within the block, all shortening shares a third of the effort that one formula is allowed."""
    return this_run().space.effort.limited(MOST_EFFORT // 3)


def this_run() -> Run:
    judge = current().judge
    assert isinstance(judge, Run)
    return judge
