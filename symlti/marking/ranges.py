"""Ranges of a parameter as students write them, put into the grammar of conditions."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import replace

import sympy as sp
from sympy.logic.boolalg import Boolean

from symlti.errors import InputError
from symlti.logic.results.points import name_of, parameters_in
from symlti.marking.answers import Attempt, Reading
from symlti.marking.prose import masked, split, with_digits
from symlti.marking.respelling import with_points

_VALUE = r"(?:(?!\b(?:and|or|nor|to|but)\b)[^=≠<>≤≥,;\n])+?"
_END = r"(?=\s*(?:$|[,;\n]|\)(?!\s*[-+*/\w(])|\b(?:and|or|nor|but)\b))"
_PLAIN = r"-?\s?[\d.]+(?:/\d+)?|±\s?[\d.]+|-?(?:sqrt|√)\(?\d+\)?|-?(?:π|pi)"
_SIGNS = {
    r"=/=|!=|=!|/=|~=|<>|\bneq?\b|≠ to\b": "≠",
    r"<=|=<": "≤",
    r">=": "≥",
    r"\b(?:must|should|has to|have to|needs? to) (?:be|lie|stay)\b(?: strictly)?|\blies\b": "is",
    r"\b(?:(?:must|should|can|may) ?not|can't|mustn't|shouldn't) (?:be equal to|equal|be)\b": "≠",
    (
        r"\b(?:does not|doesn't) equal\b|\b(?:is |are )?(?:not equals?|unequal|different)(?: to|"
        r" from)?\b"
    ): "≠",
    r"\bis neither\b|\b(?:is not|isn't|not)(?: ?=)?(?= ?[-±\d])": "≠",
    (
        r"\b(?:is )?(?:strictly )?(?:above|over|exceeds|more than|higher than|"
        r"greater than(?! or))\b"
    ): ">",
    r"\b(?:is )?(?:strictly )?(?:below|under|lower than|(?:less|smaller) than(?! or))\b": "<",
    r" (?:other than|apart from|excluding)\b|(?<=[a-z]) but(?= [-\d])": " except",
    r"\bis(?= ?[≠<>≤≥])": "",
    r"\bis(?= -?\d)": "=",
    (
        r"\b(?:is in(?! the)|belongs to|is an element of|element of|"
        r"(?:is )?in the (?:open )?(?:range|interval))\b"
    ): "in",
    r"\b(?:all |the )?(?:real numbers|reals)(?= ?(?:\\|-|$))": "R",
    r"\+ ?inf(?:inity)?\b|\+∞": "inf",
    r"(?<=\w) is positive(?= (?:and|but) [<>≤≥≠])": " > 0",
    r"\bpositive (\w+)(?= ?[<≤])": r"0 < \1",
    r"^(\w+ ?[<>≤≥≠] ?-?[\d./]+) +(?=[A-Za-z]\w? ?[<>≤≥≠] ?-?[\d./]+$)": r"\1, ",
    r" \(?(?:exclusive|strict(?:ly)?)\)?$": "",
    r"\bAND\b": "and",
    r"\bOR\b": "or",
}
_WHOLE = re.compile(
    r"[,;]?\s*\(?(?:(?:for|where|with|∀) ?)?(?:(?:all|any|every|each|some) )?"
    r"(?:(?P<kind>positive |odd |even |nonzero )?(?:integers?|"
    r"whole(?: numbers?)?) (?P<late>[knm])\b|"
    r"(?P<name>[knm]) ?(?:(?:∈|in) ?(?P<set>[ZN])\S{0,4}?|(?:is |being )?(?:an? |any )?"
    r"(?P<sort>positive |odd |even |nonzero )?(?:integer|whole number)|(?P<parity>odd|even)|"
    r"= ?(?P<listed>[-±\d, ]+)(?:\.\.\.?|…)?))\)?\s*$"
)


def as_relations(text: str, names: Sequence[str]) -> list[str]:
    """Return the readings of a condition in words, the likeliest first."""
    if re.fullmatch(
        r"(?i)none|nowhere|impossible|no (?:solution|range|such \w+)(?: exists)?|∅|\{ ?\}", text
    ):
        return ["never"]
    text = with_digits(text)
    for pattern, sign in _SIGNS.items():
        text = re.sub(pattern, sign, text)
    text = re.sub(
        (
            r"(?i)(?:\\?det(?:erminant)?\w*(?: ?\([^()=]*\)| [A-Z]\w?)?|\|[A-Z]\w?\|) ?(?:=|"
            r"is) ?(?=.*[=≠<>≤≥])"
        ),
        "",
        text,
    )
    text = re.sub(
        (
            r"(?i)\b(?:the )?(?:gain|parameter|period) (?=[A-Za-z]\w? ?[^\w\s]|[A-Za-z]\w? (?:is|"
            r"between|in)\b)"
        ),
        "",
        text,
    )
    text = re.sub(
        r"(?i)\b(any|all|every)(?: real)? (?:numbers?|values?)(?= except|$)",
        rf"\1 {names[0]}" if len(names) == 1 else r"\g<0>",
        text,
    )
    text = re.sub(
        r"\b(\w+) (?:is (not )?|(≠) )an? (?:(odd) )?(?:integer )?multiple of (\S+)",
        lambda x: f"{x[1]} {'≠' if x[2] or x[3] else '='} {'(2n + 1)' if x[4] else 'n'}*({x[5]})",
        text,
    )
    text = re.sub(
        r"(?<![^\s,;(])([^\W\d]\w*) ?[=:] ?(?=[(\[\]][^()\[\]]*[,;][^()\[\]]*[)\]\[])",
        r"\1 in ",
        text,
    )
    # 0 < K < 4*5 = 20
    text = re.sub(
        rf"([<>≤≥≠]) ?[^=≠<>≤≥,;\n]*?(?<![A-Za-z] )(?<![A-Za-z])[=≈] ?({_PLAIN}){_END}",
        lambda x: (
            x[0] if re.search(r"\b(?:and|or|if)\b", x[0]) or "≈" in x[0] else f"{x[1]} {x[2]}"
        ),
        text,
    )
    text = re.sub(
        r"(?<![\w)])((?:[<>≤≥] ?)?\d+),(\d+)(?= ?[<>≤≥] ?[A-Za-z])",
        lambda x: x[0] if re.search(r"[<>≤≥≠=] ?-?$", x.string[: x.start()]) else f"{x[1]}.{x[2]}",
        text,
    )
    text = re.sub(rf"([<>≤≥] ?-?\d+),(\d+){_END}", r"\1.\2", text)
    text = re.sub(r"[(\[\]][^()\[\]]*;[^()\[\]]*[)\]\[]", lambda x: with_points(x[0]), text)
    text = _shared_subjects(text)
    readings = [_between(text, names, sign) for sign in "<≤"]
    if re.search(r"[≠=] ?-?\d+,\d|except \d+,\d", text):  # a ≠ 1,2 is a list, or else a decimal
        readings = [re.sub(r"(?<=\d),(?=\d)", ", ", readings[0]), with_points(readings[0])]
        readings = readings[::-1] if re.search(r"(?<![\d.])0,\d|,\d{3}", text) else readings
    return list(dict.fromkeys(readings))


def _shared_subjects(text: str) -> str:
    """Write out `a ≠ 3 or 5` and `K > 0 and < 6`."""
    listed = (
        rf"(≠|except(?: for)?) ?((?:{_PLAIN})(?:\s*(?:,? ?(?:n?or|and)|"
        rf"[,;&])\s*(?:{_PLAIN}))+){_END}"
    )
    text = re.sub(
        listed, lambda x: f"{x[1]} " + re.sub(r"\s*(?:,? ?(?:n?or|and)|[;&])\s*", ", ", x[2]), text
    )
    bound = rf"\b([^\W\d]\w*) ?([<>≤≥≠] ?{_VALUE})\s*(and|but|or|,|&)\s*(?=[<>≤≥≠])"
    return re.sub(bound, lambda x: f"{x[1]} {x[2]} {'or' if x[3] == 'or' else 'and'} {x[1]} ", text)


def _between(text: str, names: Sequence[str], sign: str) -> str:
    """Write out `K between 0 and 6`, with `sign` unless the text says which."""

    def bounds(found: re.Match[str]) -> str:
        name = found["name"] or (names[0] if len(names) == 1 else "")
        said = (found["ends"] or found["strictly"] or "").lower()
        own = sign if not said else "≤" if re.match(r"inclu", said) else "<"
        inside = f"{found['low']} {own} {name} {own} {found['high']}"
        return found[0] if not name else f"not ({inside})" if found["denied"] else inside

    pattern = (
        r"(?:(?:any |all )?\b(?P<name>(?!is\b|and\b|or\b|any\b|not\b|"
        r"strictly\b)[^\W\d]\w*) (?:is |in |= ?)?)?(?P<denied>not )?(?P<strictly>strictly )?"
        rf"(?:between |(?:ranges |goes )?from |^(?=[-\d.]+ to ))(?P<low>{_VALUE}) (?:and|to|"
        rf"&) (?P<high>{_VALUE})"
        r"(?:,? \(?(?P<ends>(?:in|ex)clusive|not inclusive|(?:in|ex)cluding (?:the |"
        rf"both )?end\w*)\)?)?{_END}"
    )
    return (
        re.sub(pattern, bounds, text, flags=re.I)
        if re.search(r"(?i)between|\bto\b", masked(text))
        else text
    )


def read_condition(reading: Reading, text: str) -> Boolean:
    """Read a condition, in which `T ≠ kπ` holds for every whole k that is no parameter."""
    said = _WHOLE.search(text)
    if said and reading.named(said["late"] or said["name"]):
        said = None
    text = text[: said.start()] if said else text
    free = [sp.Symbol(x) for x in "knm" if not reading.named(x) and re.search("π|pi", text)]
    if reading.attempt.rounding is not None:  # only the typed numbers show that ranges are apart
        plain = replace(reading, attempt=Attempt()).with_names(*free)
        if isinstance(plain.parse("condition", text), sp.Or) and plain.attempt.remarks:
            text = " or ".join(split(text, r"[,;\n]"))
    found = reading.with_names(*free).parse("condition", text)
    for n in set(free) & set(parameters_in(found)):
        found = found.xreplace({x: _periodic(x, n, said) for x in found.atoms(sp.Rel) if x.has(n)})
    return reading.own(found)


def _periodic(relation: sp.Rel, n: sp.Symbol, said: re.Match[str] | None) -> Boolean:
    """Return that an equation holds for some whole n, or an inequation for all."""
    difference = relation.lhs - relation.rhs
    slope = difference.diff(n)
    if not isinstance(relation, (sp.Eq, sp.Ne)) or slope.has(n):
        raise InputError(f"Only = and ≠ can hold a whole number {name_of(n)}, as in T ≠ kπ.")
    index = sp.expand(-difference.subs(n, 0) / slope)
    words = " ".join(said[x] or "" for x in ("kind", "sort", "parity", "set")) if said else ""
    listed = re.findall(r"[-±]?\d+", said["listed"] or "") if said else []
    first, step = (1, 2) if "odd" in words else (0, 2 if "even" in words else 1)
    if listed and not re.search(r"(?:\.\.|…)\)?\s*$", said[0] if said else ""):
        raise InputError("End the list of whole numbers with '...', or write each value out.")
    if len(listed) > 1:
        first, step = (int(x.lstrip("±")) for x in listed[:2])
        step = abs(step - first) or 1
    hits = [sp.Eq(sp.sin(sp.expand(sp.pi * (index - first) / step)), 0)]
    if listed and not re.search("[-±]", said["listed"] if said else ""):
        hits.append(index >= first)
    elif "positive" in words or "N" in words:
        hits.append(index > 0)
    elif "nonzero" in words or listed[:1] == ["±1"]:
        hits.append(sp.Ne(index, 0))
    return sp.And(*hits) if isinstance(relation, sp.Eq) else sp.Or(*map(sp.Not, hits))
