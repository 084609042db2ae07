"""Which comparison a result gets. Each module of `kinds/` registers its own.

A comparison is a function `(task, key, answer)`. It returns if the answer is right, raises `Wrong`
if it is not, and raises `InputError` if the answer has no single reading. `Task` has its tools.

    @marks("bezout", unique=False)
    def _bezout(task, key, answer):
        parts = task.fields(answer, {"x": (), "y": ()}, required=("x", "y"))
        x, y = task.expression(parts["x"]), task.expression(parts["y"])
        task.equal(1, x * task.argument("p")[0] + y * task.argument("q")[0], "x p + y q")

Rounding needs no code. A wrong answer is compared once more with an unknown in place of each typed
number, and `Task.equal` then looks for values of them near the typed ones. So use plain sympy
arithmetic on what is read, and pass it through `Task.typed` before any other use.
"""

from __future__ import annotations

import functools
import importlib
import pkgutil
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple, TypeVar

Comparison = Callable[[Any, Any, Any], None]
F = TypeVar("F", bound=Comparison)


class Kind(NamedTuple):
    """A comparison, with the options of `marks`."""

    compare: Comparison
    unique: bool
    everywhere: bool


@dataclass(frozen=True)
class Labelling:
    """How the fields of a record are written in an answer. See `record`."""

    required: Sequence[str] = ()
    labels: Mapping[str, Sequence[str]] = field(default_factory=dict)
    units: Mapping[str, str] = field(default_factory=dict)
    by: Mapping[str, Comparison] = field(default_factory=dict)


_kinds: dict[str | type, Kind] = {}
_labellings: dict[type, Labelling] = {}


def marks(*subjects: str | type, unique: bool = True, everywhere: bool = False) -> Callable[[F], F]:
    """Register a comparison for the public functions of these names, or for these classes.

    Where the result is not `unique`, a number without a decimal point is never taken as rounded.
    A record is compared where its `.assuming` holds, unless `everywhere`.
    """

    def register(compare: F) -> F:
        _kinds.update(dict.fromkeys(subjects, Kind(compare, unique, everywhere)))
        return compare

    return register


def record(
    cls: type,
    *,
    required: Sequence[str] = (),
    labels: Mapping[str, Sequence[str]] | None = None,
    units: Mapping[str, str] | None = None,
    by: Mapping[str, Comparison] | None = None,
) -> None:
    """Say how a record is marked field by field.

    `required` are the fields that a whole answer has: by default the first. `labels` are other
    names for a field, or for a property. `units` are "factor" (which may be given in dB), "degrees"
    (equal up to whole turns), "radians" or "percent". `by` gives a field its own comparison.
    """
    _labellings[cls] = Labelling(required, labels or {}, units or {}, by or {})


@functools.cache
def load_kinds() -> None:
    package = importlib.import_module("symlti.marking.kinds")
    for module in pkgutil.iter_modules(package.__path__, f"{package.__name__}."):
        importlib.import_module(module.name)


def kind_of_function(name: str) -> Kind | None:
    load_kinds()
    return _kinds.get(name)


def kind_of_class(cls: type) -> Kind | None:
    load_kinds()
    return next((_kinds[base] for base in cls.__mro__ if base in _kinds), None)


def labelling_of(cls: type) -> Labelling:
    load_kinds()
    return next((_labellings[base] for base in cls.__mro__ if base in _labellings), Labelling())
