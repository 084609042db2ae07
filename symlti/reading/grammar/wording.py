"""The words around a condition: "stable iff ...", "never controllable", "..., assuming ..."."""

from __future__ import annotations

import re
from typing import NamedTuple

_ADJECTIVE = (
    r"(?:controllable|observable|reachable|construct[ai]ble|stabili[sz]able|detectable|minimal|"
    r"stable|coprime|hurwitz|schur|definite|posed|decouplable|assignable)"
)
_PROPERTY = (
    r"(?:(?:(?:the )?(?:closed[- ]loop|system|loop|pair|plant|matrix|polynomials?)(?: system)?|"
    r"it|they)(?: is| are|'s)(?:n't)? )?(?:(?:always|never|not) )?"
    r"(?:(?:bibo|asymptotically|lyapunov|internally|completely|fully|output|positive|well)[ -])?"
    rf"(?:un|in|non-?)?{_ADJECTIVE}(?: without cancellation)?"
)
_HEAD = re.compile(
    rf"(?:(?:yes|no)[,.:] ?(?={_PROPERTY}))?({_PROPERTY}|always|never|yes|no)\b", re.I
)
_IFF = re.compile(r"([a-z][a-z' -]{0,80}?)?\s?(?:\biff\b|\bif and only if\b|⇔|⟺|\\iff\b)", re.I)
_IF = re.compile(
    r",? ?(?:(?:but )?only )?"
    r"(?:(if|for|when|whenever|where|provided(?: that)?|as long as)\b|:)|, ",
    re.I,
)
_UNLESS = re.compile(r",? ?(?:unless|except(?: (?:for|when|if|at|where))?)\b", re.I)
_NAME = r"\\?[^\W\d][\w{}]{0,30}"
_ALL = re.compile(
    r" ?(?:(all|any|every|no)\b|∀|\\forall\b) ?(?:real\b ?)?(?:values?(?: of)? ?)?", re.I
)
_NAMES = re.compile(
    rf"(?!except|unless)({_NAME})((?:(?:, ?| and ){_NAME}){{0,20}})(?<!except)"
    r"(?: ?(?:∈|in) ?R)?(?!\w)"
)
_SUCH_THAT = re.compile(r" ?(?:such that|with|where|:)")
_SET_BUILDER = re.compile(rf"\\?\{{ ?{_NAME}(?: ?(?:∈|\\?in) ?R)? ?(?:\||:|\\mid)(.*?)\\?\}}", re.S)
_OTHERWISE = re.compile(
    rf"[,;]? (?:and )?(?:({_PROPERTY}|no|not|yes) otherwise|otherwise ({_PROPERTY}|no|not|yes))$",
    re.I,
)
_DENIAL = re.compile(
    rf"\b(?:not?|never|cannot|loses|lost|lacks|fails)\b|n't|\b(?:un|in|non-?){_ADJECTIVE}", re.I
)
_PHRASES = {
    r"(?:is |are )?(?:not equal(?: to)?|unequal to|different from)|(?:is|are) not(?= -?[\d.])": "≠",
    r"(?:is |are )?(?:(?:greater|larger|bigger) than or equal to|at least)": "≥",
    r"(?:is |are )?(?:(?:less|smaller) than or equal to|at most)": "≤",
    r"(?:is |are )?(?:greater|larger|bigger) than": ">",
    r"(?:is |are )?(?:less|smaller) than": "<",
    r"(?:is |are )?equal to|equals": "=",
    r"(?:must not|cannot|can't) (?:be equal to|equal|be(?= -?[\d.]| zero))": "≠",
    r"must be(?= (?:[<>≠≤≥]|positive|negative|non|greater|less))": "",
    r"(?:is |are )?(?:non-?|not )zero": "≠ 0",
    r"(?:is |are )?non-?negative": "≥ 0",
    r"(?:is |are )?(?:strictly )?positive": "> 0",
    r"(?:is |are )?(?:strictly )?negative": "< 0",
    r"(?:is |are )?(?:arbitrary|real(?!\())": "in R",
    r"zero": "0",
    r"but(?! not)": "and",
    r"either|both": "",
}
_PHRASE = re.compile("|".join(rf"({pattern})\b" for pattern in _PHRASES), re.I)
_TIMES = {"double": 2, "twice": 2, "triple": 3, "thrice": 3}
MULTIPLICITY = re.compile(
    rf"\(?(?:({'|'.join(_TIMES)})(?: (?:pole|root|zero|eigenvalue))?|"
    r"(?:with )?mult(?:iplicity|\.)? ?"
    r"([1-9])|([1-9]) times|(?<=\()(?:[x*] ?([1-9])|([1-9])\*)(?=\)))(?!\w)\)?"
)
_BECAUSE = re.compile(r",? (?:because|since) ")
_ASSUMING = re.compile(r"[,;]?\s{0,9}(\()?\bassuming\b:?")


class Wording(NamedTuple):
    """The stretches of a text that hold mathematics."""

    claim: tuple[int, int] | None  # None if words say it all
    is_affirmed: bool  # False after "unstable iff", and for "never stable"
    assumed: tuple[int, int] | None
    subject: tuple[int, int] | None = None  # the name in "for all a except 0"


def phrase_at(text: str, start: int, end: int) -> tuple[list[str], int] | None:
    """Return the signs for words like "is positive", and where the words end."""
    found = _PHRASE.match(text, start, end)
    if found is None or found.lastindex is None:
        return None
    return list(_PHRASES.values())[found.lastindex - 1].split(), found.end()


def multiplicity(found: re.Match[str]) -> int:
    written = found[found.lastindex or 0]
    return _TIMES.get(written) or int(written)


def read_wording(text: str) -> Wording:
    """Find the mathematics in `text`, and what the words around it say."""
    start, end = len(text) - len(text.lstrip()), len(text.rstrip())
    assumed = None
    if assuming := _ASSUMING.search(text):
        assumed = assuming.end(), end - bool(assuming[1] and text[end - 1] == ")")
        end = assuming.start()
    if reason := _BECAUSE.search(text, start, end):
        end = reason.start()
    end = _before_notes(text, start, end)
    end = start + len(text[start:end].rstrip(". "))
    if builder := _SET_BUILDER.fullmatch(text, start, end):
        return Wording(builder.span(1), True, assumed)
    lead = _IFF.match(text, start, end) or _HEAD.match(text, start, end)
    is_affirmed = _affirms(lead[1] or "") if lead else True
    otherwise = _OTHERWISE.search(text, max(start, end - 120), end)
    if lead and otherwise and _affirms(otherwise[1] or otherwise[2]) != is_affirmed:
        end = otherwise.start()
    if lead and lead.re is _IFF:
        return Wording((lead.end(), end), is_affirmed, assumed)
    if lead and lead.end() == end:
        return Wording(None, is_affirmed, assumed)
    position = lead.end() if lead else start
    if unless := _UNLESS.match(text, position, end):
        return Wording((unless.end(), end), not is_affirmed, assumed)
    link = _IF.match(text, position, end)
    if link and lead and lead[1].lower() in ("no", "never") and ("only" in link[0] or not link[1]):
        link = None  # "no, a ≠ 0" may say when it is so, or when it is not
    if lead and not link:
        link, position, is_affirmed = None, start, True  # "no value of a"; "always or a > 0"
    position = link.end() if link else position
    return _quantified(text, Wording((position, end), is_affirmed, assumed))


def _quantified(text: str, wording: Wording) -> Wording:
    """Read "all a", "no a", "all a ≠ 0" and "all a except 0"."""
    assert wording.claim is not None
    start, end = wording.claim
    every = _ALL.match(text, start, end)
    if every is None:
        return wording
    is_none = (every[1] or "").lower() == "no"
    names = _NAMES.match(text, every.end(), end)
    position = names.end() if names else every.end()
    if position == end:
        return wording._replace(claim=None, is_affirmed=wording.is_affirmed != is_none)
    if unless := _UNLESS.match(text, position, end):
        subject = names.span(1) if names and not names[2] else None
        is_affirmed = wording.is_affirmed == is_none
        return Wording((unless.end(), end), is_affirmed, wording.assumed, subject)
    if is_none or (names and " and " in names[2]):  # "all a and b ≠ 0" has two readings
        return wording
    such = _SUCH_THAT.match(text, position, end)
    return wording._replace(claim=(such.end() if such else every.end(), end))


def _before_notes(text: str, start: int, end: int) -> int:
    """Return the end of a statement without notes like (sqrt(2) ≈ 1.414) or (never reachable)."""
    for _ in range(2):
        if not text.endswith(")", start, end):
            break
        depth, opening = 0, start
        for opening in range(end - 1, start - 1, -1):
            depth += (text[opening] == ")") - (text[opening] == "(")
            if depth == 0:
                break
        inside, before = text[opening + 1 : end - 1], text[start:opening].rstrip()
        is_digits = "≈" in inside and not re.search("[=≠<>≤≥]", inside)
        is_aside = re.match(rf"{_PROPERTY}(?: iff |$)", inside, re.I)
        is_operand = not before or re.search(r"(?:\b(?:and|or|not|in)|[^\w)|])$", before[-5:])
        if is_operand or text[opening - 1] != " " or not (is_digits or is_aside):
            break
        end = start + len(before)
    return end


def _affirms(written: str) -> bool:
    return len(_DENIAL.findall(re.sub("(?i)^no,", "", written))) % 2 == 0
