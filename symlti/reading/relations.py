"""Conditions in text to sympy booleans."""

from __future__ import annotations

from collections.abc import Iterable
from itertools import pairwise
from typing import NamedTuple

import sympy as sp
from sympy.logic.boolalg import Boolean

from symlti.reading.evaluation.evaluation import INFINITIES, Evaluator
from symlti.reading.grammar.names import words
from symlti.reading.grammar.parser import Parser
from symlti.reading.grammar.source import Fault, shorten
from symlti.reading.grammar.syntax import Node
from symlti.reading.grammar.tokens import CLOSING, FUNCTIONS, OPENING, Dialect, Token

_RELATIONS = {"=": sp.Eq, "≠": sp.Ne, "<": sp.Lt, "≤": sp.Le, ">": sp.Gt, "≥": sp.Ge}
_CALLS = {"Eq": "=", "Ne": "≠", "Lt": "<", "Le": "≤", "Gt": ">", "Ge": "≥"}
_TRUTHS = {"always": True, "true": True, "never": False, "false": False}
_LOGIC = frozenset((*_RELATIONS, "in", "∉", "and", "or", "||", "not", "&"))
_REALS = ("R", "reals", "Reals")
_CONNECTIVES = words("if is of to as at no et ou og en")


def relation(left: sp.Expr, operator: str, right: sp.Expr) -> Boolean:
    """Return a relation, which is evaluated only between rationals and against infinity."""
    kind = _RELATIONS[operator]
    if sp.oo in (left, right) or -sp.oo in (left, right):
        return kind(*(side if side in (sp.oo, -sp.oo) else 0 for side in (left, right)))
    if operator not in "=≠" and any(side.has(sp.I) for side in (left, right)):
        raise Fault("complex numbers have no order. If i or j is a parameter, pass its symbol")
    return kind(left, right, evaluate=bool(left.is_Rational and right.is_Rational))


class _Item(NamedTuple):
    """What stands between commas: a chain of relations, a membership, or a bare expression."""

    sides: list[Node]
    operators: list[Token]
    members: list[tuple[str, list[_Piece]]] | None = None


class _Piece(NamedTuple):
    """An interval with its two operators, or a finite set with none."""

    values: list[Node]
    operators: str = ""


class ConditionParser(Parser):
    """Parses a condition and evaluates it on the way."""

    def __init__(self, tokens: list[Token], dialect: Dialect, evaluator: Evaluator) -> None:
        super().__init__(tokens, evaluator.source, dialect, evaluator.is_factor, evaluator.is_known)
        self.evaluator = evaluator
        self.logical: set[int] = set()  # the parentheses that hold a condition
        self.tuples: set[int] = set()  # those that hold a comma
        opened: list[int] = []
        for index, token in enumerate(tokens):
            if token.kind in OPENING:
                opened.append(index)
            elif opened and token.kind in CLOSING:
                if opened.pop() in self.logical and opened:
                    self.logical.add(opened[-1])
            elif opened and (token.kind in _LOGIC or token.text in (*_CALLS, *_TRUTHS)):
                self.logical.add(opened[-1])
            elif opened and token.kind == ",":
                self.tuples.add(opened[-1])

    def check_juxtaposition(self) -> None:
        """Keep the words of `a < 1 when b = 2` from being read as factors."""
        for token in (self.peek(-1), self.token) if self.token.spaced else ():
            is_word = token.text in _CONNECTIVES or not self.is_factor(token.text)
            if token.kind == "name" and is_word and token.text not in (*FUNCTIONS, "root"):
                message = f"the word '{shorten(token.text)}' is not understood: use 'and' or 'or'"
                raise Fault(message, token.position)
        super().check_juxtaposition()

    def condition(self) -> Boolean:
        """Parse alternatives joined by `or`, each a list joined by `and` or commas."""
        self.descend()
        alternatives: list[Boolean] = []
        comma = None
        last: _Item | None = None
        while True:
            items, separators = [self.item()], []
            while self.token.kind in ("and", "&", ",", ";", "\n"):
                if self.is_decimal_comma():
                    raise Fault(
                        "this comma is ambiguous: if it is a decimal comma write a point, "
                        "and otherwise put a space after it",
                        self.token.position,
                    )
                if self.token.kind in (",", "\n") and self.peek().kind in ("and", "or"):
                    self.take()
                    continue
                separators.append(self.take())
                self.skip("\n")
                if self.token.kind == "stop" and separators[-1].kind == ";":
                    separators.pop()
                    break
                items.append(self.item())
            comma = comma or next((s for s in separators if s.kind in ",;\n"), None)
            if last and len(items) == 1 and _is_bare(items[0]):  # a = 1 or 2
                items = [_Item([last.sides[0], items[0].sides[0]], last.operators)]
            is_equation = len(items) == 1 and _signs(items[0]) == "="
            last = items[0] if is_equation and _has_name(items[0].sides[0]) else None
            alternatives.append(self.conjunction(items, separators))
            if not self.accept("or", "||", "|"):
                break
            self.skip("\n")
        if comma and len(alternatives) > 1:
            message = "a list beside 'or' is ambiguous: write 'and', or add parentheses"
            raise Fault(message, comma.position)
        self.depth -= 1
        return self.join(sp.Or, alternatives)

    def conjunction(self, items: list[_Item | Boolean], separators: list[Token]) -> Boolean:
        """Join items, sharing out those like `a, b > 0` and `a ≠ 1, 2`."""
        for (first, second), separator in zip(pairwise(items), separators, strict=True):
            if separator.kind == "," and _may_be_one_chain(first, second):
                raise self.ambiguous_list(first.sides[-1])
        if self.are_alternatives(items, separators):
            return self.join(sp.Or, map(self.evaluate, items))
        parts = []
        equated: dict[sp.Expr, Boolean] = {}
        index = 0
        while index < len(items):
            start = index
            while index < len(items) - 1 and _is_bare(items[index]):
                if separators[index].kind != "," and not _is_named(items[index], separators[index]):
                    break
                index += 1
            item = items[index]
            if _is_bare(item):
                raise Fault("expected a relation such as a ≠ 0", item.sides[0].position)
            if not isinstance(item, _Item):
                if index > start:
                    raise Fault("expected a relation", items[start].sides[0].position)
                parts.append(item)
                index += 1
                continue
            subjects = [other.sides[0] for other in items[start : index + 1]]
            if len(subjects) > 1 and (len(item.sides) > 2 or not all(map(_has_name, subjects))):
                raise self.ambiguous_list(subjects[0])
            values, end = item.sides[-1:], index + 1
            while end < len(items) and _is_bare(items[end]):
                is_number = _is_word(separators[end - 1]) and not _has_name(items[end].sides[0])
                if separators[end - 1].kind != "," and not is_number:
                    break
                end += 1
            following = [other.sides[0] for other in items[index + 1 : end]]
            # Names before another relation belong to it; anything else continues this one.
            while end < len(items) and following and _has_name(following[-1]):
                following.pop()
                if len(item.sides) > 1 and not _has_name(item.sides[0]):
                    raise self.ambiguous_list(item.sides[-1])
            if following and (_signs(item) not in ("=", "≠") or len(subjects) > 1):
                raise self.ambiguous_list(following[0])
            index += 1 + len(following)
            for subject in subjects:
                cases = [
                    self.evaluate(item._replace(sides=[subject, *item.sides[1:-1], value]))
                    if item.members is None
                    else self.evaluate(item._replace(sides=[subject]))
                    for value in values + following
                ]
                parts.append(
                    self.join(sp.Or, cases) if _signs(item) == "=" else self.join(sp.And, cases)
                )
                is_listed = start > 0 and _lists(separators[start - 1])
                part = parts[-1]
                is_value = isinstance(part, sp.Eq) and part.rhs.is_number
                if is_value and equated.setdefault(part.lhs, part) != part and is_listed:
                    raise self.ambiguous_list(subject)  # "a = 1, a = 2" may well mean "or"
        is_list = separators and all(separator.kind in ",;\n" for separator in separators)
        if is_list and self.dialect.answer and _are_apart(parts):
            message = "these ranges have no point in common, so the list is read with 'or'"
            self.source.remark(message, separators[0].position)
            return self.join(sp.Or, parts)
        return self.join(sp.And, parts)

    def are_alternatives(self, items: list[_Item | Boolean], separators: list[Token]) -> bool:
        """Tell whether the items are like `a = 1, a = 2`, which cannot hold together."""
        if not separators or not all(map(_lists, separators)):
            return False
        if not all(isinstance(item, _Item) and _signs(item) == "=" for item in items):
            return False
        names = {(item.sides[0].kind, item.sides[0].text) for item in items}
        if len(names) > 1 or names.pop()[0] != "name" or any(_has_name(x.sides[1]) for x in items):
            return False
        if word := next(filter(_is_word, separators), None):
            message = "a name cannot have two values at once, so this 'and' is read as 'or'"
            self.source.remark(message, word.position)
        return True

    def join(self, kind: type[Boolean], members: Iterable[Boolean]) -> Boolean:
        """Return And or Or of `members`. sympy builds an Or in quadratic time."""
        members = list(members)
        if len(members) == 1:
            return members[0]
        count = sum(len(kind.make_args(member)) for member in members)
        self.evaluator.math.spend(count * (5 + count / 40 if kind is sp.Or else 5))
        return kind(*members)

    def deny(self, boolean: Boolean) -> Boolean:
        if isinstance(boolean, (sp.And, sp.Or)):
            kind = sp.Or if isinstance(boolean, sp.And) else sp.And
            return self.join(kind, map(self.deny, boolean.args))
        return sp.Not(boolean)

    def ambiguous_list(self, node: Node) -> Fault:
        message = "this list is ambiguous: write each relation out, joined by 'and' or 'or'"
        return Fault(message, node.position)

    def item(self) -> _Item | Boolean:
        token = self.token
        if self.accept("not"):
            if self.token.text.lower() in ("always", "never"):
                raise self.unexpected("a condition that says when")
            self.descend()
            negated = self.conjunction([self.item()], [])
            self.depth -= 1
            return sp.Not(negated)
        if token.kind == "name" and token.text.lower() in _TRUTHS:
            return sp.true if _TRUTHS[self.take().text.lower()] else sp.false
        if token.text in _CALLS and self.index + 1 in self.tuples:
            self.take()
            sides = list(self.arguments())
            if len(sides) != 2:
                raise Fault(f"{token.text} takes two arguments", token.position)
            return self.evaluate(_Item(sides, [token._replace(kind=_CALLS[token.text])]))
        if token.kind in ("(", "[", "{") and self.index in self.logical:
            self.take()
            inner = self.condition()
            self.expect({"(": ")", "[": "]", "{": "}"}[token.kind])
            return inner
        if token.kind == "(" and self.index in self.tuples:
            return self.points()
        sides, operators = [self.side()], []
        is_set = self.index + 1 in self.tuples and self.peek().kind == "{"
        if is_set and self.token.kind in ("=", "≠"):  # a ≠ {0, 1}
            sign = self.take()
            sign = sign._replace(kind="in" if sign.kind == "=" else "∉")
            return _Item(sides, [sign], self.set())
        while self.token.kind in _RELATIONS:
            operators.append(self.take())
            sides.append(self.side())
        is_denied = self.token.kind == "∉" or (self.token.kind, self.peek().kind) == ("not", "in")
        if not operators and (is_denied or self.token.kind == "in"):
            self.accept("not")
            operator = self.take()._replace(kind="∉" if is_denied else "in")
            return _Item(sides, [operator], self.set())
        return _Item(sides, operators)

    def side(self) -> Node:
        """Parse one side of a relation, and drop the digits in `sqrt(2) ≈ 1.414`."""
        node = self.expression()
        if self.accept("≈"):
            self.accept("-")
            self.expect("number", "a decimal")
            if _has_name(node):
                raise Fault("≈ is no exact relation", self.peek(-2).position)
        return node

    def points(self) -> Boolean:
        """Parse `(a, b) ≠ (0, 0)`."""
        left = self.arguments()
        operator = self.token
        if not self.accept("=", "≠") or self.token.kind != "(":
            raise self.unexpected("= or ≠ and another point")
        right = self.arguments()
        if len(left) != len(right):
            raise Fault("these points have different lengths", operator.position)
        parts = [
            self.evaluate(_Item([*pair], [operator])) for pair in zip(left, right, strict=True)
        ]
        return self.join(sp.And, parts) if operator.kind == "=" else self.join(sp.Or, parts)

    def set(self) -> list[tuple[str, list[_Piece]]]:
        """Parse a union, and then the unions that are taken from it or met with it."""
        terms: list[tuple[str, list[_Piece]]] = []
        operator = "∩"
        while True:
            pieces = [self.piece()]
            while self.token.kind == "∪" or self.token.text in ("U", "u"):
                if terms:
                    raise Fault("∪ after a difference or ∩ is ambiguous", self.token.position)
                self.take()
                pieces.append(self.piece())
            terms.append((operator, pieces))
            if self.token.text == "\\{":  # R\{0}, which looks like LaTeX's brace
                operator = "\\"
                continue
            if self.token.kind not in ("\\", "-", "∩"):
                return terms
            if self.token.kind == "∩" and len(pieces) > 1:
                raise Fault("∩ after ∪ is ambiguous", self.token.position)
            operator = self.take().kind

    def piece(self) -> _Piece:
        first = self.token
        if self.accept("∅"):
            return _Piece([])
        if first.kind == "name" and first.text in _REALS:
            infinity = Node("name", self.take().position, "inf")
            return _Piece([Node("signed", first.position, "-", (infinity,)), infinity], "<<")
        if self.accept("{"):
            values = [] if self.token.kind == "}" else [self.side()]
            while self.accept(",", ";"):
                values.append(self.side())
            self.expect("}")
            return _Piece(values)
        if not self.accept("(", "[", "]"):
            raise self.unexpected("an interval such as (0, 6] or a set such as {1, 2}")
        ends = [self.side()]
        if not self.accept(",", ";"):
            raise self.unexpected("a comma between the ends of the interval")
        ends.append(self.side())
        last = self.token
        if not self.accept(")", "]", "["):
            raise self.unexpected("the bracket that closes the interval")
        return _Piece(
            ends, ("≤" if first.kind == "[" else "<") + ("≤" if last.kind == "]" else "<")
        )

    def evaluate(self, item: _Item) -> Boolean:
        if item.members is not None:
            parts = []
            for operator, pieces in item.members:
                inside = self.join(
                    sp.Or, (self.membership(item.sides[0], piece) for piece in pieces)
                )
                parts.append(inside if operator == "∩" else self.deny(inside))
            return (
                self.join(sp.And, parts)
                if item.operators[0].kind == "in"
                else self.deny(self.join(sp.And, parts))
            )
        signs = set(_signs(item))
        if _signs(item).count("≠") > 1 or (signs & set("<≤") and signs & set(">≥")):
            message = "this chain is ambiguous: write each relation out"
            raise Fault(message, item.operators[1].position)
        pairs = zip(pairwise(item.sides), item.operators, strict=True)
        return self.join(
            sp.And, (self.compare(left, sign.kind, right) for (left, right), sign in pairs)
        )

    def membership(self, subject: Node, piece: _Piece) -> Boolean:
        if not piece.operators:
            return self.join(sp.Or, (self.compare(subject, "=", value) for value in piece.values))
        lower = self.compare(subject, {"<": ">", "≤": "≥"}[piece.operators[0]], piece.values[0])
        return sp.And(lower, self.compare(subject, piece.operators[1], piece.values[1]))

    def compare(self, left: Node, operator: str, right: Node) -> Boolean:
        """Return a relation. Of the two values of ±, = takes either and ≠ both."""
        if _has_name(left) or not _has_name(right):
            sides = self.values(left), self.values(right)
        else:  # 0 < K is K > 0
            operator = {"<": ">", "≤": "≥", ">": "<", "≥": "≤"}.get(operator, operator)
            sides = self.values(right), self.values(left)
        if len(sides[0]) * len(sides[1]) > (2 if operator in "=≠" else 1):
            raise Fault("± is ambiguous here: write each relation out", left.position)
        cases = []
        for first, second in ((x, y) for x in sides[0] for y in sides[1]):
            if min(len(first), len(second)) != 1 or (operator == "≠" and len(first + second) > 2):
                message = "this relation between matrices is ambiguous: compare single entries"
                raise Fault(message, left.position)
            self.evaluator.math.spend(5 * len(first + second))
            try:
                cases.append(
                    self.join(sp.And, (relation(x, operator, y) for x in first for y in second))
                )
            except Fault as fault:
                raise Fault(fault.message, left.position) from None
        return self.join(sp.Or, cases) if operator == "=" else self.join(sp.And, cases)

    def values(self, node: Node) -> list[list[sp.Expr]]:
        inner = node.parts[0] if node.kind == "signed" and node.text == "-" else node
        if inner.kind == "name" and inner.text in INFINITIES:
            return [[sp.oo if inner is node else -sp.oo]]
        return [grid.entries for grid in self.evaluator.alternatives(node)]


def _is_bare(item: _Item | Boolean) -> bool:
    return isinstance(item, _Item) and not item.operators


def _are_apart(parts: list[Boolean]) -> bool:
    """Tell whether conditions are like `K < 0, K > 6`: ranges of one name that do not meet."""
    ranges, subjects = [], set()
    for part in parts:
        # Beside each end is a sign that says whether the end itself is left out.
        low, high = (-sp.oo, 0), (sp.oo, 0)
        for bound in sp.And.make_args(part):
            if not (isinstance(bound, sp.Rel) and bound.rhs.is_comparable and bound.rel_op != "!="):
                return False
            subjects.add(bound.lhs)
            if bound.rel_op in (">", ">=", "=="):
                low = bound.rhs, int(bound.rel_op == ">")
            if bound.rel_op in ("<", "<=", "=="):
                high = bound.rhs, -int(bound.rel_op == "<")
        ranges.append((low, high))
    if len(subjects) > 1 or len(ranges) < 2:
        return False
    try:
        return all(first[1] < second[0] for first, second in pairwise(sorted(ranges)))
    except TypeError:  # sympy cannot order two spellings of one number
        return False


def _is_word(separator: Token) -> bool:
    return separator.text.lower() == "and"


def _lists(separator: Token) -> bool:
    """Tell whether a separator may join the members of a list, as && and ∧ never do."""
    return separator.kind in ",;\n" or _is_word(separator)


def _is_named(item: _Item, separator: Token) -> bool:
    """Tell whether this is the start of `a and b > 0`."""
    return _is_word(separator) and item.sides[0].kind == "name"


def _signs(item: _Item | Boolean) -> str:
    return "".join(sign.kind for sign in item.operators) if isinstance(item, _Item) else ""


def _may_be_one_chain(first: _Item | Boolean, second: _Item | Boolean) -> bool:
    """Tell whether two items look like `0 < a, b < 1`, which may put both between 0 and 1."""
    signs = {_signs(first), _signs(second)}
    return (
        (signs <= {"<", "≤"} or signs <= {">", "≥"})
        and first.sides[1].kind == second.sides[0].kind == "name"
        and first.sides[1].text != second.sides[0].text
        and not (_has_name(first.sides[0]) or _has_name(second.sides[1]))
    )


def _has_name(node: Node) -> bool:
    """Tell whether `node` holds a parameter. The variable inside `root(...)` is none."""
    if node.kind == "name":
        return node.text not in ("pi", "π") and node.text not in INFINITIES
    if node.kind == "call" and node.text in ("root", "CRootOf"):
        return False
    return any(_has_name(part) for part in node.parts[: 1 if node.kind == "tower" else None])
