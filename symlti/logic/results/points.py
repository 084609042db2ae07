"""Values for parameters: reading them, putting them in, and evaluating a condition there."""

from __future__ import annotations

import dataclasses
from collections.abc import Iterable, Mapping
from itertools import product
from typing import Any

import sympy as sp
from sympy.core.function import AppliedUndef
from sympy.logic.boolalg import Boolean

from symlti.algebra import scalar
from symlti.algebra.field.from_sympy import Converter
from symlti.algebra.standalone import standalone
from symlti.errors import InputError, LimitError, UndecidedError
from symlti.logic.calls.asking import SIGNS_OF_RELATION, assume, parts_of
from symlti.logic.calls.frame import assuming, execute
from symlti.notation import assumptions_text, natural_key, text
from symlti.reading import Reader, symbols_in, warn
from symlti.reading.grammar.input_limits import bits
from symlti.values import Value, terms_in

Point = dict[sp.Expr, sp.Expr]
_MOST_BITS = 10**7


def name_of(parameter: sp.Expr) -> str:
    return parameter.name if parameter.is_Symbol else str(parameter)


def parameters_in(*things: object) -> tuple[sp.Expr, ...]:
    """Return the symbols, and terms such as q(t), in sympy objects, by name."""
    found: set[sp.Expr] = set()
    pending = list(terms_in(*things))
    while pending:
        x = pending.pop()
        if isinstance(x, (sp.Symbol, AppliedUndef, sp.Derivative)):
            found.add(x)
        elif isinstance(x, (sp.CRootOf, sp.RootSum)):
            found.update(x.free_symbols)
        else:
            pending.extend(terms_in(*x.args))
    return tuple(sorted(found, key=lambda x: natural_key(name_of(x))))


def by_name(point: Any, value: Any, named: Mapping[str, Any]) -> dict[Any, Any]:
    """Return values that are given in any of sympy's ways, or as keywords, as one dict."""
    if value is not None:
        point = [(point, value)]
    if isinstance(point, (list, tuple, zip)):
        pairs = list(point)
        if all(isinstance(pair, (list, tuple)) and len(pair) == 2 for pair in pairs):
            point = dict(pairs) if all(isinstance(x, (str, sp.Expr)) for x, _ in pairs) else point
    if point is not None and not isinstance(point, Mapping):
        raise InputError(
            f'Give the values by name, as in a=0 or {{"a": 0}}, not as {type(point).__name__}.'
        )
    return {**(point or {}), **named}


def read_point(parameters: Iterable[sp.Expr], point: Any, named: Mapping[str, Any]) -> Point:
    """Return the values that are given for `parameters`. Other names are ignored."""
    given = by_name(point, None, named)
    known = {name_of(parameter): parameter for parameter in parameters}
    own = [parameter for parameter in known.values() if parameter.is_Symbol]
    reader = Reader({**symbols_in(list(given.values())), **symbols_in(own)})
    values: Point = {}
    strangers = []
    for key, value in given.items():
        name = name_of(key) if isinstance(key, sp.Expr) else str(key)
        if name not in known and name.isidentifier() and not name.isascii():
            name = str(reader.expression(name, "the name"))  # α is alpha
        parts = parts_of(name)
        if name not in known and parts[0].name not in known:
            strangers.append(name)
            continue
        number = reader.expression(value, f"the value of {name}")
        if parts[0].name in known:
            values.update(zip(parts, _real_and_imaginary(number), strict=True))
        elif _real_and_imaginary(number)[1] != 0:
            raise InputError(f"Parameters are real, but {name} = {text(number)} is not.")
        if name in known:
            values[known[name]] = number
    _warn_of_near_misses(strangers, [name for name, x in known.items() if x not in values])
    return values


def _real_and_imaginary(number: sp.Expr) -> list[sp.Expr]:
    def compute() -> list[sp.Expr]:
        x = scalar(number)
        return [number, sp.S.Zero] if x.is_real() else [p.to_sympy() for p in x.real_imag()]

    return [number, sp.S.Zero] if number.is_Rational else standalone(compute)


def _warn_of_near_misses(strangers: list[str], unset: list[str]) -> None:
    """One dict may serve several problems, so only a name that is nearly right is pointed out."""
    for name, meant in product(strangers, unset):
        if name.lower().replace("_", "") == meant.lower().replace("_", ""):
            warn(f"There is no parameter {name}, so its value is ignored. Did you mean {meant}?")


def _refuse_huge_powers(expr: sp.Basic, point: Point) -> None:
    """Python cannot be stopped while it works out 2^(10^12), so the size is estimated first."""
    powers = [x for x in expr.atoms(sp.Pow) if not x.exp.is_Rational or abs(x.exp.p) > 16]
    for power in sorted(powers, key=lambda x: len(x.atoms(sp.Pow))):  # the innermost first
        base, exponent = (part.xreplace(point) for part in power.args)
        size = max((bits(x) for x in base.atoms(sp.Rational)), default=0)
        if not base.is_Rational and base.is_number:
            size = max(size, 1)
        if abs(exponent.as_coeff_Add()[0]) * size > _MOST_BITS:
            raise LimitError(f"{text(power)} would have millions of digits at {describe(point)}.")


def describe(point: Point) -> str:
    return text({name_of(parameter): value for parameter, value in point.items()})


def evaluate(statement: Boolean, point: Point) -> bool:
    """Say exactly whether a condition holds at a point that gives all its parameters numbers."""

    def truth(part: Boolean, convert: Converter) -> bool:
        if isinstance(part, (sp.And, sp.Or)):
            combine = all if isinstance(part, sp.And) else any
            return combine(truth(member, convert) for member in part.args)
        if part is sp.true or part is sp.false:
            return bool(part)
        try:
            difference = convert(part.lhs) - convert(part.rhs)
        except InputError:
            return False  # a side is not defined there
        if isinstance(part, (sp.Eq, sp.Ne)):
            return difference.is_zero() == isinstance(part, sp.Eq)
        return difference.is_real() and difference.sign() in SIGNS_OF_RELATION[type(part)]

    _refuse_huge_powers(statement, point)
    return standalone(lambda: truth(statement, Converter(values=point)))


def require_within(assumptions: Boolean, point: Point) -> None:
    """Refuse a point of numbers, which may leave out some names, that breaks the assumptions."""
    open_parts = []
    for part in sp.And.make_args(assumptions):
        names = parameters_in(part)
        if not all(name in point for name in names):
            open_parts.append(any(name in point for name in names))
        elif not evaluate(part, point):
            raise _outside(part, {name: point[name] for name in names})
    if any(open_parts):
        assumptions_at(assumptions, point)


def assumptions_at(assumptions: Boolean, point: Point) -> Boolean:
    """Return what is left of the assumptions once the values are put in."""

    def compute() -> Boolean:
        assume(put_in_condition(assumptions, point))
        return assuming()

    try:
        return execute(compute)
    except InputError:
        raise _outside(assumptions, point) from None


def _outside(assumptions: Boolean, point: Point) -> InputError:
    return InputError(
        f"{describe(point)} is outside the assumptions: {assumptions_text(assumptions)}."
    )


def put_in_condition(statement: Boolean, point: Point) -> Boolean:
    """Put values into a condition, leaving every decision to the kernel."""
    if isinstance(statement, (sp.And, sp.Or)):
        parts = [put_in_condition(part, point) for part in statement.args]
        kept = [part for part in parts if part is not statement.identity]
        return statement.zero if statement.zero in kept else statement.func(*kept)
    if statement is sp.true or statement is sp.false:
        return statement
    if all(name in point and not parameters_in(point[name]) for name in parameters_in(statement)):
        return sp.true if evaluate(statement, point) else sp.false
    _refuse_huge_powers(statement, point)
    sides = [side.xreplace(point) for side in statement.args]
    if any(side.has(sp.zoo, sp.nan) for side in sides):
        return sp.false
    return statement.func(*sides, evaluate=False)


def substituted(value: Any, point: Point) -> Any:
    """Return any result with values put in for its parameters."""
    if hasattr(value, "_substituted"):
        return value._substituted(point)
    if isinstance(value, tuple) and hasattr(value, "_make"):
        return value._make(substituted(part, point) for part in value)
    if isinstance(value, (tuple, list)):
        return type(value)(substituted(part, point) for part in value)
    if isinstance(value, sp.MatrixBase):
        return value.applyfunc(lambda entry: _put_in(entry, point))
    if isinstance(value, sp.Expr):
        return _put_in(value, point)
    return with_fields_substituted(value, point) if isinstance(value, Value) else value


def with_fields_substituted(value: Any, point: Point) -> Any:
    names = [f.name for f in dataclasses.fields(value) if f.init]
    changes = {"assuming": assumptions_at(value.assuming, point)} if "assuming" in names else {}
    changes |= {n: substituted(getattr(value, n), point) for n in names if n not in changes}
    return dataclasses.replace(value, **changes)


def _put_in(expr: sp.Expr, point: Point) -> sp.Expr:
    _refuse_huge_powers(expr, point)
    result = expr.xreplace(point)
    if result.has(sp.zoo, sp.nan) or (
        result is not expr and _divides_by_hidden_zero(result, point)
    ):
        raise InputError(f"{text(expr)} is not defined at {describe(point)}.")
    if result is expr or result.is_Number or result.free_symbols or result.has(sp.Function):
        return result
    return standalone(lambda: scalar(result).to_sympy()) if not result.has(sp.RootSum) else result


def _divides_by_hidden_zero(expr: sp.Expr, point: Point) -> bool:
    """At an irrational point a denominator may vanish by an identity that sympy does not apply."""
    if all(value.is_Rational or value.free_symbols for value in point.values()):
        return False
    below = {x.base for x in expr.atoms(sp.Pow) if x.exp.is_negative and x.base.is_Add}

    def vanishes(x: sp.Expr) -> bool:
        try:
            return bool(x.is_number) and standalone(lambda: scalar(x).is_zero())
        except (InputError, UndecidedError):  # a term that the kernel does not know
            return False

    return any(map(vanishes, below))
