"""CSV that is safe to open in a spreadsheet: a row for each record, or for each phrase."""

import codecs
import re
from collections.abc import Iterable, Iterator
from typing import Any, BinaryIO

from ..mentions import mentions, row_columns
from ..records import Piece, Record, merge_fields
from .base import Writer, encoded
from .jsonl import LONG_TEXT_CHARACTERS, ArrayItems, to_json

_FORMULA = re.compile(r"[\t\r]|\s*[=+\-@]")
_NUMBER = re.compile(r"-[0-9]+([.,][0-9]+)?([eE][+-]?[0-9]+)?")
_LATE_FIELDS = "other_fields"


class _TableWriter(Writer):
    """The first record's fields are the first columns, and later fields go in the last."""

    def own_columns(self) -> list[str]:
        raise NotImplementedError

    def start(self, file: BinaryIO, first: Record | None) -> None:
        self._ours = dict.fromkeys([*self.own_columns(), _LATE_FIELDS])
        self._columns = merge_fields(dict.fromkeys(first.fields if first else ()), self._ours)
        self._theirs = [name for name in self._columns if name not in self._ours]
        file.write(codecs.BOM_UTF8 * self.style.bom + encoded(f"{_cells(self._columns)}\r\n"))

    def ends(self, record: Record) -> tuple[str, str]:
        """What stands before our cells in a record's row, and what after."""
        fields = merge_fields(record.fields, self._ours)
        late = {name: fields[name] for name in fields if name not in self._columns}
        before = _cells(map(fields.get, self._theirs))
        return before and f"{before},", f",{_cells([late or None])}\r\n"


class CsvWriter(_TableWriter):
    def own_columns(self) -> list[str]:
        return ["text", "places", "times", "spans", "phrases"]

    def render(self, record: Record, pieces: Iterable[Piece]) -> Iterator[bytes]:
        # Offsets count the apostrophe, so that they slice the cell as it is written.
        text = f"'{record.text}" if _FORMULA.match(record.text) else record.text
        shift = len(text) - len(record.text)
        names: dict[str, list[str]] = {"PLACE": [], "TIME": []}
        arrays = {name: (ArrayItems(), list[bytes]()) for name in ("spans", "phrases")}
        for start, end, doc in pieces:
            tagged = self.annotations.of(text, [Piece(start + shift, end + shift, doc)])
            for phrase in tagged["phrases"]:
                names.get(phrase["label"], []).append(phrase["text"])
            for name, (items, held) in arrays.items():
                held.append(encoded(items.add(tagged[name]).replace('"', '""')))
        before, after = self.ends(record)
        chunks = [encoded(before + _cells([text, *map(" | ".join, names.values())]))]
        for _, held in arrays.values():
            chunks += [b',"[', *held, b']"']
        chunks.append(encoded(after))
        yield from chunks if len(text) > LONG_TEXT_CHARACTERS else [b"".join(chunks)]


class PhrasesWriter(_TableWriter):
    def own_columns(self) -> list[str]:
        return row_columns(self.annotations.resolved)

    def render(self, record: Record, pieces: Iterable[Piece]) -> Iterator[bytes]:
        before, after = self.ends(record)
        for mention in mentions(self.annotations, record.text, pieces):
            yield encoded(before + _cells(mention.row(self.annotations.resolved).values()) + after)


def _cells(values: Iterable[Any]) -> str:
    """All in quotes, or a spreadsheet that splits at semicolons could find a formula inside."""
    return ",".join(['"' + _as_text(value).replace('"', '""') + '"' for value in values])


def _as_text(value: Any) -> str:
    """A negative number, such as a longitude, stays a number."""
    cell = value if isinstance(value, str) else "" if value is None else to_json(value)
    return f"'{cell}" if _FORMULA.match(cell) and not _NUMBER.fullmatch(cell) else cell
