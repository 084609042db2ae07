"""Conversions, and the less usual routes through a derivation."""

import symlti as lt
from samples import call

PLANT = lt.ss("[0 1; -2 -3]", "[0; 1]", "[a 1]")
CALLS = [
    call(lt.ss, lt.tf("(s + a)/(s^2 + 3s + 2)")),
    call(lt.tf, PLANT),
    call(lt.observer_gain, PLANT, [-5, -5]),
    call(lt.is_lyapunov_stable, "[0 1 0 0; 0 0 1 0; 0 0 0 1; -a 0 -1 0]"),
    call(lt.is_lyapunov_stable, "[0 1 0; -a^2-1 0 0; 0 0 -1]"),
    call(lt.is_lyapunov_stable, "[0 1; a^2+1 b]"),
    call(lt.is_controllable, "[0 1 0; 0 0 1; 0 0 0]", "[1 0; b 0; 0 c]"),
    call(lt.acker, "[0 1; -0.123457 -7.654321]", "[0; 3.1415927]", [-1, -2]),
    call(lt.sweep, lt.is_decouplable, lt.ss("[0 1; 0 0]", "[0; 1]", "[b a]")),
]
