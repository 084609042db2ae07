"""From the arguments of `plot` and `bode` to the picture that they ask for."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

import sympy as sp

from symlti.analysis.classical.margins import Margins
from symlti.analysis.classical.nyquist import NyquistCount
from symlti.analysis.classical.root_locus import RootLocus
from symlti.analysis.classical.step_info import StepInfo
from symlti.errors import InputError
from symlti.logic import Cases, Condition, answer, execute, formula_of, reader
from symlti.plots.bode_plots import draw_bode
from symlti.plots.families import Member, is_several_values, members_of, split_style, with_labels
from symlti.plots.locus_plots import draw_loci
from symlti.plots.nyquist_plots import draw_nyquist
from symlti.plots.regions import draw_region
from symlti.plots.step_plots import draw_steps
from symlti.plots.system_plots import draw_poles_and_zeros
from symlti.plots.time_plots import draw_signals
from symlti.systems.arguments import is_system, own_system
from symlti.systems.building import tf
from symlti.values import Record, Value

_RECORDS = (RootLocus, NyquistCount, Margins, StepInfo)


def several(arguments: Sequence[Any]) -> list[Any]:
    """Open lists of systems, results or matrices. A list of expressions is one matrix."""
    found = []
    for x in arguments:
        inner = several(x) if isinstance(x, (list, tuple)) else []
        is_whole = [isinstance(y, (Value, sp.MatrixBase)) or is_system(y) for y in inner]
        found += inner if any(is_whole) else [x]
    return found


def _kind(x: Any) -> str:
    if isinstance(x, (Condition, Cases, sp.Rel, sp.logic.boolalg.BooleanFunction)):
        return "region"
    if is_system(x):
        return "system"
    if isinstance(x, _RECORDS):
        return type(x).__name__
    if isinstance(x, Value) and not (isinstance(x, Record) and hasattr(x, "x") and hasattr(x, "y")):
        raise InputError(
            "plot draws a Condition, Cases, a response, a function of time, a system, or the "
            "result "
            f"of root_locus, nyquist, margins or step_info, not a {type(x).__name__}."
            + " Try its .sys."
            * hasattr(x, "sys")
        )
    return "function of time"


def _members(
    subjects: Sequence[Any], keywords: Mapping[str, Any], labels: Any
) -> tuple[list[Member], dict[str, Any]]:
    def names(subject: Any) -> Sequence[sp.Expr]:
        return getattr(subject, "system", subject).parameters

    settings, style = split_style(keywords, [x for subject in subjects for x in names(subject)])
    return with_labels(members_of(subjects, names, settings), labels), style


def _own(x: Any) -> Any:
    return execute(lambda: own_system(x), x) if is_system(x) else tf(x)


def draw(subjects: Sequence[Any], ax: Any, labels: Any, keywords: Mapping[str, Any]) -> Any:
    kind, *others = dict.fromkeys(map(_kind, subjects))
    if others:
        raise InputError(f"One picture cannot hold both a {kind} and a {others[0]}.")
    if kind == "region":
        return _draw_region(subjects, ax, labels, keywords)
    if kind == "function of time":
        return draw_signals(subjects, ax, keywords, labels)
    if kind == "system":
        members, style = _members(list(map(_own, subjects)), keywords, labels)
        return draw_poles_and_zeros(members, ax, style)
    keywords = dict(keywords)
    span = keywords.pop({"StepInfo": "t", "Margins": "frequencies"}.get(kind, ""), None)
    members, style = _members(subjects, keywords, labels)
    if kind == "StepInfo":
        return draw_steps(members, ax, span, style)
    if kind == "Margins":
        return draw_bode(members, ax, span, style, margins=True)
    return (draw_loci if kind == "RootLocus" else draw_nyquist)(members, ax, style)


def _draw_region(subjects: Sequence[Any], ax: Any, labels: Any, keywords: Mapping[str, Any]) -> Any:
    if labels is not None:
        raise InputError("labels names curves over time, and this picture has none.")
    if len(subjects) > 1:
        raise InputError("A picture holds one region. Join conditions with & or |.")
    (x,) = subjects
    if not isinstance(x, Value):
        x = execute(lambda: answer(formula_of(reader().condition(subjects[0], "x"))), x)
    return draw_region(x, ax, keywords)


def draw_responses(
    arguments: list[Any],
    band: Any,
    ax: Any,
    labels: Any,
    keywords: Mapping[str, Any],
    options: Mapping[str, bool],
) -> Any:
    """Draw Bode's diagram. After the first argument, a sequence of numbers is the frequencies."""
    last = arguments[-1]
    if len(arguments) > 1 and (
        last is None or (is_several_values(last) and several([last])[0] is last)
    ):
        if band is not None:
            raise InputError("The frequencies are given twice.")
        *arguments, band = arguments
    members, style = _members(list(map(_own, several(arguments))), keywords, labels)
    return draw_bode(members, ax, band, style, **options)
