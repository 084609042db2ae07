"""The poles that a user asks for, as one monic polynomial."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import sympy as sp

from symlti.algebra import Mat, Poly, Root, Scalar, matrix
from symlti.errors import InputError, NoSolutionError, SymltiError
from symlti.logic import assume, is_branching, reader
from symlti.logic.calls.judge import this_run
from symlti.notation import text
from symlti.systems.arguments import is_system, polynomial
from symlti.systems.root_arguments import conjugates_joined
from symlti.systems.timebase import TimeBase

_VARIABLE = re.compile(r"(?<![A-Za-z_])[sz](?![A-Za-z_0-9])")
_LIST = re.compile(r"^\s*[\[{]|[,;]")


@dataclass(frozen=True)
class Target:
    """A monic polynomial, with its roots if they were given as a list."""

    poly: Poly
    listed: tuple[sp.Expr, ...] | None = None

    @property
    def count(self) -> int:
        return self.poly.written_degree()

    def __str__(self) -> str:
        if self.listed is None:
            return f"the roots of {text(self.poly.to_sympy())}"
        if not self.listed:
            return "an empty list of poles"
        return f"the pole{'s' * (self.count > 1)} {', '.join(map(text, self.listed))}"


def counted(count: int, word: str) -> str:
    return f"{count} {word}{'s' * (count != 1)}"


def variables_of(poles: Any) -> set[str]:
    """Return which of s and z occur, if `poles` is one expression and not a list."""
    if isinstance(poles, str) and not _LIST.search(poles):
        return set(_VARIABLE.findall(poles))
    if isinstance(poles, sp.Expr) and not poles.is_Matrix:
        return {str(x) for x in poles.free_symbols} & {"s", "z"}
    return set()


def is_polynomial(poles: Any) -> bool:
    return isinstance(poles, sp.Poly) or bool(variables_of(poles))


def implied_time_base(sys: Any, poles: Any, dt: Any) -> Any:
    """Bare matrices are discrete if the polynomial is written in z."""
    return True if dt is None and not is_system(sys) and variables_of(poles) == {"z"} else dt


def read_target(poles: Any, timebase: TimeBase, name: str = "poles") -> Target:
    """Take a list of poles or a polynomial, whose leading coefficient is taken not to be zero."""
    if not is_polynomial(poles):
        return target_of(reader().vector(poles, name))
    variable, written = timebase.variable, variables_of(poles)
    if written and variable.name not in written:
        raise InputError(
            f"{name} is a polynomial in {written.pop()}, but the system is in "
            f"{'discrete' if timebase.discrete else 'continuous'} time. Write it in {variable}."
        )
    p, _ = polynomial(poles, name, variable)
    if not p.value:
        raise InputError(f"{name} is the zero polynomial, which has no list of roots.")
    if not (lead := p.coeffs()[-1]).is_never_zero():
        assume(sp.Ne(lead.to_sympy(), 0, evaluate=False))
    return Target(p.monic())


def _family(pole: sp.Expr) -> tuple[tuple[sp.Expr, ...], int]:
    """Return the coefficients of a polynomial, highest first, and which of its roots this is."""
    scale, bare = pole.as_coeff_Mul()
    if isinstance(bare, sp.CRootOf):
        return tuple(c * scale**k for k, c in enumerate(bare.poly.all_coeffs())), int(bare.index)
    if isinstance(pole, Root):
        return pole.args[1:], int(pole.args[0])
    return (), 0


def target_of(poles: list[sp.Expr]) -> Target:
    """All the roots of a factor, as `poles` gives them, stand for it, be they real or not."""
    rest, product = list(poles), Poly(1)
    for coeffs in [coeffs for coeffs, _ in map(_family, poles) if coeffs]:
        members = {index: x for x in rest for family, index in [_family(x)] if family == coeffs}
        if len(members) == len(coeffs) - 1:
            product *= Poly.from_coeffs(_exact(coeffs[::-1])).monic()
            for x in members.values():
                rest.remove(x)
    paired, rest = conjugates_joined(rest)
    for pair in paired:
        product *= Poly.from_coeffs(_exact(pair[::-1]))
    return Target(product * Poly.from_roots(_exact(rest)), tuple(poles))


def _exact(numbers: Sequence[sp.Expr]) -> list[Scalar]:
    return matrix(sp.ImmutableMatrix(len(numbers), 1, list(numbers))).flat()


def refuse_unpaired(target: Target, *plant: Mat) -> None:
    """A real gain on a real plant gives a real polynomial. A complex plant may have any."""
    if target.poly.value.reduced().is_real() or not all(M.is_real() for M in plant):
        return
    poles = _exact(target.listed or ())
    lone = next((x for x in poles if poles.count(x) > poles.count(x.conjugate())), None)
    if lone is None:
        raise InputError(
            f"The polynomial {text(target.poly.to_sympy())} has a complex coefficient, so a root "
            "lacks its conjugate. No real gain gives it."
        )
    raise InputError(
        f"The pole {text(lone.to_sympy())} lacks its conjugate "
        f"{text(lone.conjugate().to_sympy())}. A real gain gives complex poles only in pairs."
    )


def miscount(message: str) -> SymltiError:
    """The wrong number of poles is bad input, unless it is wrong only in one case of several."""
    special = is_branching() and this_run().needs() is not True
    return NoSolutionError(message) if special else InputError(message)


def one_for_each_state(target: Target, states: int, owner: str = "the system") -> SymltiError:
    given = "has degree {}" if target.listed is None else "lists {}"
    count = target.count if target.listed is None else counted(target.count, "pole")
    return miscount(
        f"poles {given.format(count)} but {owner} has {counted(states, 'state')}. "
        "Give one pole for each state."
    )
