"""Reading an answer in the names, and the shape, of the result that it is compared with."""

from __future__ import annotations

import re
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import Any

import sympy as sp
from sympy.logic.boolalg import Boolean

from symlti.algebra.field.from_sympy import declare
from symlti.errors import InputError, NoSolutionError
from symlti.logic import Cases, assume, execute, formula_of, point_where
from symlti.logic.results.points import Point, name_of, parameters_in
from symlti.reading import Reader, symbols_in

ANSWER = "the answer"
_MOST_REPEATS = 100
_OTHERWISE = ("otherwise", "else")
_NOTHING = re.compile(
    r"(?:there (?:is|are) |it has )?(?:none|∅|\\emptyset|\\varnothing|empty|\{ ?\}|\[ ?\]|"
    r"no(?: finite| transmission| invariant| uncontrollable| unobservable| hidden)? "
    r"(?:zero|pole|root|mode|eigenvalue)e?s?)\.?",
    re.I,
)
_NO_SOLUTION = re.compile(
    r"(?:there is |it is |it )?(?:no solution|none|impossible|not possible|does not exist|"
    r"doesn't exist|no such \w+(?: exists)?)(?:\.?$|[:,]| because| since)",
    re.I,
)
_INFINITY = re.compile(r"\$?([-−+]?) ?(?:∞|oo|inf(?:inity|inite)?|\\infty)\$?\.?", re.I)
_COUNT = re.compile(r"(\d+) (stable|on the boundary|unstable)")


@dataclass(frozen=True)
class Question:
    """The names that an answer may use, and the parameter values at which it must be right."""

    names: tuple[sp.Expr, ...]
    assuming: tuple[Boolean, ...] = ()
    synonyms: Mapping[str, sp.Expr] = field(default_factory=dict)  # such as λ for s
    remarks: list[str] = field(default_factory=list)  # on choices made in reading the answer

    @property
    def reader(self) -> Reader:
        return Reader({**self.synonyms, **symbols_in(self.names)})

    def named(self, name: str) -> sp.Expr | None:
        return next((x for x in self.names if name_of(x) == name), None)

    def within(self, *conditions: Boolean) -> Question:
        return replace(self, assuming=(*self.assuming, *conditions))

    def on_half_lines(self, expected: sp.MatrixBase) -> Question:
        """Return the question for t ≥ 0, and for ω > 0 if `expected` is like a gain or a phase."""
        signed = sp.Tuple(*expected.atoms(sp.Abs, sp.sign, sp.atan2, sp.arg))
        given = sp.Tuple(*self.assuming)
        bounds = []
        for x in self.names:
            if name_of(x) == "t" and not given.has(x):
                bounds.append(sp.Ge(x, 0, evaluate=False))
            elif name_of(x) in ("omega", "ω", "w") and signed.has(x) and not given.has(x):
                bounds.append(sp.Gt(x, 0, evaluate=False))
        return self.within(*bounds)

    def own(self, thing: Any) -> Any:
        """Return a sympy object in the problem's own symbols, refusing any other name."""
        names = {name_of(x): x for x in self.names}
        used = parameters_in(thing)
        if strangers := [name_of(x) for x in used if name_of(x) not in names]:
            has = f"has only {', '.join(names)}" if names else "has no parameters"
            is_periodic = strangers in (["k"], ["n"], ["m"]) and isinstance(thing, Boolean)
            hint = " For T ≠ kπ at every whole k, write sin(T) ≠ 0." * (
                is_periodic and thing.has(sp.pi)
            )
            raise InputError(
                f"The answer uses {', '.join(strangers)}, but the problem {has}.{hint}"
            )
        return thing.xreplace({x: names[name_of(x)] for x in used if x != names[name_of(x)]})

    def read(self, how: str, answer: Any, *options: Any, loose: bool = False) -> Any:
        """Read the answer with the reader's method `how`."""
        reader = (self.reader if _is_typed(answer) else Reader()).for_answers(loose)
        found = getattr(reader, how)(answer, ANSWER, *options)
        self.remarks.extend(reader.remarks)
        return [self.own(x) for x in found] if isinstance(found, list) else self.own(found)

    def read_fitting(
        self, fits: Callable[[Any], bool], how: str, answer: Any, *options: Any
    ) -> Any:
        """As `read`, but let spaces multiply if only then the answer has the size that `fits`."""
        try:
            found = self.read(how, answer, *options)
        except InputError as refusal:
            found = refusal
        if isinstance(answer, str) and (isinstance(found, InputError) or not fits(found)):
            with suppress(InputError):
                loose = self.read(how, answer, *options, loose=True)
                if fits(loose):
                    return loose
        if isinstance(found, InputError):
            raise found
        return found

    def matrix(self, answer: Any, rows: int, cols: int) -> sp.MatrixBase:
        """Read an answer for a matrix of this shape, which a lone 0, or `I`, takes."""
        is_bare = isinstance(answer, str) and not re.search(r"[\[;\n]|\\begin", answer)
        if rows * cols == 1 and (is_bare or (isinstance(answer, str) and "---" in answer)):
            return sp.Matrix([self.read("expression", answer)])
        if rows * cols == 0 and says_nothing(answer):
            return sp.zeros(rows, cols)
        options = "column" if cols == 1 else "row", rows * (rows == cols > 1)
        is_flat = is_bare and 1 in (rows, cols) and not re.search(r"'|ᵀ|\^\W?T", answer)

        def fits(M: sp.MatrixBase) -> bool:
            return M.shape == (rows, cols) or (bool(is_flat) and M.shape == (cols, rows))

        found = self.read_fitting(fits, "matrix", answer, *options)
        if found.shape == (1, 1) and found[0] == 0:
            return sp.zeros(rows, cols)
        return found.reshape(rows, cols) if fits(found) else found

    def expression(self, answer: Any, expected: sp.Expr) -> sp.Expr:
        """Read an answer for one expression. A polynomial may be given by its coefficients."""
        x = self.named("s") or self.named("z")
        is_list = isinstance(answer, (list, tuple)) or str(answer).lstrip().startswith("[")
        if is_list and x is not None and expected.has(x) and expected.is_polynomial(x):
            coefficients = reversed(self.read("vector", answer))
            return sp.Add(*[c * x**power for power, c in enumerate(coefficients)])
        return self.read("expression", answer)

    def listed(self, answer: Any, length: int) -> list[sp.Expr]:
        """Read an answer for a list of this length."""
        if says_nothing(answer):
            return []
        if isinstance(answer, Mapping) and all(_is_count(n, length) for n in answer.values()):
            answer = [root for root, count in answer.items() for _ in range(count)]  # eigenvals()
        if isinstance(answer, str) and (counts := _COUNT.findall(answer)):
            by_kind = {kind: sp.Integer(count) for count, kind in counts}
            if len(by_kind) == len(counts) and not _COUNT.sub("", answer).strip(", and."):
                return [
                    by_kind.get(x, sp.S.Zero) for x in ("stable", "on the boundary", "unstable")
                ]
        return self.read_fitting(lambda found: len(found) == length, "vector", answer)

    def cases(self, answer: Any, expected: Any) -> list[tuple[Any, Any]]:
        """Return the (condition, value) pairs of an answer with cases. None is "otherwise"."""
        if isinstance(answer, Cases):
            return [(condition.expr, value) for condition, value in answer]
        if isinstance(answer, Mapping) and isinstance(expected, Cases):
            return [(None if test in _OTHERWISE else test, x) for test, x in answer.items()]
        if isinstance(answer, sp.Piecewise):
            tests = [test for _, test in answer.args]
            return [(test & ~sp.Or(*tests[:k]), x) for k, (x, test) in enumerate(answer.args)]
        if not isinstance(answer, str):
            return []
        values = [value for _, value in expected] if isinstance(expected, Cases) else [expected]
        of_lists = any(isinstance(value, (list, tuple)) and len(value) > 1 for value in values)
        return [*self.reader.cases(answer, ANSWER, of_lists)]

    def run(self, compute: Callable[[], Any]) -> Any:
        def start() -> Any:
            declare(self.names)
            for condition in self.assuming:
                assume(condition)
            return compute()

        return execute(start, self.names, label="Checking")

    def point(self, condition: Boolean = sp.true) -> Point | None:
        return self.run(lambda: point_where(formula_of(condition)))


def _is_count(value: Any, length: int) -> bool:
    return isinstance(value, (int, sp.Integer)) and 0 < value <= length + _MOST_REPEATS


def _is_typed(answer: Any) -> bool:
    """Say whether the answer holds text and no symbols, which might be namesakes of ours."""
    return isinstance(answer, str) or (isinstance(answer, (list, tuple)) and not symbols_in(answer))


def says_nothing(answer: Any) -> bool:
    """Say whether the answer is that a list is empty."""
    return isinstance(answer, str) and bool(_NOTHING.fullmatch(answer.strip()))


def denies(answer: Any) -> bool:
    """Say whether the answer is that there is no solution."""
    if isinstance(answer, str):
        return bool(_NO_SOLUTION.match(answer.strip()))
    return isinstance(answer, NoSolutionError)


def infinity_in(answer: Any) -> sp.Expr | None:
    """Return the infinity that the answer is, if it is one."""
    if isinstance(answer, str):
        found = _INFINITY.fullmatch(answer.strip())
        return found and (-sp.oo if found[1] in ("-", "−") else sp.oo)
    return sp.S(answer) if isinstance(answer, (float, sp.Expr)) and abs(answer) == sp.oo else None
