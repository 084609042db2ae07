"""Time `grade` on an invented class with 10 questions and 27 variants.

usage: python benchmarks/marking_class.py STUDENTS

Of the answers, about half are right, a fifth rounded, and the rest wrong in a way of their own.
"""

import csv
import os
import random
import sys
import tempfile
import time
from fractions import Fraction
from pathlib import Path

import symlti as lt

G, A = "g/((s + p)(s + q))", "[0 1; -pq -(p + q)]"
# The call, the answer with a place for one number, and that number.
QUESTIONS = [
    ("is_internally_stable", ["g/(s(s + p)(s + q))", "K"], "0 < K < {x}", "{m}*{n}/{g}"),
    ("is_internally_stable", [G, "Kp + Ki/s"], "Ki > 0, Kp > Ki/{n} - {x}", "{m}/{g}"),
    ("is_observable", [A, "[g*a 1]"], "a ≠ {x} and a ≠ {q}/{g}", "{p}/{g}"),
    ("step_response", ["1/(g s + p)"], "(1 - e^(-{x}*t))/{p}", "{p}/{g}"),
    ("impulse_response", [G], "{x}*(e^(-{p}t) - e^(-{q}t))", "{g}/{d}"),
    ("place", [A, "[0; g]", "-9, -9"], "K = [{x}, (18 - {n})/{g}]", "{r}/{g}"),
    ("poles", ["1/((g s + p)(s + q))"], "s = -{x}, -{q}", "{p}/{g}"),
    ("partial_fractions", [G], "{x}/(s + {p}) - ({g}/{d})/(s + {q})", "{g}/{d}"),
    ("charpoly", ["[0 1; -p/g -q]"], "s^2 + {q}s + {x}", "{p}/{g}"),
    ("dcgain", [G], "{x}", "{g}/{m}"),
]
VARIANTS = {"p": [1, 2, 3], "q": [4, 5, 6], "g": [3, 7, 11]}


def answer(template, number, values, chance):
    top, bottom = number.format(**values).split("/")
    first, _, second = top.partition("*")
    x = Fraction(int(first) * int(second or 1), int(bottom))
    slip = f"{float(x) * chance.uniform(1.1, 3):.3f}"
    written = chance.choices([f"({x})", f"{float(x):.{chance.randint(3, 5)}f}", slip], [5, 2, 3])[0]
    return chance.choice(["", "Answer: ", "(a) "]) + template.format(x=written, **values)


def main(count):
    chance, folder = random.Random(0), Path(tempfile.mkdtemp())
    lines = ["digits = 3", "[variants]", *(f"{name} = {x}" for name, x in VARIANTS.items())]
    lines += [f"[[question]]\nask = {ask!r}\nargs = {args}" for ask, args, *_ in QUESTIONS]
    (folder / "hw.toml").write_text("\n".join(lines))
    with open(folder / "class.csv", "w", newline="", encoding="utf-8") as file:
        table = csv.writer(file)
        table.writerow(["id", *VARIANTS, *(f"Q{n + 1}" for n in range(len(QUESTIONS)))])
        for student in range(count):
            p, q, g = map(chance.choice, VARIANTS.values())
            values = {"p": p, "q": q, "g": g, "m": p * q, "n": p + q, "d": q - p, "r": 81 - p * q}
            table.writerow([student, p, q, g, *(answer(*x[2:], values, chance) for x in QUESTIONS)])
    started = time.monotonic()
    marks = lt.grade(folder / "hw.toml", folder / "class.csv", folder / "marks.csv")
    print(*(line for line in marks.summary.splitlines() if line.startswith("Q")), sep="\n")
    print(f"{time.monotonic() - started:.1f} s, and {sum(os.times()[:4]):.1f} s of processor time")


if __name__ == "__main__":
    main(int(sys.argv[1]))
