"""Gains, observers, regulation, decoupling and Youla's controllers."""

import symlti as lt
from samples import call

PLANT = lt.ss("[0 a; 2 -1]", "[0; 1]", "[1 0]")
DIRECT = lt.ss("[0 1; -2 -3]", "[0; 1]", "[1 a]", "2")
SAMPLED = lt.ss("[1 T; 0 1]", "[T^2/2; T]", "[1 0]", dt="T")
SQUARE = lt.ss("[0 1 0; 0 0 1; 1 a 0]", "[0 0; 1 0; 1 1]", "[1 0 0; 0 0 1]")
STUCK = lt.ss("[1 1 0; 0 -1 0; 0 2 2]", "[1; 0; 1]", "[1 0 0]")
STATIC = lt.ss(lt.tf("2"))
CALLS = [
    call(lt.acker, PLANT, [-1, -2]),
    call(lt.place, PLANT, "-1 ± i", method="companion"),
    call(lt.place, "[0 1; -k_1 0]", "[1; 1]", "(s + p)^2", method="coefficients"),
    call(lt.place, SQUARE, "-1 ± i, -2"),
    call(lt.place, STUCK, [-1, -2, -3]),
    call(lt.stabilize, STUCK),
    call(lt.deadbeat, "[0 1 1; 0 0 0; 1 2 2]", "[0; 0; 1]"),
    call(lt.is_assignable, "[a 0; 0 1]", "[b; 1]", [-1, -2]),
    call(lt.has_poles, "[0 1; -2 -c]", [-1, -2]),
    call(lt.observer, DIRECT, [-5, -5]),
    call(lt.reduced_observer, PLANT, [-5]),
    call(lt.compensator, lt.tf("1/s^2"), "[2 3]", "[10; 25]"),
    call(lt.reference_gain, DIRECT, "[4 2]"),
    call(lt.disturbance_gain, SAMPLED, lt.deadbeat(SAMPLED), "[0; 1]"),
    call(lt.with_integrator, PLANT),
    call(lt.is_decouplable, lt.ss("[0 0 0; 0 0 0; 0 1 0]", "[1 0; 0 1; 0 0]", "[1 0 0; a 0 1]")),
    call(lt.decouple, lt.ss(SQUARE.A, SQUARE.B, "[b 1 0; 0 0 1]"), [-1, -2]),
    call(lt.youla, "(s - 1)/(s(s - 2))", "q"),
    call(lt.coprime_factors, "[1/s, 1/(s - 1)]"),
    call(lt.place, "[1 0; 0 1]", "[1 0; 0 1]", "-1 ± i"),
    call(lt.place, "[0 1; a 0]", "[0 0; 1 2]", [-1, -2]),
    call(lt.place, "[1 0; 0 2]", "[0; 0]", [1, 2]),
    call(lt.place, "a", "2", [-1], method="companion"),
    call(lt.place, "[i 1; 0 sqrt(2)]", "[0; 1]", [-1, -1]),
    call(lt.acker, "[0 1 0 0; a b c 0; 0 0 0 1; c 1 a b]", "[0; 0; 0; 1]", [-1] * 4),
    call(lt.observer_gain, "[0 1 0 0; a b c 0; 0 0 0 1; c 1 a b]", "[1 0 0 0]", "(s + p)^4"),
    call(lt.observer_gain, PLANT, [-5, -5], method="companion"),
    call(lt.observer_gain, SAMPLED, [0, 0], method="coefficients"),
    call(lt.observer_gain, SQUARE, [-1, -2, -3]),
    call(lt.observer_gain, "[0 a; 1 0]", "[0 1; 0 2]", [-1, -2]),
    call(lt.observer_gain, STUCK, [-4, -5]),
    call(lt.stabilize, "[0 1; -2 -3]", "[0; 1]"),
    call(lt.stabilize, "[a 0; 0 1]", "[0; 1]"),
    call(lt.deadbeat, SAMPLED),
    call(lt.deadbeat, SQUARE.A, SQUARE.B),
    call(lt.is_assignable, "[1 0; 0 2]", "[a; 1]", [-1]),
    call(lt.reduced_observer, SQUARE, [-3]),
    call(lt.reduced_observer, lt.ss("[0 1; 0 0]", "[0; 1]", "[1 0; 2 0]", "[1; 0]"), [-3]),
    call(lt.reduced_observer, lt.ss("[0 1; 0 0]", "[0; 1]", "[1 0; 1 1]"), []),
    call(lt.reduced_observer, lt.ss("-1", "1", "0"), [-1]),
    call(lt.reference_gain, lt.ss("-1", "[1 2]", "1"), "[0; 0]"),
    call(lt.reference_gain, STATIC, lt.place(STATIC, [])),
    call(lt.with_integrator, SAMPLED),
    call(lt.with_integrator, STATIC),
    call(lt.decouple, lt.tf("[1, 1/z, 0; 0, 1/z^2, 1/z^2]")),
    call(lt.decouple, STATIC),
    call(lt.youla, "1/(s + 1)", "2/(s + 3)"),
    call(lt.youla, "(z + a)/(z - 2)", "1/z"),
    call(lt.youla, "[1/s, 1/(s - 1)]", "[1; 0]"),
    call(lt.youla, "[1/(s + 1), 1]", "[1/(s + 2); 0]"),
    call(lt.sweep, lt.place, "[1 0; 0 a]", "[1 b; 1 1]", [1, -1]),
    call(lt.sweep, lt.deadbeat, "[1 1; 0 a]", "[1; b]"),
    call(lt.sweep, lt.reduced_observer, DIRECT, [-4]),
    call(lt.sweep, lt.decouple, lt.ss("[0 1; 0 0]", "[0; 1]", "[1 a]")),
    call(lt.sweep, lt.youla, "(s + a)/(s - 2)"),
]
