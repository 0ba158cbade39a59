"""The `st_geocoder` component, and the extensions `span._.st_place` and `doc._.st_near`."""

import os
from collections.abc import Callable, Iterable, Sequence
from dataclasses import fields
from pathlib import Path
from typing import TYPE_CHECKING, Any

import srsly
from spacy.tokens import Doc, Span

from ..errors import InputError
from ..files import write_atomically
from ..io.problems import Report, excerpt, refuse, warn
from ..labels import SPANS_KEY
from ..phrases.storage import Tagged, stored_value
from ..places.hints import Hint, checked_hint, hint_parts
from ..places.place import Place
from ._geocoder_entities import other_entities
from .geocoder_labels import merged_spans, tagger_label

if TYPE_CHECKING:
    from ..places.gazetteer import Gazetteer
    from ..places.resolver import Resolver

# Rows of the fields of `Place`, in order. Users store them, so a new layout needs new names.
PHRASE_PLACES, NAME_PLACES = "st_places_v1", "st_name_places_v1"
_NEAR: Any = "._.", "st_near", None, None
_FIELDS = tuple(field.name for field in fields(Place))
_MAX_PICKLED_BYTES = 100_000_000


class Geocoder:
    """Gives each place phrase and place name a point with a radius.

    Args:
        name: The component's name in the pipeline.
        spans_key: That of the tagger whose spans it reads.
        near: The hint for documents with no `st_near` of their own.
        gazetteers: Files from `spacy-st gazetteer`, which come before the bundled one.
    """

    def __init__(
        self,
        name: str = "st_geocoder",
        *,
        spans_key: str = SPANS_KEY,
        near: Any = None,
        gazetteers: Any = (),
    ) -> None:
        self.name, self.spans_key, self.near = name, spans_key, checked_hint(near)
        is_one = isinstance(gazetteers, str | os.PathLike)
        paths = [gazetteers] if is_one else gazetteers or []
        if not isinstance(paths, list | tuple) or not all(
            isinstance(path, str | os.PathLike) for path in paths
        ):
            raise InputError(f"gazetteers must be a list of paths, not {excerpt(gazetteers)}")
        # They are opened only when needed: a saved pipeline brings its own copies.
        self._sources: list[Path | bytes] = [Path(path).expanduser().absolute() for path in paths]
        self._resolver: Resolver | None = None
        self._labels: dict[int, str] = {}
        self._warned: set[str] = set()
        if self.near and not self._sources:
            self.load()

    def __call__(self, doc: Doc) -> Doc:
        """Geocode a document that the tagger has seen."""
        tagged = Tagged.of(doc, self.spans_key)
        if tagged is None:
            raise InputError(
                f"{self.name} reads the phrases of st_tagger, and the document has none under "
                f"{self.spans_key!r}: add st_tagger before it, with the same spans_key"
            )
        resolver = self._resolver or self.load()
        near = doc.user_data.get(_NEAR)
        near = self.near if near is None else checked_hint(near)
        hints, unknown = resolver.read_hints(hint_parts(near))
        if unknown:
            self.check_near(unknown, self._warn_once)
        table = tagged.table
        spans: Sequence[Any] = tagged.confident_spans if table["threshold"] else table["spans"]
        if others := other_entities(doc, list(spans), table["label_map"], self._labels):
            spans = merged_spans(spans, others)
        extents = [phrase[:2] for phrase in tagged.phrases if phrase[2] == "PLACE"]
        names, phrases = resolver.resolve(tagged.text, spans, extents, hints) if spans else ([], [])
        tagged.store(NAME_PLACES, names)
        tagged.store(PHRASE_PLACES, phrases)
        return doc

    def load(self) -> "Resolver":
        """Open and check the gazetteers and the setting `near`, which the first call would do."""
        from ..places.resolver import Resolver

        if self._resolver is None:
            resolver = Resolver(self._open())
            _report_unknown(resolver.read_hints(hint_parts(self.near))[1], refuse)
            self._resolver = resolver
        return self._resolver

    def check_near(self, value: Any, report: Report) -> Hint | None:
        """Return the usable part of a hint, and pass `report` a message about each other part."""
        try:
            hint = checked_hint(value)
        except InputError as error:
            report(str(error))
            return None
        parts = hint_parts(hint)
        if unknown := self.load().read_hints(parts)[1]:
            _report_unknown(unknown, report)
            return [part for part in parts if part not in unknown] or None
        return hint

    def to_disk(self, path: str | Path, *, exclude: Iterable[str] = ()) -> None:
        """Save copies of the user's gazetteers, so that the pipeline works on any machine."""
        for index, gazetteer in enumerate(self._opened()):
            copy = Path(path, f"{index}.gazetteer")
            if copy.absolute() != self._sources[index]:
                write_atomically(copy, gazetteer.content)

    def from_disk(self, path: str | Path, *, exclude: Iterable[str] = ()) -> "Geocoder":
        """Use the saved copies in place of the files that the settings name."""
        copies = [
            Path(path, f"{index}.gazetteer").absolute() for index in range(len(self._sources))
        ]
        return self._use(list(copies))

    def to_bytes(self, *, exclude: Iterable[str] = ()) -> bytes:
        """The user's gazetteers."""
        return srsly.msgpack_dumps({"gazetteers": [each.content[:] for each in self._opened()]})

    def from_bytes(self, content: bytes, *, exclude: Iterable[str] = ()) -> "Geocoder":
        """Use the gazetteers from `to_bytes`."""
        return self._use(list(srsly.msgpack_loads(content)["gazetteers"]))

    def __getstate__(self) -> dict[str, Any]:
        """Small gazetteers travel with a pickle, and large ones must be at the same path."""
        sources = [
            each.content[:] if len(each.content) <= _MAX_PICKLED_BYTES else source
            for each, source in zip(self._opened(), self._sources, strict=True)
        ]
        return {**vars(self), "_sources": sources, "_resolver": None}

    def _use(self, sources: list[Path | bytes]) -> "Geocoder":
        self._sources, self._resolver = sources, None
        if sources:
            self.load()
        return self

    def _open(self) -> "list[Gazetteer]":
        from ..places.gazetteer import Gazetteer

        return [
            Gazetteer(source, str(source) if isinstance(source, Path) else f"gazetteer {number}")
            for number, source in enumerate(self._sources, 1)
        ]

    def _opened(self) -> "list[Gazetteer]":
        return self.load().lookup.gazetteers[:-1] if self._sources else []

    def _warn_once(self, message: str) -> None:
        if message not in self._warned:
            if len(self._warned) > 1000:
                self._warned.clear()
            self._warned.add(message)
            warn(f"{self.name}: {message}")


def _report_unknown(names: list[str], report: Callable[[str], None]) -> None:
    for name in names:
        report(f"unknown place {excerpt(name)} in the hint")


def _place(record: Sequence[Any]) -> Place:
    """Skip `__init__`, which is slow in a frozen dataclass."""
    place = object.__new__(Place)
    vars(place).update(zip(_FIELDS, record, strict=False))
    return place


def places_of(tagged: Tagged) -> dict[tuple[int, int], Place] | None:
    """The place of each phrase that has one, by its extent. None if no geocoder has run."""
    rows = tagged.stored(PHRASE_PLACES)
    return None if rows is None else {(start, end): _place(record) for start, end, record in rows}


def get_place(span: Span) -> Place | None:
    """`span._.st_place`."""
    label = span.label_
    if label == "PLACE":
        # A user's ruler or `label_map` may call names PLACE too.
        record = stored_value(span, PHRASE_PLACES) or stored_value(span, NAME_PLACES)
    else:
        record = stored_value(span, NAME_PLACES) if tagger_label(label) else None
    return record and _place(record)


def get_near(doc: Doc) -> Hint | None:
    """`doc._.st_near`."""
    return checked_hint(doc.user_data.get(_NEAR))


def set_near(doc: Doc, value: Any) -> None:
    """Set `doc._.st_near`."""
    if (hint := checked_hint(value)) is None:
        doc.user_data.pop(_NEAR, None)
    else:
        doc.user_data[_NEAR] = hint
