"""Resolving all of a document's place names and phrases together."""

import json
import math
from collections.abc import Sequence
from functools import cache, lru_cache
from pathlib import Path
from typing import Any

from . import clues
from ._candidates import Candidates, at_point
from ._ranker import EVIDENCE_ONLY, Ranker
from .gazetteer import Gazetteer
from .grouping import find_mentions, group_names
from .hints import Point, written_point
from .lookup import Lookup
from .mentions import Mention, Name
from .phrases import Record, is_in_apposition, locate_coordinates, locate_phrase, record_of
from .spaces import with_plain_spaces

WEIGHTS_PATH = Path(__file__).with_name("ranker.json")
MIN_SCORE = 0.4
_MARGIN = 1.5  # The best candidate must be this many times as likely as "none of them".
_POINT_HINT_KM = 40

Row = tuple[int, int, Record]
Hints = tuple[list[Candidates], list[str]]


@cache
def bundled_weights() -> dict[str, Any]:
    """The ranker's "weights", and the "calibration" of its score."""
    return json.loads(WEIGHTS_PATH.read_text("utf8"))


class Resolver:
    """Geocodes tagged text. Threads may share one.

    Args:
        gazetteers: A user's files, which come before the bundled one.
        weights: Others than those of `bundled_weights`.
    """

    def __init__(
        self, gazetteers: Sequence[Gazetteer] = (), weights: dict[str, Any] | None = None
    ) -> None:
        weights = weights or bundled_weights()
        self.lookup = Lookup(gazetteers)
        self.ranker = Ranker(weights["weights"])
        self.slope, self.intercept, self.ceiling = weights["calibration"]
        self.read_hints = lru_cache(maxsize=1024)(self._read_hints)

    def resolve(
        self,
        text: str,
        spans: Sequence[Sequence[Any]],
        phrases: Sequence[tuple[int, int]],
        hints: list[Candidates],
    ) -> tuple[list[Row], list[Row]]:
        """Find the places of the spans and of the phrases, as rows of start, end and record.

        Args:
            text: The document's text.
            spans: Rows of start, end, label and score, in order. The labels are the tagger's, or
                "other" for one that only a user's own list can make a place.
            phrases: The extents of the place phrases, in order.
            hints: From `read_hints`.
        """
        lookup, text = self.lookup, with_plain_spaces(text)
        mentions = find_mentions(lookup, text, spans)
        if mentions:
            self.choose(group_names(lookup, text, mentions), hints)
        named = []
        for mention in mentions:
            if (record := record_of(lookup, mention)) and _may_be_place(mention):
                named.append((mention.start, mention.end, record))
        located = []
        index = floor = 0
        for start, end in phrases:
            while index < len(mentions) and mentions[index].end <= start:
                floor = max(floor, mentions[index].end)
                index += 1
            last = index
            while last < len(mentions) and mentions[last].start < end:
                last += 1
            if index == last < len(mentions) and is_in_apposition(text, end, mentions[last]):
                last += 1
            is_written, record = locate_coordinates(text, start, end)
            if not is_written and last > index:
                inside = [mention for mention in mentions[index:last] if _may_be_place(mention)]
                record = locate_phrase(lookup, text, start, end, inside, min(floor, start))
            if record:
                located.append((start, end, record))
        return named, located

    def choose(self, names: list[Name], hints: list[Candidates]) -> None:
        """Give each name the record of its best candidate, if that is likely enough."""
        tables = self.lookup.tables
        for name, (index, chance, none) in zip(names, self.ranker.rank(names, hints), strict=True):
            if chance > max(0.01, _MARGIN * none) and not name.clues & EVIDENCE_ONLY:
                odds = (1 / min(chance, 0.9999) - 1) ** self.slope * math.exp(-self.intercept)
                if (score := self.ceiling / (1 + odds)) >= MIN_SCORE:
                    table, entry = name.candidates.source(index)
                    name.index = index
                    name.record = (*tables[table].record(entry), round(score * 10_000) / 10_000)

    def _read_hints(self, parts: tuple[str | Point, ...]) -> Hints:
        """Resolve a hint's parts, each in the light of the others. Also list the unknown ones."""
        points, found, unknown = [], [], []
        for part in parts:
            if point := written_point(part.strip()) if isinstance(part, str) else part:
                points.append(at_point(*point, _POINT_HINT_KM))
            elif isinstance(part, str) and part.strip():
                reading = self.lookup.read(part.strip(), "L")
                if reading.candidates and not reading.clues & clues.IN_LANDFORM:
                    found.append(reading.candidates)
                elif reading.postcode:
                    found.append(reading.postcode)
                else:
                    unknown.append(part)
        for index in range(len(found) - 1):
            found[index] = found[index].inside(found[index + 1]) or found[index]
        names = [Name(each, clues.FREE | clues.WANTS_STATE | EVIDENCE_ONLY) for each in found]
        answers = self.ranker.rank(names, points)
        chosen = [each.only(index) for each, (index, _, _) in zip(found, answers, strict=True)]
        return [*points, *chosen], unknown


def _may_be_place(mention: Mention) -> bool:
    """A person's name is a place only if its state follows, or it is tagged as one elsewhere."""
    if mention.label != "P":
        return True
    return mention.name is not None and bool(mention.name.clues & (clues.FREE | clues.QUALIFIED))
