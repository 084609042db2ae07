"""Decimal data are not scaled to whole numbers, and exact data are not called approximate."""

import pytest

import symlti as lt

PLANT = "2.5/(s^3 + 4.37s^2 + 5.12s + 1.85)"


@pytest.mark.parametrize(
    ("call", "line"),
    [
        ((lt.is_bibo_stable, "1/(s^2 + 0.09)"), "d(s) = s^2 + 0.09"),
        ((lt.norm, "1/(s^2 + 0.35s + 1)", "inf"), "1/(x^2 - 1.8775*x + 1)"),
        ((lt.frequency_response, PLANT), "2.5/(1.85 - 4.37*ω^2 + i*ω*(5.12 - ω^2))"),
        ((lt.steady_state, PLANT, "sin(2t)"), "2.5/(-15.63 + 2.24*i)"),
        ((lt.margins, PLANT), "L(s) = 2.5/"),
    ],
)
def test_the_working_keeps_the_decimals(call, line):
    assert line in str(lt.derive(*call))


def test_whole_numbers_stay_whole():
    assert "d(s) = 100*s^2 + 9" in str(lt.derive(lt.is_bibo_stable, "1/(100s^2 + 9)"))
