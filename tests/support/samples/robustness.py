"""Stated conditions and norms."""

import symlti as lt
from samples import call

PAIR = "[1/(s + 1), 1/(s + 2); 0, a/(s + 1)]"
CALLS = [
    call(lt.condition, "K^2 < 4 and K*m > 0", assume="m > 0"),
    call(lt.norm, "1/(s^2 + 2*zeta*s + 1)", "inf", assume="zeta > 0"),
    call(lt.norm, "(s + 1)/(s^3 + s^2 + 3s + 1)", "inf"),
    call(lt.norm, "1/(z - a)", "inf"),
    call(lt.norm, "[1/(s + 1), 1/(s + 2); 0, 1/(s + 1)]", "inf"),
    call(lt.norm, "1/(s - 1)", "inf"),
    call(lt.norm, lt.ss("[0 1; -k -c]", "[0; 1]", "[1 0]", assume="k > 0 and c > 0")),
    call(lt.norm, "[1/(z - 1/2), z/(z + a)]", 2),
    call(lt.norm, "(s + 2)/(s + 1)", 2),
    call(lt.has_norm_below, "s(s + 1)/(s^2 + s + K)", 2),
    call(lt.has_norm_below, "K/(z - 1/2)", 1),
    call(lt.has_norm_below, PAIR, 2),
    call(lt.has_norm_below, "1/(s^2 + c*s + 4)", "1/2", 2),
    call(lt.has_norm_below, "(3s + 1)/(s + 1)", 2),
]
