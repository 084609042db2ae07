"""Compare `for_all` and `exists` with QEPCAD B on random problems of up to four variables.

    python tools/compare_qepcad.py [--count 300] [--seed 0] [--store FILE]

Z3 proves each pair of answers equivalent, so boundary points count. Problems are drawn until QEPCAD
has answered `count` of them. `--store` writes them with QEPCAD's answers, as the tests read them.
"""

import argparse
import collections
import json
import pathlib
import random
import sys
import time

import sympy as sp
import z3

sys.path.insert(0, str(pathlib.Path(__file__).resolve().parents[1]))

import symlti as lt
from benchmarks import qepcad
from symlti.reading import Reader

RELATIONS = ["<", ">", "<=", ">=", "<", ">", "<=", ">=", "=", "!="]
RANGES = ["{x} >= 0", "{x} > 0", "0 <= {x} <= 1", "-1 < {x} < 2", "1 <= {x} < 3", None, None]
# The numbers of free and of bound variables, and the highest degree in a bound one.
SHAPES = [(1, 1, 4), (1, 1, 3), (2, 1, 3), (2, 1, 2), (2, 1, 4), (1, 2, 2), (1, 2, 3), (3, 1, 2)]
SHAPES += [(3, 1, 3), (2, 2, 2), (0, 2, 3), (0, 3, 2), (1, 3, 2), (0, 4, 2)]


def polynomial(chance, free, bound, degree):
    terms = []
    for k in range(chance.randint(2, 4)):
        powers = [chance.choice(bound) for _ in range(chance.randint(k == 0, degree))]
        powers += [chance.choice(free) for _ in range(chance.choice([0, 1, 1, 1, 2])) if free]
        terms.append("*".join([str(chance.choice([1, 1, 1, -1, -1, 2, -2, 3, -4])), *powers]))
    return str(sp.sympify(" + ".join(terms)) + chance.choice([0, 0, 1, -1, 2]))


def problem(chance):
    """Return a claim and its steps: (method, name, range), the innermost first."""
    count, bound_count, degree = chance.choice(SHAPES)
    free, bound = list("abc"[:count]), list("xyuv"[:bound_count])
    claim = ""
    for _ in range(chance.choice([1, 1, 2, 2, 3])):
        atom = f"{polynomial(chance, free, bound, degree)} {chance.choice(RELATIONS)} 0"
        claim = f"({claim}) {chance.choice(['and', 'or'])} {atom}" if claim else atom
    used = [x for x in bound if read(claim).has(sp.Symbol(x))]
    method, steps = chance.choice(["for_all", "exists"]), []
    for x in used:
        method = method if chance.random() < 0.75 else chance.choice(["for_all", "exists"])
        span = chance.choice(RANGES)
        if steps and steps[-1][0] == method:
            spans = [s for s in (steps[-1][2], span and span.format(x=x)) if s]
            steps[-1] = [method, f"{steps[-1][1]}, {x}", " and ".join(spans) or None]
        else:
            steps.append([method, x, span and span.format(x=x)])
    return claim, steps


def read(text):
    return Reader({}).condition(text, "text")


def by_qepcad(claim, steps):
    statement, prefix = read(claim), []
    for method, names, span in steps:
        inside = read(span) if span else sp.true
        statement = statement | ~inside if method == "for_all" else statement & inside
        kind = "A" if method == "for_all" else "E"
        prefix = [*((kind, sp.Symbol(x)) for x in names.split(", ")), *prefix]
    return qepcad.eliminate(statement, prefix, limit=3).answer


def by_symlti(claim, steps):
    result = lt.condition(claim)
    for method, names, span in steps:
        result = getattr(result, method)(names, span)
    return result


def differ(first, second):
    """Return "sat" if two booleans differ somewhere, "unsat" if nowhere, or "unknown"."""
    solver = z3.Solver()
    solver.set(timeout=10_000)

    def number(x):
        if x.is_Rational:
            return z3.Q(x.p, x.q)
        if x.is_Symbol:
            return z3.Real(x.name)
        if x.is_number:  # the one root of its minimal polynomial that is this close
            unknown, near = sp.Symbol(f"root{len(solver.assertions())}"), sp.Rational(x.evalf(40))
            solver.add(number(sp.minimal_polynomial(x, unknown)) == 0)
            solver.add(number((unknown - near) ** 2) < z3.Q(1, 10**50))
            return number(unknown)
        if x.is_Pow:
            return z3.Product([number(x.base)] * abs(int(x.exp))) ** (1 if x.exp > 0 else -1)
        return (z3.Sum if x.is_Add else z3.Product)([number(part) for part in x.args])

    def truth(x):
        if x in (sp.true, sp.false):
            return z3.BoolVal(bool(x))
        if isinstance(x, (sp.And, sp.Or)):
            return (z3.And if isinstance(x, sp.And) else z3.Or)([truth(part) for part in x.args])
        gap = number(x.lhs) - number(x.rhs)
        tests = {"==": gap == 0, "!=": gap != 0, "<": gap < 0, "<=": gap <= 0, ">": gap > 0}
        return tests.get(x.rel_op, gap >= 0)

    solver.add(z3.simplify(truth(first) != truth(second)))
    return str(solver.check())


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--count", type=int, default=300)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--store", type=pathlib.Path)
    options = parser.parse_args()
    chance, tally, kept = random.Random(options.seed), collections.Counter(), []
    while len(kept) < options.count:
        claim, steps = problem(chance)
        if not steps or (theirs := by_qepcad(claim, steps)) is None:
            tally["not answered by QEPCAD"] += bool(steps)
            continue
        if theirs in ("0 = 0", "0 = 1") and chance.random() < 0.8:  # these are too common
            continue
        kept.append({"claim": claim, "steps": steps, "answer": theirs})
        start = time.process_time()
        try:
            ours = by_symlti(claim, steps).expr
        except lt.LimitError:
            ours, outcome = None, "past the budget"
        seconds = time.process_time() - start
        if ours is not None:
            outcomes = {"unsat": "agree", "sat": "DIFFER", "unknown": "not compared"}
            outcome = outcomes[differ(ours, read(theirs))]
            if outcome == "not compared":  # symlti's own test is the less independent one
                is_same = lt.condition(theirs).check(ours)
                outcome = "agree, by symlti's check" if is_same else "DIFFER"
            tally["with a free parameter in the answer"] += bool(ours.free_symbols)
        tally[outcome] += 1
        if outcome != "agree" or seconds > 2:
            print(f"{outcome}, {seconds:.1f} s: {kept[-1]}\n  ours: {ours}", flush=True)
    print(dict(tally))
    if options.store:
        options.store.write_text("[\n" + ",\n".join(map(json.dumps, kept)) + "\n]\n")
    return bool(tally["DIFFER"])


if __name__ == "__main__":
    sys.exit(main())
