"""Reading a state-space system: as matrices, as equations, or as MATLAB displays it."""

from __future__ import annotations

import dataclasses
import re
from collections.abc import Mapping
from typing import Any

import sympy as sp

from symlti.errors import InputError
from symlti.marking import prose
from symlti.marking.answers import Reading, Wrong
from symlti.scripts.loading import system_of
from symlti.scripts.problems import read_problem
from symlti.systems.arguments import is_system, own_system
from symlti.systems.models import StateSpace

_ENDINGS = (
    "c",
    "o",
    "d",
    "m",
    "r",
    "z",
    "cl",
    "hat",
    "bar",
    "tilde",
    "new",
    "min",
    "aug",
    "\u0302",
    "'",
)
MATRIX_LABELS = {
    name: (*(name + x for x in _ENDINGS), *(f"{x}{{{name}" for x in ("hat", "bar", "tilde")), *more)
    for name, more in (
        ("A", ("Â", "Ā", "Ã", "Φ", "Phi", "Λ", "Lambda", "J")),
        ("B", ("Γ", "Gamma")),
        ("C", ("Ĉ",)),
        ("D", ()),
    )
}
_ADVICE = "Write it as in 'A = [0 1; 0 0], B = [0; 1], C = [1 0]'."
_STATE = r"[xzw](?:_?\{?(\d)\}?)?"
_LEFT = re.compile(
    rf"(?:(?:\\dot\{{|d){_STATE}\}}?(?:_\{{?(\d)\}}?)?(?:/dt)?|[ẋż](?:_?\{{?(\d)\}}?)?|"
    rf"{_STATE}(?:'|_?dot(\d)?|[(\[]k ?\+ ?1[)\]])|"
    rf"(?P<output>y)(?:_?\{{?(\d)\}}?)?)(?:[(\[][tk][)\]])? ?=(?!=)"
)


def read_system(reading: Reading, answer: Any, like: StateSpace) -> StateSpace:
    """Return the system, with the matrices that `like` has. A D that is left out is zero."""
    if isinstance(answer, str) and re.search(r"\bss ?\(", answer):
        answer = system_of(read_problem(answer if "=" in answer else f"sys = {answer}"))
    if is_system(answer) and isinstance(answer := own_system(answer), StateSpace):
        require_time_base(like, answer)
    elif isinstance(answer, tuple) and 1 <= len(answer) <= 4:
        answer = dict(zip("ABCD", answer, strict=False))
    elif isinstance(answer, str):
        answer = _from_equations(reading, answer, like) or without_headings(answer)
    elif not isinstance(answer, (Mapping, sp.MatrixBase, list)):
        raise InputError(f"The answer must be a state-space system. {_ADVICE}")
    parts = reading.fields(answer, MATRIX_LABELS)
    for name in "ABC":
        if (name in parts) != (getattr(like, name) is not None) and like.A.rows:
            has = "must have no" if name in parts else "has no"
            raise InputError(f"The answer {has} matrix {name}. {_ADVICE}")
    found = {}
    for name in "ABCD":
        if (M := getattr(like, name)) is not None:
            given = reading.matrix(parts[name], *M.shape) if name in parts else 0 * M
            found[name] = sp.ImmutableMatrix(given)
    n = found["A"].rows
    for name, M in found.items():
        rows, cols = getattr(like, name).shape
        shape = (n if name in "AB" else rows, n if name in "AC" else cols)
        if M.shape != shape:
            raise Wrong("{} is {}×{}, where {}×{} would fit".format(name, *M.shape, *shape))
    return dataclasses.replace(like, **found)


def require_time_base(expected: Any, answer: Any) -> None:
    periods = [x.dt for x in (expected, answer) if x.dt is not True]
    if expected.is_discrete != answer.is_discrete or len(set(periods)) > 1:
        raise Wrong(f"the system is in {expected._timebase}, and the answer in {answer._timebase}")


def without_headings(text: str) -> str:
    """Take the names of the rows and the columns out of MATLAB's display of a system."""
    heading = r"(?m)^[ \t]*(?:[xu]\d+[ \t]*)+\n"
    if not re.search(heading, text):
        return text
    text = re.sub(r"^\w+ =\s*(?=[Aa] =)", "", re.sub(heading, "", text))
    return re.sub(r"(?m)^[ \t]*[xy]\d+[ \t]+", "", text)


def _from_equations(reading: Reading, text: str, like: StateSpace) -> dict[str, Any] | None:
    """Read `x' = [...]x + [...]u`, or `x1' = x2, x2' = -x1 + u, y = x1`."""
    lefts = list(_LEFT.finditer(text))
    if (
        not lefts
        or lefts[0]["output"]
        or (lefts[0].start() and text[: lefts[0].start()].strip()[-1] != ":")
    ):
        return None
    sides: dict[str, dict[int, str]] = {"AB": {}, "CD": {}}
    for left, end in zip(lefts, [x.start() for x in lefts[1:]] + [len(text)], strict=True):
        right = re.sub(
            r"(?<=[xzwu\d}])[(\[][tk][)\]]|(?:[\s,;.]|and)+$", "", text[left.end() : end]
        )
        index = int(next((x for x in left.groups() if x and x.isdigit()), 0))
        if sides["CD" if left["output"] else "AB"].setdefault(index, right) != right:
            raise InputError(f"The answer has two equations for one signal. {_ADVICE}")
    parts: dict[str, Any] = {}
    if "[" in sides["AB"].get(0, "") or "\\begin" in text:
        for pair, rights in sides.items():
            for term in prose.split(rights.get(0, ""), r"\+"):
                if not (found := re.fullmatch(r"(?s)(.*?)[ *]*([xzwu])", term)):
                    raise InputError(f"'{term[:40]}' is no matrix times x or u. {_ADVICE}")
                parts[pair[found[2] == "u"]] = found[1] or "1"
        return parts
    letter = re.search("[xzw]", lefts[0][0].replace("ż", "z").replace("ẋ", "x"))
    inputs = 0 if like.B is None else like.B.cols
    x = [sp.Symbol(f"{letter and letter[0]}{i or ''}") for i in sorted(sides["AB"])]
    u = [sp.Symbol(f"u{i + 1}" if inputs > 1 else "u") for i in range(inputs)]
    for pair, rights in sides.items():
        if rights:
            texts = [rights[i] for i in sorted(rights)]
            column = sp.Matrix([reading.with_names(*x, *u).read("expression", y) for y in texts])
            slopes = column.jacobian([*x, *u])
            if slopes.has(*x, *u) or any(column.subs(dict.fromkeys([*x, *u], 0))):
                raise Wrong("the equations are not linear in the state and the input")
            parts |= {pair[0]: slopes[:, : len(x)]} | ({pair[1]: slopes[:, len(x) :]} if u else {})
    return parts
