"""Math-mode LaTeX as Typst, from the tree of boxes that the line breaker uses.

Every character that Typst could take for markup is written as an escape, and every word as a
string. So no text in a formula can act as a command.
"""

from __future__ import annotations

import re
from collections.abc import Sequence

from symlti.notation.boxes import FUNCTIONS, SPACES, Box, parse, source
from symlti.notation.untex import SYMBOLS

_DELIMITERS = {
    "(": "paren.l", ")": "paren.r", "[": "bracket.l", "]": "bracket.r", "|": "bar.v", ".": "zws",
    r"\{": "brace.l", r"\}": "brace.r", r"\|": "bar.v.double", r"\lbrace": "brace.l",
    r"\rbrace": "brace.r", r"\vert": "bar.v", r"\lvert": "bar.v", r"\rvert": "bar.v",
    r"\Vert": "bar.v.double", r"\lVert": "bar.v.double", r"\rVert": "bar.v.double",
}  # fmt: skip
_TOKENS = {
    **{x: f'class("normal", {name})' for x, name in _DELIMITERS.items() if "bar" in name},
    **{x: f"#h({size}em);" for x, size in {**SPACES, r"\!": -0.17}.items()},
    **dict.fromkeys([r"\displaystyle", r"\textstyle", r"\limits", r"\nolimits", r"\hline"], ""),
    **{"-": "minus", "*": "ast.op", r"\ast": "ast.op", r"\prime": "prime", r"\cdot": "dot.op"},
    **{r"\mid": "divides", r"\iff": "<==>", r"\implies": "==>", r"\top": "top", "\\\\": "\\ "},
    **{r"\langle": "⟨", r"\rangle": "⟩", r"\Re": 'op("Re")', r"\Im": 'op("Im")'},
    **{".": 'class("normal", ".")', "/": 'class("normal", slash)'},
}
_COMMANDS = {
    r"\frac": "frac({}, {})", r"\dfrac": "display(frac({}, {}))", r"\tfrac": "inline(frac({}, {}))",
    r"\binom": "binom({}, {})", r"\sqrt": "sqrt({})", r"\mathrm": "upright({})",
    r"\mathit": "italic({})", r"\mathsf": "upright(sans({}))", r"\mathbf": "upright(bold({}))",
    r"\mathcal": "cal({})", r"\mathbb": "bb({})", r"\mathop": "op({})", r"\boldsymbol": "bold({})",
    r"\operatorname": "op(upright({}))", r"\text": "upright({})", r"\hat": "hat({})",
    r"\widehat": "hat({})", r"\bar": "macron({})", r"\tilde": "tilde({})",
    r"\widetilde": "tilde({})", r"\dot": "dot({})", r"\ddot": "dot.double({})",
    r"\vec": "arrow({})", r"\acute": "acute({})", r"\grave": "grave({})", r"\breve": "breve({})",
    r"\check": "caron({})", r"\mathring": "circle({})", r"\overline": "overline({})",
    r"\underline": "underline({})", r"\underbrace": "limits(underbrace({}))", r"\substack": "{}",
    r"\boxed": "framed({})", r"\dddot": "dot.triple({})", r"\overbrace": "limits(overbrace({}))",
    r"\xrightarrow": "attach(limits(stretch(->, size: #(100% + 1.2em))), t: {})",
    r"\overset": "attach(limits({1}), t: {0})", r"\stackrel": "attach(limits({1}), t: {0})",
    r"\underset": "attach(limits({1}), b: {0})", r"\phantom": "#hide(${}$);",
    r"\mathfrak": "frak({})", r"\mathtt": "mono({})",
}  # fmt: skip
_LIMITS_BELOW = {r"\lim", r"\max", r"\min", r"\sup", r"\inf"}
_OPERATORS = FUNCTIONS | _LIMITS_BELOW | {r"\arctan", r"\arcsin", r"\arccos", r"\sec", r"\csc"}
_BRACKETS = {"bmatrix": '"["', "pmatrix": '"("', "vmatrix": '"|"', "Bmatrix": '"{"'}
_BRACKETS["cases"] = '("{", none)'
_NOTHING = "zws"

# What the formulas need of the document.
DEFINITIONS = """#let framed(body) = box(stroke: 0.4pt, inset: 0.3em, {
  set text(top-edge: "bounds", bottom-edge: "bounds")
  $display(body)$
})
#set math.mat(row-gap: 0.5em, column-gap: 1em)
"""


def string(words: str) -> str:
    """Return any text as a Typst string."""
    escaped = re.sub(r'["\\\x00-\x1f\x7f]', lambda c: f"\\u{{{ord(c[0]):x}}}", words)
    return f'"{escaped}"'


def typst_math(formula: str) -> str:
    r"""Return the Typst for a formula, without dollars.

    >>> print(typst_math(r"\frac{\lambda_1}{2} \neq 0"))
    frac(attach(λ, b: 1), 2) ≠ 0
    """
    return _row(parse(formula))


def _row(boxes: Sequence[Box]) -> str:
    pending = [box for box in reversed(boxes) if not box.is_blank]
    written = ""
    while pending:
        piece = _NOTHING if pending[-1].head in ("^", "_", "'") else _atom(pending)
        scripts = {"t": "", "b": ""}
        while pending and pending[-1].is_script:
            script = pending.pop()
            if script.parts or script.head == "'":
                side = "b" if script.head == "_" else "t"
                scripts[side] += " " + (_row(script.parts[0]) if script.parts else "prime")
        if attached := [f"{side}:{script}" for side, script in scripts.items() if script]:
            piece = f"attach({piece or _NOTHING}, {', '.join(attached)})"
        # Typst would add to a word the space that stands beside it in the source.
        is_word = written.endswith('"') != piece.startswith('"')
        written += piece if is_word or not written else f" {piece}"
    return written.strip() or _NOTHING


def _atom(pending: list[Box]) -> str:
    """Take the next box, with any that belong to it, and return it written."""
    box = pending.pop()
    head = box.head
    if box.kind == "grid":
        return _grid(box)
    if box.kind == "group":
        return _row(box.parts[0])
    if box.kind == "text":
        words = string(head[head.index("{") + 1 : -1])
        return f"bold({words})" if "bf{" in head else words
    if box.kind == "fence":
        inside = _row(box.parts[0])
        if head == "(":
            return f"paren.l {inside} paren.r"
        left, right = head.removeprefix(r"\left"), box.tail.removeprefix(r"\right")
        return f"lr({_delimiter(left)} {inside} {_delimiter(right)})"
    if head == r"\sqrt" and not box.parts:
        index = []
        while (part := pending.pop()).head != "]":
            index.append(part)
        return f"root({_row(index[1:])}, {_atom(pending)})"
    if head == r"\operatorname" and re.fullmatch("[A-Za-z]+", source(box.parts[0])):
        return f"op({string(source(box.parts[0]))})"
    if head in _COMMANDS:
        count = len(re.findall(r"\{\d?\}", _COMMANDS[head]))
        arguments = list(map(_row, box.parts)) or [_atom(pending) for _ in range(count)]
        return _COMMANDS[head].format(*arguments)
    if head == r"\not":
        return f'class("relation", cancel({_atom(pending)}))'
    if (
        head.isdigit()
        and len(pending) > 1
        and pending[-1].head == "."
        and pending[-2].head.isdigit()
    ):
        return head + pending.pop().head + pending.pop().head
    return _token(head)


def _delimiter(token: str) -> str:
    return _DELIMITERS.get(token) or _token(token)


def _token(head: str) -> str:
    if head in _TOKENS:
        return _TOKENS[head]
    if head in _OPERATORS:
        return f"op({string(head[1:])}, limits: #{str(head in _LIMITS_BELOW).lower()})"
    if big := re.fullmatch(r"\\([Bb]igg?)[lrm]?(\W.*)", head):
        size = {"big": 1.2, "Big": 1.8, "bigg": 2.4, "Bigg": 3.0}[big[1]]
        return f"stretch({_delimiter(big[2])}, size: #{size}em)"
    if head in _DELIMITERS:
        return _DELIMITERS[head]
    sign = SYMBOLS.get(head, head.removeprefix("\\") if len(head) == 2 else head)
    if head == "&" or sign.isdigit():
        return sign
    if len(sign) != 1:
        return string(sign)  # a command that is not known here is printed as it is
    return sign if sign.isalpha() or not sign.isascii() or sign in "+=" else f"\\u{{{ord(sign):x}}}"


def _grid(box: Box) -> str:
    kind = box.environment
    rows = [row for row in box.rows if any(row)] or [[[]]]
    options = [f"delim: #{_BRACKETS.get(kind, 'none')}"]
    if kind in ("aligned", "gathered"):
        lines = [" & ".join(f"display({_row(cell)})" for cell in row) for row in rows]
        lines = [line.replace("& display(", f"& display({_NOTHING} ") for line in lines]
        return f"mat({options[0]}, row-gap: #0.8em, {'; '.join(lines)})"
    layout = re.sub(r"[^clr|]", "", box.head.removeprefix(rf"\begin{{{kind}}}"))
    width = max(map(len, rows))
    ruled = [i for i, row in enumerate(rows) if any(x.head == r"\hline" for x in row[0])]
    bars = [len(layout[:i].replace("|", "")) for i, sign in enumerate(layout) if sign == "|"]
    lines = [
        f"{name}: ({''.join(f'{x},' for x in places if 0 < x < size)})"
        for name, places, size in (("hline", ruled, len(rows)), ("vline", bars, width))
    ]
    if ruled or bars:
        options.append(f"augment: #({', '.join(lines)}, stroke: 0.4pt), row-gap: #0.8em")
    if kind == "cases" or set(layout) == {"l"}:
        options.append("align: #left")
    cells = [[*map(_cell, row), *[_NOTHING] * (width - len(row))] for row in rows]
    return f"mat({', '.join(options)}, {'; '.join(', '.join(row) for row in cells)})"


def _cell(boxes: list[Box]) -> str:
    """Typst would set a matrix within a matrix in a smaller size."""
    written = _row(boxes)
    return f"display({written})" if "mat(" in written else written
