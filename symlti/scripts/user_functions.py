"""Calling the functions that a script defines: with `function`, or with `@`."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any, NamedTuple

from symlti.reading.evaluation.grids import as_scalar
from symlti.reading.grammar.names import spell
from symlti.reading.grammar.source import Fault, shorten
from symlti.reading.grammar.syntax import Node
from symlti.scripts.cells import Cell, Dependence, Unknown
from symlti.scripts.constructors import ModelWorkspace
from symlti.scripts.containers import UserFunction

ANONYMOUS = re.compile(r"\s*@\s*\(([\w\s,~]*)\)")
_HEAD = re.compile(r"function\s*(?:([^=]*)=)?\s*(\w+)\s*(?:\(([\w\s,~]*)\))?$")
_MOST_NESTED = 6


class Signature(NamedTuple):
    name: str
    inputs: list[str]
    outputs: list[str]


def listed_names(written: str | None) -> list[str]:
    return [spell(name) for name in re.findall(r"\w+|~", written or "")]


def signature(head: str) -> Signature | None:
    match = _HEAD.match(head)
    return Signature(match[2], listed_names(match[3]), listed_names(match[1])) if match else None


def anonymous(space: ModelWorkspace, inputs: list[str], body: Callable[[], Any]) -> UserFunction:
    """Return a function that keeps the variables as they are now."""
    kept, outside = dict(space.variables), space.outside

    def call(arguments: Sequence[Node], count: int) -> list[Any]:
        if len(arguments) < len(inputs):
            raise Fault("this function needs more arguments")
        with _inside(space, kept, inputs, arguments, outside):
            return [body()]

    return UserFunction(call)


def local(space: ModelWorkspace, head: Signature, run: Callable[[], None]) -> UserFunction:
    """Return a function that sees only its arguments."""

    def call(arguments: Sequence[Node], count: int) -> list[Any]:
        counts = {
            "nargin": Cell(0, as_scalar(len(arguments))),
            "nargout": Cell(0, as_scalar(count)),
        }
        with _inside(space, counts, head.inputs, arguments, None):
            run()
            results = []
            for name in head.outputs[:count]:
                if (value := space.stored_in(name)) is None:
                    raise Fault(f"{shorten(head.name)} does not set {shorten(name)}")
                results.append(value)
            return results

    return UserFunction(call)


@contextmanager
def _inside(
    space: ModelWorkspace,
    variables: Mapping[str, Cell],
    inputs: list[str],
    arguments: Sequence[Node],
    outside: Unknown | None,
) -> Iterator[None]:
    if len(arguments) > len(inputs):
        raise Fault("this function takes fewer arguments")
    if space.calls >= _MOST_NESTED:
        raise Fault("a function that calls itself is not run")
    space.math.spend(5)
    own = dict(variables)
    for name, node in zip(inputs, arguments, strict=False):
        own |= _passed(space, name, node)
    saved = space.variables, space.outside
    space.variables, space.outside, space.calls = own, outside, space.calls + 1
    try:
        yield
    finally:
        (space.variables, space.outside), space.calls = saved, space.calls - 1


def _passed(space: ModelWorkspace, name: str, node: Node) -> dict[str, Cell]:
    """Return the variables that an argument becomes. One that is never used may be unknown."""
    if node.kind == "string":
        return {
            name: Cell(
                node.position, Unknown(Fault(f"{name} is text"), node.position), text=node.text
            )
        }
    if node.kind == "name" and (fields := space.fields_of(spell(node.text))):
        return {f"{name}.{field}": cell for field, cell in fields.items()}
    try:
        return {name: Cell(node.position, space.stored(node))}
    except Dependence as fault:
        return {name: Cell(node.position, fault.unknown)}
