"""Names: Greek letters, subscripts, and finding the user's own symbols."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Mapping
from functools import cached_property

import sympy as sp

from symlti.errors import InputError
from symlti.values import Value, terms_in

_LOWER = (
    "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi omicron pi rho "
    "sigma sigma tau upsilon phi chi psi omega"
)
GREEK = {chr(ord("α") + n): name for n, name in enumerate(_LOWER.split())}
GREEK |= {letter.upper(): name.capitalize() for letter, name in GREEK.items()}
GREEK_NAMES = frozenset(GREEK.values())
_BARE = (int, float, str, sp.Number, type)  # they hold no symbols
VARIABLES = ("s", "z", "t", "k")
# Names such as Ts and wt, which may be a parameter times a variable.
GLUED = re.compile(rf"([A-Za-z][0-9]*|[A-Z]{{2,3}}|K[pid]|{'|'.join(GREEK_NAMES)})([szt])")


def words(text: str) -> frozenset[str]:
    return frozenset(text.split())


def spell(name: str) -> str:
    """Return `name` with Greek letters written out and lowered digits raised: `ω₀` is `omega0`."""
    if name.isascii():
        return name
    name = re.sub("(?<![_ₐ-ₜᵢ-ᵥⱼ])(?=[ₐ-ₜᵢ-ᵥⱼ])", "_", name)
    return "".join(GREEK.get(c, c) for c in unicodedata.normalize("NFKC", name))


def _typeset(name: str) -> str:
    """Return a key shared by the names that look alike in print: `a1`, `a_1` and `a_{1}`."""
    return re.sub(r"[\\{}_]", "", spell(name))


class Names:
    """The user's symbols, looked up by the names in a text."""

    def __init__(self, symbols: Mapping[str, sp.Symbol]) -> None:
        self._symbols = symbols

    @cached_property
    def _by_look(self) -> dict[str, list[sp.Symbol]]:
        found: dict[str, list[sp.Symbol]] = {}
        for name, symbol in self._symbols.items():
            found.setdefault(_typeset(name), []).append(symbol)
        return found

    def find(self, written: str, typeset: bool = False) -> sp.Symbol | None:
        """Return the user's symbol for a name as written, if there is one.

        Typeset text cannot tell `a1` from `a_1`, so there either finds the other.
        """
        for name in (written, spell(written)):
            if name in self._symbols:
                return self._symbols[name]
        alike = self._by_look.get(_typeset(written), []) if self._symbols else []
        if not typeset and written.isascii():
            alike = [symbol for symbol in alike if spell(symbol.name).lstrip("\\") == written]
        return alike[0] if len(alike) == 1 else None


def symbols_in(*things: object) -> dict[str, sp.Symbol]:
    """Return the user's own symbols in `things`, by name.

    They are looked for in anything with `free_symbols`, and inside lists, tuples, sets, dicts and
    numpy object arrays. Two different symbols of one name are an InputError, except that the plain
    `s`, `z`, `t` or `k` gives way to a namesake with assumptions.
    """
    found: set[sp.Symbol] = set()
    seen: dict[int, object] = {}
    pending = list(things)
    while pending:
        thing = pending.pop()
        if thing is None or isinstance(thing, _BARE) or id(thing) in seen:
            continue
        seen[id(thing)] = thing
        if isinstance(thing, (list, tuple, set, frozenset)):
            pending.extend(thing)
        elif isinstance(thing, (sp.Matrix, sp.ImmutableMatrix, sp.Add, sp.Mul, Value)):
            pending.extend(terms_in(thing))
        elif type(thing) is sp.Symbol:
            found.add(thing)
        elif isinstance(thing, (dict, Mapping)):
            pending.extend([*thing.keys(), *thing.values()])
        elif hasattr(thing, "dtype") and hasattr(thing, "tolist"):
            if thing.dtype == object:
                pending.append(thing.tolist())
        else:
            found.update(x for x in getattr(thing, "free_symbols", ()) if isinstance(x, sp.Symbol))

    symbols: dict[str, sp.Symbol] = {}
    for symbol in sorted(found, key=lambda symbol: (symbol.name, _is_variable(symbol))):
        if symbols.setdefault(symbol.name, symbol) != symbol and not _is_variable(symbol):
            first, second = sorted(map(sp.srepr, (symbol, symbols[symbol.name])))
            raise InputError(
                f"Two different symbols are named {symbol.name}: {first} and {second}. "
                "Use one of them throughout, or rename one."
            )
    return symbols


def _is_variable(symbol: sp.Symbol) -> bool:
    return symbol.name in VARIABLES and symbol == sp.Symbol(symbol.name)
