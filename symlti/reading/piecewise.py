"""A text with cases, such as "2 if a ≠ 1, 1 otherwise", cut into its values and conditions."""

from __future__ import annotations

import re
from itertools import pairwise

from symlti.reading.grammar.source import Fault, shorten

Case = tuple[str | None, str]  # the condition, or None for "otherwise", and the value

_IF = r"(?:only )?(?:iff?|for|when|whenever)"
_KEYWORD = re.compile(
    rf"\b(?:(?P<unless>unless|except(?: (?:if|for|when|at))?)|(?:else )?{_IF}|"
    r"(?P<otherwise>otherwise|else(?:where)?))\b",
    re.I,
)
_IF_THEN = re.compile(rf"(?:(?:else ?)?{_IF} )?(.+?)(?:,? then |:|=>|->|→|⇒)", re.I | re.S)
_RELATION = re.compile(r"[=≠<>≤≥∈∉]|\\(?:neq?|[lg]eq?|[lg]t|in)\b|\bin\b")
_FILLER = " \t\n,.:&"
_ADVICE = "write cases as in '2 if a ≠ 1; 1 otherwise'"


def split_cases(text: str, of_lists: bool = False) -> list[Case]:
    """Return the cases of a text, or none if it is one value. `of_lists`: values hold commas."""
    clauses = _clauses(_without_layout(text))
    has_words = any(_KEYWORD.search(_masked(clause)) for clause in clauses)
    if not has_words and (len(clauses) < 2 or not all(map(_wordless, clauses))):
        return []
    cases = [case for clause in clauses for case in _cases(clause, of_lists)]
    if any(not value or test == "" for test, value in cases):
        raise Fault(f"a case lacks its value or its condition: {_ADVICE}")
    return cases


def _without_layout(text: str) -> str:
    """Take away the brace of a display, and put each case of it on a line of its own."""
    if typeset := text.partition("\\begin{cases}")[2].rpartition("\\end{cases}")[0]:
        rows = re.sub(r"\\text\{([A-Za-z, ]*)\}", r" \1 ", typeset).replace("\n", " ")
        parts = _split(rows, r"\\\\(?:\[[^\]]{0,9}\])?")
        return "\n".join(", ".join(x.strip(" ,") for x in _split(row, "&")) for row in parts)
    if re.match(r"\s*[⎧⎨⎪⎩]", text):
        text = re.sub(r"\nassuming .*", "", text)
        text = re.sub(r"(?m)^[⎧⎨⎪⎩] ?", "", text.lstrip())
        text = re.sub(r"(?<=no solution): .*?(?=  if |\n|\Z)(?:\n {4}.*)*", "", text)
        text = re.sub(r"\n {8}(?![ \[])", " ", re.sub(r":\n {4}", ": ", text))  # a wrapped line
        return text.replace("\n    ", "\r")  # a row of a matrix, which ends no case
    stripped = text.strip()
    is_braced = stripped[:1] == "{" and _masked(stripped).strip("_") == ""
    return stripped[1:-1] if is_braced and _KEYWORD.search(stripped) else text


def _masked(text: str) -> str:
    """Return the text with each pair of brackets, and all between them, as underscores."""
    opened: list[int] = []
    pairs: list[tuple[int, int]] = []
    for bracket in re.finditer(r"(\\begin\{|[(\[{])|\\end\{\w+\}|[)\]}]", text):
        if bracket[1]:
            opened += [bracket.start()] * (2 if len(bracket[1]) > 1 else 1)
        elif opened:
            start = opened.pop()
            while pairs and pairs[-1][0] >= start:
                pairs.pop()
            pairs.append((start, bracket.end()))
    letters = list(text)
    for start, end in pairs:
        letters[start:end] = "_" * (end - start)
    return "".join(letters)


def _split(text: str, separator: str) -> list[str]:
    cuts = [x for found in re.finditer(separator, _masked(text)) for x in found.span()]
    ends = [0, *cuts, len(text)]
    return [text[start:end] for start, end in zip(ends[::2], ends[1::2], strict=True)]


def _clauses(text: str) -> list[str]:
    """Cut at semicolons and line ends, and before each `if` of "if a = 0: 1, if a > 0: 2"."""
    clauses = []
    for line in _split(text, r"[;\n]|\. (?=[A-Z])"):
        is_condition_first = re.match(rf"\s*{_IF}\b", line, re.I)
        parts = _split(line, r"(?i)(?=\b(?:else|otherwise)\b)|(?<!else)(?= if\b)")
        clauses += parts if is_condition_first else [line]
    return [clause.strip(" \t,") for clause in clauses if clause.strip()]


def _wordless(clause: str) -> Case | None:
    """Read "a = 1: 2" or "2, a = 1"."""
    masked = _masked(clause)
    if (arrow := _IF_THEN.match(masked)) and _RELATION.search(arrow[1]):
        return clause[: arrow.end(1)], clause[arrow.end() :].strip()
    value, _, test = masked.partition(",")
    if _RELATION.search(test) and not _RELATION.search(value):
        return clause[len(value) + 1 :].strip(_FILLER), clause[: len(value)]
    return None


def _cases(clause: str, of_lists: bool) -> list[Case]:
    masked = _masked(clause)
    keywords = list(_KEYWORD.finditer(masked))
    if keywords and keywords[0].start() == 0:
        return [_condition_first(clause, masked, keywords[0])]
    if not keywords:
        if found := _wordless(clause):
            return [found]
        raise Fault(f"'{shorten(clause)}' has no condition: {_ADVICE}")
    cases: list[Case] = []
    value = clause[: keywords[0].start()]
    for keyword, following in pairwise([*keywords, None]):
        assert keyword is not None
        start, end = keyword.end(), following.start() if following else len(clause)
        if keyword["otherwise"]:
            rest = clause[start:end].strip(_FILLER)
            if following or (rest and value.strip(_FILLER)):
                raise Fault(f"'{keyword[0]}' must be the last case: {_ADVICE}")
            return [*cases, (None, rest or value.strip(_FILLER))]
        cut = after = end
        leads_on = following and following["otherwise"] and clause[following.end() :].strip(_FILLER)
        if following and not leads_on:
            cut, after = _boundary(masked, start, end, of_lists)
        test = clause[start:cut].strip(_FILLER)
        cases.append((f"unless {test}" if keyword["unless"] else test, value.strip(_FILLER)))
        value = clause[after:end]
    return cases


def _condition_first(clause: str, masked: str, keyword: re.Match[str]) -> Case:
    if keyword["otherwise"]:
        return None, clause[keyword.end() :].strip(_FILLER)
    if arrow := _IF_THEN.match(masked):
        return clause[slice(*arrow.span(1))], clause[arrow.end() :].strip(_FILLER)
    if masked.count(",") != 1:
        raise Fault(f"'{shorten(clause)}' has no clear value: {_ADVICE}")
    comma = masked.index(",")
    return clause[keyword.end() : comma].strip(), clause[comma + 1 :].strip(_FILLER)


def _boundary(masked: str, start: int, end: int, of_lists: bool) -> tuple[int, int]:
    """Return the span of the comma, or `and`, between a condition and the next case's value."""
    stretch = masked[start:end].rstrip(_FILLER)
    found = list(re.finditer(r",(?: ?(?:and|or|but)\b)?| (?:and|or|but) ", stretch))
    if not found or (of_lists and len(found) > 1):
        raise Fault(f"it is ambiguous where a case ends: {_ADVICE}")
    return start + found[-1].start(), start + found[-1].end()
