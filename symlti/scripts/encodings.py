"""The bytes of a file as text."""

from __future__ import annotations

import codecs

from symlti.errors import InputError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_BINARY = {
    b"MATLAB 5.0 MAT": "a MAT-file",
    b"MATLAB 7.3 MAT": "a MAT-file",
    b"PK\x03\x04": "a zip archive, such as a live script or a spreadsheet",
    b"%PDF-": "a PDF",
    b"{\\rtf": "rich text",
}


def decode(data: bytes) -> str:
    """Return the text of a file in UTF-8, UTF-16, UTF-32 or a Windows code page.

    A code page cannot be told from the bytes, so anything else is taken as Windows-1252. Comments
    in another code page come out garbled, which does no harm.

    >>> decode("Ü = 1".encode("utf-16")) == decode("Ü = 1".encode("cp1252")) == "Ü = 1"
    True
    """
    for magic, kind in _BINARY.items():
        if data.startswith(magic):
            raise InputError(f"The file is {kind}. Save the script as plain text, in a .m file.")
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    even, odd = data[:2000:2].count(0), data[1:2000:2].count(0)
    if encoding is None and max(even, odd) > min(len(data), 2000) / 8:
        encoding = "utf-16-le" if odd > even else "utf-16-be"
    try:
        text = data.decode(encoding or "utf-8-sig")
    except UnicodeDecodeError:
        if encoding:
            raise InputError(f"The file starts as {encoding.upper()} but is damaged.") from None
        text = data.removeprefix(codecs.BOM_UTF8).decode("cp1252", errors="replace")
    text = text.rstrip("\x00\x1a")  # padding, and the end-of-file mark of DOS
    if "\x00" in text:
        raise InputError("The file is not text. Save the script as plain text, in a .m file.")
    return text
