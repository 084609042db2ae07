"""What a lecturer would have to edit before handing a page out, as far as a program can see it."""

import re

import sympy as sp

from symlti.report.derivation import full_page
from symlti.steps import Equation, single_displays

TERMINAL = re.compile(
    r"[\w)]\*[\w(]|\w\^|\[[^\]]*;|sqrt\(|\b[a-z]{2,}_[a-z]{2,}\b|MATLAB|\bsweep\b|\b[a-z]{2,}="
)
ONE_ENTRY = re.compile(r"\\begin\{bmatrix\}(?:(?!\\\\|&|\\begin).)*?\\end\{bmatrix\}")


def faults(derivation):
    """Return a line for each fault of the page."""
    page, source, found = full_page(derivation), derivation.latex(), []
    if derivation.result is not None and r"\boxed" not in source:
        found.append("no answer is boxed")
    if "atan2" in source or "atan}_{2}" in source:
        found.append("atan2 is not a book's notation")
    if scalar := ONE_ENTRY.search(source):
        found.append(f"a scalar has brackets: {scalar[0]}")
    for step in page:
        words = " ".join(run for run in step.prose() if isinstance(run, str))
        if step.text == "@reason":
            found.append(f"an obstacle has a message and no working: {words}")
        elif TERMINAL.search(words):
            found.append(f"terminal text: {words}")
        if step.role == "check" or step.text.startswith("Check"):
            claims = [x for x in _equations(step) if not any(map(_has_numbers, x.sides))]
            found += [f"a check shows no numbers: {claim}" for claim in claims]
    answers = {_gist(x) for step in page if step.has_box() for x in _boxed_equations(step)}
    working = [step for step in page if not step.has_box() and step.role != "check"]
    if not any("@number" in step.text for step in page if step.level):
        later = page[next((i for i, step in enumerate(page) if step.has_box()), 0) :]
        again = {_gist(x) for step in working if step in later for x in _equations(step)}
        found += [f"the answer is stated twice: {x[0]}" for x in answers & again]
    return found


def _equations(step):
    return [x for x in single_displays(step.displays) if isinstance(x, Equation)]


def _boxed_equations(step):
    bare = step.without_boxes().displays
    boxed = [x for x, plain in zip(step.displays, bare, strict=True) if x != plain]
    return [x for x in single_displays(boxed) if isinstance(x, Equation)]


def _gist(equation):
    return str(equation.sides[0]), str(equation.sides[-1])


def _has_numbers(term, is_side=True):
    """Say whether a term writes out more than 0, a variable or an exponent."""
    if term.op == "value":
        value = sp.sympify(term.data[0])
        return not value.is_Symbol and not (is_side and value == 0)
    parts = () if term.op == "named" else term.args[:1] if term.op == "pow" else term.args
    return any(_has_numbers(part, False) for part in parts)
