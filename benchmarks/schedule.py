"""Choose the measurements, and take them one after another."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from fnmatch import fnmatchcase
from functools import cache

from benchmarks.models import FAMILIES, MODELS, SMALL, STANDARD, Model, family_of
from benchmarks.processes import Row
from benchmarks.tasks import HEADLINE, TASKS, TOOLS, has_method, is_generic

Key = tuple[str, str, str]  # task, model, tool
EXTRAS = ("import", "command")
_FAST = 0.3  # seconds, below which noise matters and a repeat is cheap


def select(words: Iterable[str]) -> tuple[set[str], set[str], set[str]]:
    """Return the tasks, models and tools that the words name. A word may hold wildcards."""
    groups: dict[str, Iterable[str]] = {"small": SMALL, "standard": STANDARD, **FAMILIES}
    kinds: list[dict[str, Iterable[str]]] = [
        {name: [name] for name in (*TASKS, *EXTRAS)} | {"headline": HEADLINE},
        {**{name: [name] for name in MODELS}, **groups},
        {name: [name] for name in TOOLS},
    ]
    tasks, models, tools = chosen = set[str](), set[str](), set[str]()
    for word in words:
        if not any(fnmatchcase(name, word) for kind in kinds for name in kind):
            known = ", ".join(name for kind in kinds for name in kind)
            raise ValueError(f"{word!r} is no task, model or tool. Choose from: {known}.")
        for kind, found in zip(kinds, chosen, strict=True):
            found.update(*(members for name, members in kind.items() if fnmatchcase(name, word)))
    return tasks, models, tools


def plan(tasks: set[str], models: set[str], tools: set[str], full: bool = False) -> list[Key]:
    """Return the measurements, smaller models first. An empty choice means the default."""

    def is_wanted(task: str, model: str, tool: str) -> bool:
        family = family_of(model)
        if (tasks and task not in tasks) or (tools and tool not in tools):
            return False
        if task == "gain" and family == "several_inputs":
            return False
        if models:
            return model in models
        if full or family == "small" or (family, tool) == ("dense", "symlti"):
            return True
        return list(FAMILIES[family]).index(model) < TASKS[task].depth

    keys = ((task, model, tool) for task in TASKS for model in MODELS for tool in TOOLS)
    return [key for key in keys if is_wanted(*key)]


@cache
def _model(name: str) -> Model:
    return MODELS[name]()


def run(keys: list[Key], measure: Callable[..., Row], repeats: int) -> Iterator[Row]:
    """Yield a row for each key, from `measure(task, model, tool, check=...)` where needed."""
    capped: dict[Key, str] = {}  # by task, model and tool: which cap was hit
    for task, name, tool in keys:
        model, family = _model(name), list(FAMILIES.get(family_of(name), [name]))
        easier = [(task, smaller, tool) for smaller in family[: family.index(name)]]
        if task == "minimality" and tool != "symlti":
            easier.append(("controllability", name, tool))  # a peer computes that first
        hit = next((capped[key] for key in easier if key in capped), None)
        if not has_method(tool, task, model):
            yield Row(task, name, tool, "none")
            continue
        row = (
            Row(task, name, tool, hit, implied=True)
            if hit
            else measure(task, name, tool, check=True)
        )
        if row.status in ("timeout", "memory"):
            capped[task, name, tool] = row.status
        in_summary = task in HEADLINE or (name in SMALL and tool == "symlti")
        if in_summary and row.status == "ok" and row.seconds is not None and row.seconds < _FAST:
            again = (measure(task, name, tool, check=False).seconds for _ in range(repeats - 1))
            row.seconds = min([row.seconds, *(time for time in again if time is not None)])
        yield replace(row, generic=is_generic(tool, task, model))
