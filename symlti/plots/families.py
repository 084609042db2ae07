"""Several curves in one picture: several subjects, a family of values, and matplotlib's styles."""

from __future__ import annotations

import itertools
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import sympy as sp
from matplotlib.cbook import normalize_kwargs
from matplotlib.lines import Line2D

from symlti.analysis.classical.figure_display import FigureList
from symlti.errors import InputError
from symlti.logic.results.points import Point, name_of
from symlti.notation import text
from symlti.notation.decimals import in_decimals
from symlti.plots.canvas import read_settings, require_numbers, typeset, verbatim

_MOST_CURVES = 60


@dataclass(frozen=True)
class Member:
    """One subject at one point. `name` tells it from the others, and `title` is what they share."""

    subject: Any
    fixed: Point
    name: str
    title: str

    def label(self, entry: str = "") -> str:
        return ", ".join(filter(None, (self.name, entry)))


def is_several_values(value: Any) -> bool:
    kinds = (list, tuple, range, sp.Tuple, sp.Interval)
    return isinstance(value, kinds) or getattr(value, "ndim", 0) > 0


def is_pair(value: Any) -> bool:
    """Say whether a setting can only be a range. A list of two may also be a family."""
    return isinstance(value, sp.Interval) or (
        isinstance(value, (tuple, sp.Tuple)) and len(value) == 2
    )


def split_style(
    keywords: Mapping[str, Any], names: Collection[sp.Expr]
) -> tuple[dict[str, Any], dict[str, Any]]:
    """Return the keywords for parameters, which go first, and those of a matplotlib line."""
    own = {name_of(x) for x in names} | {"c"}
    style = {k: x for k, x in keywords.items() if k not in own and hasattr(Line2D, f"set_{k}")}
    try:
        Line2D([], [], **(normal := normalize_kwargs(style, Line2D)))
    except (TypeError, ValueError) as error:
        raise InputError(f"matplotlib does not take this style: {error}") from None
    return {k: x for k, x in keywords.items() if k not in style}, normal


def members_of(
    subjects: Sequence[Any], names: Callable[[Any], Sequence[sp.Expr]], settings: Mapping[str, Any]
) -> list[Member]:
    """Return each subject at each combination of the values that its parameters are given."""
    every = list(dict.fromkeys(x for subject in subjects for x in names(subject)))
    choices = {key: _choices(every, key, setting) for key, setting in settings.items()}
    shared = {
        x: v for options in choices.values() if len(options) == 1 for x, v in options[0].items()
    }
    found = []
    for number, subject in enumerate(subjects, 1):
        own = {name_of(x): x for x in names(subject)}
        mine = [options for options in choices.values() if name_of(next(iter(options[0]))) in own]
        for points in itertools.product(*mine):
            point = {x: v for part in points for x, v in part.items()}
            varied = _described({x: v for x, v in point.items() if x not in shared})
            name = ", ".join(filter(None, (_name(subject, number) * (len(subjects) > 1), varied)))
            fixed = {own[name_of(x)]: v for x, v in point.items()}
            found.append(Member(subject, fixed, name, _described(shared)))
            if len(found) > _MOST_CURVES:
                raise InputError(f"That is more than {_MOST_CURVES} curves. Give fewer values.")
    return found


def _choices(names: Sequence[sp.Expr], key: str, setting: Any) -> list[Point]:
    if is_pair(setting):
        read_settings(names, {key: setting})
        raise InputError(f"Give {key} a number here, not a range. A list gives a family of curves.")
    values = (
        list(np.ravel(setting) if hasattr(setting, "ndim") else setting)
        if is_several_values(setting)
        else [setting]
    )
    if not values:
        raise InputError(f"The list of values for {key} is empty.")
    return [read_settings(names, {key: value})[0] for value in values]


def _described(point: Point) -> str:
    shown = {
        x: in_decimals(v) if len(text(v)) > 8 or _is_decimal(v) else v for x, v in point.items()
    }
    return verbatim(text({name_of(x): v for x, v in shown.items()}))


def _is_decimal(x: sp.Expr) -> bool:
    return bool(x.is_Rational and 10**4 % x.q == 0 and abs(x.p) < 10**4)


def _name(subject: Any, number: int) -> str:
    """A short transfer function names itself."""
    system = getattr(subject, "system", subject)
    if (
        getattr(system, "shape", None) == (1, 1)
        and len(text(getattr(system, "expr", "-" * 99))) < 40
    ):
        return typeset(system.expr).replace(r"\frac", r"\dfrac")
    return f"no. {number}"


def with_labels(members: Sequence[Member], labels: Any) -> list[Member]:
    if labels is None:
        return list(members)
    names = given_labels(labels, len(members))
    return [replace(member, name=name) for member, name in zip(members, names, strict=True)]


def given_labels(labels: Any, count: int) -> list[str]:
    if isinstance(labels, str) or not isinstance(labels, Iterable):
        labels = [labels]
    names = [typeset(x) if isinstance(x, sp.Basic) else str(x) for x in labels]
    if len(names) != count:
        raise InputError(f"labels needs one name for each curve: {count}, not {len(names)}.")
    return names


def at_numbers(member: Member, system: Any) -> Any:
    """Return a system with the member's values put in, which must leave no parameter."""
    require_numbers([x for x in system.parameters if x not in member.fixed])
    if isinstance(member.subject, FigureList):  # its figures are found anew, in any of their cases
        system = replace(system, assuming=sp.true)
    return system.subs(member.fixed) if member.fixed else system


def array_of_floats(values: Any, name: str) -> Any:
    """Return an array of times or frequencies as floats."""
    try:
        grid = np.array([float(x) for x in np.ravel(values)])
    except (TypeError, ValueError):
        raise InputError(
            f"{name} must be a pair (low, high), or an array of real numbers."
        ) from None
    if not grid.size or not np.isfinite(grid).all() or (np.diff(grid) <= 0).any():
        raise InputError(
            f"{name} must be a pair (low, high), or an array of rising finite numbers."
        )
    return grid
