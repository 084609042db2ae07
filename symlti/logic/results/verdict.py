"""The outcome of checking an answer."""

from __future__ import annotations

from dataclasses import dataclass, field

import sympy as sp

from symlti.notation import latex_words
from symlti.values import Value


@dataclass(frozen=True, repr=False)
class Verdict(Value):
    """Whether an answer is right. It is truthy exactly if so.

    Attributes
    ----------
    right : bool
    reason : str
        For a wrong answer, one sentence that says how it errs.
    counterexample : dict or None
        Parameter values, by name, at which the answer is wrong.
    """

    right: bool
    reason: str = ""
    counterexample: dict[str, sp.Expr] | None = field(default=None, hash=False)

    def __bool__(self) -> bool:
        return self.right

    def __str__(self) -> str:
        word = "right" if self.right else "wrong"
        return f"{word}: {self.reason}" if self.reason else word

    def _latex_(self) -> str:
        return latex_words(str(self))

    def _repr_latex_(self) -> None:
        """A sentence wraps better as text."""
