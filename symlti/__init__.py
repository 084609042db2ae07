"""Exact, symbolic analysis and design of linear time-invariant control systems.

>>> import symlti as lt
>>> lt.is_controllable("[0 a; 0 0]", "[0; 1]")
controllable iff a ≠ 0
"""

import threading as _threading

import lazy_loader as _lazy_loader

from symlti import variables as _variables  # noqa: F401 (and so sympy, which every call needs)

__version__ = "0.1.0"

# The public names are in `__init__.pyi`. All topics together would add half to sympy's own import.
_load, __dir__, __all__ = _lazy_loader.attach_stub(__name__, __file__)
_loading = _threading.RLock()  # two threads that enter a package by different modules can deadlock


# What MATLAB and python-control call our functions. Each has one name here, so these only point.
_ELSEWHERE = {
    "step_response": "step",
    "impulse_response": "impulse",
    "response": "lsim initial forced_response initial_response",
    "poles": "pole eig eigenvalues",
    "zeros": "zero tzero",
    "tf": "ss2tf tfdata",
    "transform": "ss2ss similarity_transform",
    "transition_matrix": "expm",
    "charpoly": "poly",
    "root_locus": "rlocus",
    "margins": "margin allmargin stability_margins",
    "step_info": "stepinfo",
    "damping": "damp",
    "frequency_response": "freqresp evalfr",
    "residues": "residue",
    "lqr": "dlqr",
    "lqe": "dlqe kalman",
    "norm": "hinfnorm h2norm system_norm",
    "c2d": "sample_system",
    "plot": "pzmap pole_zero_plot nyquist_plot root_locus_plot",
    "bode": "bode_plot",
    "is_stable": "isstable",
    "modal_form": "jordan canon",
    "controllable_form": "canonical_form reachable_form compreal",
    "controllable_decomposition": "ctrbf",
    "observable_decomposition": "obsvf",
}


def __getattr__(name: str) -> object:
    for ours, theirs in _ELSEWHERE.items():
        if name in theirs.split():
            raise AttributeError(f"symlti has no {name}. Use {ours}.")
    with _loading:
        found = globals()[name] = _load(name)
    return found
