"""Modelling, responses and sampling."""

import symlti as lt
from samples import call

DAMPED = lt.ss("[0 1; -5 -2]", "[0; 1]", "[1 0]")
LAG = lt.ss("[0 1; -2 -3]", "[0; 1]", "[a 1]", 1)
DELAY = lt.ss("[0 1; 0 1/2]", "[0; 1]", "[1 0]", dt=True)
SPLIT = lt.ss("[-1 0; 0 1]", "[1; 0]", "[1 1]")
ROUTES = [
    call(lt.transition_matrix, A, method=method, dt=dt)
    for method in ("laplace", "cayley_hamilton", "jordan", "series")
    for A, dt in (
        ("[0 1; -5 -2]", 0),
        ("[a 1; 0 a]", 0),
        ("[0 1 0; 0 0 1; 0 0 0]", 0),
        ("[0 1 0; 0 0 1; -1 -1 0]", 0),
        ("[0 1 0; 0 0 1; 0 0 1/2]", True),
        ("[1 1; -1 1]", True),
    )
]
CALLS = [
    *ROUTES,
    call(lt.transition_matrix, "[-2]", 3),
    call(lt.sweep, lt.transition_matrix, "[0 1; -1 -c]"),
    call(lt.response, LAG, "sin(t)", [1, 0]),
    call(lt.response, DELAY, "k", [1, 2], 4),
    call(lt.response, DAMPED, "δ(t)"),
    call(lt.response, lt.ss("[-a]"), 0, 1),
    call(lt.response, "1/(s + 1)", "exp(-t)"),
    call(lt.step_response, DAMPED),
    call(lt.step_response, "[1/(z - a), 1/z]"),
    call(lt.impulse_response, LAG),
    call(lt.steady_state, LAG, "1 + sin(t)"),
    call(lt.steady_state, "1/(z - a)"),
    call(lt.dcgain, LAG),
    call(lt.dcgain, "1/(s - a)"),
    call(lt.frequency_response, DAMPED),
    call(lt.frequency_response, "[1/(z - 1/2), a]", "w"),
    call(lt.partial_fractions, "(s^7 + a)/((s + 1)^3*(s + 3)*(s^2 + 1))"),
    call(lt.gram, LAG, "c", "T"),
    call(lt.gram, DELAY, "o", 3),
    call(lt.gram, DAMPED, "o"),
    call(lt.gram, DELAY),
    call(lt.gram, SPLIT),
    call(lt.is_controllable, lt.ss("[0 a; 0 0]", "[0; 1]"), method="gramian"),
    call(lt.is_observable, lt.ss("[-1 1; 0 -1]", C="[a 1; 0 b]"), method="gramian"),
    call(lt.is_reachable, DELAY, method="gramian"),
    call(lt.steering_input, lt.ss("[0 1; 0 0]", "[0; 1]"), [1, 0], 0, "T"),
    call(lt.steering_input, SPLIT, 0, [1, 0], 1),
    call(lt.steering_input, DELAY, [1, 1], ["a", 0], 3),
    call(lt.initial_state, DAMPED, "exp(-t)*cos(2t)", 1),
    call(lt.initial_state, DELAY, [1, 2, 2], 3, 1),
    call(lt.blocking_input, lt.ss("[0 1; 0 0]", "[0; 1]", "[a 1]"), "-a"),
    call(lt.blocking_input, lt.tf("(z^2 + 1)/z^3"), "i"),
    call(lt.from_impulse_response, "t*exp(-a*t)"),
    call(lt.c2d, lt.ss("[0 1; 0 -a]", "[0; 1]", "[1 0]"), "T"),
    call(lt.c2d, "1/(s + 1)", "T"),
    call(lt.c2d, LAG, "T", "tustin"),
    call(lt.c2d, LAG, 1, "euler"),
    call(lt.c2d, "1/(s + a)", "T", "backward_euler"),
    call(lt.from_ode, "y'' + 3y' + 2y = u' + a*u"),
    call(lt.from_ode, "y(k) = a*y(k-2)"),
    call(lt.from_ode, "x1' + x2' + x1 = u; x1 = 2x2; y = x1"),
    call(lt.second_order, "[m 0; 0 1]", 0, "[k -k; -k k]", "[1; 0]"),
    call(lt.linearize, "[w; u - g*sin(q)]", "q, w", "u", "[pi; 0]", 0, "q"),
    call(lt.linearize, "u - v*abs(v)", "v", "u", 1, 1, mass="m"),
]
