"""What the labels of other components' entities mean to the geocoder."""

import re
from collections.abc import Sequence
from functools import lru_cache
from operator import itemgetter
from typing import Any

from ..labels import LABELS

_KINDS = {
    "L": "GPE LOC LOCATION PLACE GEO TOPONYM CITY TOWN COUNTY STATE PROVINCE COUNTRY REGION",
    "B": "FAC FACILITY BUILDING SITE LANDMARK AIRPORT VENUE",
    "ST": "STREET ROAD ADDRESS",
    "O": "ORG ORGANIZATION ORGANISATION",
    "E": "EVENT",
    "": "PERSON PER NORP LANGUAGE DATE TIME MONEY PERCENT QUANTITY ORDINAL CARDINAL LAW WORK"
    " PRODUCT",
}
_LABELS = {word: label for label, words in _KINDS.items() for word in words.split()}


@lru_cache(maxsize=1024)
def tagger_label(label: str) -> str:
    """The tagger's label for another's: "" if it is never a place, and "other" if it is unknown."""
    if label in LABELS:
        return label
    words = re.split(r"[\W_]+", label.upper())
    return next((_LABELS[word] for word in words if word in _LABELS), "other")


def merged_spans(
    spans: Sequence[Sequence[Any]], entities: list[tuple[int, int, str]]
) -> list[Sequence[Any]]:
    """The tagger's spans with the others' entities. Of two names with one extent, a place wins."""
    merged = {(span[0], span[1]): span for span in spans}
    for start, end, name in entities:
        label, ours = tagger_label(name), merged.get((start, end))
        if label and (ours is None or label == "L" or ours[2] not in ("L", "B", "ST")):
            merged[start, end] = start, end, label, None
    return sorted(merged.values(), key=itemgetter(0, 1))
