"""The manual: its examples print what it says, its links resolve, and its reference is current."""

import doctest
import os
import re
import runpy
import shlex
import shutil
import warnings
from pathlib import Path

import matplotlib.pyplot as plt
import pytest

import symlti as lt
from symlti.cli import main, workers

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
FLAGS = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE
BLOCK = re.compile(r"^```(\w*)\n(.*?)^```", re.MULTILINE | re.DOTALL)
INSTALL = "python -m pip install . && "


def blocks(page, language):
    """Return the line number and the text of each code block in that language."""
    text = page.read_text(encoding="utf-8")
    return [
        (text.count("\n", 0, found.start(2)), found[2])
        for found in BLOCK.finditer(text)
        if found[1] == language
    ]


def prose(page):
    return BLOCK.sub("", page.read_text(encoding="utf-8"))


def examples(page):
    found = []
    for line, source in blocks(page, "python"):
        session = doctest.DocTestParser().get_examples(source)
        assert session, f"{page.name}, line {line}: write the example with >>>, so that it is run"
        for example in session:
            example.lineno += line
        found += session
    return found


def needs_latex(example):
    return '.pdf"' in example.source


def run_session(page, chosen):
    """Run the examples in one namespace. A warning is part of what an example prints."""
    session = doctest.DocTest(chosen, {"__name__": "__main__"}, page.name, str(page), 0, None)
    report = []
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        warnings.simplefilter("always", UserWarning)
        warnings.simplefilter("ignore", DeprecationWarning)  # those between our dependencies
        warnings.showwarning = lambda message, kind, *_: print(f"{kind.__name__}: {message}")
        result = doctest.DocTestRunner(verbose=False, optionflags=FLAGS).run(
            session, out=report.append
        )
    assert not result.failed, "".join(report)


def each(pages):
    return pytest.mark.parametrize("page", pages, ids=lambda page: page.name)


@pytest.fixture(autouse=True)
def empty_folder(monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    plt.switch_backend("agg")
    yield
    plt.close("all")


@each([page for page in PAGES if blocks(page, "python")])
def test_python_examples(page):
    has_latex = shutil.which("pdflatex") is not None
    chosen = [example for example in examples(page) if has_latex or not needs_latex(example)]
    run_session(page, chosen)
    if len(chosen) < len(examples(page)):
        if os.environ.get("CI"):
            pytest.fail("pdflatex is not installed, and CI must run every example")
        pytest.skip("pdflatex is not installed; the examples that do not need it passed")


# test_command_line.py runs the commands of command-line.md.
@each([page for page in PAGES if blocks(page, "console") and page.name != "command-line.md"])
def test_commands(page, capsys, monkeypatch):
    monkeypatch.setattr(workers, "PATIENCE", 600)  # the lines come in order on a busy machine too
    session = "".join(source for _, source in blocks(page, "console"))
    for example in re.split(r"^\$ ", session, flags=re.MULTILINE)[1:]:
        line, expected = example.split("\n", 1)
        program, *arguments = shlex.split(line.removeprefix(INSTALL).removeprefix("python -m "))
        assert program == "symlti", f"put a command that is not to be run in an sh block: {line}"
        assert main(arguments) == 0
        printed = "".join(capsys.readouterr())
        assert doctest.OutputChecker().check_output(expected, printed, doctest.ELLIPSIS), printed


def anchors(page):
    headings = re.findall(r"^#+ (.*)", prose(page), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def links(page):
    """Yield the file and the anchor of each relative link."""
    for target in re.findall(r"\]\(([^)]*)\)", re.sub(r"`[^`\n]*`", "", prose(page))):
        if not re.match(r"\w+:", target):
            path, _, anchor = target.partition("#")
            yield (page.parent / path).resolve() if path else page, anchor


@each(PAGES)
def test_links_resolve(page):
    broken = [
        f"{path}#{anchor}"
        for path, anchor in links(page)
        if not path.exists() or (anchor and anchor not in anchors(path))
    ]
    assert not broken


def test_the_readme_lists_every_page_and_notebook():
    wanted = {path.resolve() for path in (*PAGES[1:], *ROOT.glob("notebooks/*.ipynb"))}
    assert wanted <= {path for path, _ in links(PAGES[0])}


def test_the_readme_has_one_test_command_for_ci_to_find():
    lines = [x for x in PAGES[0].read_text(encoding="utf-8").splitlines() if "-m pytest" in x]
    assert len(lines) == 1
    assert lines[0] + "\n" in [source for _, source in blocks(PAGES[0], "sh")]


def test_the_reference_is_current_and_complete():
    written = runpy.run_path(str(ROOT / "tools" / "reference.py"))["page"]()
    missing = [
        x for x in lt.__all__ if not re.search(rf"^- `{x}\(|^### {x}$|`lt\.{x}`", written, re.M)
    ]
    assert not missing
    stored = (ROOT / "docs" / "reference.md").read_text(encoding="utf-8")
    assert stored == written, "docs/reference.md is stale: run python tools/reference.py"
