"""Running QEPCAD B on a quantified sympy boolean, and reading its answer."""

import re
import resource
import subprocess
from dataclasses import dataclass

import sympy as sp

RELATIONS = {"==": "=", "!=": "/=", "<": "<", "<=": "<=", ">": ">", ">=": ">="}
CELLS = (2_000_000, 50_000_000)  # its memory. The smaller starts sooner, and is tried first.


@dataclass
class Outcome:
    """`answer` is text that `symlti.condition` reads, or None if QEPCAD did not finish."""

    answer: str | None
    seconds: float  # of processor time, for the run that finished

    @property
    def atoms(self):
        return len(re.findall(r"[<>!]?=|[<>]", self.answer))


def written(statement, names):
    """Return a boolean in QEPCAD's syntax. No denominator in it may be zero."""
    if statement in (sp.true, sp.false):
        return "[0 = 0]" if statement else "[0 = 1]"
    if isinstance(statement, (sp.And, sp.Or)):
        joint = r" /\ " if isinstance(statement, sp.And) else r" \/ "
        return "[" + joint.join(written(part, names) for part in statement.args) + "]"
    if isinstance(statement, sp.Not):
        return f"[~ {written(statement.args[0], names)}]"
    left, relation, right = statement.lhs, RELATIONS[statement.rel_op], statement.rhs
    if left.is_Symbol and right.is_number and not right.is_Rational:
        minimal = sp.minimal_polynomial(right, left)
        roots = [abs((root - right).evalf(30)) for root in sp.real_roots(minimal)]
        index = 1 + roots.index(min(roots))
        return f"[{names[left]} {relation} _root_{index} {_polynomial(minimal, names)}]"
    top, bottom = sp.fraction(sp.together(left - right))
    return f"[{_polynomial(top * bottom, names)} {relation} 0]"


def _polynomial(expr, names):
    difference = sp.Poly(expr, *names, domain="QQ").clear_denoms()[1]
    terms = [
        " ".join(
            [f"{'-' if c < 0 else '+'} {abs(c)}"]
            + [f"{name}^{k}" for name, k in zip(names.values(), powers, strict=True) if k]
        )
        for powers, c in difference.terms()
    ]
    return " ".join(["0", *terms])


def eliminate(statement, prefix, assuming=sp.true, limit=10):
    """Eliminate `prefix`, a list of pairs ("A" or "E", symbol) with the outermost first."""
    bound = [x for _, x in prefix]
    free = sorted((statement.free_symbols | assuming.free_symbols) - set(bound), key=str)
    names = {x: f"v{k}" for k, x in enumerate(free + bound)}
    quantifiers = "".join(f"({kind} {names[x]})" for kind, x in prefix)
    lines = ["[]", f"({','.join(names.values())})", str(len(free))]
    lines.append(f"{quantifiers}{written(statement, names)}.")
    if assuming is not sp.true:
        lines.append(f"assume {written(assuming, names)}")
    for cells in CELLS:
        before = _child_seconds()
        output = _run("\n".join([*lines, "finish", ""]), cells, limit)
        seconds = _child_seconds() - before
        found = re.search(r"quantifier-free formula:\s*(.*?)\s*=====", output, re.DOTALL)
        # After a warning about its projection, QEPCAD does not vouch for the answer.
        if found and "WARNING" not in output:
            return Outcome(_readable(found[1], names), seconds)
        if "Too few cells reclaimed" not in output:
            break
    return Outcome(None, limit)


def _run(script, cells, limit):
    def cap():
        resource.setrlimit(resource.RLIMIT_CPU, (limit, limit))

    command = ["qepcad", "-noecho", f"+N{cells}"]
    return subprocess.run(
        command, input=script, capture_output=True, text=True, preexec_fn=cap, check=False
    ).stdout


def _child_seconds():
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def _readable(formula, names):
    formula = re.sub(r"(?<=\w) (?=v)", "*", " ".join(formula.split()))
    back = {name: str(x) for x, name in names.items()}
    formula = re.sub(r"v\d+", lambda found: back[found[0]], formula)
    for theirs, ours in [("/\\", "and"), ("\\/", "or"), ("/=", "!="), ("[ ", "("), (" ]", ")")]:
        formula = formula.replace(theirs, ours)
    return {"TRUE": "0 = 0", "FALSE": "0 = 1"}.get(formula, formula)
