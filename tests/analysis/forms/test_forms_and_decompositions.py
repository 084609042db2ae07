"""Canonical forms and decompositions recover a hidden structure, and hold where they claim to."""

import pickle

import pytest
import sympy as sp
from hidden_structure import (
    ENTRIES,
    disguised,
    disguises,
    integers,
    is_change_of,
    krylov,
    least_order,
    rank,
    small_triples,
)
from hypothesis import given, settings, strategies as st
from plain_arithmetic import grid, put, sparse

import symlti as lt

POINTS = grid()[::7] + grid()[1:7:5]
LAYOUTS = ("lower", "upper", "right", "left")


def companion(coeffs):
    n = len(coeffs)
    return sp.Matrix(n, n, lambda i, j: -coeffs[j] if i == n - 1 else int(j == i + 1))


def at(point, *matrices):
    return [put(sp.Matrix(M), point) for M in matrices]


@given(st.lists(st.integers(-3, 3), min_size=1, max_size=4), st.data())
@settings(max_examples=10)
def test_every_layout_recovers_a_companion_matrix(coeffs, data):
    n, lower = len(coeffs), companion(coeffs)
    first, last = sp.eye(n)[:, 0], sp.eye(n)[:, -1]
    sys = disguised(data.draw(disguises(n)), lower, last, first.T)
    upper = lower[::-1, ::-1]
    expected = zip(
        LAYOUTS,
        (lower, upper, lower.T, upper.T),
        (last, first, first, last),
        (first, last, last, first),
        strict=True,
    )
    for layout, A, B, C in expected:
        driven, seen = lt.controllable_form(sys, layout), lt.observable_form(sys, layout)
        assert (driven.sys.A, driven.sys.B, seen.sys.A, seen.sys.C) == (A, B, A, C.T)
        assert is_change_of(driven, sys) and is_change_of(seen, sys)


@given(st.lists(st.integers(0, 3), min_size=2, max_size=3).filter(any), st.data())
@settings(max_examples=12)
def test_indices_survive_feedback_and_changes_of_state_and_input(indices, data):
    n, m = sum(indices), len(indices)
    indices = sorted(indices, reverse=True)
    A = sp.diag(*[companion([0] * k) for k in indices if k])
    B = sp.Matrix(n, m, lambda i, j: int(indices[j] > 0 and i == sum(indices[: j + 1]) - 1))
    K, N, P = (data.draw(x) for x in (integers(m, n), disguises(m), disguises(n)))
    sys = disguised(P, A - B * K, B * N, sp.ones(1, n))
    found = lt.controllability_indices(sys).value
    assert sorted(found, reverse=True) == indices
    assert lt.observability_indices(lt.dual(sys)).value == found

    form = lt.brunovsky_form(sys)
    assert (form.sys.A, form.sys.B, form.indices) == (A, B, tuple(indices))
    assert form.T * (sys.A - sys.B * form.K) == A * form.T and form.T * sys.B * form.N == B
    assert form.N.det() != 0

    for order in ("power", "chain"):
        form = lt.controllable_form(sys, order=order)
        ends = {sum(form.indices[: j + 1]) - 1 for j in range(m)}
        assert is_change_of(form, sys)
        assert form.indices == lt.controllability_indices(sys, order=order).value
        for i in set(range(n)) - ends:
            assert form.sys.A[i, :] == sp.eye(n)[i + 1, :]
            assert order == "chain" or form.sys.B[i, :].is_zero_matrix


@given(st.tuples(*[st.integers(0, 2)] * 4).filter(any), st.data())
@settings(max_examples=15)
def test_kalman_recovers_the_four_parts(sizes, data):
    n = sum(sizes)
    part = [k for k, size in enumerate(sizes) for _ in range(size)]
    A = sp.diag(*range(1, n + 1))
    B, C = sp.Matrix([int(k < 2) for k in part]), sp.Matrix([[int(k % 2 == 0) for k in part]])
    sys = disguised(data.draw(disguises(n)), A, B, C, dt=data.draw(st.booleans()))
    form = lt.kalman_decomposition(sys)
    assert form.sizes == sizes and is_change_of(form, sys) and has_kalman_shape(form)
    assert sorted(lt.uncontrollable_modes(sys)) == [i + 1 for i in range(n) if part[i] > 1]
    assert sorted(lt.unobservable_modes(sys)) == [i + 1 for i in range(n) if part[i] % 2]
    R, N = lt.controllable_subspace(sys), lt.unobservable_subspace(sys)
    assert rank(R) == R.cols == sizes[0] + sizes[1] == rank(R.row_join(krylov(sys.A, sys.B)))
    assert rank(N) == N.cols == sizes[1] + sizes[3]
    assert (krylov(sys.A.T, sys.C.T).T * N).is_zero_matrix


def has_kalman_shape(form):
    part = [k for k, size in enumerate(form.sizes) for _ in range(size)]
    idle, hidden = ([i for i, k in enumerate(part) if k in ks] for ks in ((2, 3), (1, 3)))
    moved, seen = ([i for i in range(len(part)) if i not in rest] for rest in (idle, hidden))
    A, B, C = form.sys.A, form.sys.B, form.sys.C
    blocks = [A.extract(idle, moved), A.extract(seen, hidden), B[idle, :], C[:, hidden]]
    return not any(x != 0 for block in blocks for x in block)


def is_kalman_at(form, A, B, C):
    first, second, third, _ = form.sizes
    ranks = least_order(A, B, C), rank(krylov(A, B)), rank(krylov(A.T, C.T))
    return (
        ranks == (first, first + second, first + third)
        and is_change_of(form, lt.ss(A, B, C))
        and has_kalman_shape(form)
    )


@given(small_triples())
@settings(max_examples=12)
def test_a_decomposition_is_valid_wherever_it_assumes_and_sweep_covers_the_rest(triple):
    sys = lt.ss(*triple)
    kalman, cases = lt.kalman_decomposition(sys), lt.sweep(lt.kalman_decomposition, sys)
    halves = lt.controllable_decomposition(sys), lt.observable_decomposition(sys)
    for point in POINTS:
        A, B, C = at(point, *triple)
        assert is_kalman_at(cases.at(point), A, B, C)
        if put(kalman.assuming, point):
            T, T_inv, new = at(point, kalman.T, kalman.T_inv, kalman.sys.A)
            assert T * T_inv == sp.eye(A.rows) and new * T == T * A
            assert kalman.sizes == cases.at(point).sizes
        for form, W in zip(halves, (krylov(A, B), krylov(A.T, C.T)), strict=True):
            if put(form.assuming, point):
                T, T_inv = at(point, form.T, form.T_inv)
                assert T * T_inv == sp.eye(A.rows) and form.sizes[0] == rank(W)


@given(small_triples())
@settings(max_examples=15)
def test_a_companion_form_assumes_what_makes_it_valid(triple):
    sys = lt.ss(*triple)
    try:
        form = lt.controllable_form(sys)
    except lt.NoSolutionError:
        form = None
    indices = lt.controllability_indices(sys)
    for point in POINTS:
        A, B = at(point, *triple[:2])
        assert sum(indices.at(point)) == rank(krylov(A, B))
        claimed = form is not None and bool(put(form.assuming, point))
        assert claimed == (form is not None and indices.at(point) == form.indices)
        if claimed:
            T, T_inv, new = at(point, form.T, form.T_inv, form.sys.A)
            assert T * T_inv == sp.eye(A.rows) and new * T == T * A


def test_a_person_would_pick_this_transformation():
    form = lt.controllable_decomposition("[1 0 0; 0 1 0; 0 0 1]", "[4; 6; 2]")
    assert form.T_inv == sp.Matrix([[2, 1, 0], [3, 0, 1], [1, 0, 0]])
    assert lt.controllable_decomposition("[1 0; 0 1]", "[a; 1]").assuming == sp.true


def test_modes_warn_of_exactly_where_more_are_lost():
    with pytest.warns(lt.AssumptionWarning, match=r"assumes c ≠ 1 and \(a ≠ 0 or b ≠ 0\)\."):
        assert lt.uncontrollable_modes("[1 0 0; 0 1 0; 0 0 c]", "[a; b; 1]") == [1]


BLOCKS = [
    sp.Matrix(x)
    for x in (
        [[0]],
        [[2]],
        [[2, 1], [0, 2]],
        [[0, 1, 0], [0, 0, 1], [0, 0, 0]],
        [[1, 2], [-2, 1]],
        [[1, 2, 1, 0], [-2, 1, 0, 1], [0, 0, 1, 2], [0, 0, -2, 1]],
    )
]


@given(st.lists(st.sampled_from(BLOCKS), min_size=1, max_size=2), st.data())
@settings(max_examples=12)
def test_modal_form_recovers_the_jordan_blocks(blocks, data):
    J = sp.diag(*blocks)
    sys = disguised(data.draw(disguises(J.rows)), J, sp.ones(J.rows, 1), sp.ones(1, J.rows))
    form = lt.modal_form(sys)
    assert sorted(map(str, form.sys.A.as_mutable().get_diag_blocks())) == sorted(map(str, blocks))
    assert is_change_of(form, sys)
    form = lt.modal_form(sys, real=False)
    assert is_change_of(form, sys) and form.sys.A.is_upper


def is_change_to_thirty_digits(form, sys):
    roots = {r: r.eval_approx(50) for r in form.sys.A.atoms(sp.CRootOf)}
    return is_change_of(form, sys, lambda M: all(abs(x.xreplace(roots).n(50)) < 1e-30 for x in M))


@pytest.mark.parametrize("real", [True, False])
@pytest.mark.parametrize(
    "A",
    [
        "[-3 1 2; 1 -1 0; 1 0 -2]",
        companion([1, 1, 0]),
        companion([8, 4, 0]),
        companion([1, 2, 1, 2, 2, 0]),
        "[sqrt(2) 1; -1 0]",
        "[i 1; 1 0]",
    ],
)
def test_modal_form_is_exact_with_irrational_eigenvalues(A, real):
    sys = lt.ss(A)
    form = lt.modal_form(sys, real)
    assert is_change_to_thirty_digits(form, sys)
    assert not real or sys.A.has(sp.I) or not (form.sys.A.has(sp.I) or form.T.has(sp.I))
    assert pickle.loads(pickle.dumps(form)) == form


@given(sparse(2, 2, ENTRIES[4:]))
@settings(max_examples=12)
def test_modal_form_in_every_case(A):
    cases, generic = lt.sweep(lt.modal_form, A), lt.modal_form(A)
    for point in ({"a": x} for x in (-1, 0, 1, 2)):
        form, sys = cases.at(point), lt.ss(put(A, point))
        assert is_change_to_thirty_digits(form, sys) and not form.T.has(sp.I)
        assert sorted(form.sizes) == sorted(lt.modal_form(sys).sizes)
        if put(generic.assuming, point):
            T, T_inv = at(point, generic.T, generic.T_inv)
            assert (T * T_inv - sp.eye(2)).n(40).norm() < 1e-30 and not T.has(sp.I)


def test_a_cubic_with_a_parameter_splits_by_its_real_roots():
    cases = lt.sweep(lt.modal_form, "[0 1 0; 0 0 1; a 3 0]")
    assert [sorted(cases.at(a=a).sizes) for a in (1, 2, 3)] == [[1, 1, 1], [1, 2], [1, 2]]
    for a in (0, 1, 2, 3):
        sys = lt.ss([[0, 1, 0], [0, 0, 1], [a, 3, 0]])
        assert is_change_to_thirty_digits(cases.at(a=a), sys)


def test_imaginary_roots_give_real_blocks():
    A = lt.modal_form(companion([1, 0, 3, 0])).sys.A
    assert not A.has(sp.I) and (A + A.T).is_zero_matrix


def test_two_undamped_masses_assume_nothing_more():
    form = lt.modal_form("[0 1 0 0; -k-1 0 k 0; 0 0 0 1; k 0 -k 0]", assume="k > 0")
    assert form.assuming == (lt.k > 0) and not any(form.sys.A.diagonal())


def test_critical_damping_is_one_case():
    assert len(list(lt.sweep(lt.modal_form, "[0 1; -k -c]"))) == 3


def test_a_display_names_each_root_once():
    assert str(lt.modal_form("[-3 1 2; 1 -1 0; 1 0 -2]")).count("root(") == 3


@pytest.mark.parametrize(
    "f",
    [
        lt.controllable_form,
        lt.observable_form,
        lt.brunovsky_form,
        lt.kalman_decomposition,
        lt.modal_form,
        lt.controllable_decomposition,
        lt.observable_decomposition,
    ],
)
def test_a_static_gain_has_every_form(f):
    form = f(lt.tf("[1 2; 3 4]"))
    assert form.T.shape == (0, 0) and sp.Matrix([[1, 2], [3, 4]]) == form.sys.D


@pytest.mark.parametrize(
    ("call", "error", "words"),
    [
        (lambda x: lt.controllable_form(x), lt.NoSolutionError, "mode at 2 is uncontrollable"),
        (lambda x: lt.observable_form(x), lt.NoSolutionError, "mode at 1 is unobservable"),
        (lambda x: lt.controllable_form(x, "top"), lt.InputError, "layout is 'lower'"),
        (lambda x: lt.controllability_indices(x, order=1), lt.InputError, "order is"),
        (lambda x: lt.transform(x, "[1 1; 1 1]"), lt.NoSolutionError, "T is singular"),
        (lambda x: lt.transform(x, "[1 1]"), lt.InputError, "must be 2×2"),
        (lambda x: lt.kalman_decomposition(x.A), lt.InputError, "input matrix B"),
    ],
)
def test_refusals(call, error, words):
    with pytest.raises(error, match=words):
        call(lt.ss("[1 0; 0 2]", "[1; 0]", "[0 1]"))


def test_the_modal_form_takes_bare_matrices():
    A, B, C = "[0 1; -5 -2]", "[0; a]", "[1 0]"
    assert lt.modal_form(A, B, C=C) == lt.modal_form(lt.ss(A, B, C))
    assert lt.modal_form(A, C=C, real=False) == lt.modal_form(lt.ss(A, None, C), False)
