"""The two kinds of system that users hold: state space and transfer function."""

from __future__ import annotations

import dataclasses
from dataclasses import dataclass, field
from typing import Any, Protocol, TypeAlias, TypeVar

import sympy as sp

from symlti.algebra import scalar
from symlti.algebra.standalone import standalone
from symlti.errors import InputError
from symlti.hints import MatrixLike
from symlti.logic import Result
from symlti.logic.results.points import Point, parameters_in, with_fields_substituted
from symlti.notation import assumptions_latex, latex, latex_name
from symlti.notation.legibility import decimals_too, naming_repeats
from symlti.systems import export
from symlti.systems.signal_names import Index, positions
from symlti.systems.timebase import Period, TimeBase
from symlti.variables import z

S = TypeVar("S", bound="System")

# For each role of a system: its caption, and the letters of its state, input and output.
_BOTH = r"\begin{bmatrix} u# \\ y# \end{bmatrix}"
_ROLES = {
    "": ("State space", "x", "u#", "y#"),
    "observer": ("Observer from (u, y) to the estimate of x,", r"\hat{x}", _BOTH, ""),
    "reduced observer": ("Observer from (u, y) to the estimate of x,", "w", _BOTH, r"\hat{x}#"),
    "compensator": ("Compensator from y to -u,", r"\hat{x}", "y#", "-u#"),
    "positive compensator": ("Compensator from y to u,", r"\hat{x}", "y#", "u#"),
    "reduced compensator": ("Compensator from y to -u,", "w", "y#", "-u#"),
    "positive reduced compensator": ("Compensator from y to u,", "w", "y#", "u#"),
}


def _operator(name: str, reflected: bool = False) -> Any:
    def apply(self: System, other: object) -> Any:
        # The one import that points up, and import-linter lists it: a sum of systems is a system.
        from symlti.systems import connections

        function = getattr(connections, name)
        return function(other, self) if reflected else function(self, other)

    return apply


@dataclass(frozen=True, repr=False)
class System(Result):
    """What both kinds share: a time base, the names of the signals, and the operators."""

    inputs: tuple[str, ...] = field(default=(), kw_only=True, compare=False)
    outputs: tuple[str, ...] = field(default=(), kw_only=True, compare=False)

    __array_ufunc__ = None  # numpy leaves `array * system` to us
    _op_priority = 100.0  # and so does sympy

    __add__, __radd__ = _operator("add"), _operator("add", reflected=True)
    __sub__, __rsub__ = _operator("subtract"), _operator("subtract", reflected=True)
    __mul__, __rmul__ = _operator("multiply"), _operator("multiply", reflected=True)
    __truediv__, __rtruediv__ = _operator("divide"), _operator("divide", reflected=True)
    __pow__, __call__ = _operator("power"), _operator("value_at")
    __iter__ = None  # it can be indexed, but it is no sequence

    def __neg__(self) -> Any:
        return -1 * self

    @property
    def is_discrete(self) -> bool:
        return self._timebase.discrete

    @property
    def shape(self) -> tuple[int, int]:
        """The numbers of outputs and of inputs."""
        raise NotImplementedError

    def _part(self: S, rows: list[int], columns: list[int]) -> S:
        raise NotImplementedError

    def __getitem__(self: S, key: tuple[Index, Index]) -> S:
        if not isinstance(key, tuple) or len(key) != 2:
            raise InputError("Index a system by outputs and inputs, as in sys[0, 1] or sys[:, 0].")
        rows = positions(key[0], self.shape[0], self.outputs, "output")
        columns = positions(key[1], self.shape[1], self.inputs, "input")
        return dataclasses.replace(
            self._part(rows, columns),
            outputs=self.outputs and tuple(self.outputs[i] for i in rows),
            inputs=self.inputs and tuple(self.inputs[j] for j in columns),
        )

    def _names(self) -> dict[str, list[str]]:
        kinds = [x for x in ("states", "inputs", "outputs") if getattr(self, x, ())]
        return {kind: list(getattr(self, kind)) for kind in kinds}

    def _telling_names(self) -> dict[str, list[str]]:
        """Return the names, but for a lone x, u or y, which would tell the reader nothing."""
        usual = {"states": ["x"], "inputs": ["u"], "outputs": ["y"]}
        return {kind: names for kind, names in self._names().items() if names != usual[kind]}

    def _listed_names(self) -> list[tuple[str, Any]]:
        return [(kind, ", ".join(names)) for kind, names in self._telling_names().items()]

    @property
    def _timebase(self) -> TimeBase:
        return TimeBase(self.dt)  # type: ignore[attr-defined]


@dataclass(frozen=True, repr=False)
class StateSpace(System):
    """The system ẋ = Ax + Bu, y = Cx + Du, or x(k+1) = Ax + Bu. Build one with `ss`.

    Attributes
    ----------
    A, B, C, D : sympy matrix
        `B` or `C` is None if it was left out, and then so is `D`.
    dt : 0, True or sympy expression
        Continuous time, discrete time, or discrete time with that period.
    states, inputs, outputs : tuple of str
        The names, or nothing if the model has none. They play no part in comparisons.
    role : str
        "observer", "reduced observer" or "compensator" for what those functions return, which
        displays with the letters of its own signals. It plays no part in comparisons.
    assuming : sympy boolean
        The user's assumptions, and that the entries are defined.
    """

    A: sp.ImmutableMatrix
    B: sp.ImmutableMatrix | None = None
    C: sp.ImmutableMatrix | None = None
    D: sp.ImmutableMatrix | None = None
    dt: Period = 0
    role: str = field(default="", kw_only=True, compare=False)
    states: tuple[str, ...] = field(default=(), kw_only=True, compare=False)

    @property
    def nstates(self) -> int:
        """The number of states."""
        return self.A.rows

    @property
    def shape(self) -> tuple[int, int]:
        """The numbers of outputs and of inputs."""
        return 0 if self.C is None else self.C.rows, 0 if self.B is None else self.B.cols

    def _part(self, rows: list[int], columns: list[int]) -> StateSpace:
        every = list(range(self.nstates))
        B, C, D = (
            M if M is None else M.extract(*kept)
            for M, kept in (
                (self.B, (every, columns)),
                (self.C, (rows, every)),
                (self.D, (rows, columns)),
            )
        )
        return dataclasses.replace(self, B=B, C=C, D=D, role="")

    @property
    def parameters(self) -> tuple[sp.Expr, ...]:
        """The parameters, in the order of their names."""
        return parameters_in(self.A, self.B, self.C, self.D, self.dt)

    def to_control(self) -> Any:
        """Return the system for python-control, in floats. It must have no parameters."""
        return export.control_state_space(
            (self.A, self.B, self.C, self.D), self._timebase, self._names()
        )

    def to_sympy(self) -> Any:
        """Return the system for `sympy.physics.control`, which keeps no assumptions."""
        return export.sympy_state_space((self.A, self.B, self.C, self.D), self._timebase)

    def _caption(self) -> str:
        counts = [(self.A.rows, "state")]
        counts += [] if self.B is None else [(self.B.cols, "input")]
        counts += [] if self.C is None else [(self.C.rows, "output")]
        listed = ", ".join(f"{count} {word}{'s' * (count != 1)}" for count, word in counts)
        return f"{_ROLES[self.role][0]} in {self._timebase}: {listed}"

    def _parts(self) -> list[tuple[str, Any]]:
        parts = [(name, getattr(self, name)) for name in ("ABCD" if self.A.rows else "D")]
        return self._listed_names() + [(name, M) for name, M in parts if M is not None]

    @naming_repeats(typeset=True)
    @decimals_too
    def _latex_(self) -> str:
        _, state, source, output = _ROLES[self.role]
        x, u, y = (v.replace("#", "_k" * self.is_discrete) for v in (state + "#", source, output))

        def line(left: str, *terms: tuple[Any, str]) -> str:
            shown = [f"{latex(M)} {v}" for M, v in terms if M is not None and not M.is_zero_matrix]
            return f"{left} &= {' + '.join(shown) or 0}"

        step = state + "_{k+1}" if self.is_discrete else rf"\dot{{{state}}}"
        lines = [line(step, (self.A, x), (self.B, u))] if self.A.rows else []
        lines += [] if self.C is None or not y else [line(y, (self.C, x), (self.D, u))]
        for letter, kind in zip("xuy", ("states", "inputs", "outputs"), strict=True):
            if (names := self._telling_names().get(kind)) and not self.role:
                lines.append(rf"{letter} &= \left({', '.join(map(_latex_name, names))}\right)")
        return r"\begin{aligned} " + r" \\ ".join(lines) + r" \end{aligned}" + _conditions(self)


@dataclass(frozen=True, repr=False)
class TransferFunction(System):
    """A matrix of rational functions of s, or of z in discrete time. Build one with `tf`.

    Attributes
    ----------
    matrix : sympy matrix
        The entries, in lowest terms for generic parameter values.
    dt : 0, True or sympy expression
        Continuous time, discrete time, or discrete time with that period.
    inputs, outputs : tuple of str
        The names, or nothing if the model has none. They play no part in comparisons.
    assuming : sympy boolean
        The user's assumptions, and that the entries are defined.
    """

    matrix: sp.ImmutableMatrix
    dt: Period = 0

    @property
    def variable(self) -> sp.Symbol:
        return self._timebase.variable

    @property
    def expr(self) -> sp.Expr:
        """The one entry of a transfer function with one input and one output."""
        if self.matrix.shape != (1, 1):
            rows, cols = self.matrix.shape
            raise InputError(f"This transfer function is {rows}×{cols}, so use .matrix, not .expr.")
        return self.matrix[0, 0]

    @property
    def num(self) -> sp.Expr:
        """The numerator of `expr`."""
        return self.expr.as_numer_denom()[0]

    @property
    def den(self) -> sp.Expr:
        """The denominator of `expr`."""
        return self.expr.as_numer_denom()[1]

    @property
    def shape(self) -> tuple[int, int]:
        """The numbers of outputs and of inputs."""
        return self.matrix.shape

    def _part(self, rows: list[int], columns: list[int]) -> TransferFunction:
        return dataclasses.replace(self, matrix=self.matrix.extract(rows, columns))

    @property
    def parameters(self) -> tuple[sp.Expr, ...]:
        """The parameters, in the order of their names."""
        return tuple(x for x in parameters_in(self.matrix, self.dt) if x != self.variable)

    def to_control(self) -> Any:
        """Return the system for python-control, in floats. It must have no parameters."""
        return export.control_transfer(self.matrix, self._timebase, self._names())

    def to_sympy(self) -> Any:
        """Return the system for `sympy.physics.control`, which keeps no assumptions."""
        return export.sympy_transfer(self.matrix, self._timebase)

    def _shape(self) -> tuple[int, ...]:
        """Two transfer functions are different cases if a pole has cancelled in one."""
        return tuple(sp.degree(sp.denom(entry), self.variable) for entry in self.matrix)

    def _substituted(self, point: Point) -> TransferFunction:
        if self.variable in point:
            raise InputError(
                f"{self.variable} is no parameter. For the value at a point, write G(2j)."
            )
        new = with_fields_substituted(self, point)
        entries = new.matrix.applyfunc(
            lambda entry: standalone(lambda: scalar(entry, self.variable).to_sympy(self.variable))
        )
        return dataclasses.replace(new, matrix=entries)

    def _value(self) -> sp.Basic:
        return self.expr if self.matrix.shape == (1, 1) else self.matrix

    def _caption(self) -> str:
        plain = not self.is_discrete or (self.dt is True and self.matrix.has(z))
        return "" if plain else f"Transfer function in {self._timebase}"

    def _parts(self) -> list[tuple[str, Any]]:
        return [*self._listed_names(), (f"G({self.variable})", self._value())]

    @naming_repeats(typeset=True)
    @decimals_too
    def _latex_(self) -> str:
        return f"G({self.variable}) = {latex(self._value())}{_conditions(self)}"


class ForeignSystem(Protocol):
    """A system of python-control or SciPy."""

    @property
    def dt(self) -> Any: ...


# A bare matrix stands for A where the state matters, and otherwise for a transfer function.
SystemLike: TypeAlias = StateSpace | TransferFunction | ForeignSystem | sp.Basic | MatrixLike


def _latex_name(name: str) -> str:
    """Return the name of a signal, which may be a derivative such as y'."""
    bare = name.rstrip("'")
    return latex_name(bare) + name[len(bare) :]


def _conditions(system: StateSpace | TransferFunction) -> str:
    words = ""
    if isinstance(system, TransferFunction):
        for word, kind in (("from", "inputs"), ("to", "outputs")):
            if names := system._telling_names().get(kind):
                words += rf" \quad \text{{{word} }} {', '.join(map(_latex_name, names))}"
    if system.is_discrete and system.dt is not True:
        words += rf" \quad \text{{with period }} {latex(system.dt)}"
    if system.assuming is not sp.true:
        words += rf" \quad \text{{assuming }} {assumptions_latex(system.assuming)}"
    return words
