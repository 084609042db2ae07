"""What `poles` and `zeros` return can be given back, where it is real and where it is not."""

import pytest
import sympy as sp
from derivation_checks import verify

import symlti as lt

a = sp.Symbol("a")
VALUES = (-2, -1, 0, sp.S.Half, 1, 3)
MATRICES = [
    "[0 1; -1 -2a]",
    "[0 1; a 0]",
    "[0 1 0; -a -1 0; 0 0 a]",
    "[0 1 0 0; -a -1 0 0; 0 0 0 1; 0 0 -a -1]",
    "[0 1 0 0; 0 0 1 0; 0 0 0 1; -1 0 -a 0]",
]


@pytest.mark.parametrize("A", MATRICES)
def test_a_matrix_has_its_own_poles_everywhere(A):
    found = lt.has_poles(A, lt.poles(lt.ss(A)))
    assert found.expr is sp.true and found.assuming is sp.true


@pytest.mark.parametrize("A", MATRICES)
def test_poles_are_placed_whether_or_not_they_are_real(A):
    wanted = lt.ss(A).A
    n = wanted.rows
    chain, B = sp.Matrix(n, n, lambda i, j: int(j == i + 1)), sp.eye(n)[:, -1]
    cases = lt.sweep(lt.place, chain, B, lt.poles(lt.ss(A)))
    for value in VALUES:
        assert (chain - B * cases.at(a=value)).charpoly() == wanted.subs(a, value).charpoly()


def test_the_textbook_pair_covers_every_damping():
    zeta, w = sp.symbols("zeta w")
    pair = "-zeta*w ± i*w*sqrt(1 - zeta^2)"
    cases = lt.sweep(lt.place, "[0 1; 0 0]", "[0; 1]", pair)
    assert cases.at(zeta=2, w=3) == sp.Matrix([[w**2, 2 * zeta * w]]).subs({zeta: 2, w: 3})
    verify(lt.derive(lt.place, "[0 1; 0 0]", "[0; 1]", pair))


def test_a_root_without_its_partner_must_be_real():
    assert lt.has_poles("[-1 0; 0 -2]", "-sqrt(a), -2").assuming == (a >= 0)


@pytest.mark.parametrize("index", [0, 1])
def test_a_zero_blocks_an_input_whether_or_not_it_is_real(index):
    system = lt.ss("[0 1 0; 0 0 1; -6 -11 -6]", "[0; 0; 1]", "[1 2a 1]")
    cases = lt.sweep(lt.blocking_input, system, lt.zeros(system)[index])
    for value in VALUES:
        found = cases.at(a=value)
        assert not found.x0.is_zero_matrix and not found.u.has(sp.I)
        slip = found.x.diff(lt.t) - system.A * found.x - system.B * found.u
        output = system.C.subs(a, value) * found.x
        assert all(abs(x.subs(lt.t, 0.3).evalf()) < 1e-9 for x in [*slip, *output])
