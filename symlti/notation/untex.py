"""The LaTeX of names and theorems, as text for a terminal."""

from __future__ import annotations

import re
import unicodedata

from symlti.notation.escaping import ACCENTS, GREEK, SIGNS, SUPERSCRIPTS

TOKEN = re.compile(r"\\(?:begin|end)\{[A-Za-z*]+\}|\\[A-Za-z]+|\\.|\s+|.", re.DOTALL)

SYMBOLS = {
    **{command: sign for sign, command in (GREEK | SIGNS).items()},
    **dict.fromkeys([r"\,", r"\;", r"\:", "\\ ", "~"], " "),
    **dict.fromkeys([r"\!", r"\displaystyle", r"\textstyle", r"\limits", r"\hline"], ""),
    **{rf"\{size}{side}": "" for size in ("big", "Big", "bigg") for side in ("", "l", "r")},
    **{r"\ne": "≠", r"\le": "≤", r"\ge": "≥", r"\dots": "…", r"\rightarrow": "→", r"\top": "T"},
    **{r"\iff": "⇔", r"\implies": "⇒", r"\Longrightarrow": "⇒", r"\Longleftrightarrow": "⇔"},
    **{r"\longrightarrow": "→", r"\mid": "|", r"\vert": "|", r"\lvert": "|", r"\rvert": "|"},
    **{r"\|": "||", r"\quad": "\t", r"\qquad": "\t\t", r"\prime": "'", r"\ast": "*"},
    **{r"\langle": "<", r"\rangle": ">", r"\backslash": "\\", r"\colon": ":", r"\gets": "←"},
    **{r"\varnothing": "∅", r"\succ": "≻", r"\succeq": "⪰", r"\prec": "≺", r"\preceq": "⪯"},
    **{r"\ll": "≪", r"\gg": "≫", r"\setminus": "∖", r"\nabla": "∇", r"\star": "⋆", r"\lt": "<"},
    **{r"\uparrow": "↑", r"\downarrow": "↓", r"\supset": "⊃", r"\propto": "∝", r"\gt": ">"},
    **{r"\lfloor": "⌊", r"\rfloor": "⌋", r"\lceil": "⌈", r"\rceil": "⌉", r"\simeq": "≃"},
    **{r"\land": "∧", r"\lor": "∨", r"\Leftarrow": "⇐", r"\oint": "∮", r"\bullet": "•"},
}
_FONTS = {rf"\math{font}" for font in ("rm", "it", "sf", "bb", "op")}
_FONTS |= {r"\text", r"\textrm", r"\textit", r"\operatorname", r"\boldsymbol", r"\boxed"}
_MARKS = {"\\" + names[0]: mark for mark, names in ACCENTS.items()}
_MARKS |= {r"\widehat": "\u0302", r"\widetilde": "\u0303", r"\overline": "\u0304"}
_FENCES = {"bmatrix": "[]", "pmatrix": "()", "vmatrix": "||", "cases": "{}"}


def plain(formula: str) -> str:
    r"""Return math-mode LaTeX as readable text.

    >>> plain(r"\hat{A} = T A T^{-1}, \quad \frac{1}{s - \lambda_{1}}")
    'Â = T A T⁻¹,  1/(s - λ_1)'
    """
    written = _sequence(TOKEN.findall(formula)[::-1])
    written = re.sub(r" *(\t+) *", r"\1", re.sub(" +", " ", written)).replace("\t", "  ")
    return unicodedata.normalize("NFC", re.sub(r"(?<=[(\[]) +| +(?=[)\];,])", "", written)).strip()


def _sequence(stack: list[str], environment: str = "") -> str:
    written = []
    while stack:
        token = stack[-1]
        if token == "}" or token.startswith(r"\end{"):
            stack.pop()
            break
        if token == "&":
            stack.pop()
            written.append("" if environment.startswith("align") else "\t")
        else:
            written.append(_item(stack))
    return "".join(written)


def _argument(stack: list[str]) -> str:
    while stack and stack[-1].isspace():
        stack.pop()
    return _item(stack) if stack else ""


def _item(stack: list[str]) -> str:
    token = stack.pop()
    if token == "{":
        return _sequence(stack)
    if token.isspace():
        return " "
    if token in SYMBOLS:
        return SYMBOLS[token]
    if token == "\\\\":
        return "; "
    if token in ("^", "_"):
        script = _argument(stack).strip()
        if token == "^" and re.fullmatch(r"-?[0-9]+|[Tnk]", script):
            return "".join(SUPERSCRIPTS[c] for c in script)
        return token + (script if token == "_" and script.isalnum() else _grouped(script, 1))
    if token == r"\mathbf":
        return "".join(map(_bold, _argument(stack)))
    if token == r"\mathcal":  # or the controllability matrix would be the output matrix C
        return _argument(stack).replace("C", "𝒞").replace("O", "𝒪")
    if token in _FONTS:
        return _argument(stack)
    if token in _MARKS:
        return _argument(stack) + _MARKS[token]
    if token in (r"\frac", r"\dfrac", r"\tfrac"):
        return _grouped(_argument(stack), 2) + "/" + _grouped(_argument(stack), 2)
    if token == r"\binom":
        return f"binomial({_argument(stack)}, {_argument(stack)})"
    if token == r"\sqrt":
        return f"sqrt({_argument(stack)})"
    if token == r"\xrightarrow":
        return f"--({_argument(stack)})-->".replace("--()", "")
    if token in (r"\left", r"\right"):
        return _argument(stack).replace(".", "")
    if token.startswith(r"\begin{"):
        environment = token[7:-1]
        if environment == "array":
            _argument(stack)
        left, right = list(_FENCES.get(environment, "  "))
        return left + _sequence(stack, environment).strip() + right
    return token.removeprefix("\\")


def _bold(character: str) -> str:
    if not character.isupper():
        return character
    return unicodedata.lookup(
        f"MATHEMATICAL BOLD CAPITAL {unicodedata.name(character).split()[-1]}"
    )


def _grouped(written: str, longest: int) -> str:
    written = written.strip()
    name = r"\w(?:_\w+)?(?:'?\(.\))?" if longest > 1 else r"\w_\w+"
    simple = len(written) == 1 or written.isdigit() or re.fullmatch(name, written)
    return written if simple or (len(written) <= longest and written.isalpha()) else f"({written})"
