"""The table of sample calls: each module here lists those of one chapter as `CALLS`.

Every public function has at least one. What holds for all functions is tested over this table.
Calls that have no solution, and so a page that shows why, are listed as `OBSTACLES`.
"""

import importlib
import pkgutil
from dataclasses import dataclass
from functools import cached_property

import symlti as lt


@dataclass
class Call:
    f: object
    args: tuple
    options: dict

    def __call__(self):
        return self.f(*self.args, **self.options)

    @cached_property
    def derivation(self):
        try:
            return lt.derive(self.f, *self.args, **self.options)
        except lt.NoSolutionError as error:
            return error.derivation


def call(f, *args, **options):
    return Call(f, args, options)


def chapter_names():
    return [module.name for module in pkgutil.iter_modules(__path__)]


def chapter(name, kind="CALLS"):
    return getattr(importlib.import_module(f"samples.{name}"), kind, [])


def all_calls(kind="CALLS", mark=""):
    """Return the calls by names such as `design-3-place`, for `pytest -k`."""
    return {
        f"{name}-{mark}{index}-{sample.f.__name__}": sample
        for name in chapter_names()
        for index, sample in enumerate(chapter(name, kind))
    }


def all_obstacles():
    return all_calls("OBSTACLES", "no")
