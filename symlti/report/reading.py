"""Any result with decimals, or as LaTeX."""

from __future__ import annotations

from typing import Any

from symlti import notation
from symlti.notation.decimals import in_decimals
from symlti.notation.legibility import naming_repeats
from symlti.reading import Reader
from symlti.report.derivation import Derivation


def evalf(x: Any, digits: int = 4) -> Any:
    """Return a result with decimals in place of its exact numbers, for reading.

    It is of the same kind as `x`, and parameters stay. A factor in s or z becomes monic, and a sum
    over complex roots becomes damped sines. Every digit is right, however much the exact terms
    cancel. Systems, records, conditions and cases have a method of the same name.

    Parameters
    ----------
    x : any result, a list of them, or an expression or a matrix as text
    digits : int
        The number of significant digits.

    Examples
    --------
    >>> import symlti as lt
    >>> lt.evalf(lt.tf("K/(3s^2 + s + sqrt(2))"))
    G(s) = 0.3333*K/(s^2 + 0.3333*s + 0.4714)
    """
    return in_decimals(_as_read(x), digits)


def latex(x: Any) -> str:
    r"""Return any result as LaTeX for math mode, with no dollars, in the order of a book.

    It needs only amsmath and amssymb. A long radical or root that repeats is named once. A
    derivation gives what its own method `latex` does.

    Parameters
    ----------
    x : any result, a list of them, or an expression or a matrix as text

    Examples
    --------
    >>> import symlti as lt
    >>> print(lt.latex(lt.charpoly("[0 1; -a -b]")))
    s^{2} + b s + a
    """
    if isinstance(x, Derivation) or (not hasattr(x, "_latex_") and hasattr(x, "latex")):
        return x.latex()
    x = _as_read(x)
    return x._latex_() if hasattr(x, "_latex_") else _typeset(x)


_typeset = naming_repeats(typeset=True)(notation.latex)


def _as_read(x: Any) -> Any:
    if not (isinstance(x, str) or type(x).__module__ == "numpy"):
        return x
    entries = Reader().for_signals().expressions(x, "x")
    return entries[0] if entries.shape == (1, 1) else entries
