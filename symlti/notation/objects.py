"""Any value as text or LaTeX: matrices, conditions, lists, points and our own objects."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Mapping, Sequence
from fractions import Fraction
from typing import Any

import sympy as sp
from sympy.logic.boolalg import Boolean

from symlti.notation.conditions import ConditionWriter
from symlti.notation.console import columns
from symlti.notation.escaping import latex_words
from symlti.notation.expressions import LatexPrinter, TextPrinter
from symlti.notation.ordering import natural_key

# amsmath's bmatrix takes no more columns than this unless the document raises a counter.
_BMATRIX_COLUMNS = 10


def text(obj: object) -> str:
    """Return a value on one line. A list has brackets, and a dict is a point: `a = 0, b = 1`."""
    return _text(obj, TextPrinter(list(sympy_parts(obj))))


def latex(obj: object) -> str:
    """Return a value as math-mode LaTeX. A string is text, never markup."""
    return _latex(obj, LatexPrinter(list(sympy_parts(obj))))


def assumptions_text(boolean: Boolean) -> str:
    """Return a condition in the short form that follows "assuming": `M, g > 0, b ≥ 0`."""
    return ConditionWriter(TextPrinter([boolean])).assumptions(boolean)


def assumptions_latex(boolean: Boolean) -> str:
    """Return what `assumptions_text` does, in LaTeX."""
    return ConditionWriter(LatexPrinter([boolean])).assumptions(boolean)


def grid(matrix: sp.MatrixBase, rows: Collection[int] = (), cols: Collection[int] = ()) -> str:
    """Return a matrix with one row on each line, and lines before the given rows and columns.

    >>> print(grid(sp.Matrix([[0, 10], [2, -1]]), cols=[1]))
    [0 | 10]
    [2 | -1]
    """
    if 0 in matrix.shape:
        return text(matrix)
    printer = TextPrinter(list(matrix))
    cells = [[printer.write(entry) for entry in row] for row in matrix.tolist()]
    widths = [max(map(columns, column)) for column in zip(*cells, strict=True)]
    gap = "   " if any(" " in cell for row in cells for cell in row) else "  "
    gaps = ["", *(" | " if j in cols else gap for j in range(1, matrix.cols))]
    lines = []
    for i, row in enumerate(cells):
        if i and i in rows:
            rule = (g.replace(" ", "-") + "-" * w for g, w in zip(gaps, widths, strict=True))
            lines.append("".join(rule).replace("|", "+"))
        padded = (g + " " * (w - columns(c)) + c for g, w, c in zip(gaps, widths, row, strict=True))
        lines.append("".join(padded))
    return "\n".join(f"[{line}]" for line in lines)


def latex_matrix(
    cells: Sequence[Sequence[str]], rows: Collection[int] = (), cols: Collection[int] = ()
) -> str:
    """Return a matrix of LaTeX entries, with lines before the given rows and columns."""
    width = len(cells[0])
    lines = [
        (r"\hline " if i and i in rows else "") + " & ".join(row) for i, row in enumerate(cells)
    ]
    body = r" \\ ".join(lines)
    layout = "".join("|c" if j and j in cols else "c" for j in range(width))
    if width <= _BMATRIX_COLUMNS and "|" not in layout and r"\hline" not in body:
        return rf"\begin{{bmatrix}} {body} \end{{bmatrix}}"
    return rf"\left[\begin{{array}}{{{layout}}} {body} \end{{array}}\right]"


def sympy_parts(obj: object) -> Iterator[sp.Basic]:
    if isinstance(obj, sp.MatrixBase):
        yield from obj.values()
    elif isinstance(obj, sp.Basic):
        yield obj
    elif isinstance(obj, (list, tuple, Mapping)):
        for member in _point(obj) if isinstance(obj, Mapping) else obj:
            yield from sympy_parts(member)


def _point(point: Mapping[Any, Any]) -> list[tuple[Any, Any]]:
    pairs = [(sp.Symbol(key) if isinstance(key, str) else key, x) for key, x in point.items()]
    return sorted(pairs, key=lambda pair: natural_key(str(pair[0])))


def _as_sympy(obj: object) -> Any:
    if isinstance(obj, (int, float, complex, Fraction)) and not isinstance(obj, bool):
        return sp.sympify(obj, strict=True)
    return obj


def _is_condition(obj: object) -> bool:
    return isinstance(obj, Boolean) and not isinstance(obj, sp.Expr)


def _text(obj: Any, printer: TextPrinter) -> str:
    obj = _as_sympy(obj)
    if isinstance(obj, sp.MatrixBase):
        if 0 in obj.shape:
            return f"zeros({obj.rows}, {obj.cols})"
        cells = [[printer.write(entry) for entry in row] for row in obj.tolist()]
        # Spaces separate entries only where no entry has one, and none could be read as a call.
        spaced = any(" " in cell or cell.startswith("(") for row in cells for cell in row)
        return "[" + "; ".join((", " if spaced else " ").join(row) for row in cells) + "]"
    if _is_condition(obj):
        return ConditionWriter(printer).condition(obj)
    if isinstance(obj, (list, tuple, sp.Tuple)) and not hasattr(obj, "_latex_"):
        members = ", ".join(_text(member, printer) for member in obj)
        return f"[{members}]" if isinstance(obj, list) else f"({members})"
    if isinstance(obj, Mapping):
        return ", ".join(f"{_text(k, printer)} = {_text(x, printer)}" for k, x in _point(obj))
    if isinstance(obj, sp.Basic):
        return printer.write(obj)
    return str(obj).lower() if isinstance(obj, bool) else str(obj)


def _latex(obj: Any, printer: LatexPrinter) -> str:
    obj = _as_sympy(obj)
    if hasattr(obj, "_latex_"):
        return obj._latex_()
    if isinstance(obj, sp.MatrixBase):
        if 0 in obj.shape:
            return rf"[\;]_{{{obj.rows} \times {obj.cols}}}"
        return latex_matrix([[printer.write(entry) for entry in row] for row in obj.tolist()])
    if _is_condition(obj):
        return ConditionWriter(printer).condition(obj)
    if isinstance(obj, (list, tuple, sp.Tuple)):
        members = r",\; ".join(_latex(member, printer) for member in obj) or r"\;"
        return rf"\left[{members}\right]" if isinstance(obj, list) else printer.enclose(members)
    if isinstance(obj, Mapping):
        return r",\; ".join(f"{_latex(k, printer)} = {_latex(x, printer)}" for k, x in _point(obj))
    if isinstance(obj, sp.Basic):
        return printer.write(obj)
    return latex_words(text(obj))
