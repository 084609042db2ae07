"""From the arguments of a public function to the kernel's objects."""

from __future__ import annotations

from typing import Any

import sympy as sp

from symlti.algebra import Poly, matrix, scalar
from symlti.algebra.field.from_sympy import declare
from symlti.algebra.linalg.mat import admit_entries
from symlti.errors import InputError, quoted
from symlti.logic import assume, reader
from symlti.logic.results.points import parameters_in
from symlti.notation import text
from symlti.systems.exact import Plant, Transfer
from symlti.systems.foreign import from_foreign
from symlti.systems.matrix_arguments import read_timebase, state_space, warn_once
from symlti.systems.models import StateSpace, System, TransferFunction
from symlti.systems.realization import realize
from symlti.systems.timebase import CONTINUOUS, DISCRETE, TimeBase
from symlti.variables import s, z


def is_system(value: object) -> bool:
    """Say whether this is one of our systems, or one of a library that we can convert."""
    home = type(value).__module__ or ""
    return isinstance(value, System) or home.startswith(
        ("control.", "scipy.signal", "sympy.physics.control")
    )


def own_system(value: Any, dt: object = None) -> StateSpace | TransferFunction:
    if isinstance(value, (StateSpace, TransferFunction)):
        return value
    return from_foreign(value, dt)


def take_assumptions(assumptions: object) -> None:
    """Take an `assume=` argument as given."""
    if assumptions is not None:
        assume(reader().condition(assumptions, "assume"))


def _admit(system: StateSpace | TransferFunction, dt: object, assumptions: object) -> None:
    if dt is not None and read_timebase(dt).discrete != system.is_discrete:
        raise InputError(
            f"dt={quoted(dt)} does not fit a system in {system._timebase}. Leave dt out."
        )
    declare(system.parameters)
    assume(system.assuming)
    take_assumptions(assumptions)
    system._timebase.adopt()


def admit(system: StateSpace, assumptions: object) -> None:
    """Check a system and take its assumptions, where its exact matrices are not wanted."""
    _admit(system, None, assumptions)
    for M in (system.B, system.C, system.D, system.A):
        if M is not None:
            admit_entries(M)


def model(
    sys: Any, B: Any = None, C: Any = None, *, dt: Any = None, assume: Any = None
) -> Plant | Transfer:
    """Take a system of either kind, or the bare matrix A with B or C, and take its assumptions."""
    if not is_system(sys):
        system: StateSpace | TransferFunction = state_space(sys, B, C, None, dt)
    elif B is not None or C is not None:
        raise InputError(
            f"The system has its own {'C' if B is None else 'B'}: give no second matrix."
        )
    else:
        system = own_system(sys, dt)
    _admit(system, dt, assume)
    if isinstance(system, TransferFunction):
        return Transfer(matrix(system.matrix, system.variable), system._timebase)
    B, C, D = (M if M is None else matrix(M) for M in (system.B, system.C, system.D))
    return Plant(matrix(system.A), B, C, D, system._timebase)


def plant(sys: Any, B: Any = None, C: Any = None, *, dt: Any = None, assume: Any = None) -> Plant:
    """As `model`, with a minimal realization in place of a transfer function."""
    found = model(sys, B, C, dt=dt, assume=assume)
    return found if isinstance(found, Plant) else realize(found)


def plant_with_state(
    sys: Any, B: Any = None, C: Any = None, *, dt: Any = None, assume: Any = None
) -> Plant:
    """As `plant`, for a question that every minimal realization would answer with yes."""
    found = model(sys, B, C, dt=dt, assume=assume)
    if isinstance(found, Transfer):
        raise InputError(
            "This is a question about the state, and a transfer function has none. Choose a "
            "realization: tf2ss(num, den) cancels nothing, and ss(G) is minimal."
        )
    return found


def transfer(G: Any, name: str = "G", *, dt: Any = None, assume: Any = None) -> Transfer:
    """Take a system of either kind, or text, an expression or a matrix in s or z."""
    if not is_system(G):
        G, dt = _without_systems(G, dt)
        entries = reader().expressions(G, name)
        base = _time_base_of(entries, dt, name)
        take_assumptions(assume)
        return Transfer(matrix(entries, base.adopt().variable), base)
    found = model(G, dt=dt, assume=assume)
    return found if isinstance(found, Transfer) else found.transfer()


def _without_systems(G: Any, dt: Any) -> tuple[Any, Any]:
    """Put its transfer function for each system in a nested list, and return their `dt` too."""
    if isinstance(G, (list, tuple)):
        parts = []
        for part in G:
            entry, dt = _without_systems(part, dt)
            parts.append(entry)
        return parts, dt
    if not is_system(G):
        return G, dt
    function = transfer(G).to_system()
    if function.shape != (1, 1):
        raise InputError("A system in a list needs one input and one output. Use append for more.")
    if not function.is_discrete and not function.expr.has(s):  # a gain fits any time base
        return function.expr, dt
    bases = {function._timebase, function._timebase if dt is None else read_timebase(dt)}
    periods = bases - {DISCRETE} or bases
    if len(periods) > 1 or len({base.discrete for base in bases}) > 1:
        raise InputError(f"The entries differ: {' and '.join(sorted(map(str, bases)))}.")
    return function.expr, periods.pop().period


def system_or_transfer(
    sys: Any, name: str = "sys", *, dt: Any = None, assume: Any = None
) -> Plant | Transfer:
    """Take a system as it is, and anything else as a transfer function."""
    if is_system(sys):
        return model(sys, dt=dt, assume=assume)
    return transfer(sys, name, dt=dt, assume=assume)


def _time_base_of(thing: sp.Basic, dt: object, name: str) -> TimeBase:
    """What is written in z and not in s is discrete."""
    names = {str(x) for x in parameters_in(thing)}
    if not names & {"s", "z"}:
        _warn_of_signal(thing, name)
        raised = {str(x) for power in thing.atoms(sp.Pow) for x in power.free_symbols}
        for other in sorted(raised & {"S", "Z", "p", "q", "x", "lambda"})[:1]:
            warn_once(
                f"There is no s or z in {name}, so it is a constant gain with the parameter "
                f"{other}. Write a transfer function in s, or in z for discrete time."
            )
    if dt is None:
        return DISCRETE if "z" in names and "s" not in names else CONTINUOUS
    base = read_timebase(dt)
    own, other = ("z", "s") if base.discrete else ("s", "z")
    if other in names and own not in names:
        raise InputError(f"{name} is written in {other}, but dt={quoted(dt)} asks for {own}.")
    return base


def _warn_of_signal(thing: sp.Basic, name: str) -> None:
    """A k is taken for time only in an exponent, since it is also the commonest gain."""
    exponents = [power.exp for power in thing.atoms(sp.Pow)]
    in_time = [x for x in parameters_in(thing) if str(x) == "t"]
    for time in in_time or [x for x in parameters_in(*exponents) if str(x) == "k"]:
        warn_once(
            f"There is no s or z in {name}, so it is a constant gain with the parameter {time}. "
            "For the system with this impulse response, use from_impulse_response."
        )


def polynomial(p: Any, name: str, usual: sp.Symbol) -> tuple[Poly, sp.Symbol]:
    """Take text, an expression, a sympy `Poly`, or the coefficients from the highest power down.

    Return it with its variable: the first that it has of `usual`, s and z, or else `usual`.
    """
    if isinstance(p, sp.Poly) and p.is_univariate:
        usual, p = (p.gen if p.gen.is_Symbol else usual), p.all_coeffs()
    entries = reader().expressions(p, name)
    if 1 not in entries.shape or not len(entries):
        raise InputError(
            f"{name} is {entries.rows}×{entries.cols}. Give a polynomial or its coefficients."
        )
    if len(entries) > 1:
        return Poly.from_coeffs(matrix(entries).flat()[::-1]), usual
    names = {str(x) for x in parameters_in(entries)}
    variable = next((x for x in (usual, s, z) if x.name in names), usual)
    value = scalar(entries[0], variable)
    if Poly.fraction(value)[1].written_degree() > 0:
        raise InputError(f"{name} = {text(entries[0])} is not a polynomial in {variable}.")
    return Poly(value), variable


def lone_polynomial(p: Any, usual: TimeBase) -> tuple[Poly, TimeBase]:
    """As `polynomial`, for one that a question is about, and so is hardly meant as a constant."""
    p = _as_written(p, "p")
    exact, variable = polynomial(p, "p", _other_variable(p=p) or usual.variable)
    return exact, TimeBase(usual.period, variable).adopt()


def polynomial_pair(p: Any, q: Any) -> tuple[Poly, Poly]:
    """Take two polynomials in one variable, which either of them may be the one to name."""
    p, q = _as_written(p, "p"), _as_written(q, "q")
    first, variable = polynomial(p, "p", _other_variable(p=p, q=q) or s)
    second, other = polynomial(q, "q", variable)
    is_list = not isinstance(p, sp.Poly) and len(p) > 1
    if other != variable and first.written_degree() > 0 and not is_list:
        raise InputError(f"p is a polynomial in {variable}, and q in {other}. Use one variable.")
    TimeBase(0, other).adopt()
    return first, second


def _as_written(p: Any, name: str) -> sp.Poly | sp.ImmutableMatrix:
    return p if isinstance(p, sp.Poly) else reader().expressions(p, name)


def _other_variable(**polynomials: Any) -> sp.Symbol | None:
    """Return the λ or x in which polynomials without s and z are written."""
    written = polynomials.values()
    if any(isinstance(p, sp.Poly) for p in written):
        return None
    names = {str(x): x for x in parameters_in(*[M for M in written if len(M) == 1])}
    if not names or "s" in names or "z" in names:
        return None
    usual = [names[name] for name in ("lambda", "λ", "lamda", "x") if name in names]
    if len(usual) == 1:
        return usual[0]
    if all(len(M) == 1 for M in written) and any(M.has(sp.Pow) for M in written):
        warn_once(
            f"There is no s or z in {' or '.join(polynomials)}, so {', '.join(names)} "
            f"{'is a parameter' if len(names) == 1 else 'are parameters'} and the degree is 0. "
            "Write the polynomial in s or z, or give its coefficients."
        )
    return None


def after_matrices(sys: Any, second: Any, last: Any, name: str) -> tuple[Any, Any]:
    """Sort out `f(sys, x)` from `f(A, B, x)`: return the second matrix, if any, and x."""
    if is_system(sys) and last is None:
        second, last = None, second
    if last is None:
        raise InputError(
            f"The argument {name} is missing. It follows the system, or its two matrices."
        )
    return second, last
