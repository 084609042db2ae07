"""Forms, realizations and connections."""

import symlti as lt
from samples import call

SINGLE = lt.ss("[1 -2 1; 2 1 1; -1 a -3]", "[1; 0; 0]", "[1 0 0]")
SEVERAL = lt.ss(
    "[2 1 0 1; -1 0 2 1; 0 0 -1 0; 0 0 3 1]", "[1 0 1; 1 1 2; 0 1 1; 0 1 1]", "[1 0 0 0; 0 0 1 0]"
)
HIDDEN = lt.transform(
    lt.ss("[-1 0 1 0; 2 -2 3 1; 0 0 -3 0; 0 0 5 -4]", "[1; 1; 0; 0]", "[1 0 a 0]"),
    "[1 1 0 0; 0 1 1 0; 0 0 1 1; 0 0 0 1]",
)
SMALL = lt.ss("[0 1; -2 -3]", "[0; 1]", "[a 1]", "[1]", dt=True)
MATRIX = "[1/(s+1)^2 1/(s+2); 1/(s+1) s/(s+2)]"
CALLS = [
    call(lt.controllable_form, SINGLE),
    call(lt.controllable_form, SEVERAL, "upper"),
    call(lt.controllable_form, SMALL, "right"),
    call(lt.observable_form, SMALL, "left"),
    call(lt.observable_form, SEVERAL),
    call(lt.brunovsky_form, SEVERAL),
    call(lt.controllable_decomposition, HIDDEN),
    call(lt.observable_decomposition, HIDDEN),
    call(lt.kalman_decomposition, HIDDEN),
    call(lt.controllable_subspace, HIDDEN),
    call(lt.unobservable_subspace, HIDDEN),
    call(lt.uncontrollable_modes, HIDDEN),
    call(lt.unobservable_modes, HIDDEN),
    call(lt.controllability_indices, "[0 0 0; 0 0 0; a 1 0]", "[1 0; 0 1; 0 0]"),
    call(lt.observability_indices, SEVERAL),
    call(lt.modal_form, "[-1 1 0 0; 0 -1 a 0; 0 0 0 1; 0 0 -5 -2]"),
    call(lt.modal_form, lt.ss("[0 1 0; 0 0 1; -1 -1 0]", "[0; 0; 1]", "[1 0 0]")),
    call(lt.sweep, lt.modal_form, "[0 1; -1 -c]"),
    call(lt.transform, SMALL, "[1 b; 0 1]"),
    call(lt.dual, SMALL),
    call(lt.minreal, HIDDEN),
    call(lt.minreal, MATRIX),
    call(lt.minreal, "[2/(s+1) 3/(s+2); 1/(s+1) a/(s+1)]"),
    call(lt.minreal, "[1/s (s+a)/(s+1)]"),
    call(lt.tf2ss, "(s+1)(s+a)", "2(s+1)(s+2)", "left"),
    call(lt.mcmillan_degree, "(s^2 + a)/(s + 1)"),
    call(lt.relative_degree, lt.ss("[0 1; 0 0]", "[0; 1]", "[1 a]")),
    call(lt.relative_degree, "(a*s + 1)/s^2"),
    call(lt.poles, SMALL),
    call(lt.poles, MATRIX),
    call(lt.zeros, SMALL),
    call(lt.zeros, lt.ss(lt.tf("[(s-3)/(s+1)^2; (s-3)/(s+1)]"))),
    call(lt.zeros, MATRIX),
    call(lt.smith_mcmillan, MATRIX),
    call(lt.bezout, "s^2 + a", "s^2 + s"),
    call(lt.markov_parameters, SMALL, 3),
    call(lt.hankel, "1/(s^2 - a)", 2),
    call(lt.ho_kalman, [0, 1, -3, 7, -15, 31]),
    call(lt.similarity, SMALL, lt.transform(SMALL, "[1 2; 3 5]")),
    call(lt.similarity, "[1 1; 0 2]", "[2 0; 0 1]"),
    call(lt.series, SMALL, "1/(z - 1)"),
    call(lt.parallel, SMALL, 2),
    call(lt.feedback, SMALL, "K/z"),
    call(lt.feedback, MATRIX, 1, 1),
    call(lt.is_well_posed, SMALL, "K"),
    call(lt.is_internally_stable, "1/(s - 1)", "(s + a)/s"),
]
