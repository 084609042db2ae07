"""The outcome of checking an answer."""

from __future__ import annotations

from dataclasses import dataclass, field

import sympy as sp

from symlti.notation import latex_words
from symlti.values import Value


@dataclass(frozen=True, repr=False)
class Verdict(Value):
    """The mark for an answer. It is truthy if the answer earns the points.

    Attributes
    ----------
    right : bool
        True if the status is `right`, or is `rounded` to as many digits as were asked for.
    reason : str
        How the answer errs, or why it has no mark.
    counterexample : dict or None
        Parameter values, by name, at which the answer is wrong.
    """

    right: bool
    reason: str = ""
    counterexample: dict[str, sp.Expr] | None = field(default=None, hash=False)
    _status: str = field(default="", kw_only=True)  # where `right` does not tell

    @property
    def status(self) -> str:
        """One of `right`, `rounded`, `wrong`, `blank`, `unreadable` and `undecided`."""
        return self._status or ("right" if self.right else "wrong")

    def __bool__(self) -> bool:
        return self.right

    def __str__(self) -> str:
        return f"{self.status}: {self.reason}" if self.reason else self.status

    def _latex_(self) -> str:
        return latex_words(str(self))

    def _repr_latex_(self) -> None:
        """A sentence wraps better as text."""
