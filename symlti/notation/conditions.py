"""Booleans as a textbook prints them. Relations are merged and ordered, but never solved."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

import sympy as sp
from sympy.logic.boolalg import Boolean, BooleanAtom

from symlti.notation.expressions import LatexPrinter, TextPrinter
from symlti.notation.ordering import common_denominator, natural_key

_FLIPPED = {"==": "==", "!=": "!=", "<": ">", "<=": ">=", ">": "<", ">=": "<="}
_TEXT = {"==": "=", "!=": "≠", "<": "<", "<=": "≤", ">": ">", ">=": "≥", "+-": "±"}
_TEXT |= {"and": " and ", "or": " or ", "not": "not ", ",": ", "}
_TEXT |= {"true": "always", "false": "never"}
_LATEX = {"==": "=", "!=": r"\neq", "<": "<", "<=": r"\leq", ">": ">", ">=": r"\geq"}
_LATEX |= {word: rf" \;\text{{ {word} }}\; " for word in ("and", "or")}
_LATEX |= {"+-": r"\pm ", "not": r"\text{not }", ",": r",\;\; "}
_LATEX |= {"true": r"\text{always}", "false": r"\text{never}"}


class _Atom(NamedTuple):
    """`lhs op rhs`; with `lower`, `lower[0] lower[1] lhs op rhs`; with `both`, `lhs op ±rhs`."""

    lhs: sp.Expr
    op: str
    rhs: sp.Expr
    lower: tuple[sp.Expr, str] | None = None
    both: bool = False


class _Group(NamedTuple):
    word: str
    members: list[Any]


@dataclass(frozen=True)
class _Name:
    """Text that sorts by `natural_key`, which is worked out only if it comes to that."""

    written: str

    def __lt__(self, other: _Name) -> bool:
        return natural_key(self.written) < natural_key(other.written)


class ConditionWriter:
    """Writes booleans with the given printer. The order is the same in text and in LaTeX."""

    def __init__(self, printer: TextPrinter | LatexPrinter) -> None:
        self._printer = printer
        self._signs = _TEXT if isinstance(printer, TextPrinter) else _LATEX
        self._speller = printer if isinstance(printer, TextPrinter) else TextPrinter([])

    def condition(self, boolean: Boolean) -> str:
        """Return the boolean, joined by `and` and `or`."""
        return self._write(self._arrange(boolean))

    def assumptions(self, boolean: Boolean) -> str:
        """Return a conjunction as a list, in which parameters with the same bound share it."""
        node = self._arrange(boolean)
        if not (isinstance(node, _Group) and node.word == "and"):
            return self._write(node)
        shared: dict[tuple[str, sp.Expr], list[_Atom]] = {(">", sp.S.Zero): []}
        others = []
        for member in node.members:
            simple = isinstance(member, _Atom) and not (member.lower or member.both)
            if simple and member.lhs.is_Symbol and member.rhs == 0 and member.op != "==":
                shared.setdefault((member.op, member.rhs), []).append(member)
            else:
                others.append(self._member(member))
        lists = [
            ", ".join([*(self._printer.write(a.lhs) for a in atoms[:-1]), self._write(atoms[-1])])
            for atoms in shared.values()
            if atoms
        ]
        return self._signs[","].join(lists + others)

    def _arrange(self, boolean: Boolean) -> Any:
        if boolean.is_Relational:
            lhs, op, rhs = boolean.lhs, boolean.rel_op, boolean.rhs
            if lhs.is_number and not rhs.is_number:
                lhs, op, rhs = rhs, _FLIPPED[op], lhs
            return _Atom(lhs, op, rhs)
        if isinstance(boolean, sp.Not):
            return _Group("not", [self._arrange(boolean.args[0])])
        if isinstance(boolean, (sp.Implies, sp.Equivalent, sp.Xor, sp.ITE)):
            return self._arrange(boolean.to_nnf(simplify=False))
        if not isinstance(boolean, (sp.And, sp.Or)):
            return boolean
        word = "and" if isinstance(boolean, sp.And) else "or"
        members = sorted(map(self._arrange, _flattened(boolean)), key=self._key)
        members = self._merge_signs(members, "!=" if word == "and" else "==")
        if word == "and":
            members = sorted(_merge_bounds(members), key=self._key)
        elif all(map(_is_solved, members)) and len(boolean.free_symbols) == 1:
            members.sort(key=_start)
        return members[0] if len(members) == 1 else _Group(word, members)

    def _merge_signs(self, members: list[Any], op: str) -> list[Any]:
        candidates = {m for m in members if isinstance(m, _Atom) and m.op == op and not m.both}
        merged = []
        for member in members:
            if isinstance(member, _Atom) and member in candidates and member.rhs != 0:
                opposite = member._replace(rhs=-member.rhs)
                if opposite in candidates and -opposite.rhs == member.rhs:
                    if self._size(member.rhs) > self._size(opposite.rhs):
                        continue
                    member = member._replace(both=True)
            merged.append(member)
        return merged

    def _size(self, expr: sp.Expr) -> tuple[bool, str]:
        written = self._speller.write(expr)
        return written.startswith("-"), written

    def _key(self, node: Any) -> tuple[Any, ...]:
        if isinstance(node, _Group):
            return 2, len(node.members), [self._key(member) for member in node.members]
        if not isinstance(node, _Atom):
            return 1, self._speller.write(node)
        lhs, rhs = self._speller.write(node.lhs), self._speller.write(node.rhs)
        return (
            0,
            0 if node.lhs.is_Symbol else len(lhs),
            not (node.rhs.is_number or node.rhs.is_Symbol),
            not node.rhs.is_number,
            _Name(lhs),
            _start(node),
            _Name(rhs),
            node.op,
            natural_key(self._speller.write(node.lower[0])) if node.lower else (),
        )

    def _write(self, node: Any) -> str:
        signs, write = self._signs, self._printer.write
        if isinstance(node, _Group):
            if node.word == "not":
                return signs["not"] + self._printer.enclose(self._write(node.members[0]))
            return signs[node.word].join(map(self._member, node.members))
        if isinstance(node, BooleanAtom):
            return signs["true" if node else "false"]
        if not isinstance(node, _Atom):
            return write(node)
        rhs = write(node.rhs)
        if node.both:
            is_sum = node.rhs.is_Add and common_denominator(node.rhs) == 1
            rhs = signs["+-"] + (self._printer.enclose(rhs) if is_sum else rhs)
        lower = f"{write(node.lower[0])} {signs[node.lower[1]]} " if node.lower else ""
        return f"{lower}{write(node.lhs)} {signs[node.op]} {rhs}"

    def _member(self, node: Any) -> str:
        compound = isinstance(node, _Group) and node.word != "not"
        return self._printer.enclose(self._write(node)) if compound else self._write(node)


def _flattened(boolean: Boolean) -> list[Boolean]:
    nested = (_flattened(arg) if arg.func is boolean.func else [arg] for arg in boolean.args)
    return [member for members in nested for member in members]


def _merge_bounds(members: list[Any]) -> list[Any]:
    """Join each upper bound with a lower bound on the same left side, if that is solved for."""
    merged, lowers, uppers = [], [], []
    for member in members:
        if (
            not isinstance(member, _Atom)
            or member.lower
            or member.op in ("==", "!=")
            or member.lhs.free_symbols & member.rhs.free_symbols
        ):
            merged.append(member)
        elif member.op in (">", ">="):
            lowers.append(member)
        else:
            uppers.append(member)
    for upper in uppers:
        lower = next((atom for atom in lowers if atom.lhs == upper.lhs), None)
        if lower is not None:
            lowers.remove(lower)
            upper = upper._replace(lower=(lower.rhs, _FLIPPED[lower.op]))
        merged.append(upper)
    return merged + lowers


def _is_solved(node: Any) -> bool:
    if isinstance(node, _Group):
        return all(map(_is_solved, node.members))
    return isinstance(node, _Atom) and node.lhs.is_Symbol and node.rhs.is_number


def _start(node: Any) -> float:
    """Return where on the real line a solved condition begins. This only orders the output."""
    if isinstance(node, _Group):
        starts = [_start(m) for m in node.members if getattr(m, "op", None) != "!="]
        return max(starts, default=-math.inf)
    if node.lower is None and node.op in ("<", "<="):
        return -math.inf
    end = node.lower[0] if node.lower else node.rhs
    return complex(end).real if end.is_number else 0.0


def relations_in(boolean: Boolean) -> Iterator[Boolean]:
    if boolean.is_Relational:
        yield boolean
    else:
        for member in boolean.args:
            yield from relations_in(member)


def approximations(boolean: Boolean) -> list[tuple[sp.Expr, str]]:
    """Return each irrational side of a relation with its first digits, in increasing order.

    Of a pair ±x, only the positive one is given.

    >>> approximations(sp.Symbol("K") < sp.sqrt(2))
    [(sqrt(2), '1.414')]
    """
    sides = {side for relation in relations_in(boolean) for side in relation.args}
    values = [
        (side.evalf(20), side)
        for side in sides
        if side.is_number and not side.is_Number and not (side / sp.pi).is_Rational
    ]
    values = [(x, side) for x, side in values if x.is_Float and not (x < 0 and -side in sides)]
    values.sort(key=lambda pair: (pair[0], sp.default_sort_key(pair[1])))
    return [(side, str(value.evalf(4)).rstrip(".")) for value, side in values]
