r"""Our own corpus format: a sentence a line, marked `{place:[west of|G] [Boston|L]}`.

A line that starts with `# ` is a comment. A backslash makes the next character plain text.
"""

import re
from pathlib import Path

from ..errors import InputError
from .decoding import read_lines
from .labelled import Labelled, Mark
from .problems import Report, refuse

_MARKUP = re.compile(
    r"\\(?P<escaped>.)|(?P<open>\[)|\|(?P<label>[\w-]+)\]"
    r"|\{(?P<phrase>place|time|none):|(?P<close>\})|(?P<stray>[]{])"
)


def parse_inline(line: str, source: str = "") -> Labelled:
    """Take the marks out of one line."""
    text, position = "", 0
    spans: list[Mark] = []
    phrases: list[Mark] = []
    span_start: int | None = None
    phrase: tuple[int, str] | None = None
    for found in _MARKUP.finditer(line):
        text += line[position : found.start()]
        position = found.end()
        if found["escaped"]:
            text += found["escaped"]
        elif found["open"] and span_start is None:
            span_start = len(text)
        elif found["label"] and span_start is not None and span_start < len(text):
            spans.append(Mark(span_start, len(text), found["label"]))
            span_start = None
        elif found["phrase"] and phrase is None and span_start is None:
            phrase = (len(text), found["phrase"].upper())
        elif found["close"] and phrase is not None and span_start is None:
            phrases.append(Mark(phrase[0], len(text), phrase[1]))
            phrase = None
        else:
            raise InputError(f"{source}: unexpected {found[0]!r} at column {found.start() + 1}")
    if span_start is not None or phrase is not None:
        raise InputError(f"{source}: a mark is opened and never closed")
    return Labelled(text + line[position:], spans, phrases or None, source=source)


def read_inline(
    path: Path, *, encoding: str | None = None, report: Report = refuse
) -> list[Labelled]:
    """Read a file. If it marks any phrase, a sentence without one has none."""
    records = []
    for number, line in read_lines(path, encoding, report):
        if line.strip() and not line.startswith("# "):
            try:
                records.append(parse_inline(line, f"{path}:{number}"))
            except InputError as error:
                report(str(error))
    if any(record.phrases for record in records):
        for record in records:
            record.phrases = record.phrases or []
    return records
