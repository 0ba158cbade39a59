"""Inline TIMEX2 and TIMEX3, as in WikiWars, ACE and TimeML.

These files are often not well-formed XML, so tags are found by pattern. No DTD is read.
"""

import html
import re
from bisect import bisect_right
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from .decoding import read_lines
from .labelled import Labelled, Mark
from .problems import Report, excerpt, refuse

TIMEX_LABEL = "TIMEX"

_MARKUP = re.compile(
    r"<!\[CDATA\[(?P<verbatim>(?:(?!<!\[CDATA\[).)*?)\]\]>"
    r"|<!--(?:(?!<!--).)*?-->|<[!?][^<>]*>"
    r"""|<(?P<closing>/)?(?P<name>[A-Za-z][\w:.-]*)"""
    r"""(?:\s(?:[^<>"']|"[^<"]*"|'[^<']*')*?)?(?P<empty>/)?>"""
    r"|(?P<entity>&#?\w{1,30};)"
    r"|(?P<blank>\n\s*\n)",
    re.DOTALL,
)
_TIMEX = {"TIMEX", "TIMEX2", "TIMEX3"}
_BLOCKS = {"S", "P", "DOC", "TEXT", "TURN", "POST"}
_SHOWN_CHARACTERS = 60


@dataclass
class Paragraph(Labelled):
    """A text of many lines. `span_sources` has the file and line of each of `spans`."""

    span_sources: list[str] = field(default_factory=list, compare=False)

    def source_at(self, offset: int) -> str:
        """The file and line of the span that holds this character."""
        index = bisect_right(self.spans, offset, key=lambda span: span.end)
        return self.span_sources[index] if index < len(self.span_sources) else self.source


def read_timex(
    path: Path,
    *,
    encoding: str | None = None,
    report: Report = refuse,
    report_nested: Report | None = None,
) -> list[Labelled]:
    """Read a record for each paragraph or `<s>` sentence, its time expressions labelled TIMEX.

    Of nested expressions the outermost is kept, and the others go to `report_nested`. In a file
    with `<TEXT>` elements, only they are read: the rest is metadata.
    """
    content = "\n".join(line for _, line in read_lines(path, encoding, report))
    reader = _Reader(path, report, report_nested)
    reading = not re.search(r"<TEXT[\s>]", content, re.IGNORECASE)
    for line, text, tag in _events(content):
        name = tag.lstrip("/")
        if name == "TEXT":
            reading = tag == name
        if name in _BLOCKS or (tag == "\n" and not reader.opened):
            reader.end_record()
            reader.document += tag == "/DOC"
        elif reading and name in _TIMEX:
            (reader.open if tag == name else reader.close)(line)
        elif reading:
            reader.add(text, line)
    reader.end_record()
    return reader.records


def _events(content: str) -> Iterator[tuple[int, str, str]]:
    r"""Yield (line, text, tag). The tag is `NAME`, `/NAME`, `\n` for a blank line, or empty."""
    line, position = 1, 0
    for found in _MARKUP.finditer(content):
        yield line, content[position : found.start()], ""
        line += content.count("\n", position, found.start())
        if found["name"] and not found["empty"]:
            yield line, "", (found["closing"] or "") + found["name"].upper()
        elif found["blank"]:
            yield line, found["blank"], "\n"
        else:
            yield line, found["verbatim"] or html.unescape(found["entity"] or ""), ""
        line += found[0].count("\n")
        position = found.end()
    yield line, content[position:], ""


class _Start(NamedTuple):
    line: int
    offset: int
    part: int


class _Reader:
    """Gathers the text and spans of one record after another."""

    def __init__(self, path: Path, report: Report, report_nested: Report | None) -> None:
        self.path, self.report, self.report_nested = path, report, report_nested
        self.records: list[Labelled] = []
        self.document = self.length = self.first_line = 0
        self.parts: list[str] = []
        self.opened: list[_Start] = []
        self.closed: list[tuple[_Start, int]] = []

    def add(self, text: str, line: int) -> None:
        if not self.length:
            self.first_line = line + text[: len(text) - len(text.lstrip())].count("\n")
            text = text.lstrip()
        if text:
            self.parts.append(text)
            self.length += len(text)

    def open(self, line: int) -> None:
        self.opened.append(_Start(line, self.length, len(self.parts)))

    def close(self, line: int) -> None:
        if not self.opened:
            self.report(f"{self.path}:{line}: a TIMEX tag is closed that was never opened")
            return
        start = self.opened.pop()
        if not self.opened:
            self.closed.append((start, self.length))
        elif self.report_nested and self.length > start.offset:
            self.report_nested(
                f"{self.path}:{start.line}: {self._quoted(start)} is inside another time "
                "expression, and only the outer one is kept"
            )

    def end_record(self) -> None:
        text = "".join(self.parts).rstrip()
        record = Paragraph(text, source=f"{self.path}:{self.first_line}", document=self.document)
        if self.opened:
            start = self.opened[0]
            self.report(
                f"{self.path}:{start.line}: the TIMEX tag before {self._quoted(start)} is "
                "never closed"
            )
            record.unknown = [(start.offset, len(text))]
        for start, end in self.closed:
            # TimeML has empty expressions, which stand for a time that the text only implies.
            if text[start.offset : end].strip():
                record.spans.append(Mark(start.offset, min(end, len(text)), TIMEX_LABEL))
                record.span_sources.append(f"{self.path}:{start.line}")
        if text:
            self.records.append(record)
        self.length, self.parts, self.opened, self.closed = 0, [], [], []

    def _quoted(self, start: _Start) -> str:
        parts = self.parts[start.part : start.part + _SHOWN_CHARACTERS]
        return excerpt("".join(part[:_SHOWN_CHARACTERS] for part in parts))
