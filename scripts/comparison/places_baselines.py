"""Geocoding with no context: the largest place of each name that the tagger finds."""

from typing import Protocol

from spacy.language import Language

from spacy_st.phrases.storage import Tagged
from spacy_st.places._candidates import find
from spacy_st.places.entries import Level, Usage
from spacy_st.places.gazetteer import bundled
from spacy_st.places.names import name_key
from spacy_st.places.place import Place

Found = list[tuple[int, int, Place]]


class System(Protocol):
    def __call__(self, text: str, near: str | None = None) -> tuple[Found, Found]:
        """The places of a text's entities, and of its phrases."""


class LargestPlace:
    """Takes the largest inside the hint, if there is one there. Relations are ignored."""

    def __init__(self, nlp: Language, towns_only: bool) -> None:
        self.nlp, self.table = nlp, bundled().table
        self.levels = 1 << Level.TOWN if towns_only else -1

    def __call__(self, text: str, near: str | None = None) -> tuple[Found, Found]:
        tagged = Tagged.of(self.nlp(text, disable=["st_geocoder"]))
        assert tagged is not None
        names = [
            (start, end, place)
            for start, end, label, _ in tagged.spans
            if label == "L" and (place := self._largest(text[start:end], near))
        ]
        phrases = []
        for phrase in tagged.phrases:
            inside = [place for start, _, place in names if phrase.start <= start < phrase.end]
            phrases += [(phrase.start, phrase.end, place) for place in inside[:1]]
        return names, phrases

    def _largest(self, name: str, near: str | None) -> Place | None:
        usages = 1 << Usage.MAIN | 1 << Usage.ALIAS
        found = find([self.table], name_key(name), usages).of_levels(self.levels)
        state = find([self.table], name_key(near or ""), usages).of_levels(1 << Level.STATE)
        found = found.inside(state) or found
        sizes = bundled().arrays["entries"]["size"]
        entries = [found.source(index)[1] for index in range(found.count)]
        return Place(*self.table.record(max(entries, key=sizes.__getitem__))) if entries else None
