"""The table of sample calls: each module here lists those of one chapter as `CALLS`.

Every public function has at least one. What holds for all functions is tested over this table.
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
        return lt.derive(self.f, *self.args, **self.options)


def call(f, *args, **options):
    return Call(f, args, options)


def chapter_names():
    return [module.name for module in pkgutil.iter_modules(__path__)]


def chapter(name):
    return importlib.import_module(f"samples.{name}").CALLS


def all_calls():
    """Return the calls by names such as `design-3-place`, for `pytest -k`."""
    return {
        f"{name}-{index}-{sample.f.__name__}": sample
        for name in chapter_names()
        for index, sample in enumerate(chapter(name))
    }
