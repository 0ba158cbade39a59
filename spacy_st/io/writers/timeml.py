"""TimeML, laid out as in TempEval-3: each record's DOCID, DCT and TEXT, with TIMEX3 tags."""

import re
from collections.abc import Iterable, Iterator
from datetime import datetime
from itertools import count
from typing import Any, BinaryIO
from xml.sax.saxutils import escape, quoteattr

from ..records import Piece, Record
from .base import Writer

_NOT_XML = re.compile("[\0-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
# Ids are unique in the file, so they are filled in only as it is written. XML holds no NUL.
_ID = "\0"
_ATTRIBUTES = "type", "value", "mod", "freq"


class TimeMlWriter(Writer):
    def start(self, file: BinaryIO, first: Record | None) -> None:
        self._written = 0
        file.write(b'<?xml version="1.0" encoding="UTF-8"?>\n<TimeML>\n')

    def render(self, record: Record, pieces: Iterable[Piece]) -> Iterator[bytes]:
        parts = [f"<DOCID>{_escaped(record.source)}</DOCID>\n"] if record.source else []
        if written := record.written:
            kind, value = "DATE", written.isoformat()
            if isinstance(written, datetime):
                kind, value = "TIME", written.replace(tzinfo=None, microsecond=0).isoformat()
            role = {"temporalFunction": "false", "functionInDocument": "CREATION_TIME"}
            parts.append(f"<DCT>{_timex(value, type=kind, value=value, **role)}</DCT>\n")
        parts.append("<TEXT>")
        text, position = record.text, 0
        for shift, _, doc in pieces:
            phrases = self.annotations.phrases(self.annotations.tagged(doc), text, shift)
            for timex in (t for p in phrases if p.get("time") for t in p["time"]["timexes"]):
                start, end = timex["start_char"], timex["end_char"]
                if start >= position:
                    attributes = {name: timex[name] for name in _ATTRIBUTES}
                    parts += [_escaped(text[position:start]), _timex(text[start:end], **attributes)]
                    position = end
            yield "".join(parts).encode()
            parts = []
        yield f"{_escaped(text[position:])}</TEXT>\n".encode()

    def write(self, file: BinaryIO, chunk: bytes) -> None:
        first, *rest = chunk.split(_ID.encode())
        file.write(first + b"".join(b"%d%b" % pair for pair in zip(count(self._written), rest)))
        self._written += len(rest)

    def finish(self, file: BinaryIO) -> None:
        file.write(b"</TimeML>\n")


def _timex(words: str, **attributes: Any) -> str:
    listed = "".join(f" {name}={quoteattr(value)}" for name, value in attributes.items() if value)
    return f'<TIMEX3 tid="t{_ID}"{listed}>{_escaped(words)}</TIMEX3>'


def _escaped(text: str) -> str:
    return escape(_NOT_XML.sub("\ufffd", text), {"\r": "&#13;"})
