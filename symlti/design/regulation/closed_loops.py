"""The loop that a state gain closes, with the state itself or with an observer's estimate."""

from __future__ import annotations

from symlti.design.loop_notes import SignedGain
from symlti.design.observers import separation_notes
from symlti.design.observers.estimators import observed_loop, read_estimator
from symlti.design.plants import (
    Sign,
    feedback_gain,
    feedforward_gain,
    whole_system,
    with_feedback,
)
from symlti.design.regulation import closed_loops_notes as notes
from symlti.design.slips import warn_of_sign
from symlti.hints import ConditionLike, MatrixLike
from symlti.logic import public
from symlti.steps import noting
from symlti.systems.models import StateSpace, SystemLike
from symlti.systems.signal_names import with_names


def _named(loop: StateSpace, sys: object, *kinds: str) -> StateSpace:
    """Pass on those names of the plant that still fit."""
    names = {kind: getattr(sys, kind, None) for kind in kinds}
    return with_names(loop, **{k: x for k, x in names.items() if x and isinstance(x, tuple)})


@public("State feedback")
def state_feedback(
    sys: SystemLike,
    K: MatrixLike,
    N: MatrixLike = 1,
    *,
    sign: Sign = -1,
    assume: ConditionLike | None = None,
) -> StateSpace:
    """Return the loop under u = -Kx + Nr, from r to y: (A - BK, BN, C - DK, DN).

    Parameters
    ----------
    sys : system
    K : matrix
    N : matrix or number
        With that of `reference_gain`, the static gain of the loop is the identity.
    sign : -1 or 1
        With 1, the feedback is u = Kx + Nr.
    assume : text or sympy boolean, optional

    Raises
    ------
    InputError
        If a gain has the wrong size.

    Examples
    --------
    >>> import symlti as lt
    >>> lt.tf(lt.state_feedback(lt.ss("[0 1; 0 -b]", "[0; 1]", "[1 0]"), "[2 2-b]", 2))
    G(s) = 2/(s^2 + 2*s + 2)
    """
    system = whole_system(sys, assume)
    gain, forward = feedback_gain(system, K, sign), feedforward_gain(system, N)
    warn_of_sign(system, gain, sign)
    loop = with_feedback(system, gain, forward)
    if noting():
        notes.state_feedback(system, SignedGain(gain, sign), forward, loop)
    return _named(loop.to_system(), sys, "states", "outputs")


@public("Feedback from an observer")
def observer_loop(
    sys: SystemLike,
    K: MatrixLike,
    observer: MatrixLike | SystemLike,
    N: MatrixLike = 1,
    *,
    sign: Sign = -1,
    assume: ConditionLike | None = None,
) -> StateSpace:
    """Return the loop under u = -Kx̂ + Nr, from r to y. Its state is x, and then the observer's.

    The observer is fed the whole of u, so r never disturbs its error. The poles are those of
    A - BK and those of the observer, and the transfer function is that of `state_feedback`.

    Parameters
    ----------
    sys : system
    K, N, sign
        As for `state_feedback`.
    observer : matrix or system
        The gain L of A - LC, or what `observer` or `reduced_observer` returns. It may have been
        designed for another plant of the same size, to see what an error in the model does.
    assume : text or sympy boolean, optional

    Raises
    ------
    InputError
        If a gain or the observer has the wrong size.

    Examples
    --------
    >>> import symlti as lt
    >>> cart = lt.ss("[0 1; 0 -b]", "[0; 1]", "[1 0]")
    >>> loop = lt.observer_loop(cart, "[2 2-b]", lt.reduced_observer(cart, [-4]), 2)
    >>> lt.charpoly(loop).factor()
    (s + 4)*(s**2 + 2*s + 2)
    >>> lt.tf(loop)
    G(s) = 2/(s^2 + 2*s + 2)
    """
    system = whole_system(sys, assume)
    gain, forward = feedback_gain(system, K, sign), feedforward_gain(system, N)
    estimator = read_estimator(system, observer, "observer")
    warn_of_sign(system, gain, sign)
    shown = SignedGain(gain, sign)
    if noting():
        separation_notes.the_parts(system, shown, estimator, forward)
    loop = observed_loop(system, gain, forward, estimator)
    if noting():
        separation_notes.the_loop(system, shown, estimator, loop, forward)
        separation_notes.separation(system, shown, estimator, loop, forward)
    return _named(loop.to_system(), sys, "outputs")
