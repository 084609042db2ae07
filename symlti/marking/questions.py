"""`question`: a call that is kept with its result, so that it can mark answers."""

from __future__ import annotations

import functools
import inspect
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Any

import sympy as sp
from sympy.logic.boolalg import Boolean

import symlti
from symlti.errors import InputError, LimitError, NoSolutionError, SymltiError
from symlti.logic import Cases, Verdict, assuming, execute, finished, sweep
from symlti.logic.results.condition import problem_parameters
from symlti.logic.results.points import parameters_in
from symlti.marking.kinds.records import labels_of
from symlti.marking.marker import Outcome, names_in, no_mark, outcome_of, read_digits
from symlti.marking.registry import kind_of_function
from symlti.marking.task import Task
from symlti.notation import text
from symlti.report.derivation import Derivation
from symlti.report.derive import derive
from symlti.runtime import time_limit
from symlti.steps import silently
from symlti.systems.arguments import is_system
from symlti.values import Record, Value

_LONGEST_WAIT = 60  # seconds, for one answer


@dataclass(frozen=True, repr=False)
class Question(Value):
    """A call and its result. Make one with `question`.

    Attributes
    ----------
    result
        What the call returns, or its `NoSolutionError`.
    assuming : sympy boolean
        Where the result is valid, and so where an answer must be right.
    """

    _function: str | Callable[..., Any]  # one of ours is kept by name, since its module may move
    _args: tuple[Any, ...] = field(hash=False)
    _options: tuple[tuple[str, Any], ...] = field(hash=False)
    result: Any = field(hash=False)
    assuming: Boolean = sp.true
    _parameters: tuple[sp.Expr, ...] = ()
    _part: str = ""  # of the result, if only that is asked for

    def __str__(self) -> str:
        shown = [text(x).replace("\n", "; ") for x in self._args]
        shown += [f"{name}={text(value)}" for name, value in self._options]
        return f"Question: {getattr(self._callable, '__name__', 'f')}({', '.join(shown)})"

    @property
    def _callable(self) -> Callable[..., Any]:
        return (
            getattr(symlti, self._function) if isinstance(self._function, str) else self._function
        )

    @property
    def _key(self) -> Any:
        is_whole = not self._part or isinstance(self.result, SymltiError)
        return self.result if is_whole else getattr(self.result, self._part)

    def _for_part(self, name: str) -> Question:
        value = None if name.startswith("_") else getattr(self.result, name, None)
        if (value is None or inspect.ismethod(value)) and not isinstance(self.result, SymltiError):
            parts = ", ".join(labels_of(self.result)) if isinstance(self.result, Record) else ""
            raise InputError(f"The result has no part {name}. It has {parts or 'none'}.")
        return replace(self, _part=name)

    @functools.cached_property
    def derivation(self) -> Derivation:
        """The worked solution, which for a problem with no solution shows the obstacle."""
        try:
            return derive(self._callable, *self._args, **dict(self._options))
        except NoSolutionError as error:
            return error.derivation

    @functools.cached_property
    def _all_cases(self) -> Cases[Any]:
        return sweep(self._callable, *self._args, **dict(self._options))

    @functools.cached_property
    def _task(self) -> Task:
        f, args = self._callable, self._args
        if is_swept := f is sweep:
            f, *args = args  # type: ignore[assignment]
        name = getattr(f, "__name__", "")
        is_ours = getattr(f, "__module__", "").startswith("symlti.")
        return Task(
            parameters_in(*self._parameters, *names_in(self.result)),
            wanted=tuple(name.split("_")),
            # A record or a condition carries its own assumptions.
            assuming=() if isinstance(self.result, Value) else (self.assuming,),
            function=f,
            arguments=arguments_of(f, args, dict(self._options)),
            kind=kind_of_function(name) if is_ours else None,
            all_cases=None if is_swept else lambda: self._all_cases,
        )

    def mark(self, answer: Any, digits: int | None = None) -> Verdict:
        """Return the `Verdict` on an answer. No answer makes it raise.

        With `digits`, numbers that are rounded to so many significant digits earn the points too.
        """
        return self._outcome(answer, read_digits(digits), seconds=_LONGEST_WAIT).verdict

    def _outcome(
        self, answer: Any, digits: int | None, counting: bool = False, seconds: float | None = None
    ) -> Outcome:
        try:
            with time_limit(seconds):
                task, key = self._task, self.result
                # One field is still judged as its record has it judged.
                if self._part and isinstance(key, Record) and self._part in labels_of(key):
                    answer = {self._part: answer}
                elif self._part:
                    task, key = replace(task, kind=None, all_cases=None), self._key
                return outcome_of(task, key, answer, digits, counting)
        except SymltiError as error:
            return no_mark(error)
        except Exception as error:  # a fault of ours must not cost a class its marks
            return no_mark(LimitError(f"symlti failed with {type(error).__name__}."))


def arguments_of(f: Callable[..., Any], args: Any, options: dict[str, Any]) -> dict[str, Any]:
    """Return the arguments of a call by name. In `place(sys, poles)` the second is `poles`."""
    try:
        bound = inspect.signature(f).bind(*args, **options)
    except ValueError:  # it has no signature
        return {}
    bound.apply_defaults()
    found = dict(bound.arguments)
    for name in "BC":
        if is_system(found.get("sys")) and name in found and found.get("poles", 0) is None:
            found["poles"], found[name] = found[name], None
    return found


def question(f: Callable[..., Any], /, *args: Any, **kwargs: Any) -> Question:
    """Return the `Question` whose answer is `f(*args, **kwargs)`.

    It knows what was asked, so it marks by the defining property: any gain that places the poles,
    any basis of the subspace, any minimal realization. Where the form is the point, as in partial
    fractions, it asks for the form. If the problem has no solution, saying so is the right answer.

    Parameters
    ----------
    f : callable
        Any function of symlti. `question(sweep, f, ...)` asks for all the cases.
    *args, **kwargs
        Its arguments.

    Examples
    --------
    >>> import symlti as lt
    >>> loop = lt.question(lt.is_internally_stable, "1/(s(s + 1)(s + 2))", "K")
    >>> loop.mark("The loop is stable for K between 0 and 6.")
    right
    >>> loop.mark("K < 6").status
    'wrong'
    >>> lt.question(lt.poles, "1/(s^2 + s + 1)").mark("-0.5 ± 0.866j", digits=3)
    rounded: 0.866 is right to 3 significant digits
    """
    if not callable(f):
        raise InputError(
            "question takes a function and then its arguments, as in "
            f"question(lt.acker, sys, poles), not a {type(f).__name__}."
        )

    def compute() -> tuple[Any, Boolean, tuple[sp.Expr, ...]]:
        try:
            result = finished(lambda: f(*args, **kwargs))
        except NoSolutionError as error:
            result = error.with_traceback(None)
        return result, assuming(), problem_parameters()

    with silently():
        found = execute(compute, args, kwargs, label=getattr(f, "title", "Working"))
    name = getattr(f, "__name__", "")
    is_public = name in dir(symlti) and getattr(symlti, name) is f
    return Question(name if is_public else f, args, tuple(kwargs.items()), *found)
