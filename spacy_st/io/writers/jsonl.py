"""JSON Lines, and JSON for the other writers."""

import json
import re
from collections.abc import Iterable, Iterator
from typing import Any

from ..records import Piece, Record, merge_fields
from .base import Writer

LONG_TEXT_CHARACTERS = 200_000
"""A longer record is written a piece at a time, since its spans as objects would dwarf it."""

# Lone surrogates, and what some readers of JSON Lines take for line ends.
_ESCAPED = re.compile("[\x85\u2028\u2029\ud800-\udfff]")
# `user_data` may hold arrays and bytes.
_ENCODER = json.JSONEncoder(ensure_ascii=False, check_circular=False, skipkeys=True, default=str)


class JsonLinesWriter(Writer):
    def render(self, record: Record, pieces: Iterable[Piece]) -> Iterator[bytes]:
        if len(record.text) <= LONG_TEXT_CHARACTERS:
            merged = merge_fields(record.fields, self.annotations.of(record.text, pieces))
            yield f"{to_json(merged)}\n".encode()
            return
        head = to_json(merge_fields(record.fields, {"text": "", "spans": [], "phrases": []}))
        yield head.removesuffix('", "spans": [], "phrases": []}').encode()
        for start in range(0, len(record.text), LONG_TEXT_CHARACTERS):
            yield to_json(record.text[start : start + LONG_TEXT_CHARACTERS])[1:-1].encode()
        yield b'", "spans": ['
        spans, phrases = ArrayItems(), ArrayItems()
        held = []
        for piece in pieces:
            tagged = self.annotations.of(record.text, [piece])
            yield spans.add(tagged["spans"]).encode()
            held.append(phrases.add(tagged["phrases"]).encode())
        yield from (b'], "phrases": [', *held, b"]}\n")


class ArrayItems:
    """The inside of a JSON array that is written a stretch at a time."""

    def __init__(self) -> None:
        self._comma = ""

    def add(self, items: list[Any]) -> str:
        if not items:
            return ""
        comma, self._comma = self._comma, ", "
        return comma + to_json(items)[1:-1]


def to_json(value: Any) -> str:
    """JSON on one line, which UTF-8 can hold."""
    text = _ENCODER.encode(value)
    return text if text.isascii() else _ESCAPED.sub(lambda c: f"\\u{ord(c[0]):04x}", text)
