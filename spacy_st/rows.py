"""Tagged documents as a table with a row for each phrase, as `spacy-st tag --to phrases` gives."""

from collections.abc import Iterable
from typing import Any

from spacy.tokens import Doc

from .errors import InputError
from .io.mentions import mentions
from .io.records import Annotations, Piece, is_resolved, merge_fields
from .labels import SPANS_KEY
from .phrases.storage import Tagged

__all__ = ["phrase_rows"]


def phrase_rows(docs: Iterable[Doc], *, spans_key: str = SPANS_KEY) -> list[dict[str, Any]]:
    """List every phrase as a dict of plain values, ready for `pandas.DataFrame`.

    docs: Documents that `st_tagger` has tagged. Where `st_dates` or `st_geocoder` has run too,
        the rows have their values.
    spans_key: The tagger's setting of that name.

    A row starts with `doc`, the document's index, and the entries of its `user_data` whose keys
    are strings.
    """
    if isinstance(docs, Doc):
        docs = [docs]
    rows = []
    for index, doc in enumerate(docs):
        tagged = Tagged.of(doc, spans_key) if isinstance(doc, Doc) else None
        if tagged is None:
            raise InputError(
                f"document {index} is not a Doc that st_tagger has tagged under {spans_key!r}"
            )
        annotations = Annotations(spans_key, only_ours=True, resolved=is_resolved(tagged))
        own = {key: value for key, value in doc.user_data.items() if isinstance(key, str)}
        fields = {"doc": index} | merge_fields(own, {"doc": index})
        found = mentions(annotations, tagged.text, [Piece(0, len(tagged.text), doc)])
        rows += [merge_fields(fields, mention.row(annotations.resolved)) for mention in found]
    return rows
