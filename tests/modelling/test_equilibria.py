"""Equilibria, against sympy's solver, against points that were planted, and against numbers."""

import pickle

import pytest
import sympy as sp
from hypothesis import assume, given, settings, strategies as st

import symlti as lt

pytestmark = pytest.mark.filterwarnings("ignore::symlti.AssumptionWarning")

x, y, a, u = sp.symbols("x y a u")
n = sp.Symbol("n", integer=True)


def rounded(points):
    return sorted(tuple(round(float(sp.re(sp.N(v, 30))), 9) + 0.0 for v in p) for p in points)


def polynomials(coefficients):
    terms = st.tuples(st.sampled_from(coefficients), st.sampled_from([1, x, y, x * y, x**2, y**2]))
    return st.lists(terms, min_size=2, max_size=3).map(lambda ts: sp.Add(*[c * m for c, m in ts]))


def real_solutions(f):
    """Pair the real roots of the two resultants, for equations with finitely many solutions."""
    sides = [sp.Poly(sp.resultant(*f, other), kept) for kept, other in ((x, y), (y, x))]
    xs, ys = ([r.evalf(40) for r in set(p.real_roots())] for p in sides)
    pairs = ((p, q) for p in xs for q in ys)
    return [p for p in pairs if all(abs(e.subs({x: p[0], y: p[1]})) < 1e-25 for e in f)]


def is_finite(f):
    return sp.gcd(*f).is_number and all(e.has(x) and e.has(y) for e in f)


@settings(max_examples=15)
@given(polynomials([1, -1, 2, -3]), polynomials([1, -1, 2]))
def test_every_real_solution_is_listed_once(first, second):
    assume(is_finite([first, second]))
    assert rounded(lt.equilibria([first, second], [x, y])) == rounded(
        real_solutions([first, second])
    )


@settings(max_examples=12)
@given(polynomials([1, -1, a]), st.sampled_from([x + y - 1, x - a * y, x * y - 1, y - x + a]))
def test_the_cases_hold_at_special_values(first, second):
    assume(is_finite([first, second]) and (first + second).has(a))
    try:
        cases = lt.sweep(lt.equilibria, [first, second], [x, y])
    except lt.UndecidedError:
        assume(False)
    for value in (-2, -1, 0, sp.Rational(1, 4), 1, 2):
        f = [first.subs(a, value), second.subs(a, value)]
        if is_finite(f):
            assert rounded(cases.at(a=value)) == rounded(real_solutions(f))


@pytest.mark.parametrize(
    ("f", "counts"),
    [
        (a * x - x**3, {-1: 1, 0: 1, 4: 3}),
        (x * (a - x), {0: 1, 1: 2}),
        (a + 3 * x - x**3, {0: 3, 2: 2, 3: 1}),
        (x**4 - 2 * x**2 + a, {-1: 2, 0: 3, "1/2": 4, 1: 2, 2: 0}),
        (x**4 - 4 * x + a, {0: 2, 3: 1, 4: 0}),
        (a - x * abs(x), {-4: 1, 0: 1, 4: 1}),
        (a - sp.sqrt(x), {-1: 0, 0: 1, 2: 1}),
        ((x - a) / (x - 1), {0: 1, 1: 0}),
        (x * sp.exp(a - x) - x, {0: 1, 3: 2}),
        (sp.exp(x) + sp.exp(-x) - a, {1: 0, 2: 1, 3: 2}),
        (sp.Max(-1, sp.Min(1, 2 * x)) - x - a, {0: 3, "1/2": 2, 1: 1}),
    ],
)
def test_bifurcations(f, counts):
    cases = lt.sweep(lt.equilibria, [f], [x])
    for value, count in counts.items():
        found = cases.at(a=value)
        assert len(set(rounded(found))) == len(found) == count
        assert all(abs(sp.N(f.subs({a: sp.S(value), x: p[0]}))) < 1e-12 for p in found)


def test_a_pendulum_has_a_periodic_family():
    cases = lt.sweep(lt.equilibria, "q'' + sin(q) = u", u0="a")
    down, up = cases.at(a="1/2")
    assert (down[0], up[0]) == (sp.pi / 6 + 2 * sp.pi * n, 5 * sp.pi / 6 + 2 * sp.pi * n)
    assert [p[0] for p in cases.at(a=1)] == [sp.pi / 2 + 2 * sp.pi * n] and cases.at(a=2) == []
    assert lt.linearize("q'' + sin(q) = u", x0=up, u0="1/2").A[1, 0] == sp.sqrt(3) / 2
    found = lt.equilibria("q'' + sin(q) = u")
    assert "for every integer n" in str(found) and pickle.loads(pickle.dumps(found)) == found


def test_a_continuum_is_described():
    line = lt.equilibria("[v; u]", "x, v", "u")
    assert (list(line[0]), line.free, line.where) == ([x, 0], ((x,),), (sp.true,))
    circle = lt.equilibria("[x*(1 - x^2 - y^2); y*(1 - x^2 - y^2)]", "x, y")
    assert [list(p) for p in circle] == [[0, 0], [x, y]]
    assert circle.where[1].subs({x: 0, y: 1}) and not circle.where[1].subs({x: 1, y: 1})


def test_a_curve_may_shrink_to_a_point_or_vanish():
    cases = lt.sweep(lt.equilibria, "[a - x^2 - y^2; 0]", "x, y")
    assert cases.at(a=-1) == [] and cases.at(a=0) == [sp.zeros(2, 1)]
    assert cases.at(a=1).free == ((x, y),)


def test_the_input_that_holds_a_state():
    tanks = ("[u - sqrt(h1 - h2); sqrt(h1 - h2) - 2*sqrt(h2)]", "h1, h2", "u")
    assert lt.equilibria(*tanks, x0={"h2": 4}) == [sp.Matrix([4])]
    assert lt.equilibria(*tanks, u0=4) == [sp.Matrix([20, 4])]
    assert lt.equilibria(*tanks, x0=[1, 1]) == []
    assert lt.equilibria("h'' = 1 - i^2/h^2", u="i", x0=2) == [sp.Matrix([-2]), sp.Matrix([2])]


def test_fixed_points_in_discrete_time():
    expected = [sp.Matrix([0]), sp.Matrix([sp.Rational(1, 2)])]
    assert lt.equilibria("2*x*(1 - x)", "x", dt=True) == expected
    assert lt.equilibria("y(k+2) = 2 y(k+1) (1 - y(k))") == [p.col_join(p) for p in expected]


def test_a_plain_call_says_what_it_assumed():
    with pytest.warns(lt.AssumptionWarning, match="a > 0"):
        assert len(lt.equilibria("a - x^2", "x")) == 2


@pytest.mark.parametrize(
    ("call", "error", "words"),
    [
        (lambda: lt.equilibria("x - cos(x)", "x"), lt.UndecidedError, "no formula"),
        (lambda: lt.equilibria("u - x", "x", "u", 1, x0=1), lt.InputError, "leave u0 out"),
        (lambda: lt.equilibria("[v; -x]", "x"), lt.InputError, "one equation for each"),
    ],
)
def test_refusals(call, error, words):
    with pytest.raises(error, match=words):
        call()
