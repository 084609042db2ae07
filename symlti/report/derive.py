"""`derive`: any result as the worked solution that leads to it."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from symlti.errors import InputError
from symlti.logic import assuming, execute, finished, sweep
from symlti.logic.results.condition import problem_parameters
from symlti.report.derivation import Derivation
from symlti.steps import recording


def derive(f: Callable[..., Any], /, *args: Any, **kwargs: Any) -> Derivation:
    """Return the worked derivation of `f(*args, **kwargs)`.

    Parameters
    ----------
    f : callable
        Any function of symlti. `derive(sweep, f, ...)` goes through all the cases.
    *args, **kwargs
        Its arguments.

    Returns
    -------
    Derivation
        With `.result`, `.steps`, `.latex()`, `.markdown()` and `.save(path)`.

    Examples
    --------
    >>> import symlti as lt
    >>> work = lt.derive(lt.is_controllable, "[0 a; 2 -1]", "[0; 1]")
    >>> work.result
    controllable iff a ≠ 0
    >>> r"a \\neq 0" in work.latex()
    True
    """
    if not callable(f):
        raise InputError(
            "derive takes a function and then its arguments, as in derive(lt.acker, sys, poles), "
            f"not a {type(f).__name__}."
        )
    title = getattr(f, "title", "Derivation")
    if f is sweep and args and hasattr(args[0], "title") and callable(args[0]):
        title = f"{args[0].title}, in all cases"

    def compute() -> Derivation:
        with recording() as steps:
            result = finished(lambda: f(*args, **kwargs))
        return Derivation(title, result, tuple(steps), assuming(), problem_parameters())

    return execute(compute, args, kwargs, label=title)
