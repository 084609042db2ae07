"""Numbers, expressions, matrices and lists."""

from __future__ import annotations

import re
from functools import partial
from typing import Any

import sympy as sp

from symlti.errors import InputError
from symlti.logic.results.points import substituted
from symlti.marking import prose
from symlti.marking.answers import says_nothing
from symlti.marking.comparison import is_sequence, order_of
from symlti.marking.registry import marks
from symlti.marking.task import Task, Wrong, entry_name
from symlti.reading.grammar.signal_syntax import before_time_range

_GOES_ON = r"[\s,;]*(?:\.\.\.|…|etc\.?)\s*(?=[)\]}]?$)"
_SAMPLE = re.compile(r"[A-Za-z]_?[(\[{]?(\d+)[)\]}]? ?=")


@marks(sp.Expr, int)
def by_value(task: Task, key: Any, answer: Any) -> None:
    key = sp.S(key)
    x = task.named("s") or task.named("z")
    if x is not None and key.has(x) and key.is_polynomial(x):
        task.equal(key, polynomial_in(task, answer, x))
    elif key is sp.oo and says_nothing(answer):
        return
    elif not _by_samples(task, sp.Matrix([key]), answer):
        same_entries(task, sp.Matrix([key]), sp.Matrix([task.expression(answer)]))


def polynomial_in(task: Task, answer: Any, x: sp.Expr) -> sp.Expr:
    """Read a polynomial, or the list of its coefficients. An equation stands for its left side."""
    if isinstance(answer, str):
        answer = re.sub(r"\s*= ?0$", "", prose.unframed(answer))
        value = task.value_text(answer)
        is_grid = re.fullmatch(r"[\[(]?[-\d.,/\s]+[\])]?|\[[^\[\]^]*\]", value)
        is_list = bool(is_grid) and not re.search(rf"\b{x}\b|\d{x}|λ", value)
    else:
        is_list = isinstance(answer, (list, tuple))
    if is_list:
        return sp.Add(*[c * x**power for power, c in enumerate(reversed(task.listed(answer)))])
    return task.expression(answer)


@marks(sp.MatrixBase, sp.ImmutableMatrix)
def by_matrix(task: Task, key: sp.MatrixBase, answer: Any) -> None:
    if not _by_samples(task, key, answer):
        same_entries(task, key, task.matrix(answer, *key.shape))


def same_entries(task: Task, key: sp.MatrixBase, claimed: sp.MatrixBase) -> None:
    """Require the same entries. Where the answer is transposed or negated, say so."""
    tests = [partial(task.equal, key, claimed)]
    if key.shape == claimed.shape:
        pairs = enumerate(zip(key, claimed, strict=True))
        tests = [partial(task.equal, x, y, entry_name(key, i)) for i, (x, y) in pairs]
    if wrong := task.failure(
        lambda: task.each(tests) if task.attempt.counting else [test() for test in tests]
    ):
        slips = {"is transposed": claimed.T, "has the wrong sign": -claimed}
        for slip, other in slips.items() if task.attempt.rounding is None else ():
            if other != claimed and task.fits(partial(task.equal, key, other)):
                wrong.reason += f". The answer {slip}"
                break
        raise wrong


def _by_samples(task: Task, key: sp.MatrixBase, answer: Any) -> bool:
    """Compare a sequence with a list of its samples, if that is what the answer is."""
    k = task.named("k")
    if len(key) != 1 or k is None or not is_sequence(sp.Tuple(key[0]), k):
        return False
    if (found := _samples_in(task, answer)) is None:
        return False
    samples, goes_on = found
    pulses = key[0].atoms(sp.KroneckerDelta)
    is_finite = key[0].xreplace(dict.fromkeys(pulses, 0)) == 0
    order = order_of(key[0], k)
    if is_finite and not goes_on:
        samples |= dict.fromkeys(range(max(samples) + 1, int(order)), sp.S.Zero)
    task.each(
        partial(
            task.equal, substituted(key[0], {k: sp.Integer(step)}), x, f"the sample at k = {step}"
        )
        for step, x in samples.items()
    )
    if len(samples) + min(samples) < (order if is_finite else max(3, min(order, 5))):
        raise InputError("These samples are right, but too few. Give a formula in k.")
    return True


def _samples_in(task: Task, answer: Any) -> tuple[dict[int, sp.Expr], bool] | None:
    """Return the samples by their steps, and whether the list says that it goes on."""
    goes_on = False
    if isinstance(answer, str):
        answer, goes_on = re.subn(_GOES_ON, "", before_time_range(prose.unframed(answer)))  # type: ignore[assignment]
        if len(labels := list(_SAMPLE.finditer(answer))) > 1 and not labels[0].start():
            texts = [x.strip(" ,;\n").removesuffix(" and") for x in _SAMPLE.split(answer)[2::2]]
            steps = [int(x[1]) for x in labels]
            if sorted(steps) != list(range(min(steps), min(steps) + len(steps))) or min(steps) > 1:
                raise InputError("Give each sample once, from k = 0 on.")
            return dict(zip(steps, map(task.expression, texts), strict=True)), bool(goes_on)
        value = task.value_text(answer)
        if re.search(r"(?<![A-Za-z])[kn](?![A-Za-z])|δ|delta", value) or not re.search(
            r"[,;\n]|\d +-?\d", value
        ):
            return None
    elif not isinstance(answer, (list, tuple)):
        return None
    if not (values := task.listed(answer)):
        return None
    # A list may begin at k = 1, and books stack inputs with the last on top.
    values = task.choose([values, [sp.S.Zero, *values], values[::-1]])
    return dict(enumerate(values)), bool(goes_on)


def _is_scalar(x: Any) -> bool:
    return isinstance(x, (int, sp.Expr)) and not isinstance(x, sp.MatrixBase)


@marks(list, tuple)
def by_list(task: Task, key: Any, answer: Any) -> None:
    """A list of numbers, or of tuples, is in any order. Anything else is in its own."""
    if (
        isinstance(answer, str)
        and key
        and all(isinstance(x, sp.MatrixBase) and len(x) == 1 for x in key)
    ):
        key, answer = tuple(x[0] for x in key), re.sub(_GOES_ON, "", answer)
    if isinstance(key, list) and key and all(isinstance(x, tuple) for x in key):
        return same_tuples(task, key, answer)
    if all(map(_is_scalar, key)):
        has_infinity = any(x in (sp.oo, -sp.oo) for x in key)
        claims = _items(task, answer, key) if has_infinity else task.listed(answer, len(key))
        if isinstance(key, list):
            return _same_values(task, [*map(sp.S, key)], claims)
        test = task.compare if has_infinity else task.equal
    else:
        claims, test = _items(task, answer, key), task.compare
    if len(claims) != len(key):
        raise Wrong(f"there are {len(key)} items, and the answer has {len(claims)}")
    pairs = enumerate(zip(key, claims, strict=True), 1)
    return task.each(partial(test, x, y, f"item {i}") for i, (x, y) in pairs)


def _same_values(task: Task, key: list[sp.Expr], claims: list[sp.Expr]) -> None:
    if wrong := task.failure(lambda: task.same_roots(key, claims)):
        if task.attempt.rounding is None and task.fits(
            lambda: task.same_roots(key, [-x for x in claims])
        ):
            wrong.reason += ". The answer has the wrong sign"
        raise wrong


def _items(task: Task, answer: Any, key: Any) -> list[Any]:
    """Return the items of a list whose items are not all numbers, each still to be read."""
    if isinstance(answer, (list, tuple)):
        return list(answer)
    if says_nothing(answer):
        return []
    if not isinstance(answer, str):
        raise InputError(f"The answer must be a list of {len(key)} items, not {answer!r}.")
    text = prose.without_lead(prose.unframed(answer))
    if entries := prose.entries(text):
        return [value for _, value in sorted(entries, key=lambda entry: int(entry[0][0] or 0))]
    text = re.sub(r"^\w+ ?= ?(?=[(\[{])", "", text) if text.count("=") == 1 else text
    is_nested = re.match(r".\s*[(\[]", text) or all(map(_is_scalar, key))
    if re.fullmatch(r"[(\[{]_*[)\]}]", prose.masked(text)) and is_nested:
        text = text[1:-1]
    items = prose.split(text, r"[,;\n]|\band\b|\bor\b")
    if not all(map(_is_scalar, key)) and not all(re.search(r"[)\]}'ᵀT]$", x) for x in items):
        raise InputError("Put each item in brackets, as in (1, 2), (3, 4).")
    return items


def same_tuples(task: Task, key: list[tuple[Any, ...]], answer: Any) -> None:
    """Require the same tuples, in any order. One with ± in its first place stands for two."""
    claims = []
    for item in _items(task, answer, key):
        if isinstance(item, str) and "±" in item:
            claims += [item.replace("±", "+"), item.replace("±", "-")]
        else:
            claims.append(item)
    paired = task.pair_off(key, claims, task.compare)
    if paired < max(len(key), len(claims)):
        wrong = Wrong(
            f"there are {len(key)} items, and {paired} of the answer's {len(claims)} are among them"
        )
        wrong.share = paired / max(len(key), len(claims))
        raise wrong
