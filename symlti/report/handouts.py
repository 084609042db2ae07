"""Several derivations as one document."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from typing import Any

from symlti.errors import InputError
from symlti.report.derivation import Derivation
from symlti.report.document import Document, Section, read_title


@dataclass(frozen=True, repr=False)
class Handout(Document):
    """Derivations under one title, with `.latex()`, `.markdown()` and `.save(path)`.

    Attributes
    ----------
    parts : tuple of Derivation
        The title of each is its heading.
    title : str
        Plain text. It may be empty.
    """

    parts: tuple[Derivation, ...]
    title: str = ""

    def _contents(self) -> tuple[str, list[Section]]:
        return self.title, [section for part in self.parts for section in part._contents()[1]]

    def _titled(self, title: str) -> Handout:
        return replace(self, title=title)


def handout(
    parts: Iterable[Derivation] | Mapping[Any, Derivation], title: str | None = None
) -> Handout:
    """Return one document of several derivations.

    Parameters
    ----------
    parts : list or dict of Derivation
        The keys of a dict are the headings. In a list, the derivations' own titles are numbered. A
        part may also be a `Question`, or a `NoSolutionError` that `derive` has raised.
    title : str, optional
        Plain text, like the headings.

    Raises
    ------
    InputError
        If there is no part, or one is not a derivation.

    Examples
    --------
    >>> import symlti as lt
    >>> parts = {"Problem 1": lt.derive(lt.rank, "[1 a; a 1]")}
    >>> print(lt.handout(parts, title="Sheet 3").markdown()[:23])
    # Sheet 3
    <BLANKLINE>
    ## Problem 1
    """
    if isinstance(parts, Mapping):
        pages = [
            _derivation(x, repr(key))._titled(read_title(str(key))) for key, x in parts.items()
        ]
    else:
        is_one = isinstance(parts, str) or not isinstance(parts, Iterable)
        listed: list[Any] = [parts] if is_one else list(parts)
        pages = [_derivation(x, str(number)) for number, x in enumerate(listed, 1)]
        if len(pages) > 1:
            pages = [x._titled(f"{number}. {x.title}") for number, x in enumerate(pages, 1)]
    if not pages:
        raise InputError("A handout needs at least one derivation.")
    return Handout(tuple(pages), "" if title is None else read_title(title))


def _derivation(part: object, name: str) -> Derivation:
    work = getattr(part, "derivation", part)
    if not isinstance(work, Derivation):
        raise InputError(
            f"Part {name} of the handout is a {type(part).__name__}, not a derivation. "
            "Make each part with derive, as in derive(lt.acker, sys, poles)."
        )
    return work
