"""Text that can be read, but whose reading may not be the one that was meant."""

from __future__ import annotations

import re
from itertools import pairwise

from symlti.reading.evaluation.evaluation import Evaluator
from symlti.reading.grammar.names import GLUED, GREEK_NAMES, VARIABLES, spell
from symlti.reading.grammar.source import Fault
from symlti.reading.grammar.syntax import Node
from symlti.reading.grammar.tokens import CLOSING, FUNCTIONS, OPENING, Dialect, Token

_WAVE = re.compile("[A-Za-z]?[0-9]*(sin|cos)h?[0-9]*[a-z]?[0-9]*t")
# Names such as a_1s, k_ds and Tms. The x_ss of a steady state is none of them.
_SUBSCRIPTED = re.compile("([A-Za-z]+_(?:[0-9]+|[a-rt-z])|[A-Z][a-z])([sz])")


def check_lost_exponent(text: str, tokens: list[Token]) -> None:
    """Refuse `2e-t`, which is what becomes of an exponential that is copied from a page."""
    for token in tokens:
        after = text[token.position : token.position + 12] if token.text == "e" else ""
        if re.match(r"e\(?-[0-9.]*[a-z]?t\b", after):
            advice = "write e^(-t) for the exponential, or e - t for the difference"
            raise Fault(f"e-t is ambiguous: {advice}", token.position)


def check_bare_list(tokens: list[Token]) -> None:
    """Refuse `1 -3 -2` and `1 a b` as one expression: they look like coefficients."""
    if any(spell(token.text) in (*VARIABLES[:3], "lambda", "x") for token in tokens):
        return
    first, second = tokens[:2]
    is_led = first.text in ("0", "1") and second.kind == "name" and second.spaced
    depth = 0
    for before, (token, after) in zip(tokens, pairwise(tokens[1:]), strict=False):
        depth += (before.kind in OPENING) - (before.kind in CLOSING)
        is_operand = before.kind in ("number", "name") and after.kind in ("number", "name")
        is_sign = token.kind == "-" and token.spaced and not after.spaced and is_operand
        if is_led or (is_sign and not depth):
            advice = "put a list in brackets, or write one value with * and spaced signs"
            raise Fault(f"this space is ambiguous: {advice}", token.position)


def check_products(tree: Node, evaluator: Evaluator, times: str) -> None:
    """Point out the `mg` beside an m and a g, and the `aT` of `exp(-aT)`."""
    written: dict[str, int] = {}
    arguments: set[str] = set()
    for node in tree.walk():
        if node.kind == "name":
            written[node.text] = node.position
        is_wave = node.kind == "call" and node.text in FUNCTIONS
        if is_wave or (node.kind == "power" and node.parts[0].text == "e"):
            arguments.update(part.text for last in node.parts[-1:] for part in last.walk())
    for name, position in written.items():
        if len(name) not in (2, 3) or not name.isalpha() or name in GREEK_NAMES:
            continue
        is_timed = len(name) == 2 and name[1] in times and name in arguments and name != "dt"
        is_spelled = all(letter in written and letter not in VARIABLES[:3] for letter in name)
        if (is_timed or is_spelled) and not evaluator.is_known(name):
            advice = f"write {'*'.join(name)} for the product"
            evaluator.source.remark(f"{name} is read as one parameter; {advice}", position)


def check_glued_variable(
    tree: Node, evaluator: Evaluator, dialect: Dialect, needs_variable: bool
) -> None:
    """Speak up about the `Ts` of `K/(Ts + 1)` and the `wt` of `sin(wt)`."""
    nodes = [node for node in tree.walk() if node.kind == "name"]
    written = {node.text for node in nodes}
    has_function = "e" in written or any(node.text in FUNCTIONS for node in tree.walk())
    is_timeless = not (has_function or dialect.signal) or written & {"s", "z"}
    for node in nodes:
        if evaluator.is_known(node.text):
            continue
        if needs_variable and (wave := _WAVE.fullmatch(node.text)):
            advice = f"write {wave[1]}(...) with parentheses"
            raise Fault(f"{node.text} is ambiguous: {advice}", node.position)
        if re.fullmatch("[sz][2-9]", node.text) and node.text[0] in written:
            advice = f"write {node.text[0]}^{node.text[1]} for the power"
            evaluator.source.remark(f"{node.text} is read as a parameter; {advice}", node.position)
        name = spell(node.text)
        if re.fullmatch("s[A-Z][0-9]*", name):  # the impedance 1/(sC)
            name = name[1:] + "s"
        if not (glued := GLUED.fullmatch(name) or _SUBSCRIPTED.fullmatch(name)):
            continue
        factor, variable = glued.groups()
        if is_timeless if variable == "t" else written & (set(VARIABLES) - {variable, "k"}):
            continue
        advice = f"write {factor}*{variable} for the product or {factor}_{variable} for a name"
        if needs_variable and not written & set(VARIABLES[:3]):
            raise Fault(f"{node.text} is ambiguous: {advice}", node.position)
        evaluator.source.remark(f"{node.text} is read as one parameter; {advice}", node.position)
