"""The field in which one call computes, and the judge that it asks about zero.

Every number is a fraction of integer polynomials in *generators*: the variable s or z, the
parameters, and terms such as sqrt(2), sin(T) and i. Rules keep the known identities. Whether such
a fraction is zero may depend on the parameters, so the field never decides: it asks its judge.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from enum import Enum
from fractions import Fraction
from functools import wraps
from typing import Any, Protocol, TypeVar

import sympy as sp
from flint import fmpz_mpoly_ctx

from symlti.algebra.field.ring import MPoly, Rule, has_variable, is_number, slots_of, split
from symlti.algebra.field.sympy_fast_path import SYMBOLS, Assembler, order_is_known
from symlti.errors import InputError
from symlti.variables import s

T = TypeVar("T")
VARIABLE = 0  # the slot of s or z
_WORD = 8  # FLINT packs this many small exponents into one machine word
_FEW = 7  # variables: with no more, FLINT can multiply in an array, up to five times faster


class Kind(Enum):
    VARIABLE = "variable"
    PARAMETER = "parameter"
    IMAGINARY = "i"
    ROOT = "root"  # the nonnegative root of its rule; abs(x) is the root of x²
    ALGEBRAIC = "algebraic"  # one real root of an irreducible integer polynomial
    SPECTRAL = "spectral"  # a coefficient of a stable spectral factor: see `real.spectral_family`
    PI = "pi"
    EXP = "exp"
    LOG = "log"
    SIN = "sin"
    COS = "cos"
    ATAN = "atan"
    OPAQUE = "opaque"  # a real number that is known only by its value, such as a `Constant`


ALGEBRAIC_KINDS = (
    Kind.PARAMETER,
    Kind.IMAGINARY,
    Kind.ROOT,
    Kind.ALGEBRAIC,
    Kind.SPECTRAL,
    Kind.VARIABLE,
)


@dataclass(frozen=True)
class Generator:
    """What one slot stands for."""

    kind: Kind
    expr: sp.Expr
    argument: tuple[MPoly, MPoly] | None = None  # of a function or a root, as a fraction
    rule: Rule | None = None
    index: int = 0  # ALGEBRAIC: its place among the real roots; COS: the slot of its sine
    needs: frozenset[int] = frozenset()  # the slots that define it, at any depth
    constant: bool = False
    family: Any = None  # SPECTRAL: the coefficients that are defined together with it

    @property
    def name(self) -> str:
        """What `str(expr)` gives, without sympy's printer for a plain symbol."""
        return str(self.expr.name if type(self.expr) is sp.Symbol else self.expr)


class Judge(Protocol):
    """Answers questions about real polynomials in the generators, on the current branch."""

    def all_zero(self, polys: Sequence[MPoly]) -> bool:
        """Say whether all are zero. The answer may narrow the branch."""

    def sign(self, p: MPoly, prefer: int) -> int:
        """Give the sign of `p`. The answer may narrow the branch, to `prefer` if it can."""

    def known_signs(self, p: MPoly) -> frozenset[int]:
        """Give, cheaply and without narrowing, a set that holds every sign that `p` takes."""

    def vanishes(self, p: MPoly) -> bool:
        """Say, cheaply and without narrowing, whether `p` is known to be zero throughout."""

    def define(self, polys: Sequence[MPoly], signs: frozenset[int]) -> None:
        """Take as given that one of `polys` has one of `signs`, for an entry to be defined."""

    def introduce(self, signs: Mapping[int, frozenset[int]]) -> None:
        """Take as given the signs that new parameters, by slot, were declared to have."""

    def is_reading_a_case(self) -> bool:
        """Say whether entries are being read for one of several branches, and may add more."""

    def is_indifferent(self) -> bool:
        """Say whether only the generic answer matters, and nobody records what it needs."""


class Restart(BaseException):
    """The field was laid out too small or too coarse. Its plan is amended: begin again."""


@dataclass
class Plan:
    """What earlier attempts at a call have learnt about the field that it needs."""

    capacity: int = _FEW
    units: dict[Hashable, Fraction] = field(default_factory=dict)  # of angles and exponents
    unfolding: bool = False  # write each `Constant` out, to prove that a number is zero

    def reserve(self, slots: int) -> None:
        if slots > self.capacity:
            self.capacity = -(-slots // _WORD) * _WORD


class Field:
    """The generators of one call, their rules, and the judge."""

    judge: Judge

    def __init__(self, plan: Plan) -> None:
        self.plan = plan
        self.context = fmpz_mpoly_ctx.get(("x", plan.capacity), "lex")
        self.zero, self.one = self.context.constant(0), self.context.constant(1)
        self.variable: sp.Symbol = s
        self.generators = [Generator(Kind.VARIABLE, self.variable)]
        self.slots: dict[Hashable, int] = {}
        self.imaginary: int | None = None
        self.identities: list[Rule] = []  # latest generator first
        self.rules: list[Rule] = []  # the equations of the branch, then the identities
        self.equations: Sequence[Rule] = ()
        self._assemblers: dict[sp.Symbol, Assembler] = {}  # by the variable
        self._terms: list[int] = []  # the slots that stand for more than a symbol
        self.recent: dict[str, list[tuple[MPoly, Any]]] = {}  # see `remembering`
        self.free = True  # nothing but parameters so far
        self.entangled = False  # some constants may be related in ways that no rule states
        self.proves_zero: Callable[[MPoly], bool] | None = None  # set with the first OPAQUE
        self.constants: dict[str, list[tuple[Any, Any]]] = {}  # each `Constant` read, by its digits

    def gen(self, slot: int) -> MPoly:
        return self.context.gen(slot)

    def next_slot(self) -> int:
        """Return the slot that the next generator gets."""
        if len(self.generators) == self.plan.capacity:
            self.plan.reserve(self.plan.capacity + 1)
            raise Restart
        return len(self.generators)

    def add(
        self,
        key: Hashable,
        kind: Kind,
        expr: sp.Expr,
        argument: tuple[MPoly, MPoly] | None = None,
        rule: Rule | None = None,
        index: int = 0,
        parts: Sequence[MPoly] = (),
    ) -> int:
        """Return the slot of a new generator, which depends on `argument` and on `parts`."""
        slot = self.slots[key] = self.next_slot()
        needs = self.closure([k for p in (*(argument or ()), *parts) for k in slots_of(p)])
        if kind is Kind.COS:
            needs |= {index}
        constant = kind is not Kind.PARAMETER and all(self.generators[k].constant for k in needs)
        self.generators.append(Generator(kind, expr, argument, rule, index, needs, constant))
        self.free = self.free and kind is Kind.PARAMETER
        self._assemblers.clear()
        if type(expr) is not sp.Symbol:
            self._terms.append(slot)
        if kind is Kind.IMAGINARY:
            self.imaginary = slot
        if rule is not None:
            self.identities.insert(0, rule)
            self.impose(self.equations)
        return slot

    def impose(self, equations: Sequence[Rule]) -> None:
        """Compute modulo the equations of a branch from now on."""
        self.equations = equations
        self.rules = [*equations, *self.identities]
        if equations and self.identities:
            self.rules += equations  # an identity can bring back a variable that was solved for

    def closure(self, slots: Sequence[int] | frozenset[int]) -> frozenset[int]:
        return frozenset(slots).union(*(self.generators[slot].needs for slot in slots))

    def is_constant(self, p: MPoly) -> bool:
        if self.free:
            return is_number(p)
        return is_number(p) or all(self.generators[slot].constant for slot in slots_of(p))

    def components(self, p: MPoly) -> list[MPoly]:
        """Return real polynomials, free of the variable, that all vanish exactly where `p` does."""
        if self.imaginary is None and not has_variable(p):
            return [p] if p else []
        degrees = p.degrees()
        slots = [k for k in (VARIABLE, self.imaginary) if k is not None and degrees[k] > 0]
        return list(split(p, slots).values())

    def assembler(self, *polys: MPoly, variable: sp.Symbol = s) -> Assembler | None:
        """Return the fast way to sympy, if the polynomials hold nothing but plain symbols."""
        if self._terms and any(not set(slots_of(p)).isdisjoint(self._terms) for p in polys):
            return None
        if variable not in self._assemblers:
            if type(variable) not in SYMBOLS or not order_is_known():
                return None
            meanings = [variable, *(generator.expr for generator in self.generators[1:])]
            pairs = zip(self.context.names(), meanings, strict=False)
            self._assemblers[variable] = Assembler({x: y for x, y in pairs if type(y) in SYMBOLS})
        return self._assemblers[variable]

    def claim(self, symbol: sp.Symbol, role: str) -> None:
        """Refuse a result that would use one name for a parameter and for `role`."""
        for generator in self.generators:
            if generator.kind is Kind.PARAMETER and generator.name == symbol.name:
                raise InputError(
                    f"The name {symbol.name} is a parameter of this problem, and the result needs "
                    f"it as {role}. Rename the parameter, for example with "
                    f'sys.subs({symbol.name}="{symbol.name}1").'
                )


_current: ContextVar[Field] = ContextVar("symlti_field")
current = _current.get


def remembering(work: Callable[[MPoly], T]) -> Callable[[MPoly], T]:
    """Keep the last results for long polynomials: the entries of a matrix share denominators."""

    @wraps(work)
    def recall(p: MPoly) -> T:
        if len(p) < 16:
            return work(p)
        recent = current().recent.setdefault(work.__name__, [])
        k = next((k for k, (q, _) in enumerate(recent) if q == p), None)
        pair = (p, work(p)) if k is None else recent.pop(k)
        recent[:] = [pair, *recent[:15]]
        return pair[1]

    return recall


@contextmanager
def computing_in(new: Field) -> Iterator[Field]:
    token = _current.set(new)
    try:
        yield new
    finally:
        _current.reset(token)
