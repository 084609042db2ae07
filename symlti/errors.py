"""The errors and the warning that symlti raises."""

from typing import Any


def quoted(value: object) -> str:
    """Return any argument as a message shows it: short, even if Python refuses to print it."""
    try:
        written = repr(value)
    except ValueError:
        return "a value with thousands of digits"
    return written if len(written) <= 80 else f"{written[:77]}..."


class SymltiError(ValueError):
    """The base of every error that symlti raises.

    Errors compare by kind and message, because `sweep` keeps them as the values of cases.
    """

    def __eq__(self, other: object) -> bool:
        return isinstance(other, SymltiError) and (type(self), self.args) == (
            type(other),
            other.args,
        )

    def __hash__(self) -> int:
        return hash((type(self), self.args))


class InputError(SymltiError):
    """An argument cannot be read, or does not fit the others."""


class NoSolutionError(SymltiError):
    """The problem is well stated and has no solution. The message names the obstacle.

    Raised by `derive`, it has the working that shows the obstacle as `.derivation`.
    """

    derivation: Any = None


class UndecidedError(SymltiError):
    """One answer was asked for, but it depends on the parameters or cannot be decided."""


class LimitError(SymltiError):
    """A limit on size, time or the solver's budget was reached."""


class AssumptionWarning(UserWarning):
    """A plain sympy result is valid only under the condition that the message names."""
