"""Word documents."""

import zipfile
from collections.abc import Iterator
from typing import Any, BinaryIO

from ..compression import check_archive
from ..extras import reading_with

_WORD = "{http://schemas.openxmlformats.org/wordprocessingml/2006/main}"
_CHARACTERS = {"tab": "\t", "ptab": "\t", "br": "\n", "cr": "\n", "noBreakHyphen": "-"}
# Tracked deletions, tab stops, and the second copy of a text box that is kept for old programs.
_UNSEEN = {"del", "moveFrom", "pPr", "Fallback"}


def read_docx(file: BinaryIO, name: str) -> Iterator[str]:
    """Yield the paragraphs of the body, its tables and text boxes, and then those of its notes."""
    with reading_with("docx", name, "a Word document"):
        import docx
        from docx.oxml import parse_xml

        check_archive(name, zipfile.ZipFile(file))
        document = docx.Document(file)
        notes = [
            parse_xml(link.target_part.blob)
            for link in document.part.rels.values()
            if link.reltype.endswith(("/footnotes", "/endnotes"))
        ]
        for part in (document.element.body, *notes):
            yield from filter(None, map(str.strip, _paragraphs(part, [])))


def _paragraphs(element: Any, runs: list[str]) -> Iterator[str]:
    """python-docx's own `text` leaves out tracked insertions, form fields and text boxes."""
    for child in element.iterchildren("{*}*"):
        kind = child.tag.rpartition("}")[2]
        if child.tag == f"{_WORD}p":
            inner: list[str] = []
            boxed = list(_paragraphs(child, inner))
            yield from ("".join(inner), *boxed)
        elif child.tag == f"{_WORD}t":
            runs.append(child.text or "")
        elif kind in _CHARACTERS:
            runs.append(_CHARACTERS[kind])
        elif kind not in _UNSEEN:
            yield from _paragraphs(child, runs)
