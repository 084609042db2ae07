"""A script cut into statements, with its comments and continuations blanked out."""

from __future__ import annotations

import re
from typing import NamedTuple

from symlti.reading.grammar.names import words
from symlti.reading.grammar.source import Fault
from symlti.reading.grammar.tokens import STRING
from symlti.runtime import checkpoint

_MARK = re.compile(r"""\.\.\.|…|[=~!<>]=|[%#'"()\[\]{};,\n=]""")
_BLOCK_MARK = re.compile(r"^[ \t]*[%#]([{}])[ \t]*$", re.MULTILINE)
_COMMENT_LINES = re.compile(r"[ \t]*(?=[%#])")
# As in `hold on` or `disp it's done`: a word, a space, and no operator or parenthesis.
_COMMAND = re.compile(r"\s*([A-Za-z]\w*)[ \t]+(?:[A-Za-z0-9'\"]|[-./~][A-Za-z./])")
# These take no condition, so what follows on the line is a statement of its own.
_LONE_KEYWORD = re.compile(r"(else|otherwise|try|do)\s+(?=[\w\[])")
_FIRST_WORD = re.compile(r"[^\W\d]\w*")
_PROMPT = re.compile(r"^[ \t]*(?:(?:EDU|K)?>>|octave:\d+>)+", re.MULTILINE)
_REPLY = re.compile(
    r"\s*(?:\w+ =\s*$|ans =|[Ee]rror\b[^(]|[Ww]arning:|\?\?\?|Transfer function|Zero/pole)"
)
_PAIRS = {"(": ")", "[": "]", "{": "}"}
OPENERS = words("if for parfor while switch try do unwind_protect function")
KEYWORDS = OPENERS | {"else", "elseif", "case", "otherwise", "catch", "until"}


class ScriptStatement(NamedTuple):
    """A stretch of the code, and the places of the `=` signs outside its brackets."""

    start: int
    end: int
    equals: tuple[int, ...]


def split_statements(text: str) -> tuple[str, list[ScriptStatement]]:
    """Return the code of a script, with every character in its place, and its statements."""
    return _Splitter(_typed_in(text) if _PROMPT.search(text) else text).run()


def keyword_of(code: str, statement: ScriptStatement) -> str:
    """Return the first word of a statement, unless it is assigned to, as in `do = 0.1`."""
    word = _FIRST_WORD.match(code, statement.start)
    if not word or (statement.equals and not code[word.end() : statement.equals[0]].strip()):
        return ""
    return word[0]


def _typed_in(session: str) -> str:
    """Blank the prompts of a pasted session, and what the program printed in reply."""
    lines, is_reply, shown = [], False, set()
    for line in session.split("\n"):
        if prompt := _PROMPT.match(line):
            line, is_reply = " " * prompt.end() + line[prompt.end() :], False
            shown = (
                set()
                if line.rstrip().endswith(";")
                else set(re.findall(r"\w+", line.partition("=")[0]))
            )
        elif ((reply := re.match(r"(\w+) =", line)) and reply[1] in shown) or _REPLY.match(line):
            is_reply = True
        lines.append(" " * len(line) if is_reply else line)
    return "\n".join(lines)


class _Splitter:
    def __init__(self, text: str) -> None:
        self.text = text + "\n"
        self.code = list(self.text)
        self.statements: list[ScriptStatement] = []
        self.opened: list[int] = []
        self.equals: list[int] = []
        self.begin(0)

    def begin(self, position: int) -> None:
        self.start = position
        self.equals = []
        self.is_command: bool | None = None

    def run(self) -> tuple[str, list[ScriptStatement]]:
        position, spans = 0, []
        while match := _MARK.search(self.text, position):
            mark, (at, position) = match[0], match.span()
            if mark in "%#":
                position = self.comment(at)
            elif mark in ("...", "…"):
                position = self.blank(at, self.text.index("\n", at) + 1)
                while indent := _COMMENT_LINES.match(self.text, position):
                    position = self.blank(position, self.comment(indent.end()) + 1)
            elif mark in "'\"":
                position = self.quote(at)
            elif mark in _PAIRS:
                self.opened.append(at)
            elif mark in ")]}":
                self.close(at)
            elif mark == "=" and not self.opened:
                self.equals.append(at)
            elif mark in ";,\n" and not self.opened:
                checkpoint()
                if at and re.fullmatch("[0-9],[0-9]", self.text[at - 1 : at + 2]):
                    raise Fault("this looks like a decimal comma: write a point", at)
                spans.append(ScriptStatement(self.start, at, tuple(self.equals)))
                self.begin(position)
            elif mark == "\n" and self.text[self.opened[-1]] == "(":
                self.code[at] = " "
        if self.opened:
            at = self.opened[-1]
            raise Fault(f"this {self.text[at]} is never closed", at)
        spans.append(ScriptStatement(self.start, len(self.text), tuple(self.equals)))
        code = "".join(self.code)
        for start, end, equals in spans:
            written = code[start:end]
            if stripped := written.strip():
                start += len(written) - len(written.lstrip())
                end = start + len(stripped)
                while keyword := _LONE_KEYWORD.match(code, start, end):
                    self.statements.append(ScriptStatement(start, keyword.end(1), ()))
                    start = keyword.end()
                self.statements.append(ScriptStatement(start, end, equals))
        return code, self.statements

    def blank(self, start: int, end: int) -> int:
        self.code[start:end] = " " * (end - start)
        return end

    def comment(self, at: int) -> int:
        """Blank a comment up to the end of its last line. Block comments nest."""
        line = self.text.rfind("\n", 0, at) + 1
        first = _BLOCK_MARK.match(self.text, line)
        if not first or first[1] != "{":
            return self.blank(at, self.text.index("\n", at))
        depth = 0
        for mark in _BLOCK_MARK.finditer(self.text, line):
            depth += 1 if mark[1] == "{" else -1
            if depth == 0:
                return self.blank(at, mark.end())
        raise Fault("this block comment is never closed", at)

    def quote(self, at: int) -> int:
        """Step over a string, or over a quote that transposes."""
        before = at - 1
        while before >= self.start and self.code[before] in " \t":
            before -= 1
        last = self.code[before] if before >= self.start else " "
        if self.text[at] == "'" and (last.isalnum() or last in "_)]}'."):
            if before == at - 1:
                return at + 1
            if self.is_command is None:
                self.is_command = bool(_COMMAND.match("".join(self.code[self.start : at + 1])))
            is_listed = self.opened and self.text[self.opened[-1]] != "("
            if not is_listed and (self.opened or self.equals or not self.is_command):
                return at + 1
        string = STRING.match(self.text, at)
        if string is None:
            raise Fault("this string is never closed", at)
        return string.end()

    def close(self, at: int) -> None:
        if not self.opened:
            raise Fault(f"this {self.text[at]} closes nothing", at)
        opening = self.text[self.opened.pop()]
        if _PAIRS[opening] != self.text[at]:
            raise Fault(f"expected {_PAIRS[opening]} but found {self.text[at]}", at)
