"""A page of marked text, drawn by displaCy, with each record's phrases under it."""

from collections.abc import Iterable, Iterator
from html import escape
from typing import Any, BinaryIO

from spacy.displacy import EntityRenderer

from ...labels import COLORS, GLOSSARY
from ..records import Piece, Record
from .base import Writer, encoded
from .wording import caption, value_of

_HEAD = """<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="generator" content="spacy-st">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>{title}</title>
<style>
body {{ font: 16px/1.5 system-ui, sans-serif; color: #1c2530; max-width: 62rem; margin: 2rem auto;
  padding: 0 1rem; overflow-wrap: break-word }}
figure {{ margin: 0; padding: 1.25rem 0; border-top: 1px solid #d9dee4 }}
figcaption, header p, th {{ color: #566170; font-size: .85rem; font-weight: normal }}
summary {{ cursor: pointer }}
dl {{ display: flex; flex-wrap: wrap; gap: .3rem 1.2rem; font-size: .85rem }}
dl div {{ display: flex; gap: .4rem }}
dd {{ margin: 0 }}
dt, .PLACE, .TIME {{ padding: 0 .4rem; border-radius: .3rem; font-weight: bold; font-size: .8rem }}
.PLACE {{ background: {PLACE} }}
.TIME {{ background: {TIME} }}
table {{ margin-top: .5rem; border-collapse: collapse; font-size: .9rem }}
td, th {{ padding: .1rem 1.25rem .1rem 0; text-align: left; vertical-align: top }}
</style>
</head>
<body>
<header>
<h1>{title}</h1>
<dl>{key}</dl>
<p>Under each text are its whole phrases of place and time. A score, from 0 to 1, is the tagger's
confidence in the phrase.{values}</p>
</header>
"""
_VALUES = (
    " A time's value is in ISO 8601, where P3D is three days and X an unknown digit. A place's is"
    " its latitude, longitude and radius, with the named place that it is measured from."
)
_CAPTION_CHARACTERS = 120


class HtmlWriter(Writer):
    def start(self, file: BinaryIO, first: Record | None) -> None:
        self._renderer = EntityRenderer({"colors": COLORS})
        key = "".join(
            f'<div><dt style="background: {COLORS[label]}">{label}</dt><dd>{meaning}</dd></div>'
            for label, meaning in GLOSSARY.items()
            if label in self.annotations.labels
        )
        values = _VALUES * self.annotations.resolved
        head = _HEAD.format(title=escape(self.style.title), key=key, values=values, **COLORS)
        file.write(encoded(head))

    def render(self, record: Record, pieces: Iterable[Piece]) -> Iterator[bytes]:
        yield encoded(f"<figure>{_figcaption(record)}")
        rows = []
        for piece in pieces:
            tagged = self.annotations.of(record.text, [piece])
            # displaCy escapes the text, but not labels.
            spans = [
                {"start": s["start"] - piece.start, "end": s["end"] - piece.start}
                | {"label": escape(s["label"])}
                for s in tagged["spans"]
            ]
            text = record.text[piece.start : piece.end]
            yield encoded(self._renderer.render_ents(text, spans, None))
            rows.append(encoded("".join(map(_row, tagged["phrases"]))))
        if any(rows):
            value = "<th>Value</th>" * self.annotations.resolved
            yield f"<table><tr><th></th><th>Phrase</th><th>Score</th>{value}</tr>".encode()
            yield from (*rows, b"</table>")
        yield b"</figure>\n"

    def finish(self, file: BinaryIO) -> None:
        file.write(b"</body>\n</html>\n")


def _figcaption(record: Record) -> str:
    """The record's other fields. Those of a wide table are folded, or they would bury the text."""
    fields = caption(record)
    if len(fields) <= _CAPTION_CHARACTERS:
        return fields and f"<figcaption>{escape(fields)}</figcaption>"
    summary = f"<summary>{escape(fields[:_CAPTION_CHARACTERS])}…</summary>"
    return f"<figcaption><details>{summary}{escape(fields)}</details></figcaption>"


def _row(phrase: dict[str, Any]) -> str:
    label = escape(phrase["label"])
    texts = filter(None, [phrase["text"], f"{phrase['score']:.2f}", value_of(phrase)])
    cells = "".join(f"<td>{escape(text)}</td>" for text in texts)
    return f'<tr><td><span class="{label}">{label}</span></td>{cells}</tr>'
