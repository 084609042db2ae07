"""Margins, loci, Nyquist's count, and the figures of a step, of a pole and of a loop."""

from __future__ import annotations

import re
from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

import sympy as sp

from symlti.algebra.real.certified_step import StepFigure
from symlti.analysis.classical.figures import ErrorConstants
from symlti.analysis.classical.margins import Margins
from symlti.analysis.classical.modes import ModeList
from symlti.analysis.classical.nyquist import NyquistCount
from symlti.analysis.classical.places import conjugate_point
from symlti.analysis.classical.root_locus import RootLocus
from symlti.analysis.classical.step_info import StepInfo
from symlti.errors import InputError
from symlti.logic import Cases, Condition
from symlti.marking import prose
from symlti.marking.answers import says_nothing
from symlti.marking.claims import Unsettled
from symlti.marking.kinds.quantities import same_tuples
from symlti.marking.kinds.records import by_field, in_unit, labels_of
from symlti.marking.registry import marks, record
from symlti.marking.task import Task, Wrong

_FREQUENCY = r"(?:ω|w|\\?omega)_?\{?[a-z0-9]{0,3}\}?"
_PER_SECOND = r" ?\(?rad ?/ ?s(?:ec)?\)?"
_DEGREES = r" ?(?:°|deg(?:rees?)?\b)"
_TURNING = r"(?i) ?\b(counter|anti|ccw)?-? ?(?:clockwise|(?<=ccw)|cw\b)(?: encirclements?)?"


def _as_set(task: Task, key: Any, answer: Any) -> None:
    task.compare(list(key), answer)


def _in_degrees(task: Task, key: Any, answer: Any) -> None:
    """Compare angles in any order, and up to whole turns."""
    if not isinstance(answer, str) or says_nothing(answer):
        return _as_set(task, key, answer)
    items = prose.split(answer.strip("[]{} "), r"[,;\n]|\band\b")
    claims = [item.replace("±", sign) for item in items for sign in "+-"[: 1 + ("±" in item)]]
    return _paired(task, key, claims, partial(in_unit, task, unit="degrees"), "angles")


def _paired(task: Task, keys: Any, claims: Any, fits: Callable[..., Any], noun: str) -> None:
    paired, most = task.pair_off(keys, claims, fits), max(len(keys), len(claims))
    if paired < most:
        wrong = Wrong(
            f"of {len(keys)} {noun}, the answer has {paired} right, and gives {len(claims)}"
        )
        wrong.share = paired / most
        raise wrong


def _parts_of(task: Task, key: Any, answer: Any, required: list[str]) -> dict[str, Any]:
    """Return the parts by name. `check` takes any from a dict, and a question needs some."""
    is_chosen = isinstance(answer, Mapping) and task.function is None
    labels = labels_of(key)
    parts = task.fields(answer, {required[0]: (), **labels})
    if not is_chosen and not set(required) <= set(parts):
        task.each([partial(by_field, task, key, name, part) for name, part in parts.items()])
        task.fields(answer, labels, required)
    return parts


record(
    Margins,
    labels={
        "gain_margin": ("GM", "G_m"),
        "phase_margin": ("PM", "P_m", "phi_m", "φ_m", "φ"),
        "delay_margin": ("DM",),
        "gain_crossovers": ("gain crossover", "gain crossover frequency", "crossover frequency",
                            "wc", "ω_c", "wgc", "ω_gc"),
        "phase_crossovers": ("phase crossover", "phase crossover frequency",
                             "wpc", "ω_pc", "wp", "ω_p", "w180", "ω_180"),
        "stable": ("closed loop",),
    },
    units={"gain_margin": "factor", "phase_margin": "degrees"},
    by={
        **dict.fromkeys(("gain_crossovers", "phase_crossovers", "gain_margins"), _as_set),
        "phase_margins": _in_degrees,
    },
)  # fmt: skip


@marks(Margins)
def _margins(task: Task, key: Margins, answer: Any) -> None:
    """A margin may say where it is, as in "GM = 3 at ω = 1.41"."""
    places = {
        "gain_margin": dict(zip(key.gain_margins, key.phase_crossovers, strict=True)),
        "phase_margin": dict(zip(key.phase_margins, key.gain_crossovers, strict=True)),
    }
    tests = []
    if isinstance(answer, str):
        answer = re.sub(rf" (?:at|@) ?(?:{_FREQUENCY} ?[=≈])?", " @ ", answer)
    for name, part in _parts_of(task, key, answer, ["gain_margin", "phase_margin"]).items():
        if isinstance(part, str) and "@" in part:
            part, _, frequency = map(str.strip, part.partition("@"))
            if (where := places.get(name, {}).get(getattr(key, name))) is not None:
                frequency = re.sub(_PER_SECOND, "", frequency)
                tests.append(partial(task.compare, where, frequency, f"the frequency of {name}"))
        tests.append(partial(by_field, task, key, name, part))
    task.each(tests)


def _turns(task: Task, key: Cases[Any], answer: Any) -> None:
    """Books differ on the way round that counts, so a bare number of the other sign is doubtful."""
    if isinstance(answer, str) and len(key) == 1 and isinstance(key.generic, int):
        way = re.search(_TURNING, answer)
        sign = (-1 if way[1] else 1) if way else task.choose([1, -1])
        bare = re.sub(r"(?i) ?encirclements?", "", re.sub(_TURNING, "", answer))
        return task.compare(sign * key.generic, "0" if says_nothing(bare) else bare)
    return task.compare(key, answer)


def _time(task: Task, key: sp.Expr, answer: Any) -> None:
    if any(figure.free_symbols for figure in key.atoms(StepFigure)) and answer != key:
        raise Unsettled("This time has no closed form, so a formula for it is an approximation.")
    task.compare(key, answer)


def _real_crossings(task: Task, key: Any, answer: Any) -> None:
    _same_points(task, [(value, w) for w, value in key], answer, is_reversed=True)


record(
    NyquistCount,
    required=("encirclements",),
    labels={
        "encirclements": ("N",),
        "unstable_poles": ("P",),
        "closed_loop_unstable_poles": ("Z",),
        "stable": ("closed loop",),
    },
    by={"encirclements": _turns, "crossings": _real_crossings},
)
record(
    StepInfo,
    required=("overshoot",),
    labels={
        "final_value": ("steady state", "steady-state value", "yss", "y_∞"),
        "overshoot": ("Mp", "OS", "%OS", "PO", "percent overshoot"),
        "peak_time": ("tp", "time to peak"),
        "rise_time": ("tr", "rise"),
        "settling_time": ("ts", "settling"),
        "peak": ("peak value", "ymax"),
    },
    units={"overshoot": "percent", "undershoot": "percent"},
    by=dict.fromkeys(("peak_time", "rise_time", "settling_time"), _time),
)
record(
    ErrorConstants,
    required=("position", "velocity", "acceleration"),
    labels={
        "type": ("system type",),
        "position": ("Kp", "position constant"),
        "velocity": ("Kv", "velocity constant"),
        "acceleration": ("Ka", "acceleration constant"),
        "errors": ("final errors",),
        "stable": ("closed loop",),
    },
)


@marks(ErrorConstants)
def _error_constants(task: Task, key: ErrorConstants, answer: Any) -> None:
    """The type says which constant matters, and that one is needed."""
    if isinstance(answer, str):
        answer = re.sub(r"(?i)\btype[ -](?=\d)", "type = ", answer)
    needed = ("position", "velocity", "acceleration", "type")[min(key.type, 3)]
    parts = _parts_of(task, key, answer, [needed])
    task.each([partial(by_field, task, key, name, part) for name, part in parts.items()])


def _same_points(task: Task, key: Any, answer: Any, *, is_reversed: bool = False) -> None:
    """Compare pairs of a point and its gain or angle. The answer may give the points alone."""
    pairs = [tuple(pair) for pair in key]
    if not isinstance(answer, str):
        items = list(answer) if isinstance(answer, (list, tuple)) else [answer]
        if all(isinstance(item, (list, tuple)) for item in items):
            return task.compare([x[::-1] if is_reversed else x for x in pairs], items)
        return _upper_or_both(task, [point for point, _ in pairs], task.listed(items))
    text = re.sub(_DEGREES, "", answer)
    if re.match(r"\s*\[?\s*\([^()]*(?:\([^()]*\)[^()]*)*,", text):
        lower = [
            (conjugate_point(x), y) for x, y in pairs if "±" in text and conjugate_point(x) != x
        ]
        return same_tuples(task, [x[::-1] if is_reversed else x for x in (*pairs, *lower)], text)
    if "@" not in text:
        return _upper_or_both(task, [point for point, _ in pairs], _points_in(task, text))
    claims = [item.split("@") for item in prose.split(text, r"[,;\n]|\band\b")]
    if any(len(claim) != 2 for claim in claims):
        raise InputError('Write each point as in "s = -1 at K = 2", or as a pair (-1, 2).')

    def fits(pair: tuple[Any, Any], claim: list[str]) -> None:
        point, value = claim[::-1] if re.match(r"\s*[sz] ?[=≈]", claim[1]) else claim
        _upper_or_both(task, [pair[0]], _points_in(task, point))
        task.compare(pair[1], re.sub(r"^\s*\w+ ?[=≈]", "", value))

    return _paired(task, pairs, claims, fits, "points")


def _points_in(task: Task, text: str) -> list[sp.Expr]:
    """Read points. "ω = 1.41" is the point iω."""
    text, heights = re.subn(rf"^\s*{_FREQUENCY} ?[=≈]", "", re.sub(_PER_SECOND, "", text))
    found = task.listed(re.sub(r"^\s*(?:[sz]|σ|sigma) ?[=≈]", "", text))
    return [sp.I * x for x in found] if heights else found


def _upper_or_both(task: Task, points: list[sp.Expr], claims: list[sp.Expr]) -> None:
    lower = [conjugate_point(x) for x in points]
    both = points + [x for x, y in zip(lower, points, strict=True) if x != y]
    _paired(task, both if len(claims) > len(points) else points, claims, task.equal, "points")


def _same_angles(task: Task, key: Any, answer: Any) -> None:
    """Angles alone, equal up to whole turns, or each with its root. ± takes in the lower roots."""
    if not isinstance(answer, str) or "@" in answer or answer.lstrip(" [").startswith("("):
        return _same_points(task, key, answer)
    lower = [-angle for root, angle in key if "±" in answer and conjugate_point(root) != root]
    return _in_degrees(task, [*(angle for _, angle in key), *lower], answer)


def _same_stretches(task: Task, key: sp.Set, answer: Any) -> None:
    """Whether the poles and zeros at the ends belong is a matter of convention."""
    x = task.named("z") or task.named("s") or sp.Symbol("s")
    ends = [part.args[:2] for part in key.atoms(sp.Interval)]
    closed = sp.Or(
        *[
            sp.And(
                *[sp.Ge(x, low, evaluate=False)] * (low != -sp.oo),
                *[sp.Le(x, high, evaluate=False)] * (high != sp.oo),
            )
            for low, high in ends
        ]
    )
    if isinstance(answer, str):
        answer = re.sub(
            r"([<>])(?!=)", r"\1=", re.sub(r"σ|\\?sigma|Re ?\(?[sz]\)?", str(x), answer)
        )
        answer = re.sub(
            r"[(\[] ?([^,;()\[\]]+), ?([^,;()\[\]]+)[)\]]", partial(_between, x), answer
        )
        answer = re.sub(r"(?i) ?(?:∪|\\cup|\bU\b|,|\band\b) ?", " or ", answer)
    task.with_names(x).compare(
        Condition(closed), answer.closure if isinstance(answer, sp.Set) else answer
    )


def _between(x: sp.Expr, ends: re.Match[str]) -> str:
    low, high = ("" if re.search("∞|inf|oo", end) else end for end in ends.groups())
    return f"{low + ' <= ' if low else ''}{x}{' <= ' + high if high else ''}"


record(
    RootLocus,
    labels={
        "real_axis": ("real-axis segments", "segments"),
        "centroid": ("σ_a", "sigma_a"),
        "angles": ("asymptotes", "asymptote angles"),
        "breakpoints": ("breakpoint", "breakaway", "breakaway point", "breakaway points",
                        "break points", "break point"),
        "crossings": ("crossing", "imaginary axis", "jw crossing", "jω crossing", "unit circle"),
        "departures": ("departure", "departure angle", "angle of departure"),
        "arrivals": ("arrival", "arrival angle", "angle of arrival"),
        "stable": ("closed loop",),
    },
    by={
        "real_axis": _same_stretches,
        "angles": _in_degrees,
        **dict.fromkeys(("breakpoints", "crossings"), _same_points),
        **dict.fromkeys(("departures", "arrivals"), _same_angles),
    },
)  # fmt: skip


@marks(RootLocus)
def _locus(task: Task, key: RootLocus, answer: Any) -> None:
    """A whole answer has the breakpoints and the crossings, if there are any."""
    required = [name for name in ("breakpoints", "crossings") if getattr(key, name)]
    if isinstance(answer, str):
        answer = re.sub(rf",? (?:at|for|with) (?=(?:[sz]|{key.parameter}) ?[=≈])", " @ ", answer)
        answer = re.sub(r" from [sz] ?([=≈])", r", centroid \1", answer)
    parts = _parts_of(task, key, answer, required or ["real_axis"])
    task.each([partial(by_field, task, key, name, part) for name, part in parts.items()])


@marks(ModeList)
def _modes(task: Task, key: ModeList, answer: Any) -> None:
    """Triples, or lists as in "ωn = 2, ζ = 0.5", in which a repeated value may stand once."""
    labels = {
        "zeta": ("ζ", "damping", "damping ratio"),
        "wn": ("ω_n", "omega_n", "ωₙ", "natural frequency"),
        "poles": (),
    }
    if isinstance(answer, str) and prose.labelled(prose.unframed(answer), labels)[1]:
        answer = task.fields(re.sub(_PER_SECOND, "", answer), labels, ("zeta", "wn"))
    if not isinstance(answer, Mapping):
        return task.compare([mode[: 2 if mode[2] is None else 3] for mode in key], answer)
    parts = task.fields(answer, labels)
    columns = [index for index, name in enumerate(("poles", "wn", "zeta")) if name in parts]
    lists = [task.listed(parts[("poles", "wn", "zeta")[index]]) for index in columns]
    if "poles" in parts and len(lists[0]) != len(lists[-1]):
        task.same_roots([pole for pole, *_ in key], lists.pop(columns.pop(0)))
    if len({len(values) for values in lists}) > 1:
        raise InputError("Give as many natural frequencies as damping ratios, in the same order.")
    rows = [tuple(mode[index] for index in columns) for mode in key if mode[2] is not None]
    claims = list(zip(*lists, strict=True))
    rows = rows if len(claims) >= len(rows) else list(dict.fromkeys(rows))

    def fits(row: Any, claim: Any) -> None:
        task.equal(sp.Matrix(row), sp.Matrix(claim))

    return _paired(task, rows, claims, fits, "modes")


@marks("bandwidth")
def _bandwidth(task: Task, key: Any, answer: Any) -> None:
    task.compare(key, re.sub(_PER_SECOND, "", answer) if isinstance(answer, str) else answer)
