"""Each stability question against an oracle at one point, on a grid with the special values."""

import pytest
import root_oracle as oracle
import sympy as sp
from hypothesis import given, settings, strategies as st
from plain_arithmetic import a, b, put, sparse

import symlti as lt

s, z = lt.s, lt.z
HALF = sp.Rational(1, 2)
GRID = [{"a": x, "b": y} for x in (0, 1, -1, -HALF, 2) for y in (0, 1, -1, HALF)]
ENTRIES = [0, 0, 0, 0, 0, 1, -1, -1, -HALF, a, a, -a, b, a - 1]
COEFFICIENTS = [0, 1, 1, 2, -1, HALF, a, a, b, a + 1]
fewer = settings(max_examples=15)


@st.composite
def systems(draw):
    n, m = draw(st.integers(1, 3)), draw(st.integers(1, 2))
    entries = [x for x in ENTRIES if n < 3 or x != b]
    return draw(sparse(n, n, entries)), draw(sparse(n, m, entries)), draw(sparse(1, n, entries))


def polynomials(most):
    coefficients = st.lists(st.sampled_from(COEFFICIENTS), min_size=1, max_size=most + 1)
    return coefficients.map(lambda found: sp.Add(*[c * s**k for k, c in enumerate(found)]))


def agrees(condition, truth, *things):
    known = {}
    for point in GRID:
        values = tuple(
            sp.ImmutableMatrix(x) if x.is_Matrix else x for x in (put(y, point) for y in things)
        )
        if values not in known:
            known[values] = truth(*values)
            assert known[values] is None or condition.at(point) is bool(known[values]), point


@fewer
@given(systems(), st.booleans())
def test_free_motion(system, discrete):
    A = system[0]
    agrees(lt.is_stable(A, dt=discrete), lambda A: oracle.stable(oracle.charpoly(A), discrete), A)
    agrees(lt.is_lyapunov_stable(A, dt=discrete), lambda A: oracle.bounded(A, discrete), A)


@fewer
@given(systems(), st.booleans())
def test_fixed_modes(system, discrete):
    A, B, _ = system
    condition = lt.is_stabilizable(A, B, dt=discrete)
    agrees(condition, lambda A, B: oracle.stabilizable(A, B, discrete), A, B)
    assert lt.is_detectable(A.T, B.T, dt=discrete).expr == condition.expr


@fewer
@given(systems(), st.booleans())
def test_bounded_output_of_a_system(system, discrete):
    def truth(A, B, C):
        return all(oracle.bounded_output(g, discrete) for g in oracle.transfer(A, B, C))

    agrees(lt.is_bibo_stable(lt.ss(*system, dt=discrete)), truth, *system)


@given(polynomials(2), polynomials(2).filter(bool), st.booleans())
def test_bounded_output_of_a_fraction(num, den, discrete):
    def truth(num, den):
        return oracle.bounded_output(num / den, discrete) if sp.expand(den) else None

    G = (num / den).subs(s, z) if discrete else num / den
    agrees(lt.is_bibo_stable(G, dt=discrete), truth, num, den)


@given(polynomials(3), st.booleans())
def test_polynomials(p, discrete):
    condition = (lt.is_schur if discrete else lt.is_hurwitz)(p)
    agrees(condition, lambda p: oracle.stable(p, discrete), p)


@given(polynomials(2), polynomials(2))
def test_coprimeness(p, q):
    agrees(lt.is_coprime(p, q), lambda p, q: sp.Poly(p, s).gcd(sp.Poly(q, s)).degree() == 0, p, q)


@pytest.mark.parametrize(
    ("A", "dt", "expected"),
    [
        ("[0 1 0 0; -1 0 a 0; 0 0 0 1; 0 0 -1 0]", 0, "a = 0"),
        ("[0 1 0 0; -1 0 1 0; 0 0 0 1; 0 0 -a 0]", 0, "a > 0 and a != 1"),
        ("[0 1 0 0; 0 0 1 0; 0 0 0 1; -1 0 -a 0]", 0, "a > 2"),
        ("[0 1 0 0; -2 0 a 0; 0 0 0 1; a 0 -2 0]", 0, "-2 < a < 2"),
        ("[a 1; 0 b]", 0, "a <= 0 and b <= 0 and a + b < 0"),
        ("[-1 a; 0 -1]", True, "a = 0"),
        ("[a 1; 0 a]", True, "-1 < a < 1"),
        ("[cos(q) -sin(q); sin(q) cos(q)]", True, "always"),
        ("[i a; 0 i]", 0, "a = 0"),
        ("[i a; 0 -i]", 0, "always"),
        ("[0 1; a^2-2 0]", 0, "a^2 < 2"),
    ],
)
def test_repeated_roots_on_the_boundary(A, dt, expected):
    assert lt.is_lyapunov_stable(A, dt=dt).check(expected)


@pytest.mark.parametrize(
    ("G", "expected"),
    [
        ("(a s^2 + 1)/(s + 1)", "a = 0"),
        ("(s + 2)/(a s + 1)", "a > 0"),
        ("(s - 1)(s + a)/((s - 1)^2 (s + 3))", "a = -1"),
        ("(s - a)/((s - 1)(s - b))", "a = 1 and b < 0"),
        ("(s^2 + a)/((s^2 + 2)(s + 1))", "a = 2"),
        ("(s - a)/(s^2 - 2)", "a = sqrt(2)"),
        ("[1/(s + a), b/s]", "a > 0 and b = 0"),
        ("a z", "a = 0"),
        ("(z - a)/(z (z - 1))", "a = 1"),
    ],
)
def test_cancellation_and_properness(G, expected):
    assert lt.is_bibo_stable(G).check(expected)
    assert lt.is_stable(lt.tf(G)).check(expected)


def chain(n, damping):
    m, k, c = (sp.symbols(f"{x}1:{n + 1}", positive=True) for x in "mkc")
    E = sp.Matrix(n, n, lambda i, j: int(i == j) - int(i == j + 1))
    K, D = (sp.diag(*m) ** -1 * E.T * sp.diag(*x) * E for x in (k, c))
    return sp.Matrix([[sp.zeros(n), sp.eye(n)], [-K, -damping * D]])


def test_energy_settles_masses_on_springs():
    assert lt.is_stable(chain(4, 1)).expr is sp.true
    assert lt.is_lyapunov_stable(chain(5, 0)).expr is sp.true
    assert lt.is_stable(chain(2, 0)).expr is sp.false
    assert lt.is_lyapunov_stable(chain(2, -1)).expr is sp.false


def test_energy_is_not_claimed_for_circulatory_forces():
    A = sp.Matrix([[0, 0, 1, 0], [0, 0, 0, 1], [-1, a, -1, 0], [-a, -1, 0, -1]])
    assert lt.is_stable(A).check("-1 < a < 1")


def test_no_states():
    gain = lt.ss([], [], [], "[1 2]")
    for question in ("stable", "lyapunov_stable", "bibo_stable", "stabilizable", "detectable"):
        assert getattr(lt, f"is_{question}")(gain)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: lt.is_stable("1/(s + a)"), "tf"),
        (lambda: lt.is_lyapunov_stable(s**2 + 1), "is_hurwitz"),
        (lambda: lt.is_bibo_stable("[0 1; 1 0]"), "needs B and C"),
        (lambda: lt.is_stabilizable("[0 1; 1 0]"), "input matrix B"),
        (lambda: lt.is_hurwitz("1/s"), "not a polynomial"),
        (lambda: lt.is_coprime("s + 1", "z + 1"), "one variable"),
        (lambda: lt.is_positive_definite("[1 2; 0 1]"), "symmetric"),
        (lambda: lt.lyap("[1 2; 0 1]", "[1]"), "size of A"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(lt.InputError, match=message):
        call()


@fewer
@given(
    st.integers(1, 3).flatmap(lambda n: st.tuples(*[sparse(n, n, [*ENTRIES, 2])] * 2)),
    st.booleans(),
)
def test_lyapunov_equations(matrices, discrete):
    A, Q = matrices
    cases = lt.sweep(lt.dlyap if discrete else lt.lyap, A, Q)
    for point in GRID[::3]:
        M, X, unit = put(A, point), cases.at(point), sp.eye(A.rows)
        if discrete:
            operator = sp.kronecker_product(M, M) - sp.eye(A.rows**2)
        else:
            operator = sp.kronecker_product(M, unit) + sp.kronecker_product(unit, M)
        if isinstance(X, lt.NoSolutionError):
            assert operator.det() == 0
        else:
            assert operator * X.reshape(len(X), 1) == -put(Q, point).reshape(len(X), 1)


def test_a_complex_lyapunov_equation_conjugates():
    A = sp.Matrix([[-1 + sp.I, 1], [0, -2]])
    X = lt.lyap(A, sp.eye(2))
    assert (A * X + X * A.H).expand() == -sp.eye(2)
    with pytest.raises(lt.NoSolutionError, match="λ = i"):
        lt.lyap("[i]", "[1]")


@fewer
@given(st.integers(1, 3).flatmap(lambda n: sparse(n, n, ENTRIES)))
def test_definiteness(M):
    M = M + M.T + sp.eye(M.rows)
    agrees(lt.is_positive_definite(M), lambda M: oracle.stable(oracle.charpoly(-M), False), M)


def test_definiteness_needs_symmetry():
    assert lt.is_positive_definite("[2 a; b 2]").check("a = b and a^2 < 4")
    assert lt.is_positive_definite("[a i; -i 1]").check("a > 1")


def test_a_negative_coefficient_settles_boundedness_without_a_resultant():
    A = chain(6, 0)
    A[6:, :6] *= -1
    assert lt.is_lyapunov_stable(A).expr is sp.false
