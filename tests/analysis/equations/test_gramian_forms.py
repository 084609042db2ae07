import pytest
import sympy as sp

import symlti as lt

A, B, C = sp.Matrix([[1, 2], [0, 3]]), sp.Matrix([[0, 1], [1, 1]]), sp.Matrix([[1, -1]])


@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize("kind", ["c", "o"])
def test_between_two_times(kind, sign):
    t, start = sp.symbols("t t0")
    motion = (sign * A * t).exp()
    factor = motion * B if kind == "c" else (C * motion).T
    W = lt.gram(lt.ss(A, B, C), kind, (start, t), backward=sign < 0)
    assert sp.expand(W.diff(t) - factor * factor.T).is_zero_matrix
    assert sp.expand(W.subs(t, start)).is_zero_matrix


def test_backward_in_discrete_time_steers_to_the_origin():
    plant, x0 = lt.ss(A, B, C, dt=True), sp.Matrix([1, 2])
    x, weights = x0, lt.gram(plant, "c", 3, backward=True).solve(x0)
    for j in range(3):
        x = A * x - B * (A ** (-j - 1) * B).T * weights
    assert x.is_zero_matrix


def test_for_ever_backward_needs_modes_that_grow():
    W = lt.gram(lt.ss(A, B), backward=True)
    assert A * W + W * A.T == B * B.T
    with pytest.raises(lt.NoSolutionError, match="backward"):
        lt.gram(lt.ss(-A, B), backward=True)
    with pytest.raises(lt.InputError, match="before it starts"):
        lt.gram(lt.ss(A, B), "c", (2, 1))
