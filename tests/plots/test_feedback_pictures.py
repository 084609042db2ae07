"""The pictures of the first course, and several curves in one picture."""

import matplotlib
import numpy as np
import pytest
from matplotlib import pyplot

import symlti as lt

matplotlib.use("Agg")
SERVO = "1/(s(s + 1)(s + 2))"


@pytest.fixture(autouse=True)
def closing_figures():
    yield
    pyplot.close("all")


def lines(ax, gid):
    return [line.get_xydata() @ [1, 1j] for line in ax.lines if line.get_gid() == gid]


def legend(ax):
    return [label.get_text() for label in ax.get_legend().get_texts()]


def test_the_branches_are_the_locus_and_pass_through_its_points():
    ax = lt.plot(lt.root_locus(SERVO))
    (s,) = lines(ax, "signal")
    s = s[np.isfinite(s)]
    gains = -s * (s + 1) * (s + 2)
    assert np.allclose(gains.imag, 0, atol=1e-6) and (gains.real > -1e-9).all()
    for point in (-1 + 3**-0.5, 2**0.5 * 1j):
        assert abs(s - point).min() < 1e-6
    assert len(lines(ax, "asymptote")) == 3 and any("K = 6" in x.get_text() for x in ax.texts)


@pytest.mark.parametrize("L", ["10/(s(s + 1)(s + 2))", "(s + 1)/(s^2(s^2 + 4))", "3/(z - 1)"])
def test_the_drawn_curve_goes_round_as_often_as_is_counted(L):
    count = lt.nyquist(L)
    ax = lt.plot(count)
    (near,), (far, _) = lines(ax, "signal"), lines(ax, "detour")
    half = np.where(np.isfinite(near), near, far)
    angles = np.unwrap(np.angle(1 + half))
    assert round((angles[0] - angles[-1]) / np.pi) == count.encirclements.value


def test_bode_marks_the_margins_and_draws_the_asymptotes():
    top, bottom = lt.bode("2/(s(s + 1)(s + 2))", margins=True, asymptotes=True)
    ((gain,), (phase,)) = lines(top, "margin"), lines(bottom, "margin")
    assert gain == pytest.approx(2**0.5 + 20j * np.log10([1 / 3, 1]))
    assert phase.imag == pytest.approx([-180, -147.387], abs=1e-3)
    (straight,) = lines(top, "asymptote")
    assert straight[straight.real == 2].imag == pytest.approx(20 * np.log10(1 / 4))
    assert "gain margin 3" in lt.plot(lt.margins("K/(s(s + 1)(s + 2))"), K=2)[0].get_title()


def test_a_step_has_its_figures():
    ax = lt.plot(lt.step_info("1/(s^2 + s + 1)"))
    assert lines(ax, "peak")[0] == pytest.approx(3.6276 + 1.1630j, abs=1e-3)
    assert lines(ax, "settling")[0].real == pytest.approx([8.0763] * 2, abs=1e-3)
    sampled = lt.plot(lt.step_info(lt.tf("0.5/(z^2 - z + 0.5)", dt="1/10")))
    assert lines(sampled, "signal")[0][4] == pytest.approx(0.4 + 1.25j)


def test_a_family_over_an_array_of_times():
    times = np.linspace(0, 2, 7)
    ax = lt.plot("K*exp(-a*t)", K=[1, 2, 5], a=0.5, t=times, ls="--", lw=3)
    assert legend(ax) == ["K = 1", "K = 2", "K = 5"] and ax.get_title() == "a = 0.5"
    assert lines(ax, "signal")[2] == pytest.approx(times + 5j * np.exp(-times / 2))
    assert ax.lines[-1].get_linestyle() == "--" and ax.lines[-1].get_linewidth() == 3
    assert len(lines(lt.plot("exp(-a*t)", a=[1, 2], t=[0, 5]), "signal")) == 2


def test_a_parameter_goes_before_a_style():
    ax = lt.plot("exp(-alpha*t)", alpha=0.5, t=(0, 2))
    assert lines(ax, "signal")[0][-1] == pytest.approx(2 + 1j / np.e)
    assert lt.plot("exp(-t)", alpha=0.5).lines[-1].get_alpha() == 0.5


def test_several_systems():
    first, second = lt.tf("1/(s + 1)"), lt.tf("K/(s + 2)")
    top, _ = lt.bode(first, second, [1, 2, 4], K=[2, 20], color="k")
    assert [len(line) for line in lines(top, "signal")] == [3, 3, 3]
    ax = lt.plot([first, second], K=1, labels=["slow", "fast"])
    assert legend(ax) == ["slow", "fast"] and np.ravel(lines(ax, "poles")).tolist() == [-1, -2]
    assert len(lines(lt.plot(lt.step_response(first), lt.impulse_response(first)), "signal")) == 2


@pytest.mark.parametrize(
    "call, message",
    [
        (lambda: lt.plot(lt.tf("1/s"), "exp(-t)"), "both"),
        (lambda: lt.plot("exp(-t)", color="no such"), "style"),
        (lambda: lt.plot("exp(-t)", t=[2, 1, 0]), "rising"),
        (lambda: lt.plot("2^k", k=[0, 0.5, 1]), "sample"),
        (lambda: lt.bode("K/s", K=[]), "empty"),
        (lambda: lt.bode("1/z", asymptotes=True), "continuous"),
        (lambda: lt.plot(lt.root_locus("1/(s(s + a))")), "add a=1"),
    ],
)
def test_pictures_that_cannot_be_drawn(call, message):
    with pytest.raises(lt.InputError, match=message):
        call()
