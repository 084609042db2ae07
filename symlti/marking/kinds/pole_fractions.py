"""Residues, as triples or as the expansion that they stand for."""

from __future__ import annotations

from functools import partial
from typing import Any

import sympy as sp

from symlti.marking import prose
from symlti.marking.registry import marks
from symlti.marking.task import Task, Wrong
from symlti.notation import text
from symlti.variables import s


@marks("residues")
def _residues(task: Task, key: list[tuple[sp.Expr, int, Any]], answer: Any) -> None:
    """An expansion must have one pole in each term. Its polynomial part is not looked at."""
    x = task.named("s") or task.named("z") or s
    if isinstance(answer, str):
        is_expansion = "/" in answer and "," not in prose.unframed(answer)
    else:
        is_expansion = isinstance(answer, sp.Expr)
    if not is_expansion or any(isinstance(c, sp.MatrixBase) for *_, c in key):
        return task.compare(key, answer)
    task = task.with_names(x)
    terms = [t for t in sp.Add.make_args(task.expression(answer)) if not t.is_polynomial(x)]
    expected = sp.Add(*[c / (x - pole) ** power for pole, power, c in key])
    task.equal(expected, sp.Add(*terms), "the sum of the fractions")
    return task.each(partial(_require_one_pole, task.typed(term), x) for term in terms)


def _require_one_pole(term: sp.Expr, x: sp.Expr) -> None:
    base, power = term.as_independent(x, as_Add=False)[1].as_base_exp()
    if not (power.is_negative and base.is_polynomial(x) and sp.degree(base, x) == 1):
        raise Wrong(f"the answer has the right value, but {text(term)} has more than one pole")
