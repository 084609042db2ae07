"""The answer to a yes-or-no question about a system with parameters."""

from __future__ import annotations

import dataclasses
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any, TypeVar

import sympy as sp
from sympy.logic.boolalg import Boolean

from symlti.algebra.field.from_sympy import declare
from symlti.algebra.field.generators import Kind
from symlti.errors import InputError, UndecidedError
from symlti.hints import ConditionLike, ExprLike, NamesLike
from symlti.logic.calls.asking import assume, boolean, formula_of, parts_of, reader
from symlti.logic.calls.frame import assuming, execute, public
from symlti.logic.calls.judge import this_run
from symlti.logic.formulas.formula import Formula, all_of, both, either, negation, parameters_of
from symlti.logic.formulas.region import Region
from symlti.logic.results import quantified
from symlti.logic.results.bounds import bounds_on
from symlti.logic.results.points import (
    Point,
    assumptions_at,
    by_name,
    describe,
    evaluate,
    name_of,
    parameters_in,
    put_in_condition,
    read_point,
    require_within,
)
from symlti.logic.results.sets import set_of_condition, set_of_formula
from symlti.logic.results.verdict import Verdict
from symlti.logic.results.witness import example
from symlti.notation import (
    approximations,
    assumptions_latex,
    assumptions_text,
    latex,
    latex_words,
    text,
)
from symlti.notation.legends import Legend, runs_latex, runs_text
from symlti.reading import warn
from symlti.values import Value

T = TypeVar("T")


@dataclass(frozen=True, repr=False)
class Condition(Value):
    """The exact set of real parameter values at which something is so.

    Attributes
    ----------
    expr : sympy boolean
        The condition. It is exact wherever `assuming` holds.
    assuming : sympy boolean
        The user's assumptions, and that the entries are defined.
    parameters : tuple
        The parameters of the problem, also those that the condition does not mention.

    Examples
    --------
    >>> import symlti as lt
    >>> c = lt.is_controllable("[0 a; 0 0]", "[0; 1]")
    >>> c
    controllable iff a ≠ 0
    >>> c.at(a=0), c.counterexample()
    (False, {'a': 0})
    >>> c.check("a > 0")
    wrong: at a = -1 the system is controllable, and the answer says that it is not
    """

    expr: Boolean
    assuming: Boolean = sp.true
    subject: str = field(default="", kw_only=True)  # "controllable"
    noun: str = field(default="the system is", kw_only=True)
    parameters: tuple[sp.Expr, ...] = field(default=(), kw_only=True)
    aside: Condition | None = field(default=None, kw_only=True)  # a rival convention's answer
    # Where a convention that is not displayed may answer otherwise, and a sentence that says why.
    caveat: tuple[Boolean, str] | None = field(default=None, kw_only=True, compare=False)
    decider: quantified.Decider | None = field(default=None, kw_only=True, compare=False)
    # The coefficients, lowest first, of a polynomial that is Hurwitz exactly where this holds.
    hurwitz: tuple[sp.Expr, ...] | None = field(default=None, kw_only=True, compare=False)

    def _words(self) -> str:
        """Return the words that stand before the condition, or in its place."""
        if self.expr not in (sp.true, sp.false):
            denies = self.subject.startswith("not ")
            words = quantified.failing(self.subject) if denies else self.subject
            return f"{words} iff" if words else ""
        positive = self.subject.removeprefix("not ")
        so = (self.expr is sp.true) == (positive == self.subject)
        if self.parameters or not positive:
            positive = positive if so else quantified.denied(positive)
            return f"{'always' if so else 'never'} {positive}".strip()
        return positive if so else f"not {quantified.failing(positive)}"

    def _statement(self, shared: Legend | None = None) -> str:
        """Return the text without the assumptions. Whoever shares a legend also prints it."""
        legend, line = shared or Legend([self.expr]), self._words()
        if self.expr not in (sp.true, sp.false):
            line = f"{line} {text(legend.shown(self.expr))}".strip()
        remarks = [f"{text(x)} ≈ {shown}" for x, shown in approximations(legend.shown(self.expr))]
        if not shared and legend.rounding():
            remarks.append(runs_text(legend.rounding()))
        line += f" ({', '.join(remarks)})" if remarks else ""
        if not shared and legend.definitions():
            line += f", where {' and '.join(map(runs_text, legend.definitions()))}"
        return line if self.aside is None else f"{line} ({self.aside._statement()})"

    def __str__(self) -> str:
        if self.assuming is sp.true:
            return self._statement()
        return f"{self._statement()}, assuming {assumptions_text(self.assuming)}"

    def _latex_statement(self, shared: Legend | None = None) -> str:
        legend = shared or Legend([self.expr])
        line, shown = latex_words(self._words()) if self._words() else "", legend.shown(self.expr)
        if self.expr not in (sp.true, sp.false):
            line = rf"{line}\ {latex(shown)}" if line else latex(shown)
        remarks = [rf"{latex(x)} \approx {_latex_digits(d)}" for x, d in approximations(shown)]
        if not shared and legend.rounding():
            remarks.append(runs_latex(legend.rounding()))
        if remarks:
            listed = r",\ ".join(remarks)
            line += rf" \quad ({listed})"
        for k, runs in enumerate([] if shared else legend.definitions()):
            line += rf", \quad \text{{{'and' if k else 'where'} }} {runs_latex(runs)}"
        return line if self.aside is None else rf"{line} \quad ({self.aside._latex_statement()})"

    def _prose_(self) -> list[str | tuple[str, str]]:
        """Return the statement for a sentence: words, and (LaTeX, text) for the mathematics."""
        if self.expr in (sp.true, sp.false):
            runs: list[str | tuple[str, str]] = [self._words()]
        else:
            bare = Condition(self.expr)
            runs = [f"{self._words()} ".lstrip(), (bare._latex_statement(), bare._statement())]
        return runs if self.aside is None else [*runs, " (", *self.aside._prose_(), ")"]

    def _latex_(self) -> str:
        if self.assuming is sp.true:
            return self._latex_statement()
        given = assumptions_latex(self.assuming)
        return rf"{self._latex_statement()}, \quad \text{{assuming }} {given}"

    def _within(self, compute: Callable[[Formula], T], *others: object) -> T:
        """Call `compute` on the formula, in a field of its own that has the assumptions."""

        def start() -> T:
            declare(self._names())
            assume(self.assuming)
            return compute(formula_of(self.expr))

        return execute(start, self, *others)

    def _names(self) -> tuple[sp.Expr, ...]:
        return parameters_in(*self.parameters, self.expr, self.assuming)

    def __eq__(self, other: object) -> bool:
        if isinstance(other, bool):
            warn(
                f"A Condition never equals {other}. Write `if {'' if other else 'not '}condition:` "
                "or bool(condition), or use .at() for one point."
            )
        names = [f.name for f in dataclasses.fields(self) if f.compare]
        return type(other) is type(self) and all(
            getattr(self, x) == getattr(other, x) for x in names
        )

    def __bool__(self) -> bool:
        if self.expr in (sp.true, sp.false):
            return bool(self.expr)
        if self.example() is None:
            return False
        if self.counterexample() is None:
            return True
        raise UndecidedError(
            f"The answer depends on the parameters: {self._statement()}. "
            "Use .at() for one point, or assume= to narrow them."
        )

    def at(self, point: Mapping[Any, Any] | None = None, /, **values: Any) -> bool:
        """Say whether the condition holds at a point, given as `a=0` or as `{"lambda": 1}`.

        Only the names in `expr` are needed, and names that the problem lacks are ignored.
        """
        known = read_point(self._names(), point, values)
        for parameter, value in known.items():
            if parameters_in(value):
                raise InputError(
                    f"{name_of(parameter)} = {text(value)} is not a number. "
                    "Use .subs() to put in an expression."
                )
        if missing := [name_of(x) for x in parameters_in(self.expr) if x not in known]:
            raise InputError(f"No value is given for {', '.join(missing)}: {self._statement()}.")
        require_within(self.assuming, known)
        return evaluate(self.expr, known)

    def subs(
        self, point: Any = None, value: ExprLike | None = None, /, **values: ExprLike
    ) -> Condition:
        """Return the condition with numbers or expressions put in for some parameters."""
        return self._substituted(read_point(self._names(), by_name(point, value, values), {}))

    def _substituted(self, point: Point) -> Condition:
        changed = dataclasses.replace(
            self,
            expr=put_in_condition(self.expr, point),
            assuming=assumptions_at(self.assuming, point),
            parameters=parameters_in(*[point.get(x, x) for x in self.parameters]),
            aside=None if self.aside is None else self.aside._substituted(point),
            caveat=self.caveat and (put_in_condition(self.caveat[0], point), self.caveat[1]),
            decider=quantified.decider_at(self.decider, point),
            hurwitz=quantified.coefficients_at(self.hurwitz, point),
        )
        return dataclasses.replace(changed, expr=changed._within(boolean))

    def _joined(self, other: object, word: str, join: Callable[..., Formula]) -> Condition:
        def compute(formula: Formula) -> Condition:
            if not isinstance(other, Condition):
                return answer(join(formula, formula_of(reader().condition(other, "the condition"))))
            declare(other._names())
            assume(other.assuming)
            subjects = {self.subject, other.subject} - {""}
            alike = len(subjects) == 2 and self.noun == other.noun
            simple = not any(
                w in f" {c.subject}" for c in (self, other) for w in (" and ", " or ", " not ")
            )
            subject = f"{self.subject} {word} {other.subject}" if alike and simple else ""
            return answer(join(formula, formula_of(other.expr)), subject, noun=self.noun)

        return self._within(compute, other)

    def __and__(self, other: object) -> Condition:
        return self._joined(other, "and", both)

    def __or__(self, other: object) -> Condition:
        return self._joined(other, "or", either)

    __rand__, __ror__ = __and__, __or__

    def __invert__(self) -> Condition:
        subject = self.subject.removeprefix("not ")
        if " and " in subject or " or " in subject:
            subject = ""
        elif subject and subject == self.subject:
            subject = f"not {subject}"
        return self._within(lambda formula: answer(negation(formula), subject, noun=self.noun))

    def as_set(self) -> sp.Set:
        """Return the values of the one parameter at which this and its assumptions hold."""
        names = parameters_in(self.expr) or self._names()
        if len(names) > 1 and self.expr is not sp.false:
            raise InputError(
                f"A set needs one parameter, and this has {', '.join(map(name_of, names))}. "
                "Fix the others with .subs()."
            )
        if not names or self.expr is sp.false:
            return sp.S.Reals if self.expr is sp.true else sp.S.EmptySet
        own = [part for part in sp.And.make_args(self.assuming) if parameters_in(part) == names]
        statement = sp.And(self.expr, *own)
        # On the user's own symbol, what it is declared to be would go without saying.
        plain = statement.xreplace({names[0]: sp.Dummy()})
        found = execute(lambda: set_of_formula(formula_of(plain)))
        return set_of_condition(statement, names[0]) if found is None else found

    def solve(self, name: str | sp.Expr) -> Condition:
        """Return the same set as bounds on one parameter, in cases where the others decide.

        Beside other parameters, a clause of degree 3 or more in it stays as it is, with a warning.

        >>> import symlti as lt
        >>> lt.is_hurwitz("s^2 + s + c - m*v^2", assume="c, m, v > 0").solve("v")
        Hurwitz iff v < sqrt(c/m), assuming c, m, v > 0
        """
        found = (
            list(read_point(self._names(), {name: 0}, {}))
            if isinstance(name, (str, sp.Expr))
            else []
        )
        if len(found) != 1:
            names = ", ".join(map(name_of, self._names())) or "none"
            raise InputError(f"{name} is no parameter of this condition, which has {names}.")
        solved = self._within(lambda formula: bounds_on(found[0], formula))
        return dataclasses.replace(self, expr=solved)

    def example(self) -> dict[str, sp.Expr] | None:
        """Return simple values, by name, at which the condition holds, or None if it never does."""
        point = self._within(lambda formula: _named_values(point_where(formula)))
        return quantified.with_bound_values(self, point, True)

    def counterexample(self) -> dict[str, sp.Expr] | None:
        """Return simple values, by name, at which the condition fails, or None if it never does."""
        point = self._within(lambda formula: _named_values(point_where(negation(formula))))
        return quantified.with_bound_values(self, point, False)

    @public("For all values in a range")
    def for_all(self, names: NamesLike, where: ConditionLike | sp.Set | None = None) -> Condition:
        """Return the condition, on the other parameters, that this holds for all values of `names`.

        They range over the real values that satisfy `where` and the assumptions. So a point at
        which the model is not defined is left out, and the display shows the range that is left.
        If no parameter remains, `.counterexample()` gives values at which this fails.

        Raises `LimitError` past the budget, and `UndecidedError` for `exp` or `sin` of a name.

        >>> import symlti as lt
        >>> lt.is_hurwitz("s^3 + 3s^2 + 2s + m*K").for_all("m", "1 <= m <= 2")
        Hurwitz for all 1 ≤ m ≤ 2 iff 0 < K < 3
        """
        return quantified.quantify(self, names, where, every=True)

    @public("For some value")
    def exists(self, names: NamesLike, where: ConditionLike | sp.Set | None = None) -> Condition:
        """Return the condition that this holds for some values of `names`, as `for_all` does.

        If no parameter remains, `.example()` gives such values.

        >>> import symlti as lt
        >>> lt.is_hurwitz("s^2 + (a - K) s + K - 1").exists("K")
        Hurwitz for some K iff a > 1
        """
        return quantified.quantify(self, names, where, every=False)

    def check(self, answer: object, *, digits: int | None = None) -> Verdict:
        """Say whether an answer is equivalent to this condition, as `symlti.check` does.

        The answer is text, a sympy boolean or set, or a `Condition`. One that cannot be read, or
        that uses a name the problem does not have, raises `InputError`.
        """
        from symlti.marking.check import check  # it points up, and import-linter lists it

        return check(self, answer, digits=digits)


def _latex_digits(digits: str) -> str:
    mantissa, _, exponent = digits.partition("e")
    return rf"{mantissa} \cdot 10^{{{int(exponent)}}}" if exponent else mantissa


def _named_values(point: Point | None) -> dict[str, sp.Expr] | None:
    if point is None:
        return None
    values = {name_of(x): value for x, value in point.items()}
    for variable in "sz":
        real, imaginary = (part.name for part in parts_of(variable))
        if real in values:
            values[variable] = values.pop(real) + sp.I * values.pop(imaginary, 0)
    return values


def point_where(formula: Formula) -> Point | None:
    """Return simple values of all parameters, within the assumptions, where a formula holds."""
    run = this_run()
    given = Region(run.space, run.given)
    if formula is False:
        return None
    point = example(both(formula, *given.facts_near(parameters_of(formula))))
    if point is None:
        return None
    for slot, generator in enumerate(list(run.field.generators)):
        if generator.kind is Kind.PARAMETER and generator.expr not in point:
            point = {
                generator.expr: sp.S.Zero,
                **(example(all_of(given.facts_near(frozenset({slot})))) or {}),
                **point,
            }
    if fractional := {x: v for x, v in point.items() if x.is_integer and not v.is_integer}:
        raise UndecidedError(
            f"The answer hangs on {describe(fractional)}, which is declared an integer. Parameters "
            "range over the reals: leave integer=True out, or put in values with .subs()."
        )
    return {x: point[x] for x in parameters_in(*point)}


def problem_parameters() -> tuple[sp.Expr, ...]:
    generators = this_run().field.generators
    return parameters_in(*[g.expr for g in generators if g.kind is Kind.PARAMETER])


def answer(formula: Formula, subject: str = "", *, noun: str = "the system is") -> Condition:
    """Return the `Condition` for an exact formula, under the current call's assumptions."""
    return Condition(
        boolean(formula), assuming(), subject=subject, noun=noun, parameters=problem_parameters()
    )
