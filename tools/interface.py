"""List the public interface, for later releases to keep. Run: python tools/interface.py > FILE

The lists of the releases are in tests/project/stored/, where a test holds today's code to them.
"""

import dataclasses
import importlib
import inspect
import json
import pkgutil
from collections.abc import Iterator
from typing import Any

import symlti as lt
from symlti.values import Value


def parameters(function: Any) -> list[str]:
    """Return each parameter as `name=default`, with `/` or `*` where a signature has them."""
    listed = inspect.signature(function).parameters.values()
    bare = inspect.Signature([p.replace(annotation=p.empty) for p in listed])
    marks = {inspect.Parameter.POSITIONAL_ONLY: "/", inspect.Parameter.KEYWORD_ONLY: "*,"}
    return [marks.get(p.kind, "") + str(p) for p in bare.parameters.values()]


def descendants(cls: type) -> Iterator[type]:
    children: list[type] = cls.__subclasses__()
    for child in children:
        yield from (child, *descendants(child))


def interface() -> dict[str, list[str] | None]:
    """Return the parameters of each function and method, and None for any other name."""
    for module in pkgutil.walk_packages(lt.__path__, "symlti."):
        if not module.name.endswith("__main__"):
            importlib.import_module(module.name)
    records = [x for x in descendants(Value) if x.__module__.startswith("symlti.")]
    records = [x for x in records if not x.__subclasses__()]  # no call returns a bare base class
    things = {x.__name__: x for x in records} | {name: getattr(lt, name) for name in lt.__all__}
    found: dict[str, list[str] | None] = {}
    for name, thing in sorted(things.items()):
        is_built = (
            name in lt.__all__ and inspect.isclass(thing) and not issubclass(thing, Exception)
        )
        found[name] = parameters(thing) if inspect.isfunction(thing) or is_built else None
        if not inspect.isclass(thing):
            continue
        if dataclasses.is_dataclass(thing):
            found |= {f"{name}.{field.name}": None for field in dataclasses.fields(thing)}
        for base in reversed(thing.__mro__):
            own = vars(base) if base.__module__.startswith("symlti.") else {}
            for member, value in own.items():
                if not member.startswith("_") and not member.isupper():
                    is_method = inspect.isfunction(value)
                    found[f"{name}.{member}"] = parameters(value) if is_method else None
    return found


if __name__ == "__main__":
    lines = (f"{json.dumps(name)}: {json.dumps(x)}" for name, x in interface().items())
    print("{\n" + ",\n".join(lines) + "\n}")
