"""A sheet: a TOML file of questions, with numbers that vary from student to student."""

from __future__ import annotations

import difflib
import hashlib
import inspect
import itertools
import os
import re
import sys
import unicodedata
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from decimal import Decimal
from typing import Any

import sympy as sp
from sympy.logic.boolalg import Boolean

import symlti
from symlti.errors import InputError, SymltiError, quoted
from symlti.logic import sweep
from symlti.logic.results.points import evaluate
from symlti.marking.files import read_text
from symlti.marking.questions import Question, question
from symlti.reading import Reader
from symlti.reading.grammar.names import spell

if sys.version_info >= (3, 11):
    import tomllib
else:
    import tomli as tomllib

SHEET_FORMAT = 1
Variant = dict[str, Any]

_NUMBER = (int, Decimal)
_TOP_KEYS = {
    "format": int, "version": int, "title": str, "digits": int, "id": str, "seed": (int, str),
    "require": (str, list), "variants": dict, "systems": dict, "question": list,
}  # fmt: skip
_CALL_KEYS = {"ask": str, "args": list, "kwargs": dict}
_QUESTION_KEYS = _CALL_KEYS | {
    "name": str, "text": str, "points": _NUMBER, "digits": int, "part": str, "partial": bool,
    "all_cases": bool, "impossible": bool, "show": bool,
}  # fmt: skip
_TYPE_NAMES = {
    int: "a whole number", str: "text in quotes", dict: "a table", list: "a list",
    bool: "true or false", Decimal: "a number",
}  # fmt: skip
_REFERENCE = re.compile(r"@([^.]+)(?:\.(\w+))?")
_WORD = re.compile(r"(?<![A-Za-z_\\])(?!(?<=\d)[eE][-+]?\d)[^\W\d]\w*")
_MOST_DRAWS = 10_000


@dataclass(frozen=True)
class Exercise:
    """A question of a sheet, or a system that its questions share."""

    name: str
    ask: str
    args: list[Any] = field(default_factory=list)
    kwargs: dict[str, Any] = field(default_factory=dict)
    text: str = ""
    points: Decimal = Decimal(1)
    digits: int | None = None
    part: str = ""
    partial: bool = False
    all_cases: bool = False
    impossible: bool = False
    show: bool = True

    def references(self) -> list[str]:
        """Return the names of the systems and the questions that the arguments refer to."""
        found = (_REFERENCE.fullmatch(x) for x in _texts([self.args, self.kwargs]))
        return list(dict.fromkeys(reference[1] for reference in found if reference))


@dataclass(frozen=True)
class Sheet:
    """What a sheet says. `read_sheet` has checked all that needs no computing."""

    source: str
    title: str
    variants: dict[str, list[Any]]
    require: Boolean
    seed: str
    id_column: str | None
    systems: dict[str, Exercise]
    questions: dict[str, Exercise]

    def exercise(self, name: str) -> Exercise:
        return self.systems.get(name) or self.questions[name]

    def allows(self, variant: Variant) -> bool:
        names = self.require.free_symbols
        point = {x: Reader().expression(_as_argument(variant[x.name]), x.name) for x in names}
        return evaluate(self.require, point)

    def variant_of(self, student: str) -> Variant:
        """Return the values that follow from an id. Sheets have gone out by this rule: it stays."""
        for draw in range(_MOST_DRAWS):
            variant = {}
            for name, values in self.variants.items():
                seed = "\n".join([self.seed, plain_id(student), name, str(draw)])
                number = int.from_bytes(hashlib.sha256(seed.encode()).digest()[:8], "big")
                variant[name] = values[number % len(values)]
            if self.allows(variant):
                return variant
        raise InputError(f"In {self.source}, hardly any variant meets `require`.")

    def names_in(self, name: str) -> list[str]:
        """Return the variants' names on which the answer to a question depends."""
        exercise = self.exercise(name)
        texts = [x for x in _texts([exercise.args, exercise.kwargs]) if not x.startswith("@")]
        used = {x for text in texts for word in _WORD.findall(text) for x in self._factors(word)}
        used.update(*map(self.names_in, exercise.references()))
        return [x for x in self.variants if x in used]

    def every_variant(self, name: str) -> Iterator[Variant]:
        """Yield each choice that `require` allows, of the values that matter to a question."""
        needed = {*self.names_in(name), *map(str, self.require.free_symbols)}
        names = [x for x in self.variants if x in needed]
        choices = itertools.product(*(self.variants[x] for x in names))
        return filter(self.allows, (dict(zip(names, values, strict=True)) for values in choices))

    def posed(self, name: str, variant: Variant, own: Mapping[str, Any] | None = None) -> Question:
        """Return a question for a variant. `own` are a student's answers to earlier ones."""
        exercise = self.exercise(name)
        args, kwargs = self.arguments(name, variant, own or {})
        f = getattr(symlti, exercise.ask)
        found = (
            question(sweep, f, *args, **kwargs)
            if exercise.all_cases
            else question(f, *args, **kwargs)
        )
        return found._for_part(exercise.part) if exercise.part else found

    def arguments(self, name: str, variant: Variant, own: Mapping[str, Any]) -> tuple[Any, Any]:
        def filled(value: Any) -> Any:
            if isinstance(value, list):
                return [filled(x) for x in value]
            if isinstance(value, dict):
                return {key: filled(x) for key, x in value.items()}
            if not isinstance(value, str):
                return _as_argument(value)
            if reference := _REFERENCE.fullmatch(value):
                other, part = reference.groups()
                result = own[other] if other in own else self.posed(other, variant, own)._key
                if isinstance(result, SymltiError):
                    raise result
                if part and (part.startswith("_") or not hasattr(result, part)):
                    raise InputError(f"{other} has no part {part}.")
                result = getattr(result, part) if part else result
                return result.expr if isinstance(result, symlti.Condition) else result
            if value.strip() in variant:
                return _as_argument(variant[value.strip()])
            return _WORD.sub(lambda word: self._put_in(word[0], variant), value)

        exercise = self.exercise(name)
        return filled(exercise.args), filled(exercise.kwargs)

    def _factors(self, word: str) -> list[str]:
        """Return the variant that a word is, or those in a product such as `ps`, `pq` or `qi`."""
        if named := [x for x in self.variants if spell(x) == spell(word)]:
            return named
        letters = word[:-1] if word[-1] in "sztij" and word != "pi" else word
        is_product = len(set(word)) == len(word) and all(x in self.variants for x in letters)
        return list(word) if is_product and letters else []

    def _put_in(self, word: str, variant: Variant) -> str:
        factors = [f"({variant[x]})" if x in self.variants else x for x in self._factors(word)]
        return "*".join(factors) or word


def plain_id(student: str) -> str:
    """Return an id without what a spreadsheet or a form may change: case, spaces, leading zeros."""
    plain = " ".join(unicodedata.normalize("NFKC", student).casefold().split()).lstrip("'")
    number = re.fullmatch(r"0*(\d+)(?:[.,]0+)?", plain)
    return number[1] if number else plain


def described(variant: Variant) -> str:
    return ", ".join(f"{name} = {value}" for name, value in variant.items())


def _as_argument(value: Any) -> Any:
    """A decimal is kept as text, so that it is read exactly."""
    return str(value) if isinstance(value, Decimal) else value


def _texts(value: Any) -> Iterator[str]:
    if isinstance(value, str):
        yield value
    elif isinstance(value, (list, dict)):
        for part in value.values() if isinstance(value, dict) else value:
            yield from _texts(part)


def read_sheet(path: str | os.PathLike[str]) -> Sheet:
    """Read a sheet. A fault in it is an `InputError` that names its place."""
    return parse_sheet(read_text(path, "a TOML sheet"), os.fspath(path))


def parse_sheet(text: str, source: str) -> Sheet:
    text = re.sub(r"\r+\n?", "\n", text).replace("\xa0", " ")
    try:
        table = tomllib.loads(text, parse_float=Decimal)
    except (ValueError, RecursionError) as error:
        advice = " Put text with backslashes in single quotes." * ("\\" in str(error))
        advice += " Use straight quotes." * bool(re.search("= ?[“”‘’]", text))
        raise InputError(f"Cannot read {source}: {error}.{advice}") from None
    place = source
    try:
        version = table.get("format", table.get("version", SHEET_FORMAT))
        if version != SHEET_FORMAT:
            raise InputError(f"this release reads sheets of format {SHEET_FORMAT}, not {version}.")
        _require_keys(table, _TOP_KEYS)
        place = f"{source}, [variants]"
        variants = _variants(table.get("variants", {}))
        place = f"{source}, require"
        require = Reader().condition(table.get("require", True), "the condition")
        if strangers := sorted(x.name for x in require.free_symbols if x.name not in variants):
            raise InputError(f"{', '.join(strangers)} is not in [variants].")
        sheet = Sheet(
            source,
            table.get("title", ""),
            variants,
            require if require.free_symbols else sp.S(bool(require)),
            str(table.get("seed", "")),
            table.get("id"),
            {},
            {},
        )
        for name, entry in table.get("systems", {}).items():
            place = f"{source}, system {name}"
            sheet.systems[name] = _checked(sheet, _system(name, entry))
        lines = [
            text.count("\n", 0, x.start()) + 1
            for x in re.finditer(r"(?m)^[ \t]*\[\[ *question", text)
        ]
        for number, entry in enumerate(table.get("question", []), 1):
            place = f"{source}, question {number}"
            place += f" (line {lines[number - 1]})" if number <= len(lines) else ""
            _require_keys(entry, _QUESTION_KEYS, "ask")
            given = {"name": f"Q{number}", "digits": table.get("digits"), **entry}
            exercise = _checked(sheet, Exercise(**given))
            sheet.questions[exercise.name] = replace(exercise, points=Decimal(exercise.points))
        place = source
        if not sheet.questions:
            raise InputError("there is no [[question]].")
        sheet.variant_of("")
    except SymltiError as error:
        raise InputError(f"In {place}: {error}") from None
    return sheet


def _require_keys(table: Any, types: Mapping[str, Any], *needed: str) -> None:
    if not isinstance(table, dict):
        raise InputError(f"expected a table but found {quoted(table)}.")
    for key, value in table.items():
        if key not in types:
            raise InputError(f"there is no key {quoted(key)}. {_hint(key, types)}")
        allowed = types[key] if isinstance(types[key], tuple) else (types[key],)
        if type(value) not in allowed:
            raise InputError(
                f"{key} must be {_TYPE_NAMES[allowed[-1]]}, not {quoted(_as_argument(value))}."
            )
    if missing := [key for key in needed if key not in table]:
        raise InputError(f"the key {missing[0]} is missing.")


def _hint(word: str, known: Any) -> str:
    close = difflib.get_close_matches(word, known, 1)
    return f"Did you mean {close[0]}?" if close else f"There are {', '.join(known) or 'none'}."


def _variants(table: dict[str, Any]) -> dict[str, list[Any]]:
    for name, values in table.items():
        if not name.isidentifier() or name in ("s", "z", "t"):
            raise InputError(f"{quoted(name)} cannot be the name of a number.")
        if (
            not isinstance(values, list)
            or not values
            or not all(type(x) in (int, Decimal, str) for x in values)
        ):
            raise InputError(f'{name} must be a list of values, such as [1, 2.5, "1/3"].')
        if any(isinstance(x, Decimal) and not x.is_finite() for x in values):
            raise InputError(f"the values of {name} must be finite.")
    return table


def _system(name: str, entry: Any) -> Exercise:
    """A system is a transfer function as text, a table of its matrices, or any call."""
    if isinstance(entry, str):
        return Exercise(name, "tf", [entry])
    if isinstance(entry, dict) and "ask" not in entry:
        return Exercise(name, "tf" if "G" in entry else "ss", [], entry)
    _require_keys(entry, _CALL_KEYS)
    return Exercise(name, **entry)


def _askable() -> Iterator[str]:
    """Yield the public functions that compute a result. None of them touches a file."""
    return (name for name in dir(symlti) if name.islower() and _function(name))


def _function(name: str) -> Callable[..., Any] | None:
    f = getattr(symlti, name, None) if name in dir(symlti) else None
    return (
        f
        if inspect.isfunction(f) and hasattr(f, "title") and name not in ("check", "sweep")
        else None
    )


def _checked(sheet: Sheet, exercise: Exercise) -> Exercise:
    earlier = [*sheet.systems, *sheet.questions]
    if not exercise.name.strip() or exercise.name.casefold() in map(
        str.casefold, [*earlier, "total", "id"]
    ):
        raise InputError(f"the name {quoted(exercise.name)} is empty, or is taken.")
    if exercise.name in sheet.variants:
        raise InputError(f"the name {exercise.name} is that of a variant.")
    if (f := _function(exercise.ask)) is None:
        close = difflib.get_close_matches(exercise.ask, list(_askable()), 1)
        hint = f" Did you mean {close[0]}?" if close else ""
        raise InputError(f"{quoted(exercise.ask)} is no function that a sheet can ask for.{hint}")
    try:
        inspect.signature(f).bind(*exercise.args, **exercise.kwargs)
    except TypeError as error:
        takes = ", ".join(inspect.signature(f).parameters)
        raise InputError(f"{error}. {exercise.ask} takes {takes}.") from None
    if not (Decimal(exercise.points).is_finite() and 0 <= exercise.points < 10**6):
        raise InputError("points must be a number, 0 or more.")
    if exercise.digits is not None and exercise.digits < 1:
        raise InputError("digits must be 1 or more.")
    for name in exercise.references():
        if name not in earlier:
            raise InputError(
                f"@{name} is no system and no earlier question. {_hint(name, earlier)}"
            )
    if exercise.text.count("$") % 2:
        raise InputError("its text has a $ without a partner.")
    for name in re.findall(r"@(\w+)", exercise.text):
        if name not in (known := [*sheet.variants, *sheet.systems]):
            raise InputError(
                f"@{name} in its text is no variant and no system. {_hint(name, known)}"
            )
    return exercise
