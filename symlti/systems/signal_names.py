"""The names of states, inputs and outputs: reading them, passing them on, and indexing by them."""

from __future__ import annotations

import dataclasses
import operator
from collections.abc import Iterable, Sequence
from typing import Any, TypeAlias, TypeVar

import sympy as sp

from symlti.errors import InputError, quoted

Index: TypeAlias = int | str | slice | Sequence[int | str]
NamesLike: TypeAlias = str | Sequence[Any]  # "x, v", or a list of strings or symbols
T = TypeVar("T")


def _counts(system: Any) -> dict[str, int]:
    outputs, inputs = system.shape
    states = {"states": system.nstates} if hasattr(system, "states") else {}
    return {**states, "inputs": inputs, "outputs": outputs}


def with_names(system: T, **given: NamesLike | None) -> T:
    """Return the system with the `states`, `inputs` and `outputs` that are not None."""
    changes: Any = {}
    for kind, names in given.items():
        if names is None:
            continue
        if isinstance(names, str):
            names = names.split(",") if "," in names else names.split()
        members = list(names) if isinstance(names, Iterable) else [names]
        if not all(isinstance(x, (str, sp.Symbol, sp.Function, sp.Derivative)) for x in members):
            raise InputError(f"{kind} is a list of names, not {quoted(names)}.")
        listed = [str(x).strip() for x in members]
        if len(listed) != (count := _counts(system)[kind]):
            raise InputError(f"{kind} has {len(listed)} names, and the system needs {count}.")
        if "" in listed or len(set(listed)) < count:
            raise InputError(f"The names of the {kind} must differ, and none may be empty.")
        changes[kind] = tuple(listed)
    return dataclasses.replace(system, **changes) if changes else system  # type: ignore[type-var]


def named_like(system: T, source: object, *, states: bool = False) -> T:
    """Return the system with the inputs and outputs of `source`, and perhaps its states."""
    kinds = [kind for kind in _counts(system) if states or kind != "states"]
    found = {kind: getattr(source, kind, None) for kind in kinds}
    return with_names(system, **{k: x for k, x in found.items() if x and isinstance(x, tuple)})


def positions(index: Index, count: int, names: tuple[str, ...], kind: str) -> list[int]:
    """Return the places that an index picks among `count` inputs or outputs."""
    if isinstance(index, slice):
        if not all(x is None or hasattr(x, "__index__") for x in (index.start, index.stop)):
            raise InputError(f"A slice of {kind}s has whole numbers. Give names as a list.")
        return list(range(count)[index])
    if isinstance(index, str):
        if index not in names:
            known = f"They are {', '.join(names)}." if names else "They have no names."
            raise InputError(f"None of the {kind}s is named {index}. {known}")
        return [names.index(index)]
    if isinstance(index, Sequence):
        return [place for part in index for place in positions(part, count, names, kind)]
    if not hasattr(index, "__index__") or not -count <= operator.index(index) < count:
        raise InputError(f"There is no {kind} {index}. The system has {count}, counted from 0.")
    return [operator.index(index) % count]
