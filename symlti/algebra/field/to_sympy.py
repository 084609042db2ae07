"""From the kernel back to sympy, in the form that a book would print."""

from __future__ import annotations

from itertools import starmap
from typing import Any

import sympy as sp

from symlti.algebra.field import sympy_fast_path as assembly
from symlti.algebra.field.folding import by_monomial, folded, is_opaque
from symlti.algebra.field.generators import VARIABLE, Kind, current, remembering
from symlti.algebra.field.ring import (
    MPoly,
    coefficients,
    factorize,
    from_coefficients,
    gcd_of,
    has_variable,
    is_number,
    over_rationals,
    slots_of,
    split,
)
from symlti.runtime import checkpoint


def expanded(p: MPoly, divisor: int = 1, variable: sp.Symbol | None = None) -> sp.Expr:
    """Return `p / divisor` as a sum of monomials."""
    checkpoint()
    field = current()
    variable = field.generators[VARIABLE].expr if variable is None else variable
    if (assembler := field.assembler(p, variable=variable)) is not None:
        return assembler.polynomial(p if divisor == 1 else over_rationals(p) / divisor)
    if is_opaque(p):
        return _folded_sum(p, field.one * divisor, variable)
    bases = {k: variable if k == VARIABLE else field.generators[k].expr for k in slots_of(p)}
    terms = []
    for powers, c in p.terms():
        checkpoint()
        factors = [base ** int(powers[slot]) for slot, base in bases.items()]
        terms.append(sp.Mul(sp.Rational(int(c), divisor), *factors))
    return sp.Add(*terms)


def _folded_sum(p: MPoly, divisor: MPoly, variable: sp.Symbol | None) -> sp.Expr:
    """Return `p` over a constant, with one number for each coefficient."""
    return sp.Add(*[folded(c, divisor) * expanded(m, 1, variable) for c, m in by_monomial(p)])


def _folded_product(num: MPoly, den: MPoly, variable: sp.Symbol | None) -> sp.Expr:
    """Return `num / den` factored, with its constant factors multiplied into one of the others."""
    field = current()
    if field.is_constant(num) and _is_real_constant(den):
        return _folded_sum(num, den, variable)
    content, factors = _factors(num, den)
    gain, plain = [field.one * content.p, field.one * content.q], []
    sums: list[list[Any]] = []  # a factor, what it is divided by, and its power
    for f, power in factors:
        if _is_real_constant(f):
            gain[power < 0] *= f ** abs(power)
        elif is_opaque(f):
            lead = _leading_constant(f)
            lead = lead if is_number(lead) else field.one
            gain[power < 0] *= lead ** abs(power)
            sums.append([f, lead, power])
        else:
            plain.append((f, power))
    if carrier := next((x for x in sums if x[2] == 1), None):
        carrier[:2], gain = (carrier[0] * gain[0], carrier[1] * gain[1]), [field.one, field.one]
    powers = [_folded_sum(f, lead, variable) ** power for f, lead, power in sums]
    return sp.Mul(folded(*gain), *powers, _product(sp.S.One, plain, variable))


def _is_real_constant(p: MPoly) -> bool:
    return all(monomial.is_one() for _, monomial in by_monomial(p))


def _leading_constant(f: MPoly) -> MPoly:
    return max(by_monomial(f), key=lambda pair: pair[1].monomial(0))[0]


def fraction_to_sympy(num: MPoly, den: MPoly, variable: sp.Symbol | None = None) -> sp.Expr:
    """Return `num / den` factored. Factors that hold s are collected in it."""
    if not num:
        return sp.S.Zero
    if is_number(num) and is_number(den):
        above = int(num.leading_coefficient())
        return sp.Integer(above) if den.is_one() else sp.Rational(above, int(den.coeffs()[0]))
    field = current()
    if has_variable(num) or has_variable(den):
        variable = field.variable if variable is None else variable
        field.claim(variable, "the variable of a polynomial or transfer function")
    if is_opaque(num, den):
        return _folded_product(num, den, variable)
    if not (field.free or has_variable(num) or has_variable(den)):
        if field.imaginary is not None and num.degrees()[field.imaginary] > 0:
            real, imaginary = (_cancelled(p, den) for p in coefficients(num, field.imaginary))
            return real + sp.I * imaginary
        if den.is_constant() and field.is_constant(num):
            return expanded(num, int(den.leading_coefficient()))
        return _with_functions(*_with_roots_placed(num, den))
    return _product(*_factors(num, den), variable)


def collected(num: MPoly, den: MPoly, variable: sp.Symbol) -> sp.Expr:
    """Return a polynomial in the variable as a sum of powers with factored coefficients."""
    parts = [(_cancelled(c, den), k) for k, c in enumerate(coefficients(num, VARIABLE)) if c]
    if (assembler := current().assembler(num, den, variable=variable)) is None:
        return sp.Add(*[c * variable**k for c, k in parts])
    terms = [
        assembler.combined(sp.Mul, [c, assembly.raised(variable, k)]) if k else c for c, k in parts
    ]
    return assembler.combined(sp.Add, terms)


def _cancelled(num: MPoly, den: MPoly) -> sp.Expr:
    if not den.is_one():
        common = num.gcd(den)
        num, den = num / common, den / common
    if len(num) > 1 and current().free:
        return _product(*_factors(num, den), None)
    return fraction_to_sympy(num, den)


_factorize, _expanded = remembering(factorize), remembering(expanded)


def trigonometric_factors(p: MPoly) -> tuple[int, list[tuple[MPoly, int]]]:
    """Factor `p`, and write each 1 - sin² as the cos² that the rules took apart."""
    field = current()
    cosines = []
    if not field.free:
        for slot, generator in enumerate(field.generators):
            if generator.kind is Kind.COS:
                square, power = 1 - field.gen(generator.index) ** 2, 0
                while p and not (division := divmod(p, square))[1]:
                    p, power = division[0], power + 2
                while power and not (division := divmod(p, field.gen(slot)))[1]:
                    p, power = division[0], power + 1
                if power:
                    cosines.append((field.gen(slot), power))
                p = _in_cosines(p, slot, generator.index)
    content, found = _factorize(p)
    return content, found + cosines


def _in_cosines(p: MPoly, cosine: int, sine: int) -> MPoly:
    """Write 2 + 2 cos - sin² as (1 + cos)², where that rids `p` of the sine."""
    field, parts = current(), coefficients(p, sine)
    if p.degrees()[cosine] <= 0 or any(parts[1::2]):
        return p
    return from_coefficients(parts[::2], field.one - field.gen(cosine) ** 2)


def _factors(num: MPoly, den: MPoly) -> tuple[sp.Rational, list[tuple[MPoly, int]]]:
    (above, top), (below, bottom) = trigonometric_factors(num), trigonometric_factors(den)
    content = sp.Integer(above) if below == 1 else sp.Rational(above, below)
    return content, top + [(f, -power) for f, power in bottom]


def _product(
    content: sp.Rational,
    factors: list[tuple[MPoly, int]],
    variable: sp.Symbol | None,
    last: sp.Expr = sp.S.One,
) -> sp.Expr:
    field = current()
    assembler = field.assembler(*(f for f, _ in factors), variable=variable or field.variable)
    lone = len(factors) == 1 and factors[0][1] == 1  # sympy multiplies a number into one sum
    if assembler is not None and last is sp.S.One and lone and not has_variable(factors[0][0]):
        return expanded(factors[0][0] * content.p, content.q)
    signed = list(factors)
    if content < 0 and (k := _factor_to_negate(factors)) is not None:
        content, signed[k] = -content, (-factors[k][0], factors[k][1])
    bases = [
        (collected(f, field.one, variable) if has_variable(f) else _expanded(f), power)
        for f, power in signed
    ]
    if assembler is not None and last is sp.S.One and not lone:
        return assembler.combined(sp.Mul, [content, *starmap(assembly.raised, bases)])
    return sp.Mul(content, *starmap(pow, bases), last)


def _factor_to_negate(factors: list[tuple[MPoly, int]]) -> int | None:
    """Choose a factor for a minus sign to enter: 1 - a for -(a - 1), but not (1 - a)(a - 2)."""
    options = [
        k
        for k, (f, power) in enumerate(factors)
        if power % 2 and not has_variable(f) and min(f.coeffs()) < 0
    ]
    above = [k for k in options if factors[k][1] > 0]
    return (above or options)[0] if len(above or options) == 1 else None


def _with_roots_placed(num: MPoly, den: MPoly) -> tuple[MPoly, MPoly]:
    """Move a square root across the fraction bar if that is shorter: g/(l √(g/l)) is √(g/l)."""
    field = current()
    for slot in sorted({*slots_of(num), *slots_of(den)}):
        generator, r = field.generators[slot], field.gen(slot)
        if generator.kind is not Kind.ROOT or generator.constant or generator.rule is None:
            continue
        if generator.rule.degree != 2 or generator.argument is None:
            continue
        top, bottom = generator.argument
        if not den % r:
            new = num * r * bottom, den / r * top
        elif not num % r and not den % top:  # so the root is not zero
            new = num / r * top, den * r * bottom
        else:
            continue
        common = new[0].gcd(new[1]) * (1 if new[1].leading_coefficient() > 0 else -1)
        options = [(num, den), (new[0] / common, new[1] / common)]
        num, den = min(options, key=lambda pair: sum(len(p) + p.total_degree() for p in pair))
    return num, den


def _with_functions(num: MPoly, den: MPoly) -> sp.Expr:
    """Return a factored coefficient times a sum over the roots, exponentials and sines in it."""
    field = current()
    functions = [s for s in slots_of(num) if field.generators[s].kind is not Kind.PARAMETER]
    parts = split(num, functions)
    if len(parts) == 1 or any(field.generators[s].kind in _ANGULAR for s in functions):
        content, factors = _factors(num, den)
        if not any(len(f) > 1 and _has_exponential(f) for f, _ in factors):
            return _product(content, factors, None)
    lowest = den.term_content().degrees()
    shift = sp.S.One  # exponentials leave the denominator: 1 - exp(-T), not (exp(T) - 1)/exp(T)
    for slot in slots_of(den):
        if field.generators[slot].kind is Kind.EXP:
            den = den / field.gen(slot) ** lowest[slot]
            shift *= field.generators[slot].expr ** -int(lowest[slot])
    common = gcd_of(parts.values())
    if parts[min(parts)].leading_coefficient() < 0:
        common = -common
    terms = []
    for powers, c in parts.items():
        pairs = zip(functions, powers, strict=True)
        monomial = sp.Mul(shift, *[field.generators[s].expr ** e for s, e in pairs])
        terms.append(_product(*_factors(c / common, field.one), None, monomial))
    if _has_exponential(den):
        content, factors = _factors(common, field.one)
        below = _with_functions(den, field.one)
    else:
        content, factors = _factors(common, den)
        below = sp.S.One
    if content < 0:
        content, terms = -content, [-term for term in terms]
    return _product(content, factors, None, sp.Add(*terms)) / below


_ANGULAR = (Kind.SIN, Kind.COS)


def _has_exponential(p: MPoly) -> bool:
    return any(current().generators[slot].kind is Kind.EXP for slot in slots_of(p))
