"""What comes out of a web form, as plain text: HTML, an editor's LaTeX, pasted program output."""

from __future__ import annotations

import html
import re

from symlti.errors import InputError
from symlti.reading.grammar.names import GREEK
from symlti.reading.grammar.tokens import plain_spelling

LONGEST_ANSWER = 20_000
_ATTRIBUTES = r"""(?:\s+[\w:-]+\s*=\s*(?:"[^"]*"|'[^']*'))*\s*/?"""
_BLOCKS = "p|div|br|li|ul|ol|tr|pre|h[1-6]|blockquote|table|tbody|thead"
_INLINE = "span|font|strong|em|code|tt|var|[biu]|td|th|o:p"
_SIGNS = {
    "ne": "≠", "neq": "≠", "le": "≤", "leq": "≤", "leqslant": "≤", "ge": "≥", "geq": "≥",
    "geqslant": "≥", "lt": "<", "gt": ">", "in": "∈", "notin": "∉", "pm": "±", "infty": "∞",
    "cup": "∪", "approx": "≈", "simeq": "≈", "Rightarrow": "⇒", "Longrightarrow": "⇒", "to": "⇒",
    "implies": "⇒", "rightarrow": "⇒", "therefore": "∴", "iff": "⇔", "Leftrightarrow": "⇔",
    "forall": "∀", "angle": "∠", "ldots": "…", "dots": "…", "cdots": "…", "langle": "(",
    "rangle": ")", "quad": " ", "qquad": " ", "displaystyle": "", "lbrack": "[", "rbrack": "]",
    "lbrace": "{", "rbrace": "}", "mid": "|", "colon": ":", "exponentialE": "e", "imaginaryI": "i",
    "degree": "°", "land": " and ", "wedge": " and ", "lor": " or ", "vee": " or ",
}  # fmt: skip
_SIGNS |= {name: letter for letter, name in GREEK.items() if name in ("lambda", "epsilon", "Phi")}
_SIGNS["varepsilon"] = "ε"
_LOOKALIKES = str.maketrans(
    {"є": "∈", "∊": "∈", "≃": "≈", "≅": "≈", "⟹": "⇒", "→": "⇒", "⟶": "⇒", "⟨": "(", "⟩": ")"}
    | dict(zip("КТаср", "KTacp", strict=True))  # Cyrillic
    | dict.fromkeys("\u200b\u200c\u200d\u200e\u200f\u2060\ufeff\xad`✓✔", "")
    | {"\r": "\n", "\u2028": "\n", "\x0b": "\n", "。": "."}
)
_CHATTER = re.compile(
    r"(?m)^[ \t]*(?:>>.*|In ?\[\d+\]:.*|(?:Continuous|Discrete)-time [\w /-]+\.|Sample time:.*|"
    r"Model Properties|\d+ ?[x*] ?\d+ (?:double|sym).*|<TransferFunction>.*|"
    r"(?:In|Out)puts \(\d+\):.*|Transfer function '.*|(?:Continuous|Discrete)-time model\.)$\n?"
    r"|^[ \t]*Out ?\[\d+\]:"
)
_SPOILT = re.compile(
    r"#(?:NAME\?|VALUE!|REF!|DIV/0!|N/A|ERROR!)|\d{1,2}([/.])\d{1,2}\1(?:19|20)\d\d(?: [\d:]+)?|"
    r"(?:19|20)\d\d-\d\d-\d\d(?:[ T][\d:]+)?|\d{1,2}-[A-Z][a-z]{2}(?:-\d+)?"
)


def tidied(text: str) -> str:
    """Return an answer without its markup.

    >>> tidied("<p>$K_{i} \\\\ne e<sup>-2t</sup>$&nbsp;</p>")
    'K_{i} ≠ e^(-2t)'
    """
    if len(text) > LONGEST_ANSWER:
        raise InputError(f"The answer is longer than {LONGEST_ANSWER:,} characters.")
    text = re.sub(r"\r+\n|_x000D_\n?", "\n", text)
    for _ in range(2):  # some forms escape what was HTML already
        text = re.sub(r"&#?\w{1,12};", lambda found: html.unescape(found[0]), _without_tags(text))
    text = re.sub(r"(?m)^[ \t]*•", "", text)
    text = plain_spelling(text).translate(_LOOKALIKES).replace("=\u0338", "≠")
    text = _CHATTER.sub("", _without_arrays(_without_latex_dress(text))).strip()
    if wrapped := re.fullmatch(r'(\*\*|"|\')(.+)\1', text, re.S):
        text = wrapped[2] if wrapped[1] not in wrapped[2] else text
    text = re.sub(r"^'(?=[-+=])", "", text)  # which keeps a spreadsheet from making a formula
    if _SPOILT.fullmatch(text):
        raise InputError(f"A spreadsheet has turned the answer into {text}. Look at the original.")
    return text


def is_blank(text: str) -> bool:
    """Moodle writes a dash where nothing was typed."""
    return not text.strip("- \t\n")


def _without_tags(text: str) -> str:
    if "<" not in text:
        return text

    def has(name: str) -> bool:
        return name == "br" or f"</{name}>" in text.lower()  # 0<b>... may be an inequality

    def replaced(tag: re.Match[str]) -> str:
        name = tag[1].lower()
        if not has(name):
            return tag[0]
        return "\n" if re.fullmatch(_BLOCKS, name) else "\t" if tag[0] in ("</td>", "</th>") else ""

    # Canvas keeps the LaTeX of its equation editor in an attribute of a picture.
    text = re.sub(r'<img\b[^<>]*?\bdata-equation-content="([^"]*)"[^<>]*>', r" \1 ", text)
    text = re.sub(r"(?is)<(s|del|strike)>[^<>]*</\1>", "", text)
    plain = re.sub(rf"(?i)</?({_BLOCKS}|{_INLINE}){_ATTRIBUTES}>", replaced, text)
    plain = re.sub(r"(?i)<sup>([^<>]*)</sup>", r"^(\1)", plain)
    plain = re.sub(r"(?i)<sub>([^<>]*)</sub>", lambda x: f"_{{{x[1].strip()}}}", plain)
    return text if plain == text else re.sub(r"\s*\n\s*", "\n", plain)


def _without_latex_dress(text: str) -> str:
    """Leave the structure (fractions, roots, matrices) to the parser, and take away the rest."""
    if "\\" not in text and "$" not in text:
        return text
    text = text.replace("\\\\", "\0").replace("$", "").replace("{,}", ".")
    for opening, closing in ("()", "[]"):
        if f"\\{closing}" in text:
            text = text.replace(f"\\{opening}", "").replace(f"\\{closing}", "")
    text = re.sub(r"\\(?:begin|end)\{(?:equation|displaymath|math)\*?\}", "", text)
    if re.search(lines := r"\\(?:begin|end)\{(?:align|aligned|gather|gathered)\*?\}", text):
        text = re.sub(r"& ?(?==)", "", re.sub(lines, "", text))
        text = text if "\\begin" in text else text.replace("\0", "\n").replace("&", " ")
    text = re.sub(
        r"\\left[\[(]\s*(\\begin\{(\w+)\}.*?\\end\{\2\})\s*\\right[\])]", r"\1", text, flags=re.S
    )
    text = re.sub(r"\\m?(?:left|right)(?:\.|(?![A-Za-z]))", "", text)
    text = re.sub(r"(?<=_)\{?\\(?:math|text)\w*\{(\w+)\}(?:(?<=\w\})\})?", r"{\1}", text)
    text = re.sub(r"\\(?:text\w*|mbox)\s*\{([^{}]*)\}", r" \1 ", text)
    text = re.sub(r"\\(?:math\w+|operatorname|boldsymbol|bm)\s*\{([^{}]*)\}", r" \1", text)
    text = re.sub(r"\^\{?\\circ\}?", "°", text).replace("\\not=", "≠").replace("\\%", "%")
    text = re.sub(r"\\([A-Za-z]+)", lambda found: _SIGNS.get(found[1], found[0]), text)
    text = re.sub(r"\\[,;:!]|(?<![R)\]] )(?<![R)\]])\\ |\\ (?! *\\?[{(\[])", " ", text)
    text = re.sub(r"(?<!R)(?<!R )\\\{", "{", text).replace("\\}", "}")
    text = re.sub(r"(?s)^\s*\\boxed\{(.*)\}\.?\s*$", r"\1", text)
    return re.sub(r"(?<=\S) {2,}", " ", text).replace("\0", "\\\\")


def _without_arrays(text: str) -> str:
    """Take the brackets out of `array(...)`. One dimension is neither row nor column."""

    def inside(found: re.Match[str]) -> str:
        rows = found[1]
        return f"({rows[1:-1]})" if rows.count("[") == 1 and "," in rows else rows

    call = r"\b(?:(?:np|numpy|sp|sympy)\.)?(?:array|[Mm]atrix)"
    text = re.sub(rf"{call}\((\[[^=]*?\])(?:,\s*dtype=[\w.]+)?\)(?![^\[]*\])", inside, text)
    return re.sub(r"\b(?:np\.)?(?:float|complex|int)\d+\(([^()]*)\)", r"\1", text)
