"""Random text near to what the readers accept, and the check that they survive it.

For a long run: `python tests/reading/reading_fuzz.py SECONDS [SEED]`.
"""

import contextlib
import random
import sys
import time
import warnings

import sympy as sp

from symlti.errors import SymltiError
from symlti.reading import Reader
from symlti.scripts.encodings import decode
from symlti.scripts.problems import read_problem

ATOMS = "0 1 2 3 -1 0.5 1e3 1e-9 9999 2i a b s z e i pi t k α A B x1 end ½ [] ∞"
FUNCTIONS = (
    "sqrt exp sin cos tan log abs atan acos eye zeros ones diag inv det conv poly kron blkdiag "
    "size tf zpk root real imag subs repmat A B K atan2 binomial pow KroneckerDelta DiracDelta δ u"
)
SIGNS = "+ - * / ^ ** \\ .* ./ .^ : ± · , ;"
PIECES = [
    *f"{ATOMS} {FUNCTIONS} {SIGNS}".split(),
    *"()[]{}'\"|&=<>≠≤%#~!_$√²⁻₁∈∪ \t\n\r\x00\u200b\ud800",
    *[r"\frac", r"\sqrt", r"\left", r"\right", r"\begin{bmatrix}", r"\end{bmatrix}", "\\\\", "..."],
    *[" and ", " or ", " not ", " in ", " iff ", "if ", "for ", "else ", "function ", "%{\n"],
    *"δ(t) u(k-2) δ'(t) 1(t) te^- cos2t ab j2.5 ° twice (x2) s1,2= k1= DiracDelta atan2".split(),  # noqa: SIM905
    *[" otherwise", " unless ", "for all a", " positive", ", t ≥ 0", "\\ ", "⎧ ", ": ", " then "],
    *["syms ", "assume", "clear ", "load ", "return", "ss", "G", "dt", "poles", "sys", "'z'"],
]


def expression(rng, depth):
    if depth <= 0:
        return rng.choice(ATOMS.split()[: rng.choice((8, 18, 99))])

    def part():
        return expression(rng, depth - rng.randint(1, 2))

    form = rng.randrange(10)
    if form < 3:
        return f"({part()}{rng.choice([*SIGNS.split()[: rng.choice((5, 12))], ' ', ''])}{part()})"
    if form < 6:
        arguments = ", ".join(part() for _ in range(rng.choice((1, 1, 1, 1, 2, 3))))
        return f"{rng.choice(FUNCTIONS.split()[: rng.choice((9, 99))])}({arguments})"
    if form < 8:
        columns = rng.randint(1, 2)
        rows = (" ".join(part() for _ in range(columns)) for _ in range(rng.randint(1, 2)))
        return f"[{'; '.join(rows)}]"
    return rng.choice(["-{}", "{}'", "{}²", r"\frac{{{}}}{{2}}", "|{}|", "e^({})"]).format(part())


def condition(rng, depth):
    if depth <= 0:
        left, right = expression(rng, rng.randrange(3)), expression(rng, rng.randrange(2))
        forms = ["{} < {}", "{} = {}", "{} ≠ ±{}", "a, {} ≥ {}", "{} in (0, {}]", "{} ∉ {{1, {}}}"]
        return rng.choice(forms).format(left, right)
    forms = ["{} and {}", "({}) or {}", "{}, {}", "not ({} | {})"]
    return rng.choice(forms).format(condition(rng, depth - 1), condition(rng, depth - 2))


def script(rng):
    lines = []
    for _ in range(rng.randint(1, 5)):
        name, value = rng.choice([*"AABBGab", "dt", "poles", "sys"]), expression(rng, 2)
        index = rng.choice(["1", "2, 1", ":, 2", "end+1, :", ":", "1:2, [2 1]"])
        forms = [
            *[f"{name} = {value};"] * 4,
            f"{name}({index}) = {value}",
            f"{name} = A({index}) * {value}",
            f"sys = ss(A, {value}, 1, 0, {expression(rng, 0)})",
            f"G = tf({value}, [1 a], {expression(rng, 0)})",
            f"assume({condition(rng, 1)})",
            f"if {value}, {name} = 1; end",
            "syms a b positive",
        ]
        lines.append(rng.choice(forms))
    return "\n".join(["A = [0 1; a 2];"] * rng.randrange(2) + lines)


def damaged(rng, text):
    for _ in range(rng.choice((0, 0, 1, 1, 2, 4))):
        at = rng.randint(0, len(text))
        text = text[:at] + rng.choice([*PIECES, ""]) + text[at + rng.choice((0, 0, 1, 3)) :]
    return text


def sample(rng):
    """Return a text: well formed, damaged, or a jumble."""
    kind = rng.randrange(7)
    if kind == 0:
        return "".join(rng.choices(PIECES, k=rng.randint(0, 10)))
    if kind < 3:
        return damaged(rng, script(rng))
    return damaged(rng, condition(rng, 2) if kind == 3 else expression(rng, rng.randint(1, 5)))


def survive(text):
    """Give `text` to every reader. Return how many accepted it, having checked their results."""
    answers = Reader({x.name: x for x in sp.symbols("a b t k")}).for_answers(
        loose=len(text) % 2 > 0
    )
    ways = ("matrix", "expressions", "vector", "condition")
    reads = [getattr(reader, way) for reader in (Reader(), answers) for way in ways]
    results = []
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        warnings.filterwarnings("ignore", message="In ", category=UserWarning)
        with contextlib.suppress(SymltiError):
            answers.cases(text, "it")
        for read in (*reads, Reader().for_signals().expressions):
            with contextlib.suppress(SymltiError):
                results.append(sp.Tuple(*sp.flatten([read(text, "it")])))
        with contextlib.suppress(SymltiError):
            problem = read_problem(decode(text.encode("utf-8", "surrogatepass")))
            parts = [problem.A, problem.B, problem.C, problem.D, problem.G, problem.assuming]
            results.append(sp.Tuple(*(part for part in parts if part is not None)))
    for result in results:
        assert not result.has(sp.Float, sp.nan, sp.zoo, sp.oo, -sp.oo, sp.Dummy), text
    return len(results)


def main(seconds, seed=0):
    rng = random.Random(seed)
    stop, count, accepted, slowest = time.monotonic() + seconds, 0, 0, (0.0, "")
    while (start := time.monotonic()) < stop:
        text = sample(rng)
        try:
            accepted += bool(survive(text))
        except Exception as error:
            print(f"{type(error).__name__}: {error!s:.100} on {text!a}")
        count += 1
        slowest = max(slowest, (time.monotonic() - start, text))
    print(
        f"{count} texts, {accepted} accepted; the slowest took {slowest[0]:.2f} s: {slowest[1]!a}"
    )


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
