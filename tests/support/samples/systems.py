"""Building and connecting systems, loops, and the rank of a pencil."""

import symlti as lt
from samples import call

LAG = lt.ss("-a", "1", "1", "1")
CALLS = [
    call(lt.zpk, [-1], "0, -a ± i", "K"),
    call(lt.append, "1/(s + a)", "K"),
    call(lt.append, LAG, "1/s", 2),
    call(lt.series, "K", "1/s", "1/(s + a)"),
    call(lt.rank, "[s -a 0; 0 s 1]"),
    call(lt.rank, "[1/(s + 1) 1/(s + 2); 1/(s + 1) s/(s^2 + 1)]"),
    call(lt.is_internally_stable, "1/((s + 1)(s + 2))", "Kp + Ki/s"),
    call(lt.is_internally_stable, "1/(s + 1)", "1 + Ki/s", cancel=True),
    call(lt.is_internally_stable, "1/(s + 1)", "kp + kd s"),
    call(lt.is_internally_stable, LAG, "K", 1),
    call(lt.is_internally_stable, "[1/s 0; 1/(s + 1) 1/s]", "K"),
    call(lt.is_internally_stable, "1/(z - 2)", "K"),
]
