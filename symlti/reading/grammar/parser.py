"""Tokens to a syntax tree, for expressions and matrices.

The parser is written by hand because white space decides what a sign means between brackets, and
because much of its work is to name an ambiguity at its place. It never backtracks.
"""

from __future__ import annotations

import re
from collections.abc import Callable

from symlti.reading.grammar.names import VARIABLES, Names
from symlti.reading.grammar.rows import RowParser
from symlti.reading.grammar.signal_syntax import IMPULSES, STEPS
from symlti.reading.grammar.source import Fault, Source
from symlti.reading.grammar.syntax import Node, bare, joined, quotient, signed
from symlti.reading.grammar.tokens import FUNCTIONS, Dialect, Token, tokenize
from symlti.runtime import checkpoint

_SIGNS = ("+", "-", "±")
_PRODUCTS = ("*", "/", "\\", ".*", "./", ".\\")
_POWERS = ("^", "**", ".^")
_FACTORS = frozenset(("name", "number", "fraction", "(", "[", "{", "begin", "frac", "√"))
_INSIDE_BARS = _FACTORS | {*_SIGNS, *_PRODUCTS, *_POWERS, "raised", ")", "}"}


def _is_numeric(node: Node) -> bool:
    return all(part.kind != "name" or part.text in ("pi", "π") for part in node.walk())


def _is_minus_one(node: Node) -> bool:
    return (node.kind, node.text) == ("signed", "-") and node.parts[0].text == "1"


def _is_function(node: Node) -> bool:
    """Tell whether `node` is a call or an exponential, or a power of one."""
    if node.kind == "power":
        base, exponent = node.parts
        return base.text == "e" or not _is_numeric(exponent) or _is_function(base)
    return node.kind == "call"


class Parser(RowParser):
    """Methods take `split`, which is true where white space separates entries.

    `is_factor` tells whether a name before a parenthesis can be a factor, not a function, and
    `is_known` whether it is one of the user's symbols.
    """

    def __init__(
        self,
        tokens: list[Token],
        source: Source,
        dialect: Dialect,
        is_factor: Callable[[str], bool],
        is_known: Callable[[str], bool] = lambda name: False,
    ) -> None:
        super().__init__(tokens, source, dialect)
        self.is_factor = is_factor
        self.is_known = is_known
        self.in_bars = False

    def expression(self, split: bool = False) -> Node:
        """Parse a sum, or a range of them."""
        self.descend()
        bounds = []
        while True:
            terms = [self.product(split)]
            while (token := self.token).kind in _SIGNS:
                if split and token.spaced and not self.peek().spaced and token.kind != "±":
                    break
                self.operator(split)
                term = self.product(split, token if self.peek(-1) is token else None)
                terms.append(Node("operand", token.position, token.kind, (term,)))
            bounds.append(joined("sum", terms))
            if len(bounds) == 3 or self.dialect.condition or not self.accept(":"):
                break
        self.depth -= 1
        return joined("range", bounds)

    def operator(self, split: bool) -> None:
        self.take()
        if not split and not self.dialect.script:
            self.skip("\n")

    def product(self, split: bool, sign: Token | None = None) -> Node:
        """Parse factors. `sign` is the operator before them, if they are not the first term."""
        checkpoint()
        sign = self.token if self.token.kind == "±" else sign
        factors = [self.power(split)]
        slash = None
        while True:
            token = self.token
            if token.kind in _PRODUCTS:
                self.operator(split)
                slash = token if token.kind in ("/", "./") else None
                factors.append(Node("operand", token.position, token.kind, (self.power(split),)))
            elif self.starts_factor() and not (
                split and token.spaced and not self.continues_entry(factors, sign)
            ):
                self.check_juxtaposition()
                factor = self.power(split)
                if slash:
                    self.check_after_slash(slash, factors[-1], factor, token.spaced)
                factors.append(Node("operand", token.position, "*", (factor,)))
                slash = None
            else:
                return joined("product", factors)

    def continues_entry(self, factors: list[Node], sign: Token | None) -> bool:
        """Tell whether what follows a space is one more factor, and not the next entry."""
        token, before = self.token, self.peek(-1)
        is_lone = len(factors) == 1 and sign is None
        if self.dialect.script or token.kind in ("[", "begin"):
            return False
        if is_lone and factors[0].kind == "number" and factors[0].text in ("0", "1"):
            return False
        if self.dialect.listing and sign and (sign.kind == "±" or sign.spaced):
            if token.text in ("i", "j") or (before.text in ("i", "j") and len(factors) == 1):
                return True  # -1 ± 2 j, -1 ± j √3
            if sign.kind == "±" and token.kind != "number" and not self.dialect.loose:
                message = "this space is ambiguous: write * for a product, or a comma for a list"
                if not self.starts_function():
                    raise Fault(message, token.position)
                return True
        if token.kind == "number":
            return self.dialect.loose and self.peek().kind in _POWERS
        if self.dialect.loose:
            return True
        is_time = self.dialect.signal and token.text == "t"
        is_unit = self.dialect.listing and token.text in ("i", "j")
        return (is_time or is_unit or self.starts_function()) and self.has_commas()

    def starts_function(self) -> bool:
        is_exponential = self.token.text == "e" and self.peek().kind in ("raised", *_POWERS)
        return is_exponential or self.token.text in FUNCTIONS or self.token.kind == "√"

    def check_after_slash(self, slash: Token, divisor: Node, factor: Node, spaced: bool) -> None:
        """A factor after a divisor multiplies the quotient, if a space or its shape says so."""
        if factor.kind == "matrix" and sum(len(row.parts) for row in factor.parts) > 1:
            return
        if not spaced:
            raise Fault(
                "a product without * after / is ambiguous: 1/2s could be 1/(2s) or (1/2)s. "
                "Add parentheses",
                slash.position,
            )
        if factor.kind in ("impulse", "step") or (_is_numeric(divisor) and _is_function(factor)):
            return
        self.source.remark(
            "a space after a divisor multiplies, so that 1/2 s is read as (1/2)*s and not as "
            "1/(2*s); parentheses or * make it plain",
            slash.position,
        )

    def starts_factor(self) -> bool:
        if self.token.kind != "|":
            return self.token.kind in _FACTORS and not (
                self.dialect.condition and self.token.kind == "["
            )
        if self.in_bars:
            return False
        # In `a < 2|b|` the bar opens an absolute value; in `a < 2 | b > 0` it means "or".
        offset = 1
        while self.peek(offset).kind in _INSIDE_BARS:
            offset += 1
        return offset > 1 and self.peek(offset).kind == "|"

    def check_juxtaposition(self) -> None:
        before, token = self.peek(-1), self.token
        if token.kind in ("number", "fraction") and before.kind not in (")", "}", "raised"):
            is_base = self.peek().kind in _POWERS and self.peek(2).kind != "number"  # k 2^k
            is_apart = token.spaced or before.kind == "name"
            is_factor = is_base or self.signal_ahead(1, token) or before.text in ("i", "j")
            if self.dialect.script or not (is_apart and is_factor):
                raise self.unexpected("an operator")
        if before.kind == "number" and not token.spaced:
            if token.text == "t" and re.search("e-[0-9]$", before.text):
                advice = "write e^(-2t) for an exponential, or put * after a power of ten"
                raise Fault(f"{before.text}t is ambiguous: {advice}", before.position)
            if before.text == "0" and re.fullmatch("[xXbB][0-9a-fA-F]+", token.text):
                raise Fault("write numbers in decimal", before.position)
            if token.text in ("x10", "X10") and self.peek().kind in ("raised", *_POWERS):
                raise Fault(
                    "x10 is ambiguous: to multiply by a power of ten write *", token.position
                )
            if before.text == "1" and token.kind == "(" and self.peek().text in ("t", "k"):
                raise Fault("1(t) is ambiguous: for a unit step write 1", before.position)

    def power(self, split: bool) -> Node:
        """Parse signs, then an operand with its exponents and transposes."""
        signs = self.signs()
        node = self.primary(split)
        outer = self.depth
        while True:
            token = self.token
            if token.kind in ("'", ".'") and not (split and token.spaced):
                node = Node("transpose", self.take().position, token.kind, (node,))
            elif token.kind == "raised":
                node = Node("power", token.position, "^", (node, self.raised()))
            elif token.kind in _POWERS:
                node = self.exponents(node, split)
            else:
                break
            self.descend()
        self.depth = outer
        return signed(signs, node)

    def signs(self) -> list[Token]:
        signs = []
        while self.token.kind in _SIGNS:
            signs.append(self.take())
        if len(signs) > 2 and not self.dialect.script:
            raise Fault("found three signs in a row", signs[0].position)
        return signs

    def exponents(self, base: Node, split: bool) -> Node:
        """Parse `^b^c...`. MATLAB works from the left, and mathematics from the right."""
        outer = self.depth
        steps = []
        while self.token.kind in _POWERS:
            self.descend()
            steps.append((self.take(), self.signs(), self.primary(split, exponent=True)))
        self.depth = outer
        if base.text == "e" and not self.dialect.script and steps[-1][2].kind in ("name", "number"):
            steps[-1] = (*steps[-1][:2], self.bare_exponent(steps[-1][2]))
        after = self.token
        is_first_power = steps[-1][2].text == "1" and not (steps[-1][1] or self.dialect.script)
        if (
            is_first_power
            and after.kind == "/"
            and not after.spaced
            and self.peek().kind == "number"
        ):
            message = "a^1/2 is ambiguous: write a^(1/2) for the root, or a/2"
            raise Fault(message, after.position)
        runs_on = after.kind == "name" and not after.spaced and self.peek(-1).kind != "}"
        is_closed = self.peek(-1).kind == ")" or (base.text == "e" and self.peek(-1).text == "t")
        if runs_on and not is_closed and (base.text == "e" or base.kind == "number"):
            raise Fault(
                "this exponent is ambiguous: 2^3k could be 2^(3k) or (2^3)k. Add parentheses",
                steps[-1][0].position,
            )
        left = base
        for token, signs, operand in steps:
            left = Node("power", token.position, token.kind, (left, signed(signs, operand)))
        if len(steps) == 1 or self.dialect.script:
            return left
        right = steps[-1][2]
        operands = [base, *(step[2] for step in steps[:-1])]
        for (token, signs, _), operand in zip(steps[::-1], operands[::-1], strict=True):
            right = Node("power", token.position, token.kind, (operand, signed(signs, right)))
        if all(token.kind == "**" for token, _, _ in steps):
            return right
        return Node("tower", steps[1][0].position, "", (right, left))

    def bare_exponent(self, first: Node) -> Node:
        """Return the exponent of `e^-2t`, which runs on as far as a t that is hard against it."""
        count = 0
        while self.peek(count - 1).text != "t" and not self.peek(count).spaced:
            if self.peek(count).kind != "name":
                break
            count += 1
        names = [self.peek(offset) for offset in range(count)]
        factors = [first]
        if names and names[-1].text[-1] in "tT":
            self.index += count
            for name in names:
                factor = Node("name", name.position, name.text)
                factors.append(Node("operand", name.position, "*", (factor,)))
        token, following = self.token, self.peek()
        is_timed = self.peek(-1).text[-1] in "tT"
        if is_timed and token.kind == "/" and following.kind in ("name", "number"):
            is_doubtful = not token.spaced
        else:
            is_doubtful = not is_timed and (following if token.kind == "*" else token).text == "t"
        if is_doubtful:
            self.source.remark(
                "an exponent without parentheses ends at the first operator or space, so that "
                "e^-t/2 is read as (e^-t)/2 and e^-2*t as (e^-2)*t; write e^(-t/2) or e^(-2t) "
                "for the other reading",
                token.position,
            )
        return joined("product", factors)

    def signal_ahead(self, offset: int, name: Token) -> int:
        """Return the number of tokens in the `'(t)` or `[k - 1]` that makes `name` a signal."""
        if not self.dialect.signal or name.text not in IMPULSES | STEPS:
            return 0
        start = offset
        while self.peek(offset).kind == "'" and name.text in IMPULSES:
            offset += 1
        if self.peek(offset).kind not in ("(", "[") or self.peek(offset).spaced:
            return 0
        time = self.peek(offset + 1)
        offset += 2
        is_shifted, depth = self.peek(offset).kind in ("+", "-"), 0
        while is_shifted and (kind := self.peek(offset).kind) != "stop":
            depth += (kind in ("(", "[")) - (kind in (")", "]"))
            if depth < 0:
                break
            offset += 1
        if time.kind != "name" or self.peek(offset).kind not in (")", "]"):
            return 0
        is_time = time.text in ("t", "k", "n", "tau", "τ")
        if is_shifted and (self.is_known(name.text) or name.text in ("H", "θ", "theta", "1")):
            is_time = is_time and name.text == "H" and not self.is_known("H")
        return offset + 1 - start if is_time or (name.text in IMPULSES and not is_shifted) else 0

    def signal(self, name: Token, length: int) -> Node:
        primes = ""
        while self.take().kind == "'":  # and then the opening bracket
            primes += "'"
        time = self.token
        if length == len(primes) + 3:
            argument = Node("name", self.take().position, time.text)
        else:
            argument = self.expression()
        self.expect("]" if self.token.kind == "]" else ")")
        parts = Node("name", time.position, time.text), argument
        return Node("impulse" if name.text in IMPULSES else "step", name.position, primes, parts)

    def raised(self) -> Node:
        """Parse superscript characters as an exponent."""
        token = self.take()
        inner = tokenize(token.text, Dialect(), Names({}), 0, len(token.text))
        inner = [part._replace(position=token.position) for part in inner]
        parser = Parser(inner, self.source, Dialect(), self.is_factor)
        node = parser.expression()
        parser.expect("stop", "the end of the exponent")
        return node

    def primary(self, split: bool, exponent: bool = False) -> Node:
        token = self.token
        kind, position = token.kind, token.position
        if kind in ("name", "number") and (length := self.signal_ahead(1, token)):
            return self.signal(self.take(), length)
        if kind == "number":
            self.take()
            unit = self.token
            is_unit = unit.kind == "name" and unit.text in ("i", "j") and not unit.spaced
            if is_unit and self.dialect.script:
                self.take()
                return Node("imaginary", position, token.text)
            return Node("number", position, token.text)
        if kind == "name":
            return self.named(split, exponent)
        if kind == "(" or (kind == "{" and not self.dialect.script):
            self.take()
            in_bars, self.in_bars = self.in_bars, False
            self.skip("\n")
            node = self.expression()
            self.skip("\n")
            self.expect(")" if kind == "(" else "}")
            self.in_bars = in_bars
            return Node("group", position, "", (node,))
        if kind in ("[", "{"):
            self.take()
            node = self.rows("]" if kind == "[" else "}", position)
            return node if kind == "[" else node._replace(kind="cells")
        if kind == "begin":
            return self.environment()
        if kind == "string" and self.dialect.script:
            return Node("string", self.take().position, token.text)
        if kind == "|":
            self.take()
            in_bars, self.in_bars = self.in_bars, True
            node = self.expression()
            self.expect("|")
            self.in_bars = in_bars
            return Node("call", position, "abs", (node,))
        if kind == "fraction":
            top, bottom = (Node("number", position, n) for n in self.take().text.split("⁄"))
            return quotient(top, bottom)
        if kind == "frac":
            self.take()
            return quotient(self.latex_argument(), self.latex_argument())
        if kind == "√":
            return self.radical()
        if kind == "∞":
            return Node("name", self.take().position, "inf")
        raise self.unexpected("a number, a name or a bracket")

    def named(self, split: bool, exponent: bool) -> Node:
        name = self.take()
        is_function = name.text in FUNCTIONS
        opens = self.token.kind == "(" and not (self.token.spaced and (split or exponent))
        if opens and (index := re.fullmatch("root_([0-9]+)", name.text)):  # as it is typeset
            number = Node("number", name.position, index[1])
            return Node("call", name.position, "root", (*self.arguments(), number))
        if opens and (is_function or self.is_call(name)):
            return self.with_amplitude(Node("call", name.position, name.text, self.arguments()))
        if not is_function or self.dialect.script:
            return Node("name", name.position, name.text)
        power = None
        if self.token.kind == "raised":
            power = self.raised()
        elif self.accept("^"):
            power = signed(self.signs(), self.latex_argument())
        function = name.text
        if power and function in ("sin", "cos", "tan") and _is_minus_one(bare(power)):
            function, power = "a" + function, None
        if power and not re.fullmatch("[0-9]+", bare(power).text):
            raise Fault(
                f"a power of {name.text} is ambiguous unless it is a positive integer: "
                f"write {name.text}(x)^n, or name the inverse function",
                name.position,
            )
        if not self.starts_factor():
            raise self.unexpected(f"an argument in parentheses straight after {name.text}")
        node = Node("call", name.position, function, (self.bare_argument(name.text, split),))
        node = self.with_amplitude(node) if function == name.text else node
        return Node("power", name.position, "^", (node, power)) if power else node

    def with_amplitude(self, call: Node) -> Node:
        """Read `acos(2t)` in a signal as a cos(2t): no linear system has an arccosine of time."""
        if not (self.dialect.signal and call.text in ("asin", "acos")):
            return call
        if not any(re.fullmatch("[a-z]?t", part.text) for part in call.walk()):
            return call
        wave = Node("operand", call.position, "*", (call._replace(text=call.text[1:]),))
        return Node("product", call.position, "", (Node("name", call.position, "a"), wave))

    def is_call(self, name: Token) -> bool:
        """Tell `sqrt(2)` and `A(2, 1)` from the product `K(s + 1)`."""
        inside, after = self.peek(), self.peek(2)
        is_signal = name.text in ("u", "H", "δ", "delta", "θ") and inside.text in ("t", "k")
        if self.dialect.answer and self.is_known(name.text):
            return (inside.text, after.kind) == ("0", ")")  # x(0) is no product
        if is_signal or (inside.kind in ("name", "number") and after.kind == ")"):
            return True
        if not self.is_factor(name.text):
            return True
        if not self.dialect.script:
            return False
        # MATLAB has no such product, so in a script only a polynomial in s or z can be one.
        offset = 1
        while self.peek(offset).kind not in (")", ",", "stop"):
            if self.peek(offset).text in ("s", "z"):
                return False
            offset += 1
        return True

    def bare_argument(self, function: str, split: bool) -> Node:
        """Parse what follows `sin` in `sin 2t`, `sin ωt` or `sin{x}`."""
        self.descend()
        first = self.token
        if first.kind not in ("name", "number") or first.text in FUNCTIONS:
            node = self.primary(split)
            self.depth -= 1
            return node
        factors = [Node(first.kind, self.take().position, first.text)]
        is_cut = False
        is_constant = function in ("sqrt", "ln", "log") and first.kind == "number"
        while self.token.kind == "name" and self.token.text not in FUNCTIONS:
            if is_constant:  # sqrt 3 t is √3 t, but sqrt 2a may be √(2a)
                is_cut = not self.token.spaced and self.token.text not in ("t", "i", "j", "e")
                break
            if self.token.text == "e" or self.signal_ahead(1, self.token):
                break
            if split and self.token.spaced:
                is_time = self.token.text == "t" and factors[-1].text != "t"
                is_cut = is_time and not (self.dialect.loose or self.has_commas())
                if is_cut or not is_time:
                    break
            factors.append(Node("name", self.token.position, self.take().text))
        names = [factor.text for factor in factors if factor.kind == "name"]
        runs_on = len(names) > 1 and names[-1] not in (*VARIABLES, "T")
        following = self.token.kind
        if factors[-1].text != "t" and not is_constant:  # sin 2*t, cos ω(t - 1)
            runs_on |= following == "*" or (following == "(" and not self.token.spaced)
        is_divided = following == "/" and (first.spaced or not is_constant)
        if is_cut or runs_on or is_divided or following in ("raised", *_POWERS):
            message = f"the argument of {function} is ambiguous: put it in parentheses"
            raise Fault(message, first.position)
        self.depth -= 1
        others = [Node("operand", factor.position, "*", (factor,)) for factor in factors[1:]]
        return joined("product", [factors[0], *others])

    def arguments(self) -> tuple[Node, ...]:
        self.take()
        arguments = []
        while self.token.kind != ")":
            if self.token.kind == ":" and self.peek().kind in (",", ")"):
                arguments.append(Node("colon", self.take().position))
            else:
                arguments.append(self.expression())
            if not self.accept(","):
                break
        self.expect(")")
        return tuple(arguments)

    def latex_argument(self) -> Node:
        """Parse a group in braces, or one character as in `\\frac12`."""
        token = self.token
        if token.kind == "number" and token.text.isdigit() and len(token.text) > 1:
            self.tokens[self.index] = Token("number", token.text[1:], token.position + 1, False)
            return Node("number", token.position, token.text[0])
        if token.kind in ("name", "number"):
            return Node(token.kind, self.take().position, token.text)
        if token.kind not in ("{", "("):
            raise self.unexpected("{")
        return self.primary(False)

    def radical(self) -> Node:
        position = self.take().position
        index = Node("number", position, "2")
        if self.accept("["):
            index = self.expression()
            self.expect("]")
        self.descend()
        is_plain = self.token.kind in ("name", "number") and self.token.text not in FUNCTIONS
        token = self.token
        radicand = (
            Node(token.kind, self.take().position, token.text) if is_plain else self.primary(False)
        )
        self.depth -= 1
        exponent = quotient(Node("number", position, "1"), index)
        return Node("group", position, "", (Node("power", position, "^", (radicand, exponent)),))
