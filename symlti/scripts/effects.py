"""What a statement may set and what it makes, as far as its text shows without running it."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator

from symlti.reading.evaluation.builtins import BUILTINS
from symlti.reading.grammar.names import spell, words
from symlti.scripts.statements import ScriptStatement

WORD = re.compile(r"[^\W\d]\w*")
DOTTED = re.compile(rf"{WORD.pattern}(?:\.{WORD.pattern})*")
HOUSEKEEPING = words("clc close clf format warning pkg more echo diary home")
# These have no way to set a variable, although they are called without arguments like a script.
HARMLESS = HOUSEKEEPING | words(
    """figure grid hold axis legend box sgrid zgrid ngrid shg cla drawnow pause tic toc who whos
    beep colorbar colormap zoom pwd ls dir ver rng ans break continue try else otherwise catch do
    unwind_protect unwind_protect_cleanup sisotool rltool ltiview pidtool pidTuner simulink
    controlSystemDesigner linearSystemAnalyzer bodeoptions nexttile subplot gca gcf datacursormode
    rotate3d snapnow commandwindow workspace sympref digits bdclose fclose disp display fprintf
    graphics_toolkit pi"""
)
MAY_SET_ANYTHING = words("load run source eval evalc evalin assignin uiopen keyboard")
CLEARS = words("clear clearvars")
EXITS = words("return exit quit")
# A block with one of these in it does more than assign, and is never run.
NOT_ONLY_ASSIGNING = (
    MAY_SET_ANYTHING | CLEARS | EXITS | words("assume assumeAlso global persistent")
)

_STRING = re.compile(r"""(?<![\w)\]}.'])'(?:[^'\n]|'')*'|"(?:[^"\n]|"")*\"""")
_INNER = re.compile(
    rf"(?<![\w.])({DOTTED.pattern})\s*(?:\([^()=]*\))?\s*"
    r"(?:[-+*/^]?(?P<equals>=)(?!=)|(?:\+\+|--)(?=\s*(?:[,;)\]]|$)))"
)
_SOURCES = {
    "it comes from a Simulink model": "sim linmod linmod2 dlinmod linearize linearise trim findop",
    "it comes from a data file": """load xlsread csvread dlmread readtable readmatrix importdata
        fscanf textscan textread fread audioread""",
    "it is fitted to data": "tfest ssest procest arx armax n4sid iddata polyfit fminsearch",
    "it is random": "rand randn randi rss drss randperm",
    "it is typed in while the script runs": "input inputdlg menu",
}


def why_not(function: str) -> str:
    """Return why the value of a function that is not known cannot be had."""
    reason = next((why for why, names in _SOURCES.items() if function in names.split()), None)
    if reason is None:
        return f"{function} is not a known function"
    return f"the value of {function} cannot be known: {reason}"


def without_strings(written: str) -> str:
    return _STRING.sub(lambda match: "'" + " " * (len(match[0]) - 2) + "'", written)


def mentioned(written: str) -> set[str]:
    """Return the names in a text: for `p.m`, that and `p`."""
    dotted = {spell(name) for name in DOTTED.findall(without_strings(written))}
    return dotted | {name[:at] for name in dotted for at, c in enumerate(name) if c == "."}


def targets(code: str, statement: ScriptStatement, after_keyword: bool = False) -> list[str]:
    """Return the names that a statement may assign to, also from inside an expression."""
    written = code[statement.start : statement.end]
    inner = inner_targets(code, statement)
    if not statement.equals:
        is_loop = after_keyword and written.startswith(("for", "parfor"))
        is_step = written.startswith(("++", "--"))
        return inner + (WORD.findall(written)[is_loop : is_loop + 1] if is_loop or is_step else [])
    names, depth = [], 0
    left = code[statement.start : statement.equals[-1]]
    for match in re.finditer(rf"[(){{}}]|\.?{DOTTED.pattern}", left):
        depth += (match[0] in "({") - (match[0] in ")}")
        if depth == 0 and match[0][0] not in ".)}":
            names.append(spell(match[0]))
    return inner + names[after_keyword:]


def inner_targets(code: str, statement: ScriptStatement) -> list[str]:
    """Return the names that Octave's `disp(A = 2)` or `x = A++` sets."""
    written = code[statement.start : statement.end]
    if written.count("=") == len(statement.equals) and "++" not in written and "--" not in written:
        return []
    return [
        spell(match[1])
        for match in _INNER.finditer(without_strings(written))
        if statement.start + match.start("equals") not in statement.equals or not match["equals"]
    ]


def outer_names(written: str) -> Iterator[tuple[str, bool]]:
    """Yield the names outside the arguments of any call, and whether each is called or indexed."""
    calls: list[bool] = []
    for match in re.finditer(
        rf"(?<![\w.])({DOTTED.pattern})(\s*\()?|[()]", without_strings(written)
    ):
        if match[1] and not any(calls):
            yield spell(match[1]), bool(match[2])
        if match[2] or match[0] == "(":
            calls.append(bool(match[2]) and not _passes_a_system_on(match[1]))
        elif match[0] == ")":
            calls = calls[:-1]


def _passes_a_system_on(name: str) -> bool:
    return name in BUILTINS and name not in ("size", "length", "numel")


def may_set_anything(written: str, word: str, is_variable: Callable[[str], bool]) -> bool:
    """Tell whether a statement loads variables, evaluates text, or may run another script."""
    is_assignment = not word or is_variable(word)
    # `A = eval(J)` only puts values into a symbolic J.
    is_substitution = "=" in written.partition("eval")[0] and not re.search("['\"]", written)
    if re.search(r"\b(?:eval[a-z]{0,2}|assignin)\s*\(", written) and "evalfr" not in written:
        return not is_substitution or "evalin" in written
    if is_assignment or word in HARMLESS:
        return False
    return word in MAY_SET_ANYTHING or written[len(word) :].strip() in ("", "()")
