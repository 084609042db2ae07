"""The frame of every public function: its field, its assumptions, and its warning."""

from __future__ import annotations

import dataclasses
import functools
import warnings
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any, ParamSpec, TypeVar, cast

import sympy as sp
from sympy.logic.boolalg import Boolean

from symlti.algebra.field.from_sympy import Converter
from symlti.algebra.field.generators import Field, Plan, Restart, computing_in, current
from symlti.errors import AssumptionWarning, InputError, LimitError, NoSolutionError
from symlti.logic.calls.asking import nonzero
from symlti.logic.calls.judge import Outside, Run, this_run
from symlti.logic.formulas.formula import Formula, all_of, conjuncts
from symlti.logic.formulas.region import Region
from symlti.logic.formulas.render import render
from symlti.logic.formulas.simplify import simplify
from symlti.notation import text
from symlti.reading import Reader, symbols_in
from symlti.runtime import working
from symlti.steps import mark, rewind, within_call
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
                    Run(field, Reader(symbols)).arguments = _flat(arguments)
                    return compute()
            except Restart:
                rewind(start)
            except (RecursionError, MemoryError) as error:
                raise LimitError("The problem is too large for this machine's memory.") from error


def public(title: str) -> Callable[[Callable[P, T]], Callable[P, T]]:
    """Make a function public, and so fit for `sweep` and for `derive`, which prints `title`.

    The outermost call gets a field. When it ends, each record in its result is given `.assuming`,
    and a plain result that needs more than to be defined gets an `AssumptionWarning`. A call from
    within another shares that one's field and assumptions, and those that it adds end with it.
    """

    def decorate(function: Callable[P, T]) -> Callable[P, T]:
        @functools.wraps(function)
        def call(*args: P.args, **kwargs: P.kwargs) -> T:
            if isinstance(getattr(current(None), "judge", None), Run):
                with within_call():
                    return _nested(lambda: function(*args, **kwargs), args, kwargs)

            def compute() -> tuple[T, Boolean]:
                result = finished(lambda: function(*args, **kwargs))
                return result, sp.true if isinstance(result, Value) else _unmet(result)

            result, needs = execute(compute, args, kwargs, label=title)
            if hasattr(result, "for_all"):  # not a field, so that no copy or pickle inherits it
                object.__setattr__(result, "_origin", (call, args, kwargs))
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


def _flat(things: Iterable[object]) -> tuple[object, ...]:
    """Return the arguments themselves, out of `(args, kwargs)`."""
    flat: list[object] = []
    for thing in things:
        flat += thing.values() if isinstance(thing, dict) else [thing]
        flat += thing if isinstance(thing, tuple) else []
    return tuple(flat)


def _nested(compute: Callable[[], T], args: tuple[Any, ...], kwargs: dict[str, Any]) -> T:
    """Make a call from within another. An argument that is only handed on stays the outer one's."""
    run = this_run()
    run.reader = Reader(symbols_in(args, kwargs, list(run.reader.symbols.values())))
    outer, own = run.arguments, _flat([args, kwargs])
    stating = [(x, x.assuming) for x in own if isinstance(x, Record)]
    added = [
        str(statement)
        for x, statement in [*stating, (kwargs.get("assume"),) * 2]
        if statement is not None and statement is not sp.true and not any(x is y for y in outer)
    ]
    run.arguments = outer + own
    try:
        return _in_scope(compute, tuple(added)) if added else compute()
    finally:
        run.arguments = outer


def _in_scope(compute: Callable[[], T], name: tuple[str, ...]) -> T:
    run, start = this_run(), mark()
    try:
        with run.scope(name) as taken:
            result = compute()
    except Outside:  # no value on this branch meets the assumptions, so the call is a plain one
        if run.needs() is True:
            raise
        rewind(start)
        with run.back_in(run.given_region()):
            return _in_scope(compute, name)
    except NoSolutionError as error:
        run.ended.append((error, all_of(taken)))
        raise
    everywhere, rests_on = Region(run.space), all_of(taken)
    result = with_assuming(result, lambda: render(everywhere, simplify(everywhere, rests_on)))
    run.ended.append((result, rests_on))
    return result


def adopt_assumptions(result: object, since: int = 0) -> None:
    """Take as given what nested calls assumed for a result that cannot say so itself.

    Where it is not plain which of the calls `run.ended[since:]` it came from, they all count.
    """
    run = this_run()
    if type(result) in (tuple, list):
        for part in cast("Sequence[object]", result):
            if not isinstance(part, Value) or _source(part) is None:
                adopt_assumptions(part, since)
        return
    sources = [formula for _, formula in run.ended[since:]]
    if (source := _source(result)) is not None:
        sources = [source]
    elif isinstance(result, Value) and not isinstance(result, Record):
        return
    if (formula := all_of(sources)) is not True and not run.assume(formula):
        raise InputError(
            "The calls that this result comes from have assumptions that exclude each other."
        )


def _source(result: object) -> Formula | None:
    """Return what was assumed by the nested call that gave this very object."""
    return next((formula for x, formula in reversed(this_run().ended) if x is result), None)


def stamped(result: T, *more: Formula) -> T:
    """Return a result whose records say what the call has assumed, and `more`."""
    if this_run().ended and type(result) in (tuple, list):
        return type(result)(stamped(part, *more) for part in result)  # type: ignore[attr-defined, call-arg]
    if (source := _source(result)) is not None:
        more = (*more, source)
    return cast(T, with_assuming(result, functools.cache(lambda: assuming(*more))))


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
    result = completed(result, compute, start)
    adopt_assumptions(result)
    return stamped(result)


@functools.singledispatch
def completed(result: Any, compute: Callable[[], Any], start: int) -> Any:
    """Return the result as it is. A type that must cover every parameter value registers here."""
    return result


def assuming(*more: Formula) -> Boolean:
    """Return all that the current call has been given and has assumed, and `more`."""
    run = this_run()
    needs, everywhere = all_of([run.needs(), *more]), Region(run.space)
    given = simplify(everywhere, all_of(run.given))
    if given is True and needs in run.shortest:
        return render(everywhere, needs)
    if needs is not True:
        needs = simplify(everywhere.where(given), needs)
        # What was needed may make an assumption needless, as a > 1 does a ≠ 0.
        narrower = Region(run.space, [needs])
        given = all_of([*(p for p in conjuncts(given) if narrower.narrow(p) is not True), needs])
    return render(everywhere, given)


def given_region() -> Region:
    return this_run().given_region()


@contextmanager
def for_generic_values() -> Iterator[None]:
    """Read entries as they are written, whatever the branch and the assumptions would cancel."""
    run = this_run()
    with run.back_in(Region(run.space)), run.capturing():
        yield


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
