"""Checks for any derivation: its equations are true, and its pages compile and hold everything."""

import importlib.util
import io
import os
import random
import re
import shutil
import subprocess

import numpy as np
import pytest
import sympy as sp
from mpmath import mp
from term_values import DIGITS, NEGLIGIBLE, evaluate, matrix, number, rank, scalar, size, subterms

from symlti.steps import Equation, RowOperation, single_displays

HOLDS = {
    "=": lambda gap, tolerance: abs(gap) <= tolerance,
    "!=": lambda gap, tolerance: abs(gap) > tolerance,
    "<": lambda gap, tolerance: abs(gap.imag) <= tolerance and gap.real < -tolerance,
    "<=": lambda gap, tolerance: abs(gap.imag) <= tolerance and gap.real <= tolerance,
    ">": lambda gap, tolerance: abs(gap.imag) <= tolerance and gap.real > tolerance,
    ">=": lambda gap, tolerance: abs(gap.imag) <= tolerance and gap.real >= -tolerance,
}


def verify(derivation, point=None, needs_working=True):
    """Assert that every displayed equation is true, and return how many say more than a name.

    Each is evaluated with mpmath at a point that satisfies the assumptions of the derivation and
    of its step. `point` (by name or by symbol) fixes some values, where the step's case allows.
    """
    given = {str(name): sp.sympify(value) for name, value in (point or {}).items()}
    checked, points = 0, {}
    with mp.workdps(DIGITS):
        claims = [(step, c) for step in derivation.steps for c in _claims(step.displays)]
        symbols = set().union(*(claim.free_symbols for _, claim in claims))
        whole = set().union(*(_whole_numbers(claim) for _, claim in claims))
        if given:
            assert _search([derivation.assuming], symbols, whole, given) is not None, (
                f"{point} is outside {derivation.assuming}"
            )
        for step, claim in claims:
            if step.assuming not in points:
                conditions = [derivation.assuming, step.assuming]
                points[step.assuming] = _find_point(conditions, symbols, whole, given)
            values = points[step.assuming]
            try:
                _check(claim, values)
            except (AssertionError, ZeroDivisionError, ValueError) as error:
                shown = ", ".join(f"{x} = {mp.nstr(v, 6)}" for x, v in sorted(values.items()))
                raise AssertionError(
                    f"{derivation.title}: {error!r} at {shown}\n{step.sentence()}\n{claim}"
                ) from error
            checked += not _is_definition(claim)
    assert checked or not needs_working, f"{derivation.title}: no equation can be verified"
    return checked


def _claims(displays):
    return [x for x in single_displays(displays) if isinstance(x, (Equation, RowOperation))]


def _sides(claim):
    return claim.sides if isinstance(claim, Equation) else (claim.before, claim.after)


def _is_definition(claim):
    def unnamed(term):
        return unnamed(term.value) if term.op == "named" else term

    return len(set(map(unnamed, _sides(claim)))) == 1


def _check(claim, point):
    if isinstance(claim, RowOperation):
        before, after = (matrix(evaluate(side, point)) for side in _sides(claim))
        assert before.shape == after.shape, "the shape changes"
        both = np.hstack([before, after]) if claim.columns else np.vstack([before, after])
        assert rank(before) == rank(after) == rank(both), "the matrices are not equivalent"
        return
    point = point | {x.name: number(sp.sympify(value), point) for x, value in claim.where}
    values = [evaluate(side, point) for side in claim.sides]
    rough = any(part.op in ("integral", "sum") for side in claim.sides for part in subterms(side))
    for position, relation in enumerate(claim.relations):
        left, right = values[position : position + 2]
        accuracy = 1e-3 if relation == "~" else 1e-9 if rough else NEGLIGIBLE
        tolerance = accuracy * max(1, size(left), size(right))
        # A plain 0 stands for a zero matrix of any size.
        zero = any(not isinstance(x, np.ndarray) and x == 0 for x in (left, right))
        assert zero or matrix(left).shape == matrix(right).shape, "the shapes differ"
        gap = matrix(left) - matrix(right)
        gap = size(gap) if relation in ("=", "!=", "~") else mp.mpc(scalar(gap))
        assert HOLDS[relation.replace("~", "=")](gap, tolerance), (
            f"'{relation}' is false after side {position + 1}, by {mp.nstr(gap, 6)}"
        )


def _whole_numbers(claim):
    """Return the names that count something: exponents, limits of sums, arguments of pulses."""
    symbols = set()
    for part in (part for side in _sides(claim) for part in subterms(side)):
        if part.op in ("pow", "sum"):
            symbols.update(*(arg.free_symbols for arg in part.args[1:]))
        elif part.op == "value":
            for atom in sp.sympify(part.data[0]).atoms(sp.Pow, sp.KroneckerDelta, sp.binomial):
                symbols |= (atom.exp if atom.is_Pow else atom).free_symbols
    return {symbol.name for symbol in symbols}


def _find_point(conditions, symbols, whole, given):
    constrained = {x.name for x in conditions[-1].free_symbols}
    for fixed in (given, {x: v for x, v in given.items() if x not in constrained}, {}):
        point = _search(conditions, symbols, whole, fixed)
        if point is not None:
            return point
    raise AssertionError(f"no point was found with {conditions}: give one to verify")


def _search(conditions, symbols, whole, fixed):
    """Try seeded random values, and solve for as many of them as there are equations."""
    chance = random.Random(0)
    bound = set().union(*(c.free_symbols for c in conditions))
    symbols = sorted(symbols | bound, key=sp.default_sort_key)
    sides = {side for c in conditions for r in c.atoms(sp.Rel) for side in r.args if side.is_number}
    ends = sorted(sp.Rational(str(side.evalf(12))) for side in sides if side.is_real)
    free = [x for x in symbols if x in bound and x.name not in fixed]
    solved = 0
    for attempt in range(3000 if free else 1):
        values = {x.name: _draw(x, x.name in whole, chance, ends, 0) for x in symbols}
        values |= {x.name: _draw(x, x.name in whole, chance, ends, attempt) for x in free} | fixed
        equations = [e for c in conditions for e in _some_equations(c, chance)]
        unknowns = [x for x in free if any(e.has(x) for e in equations)]
        if unknowns:
            if (solved := solved + 1) > 200:
                break
            unknowns = chance.sample(unknowns, min(len(unknowns), len(equations)))
            known = {x: values[x.name] for x in symbols if x not in unknowns}
            try:
                solutions = sp.solve([e.subs(known) for e in equations], unknowns, dict=True)
            except NotImplementedError:
                continue
            solution = chance.choice(solutions or [{}])
            rest = {x: values[x.name] for x in unknowns if x not in solution}
            values |= {x.name: value.subs(rest) for x, value in solution.items()}
        point = {name: number(value, {}) for name, value in values.items()}
        if any(abs(mp.im(point[x.name])) > NEGLIGIBLE for x in free):
            continue
        point |= {x.name: mp.re(point[x.name]) for x in free}
        if all(_holds(condition, point) for condition in conditions):
            return point
    return None


def _draw(symbol, whole, chance, ends, attempt):
    value = sp.Rational(chance.randint(40, 250), 101)
    if whole or symbol.is_integer:
        value = sp.Integer(chance.randint(3, 6))
    elif attempt > 5 and len(ends) > 1 and chance.random() < 0.3:
        start = chance.randrange(len(ends) - 1)
        value = ends[start] + (ends[start + 1] - ends[start]) * value / 3
    elif attempt:
        scale = chance.choice([1, 1, 1, sp.Rational(1, 5), 5, sp.Rational(1, 50), 50, 1000])
        value *= chance.choice([1, 1, -1]) * (scale if attempt > 5 else 1)
    if symbol.is_nonnegative or symbol.is_nonpositive:
        return abs(value) if symbol.is_nonnegative else -abs(value)
    return value


def _some_equations(condition, chance):
    if isinstance(condition, sp.Eq):
        return [condition.lhs - condition.rhs]
    if isinstance(condition, sp.And):
        return [e for arg in condition.args for e in _some_equations(arg, chance)]
    if isinstance(condition, sp.Or):
        return _some_equations(chance.choice(condition.args), chance)
    return []


def _holds(condition, point):
    if condition in (sp.true, sp.false):
        return bool(condition)
    if condition.is_Relational:
        try:
            gap = mp.mpc(number(condition.lhs, point) - number(condition.rhs, point))
        except ZeroDivisionError:
            return False
        return HOLDS[condition.rel_op.replace("==", "=")](gap, NEGLIGIBLE**2)
    return bool(condition.func(*(_holds(arg, point) for arg in condition.args)))


def compile_pdf(derivations, tmp_path):
    """Compile the derivations in one run of pdflatex, and return the path of the PDF."""
    parts = [
        re.split(r"\\(?:begin|end)\{document\}", d.latex(standalone=True)) for d in derivations
    ]
    body = r"\clearpage".join(part[1] for part in parts)
    return compile_latex(rf"{parts[0][0]}\begin{{document}}{body}\end{{document}}", tmp_path)


def compile_latex(document, tmp_path):
    """Assert that a document compiles with nothing off the page, and return the path of the PDF."""
    if shutil.which("pdflatex") is None:
        if os.environ.get("CI"):
            pytest.fail("pdflatex is not installed, and CI must compile the derivations")
        pytest.skip("pdflatex is not installed")
    (tmp_path / "derivations.tex").write_text(document, encoding="utf-8")
    command = ["pdflatex", "-no-shell-escape", "-interaction=nonstopmode", "-halt-on-error"]
    run = subprocess.run(
        [*command, "derivations.tex"], cwd=tmp_path, stdin=subprocess.DEVNULL, capture_output=True
    )
    log = (tmp_path / "derivations.log").read_text(errors="replace")
    assert run.returncode == 0, log[-2000:]
    lines = document.split("\n")
    faults = [
        f"{found[0]}: {lines[int(found[1]) - 1][:300] if found[1] else ''}"
        for found in re.finditer(r"(?:Overfull|Missing character)[^\n]*?(?:(\d+))?$", log, re.M)
    ]
    assert not faults, f"in {tmp_path / 'derivations.tex'}:\n" + "\n".join(faults)
    return tmp_path / "derivations.pdf"


def compile_typst(documents, has_commands=False):
    """Assert that Typst knows all the notation of the pages, and keeps it out of the margins."""
    if importlib.util.find_spec("typst") is None:
        if os.environ.get("CI"):
            pytest.fail("typst is not installed, and CI must compile the derivations")
        pytest.skip("typst is not installed")
    import typst
    from matplotlib.image import imread

    source = "\n#pagebreak()\n".join(document._typst() for document in documents)
    unknown = set(re.findall(r'"\\u\{5c\}([A-Za-z]+)', source))
    assert has_commands or not unknown, f"typst_math does not know {unknown}"
    pages = typst.compile(source.encode(), format="png", ppi=18, ignore_system_fonts=True)
    for page, png in enumerate([pages] if isinstance(pages, bytes) else pages, 1):
        ink = imread(io.BytesIO(png))[:, :, :3].min(axis=2) < 0.9
        margin = int(18 * 20 / 25.4)
        assert not ink[:, :margin].any() and not ink[:, -margin:].any(), f"page {page} is too wide"
