"""What users of other tools expect of a system: parts, names, values and substitution."""

import dataclasses
import pickle

import control
import pytest
import scipy.signal
import sympy as sp

import symlti as lt

a, K = sp.symbols("a K")
s = lt.s
CART = lt.ss(
    "[0 1; -a -1]", "[0 1; 1 0]", "eye(2)", states="x v", inputs="F, w", outputs=["x", "v"]
)


def test_a_part_has_that_part_of_the_transfer_matrix():
    G = lt.tf(CART)
    for system in (CART, G):
        assert lt.tf(system[0, 1]).expr == lt.tf(system["x", "w"]).expr == G.matrix[0, 1]
        assert lt.tf(system[::-1, -2]).matrix == G.matrix[::-1, 0]
        assert system[["v"], :].outputs == ("v",) and system[:, 0].shape == (2, 1)


@pytest.mark.parametrize("key", [0, (2, 0), ("y", 0), (0.5, 0), (slice("x", None), 0)])
def test_a_bad_index_is_refused(key):
    with pytest.raises(lt.InputError):
        CART[key]


def test_names_survive_and_do_not_count_in_comparisons():
    numbers = CART.subs(a=2)
    for copy in (numbers, lt.ss(numbers.to_control()), pickle.loads(pickle.dumps(CART))):
        assert (copy.states, copy.inputs, copy.outputs) == (("x", "v"), ("F", "w"), ("x", "v"))
    assert lt.ss(lt.tf(CART)).inputs == ("F", "w") and not lt.ss(lt.tf(CART)).states
    assert lt.ss(CART.A, CART.B, CART.C) == CART and not lt.ss(control.ss(1, 1, 1, 0)).states
    with pytest.raises(lt.InputError, match="states has 1 names"):
        lt.ss(CART, states="x")


def test_the_value_at_a_point():
    assert (CART(2) - (2 * sp.eye(2) - CART.A).inv() * CART.B).applyfunc(sp.cancel).is_zero_matrix
    G = lt.tf("K/(s^2 + 1)")
    assert (G.num, G.den, G(2j)) == (K, s**2 + 1, -K / 3)
    with pytest.raises(lt.NoSolutionError, match="pole"):
        G(1j)


def test_building_from_parts():
    G, H = lt.tf("1/(z - a)", dt=1), lt.tf("1/z")
    both = lt.tf([[G, 0], ["0", H]])
    assert both == lt.append(G, H) == lt.tf(lt.append(lt.ss(G), H)) and both.dt is not True
    assert lt.series(2, G, H).expr == 2 * G.expr * H.expr
    with pytest.raises(lt.InputError, match="differ"):
        lt.tf([[G, lt.tf("1/s")]])
    with pytest.raises(lt.InputError, match="system 1 has the period 1, and system 3"):
        lt.parallel(G, H, lt.tf("1/z", dt=2))


def test_poles_with_a_square_root_come_back_as_their_polynomial():
    G = lt.tf("3/(s^2 + a s + 1)")
    assert lt.zpk([], lt.poles(G), 3) == G


def test_subs_takes_sympys_forms():
    G = lt.tf("K/(s + a)")
    assert G.subs(K, 0) == G.subs([(K, 0)]) == G.subs("K", 0) == G.subs(K=0)
    assert lt.is_stable("[a]").subs(a, -1) and lt.rank("[a]").subs(a, 0) == 0


def test_counts_compare():
    ranks = lt.rank("[a 1; 1 a]")
    assert (ranks < 2).as_set() == ranks.equals(1).as_set() == {-1, 1}
    assert (ranks <= lt.rank("[a - 1]")).as_set() == {-1}
    assert (lt.rank("[1 2; 2 4]") < 2) is True


def test_one_case_shows_what_it_assumes():
    assert str(lt.rank("[1/a]")) == "1, assuming a ≠ 0"


@pytest.mark.parametrize(
    ("slip", "words"),
    [
        (lambda: lt.is_bibo_stable("t e^(t)"), "from_impulse_response"),
        (lambda: lt.poles("(1/2)^k"), "from_impulse_response"),
        (lambda: lt.ss("[-1/RC]", "[1/C]", "[R]"), r"R\*C"),
        (lambda: lt.tf("K_p/s").subs(kp=2), "Did you mean K_p"),
        (lambda: lt.is_stable("[-1]") == True, "never equals True"),  # noqa: E712
        (lambda: lt.rank("[a]") == 1, r"equals\(1\)"),
    ],
)
def test_a_likely_slip_is_named(slip, words):
    with pytest.warns(UserWarning, match=words):
        slip()


def test_a_name_from_elsewhere_points_to_ours():
    for theirs, ours in [("step", "step_response"), ("eig", "poles"), ("ss2tf", "tf")]:
        with pytest.raises(AttributeError, match=f"Use {ours}"):
            getattr(lt, theirs)


def test_time_bases_that_other_libraries_leave_open():
    assert lt.tf(scipy.signal.dlti([1], [1, -0.5], dt=None)).dt is True
    either = control.tf([1], [1, -0.5], None)
    assert lt.is_stable(either, dt=True) and not lt.is_stable(either)
    assert lt.ss(either, dt=2).dt == lt.tf(either, dt=2).dt == 2


def test_long_fractions_are_scaled_before_they_become_floats():
    G = lt.tf("1/(s + 0.123456789012)^30").to_control()
    assert G(1j) == pytest.approx((1j + 0.123456789012) ** -30)


def test_a_power_with_millions_of_digits_is_refused_at_once():
    for A in ("[2^a]", "[9^(9^a)]"):
        with pytest.raises(lt.LimitError, match="millions of digits"):
            lt.ss(A).subs(a=10**12)


def test_a_transfer_function_holds_on_every_piece_of_its_assumption():
    G = lt.tf("a/(s + 1) + b/(s + 2)", assume="a*b = 0")
    assert [G.subs(a=a, b=b)(0) for a, b in ((0, 0), (0, 2), (3, 0))] == [0, 1, 3]


def test_a_denominator_that_vanishes_by_an_identity_is_seen():
    motion = lt.response(lt.ss("[0 1; 0 a^2 - 2a - 1]", "[0; 1]", "[1 0]"), "impulse")
    plain = dataclasses.replace(motion, assuming=sp.true)
    with pytest.raises(lt.InputError, match="not defined"):
        plain.subs(a=1 + sp.sqrt(2))
