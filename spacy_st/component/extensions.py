"""The `st_*` extensions of `Doc` and `Span`.

They are getters over the tables of `phrases/storage.py`. Stored extension values would not do:
they are keyed by offsets alone, so a phrase and a span of one extent would overwrite each other.
"""

from collections.abc import Callable
from functools import cache, partial
from importlib import import_module
from typing import Any

from spacy.tokens import Doc, Span

from ..phrases.phrase import PHRASE_LABELS, Extent, Phrase
from ..phrases.storage import Tagged, put_table, tables
from ..phrases.table import TABLE, Table, find_row, read_phrase


def register_extensions() -> None:
    span_getters = {
        "st_score": _score,
        "st_parts": _parts,
        "st_relation": _relation,
        "st_anchor": _anchor,
        "st_anchors": _anchors,
        "st_time": _lazy("dates", "get_time"),
        "st_place": _lazy("geocoder", "get_place"),
    }
    for name, getter in span_getters.items():
        Span.set_extension(name, getter=getter, force=True)
    Doc.set_extension("st_phrases", getter=_phrases, force=True)
    Doc.set_extension("st_results", getter=_results, setter=_set_results, force=True)
    for name, module in (("date", "dates"), ("near", "geocoder")):
        getter, setter = _lazy(module, f"get_{name}"), _lazy(module, f"set_{name}")
        Doc.set_extension(f"st_{name}", getter=getter, setter=setter, force=True)


def _lazy(module: str, name: str) -> Callable[..., Any]:
    """A function of a sibling module, which is imported at the first call."""
    return partial(_call, module, name)


def _call(module: str, name: str, *arguments: Any) -> Any:
    return _imported(module, name)(*arguments)


@cache
def _imported(module: str, name: str) -> Callable[..., Any]:
    return getattr(import_module(f"{__package__}.{module}"), name)


def _phrases(doc: Doc) -> list[Span]:
    extents = {p[:3] for key, table in tables(doc) for p in Tagged(doc, key, table).phrases}
    spans = (_span(doc, (start, end), label) for start, end, label in sorted(extents))
    return [span for span in spans if span is not None]


def _results(doc: Doc) -> dict[str, dict[str, Table]]:
    """Everything as plain data, for `doc.to_json(underscore=["st_results"])`."""
    return {TABLE: dict(tables(doc))}


def _set_results(doc: Doc, results: dict[str, dict[str, Table]]) -> None:
    if not isinstance(results, dict) or TABLE not in results:
        raise ValueError("doc._.st_results takes only what this or an earlier release put there")
    for spans_key, table in results[TABLE].items():
        put_table(doc, spans_key, table)


def _find_phrase(span: Span) -> tuple[Phrase, Table] | None:
    label = span.label_
    if label not in PHRASE_LABELS:
        return None
    for _, table in tables(span.doc):
        row = find_row(table["phrases"], span.start_char, span.end_char)
        if row and row[2] == label:
            return read_phrase(table, row), table
    extent = span.start_char, span.end_char, label
    for key, table in tables(span.doc):  # The user may have added it to a group.
        for phrase in Tagged(span.doc, key, table).phrases:
            if phrase[:3] == extent:
                return phrase, table
    return None


def _score(span: Span) -> float | None:
    if found := _find_phrase(span):
        return found[0].score
    for _, table in tables(span.doc):
        row = find_row(table["spans"], span.start_char, span.end_char)
        if row and _name(table, row[2]) == span.label_:
            return row[3]
    return None


def _parts(span: Span) -> list[Span]:
    if not (found := _find_phrase(span)):
        return []
    phrase, table = found
    parts = (_span(span.doc, part[:2], _name(table, part.label)) for part in phrase.parts)
    return [part for part in parts if part is not None]


def _relation(span: Span) -> Span | None:
    found = _find_phrase(span)
    return _span(span.doc, found[0].relation) if found else None


def _anchor(span: Span) -> Span | None:
    found = _find_phrase(span)
    return _span(span.doc, found[0].anchor) if found else None


def _anchors(span: Span) -> list[Span]:
    found = _find_phrase(span)
    anchors = (_span(span.doc, extent) for extent in found[0].anchors) if found else ()
    return [anchor for anchor in anchors if anchor is not None]


def _name(table: Table, label: str) -> str:
    """A part keeps the model's label where `label_map` drops it."""
    return table["label_map"].get(label) or label


def _span(doc: Doc, extent: Extent | None, label: str = "") -> Span | None:
    return doc.char_span(*extent, label, alignment_mode="expand") if extent else None
