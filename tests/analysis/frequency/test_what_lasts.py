import pytest
import sympy as sp
from hypothesis import given, settings, strategies as st

import symlti as lt
from symlti import k, s, t

THIRD = lt.ss("[0 1 0; 0 0 1; 0 -6 -5]", "[0; 0; 1]", "[-1 0 1]")


@pytest.mark.parametrize(
    ("plant", "u", "expected"),
    [
        (lt.ss(1, 1, 1), "2e^-t - 1", 1),
        (lt.ss(1, 1, 1), 1, sp.exp(t) - 1),
        (THIRD, 1, sp.Rational(5, 36) - t / 6),
        ("1/(s(s + 1))", "u(t) - u(t - 2)", 2),
        ("1/(s^2 + 1)", "sin(t)", sp.sin(t) / 2 - t * sp.cos(t) / 2),
        ("1/((z - 1)(2z - 1))", [1, 2], 3),
    ],
)
def test_an_unstable_system_has_a_steady_state_from_rest(plant, u, expected):
    with pytest.warns(lt.AssumptionWarning, match="only from rest"):
        assert sp.expand(lt.steady_state(plant, u)[0] - expected) == 0


@pytest.mark.filterwarnings("ignore::symlti.AssumptionWarning")
@pytest.mark.parametrize("plant", ["1/(s^2 + s - 1)", "1/(s^3 + s + 1)", "1/(z^3 + z + 1)"])
def test_one_factor_with_roots_on_both_sides(plant):
    rest = lt.evalf(lt.step_response(plant)[0], 60) - lt.evalf(lt.steady_state(plant)[0], 60)
    assert abs(rest.subs({t: 0, k: 1})) > 1e-3 and abs(rest.subs({t: 60, k: 100})) < 1e-12


@pytest.mark.filterwarnings("ignore::symlti.AssumptionWarning")
def test_every_case_of_a_steady_state():
    cases = lt.sweep(lt.steady_state, "1/(s + a)")
    assert [cases.at(a=a)[0] for a in (2, 0, -1)] == [sp.S.Half, t, sp.exp(t) - 1]


def test_a_hidden_mode_that_another_start_would_show():
    with pytest.warns(lt.AssumptionWarning, match="unless a < 0"):
        lt.steady_state(lt.ss("[-1 0; 0 a]", "[1; 0]", "[1 1]"))


@pytest.mark.parametrize(
    "call",
    [
        lambda: lt.dcgain("s/(s^2 + a)"),
        lambda: lt.dcgain("a/(s + a)"),
        lambda: lt.frequency_response("(s^2 + 1)/(s^2 + 1 + a)", 1),
        lambda: lt.impulse_response("a/(a*z + b)", 1),
    ],
)
def test_a_divisor_that_cancels_is_still_named(call):
    with pytest.warns(lt.AssumptionWarning) as caught:
        call()
    assert any("a ≠ 0" in str(warning.message) for warning in caught)


FACTORS = [s, s + 1, s**2 + 2 * s + 5, s**2 - 2, s**3 + s + 1]


@settings(max_examples=12, deadline=None, derandomize=True)
@given(
    st.lists(st.sampled_from(FACTORS), min_size=1, max_size=3),
    st.lists(st.integers(-2, 2), min_size=1, max_size=1),
)
def test_residues_add_up(factors, numerator):
    G = (numerator[0] or 1) / sp.Mul(*factors)
    total = sum(sp.N(c, 40) / (3 - sp.N(pole, 40)) ** power for pole, power, c in lt.residues(G))
    assert abs(sp.N(total - G.subs(s, 3))) < 1e-25


def test_residues_with_a_parameter_and_several_inputs():
    G = lt.tf("[1/(s^2 + c*s + 1), s/(s + 1)]")
    cases = lt.sweep(lt.residues, G)
    for c in (0, 2, 3):
        total = sum((R / (5 - p) ** j for p, j, R in cases.at(c=c)), sp.Matrix([[0, 1]]))
        assert sp.simplify(total - G.subs(c=c).matrix.subs(s, 5)).is_zero_matrix


def test_residues_are_marked_as_triples_or_as_an_expansion():
    question = lt.question(lt.residues, "1/(s^2 + 1)")
    answers = ["(i, 1, -i/2), (-i, 1, i/2)", "-0.5i/(s - i) + 0.5i/(s + i)", "1/(s^2 + 1)"]
    assert [question.mark(x).status for x in answers] == ["right", "right", "wrong"]


def test_text_given_to_subs_is_read_and_never_run(tmp_path):
    text = f"__import__('pathlib').Path({str(tmp_path / 'ran')!r}).touch() or 1"
    total = next(iter(lt.impulse_response("1/(s^3 + s + a)").atoms(sp.RootSum)))
    for result in (lt.frequency_response("1/(s + a)"), lt.poles("1/(s^3 + s + a)")[0], total):
        assert result.subs("a", "1/2") == result.subs("a", sp.S.Half)
        for arguments in (("a", text), ({"a": text},), ([("a", text)],)):
            with pytest.raises(lt.InputError):
                result.subs(*arguments)
    assert not (tmp_path / "ran").exists()
