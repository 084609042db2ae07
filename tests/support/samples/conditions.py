"""Structure and stability."""

import symlti as lt
from samples import call

PLANT = lt.ss("[1 0 2; 0 3 0; 0 a 1]", "[1; 1; 1]", "[1 0 1]")
SATELLITE = lt.ss(
    "[0 1 0 0; 3*w^2 0 0 2*w; 0 0 0 1; 0 -2*w 0 0]",
    "[0 0; u1 0; 0 0; 0 u2]",
    "[0 0 1 0]",
    assume="w > 0",
)
SAMPLED = lt.ss("[0 a; 0 b]", "[0; 1]", "[0 1]", dt=True)
SPRINGS = lt.ss("[0 1 0 0; -2*c -c c 0; 0 0 0 1; c 0 -c -1]", assume="c > 0")
CALLS = [
    *[call(f, PLANT) for f in (lt.ctrb, lt.obsv, lt.charpoly, lt.is_output_controllable)],
    *[call(lt.is_minimal, SATELLITE, method=x) for x in ("rank", "pbh")],
    *[call(lt.is_controllable, SAMPLED, method=x) for x in ("rank", "pbh", "gramian")],
    call(lt.is_constructable, SAMPLED),
    call(lt.is_observable, "[0 1 0; 0 0 1; 1 1 0]", "[a 0 0; 0 0 0]", method="pbh"),
    call(lt.rank, "[1 2 a 0; 2 a 8 b; 1 2 4 0]"),
    call(lt.is_stable, "[0 1 0; 0 0 1; -K -2 -3]"),
    call(lt.is_stable, SAMPLED),
    call(lt.is_stable, SPRINGS),
    call(lt.is_lyapunov_stable, "[0 1; -a -b]"),
    call(lt.is_lyapunov_stable, "[i a; 0 i]", dt=True),
    call(lt.is_bibo_stable, SATELLITE),
    call(lt.is_bibo_stable, "(s^2 + a)/((b s + 1)(s - 1))"),
    call(lt.is_stabilizable, SATELLITE),
    call(lt.is_detectable, SAMPLED),
    call(lt.is_hurwitz, "a s^3 + s^2 + 2s + 1"),
    call(lt.is_hurwitz, "s^2 + (1 + i) s + a"),
    call(lt.is_schur, "z^3 + z^2 + K z - 1/2"),
    call(lt.is_schur, "z^2 + a z + b"),
    call(lt.is_coprime, "a s + 1", "b s^2 + 1"),
    call(lt.routh, "s^5 + 2s^4 + 2s^3 + 4s^2 + 11s + 10"),
    call(lt.routh, "s^6 + s^5 + 3s^4 + 3s^3 + 3s^2 + 2s + 1"),
    call(lt.jury, "(z^3 + 2z^2 + 3z + 1)(z + 1)"),
    call(lt.root_counts, "s^3 + 3s^2 + 2s + K"),
    call(lt.lyap, "[0 1; -2 -a]", "[1 0; 0 1]"),
    call(lt.dlyap, "[0 a; 1/2 0]", "[1 1; 0 1]"),
    call(lt.is_positive_definite, "[2 a 0; b 2 1; 0 1 2]"),
    call(lt.sweep, lt.routh, "s^3 + 3s^2 + 2s + K"),
    call(lt.sweep, lt.is_stabilizable, "[a 0; 0 1]", "[b; 1]"),
    call(lt.sweep, lt.rank, "[a 1; 1 a]"),
    call(lt.sweep, lt.root_counts, "a s^2 + a s + a^2"),
    call(lt.sweep, lt.is_positive_definite, "[2 a; b 2]"),
    call(lt.sweep, lt.is_bibo_stable, "(s + a)/((a s + 1)(s - 1))"),
    call(lt.sweep, lt.is_coprime, "a s + 1", "s + b"),
    call(lt.sweep, lt.is_lyapunov_stable, "[0 1; -a 0]"),
    call(lt.sweep, lt.is_controllable, "[1 0; 0 a]", "[1 b; 1 1]"),
]
