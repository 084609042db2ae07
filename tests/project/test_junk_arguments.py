"""Whatever is passed in place of an argument, the call works or raises one of our errors.

This file run as a script tries every pair of an argument and a kind of junk, and not a sample.
"""

import inspect
import random
import sys
import traceback
import warnings

import numpy as np
import pytest
import sympy as sp
from samples import all_calls

import symlti as lt

x = sp.Symbol("x")
JUNK = {
    "indexed": sp.IndexedBase("p")[0],
    "indexed in a matrix": sp.Matrix([sp.IndexedBase("p")[0], 1]),
    "empty row": [[]],
    "empty list": [],
    "empty text": "",
    "array": np.array([1, 2]),
    "cube": np.ones((2, 2, 2)),
    "huge": 10**5000,
    "huge in a list": [-(10**5000), None],
    "negative": -1,
    "zero": 0,
    "half": 0.5,
    "complex": 1j,
    "nan": float("nan"),
    "infinity": sp.oo,
    "none": None,
    "true": True,
    "dict": {"a": 1},
    "set": {1, 2},
    "bytes": b"1",
    "function": len,
    "words": "no such thing?",
    "relation": x > 0,
    "unknown function": sp.Function("f")(x, 2),
    "integral": sp.Integral(x, x),
    "piecewise": sp.Piecewise((1, x > 0), (0, True)),
    "noncommutative": sp.Symbol("N", commutative=False),
    "condition": lt.is_stable("[a]"),
    "no states": lt.ss(lt.tf("2")),
    "only A": lt.ss("[0 1; 0 0]"),
    "wide": lt.tf("[1/z 1 0]"),
}


def slots():
    """Return one sample call for each function, with each parameter that it has."""
    first = {}
    for sample in all_calls().values():
        first.setdefault(sample.f.__name__, sample)
    return [
        (sample, name)
        for sample in first.values()
        for name, parameter in inspect.signature(sample.f).parameters.items()
        if parameter.kind not in (parameter.VAR_POSITIONAL, parameter.VAR_KEYWORD)
    ]


def survives(sample, name, junk):
    bound = inspect.signature(sample.f).bind(*sample.args, **sample.options)
    bound.apply_defaults()
    bound.arguments[name] = JUNK[junk]
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        try:
            with lt.time_limit(5):
                result = sample.f(*bound.args, **bound.kwargs)
        except lt.SymltiError as error:
            return bool(str(error))
    return result is not None


@pytest.mark.parametrize("junk", JUNK)
def test_junk_gets_one_of_our_errors(junk):
    for sample, name in random.Random(junk).sample(slots(), 25):
        assert survives(sample, name, junk), (sample.f.__name__, name)


if __name__ == "__main__":
    for sample, name in slots():
        for junk in JUNK if sample.f.__name__ in (sys.argv[1:] or [sample.f.__name__]) else ():
            try:
                survives(sample, name, junk)
            except Exception as error:
                frames = traceback.extract_tb(error.__traceback__)
                place = next(
                    f for f in reversed(frames) if "symlti" in f.filename or f is frames[0]
                )
                where = f"{place.filename.rpartition('symlti/')[2]}:{place.lineno}"
                print(
                    where, type(error).__name__, f"{sample.f.__name__}({name}={junk})", flush=True
                )
