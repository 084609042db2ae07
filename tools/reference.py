"""Write docs/reference.md from the docstrings. Run it as: python tools/reference.py"""

import dataclasses
import inspect
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import symlti as lt
from symlti.logic.results.result import Result

PAGE = Path(__file__).parents[1] / "docs" / "reference.md"

INTRODUCTION = """\
# Reference

<!-- Written by tools/reference.py from the docstrings. Edit those, and run it again. -->

Every public name, after `import symlti as lt`. `help(lt.name)` adds the parameters, the errors and
an example.

- `sys` is a `StateSpace`, or a `TransferFunction` where that makes sense. Where `B` or `C` follows
  it, bare matrices will do, as in `lt.acker(A, B, poles)`.
- `dt` is 0 for continuous time, `True` for discrete time, or a period.
- `assume` is a [condition](input.md#conditions) on the parameters that is taken as given.
- `lt.s`, `lt.z`, `lt.t` and `lt.k` are plain sympy symbols: the variables of the two transforms,
  and of continuous and discrete time.
"""


# A function is listed under the first heading that has its folder.
TOPICS = {
    "Systems": ("systems", "modelling", "scripts"),
    "Structure": ("analysis.structure",),
    "Stability": ("analysis.stability", "analysis.tables"),
    "Matrices and matrix equations": ("analysis.matrices", "analysis.equations"),
    "Forms": ("analysis.forms",),
    "Realization": ("analysis.realization",),
    "Responses in time": ("analysis.time",),
    "Responses in frequency": ("analysis.frequency",),
    "Classical control": ("analysis.classical",),
    "Norms": ("analysis.norms",),
    "Design": ("design",),
    "Marking": ("marking",),
    "Cases, derivations and pictures": ("",),
}

OPERATORS = {
    "and": "a & b",
    "or": "a | b",
    "invert": "~a",
    "add": "a + b",
    "sub": "a - b",
    "mul": "a * b",
    "truediv": "a / b",
    "pow": "a ** n",
    "bool": "bool(a)",
    "len": "len(a)",
    "getitem": "a[i]",
}


def summary(obj: Any) -> str:
    """Return the first paragraph of a docstring, on one line."""
    return " ".join((inspect.getdoc(obj) or "").split("\n\n")[0].split())


def call(name: str, function: Any) -> str:
    """Return a signature without annotations."""
    signature = inspect.signature(function)
    parameters = [
        p.replace(annotation=p.empty) for p in signature.parameters.values() if p.name != "self"
    ]
    return f"`{name}{inspect.Signature(parameters)}`"


def result_type(function: Any) -> str:
    """Return the annotated result, with links to our own classes."""
    written = str(inspect.signature(function).return_annotation)
    if written in ("Any", "None"):
        return ""
    written = re.sub(r"sp\.|(?<=Cases)\[.*\]", "", written).replace(" | ", " or ")
    ours = "|".join(cls.__name__ for cls in classes())
    written = re.sub(r"tuple\[(.*)\]", r"(\1)", re.sub(r"list\[(.*)\]", r"list of \1", written))
    return " → " + re.sub(rf"\b({ours})\b", lambda m: f"[{m[0]}](#{m[0].lower()})", written)


def descendants(cls: type) -> Iterator[type]:
    """Yield the classes of the package that derive from this one."""
    children: list[type] = cls.__subclasses__()
    for child in children:
        if child.__module__.startswith("symlti."):
            yield child
            yield from descendants(child)


def classes() -> list[type]:
    """Return the classes of what functions return: the exported ones, and then the records."""
    exported = [x for x in (getattr(lt, name) for name in lt.__all__) if inspect.isclass(x)]
    exported = [x for x in exported if not issubclass(x, (Exception, lt.time_limit))]
    records = [x for x in descendants(Result) if x not in exported and not any(descendants(x))]
    return exported + sorted(records, key=lambda cls: cls.__name__)


def attributes(cls: type) -> Iterator[str]:
    """Yield a line for each described field, and one for all the others."""
    section = (inspect.getdoc(cls) or "").partition("Attributes\n----------\n")[2].split("\n\n")[0]
    described = set()
    for head, body in re.findall(r"^(\S.*)((?:\n +.*)*)", section, re.MULTILINE):
        names, _, kind = head.partition(" : ")
        meaning = " ".join(body.split())
        if (kind or meaning) and not meaning.startswith("As in `CoordinateChange`"):
            described.update(names.split(", "))
            label = ", ".join(f"`.{name}`" for name in names.split(", "))
            yield label + f" ({kind})" * bool(kind) + f": {meaning}" * bool(meaning)
    fields = dataclasses.fields(cls) if dataclasses.is_dataclass(cls) else ()
    # The other keyword-only fields only word the display.
    public = [f.name for f in fields if f.init and (not f.kw_only or f.name == "assuming")]
    others = [name for name in public if name not in described]
    if others:
        yield ", ".join(f"`.{name}`" for name in sorted(others, key=lambda x: x == "assuming"))


def members(cls: type) -> Iterator[str]:
    """Yield a line for each property and method, and one for the operators."""
    found: dict[str, Any] = {}
    for base in reversed(cls.__mro__):
        if base.__module__.startswith("symlti.") and base not in Result.__mro__:
            found |= vars(base)
    for name, member in found.items():
        if name.startswith("_"):
            continue
        if isinstance(member, property) or inspect.isfunction(member):
            label = f"`.{name}`" if isinstance(member, property) else call(f".{name}", member)
            yield f"{label}: {summary(member)}".removesuffix(": ")
    if operators := [f"`{use}`" for name, use in OPERATORS.items() if f"__{name}__" in found]:
        yield ", ".join(operators)


def by_topic() -> dict[str, list[str]]:
    """Return the names of the public functions under each heading, in the order of their files."""
    names = [x for x in lt.__all__ if inspect.isfunction(getattr(lt, x)) or x == "time_limit"]
    found: dict[str, list[str]] = {topic: [] for topic in TOPICS}
    for home, name in sorted((getattr(lt, x).__module__.removeprefix("symlti."), x) for x in names):
        found[next(x for x, folders in TOPICS.items() if home.startswith(folders))].append(name)
    return {topic: names for topic, names in found.items() if names}


def page() -> str:
    """Return the whole page."""
    lines = [INTRODUCTION]
    for topic, names in by_topic().items():
        lines.append(f"## {topic}\n")
        for name in names:
            function = getattr(lt, name)
            lines.append(f"- {call(name, function)}{result_type(function)}<br>{summary(function)}")
        lines.append("")
    lines.append(
        "## Returned objects\n\n"
        "Systems and the other records are immutable, and hold wherever their `.assuming` does.\n"
        f"Each has {call('.subs', Result.subs)}, which returns a copy with values put in.\n"
        "The forms have the new system `.sys`, the `.T` of z = Tx, and its inverse `.T_inv`.\n"
    )
    for cls in classes():
        lines.append(f"### {cls.__name__}\n\n{summary(cls)}\n")
        lines += [*(f"- {line}" for line in (*attributes(cls), *members(cls))), ""]
    lines.append("## Errors and warnings\n")
    errors: list[type] = [lt.SymltiError, *descendants(lt.SymltiError), lt.AssumptionWarning]
    for cls in errors:
        if cls.__name__ in lt.__all__:
            lines.append(f"- `{cls.__name__}({cls.__bases__[0].__name__})`: {summary(cls)}")
    return "\n".join(lines) + "\n"


if __name__ == "__main__":
    PAGE.write_text(page(), encoding="utf-8")
