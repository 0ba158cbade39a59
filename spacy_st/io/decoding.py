"""Bytes to text, for every reader: encodings, byte-order marks and line ends."""

import codecs
import io
import re
from collections.abc import Iterable, Iterator
from itertools import chain
from pathlib import Path

from ..errors import InputError
from .binary import refuse_control_codes, refuse_known_binary
from .compression import Unpacked
from .problems import Report, warn

MAX_RECORD_CHARACTERS = 20_000_000

_CHUNK_BYTES = 1 << 16
_SIGNATURE_BYTES = 4
# UTF-32 comes first because its little-endian mark begins like UTF-16's.
_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8-sig",
}
_DECLARED_ENCODING = re.compile(
    rb"""(?:\A<\?xml[^>]*encoding|<meta\s[^>]{0,200}charset)=["']?(?!utf)([\w-]+)""", re.IGNORECASE
)
# Browsers read both as Windows-1252, and pages count on that.
_WEB_ALIASES = ("iso-8859-1", "us-ascii")

# Stands for undecodable bytes until they are reported: no valid text holds a lone surrogate.
_UNDECODABLE = "\udfff"
_MARK_ERRORS = "spacy_st.mark"
codecs.register_error(_MARK_ERRORS, lambda error: (_UNDECODABLE, error.end))  # type: ignore[attr-defined]


def decode(
    stream: io.BufferedIOBase | Unpacked, name: str, encoding: str | None, report: Report
) -> Iterator[str]:
    r"""Yield a stream's text in chunks as it arrives, with `\n` for every line end.

    A byte-order mark wins over `encoding`. Bytes that cannot be decoded are reported and
    become U+FFFD. A binary file is refused.
    """
    newlines = io.IncrementalNewlineDecoder(None, translate=True)
    line, reported_line = 1, 0
    for decoded in chain(_decode_chunks(stream, name, encoding), [None]):
        text = newlines.decode(decoded or "", final=decoded is None)
        for stretch in text.split(_UNDECODABLE)[:-1]:
            line += stretch.count("\n")
            if line != reported_line:
                reported_line = line
                report(f"{name}:{line}: some bytes cannot be decoded; name the right --encoding")
        line += text.rpartition(_UNDECODABLE)[2].count("\n")
        if text:
            yield text.replace(_UNDECODABLE, "\ufffd")


def split_lines(chunks: Iterable[str], name: str, report: Report) -> Iterator[tuple[int, str]]:
    """Yield numbered lines without their ends. An overlong one is reported and never held."""
    number, length = 1, 0
    parts: list[str] = []
    for chunk in chain(chunks, [None]):
        if chunk is None and not length:
            return
        for index, part in enumerate(("\n" if chunk is None else chunk).split("\n")):
            if index:
                if length <= MAX_RECORD_CHARACTERS:
                    # Files that were joined end to end have byte-order marks in the middle.
                    yield number, "".join(parts).lstrip("\ufeff")
                number, length, parts = number + 1, 0, []
            if length + len(part) <= MAX_RECORD_CHARACTERS:
                parts.append(part)
            elif length <= MAX_RECORD_CHARACTERS:
                report(f"{name}:{number}: the line is over {MAX_RECORD_CHARACTERS:,} characters")
            length += len(part)


def read_chunks(path: Path, encoding: str | None, report: Report) -> Iterator[str]:
    """Yield the text of a file, which may be compressed, for a reader that holds all of it."""
    with path.open("rb") as stream:
        yield from decode(Unpacked(stream, str(path), is_held=True), str(path), encoding, report)


def read_lines(path: Path, encoding: str | None, report: Report) -> Iterator[tuple[int, str]]:
    """Yield the numbered lines of `read_chunks`."""
    return split_lines(read_chunks(path, encoding, report), str(path), report)


def is_encoding(name: str) -> bool:
    """Whether Python can decode text with it. Codecs such as "zip" do not count."""
    try:
        "a".encode(name)
    except (LookupError, ValueError):
        return False
    return True


def _decode_chunks(
    stream: io.BufferedIOBase | Unpacked, name: str, encoding: str | None
) -> Iterator[str]:
    chunks = iter(lambda: stream.read1(_CHUNK_BYTES), b"")
    head = b""
    while len(head) < _SIGNATURE_BYTES and (more := next(chunks, b"")):
        head += more
    refuse_known_binary(head, name)
    is_named = encoding is not None
    marked = (codec for mark, codec in _BYTE_ORDER_MARKS.items() if head.startswith(mark))
    encoding = next(marked, None) or encoding or _unmarked_utf16(head)
    decoder = _decoder(encoding or "utf-8", name)
    for chunk in chain([head], chunks, [b""]):
        held = decoder.getstate()[0]
        try:
            text = decoder.decode(chunk, final=not chunk)
        except UnicodeError as error:
            raise InputError(f"{name}: {error}; name the right --encoding") from None
        if chunk is head and not is_named:
            refuse_control_codes(text, name, is_valid=_UNDECODABLE not in text)
        # ASCII reads the same either way, so the first other characters decide.
        if encoding is None and not text.isascii():
            encoding = "utf-8" if _is_mostly_valid(text) else _legacy_encoding(head, name)
            decoder = _decoder(encoding, name)
            text = decoder.decode(held + chunk, final=not chunk)
        yield text


def _decoder(encoding: str, name: str) -> codecs.IncrementalDecoder:
    if not is_encoding(encoding):
        raise InputError(f"{name}: unknown encoding {encoding!r}; name the right --encoding")
    return codecs.getincrementaldecoder(encoding)(_MARK_ERRORS)


def _unmarked_utf16(head: bytes) -> str | None:
    """In UTF-16 text of a Latin script, most high bytes are zero and hardly any low ones."""
    even, odd = head[0::2].count(0), head[1::2].count(0)
    if max(even, odd) * 4 > len(head) and min(even, odd) * 10 < max(even, odd):
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _is_mostly_valid(text: str) -> bool:
    non_ascii = len(text) - len(text.encode("ascii", "ignore"))
    return text.count(_UNDECODABLE) * 2 <= non_ascii


def _legacy_encoding(head: bytes, name: str) -> str:
    if declared := _DECLARED_ENCODING.search(head):
        encoding = declared[1].decode().lower()
        return "cp1252" if encoding in _WEB_ALIASES else encoding
    warn(f"{name}: not UTF-8, so read as Windows-1252; if that is wrong, name the --encoding")
    return "cp1252"
