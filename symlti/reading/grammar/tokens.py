"""Text to tokens. Unicode and LaTeX spellings end here: the parser sees one spelling of each."""

from __future__ import annotations

import re
import unicodedata
from dataclasses import dataclass
from functools import cache, cached_property
from typing import NamedTuple

from symlti.reading.grammar.glued import unglued
from symlti.reading.grammar.input_limits import MAX_DEPTH
from symlti.reading.grammar.names import GREEK, GREEK_NAMES, Names, spell, words
from symlti.reading.grammar.source import Excess, Fault, shorten
from symlti.reading.grammar.wording import MULTIPLICITY, multiplicity, phrase_at
from symlti.runtime import checkpoint


class Token(NamedTuple):
    """`kind` is "number", "name", "string", "raised", "times", "stop", or else the sign."""

    kind: str
    text: str
    position: int
    spaced: bool  # white space comes before it, which matters between brackets


@dataclass(frozen=True)
class Dialect:
    """What a text is expected to be."""

    script: bool = False
    condition: bool = False
    listing: bool = False  # a list of scalars, such as poles
    latex: bool = False
    signal: bool = False  # a function of time, which may hold δ(t) and u(t)
    answer: bool = False  # it has no names but the known ones, so `ab` can only be a product
    loose: bool = False  # a space between the factors of an entry multiplies


FUNCTIONS = words(
    "sin cos tan cot sec csc sinh cosh tanh asin acos atan arcsin arccos arctan exp log ln sqrt abs"
)
WORDS = words("and or not in true false always never inf")
_WHOLE = FUNCTIONS | WORDS | GREEK_NAMES | words("Inf oo sind cosd tand if is it")
_AMPLITUDE = re.compile(r"[A-Z]t?(?:sin|cos|exp|e\^[-({])")
_ROOT_OR_LOG = re.compile("[ij]?sqrt[0-9]+|ln[0-9]+")
OPENING = frozenset(("(", "[", "{", "begin"))
CLOSING = frozenset((")", "]", "}", "end"))

_LOOKALIKES = {
    "-": "−–—‐‑‒﹣",
    "*": "·⋅×∗∙•\u2062",
    "/": "÷∕⁄",
    "'": "′’‘´",
    '"': "“”",
    "^": "ˆ",
    "~": "∼˜",
    "|": "∣",
    "≤": "⩽≦",
    "≥": "⩾≧",
    "\\": "∖",
    "Δ": "∆",
    "±": "∓",
    "°": "º˚",
}
_PLAIN = {ord(c): plain_spelling for plain_spelling, others in _LOOKALIKES.items() for c in others}
_INVISIBLE = "\u200b\u200c\u200d\u200e\u200f\u2060\u2061\ufeff\xad"
_RAISED = "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁽⁾ⁿᵏᵗᵀᵃᵇ"
_LOWERED = "₀-₉ₐ-ₜᵢ-ᵥⱼ"
_LONGEST_NAME = 200
_FRACTIONS = "¼-¾⅐-⅞"

_SIGNS = {
    "**": "**", "==": "=", "!=": "≠", "~=": "≠", "<>": "≠", "=/=": "≠", "=\u0338": "≠",
    "\u0338=": "≠", "<=": "≤", ">=": "≥", "&&": "and", "||": "||", "∧": "and", "∨": "or",
    "¬": "not", "~": "not", "!": "not", "+/-": "±", "∈": "in", "@": "*",
}  # fmt: skip
_COMMANDS = {
    "cdot": "*", "times": "*", "ast": "*", "div": "/", "pm": "±", "neq": "≠", "ne": "≠",
    "le": "≤", "leq": "≤", "leqslant": "≤", "ge": "≥", "geq": "≥", "geqslant": "≥", "lt": "<",
    "gt": ">", "land": "and", "wedge": "and", "lor": "or", "vee": "or", "lnot": "not",
    "neg": "not", "not": "not", "in": "in", "notin": "∉", "cup": "∪", "cap": "∩",
    "setminus": "\\", "backslash": "\\", "emptyset": "∅", "varnothing": "∅", "infty": "∞",
    "approx": "≈", "vert": "|", "lvert": "|", "rvert": "|", "frac": "frac", "dfrac": "frac",
    "tfrac": "frac", "cfrac": "frac", "sqrt": "√", "cr": "\\\\", "iff": "⇔",
    "Leftrightarrow": "⇔", "mp": "±",
}  # fmt: skip
_LETTERS = {"ell": "l", "top": "T", "intercal": "T", "imath": "i", "jmath": "j"}
_SPACING = words(
    "quad qquad displaystyle textstyle hline left right big Big bigg Bigg bigl bigr Bigl Bigr "
    "biggl biggr boxed"
)
_MATRICES = words("matrix bmatrix pmatrix Bmatrix smallmatrix bsmallmatrix array")
_DEGREES = r"(?P<degrees> ?(?:°|deg(?:rees?)?\b)|\^\\circ|\^\{\\circ\})?"
_IMAGINARY = re.compile(r"([ij])([0-9]+(?:\.[0-9]+)?)(?![\w^])")
_FONT = r"\\(?:math(?:rm|it|bf|sf|bb)|text(?:rm|it)?|operatorname|mbox)"


def plain_spelling(text: str) -> str:
    """Replace look-alike characters one for one, so that positions stay as they are."""
    if text.isascii():
        return text
    table = dict(_PLAIN)
    for c in set(text):
        if unicodedata.category(c) == "Zs":
            table[ord(c)] = " "
        elif unicodedata.decomposition(c).startswith(("<font>", "<wide>")) or c in "µϑϕϵϱ\u2126":
            normal = unicodedata.normalize("NFKC", c)
            table[ord(c)] = _PLAIN.get(ord(normal[0]), normal[0])
    return text.translate(table)


def is_latex(text: str) -> bool:
    """Tell whether `text` is LaTeX through and through, where `RC` is a product."""
    return bool(re.search(r"\\(?:[dtc]?frac|begin|left|sqrt|cdot)(?![a-zA-Z])|^\s*\$", text))


@cache
def _pattern(script: bool) -> re.Pattern[str]:
    greek = "".join(GREEK)
    letter = "A-Za-zÀ-ÖØ-öø-ÿ"
    tail = rf"(?:_\{{(?:{_FONT}\{{\w+\}}|[\w\\, ])+\}}|_\\[A-Za-z]+|_[{letter}{greek}0-9]*|"
    tail += rf"[0-9{_LOWERED}])*"
    word = rf"[{letter}][{letter}0-9]*"
    latex = (
        r"(?P<environment>\\(?:begin|end)\s*\{[A-Za-z]+\*?\})|"
        rf"(?P<font>{_FONT}\s*\{{[A-Za-z ]*\}}{tail})|"
        rf"(?P<command>\\[A-Za-z]+(?:(?=_){tail})?)|"
        r"(?P<blank>\\[,;:! \[\]()]|\$)|(?P<comment>(?<![0-9])[%\#][^\n]*)|"
    )
    return re.compile(
        rf"(?P<space>[ \t\f\v]*)[{_INVISIBLE}]*(?:"
        rf"(?P<number>(?:[0-9]+(?:\.(?![*/\\^']|\.\.)[0-9]*)?|\.[0-9]+)"
        rf"(?:[eE{'dD' if script else ''}][-+]?[0-9]+)?{'' if script else _DEGREES})|"
        rf"{'' if script else '(?:(?:np|numpy|sp|sympy|math)[.](?=[A-Za-z]))?'}"
        rf"(?P<name>(?:{word}|[{greek}]){tail})|"
        rf"(?P<raised>[{_RAISED}]+)|(?P<fraction>[{_FRACTIONS}])|"
        rf"{'' if script else latex}"
        r"(?P<continuation>\.\.\.[ \t]*(?:%[^\n]*)?\n)|(?P<bar>(?<![^\s])[-─]{3,}(?=[ \t]*\n))|"
        r"(?P<sign>\\\\(?:\[[0-9.]+[a-z]{2}\])?|\\[{}]|\.[*/\\^']|\*\*|=/=|[=!~<>]=|<>|&&|\|\||"
        r"\+/-|=\u0338|\u0338=|.)|\Z)",
        re.DOTALL,
    )


STRING = re.compile(r"""'(?:[^'\n]|'')*'|"(?:[^"\\\n]|\\.|"")*"|"[^"\n]*\"""")


def tokenize(text: str, dialect: Dialect, names: Names, start: int, end: int) -> list[Token]:
    """Return the tokens of `text[start:end]`, which has been through `plain`."""
    return _Tokenizer(text, dialect, names).run(start, end)


class _Tokenizer:
    def __init__(self, text: str, dialect: Dialect, names: Names) -> None:
        self.text = text
        self.dialect = dialect
        self.names = names
        self.tokens: list[Token] = []
        self.spaced = False
        self.depth = 0

    def run(self, position: int, end: int) -> list[Token]:
        scan, text, tokens = _pattern(self.dialect.script).match, self.text, self.tokens
        while (match := scan(text, position, end)) and (kind := match.lastgroup) != "space":
            assert kind is not None
            self.spaced |= match.end(1) > position
            start, position = match.span(kind)
            written = match[kind]
            if kind == "number":
                if not self.dialect.script and match["degrees"]:
                    written = written.removesuffix(match["degrees"]) + "°"
                tokens.append(Token(kind, written, start, self.spaced))
                self.spaced = False
            elif kind == "sign":
                position = self.sign(written, start, end)
            else:
                position = self.other(kind, written, start, end)
            if not len(tokens) & 1023:
                checkpoint()
        while tokens and tokens[-1].kind == "\n":
            tokens.pop()
        # Spare ones let the parser look ahead without checking for the end.
        return tokens + [Token("stop", "", end, True)] * 4

    def add(self, kind: str, text: str, position: int) -> None:
        self.depth += (kind in OPENING) - (kind in CLOSING)
        if self.depth > MAX_DEPTH:
            raise Excess(f"the nesting is over the limit of {MAX_DEPTH} levels", position)
        self.tokens.append(Token(kind, text, position, self.spaced))
        self.spaced = False

    def sign(self, written: str, start: int, end: int) -> int:
        dialect = self.dialect
        last = self.tokens[-1].kind if self.tokens else "\n"
        if written in "'\"":
            follows_value = last in ("name", "number", "raised", "'", ".'") or last in CLOSING
            is_quote = written == '"' or self.spaced or not follows_value
            if is_quote and (string := STRING.match(self.text, start, end)):
                self.add("string", string[0][1:-1], start)
                return string.end()
        if dialect.listing and written == "(" and (after := self.times(start, end)):
            return after
        kind = _SIGNS.get(written, written)
        if written[0] == "\\" and len(written) > 1:
            kind = written[1] if written[1] in "{}" else "\\\\"
        elif kind == "-" and last == "+" and not self.spaced and not dialect.script:
            if dialect.listing or dialect.condition:
                self.tokens[-1] = self.tokens[-1]._replace(kind="±", text="+-")
                return start + 1
        elif kind == "=" and last == "not" and self.tokens[-1].text == "\\not":
            self.tokens[-1] = self.tokens[-1]._replace(kind="≠")
            return start + 1
        elif kind in "[]" and self.is_grouping(start):
            kind = "(" if kind == "[" else ")"
        if (kind == "\n" and last == "\n") or (written in "~\n" and dialect.latex):
            self.spaced = True
        elif kind in _INVISIBLE:
            self.spaced |= self.text[start - 1 : start].isspace()
        else:
            self.add(kind, written, start)
        return start + len(written)

    def times(self, start: int, end: int) -> int | None:
        """Add the "(double)" of a list of poles, if that is what stands here."""
        found = MULTIPLICITY.match(self.text, start, end)
        if found is None or not self.tokens or self.names.find(found[0].strip("()")) is not None:
            return None
        self.add("times", str(multiplicity(found)), start)
        return found.end()

    def is_backslash(self, written: str, start: int) -> bool:
        """Tell the operator in `ℝ \\ {0}` and `A \\ B` from LaTeX's space and brackets."""
        if written in ("\\[", "\\("):
            return bool(self.tokens) and not self.has_latex_brackets
        if written != "\\ " or not self.tokens or self.tokens[-1].kind in (",", ";", "\n"):
            return False
        if self.dialect.condition:
            is_set = self.tokens[-1].text in ("R", "reals", "Reals", ")", "]", "[")
            return is_set and bool(re.match(r" *\\?[{(\[]", self.text[start + 2 : start + 9]))
        return not self.has_commands

    @cached_property
    def has_latex_brackets(self) -> bool:
        return "\\]" in self.text or "\\)" in self.text

    @cached_property
    def has_commands(self) -> bool:
        return bool(re.search(r"\\[A-Za-z]|\$|\^\{", self.text))

    def is_grouping(self, start: int) -> bool:
        """Tell whether a square bracket is LaTeX's `\\left[` or `\\right]` around an expression."""
        if self.dialect.condition or self.dialect.listing:
            return False
        return self.text.endswith(("\\left", "\\right"), 0, start)

    def other(self, kind: str, written: str, start: int, end: int) -> int:
        after = start + len(written)
        if len(written) > _LONGEST_NAME and kind in ("name", "command", "font"):
            raise Excess(f"a name is over the limit of {_LONGEST_NAME} characters", start)
        if kind == "name":
            return self.spelled_out(start, end) or self.run_of_letters(written, start)
        if kind == "blank" and self.is_backslash(written, start):
            self.add("\\", "\\", start)
            return start + 1
        if kind == "raised":
            self.add(kind, plain_spelling(unicodedata.normalize("NFKC", written)), start)
        elif kind == "fraction":
            self.add(kind, unicodedata.normalize("NFKC", written), start)
        elif kind == "bar":
            self.add(kind, written, start)
        elif kind == "command":
            self.command(written, start)
            if written in ("\\left", "\\right") and self.text.startswith(".", after):
                return after + 1
        elif kind == "environment":
            return self.environment(written, start, end)
        elif kind == "font":
            inside, _, subscript = written.partition("{")[2].partition("}")
            for word in (inside.rstrip() + subscript).split():
                self.spaced = True
                self.name(word, start)
        elif kind == "comment" and "\n" not in self.text and self.depth == 0 and self.tokens:
            if self.tokens[-1].kind not in ("]", ";"):
                raise Fault(f"found {written[0]}, which is not an operator here", start)
        else:
            self.spaced = True
        return after

    def spelled_out(self, start: int, end: int) -> int | None:
        """Add what words like "is positive" or "twice", or the number `j2.5`, stand for."""
        dialect, last = self.dialect, self.tokens[-1].kind if self.tokens else ""
        if (
            dialect.condition
            and not dialect.script
            and (phrase := phrase_at(self.text, start, end))
        ):
            if self.names.find(self.text[start : phrase[1]]) is None:
                for part in phrase[0]:
                    kind = "number" if part == "0" else "name" if part == "R" else part
                    self.add(kind, part, start)
                return phrase[1]
        elif dialect.listing and (joint := re.match(r"(?:and|or)\b", self.text[start : start + 4])):
            if last != ",":
                self.add(",", ",", start)
            self.spaced = True
            return start + joint.end()
        elif (dialect.listing or dialect.answer) and self.may_be_imaginary(start):
            found = _IMAGINARY.match(self.text, start, end)
            if found and not any(self.names.find(x, typeset=True) for x in (found[0], found[1])):
                self.add("(", "(", start)
                self.add("number", found[2], start + 1)
                self.add("name", found[1], start)
                self.add(")", ")", start)
                return found.end()
        return self.times(start, end) if dialect.listing and self.spaced else None

    def may_be_imaginary(self, start: int) -> bool:
        """Tell the number in `±i2` and `-1 - j2` from a name, such as the current in `-i2`."""
        kinds = [token.kind for token in self.tokens[-2:]]
        is_second_part = self.dialect.answer or kinds in (["number", "+"], ["number", "-"])
        return kinds[-1:] == ["±"] or (self.text[start] == "j" and is_second_part)

    def is_known(self, name: str) -> bool:
        """Tell whether `name` may be a factor in a run of letters."""
        if self.dialect.signal and name == "t":
            return True
        return self.dialect.answer and self.names.find(name, typeset=True) is not None

    def run_of_letters(self, written: str, start: int) -> int:
        """Add a name, or the factors of one that can be nothing but their product."""
        after = start + len(written)
        following = self.text[after : after + 12]
        is_plain = self.dialect.script or len(written) == 1 or written in _WHOLE
        pieces = None
        if not is_plain and self.names.find(written, typeset=True) is None:
            lower = written.lower()
            if lower in FUNCTIONS and lower[0] != "a" and following[:1] in ("(", "["):
                pieces = [lower]  # Sin(t), Sqrt[2]
            elif (
                self.dialect.signal
                and not self.dialect.answer
                and _AMPLITUDE.match(written + following)
            ):
                pieces = unglued(written, following, lambda x: x == written[0] or self.is_known(x))
            elif self.dialect.answer or self.dialect.signal or _ROOT_OR_LOG.fullmatch(written):
                pieces = unglued(written, following, self.is_known)
            elif written == "te" and following.startswith(("^-", "^(", "^{", "⁻")):
                pieces = ["t", "e"]
        if pieces is None:
            self.word(written, start)
            return after
        if pieces[-1].isdigit() and re.match(r"\.[0-9]", following):  # the number runs on
            after -= len(pieces.pop())
        for piece in pieces:
            if piece.isdigit():
                self.add("number", piece, start)
            else:
                self.name(piece, start)
            start += len(piece)
        return after

    def word(self, written: str, start: int) -> None:
        """Add a name, or in LaTeX the product of its letters."""
        stem = re.match("[A-Za-z]*", written)
        letters = stem[0] if stem and self.dialect.latex else ""
        is_word = letters in FUNCTIONS or letters in GREEK_NAMES or letters in WORDS
        if len(letters) > 1 and not is_word and self.names.find(written, typeset=True) is None:
            for offset, letter in enumerate(letters[:-1]):
                self.add("name", letter, start + offset)
            written, start = written[len(letters) - 1 :], start + len(letters) - 1
        if self.dialect.latex and (short := re.fullmatch("([^_]+_[0-9]+)([A-Za-z].*)", written)):
            # As in `a_1s`: a subscript without braces does not run on into letters.
            self.add("name", short[1], start)
            self.word(short[2], start + len(short[1]))
        elif self.dialect.latex and re.fullmatch("[^_]+_[A-Za-z][^{]+", written):
            if self.names.find(written, typeset=True) is None:
                advice = "put the subscript in braces"
                raise Fault(f"{shorten(written)} is ambiguous in LaTeX: {advice}", start)
            self.name(written, start)
        else:
            self.name(written, start)

    def name(self, written: str, start: int) -> None:
        last = self.tokens[-1] if self.tokens else None
        is_product = bool(last and self.is_known(last.text) and self.is_known(written))
        if last and last.kind == "name" and not self.spaced and last.text in GREEK:
            joined = spell(last.text) + written
            if self.names.find(joined, typeset=True) is not None:
                self.tokens[-1] = last._replace(text=last.text + written)
                return
            is_subscript = last.text == "Δ" or (last.text in "ωΩ" and written[0] in "ndcpor")
            if is_subscript and not is_product and written[:3] not in ("cos", "cot"):
                raise Fault(
                    f"{last.text}{shorten(written)} is ambiguous: write {last.text}_"
                    f"{shorten(written)} for one name or {last.text}*{shorten(written)}",
                    last.position,
                )
        if last and last.text == "Delta" and self.text[last.position] == "\\":
            raise Fault("\\Delta before a name is ambiguous: write \\Delta_t or *", last.position)
        if "{" in written or "\\" in written:
            written = re.sub(rf"{_FONT}|[\\{{}}, ]", "", written)
        word = written.lower()
        if self.dialect.condition and word in ("and", "or", "not", "in"):
            self.add(word, written, start)
        else:
            self.add("name", written, start)

    def command(self, written: str, start: int) -> None:
        word, underscore, subscript = written[1:].partition("_")
        letter = _LETTERS.get(word, word.removeprefix("var"))
        if word in _LETTERS or letter in GREEK_NAMES or (word in FUNCTIONS and word != "sqrt"):
            self.name(letter + underscore + subscript, start)
        elif word in _COMMANDS and not underscore:
            self.add(_COMMANDS[word], written, start)
        elif word in _SPACING and not underscore:
            self.spaced |= word.endswith("quad")
        elif word in ("eye", "ones", "diag"):  # MATLAB's left division
            self.add("\\", "\\", start)
            self.name(written[1:], start + 1)
        else:
            raise Fault(f"the LaTeX command \\{shorten(word)} is not supported", start)

    def environment(self, written: str, start: int, end: int) -> int:
        after = start + len(written)
        name = written.partition("{")[2].rstrip("*}")
        if name in ("equation", "displaymath"):
            return after
        if name not in _MATRICES:
            what = "is a determinant or a norm" if name.lower() == "vmatrix" else "is no matrix"
            raise Fault(f"the environment {shorten(name)} {what}: use bmatrix", start)
        opens = written.startswith("\\begin")
        self.add("begin" if opens else "end", name, start)
        if opens and (name == "array" or "*" in written):
            layout = re.compile(r"\s*(?:\{[lcr|: ]*\}|\[[lcr]\])").match(self.text, after, end)
            return layout.end() if layout else after
        return after
