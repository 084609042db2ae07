"""The norms against quadrature and a fine grid of frequencies, and the bound against the norm."""

import itertools
import pickle
import random

import numpy as np
import pytest
import sympy as sp

import symlti as lt

pytestmark = pytest.mark.filterwarnings("ignore::symlti.AssumptionWarning")
ANGLES = (np.arange(10_000) + 0.5) * np.pi / 10_000
VALUES = [sp.Rational(x) for x in ["-1", "0", "1/2", "1"]]


def by_grid(A, B, C, D, discrete):
    """Return the H2 and H∞ norms of a stable system, from its values around the boundary."""
    points = np.exp(1j * ANGLES) if discrete else 1j * np.tan(ANGLES / 2)
    A, B, C, D = (np.array(M, dtype=float) for M in (A, B, C, D))
    G = C @ np.linalg.solve(points[:, None, None] * np.eye(len(A)) - A, B[None]) + D
    weights = 1 if discrete else (1 + abs(points) ** 2) / 2
    energy = np.mean((abs(G) ** 2).sum(axis=(1, 2)) * weights)
    return np.sqrt(energy), np.linalg.svd(G, compute_uv=False).max()


@pytest.mark.parametrize("seed", range(8))
def test_random_systems_agree_with_a_grid(seed):
    chance, discrete = random.Random(seed), seed % 2 == 1
    n, outputs, inputs = chance.randint(2, 4), chance.randint(1, 2), chance.randint(1, 2)

    def matrix(rows, cols):
        return sp.Matrix(rows, cols, lambda *_: sp.Rational(chance.randint(-20, 20), 10))

    A = matrix(n, n)
    modes = np.linalg.eigvals(np.array(A, dtype=float))
    A = A / int(abs(modes).max() + 1.5) if discrete else A - sp.eye(n) * int(modes.real.max() + 1.5)
    B, C, D = matrix(n, inputs), matrix(outputs, n), matrix(outputs, inputs) * int(discrete)
    system = lt.ss(A, B, C, D, dt=discrete)
    for kind, expected in zip((2, "inf"), by_grid(A, B, C, D, discrete), strict=True):
        assert float(lt.norm(system, kind)) == pytest.approx(expected, rel=1e-5)
        assert lt.has_norm_below(system, round(expected * 1.001, 4), kind)
        assert not lt.has_norm_below(system, round(expected * 0.999, 4), kind)


@pytest.mark.parametrize("kind", [2, "inf"])
@pytest.mark.parametrize(
    "G",
    [
        "(s + a)/(b*s^2 + s + 1)",
        "(s + a)/((s + b)(s + 1))",
        "(a*s + 1)/(b*s + 1)",
        "a/(z^2 - z + b)",
        "[1/(s + a), 0; 0, b/(s + 1)]",
    ],
)
def test_the_cases_and_the_bound_hold_at_special_values(G, kind):
    cases, bounded = lt.sweep(lt.norm, G, kind), lt.has_norm_below(G, 1, kind)
    for a, b in itertools.product(VALUES, repeat=2):
        fixed = G.replace("a", f"({a})").replace("b", f"({b})")
        value = lt.norm(lt.tf(fixed, dt="z" in G), kind)
        found = cases.at(a=a, b=b)
        assert found == value or abs(sp.N(found - value, 30)) < 1e-25, (a, b)
        assert bounded.at(a=a, b=b) == bool(value < 1), (a, b)


def test_the_resonant_peak_of_the_textbooks():
    m, c, k = sp.symbols("m c k")
    peaks = lt.sweep(lt.norm, "1/(m*s^2 + c*s + k)", "inf", assume="m > 0, c > 0, k > 0")
    assert [value for _, value in peaks] == [2 * m / (c * sp.sqrt(4 * k * m - c**2)), 1 / k]
    assert next(iter(peaks))[0].check("c^2 < 2*k*m")


def test_a_bound_that_is_met_is_not_kept():
    assert not lt.has_norm_below("1/(s^2 + s + 1)", "2/sqrt(3)")
    assert not lt.has_norm_below("s/(s + 1)", 1)  # only in the limit
    assert lt.has_norm_below("s/(s + 1)", "g").check("g > 1")
    assert not lt.has_norm_below("0/(s + 1)", 0)


def test_what_is_unstable_or_improper_has_no_finite_norm():
    assert lt.norm("1/s", "inf") == lt.norm("s + 1", "inf") == lt.norm("s/(s + 1)", 2) == sp.oo
    hidden = lt.ss("[1 0; 0 -1]", "[0; 1]", "[0 1]")
    assert lt.norm(hidden, "inf") == 1 and not lt.has_norm_below(hidden, 2)


def test_a_sampled_plant_with_irrational_coefficients():
    plant = lt.c2d(lt.tf("1/(s^3 + s^2 + 3s + 2)"), 0.5)
    values = sp.lambdify(lt.z, lt.evalf(plant.num / plant.den, 15))(np.exp(1j * ANGLES))
    assert float(lt.norm(plant, "inf")) == pytest.approx(abs(values).max(), rel=1e-5)
    assert lt.has_norm_below(plant, 1.14) and not lt.has_norm_below(plant, 1.13)


def test_a_bound_over_a_range_pickles():
    robust = lt.has_norm_below("s(s + a)/(s^2 + a*s + K)", 1.5).for_all("a", "1 <= a <= 2")
    assert pickle.loads(pickle.dumps(robust)).check("0 <= K < (15 + 5*sqrt(5))/24")


@pytest.mark.parametrize(
    ("ask", "words"),
    [
        (lambda: lt.norm("1/(s + 1)", 1), 'must be 2 or "inf"'),
        (lambda: lt.norm("[1 2; 3 4]"), "singular_values"),
        (lambda: lt.norm("1/(s + 1 + i)"), "real coefficients"),
        (lambda: lt.has_norm_below("1/(s + 1)", "1/(s + 2)"), "varies with frequency"),
    ],
)
def test_bad_input_names_its_cause(ask, words):
    with pytest.raises(lt.InputError, match=words):
        ask()


def test_a_norm_is_marked_also_in_decibels():
    peak = lt.question(lt.norm, "1/(s^2 + s + 1)", "inf")
    marks = [peak.mark(x).status for x in ("2/sqrt(3)", "1.155", "1.25 dB", "1.25", "2 dB")]
    assert marks == ["right", "rounded", "rounded", "wrong", "wrong"]
