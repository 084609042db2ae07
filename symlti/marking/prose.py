"""Finding the answer among the labels, the working and the remarks that students put around it.

Words are dropped only where they cannot change the meaning. Any others reach the parser, which
refuses them.
"""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping, Sequence

from symlti.errors import InputError
from symlti.reading.grammar.names import GREEK_NAMES, spell
from symlti.reading.grammar.signal_syntax import before_time_range
from symlti.reading.grammar.tokens import FUNCTIONS

DENIAL = re.compile(
    r"\b(?:not?|never|neither|nor|cannot|loses?|lost|loss|lacks?|fails?)\b|n't|\bisnt\b", re.I
)
HEDGE = re.compile(
    r"\?|\b(?:maybe|perhaps|either|unsure|sure|know|idea|guess|might|wrong|false that|"
    r"incorrect|ignore|instead|almost|nearly|necessarily|whether)\b",
    re.I,
)
THEREFORE = r"(?i:[,;.]?\s*(?:\b(?:and )?(?:so|therefore|thus|hence|giving|which (?:gives|means))\b"
THEREFORE += r"(?! long| that)|\bi\.e\.|=+>|-+>|[⇒∴])[,:]?)"
EQUALS = r"(?<![<>!~=/])(?:==?|≈|~=?(?= ?-?[\d.]))(?![=/<>!])"
_COUNTING = ["zero", "one", "two", "three", "four", "five", "six", "seven", "eight", "nine", "ten"]
_MEANINGFUL = re.compile(
    r"\b(?:double|twice|triple|thrice|repeated|multipl\w+|times|plus|minus|negative|squared|over|"
    r"half|transposed?|inverse|conjugates?|if|unless|except|otherwise|else|or|dB|deg\w*|reversed?|"
    rf"opposite|inf\w*|none|all(?! in| are)|any|than|{'|'.join(_COUNTING)})\b",
    re.I,
)
_WORD = r"[^\W\d_][\w'-]*"
_OPENING = re.compile(
    r"\s*(?:(?:\(?[a-h]\)|\((?:i{1,3}|iv)\)|[1-9][a-h]?\))(?=\s+[^\s*/^])|"
    r"(?:Q|Question |Part |Problem )\d*[a-h]?[.:)](?!\d)|"
    r"(?:(?:my|the|final) )*(?:answer|ans|result|solution|sol|range|condition)(?: is:?| ?[:=.])|"
    r"(?:I|we) (?:think|believe|get|got|found|find|obtain|have|need|require)(?: that)?\b:?|"
    r"(?:so|therefore|thus|hence)\b(?! long),?|[∴⇒•]|=>)\s*",
    re.I,
)
_REASON = re.compile(
    r"[,;]?\s*\(?\b(?:because|since|due to|as (?=the|it|all|its|there|both|one|det|rank)|"
    r"(?:by|using|from|via) (?=the\b|routh|jury|matlab|ackermann|pbh|sylvester|python))",
    re.I,
)
_LEAD = re.compile(
    rf"({_WORD}(?:[ ,]+{_WORD}(?:\([a-z]\))?){{0,14}}?)"
    r"(?:\s*:(?!=)|\s+(?:is|are|equals|becomes|(?:will|would|should|must) be|at)\b)"
    r"(?:\s+(?:located|given by|equal to|at|about|approximately|approx\.?|roughly)\b)*:?\s*"
)
_NOUN = re.compile(
    r"(?:the )?(?:relative |mcmillan |dc )?(?:poles?|zeros?|roots?|eigenvalues?|modes?|rank|"
    r"degree|order|gain|about|"
    r"approximately|approx\.?|roughly|just|only)\s+(?=[-±\d(\[{]|[szλ]\w* ?=)",
    re.I,
)
_NAME = r"\\?[^\W\d_₀-₉]{1,10}"
_INDEX = r"[0-9₀-₉]{1,3}"
_ENTRY = re.compile(
    rf"(?<![\w\\/*^(])(?P<stem>{_NAME})"
    rf"(?:_?(?P<open>[{{(\[])?(?P<index>{_INDEX}(?:[,/] ?{_INDEX})*)(?(open)[}})\]]))?"
    rf"(?:[(\[][tkn0][)\]])?\s*(?:{EQUALS}|:|(?<=\d )is\b)"
)
_STATEMENT = (
    rf"(?:[,;\n]|\band\b|\bwith\b)\s*(?=[^\W\d][\w{{}}()/\[\] ]{{0,30}}(?:{EQUALS}|:| (?:is|are|"
    r"at) )|rank \d)"
)
_TOPICS = {"pole", "zero"}


def masked(text: str) -> str:
    """Return the text with all that is between brackets as underscores."""
    letters, opened = list(text), []
    for found in re.finditer(r"(\\begin\{\w+\*?\}|[(\[{])|\\end\{\w+\*?\}|[)\]}]", text):
        if found[1]:
            opened.append(found.end())
        elif opened and (start := opened.pop()) and not opened:
            letters[start : found.start()] = "_" * (found.start() - start)
    return "".join(letters)


def split(text: str, separator: str) -> list[str]:
    """Cut the text at each match that is outside all brackets. Empty pieces are left out."""
    ends = [0, *(x for found in re.finditer(separator, masked(text)) for x in found.span())]
    pieces = [text[a:b] for a, b in zip(ends[::2], [*ends[1::2], len(text)], strict=True)]
    return [piece.strip(" \t\n") for piece in pieces if piece.strip()]


def with_digits(text: str) -> str:
    """Write "two" as 2. "zero" may be a noun, and stays."""
    words = "|".join(_COUNTING[1:])
    return re.sub(rf"(?i)\b({words})\b", lambda x: str(_COUNTING.index(x[1].lower())), text)


def unframed(text: str) -> str:
    """Return the text without "a)", "Answer:", a closing "because ..." and the full stop."""
    while (opening := _OPENING.match(text)) and text[opening.end() :].strip():
        text = text[opening.end() :]
    goes_on = THEREFORE + r"|\b(?:but|however)\b"
    if (reason := _REASON.search(text, 1)) and not re.search(goes_on, text[reason.end() :]):
        text = text[: reason.start()]
    return re.sub(r"(?<!\.)[.;,!]$", "", text.strip()).strip()


def is_remark(words: str) -> bool:
    """Say whether these are plain words that say nothing about a value."""
    found = re.findall(r"[^\W\d_]+", words)
    if not re.fullmatch(r"[A-Za-z ,.'-]+", words) or not any(len(word) > 2 for word in found):
        return False
    if any(x.lower() in FUNCTIONS or x in GREEK_NAMES or len(x) == 1 != (x == "a") for x in found):
        return False
    is_english = any(
        re.fullmatch(r"[A-Za-z][a-z]{3,}|[LR]HP", x) and re.search("[aeiouH]", x) for x in found
    )
    return is_english and not (
        HEDGE.search(words) or _MEANINGFUL.search(words) or DENIAL.search(words)
    )


def without_lead(text: str) -> str:
    """Return the text after words such as "The poles of the system are at"."""
    while lead := _LEAD.match(text) or _NOUN.match(text):
        words = re.sub(r"(?i)\b(?:zeros?|minimal|inverse|degree)\b", "", lead[0])
        if DENIAL.search(words) or HEDGE.search(words) or _MEANINGFUL.search(words):
            break
        if not text[lead.end() :].strip():
            break
        text = text[lead.end() :]
    return text


def _without_remark(text: str) -> str:
    for pattern in (r"\s\(([^()]*)\)$", r"(?:[,;.\n]| -)\s+([^,;.\n]*)$"):
        if (found := re.search(pattern, text)) and is_remark(found[1]):
            return _without_remark(text[: found.start()].strip())
    return text


def has_cases(text: str) -> bool:
    """Say whether a text may be like "2 if a ≠ 1, else 1". A closing "for t ≥ 0" is no case."""
    text = before_time_range(unframed(text))
    if re.search(r"[⎧⎩]|\\begin\{cases", text):
        return True
    keyword = (
        r"(?i)\b(?:iff?|for|when(?:ever)?|unless|except)\b.*(?:[=≠<>≤≥∈∉]|\b(?:all|any|every|"
        r"zero)\b)"
    )
    wordless = r"[≠<>≤≥]|!=|=[^=]*(?::|⇒|=>).*[;\n,].*="
    return bool(
        re.search(
            rf"{keyword}|\b(?:otherwise|else)\b|{wordless}",
            re.sub(r"[-=]>|<[^<>]*,[^<>]*>$", "⇒", text),
            re.S,
        )
    )


def statements(text: str, wanted: Iterable[str] = ()) -> tuple[list[str], bool]:
    """Return the statements of an answer, with the one that it is taken to give first.

    That is the last whose label has a `wanted` word, or else the last of all. The flag says
    whether it is clear that the first is all of the answer.
    """
    stems = {word.lower().removesuffix("s") for word in wanted}

    def words(part: str) -> set[str]:
        return {x.removesuffix("s") for x in re.findall(r"[^\W\d_]+", _label_of(part))}

    found, is_clear = [], True
    steps = split(before_time_range(unframed(text)), THEREFORE + r"|(?<!\.)\.\s+(?=[A-Z][a-z]+ )")
    for step in steps:
        step = _without_remark(unframed(step))
        parts = [step] if entries(step) or entries(without_lead(step)) else split(step, _STATEMENT)
        labels = [_label_of(part) for part in parts]
        if len(set(labels)) < len(labels) and "\n" not in step:
            raise InputError("The answer gives more than one value. Give just one.")
        is_clear &= len(parts) == 1 or (
            all(labels) and sum(bool(words(x) & stems) for x in parts) == 1
        )
        found += [part for part in parts if not (is_remark(part) and len(steps) > 1)]
    if (
        stems & _TOPICS
        and found
        and not (found := [x for x in found if words(x) & stems or not words(x) & _TOPICS])
    ):
        raise InputError("The answer gives poles for zeros, or zeros for poles.")
    found.sort(key=lambda part: bool(words(part) & stems))
    found.reverse()
    return [x if entries(x) else without_lead(x) for x in found] or [text], is_clear


def _label_of(statement: str) -> str:
    lead = statement[: len(statement) - len(without_lead(statement))]
    equals = re.search(EQUALS, masked(statement))
    return (lead or (statement[: equals.start()] if equals else "")).strip().lower()


def sides(statement: str) -> list[str]:
    """Return the values in `y = a = b`, the last first. The label is none of them."""
    if re.search(r"\bor\b", masked(statement)) and len(re.findall(EQUALS, masked(statement))) > 1:
        raise InputError("The answer gives more than one value. Give just one.")
    found = split(statement, EQUALS)
    if len(found) > 1 and not re.search(r"^[-\d(]|\\frac|sqrt|√", found[0]):
        found.pop(0)
    return [unframed(side) for side in reversed(found)] or [statement]


def entries(text: str) -> list[tuple[list[str], str]]:
    """Return the indices and the value of each entry of `k2 = 6, k1 = 47`, if the text is such."""
    outside = masked(text)
    labels = [x for x in _ENTRY.finditer(text) if outside[x.end() - 1] != "_"]
    if not labels or labels[0].start() > 0:
        return []
    stems = {spell(x["stem"]).lstrip("\\").lower() for x in labels}
    indices = [re.split(r"[,/] ?", spell(x["index"])) if x["index"] else [] for x in labels]
    if len(stems) > 1 or sum(len(x) or 1 for x in indices) < 2:
        return []
    found: list[tuple[list[str], str]] = []
    waiting: list[str] = []
    ends = [x.start() for x in labels[1:]] + [len(text)]
    for label, named, end in zip(labels, indices, ends, strict=True):
        waiting += named or [""]
        value = re.sub(r"(?:[\s,;&]|\band\b|\bor\b|\\\\)+$", "", text[label.end() : end]).strip()
        if value:  # in `s1 = s2 = -1` the first label waits for the second
            found.append((waiting, value))
            waiting = []
    return found


def labelled(text: str, labels: Mapping[str, Sequence[str]]) -> tuple[str, dict[str, str]]:
    """Return what stands before the first label, and the text after each, by its field's name."""
    names = {label: name for name, others in labels.items() for label in (*others, name)}
    # Labels ignore case, unless that alone tells two of them apart.
    folded = {x.lower(): {names[y] for y in names if y.lower() == x.lower()} for x in names}
    patterns = []
    for label in (order := sorted(names, key=len, reverse=True)):
        letters = r"[ _{-]{0,2}".join(map(re.escape, re.sub("[ _-]", "", label)))
        letters += r"s?" * (len(label) > 3) + r"\}?"
        is_word = len(label) > 1 and label.isascii()
        link = (
            rf"{EQUALS}|:|\b(?:is|are|of|at)\b"
            + r"|(?<= )(?=[-±]?(?:\.?\d|π|pi|sqrt|√|∞|inf))" * is_word
        )
        case = "i" if len(folded[label.lower()]) == 1 else ""
        patterns.append(rf"((?{case}:{letters}))(?:[(\[][sztkn][)\]])?\s*(?:{link})(?: at\b)?")
    outside = masked(text)
    found = re.finditer(rf"(?<![\w/*^])(?:[Tt]he )?\\?(?:{'|'.join(patterns)})", text)
    hits = [x for x in found if outside[x.start()] != "_"]
    parts: dict[str, str] = {}
    ends = [x.start() for x in hits[1:]] + [len(text)]
    for hit, end in zip(hits, ends, strict=False):
        name = names[order[(hit.lastindex or 1) - 1]]
        value = re.sub(
            r"(?:[\s,;&(]|\.\s|\b(?:and|with|at|where)\b|\\\\)+$", "", text[hit.end() : end]
        )
        value = value.strip()
        if value.endswith(")") and value.count(")") > value.count("(") + value.count("["):
            value = value[:-1]
        if value and parts.setdefault(name, value) != value:
            raise InputError(f"The answer gives {name} twice. Give it once.")
    return text[: hits[0].start()].strip() if hits else text, parts
