"""What a sentence claims: which property holds or fails, and for which parameter values."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import NamedTuple

from symlti.errors import InputError
from symlti.marking import prose
from symlti.marking.answers import Reading
from symlti.marking.ranges import as_relations
from symlti.marking.respelling import in_names

ASKED, PLAINLY_STABLE = "asked", "plainly stable"
_STABLE = r"(?:un|in)?-?stab(?:le|ility)"
_NOT = r"(?:un|in|non)?[- ]?"
_PROPERTIES = {
    "without cancellation": r"stable without cancellation",
    "marginally stable": r"(?:marginal|critical|neutral)(?:ly)? stab(?:le|ility)|"
    r"marginal(?:ly)?(?! (?:gain|value|K))|oscillates|(?:sustained )?oscillations?(?= (?:at|"
    r"for) K ?=)",
    "Lyapunov stable": rf"lyapunov[- ]{_STABLE}|{_STABLE} \(?(?:in the sense of lyapunov|"
    r"in (?:the )?lyapunov(?:'s)? sense|i\.?s\.?l\.?|lyapunov)(?:(?<!\.)\b)?\)?|sisl",
    "BIBO stable": rf"bibo(?:[- ]{_STABLE})?",
    "stable": rf"(?:asymptotically|asymptotic|asympt?\.?|exponentially)(?: {_STABLE})?|"
    rf"(?:internally|internal|strictly) {_STABLE}|{_NOT}(?:hurwitz|schur)(?: stable)?",
    "output controllable": rf"output[- ]{_NOT}control+ab(?:le|ility)",
    "controllable": rf"{_NOT}control+[ai]b(?:le|ility)",
    "reachable": rf"{_NOT}reachab(?:le|ility)",
    "stabilizable": rf"{_NOT}stabili[sz](?:able|ability)",
    "observable": rf"{_NOT}observ[ai]b(?:le|ility)",
    "constructable": rf"{_NOT}(?:re)?construct[ai]b(?:le|ility)",
    "detectable": rf"{_NOT}detect[ai]b(?:le|ility)",
    "minimal": rf"{_NOT}minimal(?:ity)?(?! phase)(?: reali[sz]ation)?",
    "positive semidefinite": r"(?:positive[- ])?semi-? ?definite|psd",
    "positive definite": r"positive[- ]definite|pd",
    "indefinite": r"indefinite|negative[- ](?:semi-? ?)?definite",
    "well posed": r"(?:well|ill)[- ]?posed",
    "coprime": r"(?:non-?)?co-?prime|relatively prime",
    "minimum phase": r"(?:non[- ]?)?minim(?:um|al)[- ]phase",
    PLAINLY_STABLE: _STABLE,
}
_FILLER = (
    r"(?:the|this|its?|it's|they|system|closed|closed-loop|loop|feedback|pair|plant|matrix|"
    r"polynomials?|model|reali[sz]ation|origin|equilibrium|is|are|be|been|will|would|can|does|"
    r"becomes?|remains?|stays?|makes?|gives?|ensures?|to|have|has|we|completely|fully|"
    r"totally|state|"
    r"only|just|also|still|then|globally|indeed|clearly|generally|generically|always|of|"
    r"\([A-Z], ?[A-Z]\)|not?|never|neither|nor|cannot|can't|isn't|isnt|aren't|won't|loses?|loss|"
    r"lacks?|longer)"
)
_PARTS = (
    r"(?:modes?|poles?|eigenvalues?|roots?|zeros?|states|parts?|subsystem|subspace|matrix|gramian)"
)
_UNLESS = r"unless|(?:except|but not|apart from|other than)(?: (?:for|when|if|at|where))?"
_IF = (
    r"if and only if|iff|if|(?:exactly |precisely )?when(?:ever)?|provided(?: that)?|"
    r"[as][so] long as|"
    r"for|at|where|with|requires?(?: that)?|needs?|(?:in|on|over|within)(?: the (?:range|"
    r"interval))?"
)
_LINK = re.compile(
    rf"(?i)(?P<pause>[,;(]? ?)(?:but )?(?:only )?(?:(?P<unless>{_UNLESS})\b|(?P<word>{_IF})\b|"
    r"[:⇔∀]|<=>)"
    r"(?: only\b)?:?\s*"
)
_EDGES = re.compile(
    rf"(?i)^(?:[\s,;:.]|- |(?:and|but|while|whereas|so|then|{_IF}|we need|we must have|we require|"
    r"need|range|the range(?: of \w+)? is|only)\b)+|(?:[\s,;:.]| -|\b(?:and|but|while|whereas|"
    r"for|only))+$"
)
_OTHERWISE = (
    r"\b(?i:otherwise|else(?:where)?|for (?:all |any )?other \w+(?: of \w+)?|"
    r"outside(?: (?:of )?th\w+ \w+)?)\b"
)
_YES_NO = re.compile(
    r"(?i)(?:^|(?<=[;,.] )|(?<=[;\n])|(?<=otherwise ))(?:(?P<yes>yes|true|^y)|no|nope|false|^n)"
    r"(?=$|[,.:;!]| [-(]| (?:if|iff|for|when|unless|except|it|the|only|as|not|provided|"
    r"otherwise)\b)"
)
_ALWAYS = re.compile("(?i)always|never")
_ASSUMING = re.compile(r"(?s)(?P<claims>.+?)[,;]? (\()?assuming:? (?P<assumed>.+?)(?(2)\))")
_AT_LEAST = re.compile(
    r"(^|[,;] ?|and |for |if )([\w*/+ -]{1,20}?) ?=> ?(?=-?[\d.]+ ?(?:$|[,;]|and|or))"
)
_CRITICAL_GAIN = re.compile(r"(?i)[,;] ?(?:with )?K_?\{?(?:max|crit|cr|u)\}? ?= ?[\d./]+$")
_STABLE_POLES = re.compile(
    r"(?i)^(?:all |the |closed[- ]loop )*(?:poles|roots|eigenvalues) (?:are|lie) (?:all )?"
    r"(?:in the (?:open )?(?:LHP|left[- ]half[- ]plane)|inside the unit circle)"
)
_OF_A_PART = re.compile(rf"(?i)\b(?!matrix){_PARTS}\b[^,;.:]*$")  # "the pole is stable"
_RESERVATION = re.compile(r"(?i)\b(?:if|unless|except|when|depend\w*|some\w*|but)\b.*\w")
_RELATION = r"[=≠<>≤≥∈∉]"
_ADVICE = "Write it as in 'stable if 0 < K < 6'."


class Unsettled(InputError):
    """The answer is clear, but only a teacher can say whether it answers the question."""


class Claim(NamedTuple):
    """A property holds, or fails, `where` a text says: "" for everywhere, None for "otherwise"."""

    property: str
    holds: bool
    where: str | None
    words: str = ""


def property_named(subject: str) -> str:
    """Return the usual name of the property that a `Condition` is about."""
    found = (name for name, words in _PROPERTIES.items() if re.fullmatch(words, subject, re.I))
    return next((name for name in found), subject).replace(PLAINLY_STABLE, "stable")


def claims_in(reading: Reading, text: str, subject: str, names: Sequence[str]) -> list[Claim]:
    """Return the claims of an answer to the question where a system is `subject`."""
    text = in_names(prose.unframed(text), names, True)
    if prose.HEDGE.search(re.sub(r"(?i)\beither\b", "", text)):
        raise InputError(f"The answer is not definite. {_ADVICE}")
    if (given := _ASSUMING.fullmatch(text)) and names:
        more = _where(reading, given["assumed"], names)
        claims = claims_in(reading, given["claims"], subject, names)
        if any(x.where is None or x.where.startswith(("unless", "all", "any")) for x in claims):
            raise InputError(f"Leave the assumption out. {_ADVICE}")
        return [x._replace(where=f"({x.where or 'always'}) and ({more})") for x in claims]
    mention = _mentions(subject)
    text = _CRITICAL_GAIN.sub("", text) if len(names) == 1 and re.search("[<>]", text) else text
    text = text if mention.search(text) or not names else _STABLE_POLES.sub("stable", text)
    text, asides = _without_asides(reading.choose(_conclusions(text, mention)), mention, names)
    return [x for part in (text, *asides) for x in _claims(reading, part, mention, names)]


def _without_asides(
    text: str, mention: re.Pattern[str], names: Sequence[str]
) -> tuple[str, list[str]]:
    """Take the closing parentheses off. Return those that make claims of their own, too."""
    asides: list[str] = []
    while found := re.search(r"(?<=[\w)\]∞.]) \((_+)\)\.?$", prose.masked(text)):
        before, inside = text[: found.start()], text[slice(*found.span(1))]
        is_operand = re.search(r"(?i)\b(?:and|or|in|not|for|if|U|interval|range)$", before)
        if is_operand or re.match(r"(?i)lyapunov$|i\.?s\.?l|in the sense|(?:not )?inclu", inside):
            break
        if mention.search(inside):
            if re.search(_OTHERWISE, inside):
                return f"{before}; {inside}", asides
            is_bare = _speaks_of(before, names) and not mention.search(before)
            if is_bare and not _speaks_of(inside, names):
                return f"{before} : {inside}", asides  # 0 < K < 6 (stable)
            asides.append(inside)
        elif "≈" not in inside and not _is_evidence(inside, names):
            break
        text = before
    return text, asides


def _is_evidence(text: str, names: Sequence[str]) -> bool:
    is_denial = names and prose.DENIAL.search(text)
    return bool(re.search("[a-z]{3}", text)) and not (is_denial or _speaks_of(text, names))


def _mentions(subject: str) -> re.Pattern[str]:
    known = property_named(subject) in _PROPERTIES
    patterns = [re.escape(subject) if subject and not known else "(?!)", *_PROPERTIES.values()]
    names = "|".join(f"({x})" for x in patterns)
    after = r"(?: (?:is lost|fails|holds|range|region|condition))?"
    return re.compile(rf"(?i)(?<![\w-])(?:{_FILLER} )*(?:{names})(?!\w){after}(?! {_PARTS}\b)")


def _conclusions(text: str, mention: re.Pattern[str]) -> list[str]:
    """Return the readings of an answer with working: its last step first."""

    def at_least(found: re.Match[str]) -> str:
        return found[0] if mention.search(found[2]) else f"{found[1]}{found[2]} ≥ "

    def joined(found: re.Match[str]) -> str:
        """Keep "a = 0, so it is unstable" and "stable ⇒ K > 0" as one claim each."""
        before, after = text[: found.start()], text[found.end() :].lstrip()
        if following := mention.match(after):
            has_own = _LINK.match(after[following.end() :]) or _ALWAYS.search(following[0])
            return found[0] if has_own else " : "
        is_link = mention.search(before) and not re.search(_RELATION, before)
        return " : " if is_link and re.search("[>⇒]", found[0]) else found[0]

    text = _AT_LEAST.sub(at_least, text).replace("<=>", "⇔")
    *earlier, last = prose.split(re.sub(prose.THEREFORE, joined, text), prose.THEREFORE) or [text]
    if not earlier:
        return [last]
    readings = [last, " and ".join([*earlier, last])]
    said = [x for step in earlier for x in mention.finditer(step)]
    if said and not mention.search(last):  # "unobservable if det = 0, so a = 2"
        is_equation = not re.search("[≠<>≤≥]|!=|not", last)
        readings.insert(0 if is_equation else 1, f"{said[-1][0]} if {last}")
    # "0 < K < 6, so K = 6 is marginal" ends in a remark.
    return [*readings, earlier[-1]] if mention.search(last) else readings


def _speaks_of(text: str, names: Sequence[str]) -> bool:
    """Say whether a stretch of text is about the parameters, and so is more than evidence."""
    if not names:
        return False
    text = re.sub(
        (
            r"\ba (?!(?:is|not|must|and|or|can|has|should|between|pos|neg|non|greater|less|equal|"
            r"neq?)\w*\b)[a-z]{3}"
        ),
        "",
        text,
    )
    is_set = re.match(r"\W*[(\[\]][^()\[\]]*[,;]|R\b", text)
    is_bound = re.search(r"(?<![a-z])[A-Za-z]\w? ?[≠<>≤≥]|[≠<>≤≥]=? ?[A-Za-z]", text)
    named = any(re.search(rf"(?<![A-Za-z]){re.escape(name)}(?![a-z]{{2}})", text) for name in names)
    return bool(is_set or is_bound or named or re.search("[α-ω]", text))


def _heads(text: str, mention: re.Pattern[str]) -> tuple[list[Claim], list[str]]:
    """Return each property that is named, and each yes or no, with the stretches around them."""
    found = {
        x.span(): _head(x)
        for x in mention.finditer(text)
        if not _OF_A_PART.search(text[: x.start()])
    }
    for reply in _YES_NO.finditer(text):
        if not any(start <= reply.start() < end for start, end in found):
            found[reply.span()] = Claim(ASKED, bool(reply["yes"]), "")
    spans = sorted(found)
    ends = [0, *(x for span in spans for x in span), len(text)]
    return [found[x] for x in spans], [
        text[a:b] for a, b in zip(ends[::2], ends[1::2], strict=True)
    ]


def _claims(
    reading: Reading, text: str, mention: re.Pattern[str], names: Sequence[str]
) -> list[Claim]:
    heads, gaps = _heads(text, mention)
    if not heads:
        return [Claim(ASKED, True, _where(reading, text, names))]
    claims: list[Claim] = []
    waiting: list[Claim] = []  # those that share the next one's condition
    for i, head in enumerate(heads):
        is_last = i + 1 == len(heads)
        if waiting and re.fullmatch(r"(?i) *or *", gaps[i]):  # "not controllable or observable"
            if waiting[-1].holds:
                raise InputError(f"The answer is not definite. {_ADVICE}")
            head = head._replace(holds=False)
        where, gaps[i], gaps[i + 1] = _attached(reading, head, gaps[i], gaps[i + 1], is_last, names)
        is_joined = re.fullmatch(r"(?i)[ ,]*(?:and|or)? *| but ", gaps[i + 1]) or not (
            head.words or re.search(r"\w", gaps[i + 1])
        )
        if where == "" and is_joined and not is_last:
            waiting.append(head)
            continue
        # The "no" of "No, it is stable only if K > 0" says nothing of its own.
        claims += [
            x._replace(where=where) for x in (*waiting, head) if x.words or x is head or where == ""
        ]
        waiting = []
    for i, gap in enumerate(gaps):
        if _speaks_of(gap, names):
            claims = _with_bare_condition(reading, claims, gap, names)
        else:
            _require_evidence(gap, i > 0, i < len(heads), names)
    return claims


def _attached(
    reading: Reading, head: Claim, before: str, after: str, is_last: bool, names: Sequence[str]
) -> tuple[str | None, str, str]:
    """Return where a property is claimed, and what is left of the text before and after it."""
    link, has_before = _LINK.match(after), _speaks_of(before, names)
    if link and _is_condition(link, after, names) and not (has_before and link["pause"].strip()):
        condition, rest = after[link.end() :], ""
        if not is_last and (other := re.search(_OTHERWISE + r"\W*$", condition)):
            condition, rest = condition[: other.start()], other[0]
        where = _where(reading, condition.removesuffix(")" * ("(" in link["pause"])), names)
        return "unless " * bool(link["unless"]) + where, before, rest
    if re.search(_OTHERWISE + r"\W*$", before) or re.match(r"\W*" + _OTHERWISE, after):
        return None, re.sub(_OTHERWISE, "", before), re.sub(_OTHERWISE, "", after, count=1)
    if has_before and not _ALWAYS.search(head.words):
        return _where(reading, before, names), "", after
    if is_last and _speaks_of(after, names):
        if not head.holds and after.lstrip().startswith(","):
            raise InputError(f"It is not clear whether that is where it holds or fails. {_ADVICE}")
        return _where(reading, after, names), before, ""
    return "", before, after


def _head(found: re.Match[str]) -> Claim:
    index = found.lastindex or 1
    name = [ASKED, *_PROPERTIES][index - 1]
    prefix = r"(?i)(?<![a-z])(?:un|non|ill|in(?=stab|control))"
    count = len(prose.DENIAL.findall(found[0])) + bool(
        index > 1 and re.search(prefix, found[index])
    )
    return Claim(name, count % 2 == 0, "", found[0])


def _is_condition(link: re.Match[str], text: str, names: Sequence[str]) -> bool:
    """Tell "unstable for K > 6" from "unstable, with a pole at 1"."""
    is_firm = link["unless"] or re.search("(?i)if|when|provided|long", link["word"] or "")
    is_any = re.match(r"(?i)(?:all|any|every|no)\b", text[link.end() :]) and names
    return bool(is_firm or is_any or _speaks_of(text[link.end() :], names))


def _require_evidence(gap: str, follows: bool, precedes: bool, names: Sequence[str]) -> None:
    """Refuse words that might change a claim beside them. Any others are evidence, and dropped."""
    clauses = re.split(r"[,;.:(]| - ", gap)
    touching = clauses[:1] * follows + clauses[-1:] * precedes
    if any(map(prose.DENIAL.search, touching)) or (names and _RESERVATION.search(gap)):
        raise InputError(f"'{gap.strip()[:40]}' is not understood. {_ADVICE}")


def _with_bare_condition(
    reading: Reading, claims: list[Claim], gap: str, names: Sequence[str]
) -> list[Claim]:
    if not any(x.holds and x.where and x.property != "marginally stable" for x in claims):
        return [Claim(ASKED, True, _where(reading, gap, names)), *claims]
    if reading.choose([True, False]):  # it is working, or else a part of the condition
        return claims
    more = _where(reading, gap, names)
    return [x._replace(where=f"({x.where}) and ({more})") if x.holds else x for x in claims]


def _where(reading: Reading, text: str, names: Sequence[str]) -> str:
    bare = re.sub(
        r"(?i)^the (?:range|values?|condition)[a-z ]*?(?: of \w+)?(?: is| are|:)", "", text.strip()
    )
    bare = _EDGES.sub("", bare.replace("...", "…"))
    if not bare:
        raise InputError(f"A condition is missing. {_ADVICE}")
    return reading.choose(as_relations(bare, names))
