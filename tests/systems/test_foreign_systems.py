"""Conversion from and to python-control, SciPy and sympy.physics.control."""

import subprocess
import sys

import control
import numpy as np
import pytest
import sympy as sp
from scipy import signal
from sympy.physics import control as spc

import symlti as lt

a, p = sp.symbols("a p")
s = lt.s
MATRICES = [[0, 1], [-0.1, -1 / 3]], [[0, 1], [1, 0]], [[1, 0]], [[0, 2.5]]
EXACT = "[0 1; -1/10 -1/3]", "[0 1; 1 0]", "[1 0]", "[0 5/2]"
LAG, LEAD = spc.TransferFunction(a, p + 1, p), spc.TransferFunction(p + 0.5, p + 2, p)


@pytest.mark.parametrize(
    "foreign, dt",
    [
        (control.ss(*MATRICES), 0),
        (control.ss(*MATRICES, None), 0),
        (control.ss(*MATRICES, True), True),
        (control.ss(*MATRICES, 1), 1),
        (control.ss(*MATRICES, 0.1), "1/10"),
        (signal.lti(*MATRICES), 0),
        (signal.dlti(*MATRICES), True),
        (signal.dlti(*MATRICES, dt=0.1), "1/10"),
        (spc.StateSpace(*map(sp.Matrix, MATRICES)), 0),
    ],
)
def test_state_space_keeps_its_matrices_and_time_base(foreign, dt):
    ours = lt.ss(foreign)
    assert ours == lt.ss(*EXACT, dt) and (ours.dt is True) == (dt is True)
    assert lt.is_controllable(foreign)


@pytest.mark.parametrize(
    "foreign, expected, dt",
    [
        (control.tf([1, 1], [1, 3, 2]), "1/(s + 2)", 0),
        (control.tf([2], [1]), "2", 0),
        (control.tf([0], [1, 1]), "0", 0),
        (control.tf([0.1], [1, -0.5], 0.2), "0.1/(z - 0.5)", "1/5"),
        (control.tf([[[1], [1, 0]]], [[[1, 1], [1, 2]]]), "[1/(s+1), s/(s+2)]", 0),
        (control.zpk([-1], [-2, -3], 4), "4(s+1)/((s+2)(s+3))", 0),
        (signal.lti([1], [3, 1]), "1/(3s + 1)", 0),
        (signal.lti([[1, 0], [0, 1]], [1, 1]), "[s/(s+1); 1/(s+1)]", 0),
        (signal.lti([], [-1 + 2j, -1 - 2j], 0.3), "0.3/(s^2 + 2s + 5)", 0),
        (signal.dlti([0.5], [0.1, 0.2], 2), "2(z - 0.5)/((z - 0.1)(z - 0.2))", True),
        (signal.dlti([1], [1, -1], dt=2), "1/(z - 1)", 2),
        (LAG, "a/(s+1)", 0),
        (spc.TransferFunction(1, lt.z - a, lt.z), "1/(z - a)", True),
        (spc.Series(LAG, LEAD), "a(s + 1/2)/((s+1)(s+2))", 0),
        (spc.Parallel(LAG, LAG), "2a/(s+1)", 0),
        (spc.Feedback(LAG), "a/(s + 1 + a)", 0),
        (spc.PIDController(1, a, 0, 0, p), "1 + a/s", 0),
        (spc.TransferFunctionMatrix([[LAG], [LAG * LAG]]), "[a/(s+1); a^2/(s+1)^2]", 0),
        (spc.MIMOSeries(*[spc.TransferFunctionMatrix([[LAG]])] * 2), "a^2/(s+1)^2", 0),
    ],
)
def test_transfer_functions(foreign, expected, dt):
    assert lt.tf(foreign) == lt.tf(expected, dt=dt)


def test_a_connection_of_state_spaces_keeps_every_state():
    part = spc.StateSpace(*[sp.Matrix([x]) for x in (a, 1, 1, 0)])
    assert lt.charpoly(spc.Series(part, part)).expand() == ((s - a) ** 2).expand()


def test_symbols_come_back_as_they_went_in():
    m, own = sp.Symbol("m", positive=True), sp.Symbol("s", complex=True)
    assert lt.tf(spc.TransferFunction(1, m * own + 1, own)).parameters == (m,)


def test_a_rounded_float_is_warned_of():
    with pytest.warns(UserWarning, match="rounded"):
        lt.tf(control.tf([1], [1, np.sqrt(2)]))


@pytest.mark.parametrize(
    "foreign, message",
    [
        (control.frd([1, 2], [1, 2]), "FrequencyResponseData"),
        (control.nlsys(lambda t, x, u, p: -x, states=1, inputs=1), "linear"),
        (signal.lti([[np.nan]], [[1]], [[1]], [[0]]), "NaN|finite"),
        (spc.TransferFunction(s, p + 1, p), "Rename"),
        (spc.TransferFunction(sp.exp(-p), p + 1, p), "exp"),
    ],
)
def test_what_is_no_rational_system_is_refused(foreign, message):
    with pytest.raises(lt.InputError, match=message):
        lt.tf(foreign)


@pytest.mark.parametrize("dt", [0, True, 1, "1/3"])
def test_round_trip_through_python_control(dt):
    system = lt.ss(*EXACT, dt)
    assert lt.ss(system.to_control()) == system
    assert lt.tf(lt.tf(system).to_control()) == lt.tf(system)
    assert system.to_control()(2j) == pytest.approx(lt.tf(system).to_control()(2j))


def test_irrational_numbers_and_static_gains_go_to_python_control():
    assert lt.tf("sqrt(2)/(s + pi)").to_control()(1) == pytest.approx(2**0.5 / (1 + np.pi))
    gain = lt.ss(lt.tf("[1 2]"))
    assert lt.ss(gain.to_control()) == gain == lt.ss(gain.to_sympy())


@pytest.mark.parametrize("G", ["a/(s + 1)", "[1/s, a; 0, s/(s + a)]"])
def test_round_trip_through_sympy(G):
    assert lt.tf(lt.tf(G).to_sympy()) == lt.tf(G)
    system = lt.ss("[0 a; 2 -1]", "[0; 1]", "[1 0]")
    assert lt.ss(system.to_sympy()) == system


@pytest.mark.parametrize(
    "convert, message",
    [
        (lambda: lt.ss("a", "1", "b").to_control(), r"depends on a, b.*subs\(a=1\)"),
        (lambda: lt.ss("1", "1", "1", dt="T").to_control(), "depends on T"),
        (lambda: lt.ss("1", "1").to_control(), "given no C"),
        (lambda: lt.ss("1").to_sympy(), "given no B or C"),
        (lambda: lt.ss("i", "1", "1").to_control(), "only real"),
        (lambda: lt.ss("10^400", "1", "1").to_control(), "too large"),
        (lambda: lt.tf("1/z").to_sympy(), "discrete"),
    ],
)
def test_what_the_other_library_cannot_hold(convert, message):
    with pytest.raises(lt.InputError, match=message):
        convert()


def test_a_missing_library_is_named(monkeypatch):
    monkeypatch.setitem(sys.modules, "control", None)
    with pytest.raises(lt.SymltiError, match="pip install control"):
        lt.tf("1/s").to_control()


def test_no_optional_library_is_imported_early():
    optional = "{'control', 'scipy', 'matplotlib', 'numpy', 'sympy.physics.control'}"
    code = f"import sys, symlti.systems.foreign; assert not {optional} & set(sys.modules)"
    subprocess.run([sys.executable, "-c", code], check=True)
