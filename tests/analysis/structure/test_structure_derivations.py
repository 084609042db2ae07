"""The derivations of structure and stability: true equations, the same result, pages that fit."""

import pytest
import sympy as sp
from derivation_checks import verify
from hypothesis import given, settings, strategies as st
from plain_arithmetic import b, matrices, triples

import symlti as lt


@settings(max_examples=10)
@given(triples(), st.sampled_from(["rank", "pbh"]), st.booleans())
def test_random_systems(triple, method, discrete):
    system = lt.ss(*[M.subs(b, 1) for M in triple], dt=discrete)
    verify(lt.derive(lt.is_minimal, system, method=method))
    verify(lt.derive(lt.is_controllable, system, method=method))


@settings(max_examples=10)
@given(matrices())
def test_random_ranks(M):
    work = lt.derive(lt.rank, M.row_join(sp.ones(M.rows, 1)))
    verify(work)


def test_the_lost_mode_is_named_with_its_eigenvector():
    text = str(lt.derive(lt.is_controllable, "[1 0; 0 2]", "[1; a]", method="pbh"))
    assert "The mode at λ = 2 is not controllable" in text and "w = [0  1]" in text


@pytest.mark.parametrize("name", ["is_minimal", "is_stable", "is_bibo_stable", "is_stabilizable"])
def test_a_large_system_has_a_short_derivation(name):
    A = sp.Matrix(25, 25, lambda i, j: (i * i + 3 * j * j * j + i * j) % 11 - 5)
    system = lt.ss(A, A[:, 0], A[0, :])
    assert len(str(lt.derive(getattr(lt, name), system))) < 3000


@pytest.mark.parametrize("name", ["ctrb", "charpoly", "is_minimal", "is_output_controllable"])
def test_no_states(name):
    assert lt.derive(getattr(lt, name), lt.ss([], [], [], "[1 2]")).steps
