"""The loop that a state gain closes, with the state itself or with an observer's estimate."""

from __future__ import annotations

from symlti.design.observers.estimators import observed_loop, read_estimator
from symlti.design.plants import (
    Sign,
    feedback_gain,
    feedforward_gain,
    whole_system,
    with_feedback,
)
from symlti.hints import ConditionLike, MatrixLike
from symlti.logic import public
from symlti.systems.models import StateSpace, SystemLike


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
    loop = with_feedback(system, gain, forward)
    return loop.to_system()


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
    loop = observed_loop(system, gain, forward, estimator)
    return loop.to_system()
