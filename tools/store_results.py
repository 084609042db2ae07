"""Store one result of each kind, for later releases to open. Run: python tools/store_results.py

The file of a format is written once. The tests beside it say what it must hold.
"""

import pickle
from pathlib import Path

import sympy as sp

import symlti as lt
from symlti.values import FORMAT_VERSION

FILE = Path(__file__).parents[1] / "tests/project/stored" / f"format-{FORMAT_VERSION}.pickle"


def results() -> dict[str, object]:
    m = sp.Symbol("m", positive=True)
    plant = lt.ss("[0 a; 2 -1]", "[0; 1]", "[1 0]")
    hidden = lt.ss("[-1 1; 0 -2]", "[1; 0]", "[1 1]")
    return {
        "state space": lt.ss([[0, 1], [0, -1 / m]], [0, 1 / m], [1, 0], dt="T"),
        "transfer function": lt.tf("K/(s(s + a))", assume="K > 0"),
        "condition": lt.is_hurwitz("s^3 + 3s^2 + 2s + K"),
        "condition with an aside": lt.is_controllable("[0 a; 0 0]", "[0; 1]", dt=True),
        "condition with a root": lt.is_hurwitz("s + a^3 - a - 1"),
        "cases": lt.rank("[1 a; a 1]"),
        "cases with an error": lt.sweep(lt.acker, plant, [-1, -2]),
        "root counts": lt.root_counts("s^2 + a*s + 1"),
        "verdict": lt.is_controllable(plant).check("a > 0"),
        "derivation": lt.derive(lt.acker, plant, [-1, -2]),
        "derivation with row operations": lt.derive(lt.rank, "[1 2; 2 4]"),
        "derivation with a table": lt.derive(lt.routh, "s^2 + s + 1"),
        "canonical form": lt.controllable_form(plant),
        "brunovsky form": lt.brunovsky_form(plant),
        "decomposition": lt.kalman_decomposition(hidden),
        "modal form": lt.modal_form(hidden),
        "response": lt.response(lt.ss(-1, 1, 1), "step", "a"),
        "blocking input": lt.blocking_input(lt.ss("[0 1; 0 0]", "[0; 1]", "[1 1]"), -1),
        "routh table": lt.routh("s^3 + 3s^2 + 2s + K"),
        "jury table": lt.jury("z^2 + z + 1/2"),
        "smith-mcmillan form": lt.smith_mcmillan("[1/s 1; 0 1/(s + 1)]"),
        "decoupling": lt.decouple(lt.ss("[0 1; 1 0]", "[1 1; 0 1]", "eye(2)")),
        "coprime factors": lt.coprime_factors(lt.tf("1/(s - 1)")),
        "frequency response": lt.frequency_response("1/(s + 1)", "w"),
        "numbered roots": lt.poles("1/(s^3 + s + 1)"),
        "roots with a parameter": lt.poles("1/(s^3 + s + a)"),
        "sum over roots": lt.impulse_response("1/(s^3 + s + 1)"),
        "response with a sum over roots": lt.response(lt.tf("1/(s^3 + s + 1)"), "impulse"),
        "error": lt.NoSolutionError("The mode at 1 is uncontrollable."),
    }


def main() -> None:
    if FILE.exists():
        raise SystemExit(f"{FILE.name} exists. It stands for what users have saved, so it stays.")
    content = pickle.dumps(results(), protocol=4)
    FILE.parent.mkdir(exist_ok=True)
    FILE.write_bytes(content)


if __name__ == "__main__":
    main()
