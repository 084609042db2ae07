"""From the arguments of a public function to the kernel's objects."""

from __future__ import annotations

import importlib
from collections.abc import Sequence
from contextvars import ContextVar
from typing import Any

import sympy as sp

from symlti.algebra import Mat, Poly, current, matrix, scalar
from symlti.algebra.from_sympy import declare
from symlti.algebra.matrix import admit_entries
from symlti.errors import InputError
from symlti.logic import assume, reader
from symlti.logic.points import name_of, parameters_in
from symlti.notation import text
from symlti.reading import warn
from symlti.systems.models import StateSpace, System, TimeBase, TransferFunction
from symlti.systems.plant import Plant, Transfer, is_discrete, use_time_base
from symlti.systems.realization import realize
from symlti.variables import s, z

_warned: ContextVar[tuple[object, tuple[str, ...]]] = ContextVar("warned", default=(None, ()))


def is_system(value: object) -> bool:
    """Say whether this is one of our systems, or one of a library that we can convert."""
    home = type(value).__module__ or ""
    return isinstance(value, System) or home.startswith(
        ("control.", "scipy.signal", "sympy.physics.control")
    )


def own_system(value: Any) -> StateSpace | TransferFunction:
    if isinstance(value, (StateSpace, TransferFunction)):
        return value
    return importlib.import_module("symlti.systems.foreign").from_foreign(value)


def take_assumptions(assumptions: object) -> None:
    """Take an `assume=` argument as given."""
    if assumptions is not None:
        assume(reader().condition(assumptions, "assume"))


def time_base(dt: object) -> TimeBase:
    """Read `dt`. A symbolic period is taken to be positive."""
    if dt is None or isinstance(dt, bool):
        return True if dt else 0
    period = reader().expression(dt, "dt")
    if period == 0:
        return 0
    exact = scalar(period)
    if not exact.is_real() or 1 not in exact.known_signs():
        raise InputError(f"dt is 0, True or a positive period, and {text(period)} is none of them.")
    assume(sp.Gt(period, 0, evaluate=False))
    return period


def _plural(count: int, word: str) -> str:
    return f"{count} {word}{'s' * (count != 1)}"


def state_space(A: Any, B: Any = None, C: Any = None, D: Any = None, dt: Any = 0) -> StateSpace:
    """Read four matrices and check that they fit together."""
    read = reader().matrix
    A = read(A, "A")
    n = A.rows
    if A.cols != n:
        raise InputError(f"A is {A.rows}×{A.cols}. A must be square, with one row for each state.")
    B = None if B is None else read(B, "B", "column" if n != 1 else "row")
    C = None if C is None else read(C, "C", "row" if n != 1 else "column")
    if D is not None:
        D = read(D, "D", "row" if C is not None and C.rows == 1 else "column")
        if not n:  # a static gain: empty matrices take their shape from D
            B, C = (
                M if M is not None and len(M) else sp.ImmutableMatrix.zeros(*shape)
                for M, shape in ((B, (0, D.cols)), (C, (D.rows, 0)))
            )
    if B is not None and B.rows != n:
        hint = " Did you mean its transpose?" * (B.cols == n)
        raise InputError(
            f"B has {_plural(B.rows, 'row')} but A is {n}×{n}. "
            f"B needs one row for each state.{hint}"
        )
    if C is not None and C.cols != n:
        hint = " Did you mean its transpose?" * (C.rows == n)
        raise InputError(
            f"C has {_plural(C.cols, 'column')} but A is {n}×{n}. "
            f"C needs one column for each state.{hint}"
        )
    absent = D is None or (D.shape == (1, 1) and D[0, 0] == 0) or not len(D)
    if B is None or C is None:
        if not absent:
            raise InputError(
                f"D is given but {'B' if B is None else 'C'} is not. D needs both B and C."
            )
        D = None
    elif absent:
        D = sp.ImmutableMatrix.zeros(C.rows, B.cols)
    elif D.shape != (C.rows, B.cols):
        raise InputError(
            f"D is {D.rows}×{D.cols} but the system has {_plural(C.rows, 'output')} and "
            f"{_plural(B.cols, 'input')}. D must be {C.rows}×{B.cols}."
        )
    warn_of_time(A=A, B=B, C=C, D=D)
    return StateSpace(A, B, C, D, time_base(dt))


def warn_once(message: str) -> None:
    """Warn once in a call. It may begin again, or branch, and keeps its plan when it does."""
    plan, messages = _warned.get()
    if plan is not current().plan:
        messages = ()
    if message not in messages:
        _warned.set((current().plan, (*messages, message)))
        warn(message)


def warn_of_time(**matrices: sp.ImmutableMatrix | None) -> None:
    """Say that a system which looks time-varying is not taken to be so."""
    # The t inside q(t), an operating point from sympy's mechanics, is no parameter.
    timed = [name for name, M in matrices.items() if "t" in map(name_of, parameters_in(M))]
    if timed:
        warn_once(
            f"The t in {' and '.join(timed)} is taken as a constant parameter. The results are "
            "for a time-invariant system, and do not hold if the matrices vary with time."
        )


def _admit(system: StateSpace | TransferFunction, dt: object, assumptions: object) -> None:
    if dt is not None and is_discrete(time_base(dt)) != system.is_discrete:
        raise InputError(f"dt={dt} does not fit a system in {system._time_base()}. Leave dt out.")
    declare(system.parameters)
    assume(system.assuming)
    take_assumptions(assumptions)
    use_time_base(system.dt)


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
        system = own_system(sys)
    _admit(system, dt, assume)
    if isinstance(system, TransferFunction):
        return Transfer(matrix(system.matrix, system.variable), system.dt)
    B, C, D = (M if M is None else matrix(M) for M in (system.B, system.C, system.D))
    return Plant(matrix(system.A), B, C, D, system.dt)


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
        entries = reader().expressions(G, name)
        base = _time_base_of(entries, dt, name)
        take_assumptions(assume)
        return Transfer(matrix(entries, use_time_base(base)), base)
    found = model(G, dt=dt, assume=assume)
    return found if isinstance(found, Transfer) else found.transfer()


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
        raised = {str(x) for power in thing.atoms(sp.Pow) for x in power.free_symbols}
        for other in sorted(raised & {"S", "Z", "p", "q", "x", "lambda"})[:1]:
            warn_once(
                f"There is no s or z in {name}, so it is a constant gain with the parameter "
                f"{other}. Write a transfer function in s, or in z for discrete time."
            )
    if dt is None:
        return True if "z" in names and "s" not in names else 0
    base = time_base(dt)
    own, other = ("z", "s") if is_discrete(base) else ("s", "z")
    if other in names and own not in names:
        raise InputError(f"{name} is written in {other}, but dt={dt} asks for {own}.")
    return base


def polynomial(p: Any, name: str = "p", *, variable: sp.Symbol | None = None) -> Poly:
    """Take text, an expression, a sympy `Poly`, or the coefficients from the highest power down.

    The variable is s if the polynomial has it, else z if it has that, else `variable`. It is the
    one in which polynomials print from then on.
    """
    if isinstance(p, sp.Poly) and p.is_univariate:
        variable, p = (p.gen if p.gen.is_Symbol else variable), p.all_coeffs()
    entries = reader().expressions(p, name)
    if 1 not in entries.shape:
        raise InputError(
            f"{name} is {entries.rows}×{entries.cols}. Give a polynomial or its coefficients."
        )
    names = {str(x) for x in parameters_in(entries)}
    preferred = [x for x in (variable, s, z) if x is not None]
    written = [x for x in preferred if x.name in names]
    current().variable = (written or preferred)[0] if len(entries) == 1 else preferred[0]
    if len(entries) > 1:
        return Poly.from_coeffs(matrix(entries).flat()[::-1])
    value = scalar(entries[0], current().variable)
    if Poly.fraction(value)[1].written_degree() > 0:
        raise InputError(
            f"{name} = {text(entries[0])} is not a polynomial in {current().variable}."
        )
    return Poly(value)


def lone_polynomial(p: Any, variable: sp.Symbol) -> Poly:
    """As `polynomial`, for one that a question is about, and so is hardly meant as a constant."""
    p = _as_written(p, "p")
    return polynomial(p, variable=_other_variable(p=p) or variable)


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


def polynomial_pair(p: Any, q: Any) -> tuple[Poly, Poly]:
    """Take two polynomials in one variable, which either of them may be the one to name."""
    p, q = _as_written(p, "p"), _as_written(q, "q")
    first = polynomial(p, "p", variable=_other_variable(p=p, q=q))
    variable = current().variable
    second = polynomial(q, "q", variable=variable)
    is_list = not isinstance(p, sp.Poly) and len(p) > 1
    if current().variable != variable and first.written_degree() > 0 and not is_list:
        raise InputError(
            f"p is a polynomial in {variable}, and q in {current().variable}. Use one variable."
        )
    return first, second


def exact_matrix(
    value: Any, name: str, shape: Sequence[int | None] = (None, None), why: str = ""
) -> Mat:
    """Take a matrix of the given shape, in which None is any size. `why` explains the shape."""
    M = reader().matrix(
        value, name, "row" if shape[0] == 1 or (shape[0] is None and shape[1] != 1) else "column"
    )
    if any(size not in (None, found) for size, found in zip(shape, M.shape, strict=True)):
        rows, cols = shape
        needed = f"be {rows}×{cols}"
        if rows is None or cols is None:
            needed = (
                f"have {_plural(rows, 'row') if rows is not None else _plural(cols or 0, 'column')}"
            )
        raise InputError(f"{name} is {M.rows}×{M.cols}, and must {needed}{': ' * bool(why)}{why}.")
    return matrix(M)


def square_matrix(value: Any, name: str) -> Mat:
    M = exact_matrix(value, name)
    if M.rows != M.cols:
        raise InputError(f"{name} is {M.rows}×{M.cols}, and must be square.")
    return M


def after_matrices(sys: Any, second: Any, last: Any, name: str) -> tuple[Any, Any]:
    """Sort out `f(sys, x)` from `f(A, B, x)`: return the second matrix, if any, and x."""
    if is_system(sys) and last is None:
        second, last = None, second
    if last is None:
        raise InputError(
            f"The argument {name} is missing. It follows the system, or its two matrices."
        )
    return second, last


def one_of(value: object, name: str, options: Sequence[object]) -> None:
    """Refuse an option that is not in the list."""
    if not any(type(value) is type(option) and value == option for option in options):
        listed = ", ".join(map(repr, options[:-1]))
        raise InputError(f"{name} is {listed} or {options[-1]!r}, not {value!r}.")
