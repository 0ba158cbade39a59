"""spaCy's `.spacy` files."""

import json
from collections.abc import Iterable, Iterator
from typing import Any, BinaryIO

from spacy.tokens import DocBin

from ...phrases.storage import forget_tables
from ..docs import without_surrogates
from ..records import Piece, Record, merge_fields
from .base import Writer


class DocBinWriter(Writer):
    """A `Doc` for each piece, with the record's fields in `user_data`."""

    def start(self, file: BinaryIO, first: Record | None) -> None:
        self._docs = DocBin(store_user_data=True)

    def render(self, record: Record, pieces: Iterable[Piece]) -> Iterator[dict[str, Any]]:
        for start, end, doc in pieces:
            forget_tables(doc, self.annotations.spans_key)  # The span groups hold them too.
            if record.doc is None:
                place = {} if end - start == len(record.text) else {"offset": start}
                doc.user_data.update(_storable(merge_fields(record.fields, place)))
            # A pickled `DocBin` is compressed, and forgets that it stores user data.
            yield vars(DocBin(store_user_data=True, docs=[doc]))

    def write(self, file: BinaryIO, chunk: dict[str, Any]) -> None:
        part = DocBin()
        vars(part).update(chunk)
        self._docs.merge(part)

    def finish(self, file: BinaryIO) -> None:
        file.write(self._docs.to_bytes())


def _storable(fields: dict[str, Any]) -> dict[str, Any]:
    """msgpack holds neither lone surrogates nor integers beyond 64 bits."""
    text = without_surrogates(json.dumps(fields, ensure_ascii=False))
    return json.loads(text, parse_int=lambda n: int(n) if -(2**63) <= int(n) < 2**64 else n)
