"""Reading a teacher's files, and writing ours: all of them or none."""

from __future__ import annotations

import csv
import hashlib
import io
import os
import re
import shutil
import unicodedata
import uuid
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from pathlib import Path

from symlti.errors import InputError, SymltiError, quoted
from symlti.scripts.encodings import decode

_LARGEST_FILE = 2**28
_DEVICES = r"(?i)(?:con|prn|aux|nul|com\d|lpt\d)(?:\..*)?"


def as_path(name: object, what: str) -> Path:
    if not isinstance(name, (str, os.PathLike)) or "\0" in str(name) or not str(name):
        raise InputError(f"{what} must be the name of a file, not {quoted(name)}.")
    return Path(os.path.expanduser(name))


def read_text(name: str | os.PathLike[str], kind: str, encoding: str | None = None) -> str:
    """Return the text of a file, in the encoding that its bytes show unless one is given."""
    try:
        with as_path(name, kind.capitalize()).open("rb") as file:
            data = file.read(_LARGEST_FILE + 1)
    except OSError as error:
        raise InputError(f"Cannot read {name}: {error.strerror or error}.") from None
    if len(data) > _LARGEST_FILE:
        raise InputError(f"Cannot read {name}: it is too large to be {kind}.")
    if data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        raise InputError(f"Cannot read {name}: it is a workbook or an archive. Save it as {kind}.")
    is_wide = encoding or data.startswith((b"\xff\xfe", b"\xfe\xff", b"\0\0\xfe"))
    if not is_wide and 20 * data.count(0) < len(data):  # a stray NUL in an answer, and no UTF-16
        data = data.replace(b"\0", b" ")
    try:
        return (data.decode(encoding) if encoding else decode(data)).lstrip("\ufeff")
    except (InputError, LookupError, UnicodeError, TypeError):
        words = f"text in {encoding}" if encoding else "plain text, or is damaged"
        raise InputError(f"Cannot read {name}: it is not {words}. Save it as {kind}.") from None


def is_same_file(first: str | os.PathLike[str], second: str | os.PathLike[str]) -> bool:
    with suppress(OSError, ValueError):
        return os.path.samefile(os.path.expanduser(first), os.path.expanduser(second))
    return False


def require_writable(
    path: Path, inputs: Iterable[str | os.PathLike[str]], is_folder: bool = False
) -> None:
    """Refuse now what would otherwise fail, or destroy an input, after all the work."""
    if any(is_same_file(path, source) for source in inputs):
        raise InputError(f"Cannot write {path}: it is a file that is read. Choose another name.")
    if os.path.exists(path) and os.path.isdir(path) != is_folder:
        raise InputError(f"Cannot write {path}: it is {'not ' * is_folder}a folder.")
    if not is_folder and not os.path.isdir(path.parent):
        raise InputError(f"Cannot write {path}: there is no folder {path.parent}.")
    if os.path.exists(path) and not (
        os.access(path, os.W_OK) and (is_folder or os.path.isfile(path))
    ):
        raise InputError(f"Cannot write {path}: it is read-only, or is no plain file.")


def write_all(files: Mapping[Path, bytes], inputs: Sequence[str | os.PathLike[str]]) -> None:
    """Write the files. No earlier one is replaced until every new one is on the disk."""
    drafts: dict[Path, Path] = {}
    try:
        for path, content in files.items():
            path.parent.mkdir(parents=True, exist_ok=True)
            require_writable(path, inputs)
            target = Path(os.path.realpath(path))
            drafts[target] = target.with_name(f".symlti-{uuid.uuid4().hex}")
            drafts[target].write_bytes(content)
            if target.exists():
                shutil.copymode(target, drafts[target])
        for path, draft in drafts.items():
            os.replace(draft, path)
    except OSError as error:
        raise SymltiError(f"Cannot write {path}: {error.strerror or error}.") from None
    finally:
        for draft in drafts.values():
            with suppress(OSError):
                draft.unlink()


def file_names(ids: Sequence[str]) -> list[str]:
    """Return a name for each student's file: the id, if every system would take it as it is."""
    names = []
    for student in ids:
        name = re.sub(r"[^\w@.-]+", "_", unicodedata.normalize("NFC", student))[:50].strip("._-")
        if name != student or re.fullmatch(_DEVICES, name):
            code = hashlib.sha256(student.encode(errors="replace")).hexdigest()[:8]
            name = f"{name.replace('.', '_') or 'student'}-{code}"
        names.append(name)
    return names


def as_csv(rows: Iterable[Sequence[str]]) -> bytes:
    """Return rows as UTF-8. A cell that a spreadsheet would take for a formula gets a `'`."""

    def as_text(cell: str) -> str:
        cell = "".join(c if c.isprintable() else " " for c in cell).strip()
        # Where the separator is a semicolon, a spreadsheet begins a cell after each of those too.
        cell = re.sub(r";(?=\"?[=+@-])", "; ", cell)
        is_formula = unicodedata.normalize("NFKC", cell[:1]) in tuple("=+-@")
        return "'" + cell if is_formula else cell

    out = io.StringIO()
    csv.writer(out).writerows(map(as_text, row) for row in rows)
    return out.getvalue().encode(errors="replace")
