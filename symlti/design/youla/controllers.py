"""Coprime factors over the stable proper functions, and all stabilizing controllers."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from symlti.algebra import Mat, charpoly, inverse, is_invertible, lowest_terms, ratio
from symlti.analysis.criteria.hurwitz import stable_matrix, stable_roots
from symlti.design.placement.obstacles import settles, unstable_modes
from symlti.design.placement.pairs import Pair
from symlti.design.placement.stabilizing import stabilizing_gain, stable_factor
from symlti.design.plants import Sign, read_sign, signed, with_feedback
from symlti.design.youla import controllers_notes as notes
from symlti.errors import NoSolutionError
from symlti.hints import ConditionLike
from symlti.logic import Result, is_certain, public, unrecorded
from symlti.logic.calls.generic import require_defined
from symlti.steps import heading, note, noting
from symlti.systems.arguments import system_or_transfer, take_assumptions
from symlti.systems.exact import Plant, Transfer
from symlti.systems.models import SystemLike, TransferFunction
from symlti.systems.operands import Operand, loop_operands, size
from symlti.systems.realization import polynomial_part, realize, refuse_improper


@dataclass(frozen=True, repr=False)
class CoprimeFactors(Result):
    """Stable, proper functions with P = NM⁻¹ and XN + YM = I. It unpacks as `N, M, X, Y`.

    Attributes
    ----------
    N, M, X, Y : TransferFunction
        Y⁻¹X is a proper controller that stabilizes P in a negative loop.
    N_left, M_left : TransferFunction
        P = M_left⁻¹ N_left. For one input and one output they are `N` and `M`.
    assuming : sympy boolean
    """

    N: TransferFunction
    M: TransferFunction
    X: TransferFunction
    Y: TransferFunction
    N_left: TransferFunction
    M_left: TransferFunction

    def __iter__(self) -> Iterator[TransferFunction]:
        return iter((self.N, self.M, self.X, self.Y))

    def _caption(self) -> str:
        if self.N.matrix.shape == (1, 1):
            return "Coprime factors: P = N/M and XN + YM = 1"
        return "Coprime factors: PM = N and XN + YM = I, with the left factors of P"

    def _parts(self) -> list[tuple[str, Any]]:
        names = ["N", "M", "X", "Y", *["N_left", "M_left"] * (self.N.matrix.shape != (1, 1))]
        return [(name, getattr(self, name)._value()) for name in names]


Factors = tuple[Mat, Mat, Mat, Mat, Mat, Mat]  # in the order of the fields above
_LETTERS = tuple((x, x) for x in "ABCKL")  # the feedback and the estimator share these on a page


def _transfer_matrix(system: Operand) -> Mat:
    return system.G if isinstance(system, Transfer) else system.transfer().G


def _of_stable(P: Mat) -> Factors:
    if noting():
        notes.stable_plant(P)
    return P, Mat.eye(P.cols), Mat.zeros(P.cols, P.rows), Mat.eye(P.cols), P, Mat.eye(P.rows)


def _by_polynomials(P: Operand) -> Factors:
    """With P = b/a, solve bx + ay = fg for stable f and g, and divide by them."""
    G, base = _transfer_matrix(P), stable_factor(P.timebase)
    with unrecorded():
        b, a = lowest_terms(G[0, 0])
    require_defined(Mat([a.coeffs() + b.coeffs()]))
    if isinstance(P, Plant):
        hidden = charpoly(P.A) // a
        if noting() and hidden.written_degree():
            notes.hidden_part(P, a, hidden)
        if hidden.written_degree() and not settles(hidden, P.timebase, "the hidden part"):
            modes = unstable_modes(hidden, P.timebase, "hidden from the loop")
            raise NoSolutionError(f"No controller stabilizes P: {modes}.")
    if is_certain(stable_roots(a, P.timebase)):
        return _of_stable(Mat([[ratio(b, a)]]))
    # The controller x/y is proper if y has the degree of g. A biproper plant needs one more.
    n = a.written_degree()
    f, g = base**n, base ** (n - (b.written_degree() < n))
    with unrecorded():
        x = b.xgcd(a)[1] * f * g % a
        y = (f * g - b * x) // a
    require_defined(Mat([x.coeffs() + y.coeffs()]))
    N, M, X, Y = (Mat([[ratio(*pair)]]) for pair in ((b, f), (a, f), (x, g), (y, g)))
    if noting():
        notes.by_polynomials(b, a, f, g, x, y)
    return N, M, X, Y, N, M


def _by_gains(P: Operand) -> Factors:
    """A stabilizing feedback gives the right factors, and a stable observer gives the rest."""
    with unrecorded():
        system = P if isinstance(P, Plant) else realize(P)
    require_defined(system.A, system.B, system.C, system.D)
    if is_certain(stable_matrix(system.A, system.timebase)):
        return _of_stable(_transfer_matrix(P))
    if noting():
        notes.realized(system)
    with heading("A stabilizing feedback"):
        K = stabilizing_gain(Pair(system, letters=_LETTERS, tag="f"))
    with heading("A stable observer"):
        L = stabilizing_gain(Pair(system, dual=True, letters=_LETTERS, tag="e")).T
    require_defined(K, L)
    outputs, inputs = size(system)
    loop, error, drive = with_feedback(system, K), system.A - L @ system.C, system.B - L @ system.D
    parts = (
        loop,
        Plant(loop.A, loop.B, -K, Mat.eye(inputs)),
        Plant(error, L, K),
        Plant(error, drive, K, Mat.eye(inputs)),
        Plant(error, drive, system.C, system.D),
        Plant(error, L, -system.C, Mat.eye(outputs)),
    )
    N, M, X, Y, N_left, M_left = (part.transfer().G for part in parts)
    if noting():
        notes.by_state_space(system, K, L, (N, M, X, Y, N_left, M_left))
    return N, M, X, Y, N_left, M_left


def _factors(P: Operand) -> Factors:
    if isinstance(P, Transfer):
        refuse_improper(P.G, "P has no proper coprime factors")
    if noting():
        notes.plant_fraction(_transfer_matrix(P))
    found = _by_polynomials(P) if size(P) == (1, 1) else _by_gains(P)
    if noting():
        notes.bezout_identity(_transfer_matrix(P), *found[:4])
    return found


@public("Coprime factors")
def coprime_factors(P: SystemLike, *, assume: ConditionLike | None = None) -> CoprimeFactors:
    """Return stable, proper N, M, X and Y with P = NM⁻¹ and XN + YM = I.

    If P is stable at every parameter value they are P, I, 0 and I. Otherwise their poles are at -1
    (at 0 in discrete time), apart from stable ones that a plant with several loops keeps.

    Parameters
    ----------
    P : system, or a transfer function as text, an expression or a matrix
    assume : text or sympy boolean, optional

    Raises
    ------
    NoSolutionError
        If P is not proper, or hides a mode that is not stable.

    Examples
    --------
    >>> import symlti as lt
    >>> lt.coprime_factors("1/(s - a)")
    Coprime factors: P = N/M and XN + YM = 1
    N = 1/(s + 1)
    M = (s - a)/(s + 1)
    X = a + 1
    Y = 1
    """
    system = system_or_transfer(P, "P", assume=assume)
    return CoprimeFactors(*[Transfer(G, system.timebase).to_system() for G in _factors(system)])


def _stable_parameter(Q: Operand) -> Mat:
    """Return the transfer matrix of Q, and record that it is proper and stable."""
    G = _transfer_matrix(Q)
    if noting():
        notes.free_parameter(G)
    refuse_improper(G, "Q gives no proper controller")
    with unrecorded():
        denominators = [lowest_terms(x)[1] for x in G.flat()]
    for p in denominators:
        require_defined(Mat([p.coeffs()]))
        if p.written_degree():
            note("It has the denominator @p.", p=p)
        if p.written_degree() and not settles(p, Q.timebase, "the parameter"):
            raise NoSolutionError(f"Q must be stable, but {unstable_modes(p, Q.timebase)}.")
    return G


@public("Youla parametrization")
def youla(
    P: SystemLike, Q: SystemLike = 0, *, sign: Sign = -1, assume: ConditionLike | None = None
) -> TransferFunction:
    """Return the controller C = (X + QM)/(Y - QN), which stabilizes P in a negative loop.

    N, M, X and Y are those of `coprime_factors`. As Q runs through the stable, proper functions, C
    runs through all stabilizing controllers. For a stable plant it is Q/(1 - PQ). With several
    loops it is (Y - Q N_left)⁻¹ (X + Q M_left).

    Parameters
    ----------
    P, Q : system, number, or a transfer function as text, an expression or a matrix
        Q has one row for each input of P, and one column for each output.
    sign : -1 or 1
        With 1, the controller is for the positive loop u = Cy, and so is the negative of the above.
    assume : text or sympy boolean, optional

    Raises
    ------
    InputError
        If the sizes or the time bases do not fit.
    NoSolutionError
        If Q is not stable and proper, if C would not be proper, or as for `coprime_factors`.

    Examples
    --------
    >>> import symlti as lt
    >>> lt.youla("1/(s + 1)", "q")
    G(s) = q*(s + 1)/(s - q + 1)
    """
    take_assumptions(assume)
    read_sign(sign)
    system, parameter = loop_operands(P, Q, -1, ("P", "Q"))
    factors = _factors(system)
    _, _, X, Y, N, M = factors
    free = _stable_parameter(parameter)
    below, above = Y - free @ N, X + free @ M
    if not is_invertible(polynomial_part(below)):
        if noting():
            notes.improper_controller(free, factors, below, polynomial_part(below))
        raise NoSolutionError(
            "This Q gives no proper controller: Y - QN is singular at infinity. Any strictly "
            "proper Q will do."
        )
    with unrecorded():
        C = signed(inverse(below) @ above, sign)
        if noting():
            notes.controller(_transfer_matrix(system), free, factors, C, sign)
    return Transfer(C, system.timebase).to_system()
