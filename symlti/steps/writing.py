"""How a term is written: its template, with parentheses only where they are needed."""

from __future__ import annotations

import re
from typing import Any

import sympy as sp

from symlti.notation import is_negated, latex_matrix, text
from symlti.steps.templates import Partition, Slots, unbracketed

# How tightly what is written holds together.
_SUM, _NEGATION, _PRODUCT, _POWER, _ATOM = range(5)
_OPERATORS = {
    "det": r"\det",
    "rank": r"\operatorname{rank}",
    "trace": r"\operatorname{tr}",
    "adj": r"\operatorname{adj}",
}
_DECORATION = re.compile(r"\\(?:wide)?(?:hat|tilde|bar|dot|ddot|overline|math[a-z]+|text)\b")
_Written = tuple[str, int]


def write(term: Any, slots: Slots) -> str:
    """Return the template of a frozen term."""
    return _Writer(slots).write(_with_scalars(term))[0]


def _with_scalars(term: Any) -> Any:
    """Return the term with each 1×1 matrix as its entry, which has no transpose to take."""
    if term.op == "value":
        entry = unbracketed(term.data[0])
        return term if entry is term.data[0] else type(term)("value", (), (entry,))
    if term.op == "named":
        return term
    if term.op == "identity" and term.data == (1,):
        return type(term)("value", (), (1,))
    if (
        term.op == "mul"
        and len(term.args) == 2
        and term.args[1] == type(term)("identity", (), (1,))
    ):
        return _with_scalars(term.args[0])
    args = tuple(map(_with_scalars, term.args))
    is_scalar = bool(args) and args[0].op == "value" and _leading_scalar(args[0]) is not None
    if term.op in ("transpose", "det", "trace") and is_scalar:
        return args[0]
    if term.op == "block" and len(args) == 1:
        return args[0]
    if term.op in _OPERATORS and is_scalar:
        args = (type(term)("group", args),)
    return type(term)(term.op, args, term.data)


class _Writer:
    def __init__(self, slots: Slots) -> None:
        self._slots = slots

    def write(self, term: Any) -> _Written:
        if term.op in _OPERATORS:
            written, binding = self.write(term.args[0])
            if binding == _ATOM:
                return f"{_OPERATORS[term.op]} {written}", _PRODUCT
            return _OPERATORS[term.op] + _enclose(written), _PRODUCT
        return getattr(self, "_" + term.op)(*term.args, *term.data)

    def _bound(self, term: Any, least: int) -> str:
        written, binding = self.write(term)
        return written if binding >= least else _enclose(written)

    def _value(self, value: Any, *lines: tuple[int, ...]) -> _Written:
        return self._slots.add(Partition(value, *lines) if lines else value), _binding(value)

    def _named(self, term: Any, label: str, values: Any) -> _Written:
        return self._slots.fill(label, values), _label_binding(label)

    def _group(self, term: Any) -> _Written:
        return _enclose(self.write(term)[0]), _ATOM

    def _identity(self, size: int) -> _Written:
        return "I", _ATOM

    def _zero(self, rows: int, cols: int) -> _Written:
        return "0", _ATOM

    def _neg(self, term: Any) -> _Written:
        return "-" + self._bound(term, _PRODUCT), _NEGATION

    def _add(self, first: Any, *others: Any) -> _Written:
        pieces = [self.write(first)[0]]
        for term in others:
            if term.op == "neg":
                pieces += ["-", self._bound(term.args[0], _PRODUCT)]
            elif term.op == "mul" and _is_weight(term.args) and is_negated(_weight(term.args)):
                size = type(term)("value", (), (-_weight(term.args),))
                pieces += ["-", self._mul(size, *term.args[1:])[0]]
            else:
                pieces += ["+", self._bound(term, _PRODUCT)]
        return " ".join(pieces), _SUM

    def _mul(self, *factors: Any) -> _Written:
        if _is_weight(factors) and _weight(factors) in (1, -1):
            rest = type(factors[0])("mul", factors[1:]) if factors[2:] else factors[1]
            return self.write(rest) if _weight(factors) == 1 else self._neg(rest)
        written, binding = self.write(factors[0])
        if binding == _SUM or _reaches_right(factors[0]):
            written, binding = _enclose(written), _ATOM
        for position, factor in enumerate(factors[1:], 1):
            last = position == len(factors) - 1
            right = self._bound(factor, _ATOM if _reaches_right(factor) and not last else _PRODUCT)
            written += self._joint(factors[position - 1], written, factor, right) + right
        return written, min(binding, _PRODUCT)

    def _joint(self, before: Any, left: str, after: Any, right: str) -> str:
        """Return what stands between two factors."""
        if right.startswith(r"\left("):
            return r"\," if before.op in _OPERATORS else ""
        scalar = _leading_scalar(after)
        compound = scalar is not None and not (scalar.is_Symbol or scalar.is_Function)
        weighted = after.op in _OPERATORS and _leading_scalar(before) in (0, 1, -1)
        number = before.op == after.op == "value" and isinstance(before.data[0], sp.Number | int)
        if (
            compound
            or weighted
            or (before.op == "value" and before == after and scalar is not None)
            or (number and scalar is not None)
            or right[0].isdigit()
            or before.op in _OPERATORS
        ):
            return r" \cdot "
        short = all(_is_short(factor) for factor in (before, after))
        return "" if short and not re.search(r"\\[A-Za-z]+$", left) else " "

    def _div(self, above: Any, below: Any) -> _Written:
        scalar = _leading_scalar(above)
        if above.op == "value" and scalar is None:
            if below.op == "value" and _binding(below.data[0]) == _NEGATION:
                size = type(below)("value", (), (-below.data[0],))
                return "-" + self._div(above, size)[0], _NEGATION
            return rf"\frac{{1}}{{{self.write(below)[0]}}} {self.write(above)[0]}", _PRODUCT
        return rf"\frac{{{self.write(above)[0]}}}{{{self.write(below)[0]}}}", _PRODUCT

    def _pow(self, base: Any, power: Any) -> _Written:
        whole = power.op == "value" and isinstance(power.data[0], (int, sp.Integer))
        exponent = str(power.data[0]) if whole else self.write(power)[0]
        return f"{self._bound(base, _ATOM)}^{{{exponent}}}", _POWER

    def _transpose(self, term: Any) -> _Written:
        return self._bound(term, _ATOM) + r"^{\mathsf{T}}", _POWER

    def _adjoint(self, term: Any) -> _Written:
        return self._bound(term, _ATOM) + "^{*}", _POWER

    def _entry(self, term: Any, row: int, col: int) -> _Written:
        written = self._bound(term, _ATOM)
        written = _enclose(written) if "_" in written else written
        return f"{written}_{{{row + 1}{',' * (max(row, col) > 8)}{col + 1}}}", _POWER

    def _block(self, *parts: Any) -> _Written:
        cells, width = [self.write(part)[0] for part in parts[:-1]], parts[-1]
        return latex_matrix([cells[i : i + width] for i in range(0, len(cells), width)]), _ATOM

    def _diag(self, *parts: Any) -> _Written:
        listed = ", ".join(self.write(part)[0] for part in parts)
        return r"\operatorname{diag}" + _enclose(listed), _PRODUCT

    def _exp(self, power: Any) -> _Written:
        written = self.write(power)[0]
        if _has_matrix_written_out(power):
            return r"\exp" + _enclose(written), _PRODUCT
        return f"e^{{{written}}}", _POWER

    def _derivative(self, term: Any, variable: sp.Symbol, order: int) -> _Written:
        power = f"^{{{order}}}" if order != 1 else ""
        operator = rf"\frac{{d{power}}}{{d{self._variable(variable)}{power}}}"
        return f"{operator} {self._bound(term, _POWER)}", _PRODUCT

    def _variable(self, variable: sp.Symbol) -> str:
        plain = re.fullmatch("[A-Za-z]", variable.name)
        return variable.name if plain else self._slots.add(variable)

    def _at(self, term: Any, *rest: Any) -> _Written:
        values, variables = rest[: len(rest) // 2], rest[len(rest) // 2 :]
        point = r",\; ".join(
            f"{self._variable(variable)} = {self.write(value)[0]}"
            for variable, value in zip(variables, values, strict=True)
        )
        return rf"\left. {self._bound(term, _NEGATION)} \right|_{{{point}}}", _PRODUCT

    def _applied(self, polynomial: Any, matrix: Any, variable: sp.Symbol) -> _Written:
        if polynomial.op == "named":
            label = re.sub(r"\([^()]*\)$", "", polynomial.data[0])
            name = self._slots.fill(label, polynomial.data[1])
            argument = self.write(matrix)[0]
            return name + (f"({argument})" if matrix.op == "named" else _enclose(argument)), _ATOM
        term, terms = type(matrix), []
        for (degree,), c in sp.Poly(polynomial.meaning(), variable).terms():
            power = {0: term("identity", (), (0,)), 1: matrix}.get(degree, matrix**degree)
            negative = c.could_extract_minus_sign() and not c.is_Add
            size = -c if negative else c
            monomial = power if size == 1 else term("value", (), (size,)) * power
            terms.append(-monomial if negative else monomial)
        return self._add(*terms) if len(terms) > 1 else self.write(terms[0])

    def _integral(self, term: Any, lower: Any, upper: Any, variable: sp.Symbol) -> _Written:
        limits = f"_{{{self.write(lower)[0]}}}^{{{self.write(upper)[0]}}}"
        body = self._bound(term, _PRODUCT)
        return rf"\int{limits} {body} \, d{self._variable(variable)}", _PRODUCT

    def _sum(self, term: Any, lower: Any, upper: Any, variable: sp.Symbol) -> _Written:
        start = f"{self._variable(variable)} = {self.write(lower)[0]}"
        return (
            rf"\sum_{{{start}}}^{{{self.write(upper)[0]}}} {self._bound(term, _PRODUCT)}",
            _PRODUCT,
        )


def _enclose(written: str) -> str:
    return rf"\left({written}\right)"


def _is_weight(factors: Any) -> bool:
    """Return whether a product starts with a number or a monomial, and goes on with a name."""
    scalar = _leading_scalar(factors[0]) if factors[0].op == "value" else None
    return scalar is not None and not scalar.is_Add and _starts_with_name(factors[1])


def _starts_with_name(term: Any) -> bool:
    if term.op in ("mul", "pow"):
        return _starts_with_name(term.args[0])
    return term.op in ("named", "det")


def _weight(factors: Any) -> Any:
    return _leading_scalar(factors[0])


def _reaches_right(term: Any) -> bool:
    """Return whether a factor written after this one would be read as a part of it."""
    return term.op in ("sum", "derivative")


def _is_short(term: Any) -> bool:
    """Return whether the term is a name, a letter or a number, which needs no space beside it."""
    if term.op == "value":
        scalar = _leading_scalar(term)
        return scalar is not None and (scalar.is_Integer or len(text(scalar)) == 1)
    if term.op == "mul":
        return all(factor.op != "value" and _is_short(factor) for factor in term.args)
    if term.op in ("pow", "transpose", "neg"):
        return _is_short(term.args[0])
    return term.op in ("named", "identity", "add", "group")


def _leading_scalar(term: Any) -> sp.Expr | None:
    """Return the scalar that is written out at the left end of a term, if there is one."""
    if term.op in ("mul", "pow"):
        return _leading_scalar(term.args[0])
    if term.op != "value" or not isinstance(term.data[0], (int, sp.Expr)):
        return None
    return None if isinstance(term.data[0], sp.MatrixBase) else sp.sympify(term.data[0])


def _has_matrix_written_out(term: Any) -> bool:
    if term.op == "value":
        return isinstance(term.data[0], sp.MatrixBase)
    return term.op == "block" or (
        term.op != "named" and any(map(_has_matrix_written_out, term.args))
    )


def _binding(value: Any) -> int:
    if isinstance(value, int):
        return _NEGATION if value < 0 else _ATOM
    if isinstance(value, sp.MatrixBase) or not isinstance(value, sp.Expr):
        return _ATOM
    if value.is_Add or isinstance(value, (sp.RootSum, sp.Sum, sp.Poly)):
        return _SUM
    if is_negated(value):
        return _NEGATION
    if value.is_Symbol or value.is_Integer:
        return _ATOM
    return _PRODUCT


def _label_binding(label: str) -> int:
    """Return how tightly a label holds, from what stands outside its brackets and subscripts."""
    outline = _DECORATION.sub("", label).replace(r"\left", "").replace(r"\right", "")
    outline = re.sub(r"\\[A-Za-z]+|@[A-Za-z0-9_]+", "x", outline)
    for _ in range(outline.count("{") + outline.count("(") + outline.count("[")):
        outline = re.sub(r"\{[^{}()]*\}", "x", re.sub(r"\([^{}()]*\)|\[[^][]*\]", "", outline))
    outline = re.sub(r"_.|\s", "", outline)
    if re.search(r"(?<![\^])[+-]", outline):
        return _SUM
    if len(re.sub(r"\^.|'", "", outline)) > 1:
        return _PRODUCT
    return _POWER if len(outline) > 1 else _ATOM
