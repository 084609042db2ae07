"""Time `for_all` and `exists` beside QEPCAD B, on problems of robust control.

    python -m benchmarks.quantifiers [--only WORD] [--show]

Both get the same inequalities and assumptions, and 10 s of processor time. symlti is timed in this
process after one warm-up, with its shortening. QEPCAD is timed as the program that it is, and the
last line gives the time that it needs to start.
"""

import argparse
import statistics
import time

import sympy as sp

import symlti as lt
from benchmarks import qepcad
from symlti.reading import Reader

LIMIT = 10
hurwitz, schur, loop, stated = lt.is_hurwitz, lt.is_schur, lt.is_internally_stable, lt.condition
FEEDBACK = "s^3 + v*s^2 + (w - 5v - 13)*s + w"
CRANE = "1000*l*s^4 + k2*l*s^3 + (10(m + 1000) + 500*l - k3)*s^2 + 10*k2*s + 5000"
ISLAND = "s^3 + (p + q + 1)*s^2 + (p + q + 3)*s + 1 + 1/100 + 6p + 6q + 2*p*q"


def below(num, den, bound):
    """|num|² < bound² |den|² at x = ω², as `has_norm_below` poses it."""
    s, x = sp.symbols("s x")
    above, under = (
        sp.expand(p * p.subs(s, -s)).subs(s, sp.sqrt(-x))
        for p in (Reader({}).expression(text, "p") for text in (num, den))
    )
    return hurwitz(den) & (sp.expand(sp.sympify(bound) ** 2 * under - above) > 0)


def every(names, where=None):
    return "for_all", names, where


def some(names, where=None):
    return "exists", names, where


# Each has a name, a way to make its condition, and its quantifiers from the inside out.
PROBLEMS = [
    ("uncertain gain", lambda: hurwitz("s^3 + 3s^2 + 2s + m*K"), every("m", "1 <= m <= 2")),
    ("worst case inside", lambda: stated("0 < K < m^2 - 3m + 4"), every("m", "1 <= m <= 2")),
    ("positive on a half-line", lambda: stated("x^2 + a*x + b > 0"), every("x", "x >= 0")),
    ("output feedback, w", lambda: hurwitz(FEEDBACK), some("w")),
    ("output feedback, v", lambda: hurwitz(FEEDBACK), some("v")),
    ("PI, uncertain pole", lambda: loop("1/((s+a)(s+2))", "kp + ki/s"), every("a", "1 <= a <= 3")),
    ("crane", lambda: hurwitz(CRANE), every("m, l", "50 <= m <= 2395 and 8 <= l <= 16")),
    (
        "unstable island",
        lambda: hurwitz(ISLAND),
        every("p, q", "0.3 <= p <= 2.5 and 0 <= q <= 1.7"),
    ),
    ("some input", lambda: lt.is_controllable("[1 0; 0 a]", "[p; q]"), some("p, q")),
    (
        "interval quartic",
        lambda: hurwitz("s^4 + a*s^3 + b*s^2 + c*s + K"),
        every("a, b, c", "2 <= a <= 3 and 5 <= b <= 6 and 1 <= c <= 4"),
    ),
    (
        "interval quintic",
        lambda: hurwitz("s^5 + a*s^4 + b*s^3 + c*s^2 + 5s + K"),
        every("a, b, c", "4 <= a <= 6 and 9 <= b <= 11 and 9 <= c <= 11"),
    ),
    (
        "PID, uncertain mass",
        lambda: loop("1/(m*s^2 + s + 2)", "kp + ki/s + kd*s", assume="m > 0"),
        every("m", "1 <= m <= 4"),
    ),
    (
        "resonance, uncertain frequency",
        lambda: loop("w^2/(s(s^2 + w*s/5 + w^2))", "K", assume="w > 0"),
        every("w", "2 <= w <= 5"),
    ),
    (
        "PI, uncertain delay",
        lambda: loop("(2 - T*s)/((2 + T*s)(s + 1))", "kp + ki/s", assume="T > 0"),
        every("T", "1/2 <= T <= 1"),
    ),
    (
        "lead, unstable plant",
        lambda: loop("1/((s - a)(s + 3)(s + 10))", "K(s + 2)/(s + 20)"),
        every("a", "1/2 <= a <= 2"),
    ),
    (
        "two masses",
        lambda: loop("q/(s^2 (s^2 + s/2 + 2q))", "K(10s + 1)/(s + 1)"),
        every("q", "1/2 <= q <= 2"),
    ),
    (
        "measured fifth order",
        lambda: loop("(1.7s + 2.3)/((m*s + 1)(s^4 + 3.1s^3 + 7.45s^2 + 6.2s + 1.9))", "K"),
        every("m", "0.2 <= m <= 1.4"),
    ),
    (
        "two uncertain lags",
        lambda: loop("1/((a*s + 1)(b*s + 1)(s + 1))", "K", assume="a > 0 and b > 0"),
        every("a, b", "1/2 <= a <= 2 and 1/4 <= b <= 3"),
    ),
    (
        "sampled, uncertain pole",
        lambda: schur("z(z - 1)(z - a) + K(z + 1/2)"),
        every("a", "1/5 <= a <= 4/5"),
    ),
    (
        "sampled PI",
        lambda: schur("(z - 1)(z - a) + b*(kp*(z - 1) + ki)"),
        every("a, b", "1/2 <= a <= 9/10 and 1 <= b <= 2"),
    ),
    (
        "largest uncertainty",
        lambda: hurwitz("s^3 + (2 + p)*s^2 + (3 + q)*s + 2 + p*q"),
        every("p, q", "-r <= p <= r and -r <= q <= r"),
    ),
    (
        "uncertainty in a disc",
        lambda: hurwitz("s^3 + (3 + p)*s^2 + (2 + q)*s + K"),
        every("p, q", "p^2 + q^2 <= 1"),
    ),
    ("stabilizable by a gain", lambda: loop("(s + b)/((s - 1)(s + a)(s + 2))", "K"), some("K")),
    ("stabilizable by PI", lambda: loop("(1 - T*s)/((s - 1)(s + 5))", "kp + ki/s"), some("kp, ki")),
    ("best decay rate", lambda: hurwitz("(s - d)(s - d + 1)(s - d + 2) + K"), some("K")),
    (
        "one gain for all plants",
        lambda: loop("1/((s - a)(s + 2)(s + b))", "K"),
        every("a", "0 <= a <= 1"),
        some("K"),
    ),
    (
        "sensitivity, second order",
        lambda: below("s(s + 1)", "s^2 + s + K", 2),
        every("x", "x >= 0"),
    ),
    (
        "sensitivity, third order",
        lambda: below("s(s + 1)(s + 2)", "s^3 + 3s^2 + 2s + K", 2),
        every("x", "x >= 0"),
    ),
    (
        "sensitivity, PI",
        lambda: below("s(s + 1)", "s^2 + (1 + kp)*s + ki", "3/2"),
        every("x", "x >= 0"),
    ),
    (
        "sensitivity, PI on two lags",
        lambda: below("s(s + 1)(s + 2)", "s^3 + 3s^2 + (2 + kp)*s + ki", 2),
        every("x", "x >= 0"),
    ),
    ("resonant peak", lambda: below("1", "s^2 + c*s + k", "g"), every("x", "x >= 0")),
    (
        "robust performance",
        lambda: below("K", "s^2 + a*s + K", "6/5"),
        every("x, a", "x >= 0 and 1 <= a <= 2"),
    ),
    ("positive cubic", lambda: stated("x^3 + a*x^2 + b*x + c > 0"), every("x", "x >= 0")),
    ("positive quartic", lambda: stated("x^4 + p*x^2 + q*x + r >= 0"), every("x")),
]


def by_symlti(claim, steps):
    """Return the answer, or None, and the seconds that it took."""
    start = time.process_time()
    try:
        with lt.time_limit(10 * LIMIT):  # the clock on the wall, which is only a guard
            for method, names, where in steps:
                claim = getattr(claim, method)(names, where)
    except lt.LimitError:
        return None, LIMIT
    seconds = time.process_time() - start
    return (claim, seconds) if seconds < LIMIT else (None, LIMIT)


def by_qepcad(claim, steps):
    statement, prefix = claim.expr, []
    for method, names, where in steps:
        inside = Reader({}).condition(where or True, "where")
        statement = statement | ~inside if method == "for_all" else statement & inside
        kind = "A" if method == "for_all" else "E"
        prefix = [*((kind, sp.Symbol(x)) for x in names.split(", ")), *prefix]
    bound = {x for _, x in prefix}
    given = [part for part in sp.And.make_args(claim.assuming) if not part.free_symbols & bound]
    return qepcad.eliminate(statement, prefix, sp.And(*given), LIMIT)


def count_atoms(statement):
    if isinstance(statement, (sp.And, sp.Or)):
        return sum(map(count_atoms, statement.args))
    return 1


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", default="", help="run the problems with this in their name")
    parser.add_argument("--show", action="store_true", help="print both answers")
    options = parser.parse_args()
    stated("x^3 + u*x*y + y^2 > a*b").for_all("x, y", "0 < x < 1").exists("u")
    print(
        "| Problem | symlti, s | QEPCAD, s | symlti, atoms | QEPCAD, atoms |\n|---|---|---|---|---|"
    )
    rows = []
    for name, make, *steps in (problem for problem in PROBLEMS if options.only in problem[0]):
        claim = make()
        (ours, seconds), theirs = by_symlti(claim, steps), by_qepcad(claim, steps)
        atoms = [None if ours is None else count_atoms(ours.expr), theirs.answer and theirs.atoms]
        rows.append((seconds, theirs.seconds, *atoms))
        times = [f"{t:.3f}" if n else "over 10" for t, n in zip(rows[-1], atoms, strict=False)]
        print("|", " | ".join([name, *times, *(str(n or "") for n in atoms)]), "|", flush=True)
        if all(atoms) and not ours.check(theirs.answer):
            raise SystemExit(f"The answers differ:\n{ours}\n{theirs.answer}")
        if options.show:
            print(f"\n    {ours}\n    {theirs.answer}\n")
    both = [row for row in rows if row[2] and row[3]]
    print(f"\nOf {len(rows)} problems, both finished {len(both)}.")
    for k, tool in enumerate(["symlti", "QEPCAD"]):
        print(
            f"{tool} finished {sum(bool(row[2 + k]) for row in rows)}. Where both did, its "
            f"geometric mean is {statistics.geometric_mean(row[k] for row in both):.3f} s, with "
            f"{sum(row[2 + k] for row in both)} atoms in all, and fewer than the other in "
            f"{sum(row[2 + k] < row[3 - k] for row in both)}."
        )
    x = sp.Symbol("x")
    print(f"QEPCAD takes {qepcad.eliminate(x > 0, [('E', x)]).seconds:.3f} s on a trivial problem.")


if __name__ == "__main__":
    main()
