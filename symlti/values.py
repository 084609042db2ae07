"""The base of every immutable public object: its display, and a pickle format that lasts."""

from __future__ import annotations

import dataclasses
import importlib
import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import MISSING, dataclass, field
from functools import partial
from typing import Any, TypeVar

import sympy as sp
from sympy.core.function import AppliedUndef
from sympy.logic.boolalg import Boolean

from symlti.errors import InputError
from symlti.notation import (
    assumptions_latex,
    assumptions_text,
    grid,
    latex,
    latex_lines,
    latex_matrix,
    latex_name,
    latex_stack,
    latex_words,
    lettering,
    respelled,
    spelling_for,
    text,
)
from symlti.notation.boxes import DISPLAY_ROOM, parse, width
from symlti.notation.console import columns
from symlti.notation.decimals import in_decimals
from symlti.notation.legibility import naming_repeats, with_decimals
from symlti.sympy_internals import (
    is_rational_matrix,
    verbatim,
    verbatim_root_sum,
)

__all__ = ["Record", "Value", "restore", "stored_in"]

FORMAT_VERSION = 1
_LINE_WIDTH = 100

C = TypeVar("C", bound=type)
V = TypeVar("V", bound="Value")
Lines = tuple[Sequence[int], Sequence[int]]

_classes: dict[str, type[Value]] = {}


def _stored_name(cls: type) -> str:
    ours = cls.__module__.partition(".")[0] == "symlti"
    return cls.__name__ if ours else f"{cls.__module__}:{cls.__qualname__}"


class Value:
    """The base of the public objects, which are `@dataclass(frozen=True, repr=False)` subclasses.

    A subclass defines `__str__`, and `_latex_` (math mode, no dollars) to be typeset. Its fields
    hold sympy objects, numbers, strings, tuples, `None`, exceptions or other values.

    A pickle names the class but not its module. So a class may move but must keep its name, which
    is unique in the package, and a field that is added later needs a default.
    """

    def __init_subclass__(cls, **options: Any) -> None:
        super().__init_subclass__(**options)
        known = _classes.get(_stored_name(cls), cls)
        if known.__module__ != cls.__module__:
            raise TypeError(f"{known.__module__} already has a value named {cls.__name__}.")
        _classes[_stored_name(cls)] = cls

    def __str__(self) -> str:
        listed = ", ".join(f"{name}={text(value)}" for name, value in _fields(self).items())
        return f"{type(self).__name__}({listed})"

    def __repr__(self) -> str:
        return str(self)

    def _repr_pretty_(self, printer: Any, cycle: bool) -> None:
        for number, line in enumerate(str(self).split("\n")):
            if number:
                printer.break_()
            printer.text(line)

    def _repr_latex_(self) -> str | None:
        return rf"$\displaystyle {latex(self)}$" if hasattr(self, "_latex_") else None

    def _latex(self, printer: Any) -> str:
        """Serve `sympy.latex`."""
        return latex(self)

    def evalf(self: V, digits: int = 4) -> V:
        """Return a copy for reading, with each number rounded to `digits` significant digits."""
        return in_decimals(self, digits)

    @property
    def free_symbols(self) -> set[sp.Symbol]:
        """The symbols that occur in any field."""
        return set().union(*(term.free_symbols for term in terms_in(self)))

    def __reduce__(self) -> tuple[Any, ...]:
        packed = {name: _pack(value) for name, value in _fields(self).items()}
        return restore, (FORMAT_VERSION, _stored_name(type(self)), packed)


@dataclass(frozen=True, repr=False)
class Record(Value):
    """A result with several named parts, valid wherever `assuming` holds."""

    assuming: Boolean = field(default=sp.true, kw_only=True)

    def _caption(self) -> str:
        """Return a first line, in plain text, that names the result and its convention."""
        return ""

    def _parts(self) -> list[tuple[str, Any]]:
        """Return what the display lists. A label is a name, such as `T_inv`, or plain words."""
        fields = _fields(self).items()
        return [(name, x) for name, x in fields if name != "assuming" and x is not None]

    def _lines(self, label: str) -> Lines:
        """Return the rows and the columns of a matrix before which a partition line stands."""
        return (), ()

    @naming_repeats(typeset=False)
    def __str__(self) -> str:
        lines = [self._caption()] if self._caption() else []
        for label, value in self._parts():
            lines += with_decimals(value, partial(_labelled, label, self._lines(label)), False)
        if self.assuming != sp.true:
            lines.append(f"assuming {assumptions_text(self.assuming)}")
        return "\n".join(lines)

    @naming_repeats(typeset=True)
    def _latex_(self) -> str:
        capitals = [x for x, _ in self._parts() if len(x) == 1 and x.isupper()]
        with lettering(spelling_for(capitals, map(str, self.free_symbols))):
            lines = [*latex_lines(self._caption()), *_latex_rows(self)]
        if self.assuming != sp.true:
            lines.append(rf"\text{{assuming }} {assumptions_latex(self.assuming)}")
        return latex_stack(lines)


def _latex_rows(record: Record) -> list[str]:
    """Return a record's rows. Matrices share one while they fit; A, B, C and D keep to theirs."""
    rows: list[str] = []
    last_family = None
    for label, value in record._parts():
        name, lines = respelled(_latex_label(label)), record._lines(label)
        symbolic = isinstance(value, sp.MatrixBase) and not name.startswith(r"\text")
        family = label in ("A", "B", "C", "D") if symbolic else None
        if isinstance(value, str):
            rows += latex_lines(f"{label.replace('_', ' ')}: {value}")
        elif isinstance(value, Value):
            joint = r"\ " if _leads_on(label) else r"\text{:}\quad "
            rows.append(name + joint + latex(value))
        else:
            stated = with_decimals(value, partial(_typeset, name, lines), True)
            rows += stated
            family = family if len(stated) == 1 else None
        if family is not None and family == last_family:
            joined = r", \qquad ".join(rows[-2:])
            if width(parse(joined)) <= DISPLAY_ROOM:
                rows[-2:] = [joined]
        last_family = family
    return rows


def _typeset(name: str, lines: Lines, value: Any, is_exact: bool) -> str:
    sign = "=" if is_exact else r"\approx"
    if any(lines) and 0 not in value.shape:
        cells = [list(map(latex, row)) for row in value.tolist()]
        return f"{name} {sign} {latex_matrix(cells, *lines)}"
    return f"{name} {sign} {latex(value)}"


def _leads_on(label: str) -> bool:
    """Say whether a label is the start of a sentence that its value completes."""
    return label.endswith((" unless", " iff"))


def _labelled(label: str, partition: Lines, value: object, is_exact: bool) -> str:
    sign = "=" if is_exact else "≈"
    if isinstance(value, (Value, str)):
        lines = str(value).split("\n")
        colon = "" if _leads_on(label) else ":"
        return f"{label}{colon} {value}" if len(lines) == 1 else "\n  ".join([f"{label}:", *lines])
    if isinstance(value, sp.MatrixBase):
        # With the label on its first row, it is plain where each matrix begins.
        block = f"{label} {sign} " + grid(value, *partition).replace(
            "\n", "\n" + " " * (columns(label) + 3)
        )
        if max(map(len, block.split("\n"))) <= _LINE_WIDTH:
            return block
    return f"{label} {sign} {text(value)}"


def _latex_label(label: str) -> str:
    if re.fullmatch(r"[A-Za-z]\([a-z]\)", label):
        return label
    name = latex_name(label.removesuffix("_inv"))
    if re.match(r"\\mathit", name):
        return latex_words(label.replace("_", " "))
    return name + "^{-1}" * label.endswith("_inv")


def _fields(value: Any) -> dict[str, Any]:
    """Return the fields by name, without the caches (`init=False, compare=False`)."""
    return {
        f.name: getattr(value, f.name) for f in dataclasses.fields(value) if f.init or f.compare
    }


def terms_in(*things: object) -> set[sp.Basic]:
    """Return what sympy objects are made of, apart from numbers, arithmetic and logic.

    That is their symbols, and whole terms such as `sin(T)`. Tuples and values are looked into.
    """
    found, seen, pending = set(), set(), list(things)
    while pending:
        x: Any = pending.pop()
        kind = type(x)
        if kind in _TRANSPARENT:
            if id(x) not in seen:
                seen.add(id(x))
                pending += x.args
        elif kind is sp.Symbol:
            found.add(x)
        elif isinstance(x, sp.Rational):
            continue
        elif isinstance(x, sp.MatrixBase):
            pending += () if is_rational_matrix(x) else x.values()
        elif isinstance(x, sp.Basic):
            found.add(x)
        elif isinstance(x, (tuple, list, Value)):
            pending += _fields(x).values() if isinstance(x, Value) else x
    return found


_TRANSPARENT = {sp.Add, sp.Mul, sp.Pow, sp.And, sp.Or, sp.Eq, sp.Ne, sp.Lt, sp.Le, sp.Gt, sp.Ge}


def stored_in(module: str) -> Callable[[C], C]:
    """Fix the module under which pickles name a class that is no `Value`, wherever it is defined.

    That module must go on exporting the class for ever.
    """

    def decorate(cls: C) -> C:
        cls.__module__ = module
        return cls

    return decorate


def restore(version: int, class_name: str, fields: dict[str, Any]) -> Value:
    """Rebuild a pickled value. Pickles refer to this function, so it never moves or changes."""
    if version > FORMAT_VERSION:
        raise InputError(
            f"This {class_name} was saved in format {version}, and this release of symlti reads "
            f"formats up to {FORMAT_VERSION}. Upgrade symlti to open it."
        )
    cls: Any = _find_class(class_name)
    declared = dataclasses.fields(cls)
    if unknown := sorted(set(fields) - {f.name for f in declared}):
        raise InputError(
            f"This {class_name} was saved with '{unknown[0]}', which this release of symlti does "
            "not know. Upgrade symlti to open it."
        )
    value = object.__new__(cls)
    for f in declared:
        if f.name in fields:
            content = _unpack(fields[f.name])
        elif f.default is not MISSING:
            content = f.default
        elif f.default_factory is not MISSING:
            content = f.default_factory()
        else:
            raise InputError(f"This saved {class_name} is damaged: it has no '{f.name}'.")
        object.__setattr__(value, f.name, content)
    return value


def _find_class(name: str) -> type[Value]:
    for module in _homes(name):
        if name in _classes:
            break
        importlib.import_module(module)
    if name not in _classes:
        raise InputError(f"This release of symlti has no {name}. Upgrade symlti to open it.")
    return _classes[name]


def _homes(name: str) -> Iterator[str]:
    """Yield the modules that may define a class. Some of ours are imported only on first use."""
    if ":" in name:
        yield name.partition(":")[0]
        return
    yield "symlti"
    import pkgutil

    for module in pkgutil.walk_packages(importlib.import_module("symlti").__path__, "symlti."):
        if not module.name.endswith("__main__"):
            yield module.name


# sympy evaluates what it unpickles: `m > 0` becomes true for a positive m, and 2*(a + 1) is
# multiplied out. So compound expressions are stored as (tag, *parts) and rebuilt as they were.
_VERBATIM = {
    cls.__name__: cls
    for cls in (sp.Add, sp.Mul, sp.Pow, sp.And, sp.Or, sp.Not, sp.Tuple, sp.Lambda)
} | {cls.__name__: cls for cls in (sp.Eq, sp.Ne, sp.Lt, sp.Le, sp.Gt, sp.Ge)}


def _pack(obj: Any) -> Any:
    kind = type(obj)
    if kind in (tuple, list):
        return (kind.__name__, *map(_pack, obj))
    if isinstance(obj, _VERBATIM.get(kind.__name__, ())):
        return (kind.__name__, *map(_pack, obj.args))
    if isinstance(obj, sp.MatrixBase):
        tag = "ImmutableMatrix" if isinstance(obj, sp.Basic) else "Matrix"
        return (tag, obj.rows, obj.cols, *map(_pack, obj.flat()))
    if isinstance(obj, sp.RootSum):
        return ("RootSum", obj.poly, _pack(obj.fun), obj.auto, kind)
    if isinstance(obj, sp.Function) and not isinstance(obj, (AppliedUndef, sp.Piecewise)):
        return ("Function", kind, *map(_pack, obj.args))
    return obj


def _unpack(obj: Any) -> Any:
    if type(obj) is not tuple:
        return obj
    tag, parts = obj[0], [_unpack(part) for part in obj[1:]]
    if tag in ("tuple", "list"):
        return tuple(parts) if tag == "tuple" else parts
    if tag in ("Matrix", "ImmutableMatrix"):
        return getattr(sp, tag)(parts[0], parts[1], parts[2:])
    if tag == "RootSum":
        return verbatim_root_sum(parts[3], *parts[:3])
    if tag == "Function":
        return verbatim(parts[0], parts[1:])
    return verbatim(_VERBATIM[tag], parts)
