"""Spellings that an answer may have and a problem may not, put into the grammar of problems."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import Any

import sympy as sp

from symlti.marking.prose import masked, split
from symlti.reading.grammar.names import spell

_WRITTEN_NAME = re.compile(
    r"(?<![\\A-Za-z])(?<![\d.](?=[eE][-+]?\d))\\?[^\W\d_⁰-⁹¹²³ᵀᵗᵏⁿ¼-¾]"
    r"(?:[A-Za-z0-9₀-₉ₐ-ₜᵢ-ᵥ]|_\{\w+\}|_[A-Za-z0-9]+)*"
)
# What books write for our variables.
_SYNONYMS = {
    "s": ("lambda", "x", "z"),
    "z": ("lambda", "x", "s"),
    "k": ("n",),
    "omega": ("Omega",),
    "epsilon": ("eps", "e"),
}
_INFINITY = re.compile(r"([-+]?) ?(?:∞|oo|inf(?:inity|inite)?|unbounded)", re.I)
_NUMBER = r"\d+(?:\.\d+)?"
_FUNCTION = r"(?:e ?\^|e[⁻ᵗ]|exp|sin|cos|t ?\*?e\^|t ?\*?(?:exp|sin|cos)|δ|\\delta|u[(\[])"
_SPAN = re.compile(
    r"(?i)\\?\b(?:span(?:ned)?|sp|range|im(?:age)?|col|basis|lin)\b(?: (?:of|by|is))?:?"
)


def _folded(name: str) -> str:
    return re.sub(r"[\\{}_]", "", spell(name)).lower()


def in_names(text: str, names: Sequence[str], is_condition: bool) -> str:
    """Write `k` as `K` and `K_I` as `Ki`, wherever just one name of the problem can be meant."""
    spelled = {spell(name) for name in names}
    written = {spell(x[0]) for x in _WRITTEN_NAME.finditer(text)}

    def own(found: re.Match[str]) -> str:
        name, folded = found[0], _folded(found[0])
        if spell(name).lstrip("\\") in spelled or name in ("i", "j", "I", "R", "U", "E"):
            return name
        if name == "J" and "j" not in spelled:
            return "j"
        if name == "T" and re.search(r"(?:[\])]|matrix\}) ?\^[({]?$", text[: found.start()]):
            return name
        is_euler = name == "e" and text[found.end() : found.end() + 1] in ("^", "⁻")
        alike = [x for x in names if _folded(x) == folded]
        others = [x for x in names if spell(x) not in written]
        if not alike and not is_condition:
            alike = [x for x in others if spell(name).lstrip("\\") in _SYNONYMS.get(spell(x), ())]
            is_pencil = {name, *alike} == {"s", "z"} and re.search(r"/|frac|\^\W?-", text)
            alike = [] if is_pencil else alike  # a transfer function in z is none in s
        if not alike and is_condition:
            gains = [x for x in names if re.fullmatch("k[pc]?", _folded(x))]
            is_gain = re.fullmatch("k[pc]?|gain", folded) and len(names) == 1
            alike = [x for x in gains if x in others and is_gain]
        return alike[0] if len(alike) == 1 and not is_euler else name

    text = re.sub(r"\b(?:EXP|SIN|COS|SQRT|LN)\b", lambda found: found[0].lower(), text)
    return _WRITTEN_NAME.sub(own, text)


def groupings(text: str) -> list[str]:
    """Return the readings of a text that lacks parentheses, the likeliest first."""
    text = re.sub(rf"(?<![\w.^/])({_NUMBER}/{_NUMBER})(?={_FUNCTION})", r"(\1)", text)
    text = re.sub(rf"\b(e ?\^ ?)(-?{_NUMBER} ?\* ?t)\b(?! ?/)", r"\1(\2)", text)
    text = re.sub(
        rf"(?<![\w.^/])((?:√|sqrt ?)?\(?{_NUMBER}\)?/{_NUMBER})([ij])\b", r"(\1)*\2", text
    )
    rival = re.sub(r"(?<=e\^)(-?[\w.]+(?:[*/ ][\w.]+)(?![(^\w]))", r"(\1)", text)
    rival = re.sub(
        r"/ ?([\w.]+|\([^()]*\)) ((?:[A-Za-z]\w*(?:\^\d)?|\([^()]*\)(?:\^\d)?))", r"/(\1 \2)", rival
    )
    return list(dict.fromkeys([text, rival]))


def with_points(text: str) -> str:
    """Take each comma between two digits as a decimal point."""
    return re.sub(r"(?<![\d.,])(\d+),(\d+)(?![\d.]|,\d)", r"\1.\2", text)


def without_commas(text: str) -> list[str]:
    """Return the readings of one value: a comma in it is a point, or else marks thousands."""
    if "," not in text or re.search(r"(?:root|Of|Sum|Rational|pow|atan2|Delta|Heaviside)\(", text):
        return [text]
    thousands = re.sub(r"(?<![\d.])([1-9]\d{0,2}),(\d{3})(?!\d)", r"\1\2", text)
    return [with_points(text), *([thousands] if "," not in thousands else [])]


def is_listing(text: str) -> bool:
    """Say whether a text has several entries, where square brackets may also just group."""
    if "---" in text or "───" in text:
        return False
    inside = re.fullmatch(r"\[([^\[\]]*)\]", text)
    return bool(
        re.search(r"[;\n]|\\begin", text) or (inside and re.search(r",|\d +-?\d", inside[1]))
    )


def as_scalar(text: str) -> str:
    """Take square brackets and braces as parentheses, and write out `tf([1], [1 2])`."""
    if re.search(r"\\begin|;", text):
        return text
    text = text.replace("[", "(").replace("]", ")") if not re.search(r"\[[^\]]*,", text) else text
    return re.sub(r"(?<=[\d)]) x (?=[\d(e])", "*", text)


def as_list(text: str) -> str:
    """Spell repeated roots and conjugate pairs as the grammar does."""
    noun = "(?:pole|root|zero|eigenvalue)"
    text = re.sub(r"(?i)\(?\b(?:repeated )?(twice|[2-9] times)\b\)?", r"(\1)", text)
    text = re.sub(rf"(?i)\brepeated(?: {noun})?\b", "double", text)
    text = re.sub(r"(?i)\b(?:the )?origin\b", "0", text)
    if (
        len(set(re.findall(noun, text.lower()))) == 1
        and len(re.findall(r"\bat\b|double|triple", text)) > 1
    ):
        at = rf"{noun}s? at (?:\w ?= ?)?"
        text = re.sub(rf"(?i)(?:\ba )?\b(double|triple) {at}(-?[\d./]+)", r"\2 (\1)", text)
        text = re.sub(
            rf"(?i)(?<![\w] )\b(?:a |one )?(?:simple |single |real |complex )?{at}",
            "",
            text.replace(" and ", ", "),
        )
    # A count before the list is dropped only if it cannot be a multiplicity.
    text = re.sub(
        rf"(?i)^(?:there are |it has )?(?:\d|two|three|four) ({noun}s(?::| at| are)(?=.*[,;±]))",
        r"\1",
        text,
    )
    text = re.sub(r"(?i)(?<=\d) x ?([2-9])\b", r" (x\1)", text)
    text = re.sub(r"(?i)[-+]( ?[\w./]+) and (?:its|the) (?:complex )?conjugate", r"±\1", text)
    text = re.sub(
        r"(?i)\b(?:complex[- ])?conjugate (?=poles|roots|pair)| rad ?/ ?s(?:ec)?\b", "", text
    )
    text = text if "\\" in text else text.replace(" & ", ", ")
    return re.sub(r"\+ ?/ ?-|-/\+|\+ or -", "±", text)


def vectors_in(text: str, n: int) -> list[str] | None:
    """Return the text of each vector in `span{[1; 0], [0; 1]}`, or None if it is not such."""
    last = split(text, r"[=:]|\b(?:is|are)\b")[-1:] or [""]
    words = r"(?i)(?:the |all of |only |just )*"
    if re.fullmatch(
        rf"{words}(?:R ?\^? ?\{{?{n}\}}?|R[²³⁴]|(?:whole|entire|full) (?:state )?space)", last[0]
    ):
        return [f"eye({n})"] if spell(last[0])[-1] in f"{n}}}e" else None
    nothing = (
        r"(?:\{ ?0 ?\}|0|\{ ?\}|\[ ?\]|∅|none|empty|trivial|origin|zero(?: vector| subspace)?)"
    )
    if re.fullmatch(words + nothing, last[0]):
        return []
    if spanning := list(_SPAN.finditer(text)):
        text = text[spanning[-1].end() :].strip()
        text = re.sub(r"^[=:] ?", "", text).strip()
    text = re.sub(
        r"\b[a-z]_?\{?\d\}? ?= ?|(?<![\w\])}])(?:[a-zαβ]_?\d?|\\alpha|\\beta) ?\*? ?(?=\[|\\begin)",
        "",
        text,
    )
    if re.fullmatch(r"[{(<]_*[})>]", masked(text)) and re.match(
        r". *(?:[(\[]|\\begin|e_?\{?\d)", text
    ):
        text = text[1:-1]
    pieces = split(text, r"[,;+\n]|\band\b")
    if not all(
        re.fullmatch(r".{0,12}[(\[{]_*[)\]}](?:'|\^\W?[T\\].{0,5}|ᵀ)?|\\begin.*|e_?\d", masked(x))
        for x in pieces
    ):
        return None
    unit = r"^e_?\{?(\d)\}?$"
    return [
        re.sub(unit, lambda x: str([int(i + 1 == int(x[1])) for i in range(n)]), x) for x in pieces
    ] or None


def infinity_in(answer: Any) -> sp.Expr | None:
    """Return the infinity that the answer is, if it is one."""
    if isinstance(answer, str):
        found = _INFINITY.fullmatch(answer.strip())
        return found and (-sp.oo if found[1] == "-" else sp.oo)
    return sp.S(answer) if isinstance(answer, (float, sp.Expr)) and abs(answer) == sp.oo else None
