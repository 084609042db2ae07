"""What text may hold where it is a function of time: impulses, steps and products like `wt`."""

from __future__ import annotations

import re
from collections.abc import Callable

import sympy as sp

from symlti.reading.grammar.input_limits import MAX_EXPONENT
from symlti.reading.grammar.names import GLUED, spell, words
from symlti.reading.grammar.source import Excess, Fault
from symlti.reading.grammar.syntax import Node, joined

IMPULSES = words("δ delta dirac DiracDelta")
STEPS = words("u u_s us H θ theta step heaviside Heaviside 1")
_DISCRETE = ("k", "n")
_LONGEST_DELAY = 100
_WAVES = words("sin cos sinh cosh exp")
_FROM_ZERO = re.compile(
    r"(?:,|\\quad|\s)[\s,]*(\()?(?:(?:for|when|if|∀|\\forall|\\text\{ ?for ?\})\s*(?:all )?)?"
    r"(?:t\s*(?:≥|>=?|\\geq?|\\gt)\s*0|k\s*(?:≥|>=|\\geq?)\s*0|"
    r"k\s*=\s*0, ?1,(?: ?[23],)* ?(?:\.\.\.|…|\\l?dots))(?(1)\))\.?[\s$]*$"
)


def before_time_range(text: str) -> str:
    """Return the text without a closing "for t ≥ 0" or "k = 0, 1, 2, ..."."""
    found = _FROM_ZERO.search(text, max(0, len(text) - 80))
    return text[: found.start()] if found else text


def _whole(delay: sp.Expr, most: int, what: str) -> int:
    if not delay.is_Integer:
        raise Fault(f"in discrete time the delay of {what} is a whole number")
    if delay > most:
        raise Excess(f"the delay of {what} is over the limit of {most:,}")
    return int(delay)


def read_impulse(time: sp.Expr, delay: sp.Expr, order: int) -> sp.Expr:
    """Return the pulse at k = `delay`, or a derivative of δ(t - `delay`)."""
    if order > MAX_EXPONENT:
        raise Excess(f"the order of an impulse is over the limit of {MAX_EXPONENT:,}")
    if str(time) in _DISCRETE and not order:
        is_past = _whole(delay, MAX_EXPONENT, "an impulse") < 0
        return sp.S.Zero if is_past else sp.KroneckerDelta(time, delay)
    _require_real(delay)
    return sp.DiracDelta(time - delay, *[order][:order])


def read_step(time: sp.Expr, delay: sp.Expr) -> sp.Expr:
    """Return the step that rises at `delay`, as it is from time 0 on."""
    if str(time) in _DISCRETE:
        count = _whole(delay, _LONGEST_DELAY, "a step")
        return sp.Add(1, *(-sp.KroneckerDelta(time, j) for j in range(count)))
    _require_real(delay)
    return sp.S.One if delay.is_nonpositive else sp.Heaviside(time - delay, 1)


def _require_real(delay: sp.Expr) -> None:
    if delay.has(sp.I):
        raise Fault("a delay is a real number")


def with_time_apart(node: Node, is_known: Callable[[str], bool], inside: bool = False) -> Node:
    """Return the tree with `sin(wt)` and `e^(-at)` as products, since they must hold the time."""
    if inside and node.kind == "name" and not is_known(node.text):
        glued = GLUED.fullmatch(spell(node.text))
        if glued and glued[2] == "t" and node.text != "dt":
            factor, time = (node._replace(text=part) for part in glued.groups())
            return joined("product", [factor, Node("operand", node.position, "*", (time,))])
    is_wave = node.kind == "call" and node.text in _WAVES
    if node.parts and (is_wave or (node.kind == "power" and node.parts[0].text == "e")):
        inside = not any(part.text in ("t", "k") for part in node.parts[-1].walk())
    if node.kind == "tower":
        return node
    return node._replace(parts=tuple(with_time_apart(x, is_known, inside) for x in node.parts))
