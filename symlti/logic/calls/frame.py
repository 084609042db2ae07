"""The frame of every public function: its field, its assumptions, and its warning."""

from __future__ import annotations

import dataclasses
import functools
import warnings
from collections.abc import Callable, Iterator
from typing import Any, ParamSpec, TypeVar

import sympy as sp
from sympy.logic.boolalg import Boolean

from symlti.algebra.field.from_sympy import Converter
from symlti.algebra.field.generators import Field, Plan, Restart, computing_in, current
from symlti.errors import AssumptionWarning, InputError, LimitError, NoSolutionError
from symlti.logic.calls.asking import nonzero
from symlti.logic.calls.judge import Run, this_run
from symlti.logic.formulas.formula import Formula, all_of, conjuncts
from symlti.logic.formulas.region import Region
from symlti.logic.formulas.render import render
from symlti.logic.formulas.simplify import simplify
from symlti.notation import text
from symlti.reading import Reader, symbols_in
from symlti.runtime import working
from symlti.steps import mark, rewind
from symlti.values import Record, Value

P = ParamSpec("P")
T = TypeVar("T")


def execute(compute: Callable[[], T], *arguments: object, label: str = "Working") -> T:
    """Run `compute` in a new field, in which text may name the symbols of `arguments`."""
    symbols = symbols_in(*arguments)
    plan, start = Plan(), mark()
    plan.reserve(len(symbols) + 1)
    with working(label):
        while True:
            try:
                with computing_in(Field(plan)) as field:
                    Run(field, Reader(symbols))
                    return compute()
            except Restart:
                rewind(start)
            except (RecursionError, MemoryError) as error:
                raise LimitError("The problem is too large for this machine's memory.") from error


def public(title: str) -> Callable[[Callable[P, T]], Callable[P, T]]:
    """Make a function public, and so fit for `sweep` and for `derive`, which prints `title`.

    The outermost call gets a field. When it ends, each record in its result is given `.assuming`,
    and a plain result that needs more than to be defined gets an `AssumptionWarning`. A call from
    within another shares that one's field and assumptions.
    """

    def decorate(function: Callable[P, T]) -> Callable[P, T]:
        @functools.wraps(function)
        def call(*args: P.args, **kwargs: P.kwargs) -> T:
            if isinstance(getattr(current(None), "judge", None), Run):
                run = this_run()
                run.reader = Reader(symbols_in(args, kwargs, list(run.reader.symbols.values())))
                return function(*args, **kwargs)

            def compute() -> tuple[T, Boolean]:
                result = finished(lambda: function(*args, **kwargs))
                return result, sp.true if isinstance(result, Value) else _unmet(result)

            result, needs = execute(compute, args, kwargs, label=title)
            if needs is not sp.true:
                warnings.warn(
                    f"The result of {function.__name__} assumes {text(needs)}. "
                    f"sweep({function.__name__}, ...) gives the other cases.",
                    AssumptionWarning,
                    stacklevel=2,
                )
            return result

        call.title = title  # type: ignore[attr-defined]
        return call

    return decorate


def finished(compute: Callable[[], T]) -> T:
    """Return the result of a plain call, with what the call assumed put into its records."""
    start = mark()
    try:
        result = compute()
    except NoSolutionError as error:
        needs = _beyond_given(this_run().needs())
        if needs is sp.true:
            raise
        raise NoSolutionError(
            f"{error} This is for {text(needs)}; sweep gives the other cases."
        ) from None
    return with_assuming(completed(result, compute, start), functools.cache(assuming))


@functools.singledispatch
def completed(result: Any, compute: Callable[[], Any], start: int) -> Any:
    """Return the result as it is. A type that must cover every parameter value registers here."""
    return result


def assuming(*more: Formula) -> Boolean:
    """Return all that the current call has been given and has assumed, and `more`."""
    run = this_run()
    needs, everywhere = all_of([run.needs(), *more]), Region(run.space)
    given = simplify(everywhere, all_of(run.given))
    if needs is not True:
        needs = simplify(everywhere.where(given), needs)
        # What was needed may make an assumption needless, as a > 1 does a ≠ 0.
        narrower = Region(run.space, [needs])
        given = all_of([*(p for p in conjuncts(given) if narrower.narrow(p) is not True), needs])
    return render(everywhere, given)


def given_region() -> Region:
    run = this_run()
    return Region(run.space).where(all_of(run.given))


def _beyond_given(needs: Formula) -> Boolean:
    if needs is True:
        return sp.true
    region = given_region()
    return render(region, simplify(region, needs))


def with_assuming(value: Any, condition: Callable[[], Boolean]) -> Any:
    """Return `value` with `.assuming` set on every record in it."""
    if type(value) in (tuple, list):
        return type(value)(with_assuming(part, condition) for part in value)
    if not isinstance(value, Record):
        return value
    parts = {f.name: getattr(value, f.name) for f in dataclasses.fields(value) if f.init}
    changed = {name: with_assuming(part, condition) for name, part in parts.items()}
    return dataclasses.replace(value, **{**changed, "assuming": condition()})


def _unmet(result: object) -> Boolean:
    """Return what a plain result needs where it evaluates."""
    run = this_run()
    needs = run.needs()
    if needs is True:
        return sp.true
    region = given_region()
    needs = simplify(region, needs)
    if needs is not True:
        with run.back_in(region):
            defined = all_of(_defined(x) for x in dict.fromkeys(_denominators(result)))
        region = region.where(defined)
    return render(region, simplify(region, needs))


def _denominators(value: object) -> Iterator[sp.Expr]:
    if isinstance(value, (tuple, list, sp.MatrixBase)):
        for part in value:
            yield from _denominators(part)
    elif isinstance(value, sp.Expr):
        if value.is_Pow and value.exp.is_negative:
            yield value.base
        if value.is_Add or value.is_Mul or value.is_Pow:
            yield from _denominators(value.args)


def _defined(denominator: sp.Expr) -> Formula:
    """A denominator that holds the time or the variable says nothing about the parameters."""
    run = this_run()
    if not all(symbol in run.field.slots for symbol in denominator.free_symbols):
        return True
    with run.capturing():
        try:
            return nonzero(Converter()(denominator))
        except (InputError, ZeroDivisionError):
            return True
