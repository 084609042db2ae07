"""The first course in feedback."""

import symlti as lt
from samples import call

SERVO = "1/(s(s + 1)(s + 2))"
MEASURED = "(2.7s + 3.14)/(s^3 + 2.31s^2 + 3.97s + 1.13)"
SAMPLED = "(z + 0.5)/(4(z - 1)(z - 0.5))"
PAIR = "[2/(s + 1), 1/(s + 2); 0, 4/(s(s + 2))]"
HIDDEN = lt.ss("[-1 0; 0 2]", "[1; 0]", "[3 1]")
CALLS = [
    call(lt.root_locus, SERVO),
    call(lt.root_locus, "(s + 2)/(s^2 + 2s + 3)", sign=-1),
    call(lt.root_locus, "(s^2 + 2s + 2)/(s^2(s + 3))"),
    call(lt.root_locus, "1/(s(s + 4)(s^2 + 4s + 20))"),
    call(lt.root_locus, "1/(s(s + a))", assume="a > 0"),
    call(lt.root_locus, "4/(s(s + a))", "a"),
    call(lt.root_locus, "(s + 1)/(s + 2)"),
    call(lt.root_locus, "(2.7s + 3.14)/((s + 0.343)(s^2 + 1.97s + 3.29))"),
    call(lt.root_locus, SAMPLED),
    call(lt.margins, "2/(s(s + 1)(s + 2))"),
    call(lt.margins, "K/(s(s + 1)(s + 2))", assume="K > 0"),
    call(lt.margins, "500(s + 1)^2/(s^3(s + 10)^2)"),
    call(lt.margins, "0.3/(s(s^2 + 0.1s + 1))"),
    call(lt.margins, "0.5/(s + 1)"),
    call(lt.margins, "1/s^2"),
    call(lt.margins, SAMPLED),
    call(lt.margins, PAIR),
    call(lt.nyquist, "10/(s(s + 1)(s + 2))"),
    call(lt.nyquist, "K/((s - 1)(s + 3))", assume="K > 0"),
    call(lt.nyquist, "(s + 1)/((s^2 + 1)(s + 2))"),
    call(lt.nyquist, SAMPLED),
    call(lt.nyquist, PAIR),
    call(lt.nyquist, HIDDEN),
    call(lt.step_info, "1/(s^2 + s + 1)"),
    call(lt.step_info, "1/(s^2 + 2*zeta*s + 1)", assume="0 < zeta < 1"),
    call(lt.step_info, "K/(T*s + 1)", assume="K > 0, T > 0"),
    call(lt.step_info, "(s - 1)/(s + 1)^2"),
    call(lt.step_info, "(2s + 1)/(s + 1)"),
    call(lt.step_info, MEASURED),
    call(lt.step_info, "0.5/(z^2 - z + 0.5)"),
    call(lt.damping, "1/((s + 1)(s^2 + 2s + 4))"),
    call(lt.damping, "1/(s^2 + 2*zeta*w*s + w^2)", assume="w > 0, 0 < zeta < 1"),
    call(lt.damping, "1/(z^2 - z + 0.5)"),
    call(lt.bandwidth, "1/(s^2 + s + 1)"),
    call(lt.bandwidth, "1/(T*s + 1)", assume="T > 0"),
    call(lt.bandwidth, "(2s + 1)/(s + 1)"),
    call(lt.bandwidth, "0.5/(z - 0.5)"),
    call(lt.error_constants, "K/(s(s + 4))", assume="K > 0"),
    call(lt.error_constants, "1/(s^2(s + 1))"),
    call(lt.error_constants, SAMPLED),
    call(lt.has_poles_in, "s(s + 3)(s + 6) + K", decay=1),
    call(lt.has_poles_in, "s(s + 1)(s + 2) + K", damping=0.5),
    call(lt.has_poles_in, "s^2 + a*s + 4", decay=1, damping=0.5, radius=3),
    call(lt.has_poles_in, "z^2 - z + 0.5", damping=0.5, radius=0.8),
    call(lt.has_margins, "K/(s(s + 1))", phase=45, assume="K > 0"),
    call(lt.has_margins, "K/(s(s + 1)(s + 2))", gain=2),
    call(lt.has_margins, SERVO, gain=8, phase=30),
    call(lt.is_minimum_phase, "(s^2 + a*s + 1)/(s + 1)^3"),
    call(lt.is_minimum_phase, "[1/(s + 1), 2/(s + 3); 1/(s + 1), 1/(s + 1)]"),
]
OBSTACLES = [
    call(lt.root_locus, 2),
    call(lt.step_info, "1/(s^2 - s + 1)"),
    call(lt.step_info, "s/(s + 1)"),
    call(lt.step_info, "s + 1"),
    call(lt.bandwidth, SERVO),
]
