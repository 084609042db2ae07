"""`subs` for our own sympy classes. sympy's would run a value that is given as text as Python."""

from __future__ import annotations

import keyword
import re
from collections.abc import Callable, Mapping
from tokenize import TokenError
from typing import Any

import sympy as sp
from sympy.parsing.sympy_parser import convert_xor, parse_expr, standard_transformations

from symlti.errors import InputError

_ARITHMETIC = re.compile(
    r"(?:[A-Za-z]\w*(?![\w.])|(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?(?![\w.])|[-+*/^() ])+"
)
_KNOWN = "Integer Float Symbol Function I E pi oo sqrt exp log sin cos tan atan Abs".split()  # noqa: SIM905


def with_text_read(
    arguments: tuple[Any, ...], read: Callable[[str], sp.Expr] | None = None
) -> tuple[Any, ...]:
    """Return the arguments of `subs` with no text left among them. `read` reads one value."""

    def pair(old: Any, new: Any) -> tuple[Any, Any]:
        name = sp.Symbol(old) if isinstance(old, str) else old
        return name, (read or _arithmetic)(new) if isinstance(new, str) else new

    if len(arguments) != 1:
        return pair(*arguments) if len(arguments) == 2 else arguments
    (given,) = arguments
    if isinstance(given, Mapping):
        return (dict(pair(*item) for item in given.items()),)
    if isinstance(given, str) or not hasattr(given, "__iter__"):
        raise InputError("Give subs a name and a value, a dict, or a list of such pairs.")
    return ((set if isinstance(given, set) else list)(pair(*item) for item in given),)


def _arithmetic(text: str) -> sp.Expr:
    """With no quote, attribute or built-in name to reach for, text can only do arithmetic."""
    names: dict[str, Any] = {name: getattr(sp, name) for name in _KNOWN} | {"__builtins__": {}}
    try:
        if _ARITHMETIC.fullmatch(text) and not any(
            map(keyword.iskeyword, re.findall(r"\w+", text))
        ):
            return parse_expr(text, {}, (*standard_transformations, convert_xor), names)
    except (SyntaxError, TypeError, TokenError):
        pass
    raise InputError(f"Cannot read {text[:40]!r} as a value. Give a number or a sympy expression.")
