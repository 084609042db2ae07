"""`derive`: any result as the worked solution that leads to it."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import nullcontext
from typing import Any

from symlti.errors import InputError, NoSolutionError, SymltiError
from symlti.logic import assuming, execute, finished, sweep
from symlti.logic.results.condition import problem_parameters
from symlti.report.derivation import Derivation
from symlti.report.divisions import with_divisions
from symlti.steps import Step, heading, no_solution, recording, replay, within_call
from symlti.steps.measured import has_decimal_data, working_on


def derive(f: Callable[..., Any], /, *args: Any, **kwargs: Any) -> Derivation:
    """Return the worked derivation of `f(*args, **kwargs)`.

    Parameters
    ----------
    f : callable
        Any function of symlti. `derive(sweep, f, ...)` goes through all the cases. A function
        of your own may be run more than once, so it should have no side effects.
    *args, **kwargs
        Its arguments.

    Returns
    -------
    Derivation
        With `.result`, `.steps`, `.latex()`, `.markdown()` and `.save(path)`.

    Raises
    ------
    NoSolutionError
        If `f` does. Its `.derivation` is the working that shows the obstacle.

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

    def attempt() -> Any:
        # A function of the user's own may call several of ours, and only its result is the answer.
        try:
            if getattr(f, "__name__", "") in ("for_all", "exists"):
                _note_origin(getattr(f, "__self__", None))
            with nullcontext() if hasattr(f, "title") else within_call():
                return f(*args, **kwargs)
        except NoSolutionError as error:
            no_solution(error)
            raise

    def page(result: Any, steps: list[Step]) -> Derivation:
        given, names = assuming(), problem_parameters()
        kept = tuple(with_divisions(steps, names, given))
        return Derivation(title, result, kept, given, names, has_decimal_data())

    def compute() -> Derivation:
        with recording() as steps:
            try:
                result = finished(attempt)
            except NoSolutionError as error:
                error.derivation = page(NoSolutionError(*error.args), steps)
                raise
        return page(result, steps)

    with working_on(args, kwargs):
        return execute(compute, args, kwargs, label=title)


def _note_origin(claim: Any) -> None:
    """Begin the page on a range with the working of the call that gave its condition."""
    if not hasattr(claim, "_origin"):
        return
    call, args, kwargs = claim._origin
    if call.__name__ in ("for_all", "exists"):
        return
    try:
        with recording() as steps, within_call():
            found = call(*args, **kwargs)
    except SymltiError:  # the arguments may have been changed since
        return
    if steps and found.expr == claim.expr:
        with heading("For fixed values", assuming=claim.assuming):
            replay(steps)
        heading("Over the range")
