"""Small problems with plain numbers, and both outcomes of each test, as a course sets them."""

import symlti as lt
from samples import call

HIDING = lt.ss("[0 1; -2 -3]", "[0; 1]", "[1 1]")
FULL = lt.ss("[1 2; 3 4]", "[1; 0]", "[0 1]")
STUCK = lt.ss("[-1 0; 0 1]", "[1; 0]", "[1 1]")
TWO_INPUTS = lt.ss("[0 1 0; 0 0 1; 1 2 0]", "[1 0; 0 1; 1 0]", "[1 0 0]")
CALLS = [
    *[call(lt.rank, M) for M in ("[1 0; 0 0]", "[1 2 3; 2 4 6; 1 0 1]", "[1 a; a 1]")],
    call(lt.is_observable, HIDING, method="pbh"),
    call(lt.is_minimal, HIDING),
    call(lt.is_detectable, HIDING),
    call(lt.is_stabilizable, STUCK),
    call(lt.is_controllable, "[0 1; 0 1]", "[1; 0]", dt=True),
    call(lt.is_controllable, "[1 0; 0 0]", "[1; 0]", dt=True),
    call(lt.is_output_controllable, lt.ss("[-1 0; 0 1]", "[1; 0]", "[0 1]")),
    call(lt.is_stable, HIDING),
    call(lt.is_stable, STUCK),
    *[call(lt.is_lyapunov_stable, A) for A in ("[0 1; 0 0]", "[0 0; 0 0]", "[0 1; -4 0]", "[1]")],
    *[call(lt.is_bibo_stable, G) for G in ("1/(s^2 + 1)", "1/(z + 1)", "1/(s - 2)", "s + 1")],
    call(lt.is_bibo_stable, "1/(s^3 + s^2 + s + 5)"),
    call(lt.is_bibo_stable, HIDING),
    *[call(lt.is_hurwitz, p) for p in ("s^3 + s^2 + 3s + 1", "s^3 + s^2 + s + 5", "s^3 - s + 1")],
    *[call(lt.is_schur, p) for p in ("z^2 + z/2 + 1/4", "2z^2 + z + 3")],
    call(lt.routh, "s^3 + K s^2 + K s + K^2"),
    call(lt.jury, "z^2 + a z + 1/2"),
    *[call(lt.is_coprime, "s^2 + 3s + 2", q) for q in ("s + 1", "s + 3")],
    *[call(lt.is_positive_definite, M) for M in ("[2 1; 1 2]", "[1 2; 2 1]")],
    call(lt.lyap, HIDING.A, "[1 0; 0 1]"),
    call(lt.lyap, "[-a]", 1),
    call(lt.modal_form, HIDING),
    call(lt.modal_form, "[2 1 1; 0 2 0; 0 0 2]"),
    call(lt.modal_form, "[0 1; -5 -2]", real=False),
    call(lt.brunovsky_form, TWO_INPUTS),
    call(lt.brunovsky_form, "[0 1; -k -c]", "[0; 1]", sign=1),
    call(lt.poles, FULL),
    call(lt.zeros, FULL),
    call(lt.minreal, HIDING),
    call(lt.minreal, STUCK),
    call(lt.feedback, "1/(s + 1)", "K/s"),
]
OBSTACLES = [
    call(lt.lyap, "[0 1; -1 0]", "[1 0; 0 1]"),
    call(lt.lyap, "[0 1; -1 0]", "[0 1; 1 0]"),
    call(lt.dlyap, "[1 a; 0 2]", "[1 0; 0 1]"),
    call(lt.controllable_form, STUCK),
    call(lt.observable_form, HIDING),
    call(lt.transform, FULL, "[1 1; 1 1]"),
    call(lt.bezout, "s^2 - 1", "s + 1"),
    call(lt.ho_kalman, [0, 0, 1]),
    call(lt.similarity, "[1 1; 0 1]", "[1 0; 0 1]"),
    call(lt.similarity, FULL, HIDING),
    call(lt.similarity, HIDING, lt.ss(HIDING.A, HIDING.B, "[1 0]")),
    call(lt.feedback, 1, -1),
    call(lt.minreal, "s^2/(s + 1)"),
    call(lt.tf2ss, "s^2", "s + 1"),
]
