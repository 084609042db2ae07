"""Closed loops, the courses' conventions, and designs that cannot be done."""

import symlti as lt
from samples import call

CART = lt.ss("[0 1; 0 -b]", "[0; 1]", "[1 0]")
DIRECT = lt.ss("[0 1; -2 -3]", "[0; 1]", "[1 0]", "2")
SAMPLED = lt.ss("[1 T; 0 1]", "[T^2/2; T]", "[1 0]", dt="T")
SQUARE = lt.ss("[0 1 0; 0 0 1; 1 a 0]", "[0 0; 1 0; 1 1]", "[1 0 0; 0 0 1]")
STUCK = lt.ss("[1 1 0; 0 -1 0; 0 2 2]", "[1; 0; 1]", "[1 0 0]")
BLOCKED = lt.ss("[0 1; -2 -3]", "[0; 1]", "[0 1]")
CALLS = [
    call(lt.state_feedback, CART, "[2 2-b]", 2),
    call(lt.state_feedback, DIRECT, "[-4 -2]", "n", sign=1),
    call(lt.observer_loop, CART, "[2 2-b]", "[8-b; (b-4)^2]", 2),
    call(lt.observer_loop, DIRECT, "[-4 -2]", lt.reduced_observer(DIRECT, [-5]), sign=1),
    call(lt.observer_loop, SAMPLED, lt.deadbeat(SAMPLED), lt.observer(SAMPLED, [0, 0])),
    call(lt.observer_loop, CART, "[2 2]", lt.observer(CART.subs(b=0), [-4, -4])),
    call(lt.compensator, CART, "[-2 b-2]", lt.reduced_observer(CART, [-4]), sign=1),
    call(lt.compensator, DIRECT, "[4 2]", "[1; 1]"),
    call(lt.observer, CART, L="[8; 16]"),
    call(lt.reduced_observer, SAMPLED, L="1/T"),
    call(lt.regulator, CART, "[0; 1]", 0, [-1, -2], [-3, -4, -5]),
    call(lt.regulator, lt.ss("a", 1, 1, 1, dt=True), 1, 0, [0], [0, 0], sign=1, assume="a < 1"),
    call(lt.place, SQUARE, "-1 ± i, -2", method="one_block", sign=1),
    call(lt.place, CART, [-1, -2], method="companion", sign=1),
    call(lt.place, CART, [-1, -2], method="coefficients", sign=1),
    call(lt.observer_gain, SQUARE, [-1, -2, -3], method="one_block"),
    call(lt.acker, CART, [-1, -2], sign=1),
    call(lt.stabilize, STUCK, sign=1),
    call(lt.deadbeat, "[0 1 1; 0 0 0; 1 2 2]", "[0; 0; 1]", sign=1),
    call(lt.reference_gain, DIRECT, "[-4 -2]", sign=1),
    call(lt.reference_gain, CART, "[k 1]"),
    call(lt.disturbance_gain, CART, "[-2 b-2]", 0, 1, sign=1),
    call(lt.decouple, SQUARE, [-1, -2, -3], sign=1),
    call(lt.youla, "1/(s - a)", "1/(s + 2)", sign=1),
    call(lt.controllable_decomposition, STUCK, layout="lower"),
    call(lt.controllable_decomposition, SQUARE, layout="right"),
    call(lt.observable_decomposition, STUCK, layout="left"),
    call(lt.kalman_decomposition, "[-1 1 0; 0 -2 0; 0 0 a]", "[1; 0; 1]", "[1 1 0]"),
    call(lt.sweep, lt.regulator, lt.ss(-1, 1, 1), "e", 0, [-1], [-2, -3]),
]
OBSTACLES = [
    call(lt.place, "[1 0; 0 2]", "[0; 1]", [-1, -2]),
    call(lt.place, STUCK, [-1]),
    call(lt.observer, STUCK, [-1, -2, -3]),
    call(lt.stabilize, "[1 0; 0 2]", "[0; 1]"),
    call(lt.deadbeat, "[1 0; 0 2]", "[0; 1]"),
    call(lt.reference_gain, BLOCKED, "[4 2]"),
    call(lt.reference_gain, DIRECT, "[-4 0]"),
    call(lt.with_integrator, BLOCKED),
    call(lt.regulator, CART, 0, 1, [-1, -2], [-3, -4, -5]),
    call(lt.regulator, CART, "[0; 1]", 0, [1, -2], [-3, -4, -5]),
    call(lt.decouple, lt.ss("[0 1; 0 0]", "[1 0; 0 1]", "[1 0; 2 0]")),
    call(lt.youla, "1/(s - 1)", "1/(s - 2)"),
    call(lt.youla, "s/(s + 1)", "1"),
    call(lt.coprime_factors, lt.ss("[1 0; 0 -1]", "[0; 1]", "[1 1]")),
]
