"""Telling binary files from text, so that none is tagged as garbage."""

import re
import zipfile
from contextlib import suppress
from typing import BinaryIO

from ..errors import InputError
from .compression import Unpacked
from .formats import InputFormat

_PARQUET = rb"PAR1[\0\x15]"
# No text starts with these.
_SIGNATURES = {
    rb"PK\x03\x04|PK\x05\x06": "a zip archive or an Office document",
    rb"\xd0\xcf\x11\xe0": "an old or locked Office document",
    rb"%PDF": "a PDF",
    _PARQUET: "a Parquet file",
    rb"\x1f\x8b|BZh[1-9]1AY&SY|\xfd7zXZ\0": "compressed twice",
    rb"\x28\xb5\x2f\xfd": "compressed with Zstandard",
    rb"7z\xbc\xaf|Rar!\x1a|(?s:.{257})ustar[\0 ][0 ]": "an archive",
    rb"\x89PNG|\xff\xd8\xff|GIF8[79]a(?s:.{0,8})[\0-\x08]|II\*\0|MM\0\*": "an image",
    rb"SQLite format 3\0": "an SQLite database",
    rb"\x7fELF|MZ[\x90\0]|\xcf\xfa\xed\xfe|\xca\xfe\xba\xbe": "a program",
    rb"\x80[\x02-\x05]": "a Python pickle",
    rb"\{\\rtf1": "an RTF document",
}
_ZLIB = b"\x78\x9c"
# All but tabs, line ends, page breaks, terminal codes and the separators of records.
_CONTROL = re.compile("[\0-\x06\x0e-\x19]")
_HEAD_CHARACTERS = 512
_STRAY_CONTROLS = 8


def binary_format(content: Unpacked) -> tuple[InputFormat, BinaryIO] | None:
    """The format and the file, if the content is in a binary format that we read."""
    if content.head.lstrip().startswith(b"%PDF-"):
        return InputFormat.PDF, content.seekable_file()
    if re.match(_PARQUET, content.head):
        return InputFormat.PARQUET, content.seekable_file()
    if content.head.startswith(b"PK\x03\x04"):
        file = content.seekable_file()
        # A damaged archive can raise any of these.
        with suppress(zipfile.BadZipFile, ValueError, NotImplementedError, OSError):
            folders = {name.partition("/")[0] for name in zipfile.ZipFile(file).namelist()}
            for folder, format in (("word", InputFormat.DOCX), ("xl", InputFormat.XLSX)):
                if folder in folders:
                    return format, file
        raise InputError(
            f"{content.name}: this is a zip archive, or an Office document that is damaged or "
            "neither .docx nor .xlsx; unpack it or save it as text"
        )
    return None


def refuse_known_binary(head: bytes, name: str) -> None:
    """Refuse a file whose first bytes are those of a binary format."""
    for signature, kind in _SIGNATURES.items():
        if re.match(signature, head):
            raise InputError(f"{name}: this is {kind}, not text; unpack it or save it as text")
    if head.startswith(_ZLIB):
        raise InputError(f"{name}: this is not text; if it is spaCy's format, say --from spacy")


def refuse_control_codes(text: str, name: str, is_valid: bool) -> None:
    """Refuse a file if its first `text` is thick with control codes. Random bytes have 7%.

    Text that decoded without a fault (`is_valid`) may have a few strays, however short it is.
    """
    for sample in (text[:_HEAD_CHARACTERS], text):
        count = len(_CONTROL.findall(sample))
        if count * 40 > len(sample) and (count > _STRAY_CONTROLS or not is_valid):
            raise InputError(f"{name}: this is binary data, not text; if not, name its --encoding")
