"""Answers to the questions of the first course, as students write them."""

from functools import cache

import pytest

import symlti as lt

SERVO = "1/(s(s + 1)(s + 2))"
MEASURED = "(2.7s + 3.14)/(s^3 + 2.31s^2 + 3.97s + 1.13)"
ANSWERS = {
    (lt.margins, "2/(s(s + 1)(s + 2))"): {
        "rounded": [
            "GM = 3, PM = 32.6°",
            "GM = 9.54 dB at ω = 1.41 rad/s, PM = 32.6 deg at ω = 0.749 rad/s",
            "gain margin 3, phase margin 32.61, wc = 0.749, delay margin = 0.76 s",
        ],
        "wrong": ["GM = 6, PM = 32.6°", "GM = 3 at ω = 0.749, PM = 32.6°", "PM = 45"],
        "unreadable": ["GM = 3"],
    },
    (lt.margins, "sqrt(2)/(s(s + 1))"): {"right": ["GM = ∞, PM = 45°", "GM = inf; PM = pi/4 rad"]},
    (lt.nyquist, "10/((s - 1)(s + 3))"): {
        "right": ["N = -1, P = 1, Z = 0", "1 counterclockwise", "-1"],
        "wrong": ["N = 0", "N = 1 clockwise", "N = -1, P = 0"],
    },
    (lt.nyquist, "K/(s - 1)"): {"wrong": ["N = 0"]},
    (lt.root_locus, SERVO): {
        "right": [
            "breakaway: s = -1 + sqrt(3)/3; crossing: s = ±j sqrt(2) at K = 6; centroid = -1; "
            "angles = ±60°, 180°; real axis: s < -2 or -1 < s < 0; stable: 0 < K < 6",
        ],
        "rounded": [
            "breakpoints = (-0.423, 0.385), crossings = (1.414j, 6)",
            "breakaway = -0.42, crossing: ω = 1.41 at K = 6, real axis = (-inf, -2] U [-1, 0]",
            "breakaway = -0.423; crossing = ±1.41j; asymptotes = 60, 180, 300",
        ],
        "wrong": [
            "breakaway = -1.577; crossing = ±1.41j",
            "breakaway = -0.423, -1.577; crossing = ±1.41j",
            "breakaway = -0.423; crossing: s = 1.41j at K = 3",
            "real axis: -2 < s < -1",
        ],
        "unreadable": ["centroid = -1"],
    },
    (lt.root_locus, "(s + 2)/(s^2 + 2s + 3)"): {
        "rounded": [
            "breakpoint = -3.73, departure = 144.7°",
            "breakpoint = -3.73, departure = ±145",
        ],
        "wrong": ["breakpoint = -3.73, departure = 35.3°"],
    },
    (lt.step_info, "1/(s^2 + s + 1)"): {
        "right": ["overshoot = 100 exp(-pi/sqrt(3)), tp = 2 pi/sqrt(3)"],
        "rounded": ["Mp = 16.3%, tp = 3.63 s, rise = 1.64, settling = 8.08 s, final value = 1"],
        "wrong": ["Mp = 16.3%, ts = 9.2", "Mp = 25%"],
    },
    (lt.damping, "1/(s^2 + 2s + 4)"): {
        "right": ["wn = 2 rad/s, zeta = 0.5", "(-1 ± sqrt(3) j, 2, 1/2)"],
        "wrong": ["wn = 4, zeta = 0.5"],
    },
    (lt.damping, "1/((s + 3)(s^2 + 2s + 4))"): {
        "right": ["ωn = 2, 3; ζ = 0.5, 1"],
        "wrong": ["ωn = 3, 2; ζ = 0.5, 1"],
    },
    (lt.damping, MEASURED): {"rounded": ["wn = 0.343, 1.82; zeta = 1, 0.542"]},
    (lt.root_locus, MEASURED): {
        "rounded": ["real axis: -1.163 < s < -0.343; departure = 60.5"],
        "wrong": ["real axis: -1.163 < s < -0.343; departure = 70"],
    },
    (lt.bandwidth, "1/(s^2 + s + 1)"): {"rounded": ["1.27 rad/s"], "wrong": ["1.41"]},
    (lt.error_constants, "K/(s(s + 4))"): {
        "right": ["type 1, Kp = ∞, Kv = K/4, Ka = 0", "Kv = K/4"],
        "wrong": ["type 0, Kv = K/4", "Kv = K"],
    },
    (lt.is_minimum_phase, "(s - 1)/(s + 1)^2"): {
        "right": ["no", "non-minimum phase", "not minimum phase"],
        "wrong": ["yes", "minimum phase"],
    },
}


@cache
def asked(f, system):
    return lt.question(f, system)


@pytest.mark.parametrize(
    "f, system, status, answer",
    [
        (f, system, status, answer)
        for (f, system), by_status in ANSWERS.items()
        for status, answers in by_status.items()
        for answer in answers
    ],
)
def test_an_answer_gets_its_status(f, system, status, answer):
    verdict = asked(f, system).mark(answer)
    assert verdict.status == status, verdict


@pytest.mark.parametrize("f, system", ANSWERS)
def test_the_result_is_a_right_answer(f, system):
    assert asked(f, system).mark(asked(f, system).result).status == "right"


def test_a_specification_is_marked_as_a_condition():
    question = lt.question(lt.has_margins, "K/(s(s + 1))", phase=45)
    answers = ("0 < K <= sqrt(2)", "0 < K <= 1.41", "K > 0")
    assert [question.mark(x).status for x in answers] == ["right", "rounded", "wrong"]
