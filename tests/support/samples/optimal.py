"""Riccati equations, optimal gains and spectral factors."""

import symlti as lt
from samples import call

MASS = ("[0 1; 0 0]", "[0; 1]")
CUBIC = ("[0 1 0; 0 0 1; -35 -27 -9]", "[0; 0; 1]")
SAMPLED = lt.ss("[1 1; 0 1]", "[0; 1]", "[1 0]", dt=True)
CALLS = [
    call(lt.lqr, *MASS, "[q 0; 0 0]", "r", assume="q, r > 0"),
    call(lt.lqr, *MASS, "[4 0; 0 5]", 1, method="hamiltonian", sign=1),
    call(lt.lqr, *MASS, "[q 0; 0 0]", 1, method="hamiltonian"),
    call(lt.lqr, *MASS, "[2 0; 0 1]", 1, "[1; 0]", method="root_locus"),
    call(lt.lqr, *CUBIC, 1, 1),
    call(lt.lqr, "[0 1 0; 0 0 1; 0 -2 -1]", "[0; 0; 1]", "diag([q 0 0])", 1, method="root_locus"),
    call(lt.lqr, SAMPLED, 1, 1),
    call(lt.lqr, "[0 1; 0 0]", "[0; 1]", 1, 1, dt=True, method="hamiltonian"),
    call(lt.lqr, "[0 1; -2 -3]", "eye(2)", 1, 1, method="root_locus"),
    call(lt.lqr, "[1 1; 0 -a]", "[1; 0]", 1, 1),
    call(lt.lqr, "[1 0; 0 -1]", "[1; 1]", "[0 0; 0 1]", 1),
    call(lt.lqr, "[0 1; 0 -1]", "[0; 1]", "[1 1; 1 1]", 1),
    call(lt.lqe, "[0 1; 0 0]", "[0; 1]", "[1 0]", "q", 1, assume="q > 0"),
    call(lt.lqe, SAMPLED, 1, 1, "1/2", method="root_locus"),
    call(lt.care, "eye(2)", "[1 0; 0 a]", 1, 1),
    call(lt.dare, "a", 1, 1, 1),
    call(lt.spectral_factor, "s^4 + w^4", assume="w > 0"),
    call(lt.spectral_factor, "4 (1 - s^2)/(s^4 - 13 s^2 + 36)"),
    call(lt.spectral_factor, "2 - s^2 - s^6 + s^4/2"),
    call(lt.spectral_factor, "5 + 2z + 2/z"),
    call(lt.sweep, lt.lqr, "a", "b", "q", 1),
    call(lt.sweep, lt.spectral_factor, "a - b s^2"),
]
OBSTACLES = [
    call(lt.lqr, "[1 0; 0 2]", "[1; 0]", 1, 1),
    call(lt.lqr, *MASS, "[0 0; 0 1]", 1),
    call(lt.lqe, "[1 0; 0 2]", "eye(2)", "[1 0]", 1, 1, dt=True),
    call(lt.lqe, "[0 1; -1 0]", "[0; 0]", "[1 0]", 1, 1),
    call(lt.spectral_factor, "s^2 + 1"),
    call(lt.spectral_factor, "s^2 - 1"),
    call(lt.spectral_factor, "z + 2 + 1/z"),
]
