"""Results saved in format 1 still open, and mean what they meant. Their wording may change."""

import pickle
import re
from pathlib import Path

import pytest
import sympy as sp
from derivation_checks import verify

import symlti as lt
from symlti.notation import latex

a, K, T, w = sp.symbols("a K T w")
m = sp.Symbol("m", positive=True)
s, t, M = lt.s, lt.t, sp.Matrix
A, B = M([[0, a], [2, -1]]), M([0, 1])


@pytest.fixture(scope="module")
def stored():
    return pickle.loads((Path(__file__).parent / "stored" / "format-1.pickle").read_bytes())


def same(x, y):
    return sp.simplify(M([x]) - M([y])).is_zero_matrix


def test_each_prints_typesets_and_can_be_stored_again(stored):
    assert len(stored) == 29
    for name, value in stored.items():
        assert str(value) and repr(value), name
        assert value.latex() if isinstance(value, lt.Derivation) else latex(value), name
        assert pickle.loads(pickle.dumps(value)) == value, name


def test_systems(stored):
    system, G = stored["state space"], stored["transfer function"]
    assert isinstance(system, lt.StateSpace) and isinstance(G, lt.TransferFunction)
    assert (M([[0, 1], [0, -1 / m]]), M([0, 1 / m])) == (system.A, system.B)
    assert (M([[1, 0]]), M([0]), T) == (system.C, system.D, system.dt)
    assert lt.is_reachable(system)
    assert same(G.expr, K / (s * (s + a))) and G.dt == 0
    assert G.assuming.subs(K, 1) and not G.assuming.subs(K, -1)


def test_conditions(stored):
    stable = stored["condition"]
    assert [stable.at(K=x) for x in (0, 1, 6)] == [False, True, False]
    assert stable.check("0 < K < 6") and stable.as_set() == sp.Interval.open(0, 6)
    steerable = stored["condition with an aside"]
    assert steerable.at(a=0) and not steerable.aside.at(a=0) and steerable.aside.at(a=1)
    cubic = stored["condition with a root"]
    assert cubic.expr.has(sp.CRootOf) and cubic.check("a^3 > a + 1")
    assert [cubic.at(a=x) for x in (1.32, 1.33)] == [False, True]


def test_cases(stored):
    assert [stored["cases"].at(a=x) for x in (-1, 0, 1)] == [1, 2, 1]
    gains = stored["cases with an error"]
    assert gains.at(a=1) == M([[4, 2]]) and isinstance(gains.at(a=0), lt.NoSolutionError)
    assert [stored["root counts"].at(a=x) for x in (1, 0, -1)] == [(2, 0, 0), (0, 2, 0), (0, 0, 2)]


def test_verdict_and_error(stored):
    verdict = stored["verdict"]
    assert not verdict and verdict.reason and verdict.counterexample["a"] < 0
    assert isinstance(stored["error"], lt.NoSolutionError)


def test_derivations(stored):
    gain = stored["derivation"].result
    assert same((A - B * gain).charpoly(s).as_expr(), (s + 1) * (s + 2))
    assert stored["derivation with row operations"].result == 1
    assert stored["derivation with a table"].result.counts == (2, 0, 0)
    for name in ("derivation", "derivation with row operations", "derivation with a table"):
        assert stored[name].steps and stored[name].markdown()
    verify(stored["derivation"])


def test_forms(stored):
    form = stored["canonical form"]
    assert same(form.T * A * form.T_inv, form.sys.A) and same(form.sys.A, M([[0, 1], [2 * a, -1]]))
    assert form.assuming.subs(a, 1) and not form.assuming.subs(a, 0)
    form = stored["brunovsky form"]
    assert form.indices == (2,) and M([[0, 1], [0, 0]]) == form.sys.A
    assert same(form.T * (A - B * form.K) * form.T_inv, form.sys.A)
    for name in ("decomposition", "modal form"):
        system, change = stored[name]
        assert change * M([[-1, 1], [0, -2]]) == system.A * change and change.det() != 0
    assert stored["decomposition"].sizes == (1, 0, 0, 1)
    assert stored["modal form"].sys.A.is_diagonal()


def test_signals(stored):
    motion = stored["response"]
    assert same(motion.y_zero_input, a * sp.exp(-t)) and same(motion.y_zero_state, 1 - sp.exp(-t))
    assert same(motion.x, 1 + (a - 1) * sp.exp(-t)) and motion.t == t
    blocked = stored["blocking input"]
    assert blocked.zero == -1 and any(blocked.x0) and same(blocked.x, blocked.x0 * sp.exp(-t))
    assert same(blocked.x.diff(t), M([blocked.x[1], blocked.u[0]])) and same(sum(blocked.x), 0)
    gain = stored["frequency response"]
    assert same(gain[0], 1 / (1 + sp.I * w)) and gain.phase.subs(w, 1) == M([-sp.pi / 4])


def test_tables(stored):
    routh, jury = stored["routh table"], stored["jury table"]
    assert same(M(routh.first_column), M([1, 3, (6 - K) / 3, K]))
    assert lt.check(routh, "0 < K < 6")
    assert jury.stable and jury.counts == (2, 0, 0) and jury.variable == lt.z


def test_polynomial_methods_and_designs(stored):
    diagonal, U, V = stored["smith-mcmillan form"]
    assert diagonal.is_diagonal() and same(U * M([[1 / s, 1], [0, 1 / (s + 1)]]) * V, diagonal)
    design, inputs = stored["decoupling"], M([[1, 1], [0, 1]])
    loop = (s * sp.eye(2) - M([[0, 1], [1, 0]]) + inputs * design.K).inv() * inputs * design.N
    assert same(loop, sp.eye(2) / s) and design.relative_degrees == (1, 1)
    factors = stored["coprime factors"]
    n, d, x, y = (part.expr for part in (factors.N, factors.M, factors.X, factors.Y))
    assert same(n / d, 1 / (s - 1)) and same(x * n + y * d, 1)


def test_roots_and_sums_over_them(stored):
    numbered, symbolic = stored["numbered roots"], stored["roots with a parameter"]
    assert set(numbered) == {sp.CRootOf(s**3 + s + 1, j) for j in range(3)}
    assert {root.subs(a, 1) for root in symbolic} == set(numbered)
    for y in (stored["sum over roots"][0], stored["response with a sum over roots"].y[0]):
        assert y.has(sp.RootSum)
        assert [y.diff(t, j).subs(t, 0) for j in range(6)] == [0, 0, 1, 0, -1, -1]


def test_a_frequency_response_keeps_what_its_phase_needs():
    file = Path(__file__).parent / "stored" / "format-1-phase.pickle"
    general, special, counts = pickle.loads(file.read_bytes()).values()
    for gain in (general.subs(a, 1), special):
        assert float(gain.phase[0].subs(w, 10)) == pytest.approx(-3 * float(sp.atan(10)))
    assert counts == (1, 1, 1) and str(counts).endswith("1 unstable")


def test_new_pickles_name_the_modules_that_old_ones_do():
    values = [
        lt.frequency_response("1/(s + a)"),
        lt.root_counts("s + 1"),
        lt.poles("1/(s^3 + s + a)"),
    ]
    content = pickle.dumps([*values, lt.impulse_response("1/(s^3 + s + 1)")], protocol=2)
    assert set(re.findall(rb"c(symlti[.\w]*)\n", content)) == {
        b"symlti.values",
        b"symlti.algebra.roots",
        b"symlti.analysis.frequency",
        b"symlti.analysis.root_sums",
        b"symlti.analysis.tables",
    }
