"""Writers of tagged records."""

import html
import json
import os
import re
from collections.abc import Iterable
from typing import Any, BinaryIO

from spacy.displacy import EntityRenderer
from spacy.displacy.templates import TPL_FIGURE, TPL_PAGE
from spacy.tokens import DocBin

from ..labels import COLORS
from .conll import to_conll
from .docs import without_surrogates
from .formats import OutputFormat
from .records import Annotations, Piece, Record, merge_fields


class Writer:
    """Writes records one at a time. `finish` completes the file."""

    def __init__(self, file: BinaryIO, annotations: Annotations) -> None:
        self.file, self.annotations = file, annotations
        self.start()

    def start(self) -> None:
        pass

    def write(self, record: Record, pieces: Iterable[Piece]) -> None:
        raise NotImplementedError

    def finish(self) -> None:
        pass

    def emit(self, text: str) -> None:
        try:
            self.file.write(text.encode("utf8"))
        except UnicodeEncodeError:
            self.file.write(without_surrogates(text).encode("utf8"))


class JsonLinesWriter(Writer):
    def write(self, record: Record, pieces: Iterable[Piece]) -> None:
        merged = merge_fields(record.fields, self.annotations.of(record.text, pieces))
        self.emit(_to_json(merged) + "\n")


class CsvWriter(Writer):
    """A row for each record. The first record's fields are the columns."""

    _OURS = ("text", "places", "times", "spans", "phrases", "other_fields")
    _FORMULA = re.compile(r"[\t\r]|\s*[=+\-@]")
    _NUMBER = re.compile(r"-[0-9]+([.,][0-9]+)?([eE][+-]?[0-9]+)?")

    def start(self) -> None:
        self.columns: dict[str, None] = {}

    def write(self, record: Record, pieces: Iterable[Piece]) -> None:
        # Offsets count the apostrophe, so that they slice the cell as it is written.
        text = f"'{record.text}" if self._FORMULA.match(record.text) else record.text
        shift = len(text) - len(record.text)
        shifted = (Piece(start + shift, end + shift, doc) for start, end, doc in pieces)
        ours: dict[str, Any] = dict.fromkeys(self._OURS)
        ours |= self.annotations.of(text, shifted)
        for column, label in (("places", "PLACE"), ("times", "TIME")):
            ours[column] = " | ".join(p["text"] for p in ours["phrases"] if p["label"] == label)
        row = merge_fields(record.fields, ours)
        if not self.columns:
            self.columns = dict.fromkeys(row)
            self._write_row(self.columns)
        row["other_fields"] = {name: row[name] for name in row if name not in self.columns} or None
        self._write_row(row.get(column) for column in self.columns)

    def finish(self) -> None:
        if not self.columns:
            self._write_row(self._OURS)

    def _write_row(self, values: Iterable[Any]) -> None:
        cells = ("" if v is None else v if isinstance(v, str) else _to_json(v) for v in values)
        # All in quotes, or a spreadsheet that splits at semicolons could find a formula inside.
        quoted = (self._as_text(cell).replace('"', '""') for cell in cells)
        self.emit(",".join(f'"{cell}"' for cell in quoted) + "\r\n")

    def _as_text(self, cell: str) -> str:
        """A negative number, such as a longitude, stays a number."""
        is_formula = self._FORMULA.match(cell) and not self._NUMBER.fullmatch(cell)
        return f"'{cell}" if is_formula else cell


class ConllWriter(Writer):
    def write(self, record: Record, pieces: Iterable[Piece]) -> None:
        for piece in pieces:
            self.emit(to_conll(piece.doc))


class DocBinWriter(Writer):
    """A `Doc` for each piece, with the record's fields in `user_data`."""

    def start(self) -> None:
        self.docs = DocBin(store_user_data=True)

    def write(self, record: Record, pieces: Iterable[Piece]) -> None:
        for start, end, doc in pieces:
            if record.doc is None:
                place = {} if end - start == len(record.text) else {"offset": start}
                doc.user_data.update(_storable(merge_fields(record.fields, place)))
            self.docs.add(doc)

    def finish(self) -> None:
        self.file.write(self.docs.to_bytes())


class HtmlWriter(Writer):
    """A displaCy page, with each record's phrases under its text."""

    def start(self) -> None:
        self.renderer = EntityRenderer({"colors": COLORS})
        head, self.foot = TPL_PAGE.format(content="\0", lang="en", dir="ltr").split("\0")
        self.emit(head.replace("<head>", '<head><meta charset="utf-8">'))

    def write(self, record: Record, pieces: Iterable[Piece]) -> None:
        tagged = self.annotations.of(record.text, pieces)
        # displaCy escapes the text, but neither labels nor titles.
        spans = [span | {"label": html.escape(span["label"])} for span in tagged["spans"]]
        caption = html.escape(_caption(record))
        markup = f"<figcaption><small>{caption}</small></figcaption>" if caption else ""
        markup += self.renderer.render_ents(record.text, spans, None)
        items = "".join(f"<li>{html.escape(_phrase_line(p))}</li>" for p in tagged["phrases"])
        self.emit(TPL_FIGURE.format(content=f"{markup}<ul>{items}</ul>"))

    def finish(self) -> None:
        self.emit(self.foot)


class TextWriter(Writer):
    """Text for people: coloured on a terminal, and otherwise marked `[Boston|L]`."""

    # A terminal would obey these.
    _CONTROL = re.compile(r"\r(?!\n)|[\x00-\x08\x0b\x0c\x0e-\x1f\x7f-\x9f]")

    def start(self) -> None:
        self.coloured = self.file.isatty() and not os.environ.get("NO_COLOR")

    def write(self, record: Record, pieces: Iterable[Piece]) -> None:
        tagged = self.annotations.of(record.text, pieces)
        parts, position = [], 0
        for span in tagged["spans"]:
            parts += [self._plain(record.text[position : span["start"]]), self._marked(span)]
            position = span["end"]
        lines = [self._plain(f"# {_caption(record)}")] if record.fields else []
        lines.append("".join(parts) + self._plain(record.text[position:].rstrip()))
        lines += [self._plain(f"  {_phrase_line(phrase)}") for phrase in tagged["phrases"]]
        self.emit("\n".join(lines) + "\n")

    def _marked(self, span: dict[str, Any]) -> str:
        text, label = self._plain(span["text"]), self._plain(span["label"])
        if not self.coloured:
            return f"[{text}|{label}]"
        # The nearest of the 216 colours that every terminal has.
        red, green, blue = (
            max(0, round((level - 55) / 40))
            for level in bytes.fromhex(COLORS.get(label, "#dddddd")[1:])
        )
        return f"\x1b[38;5;16;48;5;{16 + 36 * red + 6 * green + blue}m{text} \x1b[1m{label}\x1b[0m"

    def _plain(self, text: str) -> str:
        return self._CONTROL.sub("\ufffd", text)


WRITERS: dict[OutputFormat, type[Writer]] = {
    OutputFormat.JSONL: JsonLinesWriter,
    OutputFormat.CSV: CsvWriter,
    OutputFormat.CONLL: ConllWriter,
    OutputFormat.SPACY: DocBinWriter,
    OutputFormat.HTML: HtmlWriter,
    OutputFormat.TEXT: TextWriter,
}

# Lone surrogates, and what some readers of JSON Lines take for line ends.
_ESCAPED_IN_JSON = re.compile("[\x85\u2028\u2029\ud800-\udfff]")
# `user_data` may hold arrays and bytes.
_ENCODER = json.JSONEncoder(ensure_ascii=False, check_circular=False, skipkeys=True, default=str)


def _to_json(value: Any) -> str:
    encoded = _ENCODER.encode(value)
    if encoded.isascii():
        return encoded
    return _ESCAPED_IN_JSON.sub(lambda found: f"\\u{ord(found[0]):04x}", encoded)


def _storable(fields: dict[str, Any]) -> dict[str, Any]:
    """msgpack holds neither lone surrogates nor integers beyond 64 bits."""
    encoded = without_surrogates(json.dumps(fields, ensure_ascii=False))
    return json.loads(encoded, parse_int=lambda n: int(n) if -(2**63) <= int(n) < 2**64 else n)


def _caption(record: Record) -> str:
    return ", ".join(f"{name}: {value}" for name, value in record.fields.items())


def _phrase_line(phrase: dict[str, Any]) -> str:
    return f"{phrase['label']}: {' '.join(phrase['text'].split())} ({phrase['score']:.2f})"
