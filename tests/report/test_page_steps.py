"""Pages for discrete time, several inputs, systems with no states, and all cases at once."""

import pickle

import pytest
from derivation_checks import compile_pdf, verify

import symlti as lt

pytestmark = pytest.mark.filterwarnings("ignore::symlti.AssumptionWarning")

SAMPLED = lt.ss("[0 1; -1/6 5/6]", "[0; 1]", "[1 0]", dt=True)
TWO_PORTS = lt.ss("[0 1 0; 0 0 1; 0 -2 -3]", "[0 0; 1 0; 0 1]", "[1 0 0; 0 0 1]")
TWINS = lt.ss("[0 1; -1 -2]", "[0 0; 1 2]", "[1 0]", "[1 1]")
PLANT = lt.ss("[0 1; -2 -3]", "[0; 1]", "[a 1]")
CART = lt.ss("[0 1; 0 0]", "[0; 1]")
STATIC = lt.ss(lt.tf("2"))
# Each call, with a line that a reader needs to follow it.
PAGES = [
    ((lt.tf, "(s^2 - 1)/(s^2 + 3s + 2)"), "= (s - 1)/(s + 2) The numerator has the degree 1"),
    ((lt.tf, [1, 1], [1, 3, 2]), "d(s) = s^2 + 3*s + 2 = (s + 1)*(s + 2)"),
    ((lt.gram, SAMPLED, "o", 3), "W_o = RᵀR"),
    ((lt.gram, SAMPLED, "c", 1), "W_c = RRᵀ"),
    ((lt.steady_state, SAMPLED, "cos(pi*k/2)"), "G(i) = 6/(-5 - 5*i)"),
    ((lt.steering_input, SAMPLED, [0, 0], [1, 0], 3), "u[0] = 35/62, u[1] = 197/372"),
    ((lt.steering_input, CART, [0, 0], [1, 0], 1), "e^(Fτ) B = [-τ]"),
    ((lt.transition_matrix, "[0 1; 2 0]"), "↔ α cosh(ω t) + β sinh(ω t)"),
    ((lt.transition_matrix, "[0 1; 1 1]"), "exp((1 + sqrt(5))*t/2)"),
    ((lt.brunovsky_form, TWINS), "A²b_1 = -b_1 - 2Ab_1 b_2 = 2b_1"),
    ((lt.reduced_observer, TWO_PORTS, [-1]), "ẇ = -w + [1 0] u + [-1 1] y"),
    ((lt.partial_fractions, "[1/(s+1), 1/(s+2)]"), "G(s) = R_1/(s + 1) + R_2/(s + 2)"),
    ((lt.is_internally_stable, PLANT, PLANT), "with all its modes"),
    ((lt.sweep, lt.minreal, PLANT), "det 𝒪 = (a - 1)*(a - 2) ≠ 0"),
    ((lt.sweep, lt.acker, "[0 a; 2 -1]", "[0; 1]", [-1, -2]), "⎩ no solution if a = 0"),
]


def page(*call, **options):
    return " ".join(str(lt.derive(*call, **options)).split())


@pytest.mark.parametrize(("call", "line"), PAGES)
def test_the_page_is_true_and_has_the_step(call, line):
    assert verify(lt.derive(*call)) and line in page(*call)


def test_the_pages_compile(tmp_path):
    calls = [call for call, _ in PAGES] + [(lt.ss, SAMPLED), (lt.minreal, STATIC)]
    compile_pdf([lt.derive(*call) for call in calls], tmp_path)


def test_matrices_are_written_out_as_equations():
    words = page(lt.ss, "[0 1; -k -1]", "[0; 1/m]", "[1 0]")
    assert "ẋ_1 = x_2 ẋ_2 = -k x_1 - x_2 + (1/m) u y = x_1" in words
    assert "x_2(k + 1) = (a + 1) u_2(k)" in page(lt.ss, "[0 1; 0 0]", "[1 0; 0 a+1]", dt=True)


def test_a_system_with_no_states_has_no_empty_parts():
    assert "part" not in page(lt.minreal, STATIC) and "Conclusion" not in page(lt.minreal, STATIC)
    for f in (lt.tf, lt.ctrb, lt.gram, lt.stabilize, lt.transition_matrix):
        assert "zeros(" not in page(f, STATIC)


def test_a_sweep_states_its_theory_once_and_repeats_no_record():
    assert page(lt.sweep, lt.transition_matrix, "[0 1; -a 0]").count("is the solution of") == 1
    for call in [(lt.modal_form, "[1 1; 0 a]"), (lt.routh, "s^3 + s^2 + s + K")]:
        assert "Result" not in page(lt.sweep, *call)


def test_what_is_wide_keeps_its_shape_in_a_terminal():
    cases = str(lt.sweep(lt.transition_matrix, "[0 1; -k -c]")).split("\n")
    assert all(len(line) <= 100 and line.startswith((*"⎧⎪⎨⎩", "where", " ")) for line in cases)
    table = str(lt.derive(lt.jury, "z^3 + z^2/2 + a")).split("The table is\n\n")[1]
    assert all("|" in line for line in table.split("\n\n")[0].split("\n"))


def test_observers_and_compensators_show_their_own_signals():
    full, reduced = lt.observer(SAMPLED, [0, 0]), lt.reduced_observer(TWO_PORTS, [-1])
    assert r"\hat{x}_{k+1} &=" in full._repr_latex_() and r"u_k \\ y_k" in full._repr_latex_()
    assert r"\dot{w} &=" in reduced._repr_latex_() and r"\hat{x} &=" in reduced._repr_latex_()
    loop = lt.compensator(PLANT, "[1 1]", "[1; 1]")
    assert "-u &=" in loop._repr_latex_() and str(loop.subs(a=1)).startswith("Compensator from y")
    plain = lt.ss(full.A, full.B, full.C, full.D, dt=True)
    assert full == plain and hash(full) == hash(plain) and lt.check(full, plain)
    assert str(pickle.loads(pickle.dumps(full))) == str(full) != str(plain)
