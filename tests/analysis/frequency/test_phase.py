"""The phase against numpy's unwrapping of the gain along a fine grid."""

import pickle

import numpy as np
import pytest
import sympy as sp
from derivation_checks import verify

import symlti as lt

K, w = sp.symbols("K w")


def unwrapped(entry, frequency, integrators):
    grid = np.linspace(1e-4, float(frequency), 20001)
    x, points = (lt.z, np.exp(1j * grid)) if entry.has(lt.z) else (lt.s, 1j * grid)
    angles = np.unwrap(np.angle(sp.lambdify(x, entry)(points))) + integrators * np.pi / 2
    turns = round(angles[0] / np.pi)
    return angles[-1] - (turns + turns % 2 + integrators / 2) * np.pi


@pytest.mark.parametrize(
    ("G", "integrators"),
    [
        ("1/(s + 1)^3", 0),
        ("1/(s^2 (s + 1))", 2),
        ("-2/(s^3 (s + 1))", 3),
        ("s^3/(s + 1)^4", -3),
        ("(1 - s)^3/(1 + s)^3", 0),
        ("1/(s - 1)", 0),
        ("1/((s - 1)(s - 2))", 0),
        ("(s^2 - s + 1)/(s^2 + s + 2)^2", 0),
        ("1/(s^3 + 3s^2 + 2s + 1)", 0),
        ("1/(s^3 + 3s^2 + 2s + 9)", 0),
        ("1/(s^3 - 3s^2 + 2s - 1)", 0),
        ("1/(s^4 + 2s^3 + 4s^2 + 2s + 1)", 0),
        ("1/((s + 1)^7 + 1/3)", 0),
        ("1/((1 - s)^5 + 1/3)", 0),
        ("1/(s + sqrt(2))^3", 0),
        ("1/(z^2 (z - 1))", 1),
        ("(z - 2)/(z - 1)^2", 2),
        ("1/(2z - 1)^3", 0),
        ("(z^2 + z + 3)/(4z^2 - z + 1)^2", 0),
        ("1/(8z^3 + z + 1)", 0),
        ("1/(z^4 + z + 5)", 0),
        ("1/(9z^5 + z^2 + 1)", 0),
    ],
)
def test_the_phase_is_that_of_the_bode_plot(G, integrators):
    system = lt.tf(G)
    general = lt.frequency_response(system, w)
    for frequency in (sp.S.Half, 1, 2, 3, *([sp.pi] if system.is_discrete else [20])):
        expected = unwrapped(system.expr, frequency, integrators)
        for found in (
            lt.frequency_response(system, frequency).phase,
            general.phase.subs(w, frequency),
            general.subs(w, frequency).phase,
        ):
            assert float(found[0]) == pytest.approx(expected)
    for frequency in (-2, 7):
        polar = general.magnitude[0] * sp.exp(sp.I * general.phase[0]) - general[0]
        assert abs(complex(polar.subs(w, frequency).evalf())) < 1e-9


@pytest.mark.parametrize("G", ["K/(s + 1)^3", "K/(s^3 + 3s^2 + 2s + K^2)", "1/(8z^3 + K z + 1)"])
@pytest.mark.parametrize("gain", [-2, 1, 3])
def test_the_phase_with_a_parameter(G, gain):
    expected = unwrapped(lt.tf(G).expr.subs(K, gain), 3, 0)
    for found in (
        lt.frequency_response(G, w).phase.subs({K: gain, w: 3}),
        lt.frequency_response(G, 3).phase.subs(K, gain),
        lt.sweep(lt.frequency_response, G, 3).at(K=gain).phase,
    ):
        assert float(found[0]) == pytest.approx(expected)


def test_the_phase_reads_as_in_a_book():
    def phase(*args, **kwargs):
        return lt.frequency_response(*args, **kwargs).phase[0]

    assert phase("1/(s + 1)^3", 2) == -3 * sp.atan(2)
    assert phase("1/(s^2 (s + 1))", w) == -sp.pi - sp.atan(w)
    assert phase("K/(s (s + 1))", w, assume="K > 0, w > 0") == -sp.pi / 2 - sp.atan(w)
    assert phase("1/z^3", w) == -3 * w
    assert phase("1/(s^4 + 3s^2 + 1)", 2) == -2 * sp.pi


def test_the_turns_are_stored_and_do_not_outlive_a_change():
    gain = lt.frequency_response("1/(s + 1)^3", 2)
    assert pickle.loads(pickle.dumps(gain)).phase[0] == -3 * sp.atan(2)
    gain[0] = sp.I
    assert gain.phase[0] == sp.pi / 2


@pytest.mark.parametrize("G", ["1/(s (s + 1)^3)", "K/(s^3 + 3s^2 + 2s + K)", "1/(8z^3 + z + 1)"])
def test_the_derivation_gives_the_gain_back(G):
    assert verify(lt.derive(lt.frequency_response, G))
