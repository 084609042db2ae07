"""What a comparison works with: the question, the reader of its answer, and the exact tests."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any, TypeVar

import sympy as sp
from sympy.logic.boolalg import Boolean

from symlti.algebra import matrix, nullspace
from symlti.algebra.field.from_sympy import declare
from symlti.analysis.structure.controllability import rank
from symlti.errors import InputError, NoSolutionError
from symlti.logic import Cases, Condition, assume, execute, formula_of, point_where
from symlti.logic.results.points import Point, name_of
from symlti.marking import prose
from symlti.marking.answers import Reading, Wrong, says_nothing
from symlti.marking.comparison import (
    compare_expressions,
    compare_roots,
    evident_difference,
    impulse_parts,
    place_of,
)
from symlti.marking.realizations import read_system
from symlti.marking.registry import Kind, kind_of_class
from symlti.notation import text
from symlti.reading import Reader, symbols_in
from symlti.reading.grammar.names import VARIABLES
from symlti.systems.arguments import is_system, own_system
from symlti.systems.building import ss, tf
from symlti.systems.models import StateSpace, TransferFunction
from symlti.values import Record

__all__ = ["Task", "Wrong"]

T = TypeVar("T")
_NO_SOLUTION = re.compile(
    r"(?:no, )?(?:(?:there|it|this|that) is |it's |(?:it|this|[A-Z]) )?(?:no solution|none|"
    r"impossible|"
    r"not possible|(?:does not|doesn't) exist|no (?:such )?\w+ exists|no such \w+|"
    r"(?:the poles )?(?:cannot|can't|can not) be (?:done|placed|stabili[sz]ed))(?:$|[:,;.]| [-(])",
    re.I,
)


@dataclass(frozen=True)
class Task(Reading):
    """A question, and the parameter values at which its answer must be right.

    The methods that judge return if the answer passes, and otherwise raise `Wrong`.
    """

    assuming: tuple[Boolean, ...] = ()
    function: Callable[..., Any] | None = None  # None under `check`, which knows only the result
    arguments: Mapping[str, Any] = field(default_factory=dict)
    kind: Kind | None = None  # the function's own comparison
    all_cases: Callable[[], Cases[Any]] | None = None

    def within(self, *conditions: Boolean) -> Task:
        return replace(self, assuming=(*self.assuming, *conditions))

    def run(self, compute: Callable[[], T]) -> T:
        """Call `compute` under the assumptions. A public function that it calls does not warn."""

        def start() -> T:
            declare([x for x in self.names if name_of(x) not in VARIABLES])
            for condition in self.assuming:
                assume(condition)
            return compute()

        return execute(start, self.names, label="Checking")

    def point(self, condition: Boolean = sp.true) -> Point | None:
        """Return values, within the assumptions, at which a condition holds, if there are any."""

        def compute() -> Point | None:
            declare(self.names)
            return point_where(formula_of(condition))

        return self.run(compute)

    def argument(self, name: str) -> sp.MatrixBase:
        """Return an argument of the question as a matrix."""
        value, reader = self.arguments[name], Reader(symbols_in(self.names))
        is_grid = isinstance(value, str) and "[" not in value and re.search("[;\n]", value)
        return reader.matrix(value, name) if is_grid else reader.expressions(value, name)

    @property
    def plant(self) -> StateSpace:
        """The system of the question, from `sys`, or from `A` with `B` or `C`."""
        given = self.arguments
        first = given.get("sys", given.get("A"))
        is_alone = given.get("B") is None and given.get("C") is None
        if (
            is_alone
            and isinstance(first, (str, sp.Expr))
            and re.search(r"(?<![A-Za-z])[sz]\b", str(first))
        ):
            first = self.run(lambda: tf(first, dt=given.get("dt")))
        if is_system(first):
            system = own_system(first)
            return system if isinstance(system, StateSpace) else self.run(lambda: ss(system))
        return self.run(lambda: ss(first, given.get("B"), given.get("C"), dt=given.get("dt") or 0))

    def system(self, answer: Any, like: StateSpace) -> StateSpace:
        """Read a state-space system that should have the sizes of `like`."""
        return read_system(self, answer, like)

    def judge(self, key: Any, answer: Any) -> None:
        """Compare an answer with the result of the question, or with one case of it."""
        by_cases = kind_of_class(Cases)
        assert by_cases is not None
        if isinstance(key, Cases):
            return by_cases.compare(self, key, answer)
        if isinstance(key, NoSolutionError):
            if _denies(answer):
                return None
            if isinstance(answer, str) and not re.search(r"^[^a-z]*\d", self.value_text(answer)):
                raise InputError('If there is no solution, write "no solution".')
            raise Wrong(f"there is no solution, and the answer gives one. {str(key).rstrip('.')}")
        kind = self.kind or kind_of_class(type(key))
        if kind is None:
            raise InputError(f"There is no way to check an answer against {text(key)}.")
        is_plain = not isinstance(key, (bool, Condition, Boolean)) or isinstance(key, sp.Expr)
        if is_plain and _denies(answer) and not (says_nothing(answer) and _may_be_empty(key)):
            raise Wrong("there is a solution, and the answer says that there is none")
        self.attempt.unique &= kind.unique
        task = (
            self.within(key.assuming) if isinstance(key, Record) and not kind.everywhere else self
        )
        is_value = is_plain and (isinstance(key, TransferFunction) or not isinstance(key, Record))
        if is_value and _has_cases(answer):
            return by_cases.compare(task, key, answer)
        return kind.compare(task, key, answer)

    def compare(self, key: Any, answer: Any, label: str = "") -> None:
        """Compare a part of the answer in the way that is usual for its type."""
        try:
            replace(self, kind=None, all_cases=None).judge(key, answer)
        except Wrong as wrong:
            wrong.reason = f"in {label}, {wrong.reason}" if label else wrong.reason
            raise

    def fits(self, test: Callable[[], object]) -> bool:
        """Say whether the answer passes a test. If it fails, the test leaves no trace."""
        return self.failure(test) is None

    def failure(self, test: Callable[[], object]) -> Wrong | None:
        rounding = self.attempt.rounding
        before = rounding.groups if rounding else ()
        try:
            test()
        except Wrong as wrong:
            if rounding:
                rounding.groups = before
            return wrong
        return None

    def each(self, tests: Iterable[Callable[[], object]]) -> None:
        """Put the parts of an answer to their tests. For part marks they count alike.

        All are tried before one is reported, so that an unreadable part is always refused.
        """
        outcomes = [self.failure(test) for test in tests]
        if failures := [wrong for wrong in outcomes if wrong is not None]:
            failures[0].share = sum(x.share if x else 1 for x in outcomes) / len(outcomes)
            raise failures[0]

    def equal(self, expected: Any, claimed: Any, what: str = "") -> None:
        """Require equal expressions or matrices. Only `claimed` should hold typed numbers."""
        if not isinstance(expected, sp.MatrixBase):
            return self._equal(sp.S(expected), sp.S(claimed), what or "the value")
        if expected.shape != claimed.shape:
            sizes = *expected.shape, *claimed.shape
            raise Wrong("{} is {}×{}, and the answer is {}×{}".format(what or "the matrix", *sizes))
        for index, (x, y) in enumerate(zip(expected, claimed, strict=True)):
            self._equal(x, y, entry_name(expected, index, what))
        return None

    def _equal(self, expected: sp.Expr, claimed: sp.Expr, what: str) -> None:
        if expected == claimed:
            return
        if any(x in (sp.oo, -sp.oo) for x in (expected, claimed)):
            raise Wrong(f"{what} is {text(expected)}, and in the answer it is {text(claimed)}")
        task = self._on_half_lines(expected)
        steps = sp.Tuple(expected, claimed).atoms(sp.Heaviside)
        if steps and not self.unknowns(*steps):
            return task._equal_by_stages(expected, claimed, what, min(steps, key=str))
        if not self.unknowns(expected, claimed):
            found = evident_difference(expected, claimed, what, sp.And(*task.assuming))
            if found := found or task.run(lambda: compare_expressions(expected, claimed, what)):
                raise Wrong(found[1], found[0])
            return
        rounding = self.attempt.rounding
        assert rounding is not None
        if self.unknowns(expected):
            expected, claimed = sp.S.Zero, claimed - expected
        impulses = sorted(sp.Tuple(expected, claimed).atoms(sp.DiracDelta), key=str)
        parts = (impulse_parts(x, impulses) for x in (expected, claimed))
        given = sp.And(*task.assuming)
        for x, y in zip(*parts, strict=True):
            samples = rounding.samples(x, y, given, task.point)
            if not samples or not rounding.admits(samples):
                raise Wrong(f"{what} is not right to the digits given")

    def _equal_by_stages(
        self, expected: sp.Expr, claimed: sp.Expr, what: str, step: sp.Expr
    ) -> None:
        """Compare two signals before a step, and after it."""
        for relation, value in ((sp.Lt, sp.S.Zero), (sp.Gt, sp.S.One)):
            side = relation(step.args[0], 0, evaluate=False)
            if self.point(side) is not None:
                mine, theirs = (x.xreplace({step: value}) for x in (expected, claimed))
                self.within(side)._equal(mine, theirs, what)

    def _on_half_lines(self, expected: sp.Expr) -> Task:
        """Return the task for t ≥ 0, and for ω > 0 if `expected` is like a gain or a phase."""
        signed = sp.Tuple(*expected.atoms(sp.Abs, sp.sign, sp.atan2, sp.arg))
        given = sp.Tuple(*self.assuming)
        bounds = []
        for x in self.names:
            if name_of(x) == "t" and not given.has(x):
                bounds.append(sp.Ge(x, 0, evaluate=False))
            elif name_of(x) in ("omega", "ω", "w") and signed.has(x) and not given.has(x):
                bounds.append(sp.Gt(x, 0, evaluate=False))
        return self.within(*bounds)

    def require(self, condition: Condition | Boolean | bool, reason: str) -> None:
        """Require a condition to hold at every parameter value."""
        task = self.within(condition.assuming) if isinstance(condition, Condition) else self
        statement = sp.S(condition.expr if isinstance(condition, Condition) else condition)
        if statement is sp.true:
            return
        if (point := task.point(~statement)) is not None:
            raise Wrong(place_of(point, statement) + reason, point)

    def pair_off(self, keys: Sequence[Any], claims: Sequence[Any], test: Callable[..., Any]) -> int:
        """Return the most keys that can each have a claim of their own that passes `test`."""
        rounding = self.attempt.rounding
        best, best_groups, tries = 0, rounding.groups if rounding else (), 0

        def search(start: int, left: list[Any], paired: int) -> None:
            nonlocal best, best_groups, tries
            groups = rounding.groups if rounding else ()
            if paired > best:
                best, best_groups = paired, groups
            for index, claim in enumerate(left):
                # Only a rounded claim can fit two different keys, so only then is there a choice.
                if best >= paired + len(keys) - start or (tries := tries + 1) > 400:
                    return
                if self.fits(partial(test, keys[start], claim)):
                    search(start + 1, left[:index] + left[index + 1 :], paired + 1)
                    if not rounding:
                        return
                    rounding.groups = groups
            if best < paired + len(keys) - start - 1:
                search(start + 1, left, paired)

        search(0, list(claims), 0)
        if rounding:
            rounding.groups = best_groups
        return best

    def same_roots(self, expected: Sequence[sp.Expr], claimed: Sequence[sp.Expr]) -> None:
        """Require the same values, as often each, in any order."""
        if self.unknowns(claimed):
            wrong = Wrong("the values are not right to the digits given")
        elif found := self.run(lambda: compare_roots(expected, claimed)):
            wrong = Wrong(found[1], found[0])
            if not self.attempt.counting:
                raise wrong
        else:
            return
        wrong.share = self.pair_off(expected, claimed, self.equal) / max(
            len(expected), len(claimed)
        )
        if wrong.share < 1:
            raise wrong

    def ranks(self, M: sp.MatrixBase) -> Cases[int]:
        """Return the rank of a matrix as it was typed."""
        return self.run(lambda: rank(self.typed(M)))

    def require_rank(self, M: sp.MatrixBase, least: int, reason: str) -> None:
        for condition, found in self.ranks(M) if least else ():
            if found < least:
                self.require(~condition.expr, reason)

    def same_span(self, basis: sp.MatrixBase, columns: sp.MatrixBase) -> None:
        """Require the columns to span the same space as those of `basis`, which are independent."""
        self.attempt.unique = False
        n, r = basis.shape
        dimension = f"the subspace has dimension {r}, and the answer spans"
        if columns.cols < r:
            raise Wrong(f"{dimension} less")
        normals = self.run(lambda: _normals(basis)) if r else sp.eye(n)
        for j in range(columns.cols):
            if failure := self.failure(
                partial(self.equal, sp.zeros(n - r, 1), normals * columns[:, j])
            ):
                shown = ", ".join(text(x) for x in self.typed(columns[:, j]))
                place = place_of(failure.point, basis, self.typed(columns))
                raise Wrong(f"{place}the vector ({shown}) is not in the subspace", failure.point)
        self.require_rank(columns, r, f"{dimension} less")


def _normals(basis: sp.MatrixBase) -> sp.MatrixBase:
    """Return rows that span all that is orthogonal to the columns."""
    return nullspace(matrix(basis.T)).to_sympy().T


def entry_name(M: sp.MatrixBase, index: int, what: str = "") -> str:
    if len(M) == 1:
        return what or "the value"
    return f"entry ({index // M.cols + 1}, {index % M.cols + 1})" + (f" of {what}" if what else "")


def _denies(answer: Any) -> bool:
    """Say whether the answer is that there is no solution."""
    if not isinstance(answer, str):
        return isinstance(answer, NoSolutionError)
    steps = prose.split(prose.unframed(answer), prose.THEREFORE) or [""]
    is_denial = _NO_SOLUTION.match(steps[0]) or _NO_SOLUTION.match(steps[-1])
    return bool(is_denial) and not re.search(r"\b(?:if|unless|otherwise|when)\b", answer)


def _may_be_empty(key: Any) -> bool:
    """ "None" may say that a list is empty, or that a margin is infinite."""
    return (
        isinstance(key, (list, tuple, Record))
        or key is None
        or key is sp.oo
        or 0 in getattr(key, "shape", ())
    )


def _has_cases(answer: Any) -> bool:
    if not isinstance(answer, str):
        return isinstance(answer, (Cases, sp.Piecewise))
    return prose.has_cases(answer)
