"""The text of a PDF."""

import logging
import re
import unicodedata
from collections.abc import Iterator
from typing import BinaryIO

from ...errors import InputError
from ..extras import reading_with
from ..problems import warn

_LIGATURE = re.compile("[\ufb00-\ufb06]")
_BROKEN_WORD = re.compile(r"(?<=[a-z])[-\xad] ?\n(?=[a-z])")


def read_pdf(file: BinaryIO, name: str) -> Iterator[str]:
    """Yield each page's text. A scanned page has none, and is mentioned."""
    with reading_with("pypdf", name, "a PDF"):
        import pypdf

        # It logs each small fault that it mends, without the file's name.
        logging.getLogger("pypdf").setLevel(logging.CRITICAL)
        reader = pypdf.PdfReader(file)
        if reader.is_encrypted and not reader.decrypt(""):
            raise InputError(f"{name}: the PDF needs a password; save a copy without one")
        empty = 0
        for page in reader.pages:
            if text := page.extract_text().strip():
                text = _LIGATURE.sub(lambda found: unicodedata.normalize("NFKC", found[0]), text)
                yield _BROKEN_WORD.sub("", text.replace("\r\n", "\n"))
            else:
                empty += 1
        if empty == len(reader.pages):
            raise InputError(f"{name}: the PDF has no text; if it is a scan, run OCR on it first")
        if empty:
            warn(f"{name}: {empty} of {len(reader.pages)} pages have no text; scans need OCR")
