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
    "marginally stable": r"(?:marginal|critical|neutral)(?:ly)? stab(?:le|ility)|marginal(?:ly)?(?! (?:gain|value|K))",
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
    r"becomes?|remains?|stays?|makes?|gives?|ensures?|to|have|has|we|completely|fully|totally|state|"
    r"only|just|also|still|then|globally|indeed|clearly|generally|generically|always|of|"
    r"\([A-Z], ?[A-Z]\)|not?|never|neither|nor|cannot|can't|isn't|isnt|aren't|won't|loses?|loss|"
    r"lacks?|longer)"
)
_PARTS = (
    r"(?:modes?|poles?|eigenvalues?|roots?|zeros?|states|parts?|subsystem|subspace|matrix|gramian)"
)
_UNLESS = r"unless|(?:except|but not|apart from|other than)(?: (?:for|when|if|at|where))?"
_IF = (
    r"if and only if|iff|if|(?:exactly |precisely )?when(?:ever)?|provided(?: that)?|[as][so] long as|"
    r"for|at|where|with|requires?(?: that)?|needs?|(?:in|on|over|within)(?: the (?:range|interval))?"
)
_LINK = re.compile(
    rf"(?i)(?P<pause>[,;(]? ?)(?:but )?(?:only )?(?:(?P<unless>{_UNLESS})\b|(?P<word>{_IF})\b|[:⇔∀]|<=>)"
    r"(?: only\b)?:?\s*"
)
_EDGES = re.compile(
    rf"(?i)^(?:[\s,;:.]|- |(?:and|but|while|whereas|so|then|{_IF}|we need|we must have|we require|"
    r"need|range|the range(?: of \w+)? is|only)\b)+|(?:[\s,;:.]| -|\b(?:and|but|while|whereas|for|only))+$"
)
_OTHERWISE = r"\b(?i:otherwise|else(?:where)?|for (?:all |any )?other \w+(?: of \w+)?|outside(?: (?:of )?th\w+ \w+)?)\b"
_YES_NO = re.compile(
    r"(?i)(?:^|(?<=[;,.] )|(?<=[;\n])|(?<=otherwise ))(?:(?P<yes>yes|true|^y)|no|nope|false|^n)"
    r"(?=$|[,.:;!]| [-(]| (?:if|iff|for|when|unless|except|it|the|only|as|not|provided|otherwise)\b)"
)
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
    mention = _mentions(subject)
    if (given := re.fullmatch(r"(?s)(.+?)[,;]? (\()?assuming:? (.+?)(?(2)\))", text)) and names:
        more = _where(reading, given[3], names)
        claims = claims_in(reading, given[1], subject, names)
        if any(x.where is None or x.where.startswith(("unless", "all", "any")) for x in claims):
            raise InputError(f"Leave the assumption out. {_ADVICE}")
        return [x._replace(where=f"({x.where or 'always'}) and ({more})") for x in claims]
    text = reading.choose(_conclusions(text, mention))
    asides: list[Claim] = []
    while (found := re.search(r"(?<=[\w)\]∞.]) \((_+)\)\.?$", prose.masked(text))) and not (
        re.search(r"(?i)\b(?:and|or|in|not|for|if|U)$", before := text[: found.start()])
    ):
        inside = text[slice(*found.span(1))]
        if mention.search(inside) and not re.fullmatch(
            r"(?i)lyapunov|i\.?s\.?l\.?|in the .*", inside
        ):
            asides += _claims(reading, inside, mention, names)
        elif "≈" not in inside and (_speaks_of(inside, names) or not re.search("[a-z]{3}", inside)):
            break
        elif (
            re.search(r"(?i)clusive|clud|lyapunov|^i\.?s\.?l", inside)
            or prose.DENIAL.search(inside)
            and names
        ):
            break
        text = before
    return _claims(reading, text, mention, names) + asides


def _mentions(subject: str) -> re.Pattern[str]:
    known = property_named(subject) in _PROPERTIES
    patterns = [re.escape(subject) if subject and not known else "(?!)", *_PROPERTIES.values()]
    names = "|".join(f"({x})" for x in patterns)
    after = r"(?: (?:is lost|fails|holds|range|region|condition))?"
    return re.compile(rf"(?i)(?<![\w-])(?:{_FILLER} )*(?:{names})(?!\w){after}(?! {_PARTS}\b)")


def _conclusions(text: str, mention: re.Pattern[str]) -> list[str]:
    """Return the readings of an answer with working: its last step first."""
    text = re.sub(r"(^|[,;] ?|and |for |if )([\w*/+ -]{1,20}?) ?=> ?(?=-?[\d.]+ ?(?:$|[,;]|and|or))",
        lambda x: x[0] if mention.search(x[2]) else f"{x[1]}{x[2]} ≥ ", text)  # fmt: skip
    text = text.replace("<=>", "⇔")

    def joined(found: re.Match[str]) -> str:  # "a = 0, so it is unstable" is one claim
        following = mention.match(text[found.end() :].lstrip())
        rest = following.string[following.end() :] if following else ""
        is_bare = (
            following and not _LINK.match(rest) and not re.search("(?i)always|never", following[0])
        )
        is_link = mention.search(text[: found.start()]) and not re.search(
            _RELATION, text[: found.start()]
        )
        return (
            " : "
            if is_bare or (is_link and not following and ">" in found[0].replace("⇒", ">"))
            else found[0]
        )

    *earlier, last = prose.split(re.sub(prose.THEREFORE, joined, text), prose.THEREFORE) or [text]
    if not earlier:
        return [last]
    readings = [last, " and ".join([*earlier, last])]
    said = [x for step in earlier for x in mention.finditer(step)]
    if said and not mention.search(last):  # "unobservable if det = 0, so a = 2"
        is_equation = not re.search("[≠<>≤≥]|!=|not", last)
        readings.insert(0 if is_equation else 1, f"{said[-1][0]} if {last}")
    return readings


def _speaks_of(text: str, names: Sequence[str]) -> bool:
    """Say whether a stretch of text is about the parameters, and so is more than evidence."""
    if not names:
        return False
    text = re.sub(
        r"\ba (?!(?:is|not|must|and|or|can|has|should|between|pos|neg|non|greater|less|equal|neq?)\w*\b)[a-z]{3}",
        "",
        text,
    )
    is_set = re.match(r"\W*[(\[\]][^()\[\]]*[,;]|R\b", text)
    is_bound = re.search(r"(?<![a-z])[A-Za-z]\w? ?[≠<>≤≥]|[≠<>≤≥]=? ?[A-Za-z]", text)
    named = any(re.search(rf"(?<![A-Za-z]){re.escape(name)}(?![a-z]{{2}})", text) for name in names)
    return bool(is_set or is_bound or named or re.search("[α-ω]", text))


def _claims(
    reading: Reading, text: str, mention: re.Pattern[str], names: Sequence[str]
) -> list[Claim]:
    hits = [
        x
        for x in mention.finditer(text)
        if not re.search(
            rf"(?i)\b(?!matrix){_PARTS}\b[^,;.:]*$", text[: x.start()]
        )  # "the pole is stable"
    ]
    found = {x.span(): _head(x) for x in hits}
    for reply in _YES_NO.finditer(text):
        if not any(start <= reply.start() < end for start, end in found):
            found[reply.span()] = Claim(ASKED, bool(reply["yes"]), "")
    spans = sorted(found)
    heads = [found[span] for span in spans]
    if not heads:
        return [Claim(ASKED, True, _where(reading, text, names))]
    ends = [0, *(x for span in spans for x in span), len(text)]
    gaps: list[str | None] = [text[a:b] for a, b in zip(ends[::2], ends[1::2], strict=True)]
    claims: list[Claim] = []
    sharing = 0  # how many before this one wait for its condition
    for i, head in enumerate(heads):
        before, after = gaps[i] or "", gaps[i + 1] or ""
        link = _LINK.match(after)
        has_before = _speaks_of(before, names)
        where: str | None = ""
        if (
            link
            and _is_condition(link, after, names)
            and not (has_before and link["pause"].strip())
        ):
            condition = after[link.end() :]
            if i + 1 < len(heads) and (other := re.search(_OTHERWISE + r"\W*$", condition)):
                condition, gaps[i + 1] = condition[: other.start()], other[0]
            else:
                gaps[i + 1] = None
            where = _where(
                reading, re.sub(r"\)$", "", condition) if "(" in link["pause"] else condition, names
            )
            where = f"unless {where}" if link["unless"] else where
        elif re.search(_OTHERWISE + r"\W*$", before) or re.match(r"\W*" + _OTHERWISE, after):
            where = None
            gaps[i], gaps[i + 1] = (re.sub(_OTHERWISE, "", x, count=1) for x in (before, after))
        elif has_before and not re.search(r"(?i)always|never", head.words):
            where, gaps[i] = _where(reading, before, names), None
        elif _speaks_of(after, names) and i + 1 == len(heads):
            if not head.holds and after.lstrip().startswith(","):
                raise InputError(
                    f"It is not clear whether that is where it holds or fails. {_ADVICE}"
                )
            where, gaps[i + 1] = _where(reading, after, names), None
        elif i + 1 < len(heads) and re.fullmatch(r"(?i)\W*(?:and|but|or)?\W*", after):
            if re.search(r"(?i)\bor\b", after) and head.holds:
                raise InputError(f"The answer is not definite. {_ADVICE}")
            if not re.search(r"[;.]|, *but|\n", after) or not head.words:
                sharing += 1
                claims.append(head)
                continue
        is_or = i and re.fullmatch(r"(?i) *or *", before)
        head = head._replace(holds=False) if is_or else head  # "not controllable or observable"
        for j in range(len(claims) - sharing, len(claims)):
            claims[j] = claims[j]._replace(where=where)
        if where != "" and sharing and not claims[-sharing].words:
            del claims[-sharing]  # the "no" of "No, it is stable only if K > 0"
        claims.append(head._replace(where=where))
        sharing = 0
    return _with_rest(reading, claims, [gap for gap in gaps if gap and gap.strip()], names)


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


def _with_rest(
    reading: Reading, claims: list[Claim], rest: list[str], names: Sequence[str]
) -> list[Claim]:
    """Add what no property has taken: a bare condition, or evidence, which is dropped."""
    for gap in rest:
        if not _speaks_of(gap, names):
            unmarked = [x for x in (re.split(r"[,;.:(]", gap)[i] for i in (0, -1)) if x.strip()]
            touches = not re.match(r"\s*[,;.:(-]", gap) and any(map(prose.DENIAL.search, unmarked))
            if (
                touches
                or re.search(r"(?i)\b(?:if|unless|except|when|depend\w*|some\w*|but)\b.*\w", gap)
                and names
            ):
                raise InputError(f"'{gap.strip()[:40]}' is not understood. {_ADVICE}")
        elif not any(x.holds and x.where and x.property != "marginally stable" for x in claims):
            claims.insert(0, Claim(ASKED, True, _where(reading, gap, names)))
        elif reading.choose([False, True]):  # it is working, or else a part of the condition
            more = _where(reading, gap, names)
            claims = [
                x._replace(where=f"({x.where}) and ({more})") if x.holds else x for x in claims
            ]
    return claims


def _where(reading: Reading, text: str, names: Sequence[str]) -> str:
    bare = re.sub(
        r"(?i)^the (?:range|values?|condition)[a-z ]*?(?: of \w+)?(?: is| are|:)", "", text.strip()
    )
    bare = _EDGES.sub("", bare.replace("...", "…"))
    if not bare:
        raise InputError(f"A condition is missing. {_ADVICE}")
    return reading.choose(as_relations(bare, names))
