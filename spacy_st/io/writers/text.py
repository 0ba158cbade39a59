"""Text for people: coloured on a terminal, and otherwise marked `[Boston|L]`."""

import re
from collections.abc import Iterable, Iterator
from typing import Any

from ...labels import COLORS
from ..records import Piece, Record
from .base import Writer, encoded
from .wording import caption, value_of

# A terminal would obey these.
_CONTROL = re.compile(r"\r(?!\n)|[\x00-\x08\x0b\x0c\x0e-\x1f\x7f-\x9f]")


class TextWriter(Writer):
    def render(self, record: Record, pieces: Iterable[Piece]) -> Iterator[bytes]:
        parts = [_plain(f"# {caption(record)}\n")] if record.fields else []
        position, lines = 0, []
        for piece in pieces:
            tagged = self.annotations.of(record.text, [piece])
            for span in tagged["spans"]:
                parts += [_plain(record.text[position : span["start"]]), self._marked(span)]
                position = span["end"]
            yield encoded("".join(parts))
            parts = []
            lines.append(encoded("".join(map(_phrase_line, tagged["phrases"]))))
        yield encoded(_plain(record.text[position:].rstrip()) + "\n")
        yield from lines

    def _marked(self, span: dict[str, Any]) -> str:
        text, label = _plain(span["text"]), _plain(span["label"])
        if not self.style.coloured:
            return f"[{text}|{label}]"
        # The nearest of the 216 colours that every terminal has.
        red, green, blue = (
            max(0, round((level - 55) / 40))
            for level in bytes.fromhex(COLORS.get(label, "#dddddd")[1:])
        )
        return f"\x1b[38;5;16;48;5;{16 + 36 * red + 6 * green + blue}m{text} \x1b[1m{label}\x1b[0m"


def _phrase_line(phrase: dict[str, Any]) -> str:
    line = f"  {phrase['label']}: {' '.join(phrase['text'].split())} ({phrase['score']:.2f})"
    return _plain(" -> ".join(filter(None, [line, value_of(phrase)]))) + "\n"


def _plain(text: str) -> str:
    return _CONTROL.sub("\ufffd", text)
