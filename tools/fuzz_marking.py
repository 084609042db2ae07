"""Mangle answers, sheets and class files, and report any exception that should not get out.

usage: python tools/fuzz_marking.py [SECONDS [SEED]]
"""

import random
import sys
import tempfile
import time
import traceback
import warnings
from collections import Counter
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
sys.path[:0] = [str(ROOT), str(ROOT / "tests" / "support"), str(ROOT / "tests" / "marking")]

from labelled_answers import ROWS  # noqa: E402
from test_classes import PARTS, SHEET  # noqa: E402

import symlti as lt  # noqa: E402
from symlti.marking.marker import outcome_of  # noqa: E402
from symlti.marking.rosters import read_roster  # noqa: E402
from symlti.marking.sheets import parse_sheet  # noqa: E402

PIECES = [
    *"()[]{}<>=,;:.^/\\$&|\"'@#\n\t -+±≠∞0129Kstk",
    "<p>",
    "&lt;",
    " if ",
    " so ",
    " not ",
    "e^",
]
CLASS = 'Title\nid,p,q,Q1,Q2\nann,1,4,"K>0, K<20",-1\nbo,2.5,5,,"a\nb"\n'


def mangled(text, others, chance):
    for _ in range(chance.randint(1, 3)):
        start = chance.randint(0, len(text))
        end = min(len(text), start + chance.choice([0, 0, 1, 1, 3, 10]))
        other = chance.choice(others)
        new = chance.choice(
            ["", chance.choice(PIECES), other[chance.randint(0, len(other)) :][:12]]
        )
        text = text[:start] + new * chance.choice([1] * 30 + [2, 60]) + text[end:]
    return text


def main(seconds=600.0, seed=0):
    warnings.simplefilter("ignore")
    chance, counts, faults = random.Random(seed), Counter(), set()
    rows = [
        (lt.question(f, *args, **options), [y for ys in x.values() for y in ys])
        for (f, args, options), x in ROWS
    ]
    answers = [answer for _, own in rows for answer in own]
    path = Path(tempfile.mkdtemp(), "class.csv")

    def answer():
        asked, own = chance.choice(rows)
        text = mangled(chance.choice(chance.choice([own, own, answers])), answers, chance)
        # Below `mark`, which would hide a fault of ours as "undecided".
        return text, lambda: outcome_of(asked._task, asked.result, text, 3, True).verdict.status

    def sheet():
        text = mangled(chance.choice([SHEET, PARTS]), [SHEET, PARTS], chance)

        def read():
            parsed = parse_sheet(text, "sheet")
            return [parsed.posed(x, parsed.variant_of("a")) for x in parsed.questions] and "sheet"

        return text, read

    def roster():
        path.write_text(text := mangled(CLASS, [CLASS], chance), encoding="utf-8")
        return text, lambda: read_roster(path, parse_sheet(SHEET, ""), None, None, True) and "class"

    end = time.monotonic() + seconds
    while time.monotonic() < end:
        text, run = chance.choice([answer] * 8 + [sheet, roster])()
        started = time.process_time()
        try:
            with lt.time_limit(10):
                counts[run()] += 1
        except lt.SymltiError:
            counts["refused"] += 1
        except Exception as error:
            own = [x for x in traceback.extract_tb(error.__traceback__) if "marking" in x.filename]
            if (fault := (type(error).__name__, own[-1].name, own[-1].line)) not in faults:
                faults.add(fault)
                print(*fault, repr(text)[:200], flush=True)
        if time.process_time() - started > 5:
            print("slow", repr(text)[:200], flush=True)
    print(dict(counts), f"{len(faults)} faults")
    return bool(faults)


if __name__ == "__main__":
    sys.exit(main(*map(float, sys.argv[1:])))
