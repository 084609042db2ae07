"""Inputs that switch, steady states, residues, delays, and more ways to sample."""

import symlti as lt
from samples import call

LAG = lt.ss(-1, 1, 1)
TWO_LAGS = lt.ss("[-3 1; 0 -5]", "[0; 1]", "[1 0]")
DAMPED = lt.ss("[0 1; -5 -2]", "[0; 1]", "[1 0]")
COUNTER = lt.ss("[1/2 1; 0 2]", "[0; 1]", "[1 0]", dt=True)
SPLIT = lt.ss("[-1 0; 0 1]", "[1; 0]", "[1 0]")
CUBIC = "1/(s^3 + 2s^2 + 3s + 1)"
CALLS = [
    call(lt.pade, "T", 2),
    call(lt.pade, 0.5, 2, 1),
    call(lt.response, LAG, "u(t) - u(t - 1)", 2),
    call(lt.response, "1/(s + a)", "t if t < 2, else 2"),
    call(lt.response, lt.ss(2, 1, 1, dt=True), [1, 2, 3]),
    call(lt.step_response, "(s + 3)/((s + 1)(s^2 + 2s + 5))"),
    call(lt.step_response, CUBIC),
    call(lt.step_response, "z/(z^2 - z + 1/2)"),
    call(lt.steady_state, "10/(s^2 + 3s + 2)", "3 sin(2t)"),
    call(lt.steady_state, "1/(T*s + 1)", "cos(w*t)", assume="T, w > 0"),
    call(lt.steady_state, "1/(z - 1/2)", "2 + sin(pi*k/2)"),
    call(lt.steady_state, "1/(s + 1)", "t"),
    call(lt.steady_state, lt.ss(1, 1, 1), "2e^-t - 1"),
    call(lt.steady_state, "1/(s(s + 1))", "u(t) - u(t - 2)"),
    call(lt.frequency_response, "(s + 2)/((s + 1)(s + 3))", 2),
    call(lt.frequency_response, "K/(T*s + 1)", assume="K, T > 0"),
    call(lt.residues, "(s + 3)/(s^2 (s^2 + 2s + 5))"),
    call(lt.residues, "[1/(s + a), s/(s + 1)]"),
    call(lt.residues, CUBIC),
    call(lt.gram, TWO_LAGS, "c", 1),
    call(lt.gram, TWO_LAGS, "o"),
    call(lt.gram, TWO_LAGS, "c", ("t0", "t1"), backward=True),
    call(lt.gram, COUNTER, "c", 2, backward=True),
    call(lt.gram, lt.ss("[a]", 1, dt=True), "c", "N"),
    call(lt.blocking_input, "(s - 2)/(s^2 + 3s + 2)", 2),
    call(lt.c2d, "(s + 2)/(s + 3)", 0.1, "matched"),
    call(lt.c2d, "a/(s(s + a))", "T", "matched"),
    call(lt.c2d, "w/(s + w)", "T", "tustin", prewarp="w"),
    call(lt.c2d, "1/(s(s + 1))", 1),
    call(lt.c2d, CUBIC, 0.1),
]
OBSTACLES = [
    call(lt.dcgain, "1/(s(s + 1))"),
    call(lt.frequency_response, "1/(s^2 + 4)", 2),
    call(lt.gram, lt.ss("[-1 1; 0 2]", "[0; 1]")),
    call(lt.gram, lt.ss("[0 1; 0 0]", "[0; 1]", dt=True), "c", 2, backward=True),
    call(lt.steering_input, SPLIT, [0, 0], [0, 1], 1),
    call(lt.steering_input, COUNTER, [0, 0], [1, 0], 1),
    call(lt.initial_state, SPLIT, "exp(-t)"),
    call(lt.initial_state, DAMPED, "exp(-t)"),
    call(lt.blocking_input, DAMPED, 1),
    call(lt.step_response, "z^2/(z - 1)"),
    call(lt.c2d, lt.ss(2, 1, 1), 1, "tustin"),
    call(lt.c2d, "s + 1", 1),
]
