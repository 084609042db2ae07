"""Write a document to a file, all of it or none, and make a PDF by LaTeX or by Typst."""

from __future__ import annotations

import importlib.util
import os
import re
import shutil
import subprocess
import tempfile
import uuid
from collections.abc import Callable
from itertools import count
from pathlib import Path

from symlti.errors import LimitError, SymltiError
from symlti.runtime import seconds_left

_ENGINES = ("pdflatex", "lualatex", "xelatex")
_OPTIONS = ("-no-shell-escape", "-interaction=nonstopmode", "-halt-on-error")


def write_file(path: Path, content: bytes) -> None:
    """Put the content in the file. If that fails, a file that was there is as it was."""
    target = Path(os.path.realpath(path))
    draft = target.with_name(f".symlti-{uuid.uuid4().hex}")
    try:
        draft.write_bytes(content)
        if target.is_file():
            if not os.access(target, os.W_OK):
                raise SymltiError(f"Cannot write {path}: the file is read-only.")
            shutil.copymode(target, draft)
        os.replace(draft, target)
    finally:
        if draft.exists():
            draft.unlink()


def write_pdf(path: Path, latex: Callable[[], str], typst: Callable[[], str]) -> None:
    """Compile one of the two sources to the file. If neither can be, leave the LaTeX beside it."""
    engine = next(filter(None, map(shutil.which, _ENGINES)), None)
    if engine is not None:
        write_file(path, _by_latex(path, engine, latex()))
    elif importlib.util.find_spec("typst") is not None:
        try:
            pdf = by_typst(typst())
        except RuntimeError as error:
            raise SymltiError(
                f"Cannot make {path}: Typst says: {error}. "
                f"The LaTeX is in {_keep_source(path, latex())}."
            ) from error
        write_file(path, pdf)
    else:
        raise SymltiError(
            f"Cannot make {path}: no LaTeX engine ({', '.join(_ENGINES)}) is on the PATH. Run "
            'pip install "symlti[pdf]", which needs none, or install TeX Live (on Debian or '
            "Ubuntu, the package texlive-latex-base), MacTeX or MiKTeX. "
            f"The LaTeX is in {_keep_source(path, latex())}."
        )


def by_typst(document: str) -> bytes:
    """Return the PDF of a Typst document, which can read no other file."""
    import typst

    with tempfile.TemporaryDirectory(prefix="symlti-") as empty:
        source = Path(empty, "derivation.typ")
        source.write_bytes(document.encode(errors="replace"))
        return typst.compile(source, root=Path(empty), format="pdf")


def _by_latex(path: Path, engine: str, document: str) -> bytes:
    with tempfile.TemporaryDirectory(prefix="symlti-") as folder:
        Path(folder, "derivation.tex").write_text(document, encoding="utf-8")
        try:
            run = subprocess.run(
                [os.path.abspath(engine), *_OPTIONS, "derivation.tex"],
                cwd=folder,
                stdin=subprocess.DEVNULL,
                capture_output=True,
                timeout=seconds_left(),
            )
        except subprocess.TimeoutExpired:
            raise LimitError(f"The time limit was reached while making {path}.") from None
        pdf = Path(folder, "derivation.pdf")
        if run.returncode or not pdf.exists():
            found = re.search(r"^! (.*?)\.?\s*$", run.stdout.decode(errors="replace"), re.MULTILINE)
            reason = f"says: {found[1]}" if found else "failed"
            raise SymltiError(
                f"Cannot make {path}: {Path(engine).name} {reason}. "
                f"The LaTeX is in {_keep_source(path, document)}."
            )
        return pdf.read_bytes()


def _keep_source(pdf: Path, document: str) -> Path:
    """Write the LaTeX beside the PDF. Nobody asked for this file, so it replaces no other."""
    content = document.encode()
    names = (pdf.with_name(f"{pdf.stem}{f'-{n}' * (n > 1)}.tex") for n in count(1))
    path = next(p for p in names if not p.exists() or (p.is_file() and p.read_bytes() == content))
    write_file(path, content)
    return path
