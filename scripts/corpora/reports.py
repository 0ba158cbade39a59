"""News and storm reports as whole documents, with the parts that no model may learn from.

Stored offsets refer to these documents' passages, so neither the parts nor the cuts may change.
"""

import csv
import gzip
import hashlib
import re
from collections.abc import Iterator
from functools import cache
from typing import NamedTuple
from xml.etree import ElementTree

from spacy_st.io.labelled import Labelled, Mark

from .locations import corpus_path

STORMS = "storms/StormEvents_details-ftp_v1.0_d2019_c20190617.csv.gz"
_PASSAGE_END = re.compile(r"\s*\n\s*|(?<=[a-z)]{4}[.!?])\s+(?=[A-Z“\"])|(?<=[a-z]\.[”\"])\s+")
_SHORT_WORDS = 10


class Article(NamedTuple):
    """A news article. `name` is its address, and `places` are the names that its corpus marks."""

    name: str
    text: str
    places: list[Mark]


def part_of(name: str) -> str:
    """Assign a document to a part: a fifth are test, a tenth are dev and the rest are train."""
    tenth = int(hashlib.sha256(name.encode("utf8")).hexdigest(), 16) % 10
    return {0: "test", 1: "test", 2: "dev"}.get(tenth, "train")


def read_storms(*parts: str) -> list[dict[str, str]]:
    """NOAA's rows, by column. The events of one episode read alike, so they share a part."""
    return [row for row in _storm_rows() if part_of(row["EPISODE_ID"]) in parts]


def storm_narratives(*parts: str) -> list[str]:
    """The distinct narratives of events and of episodes."""
    columns = "EVENT_NARRATIVE", "EPISODE_NARRATIVE"
    texts = (row[column].replace("|", "\n") for row in read_storms(*parts) for column in columns)
    return list(dict.fromkeys(text.strip() for text in texts if text.strip()))


def read_geovirus(*parts: str) -> list[Article]:
    """Wikinews articles on epidemics. An article's part is `part_of` its `source`."""
    articles = []
    for article in ElementTree.parse(corpus_path("geoparsing/GeoVirus.xml")).getroot():
        name, text = article.findtext("source", ""), article.findtext("text", "")
        places = []
        for place in article.iter("location"):
            start, end = (int(place.findtext(edge, "")) - 1 for edge in ("start", "end"))
            if text[start:end] == place.findtext("name"):
                places.append(Mark(start, end, "PLACE_NAME"))
        if part_of(name) in parts:
            articles.append(Article(name, text, places))
    return articles


def read_geowebnews(part: str) -> list[str]:
    """Local and world news under their headlines, only for scoring: half dev, and half test."""
    articles = list(ElementTree.parse(corpus_path("geoparsing/GWN.xml")).getroot())
    return [
        f"{article.findtext('title')}\n\n{article.findtext('text')}"
        for article in articles[("dev", "test").index(part) :: 2]
    ]


def passage_bounds(text: str) -> Iterator[tuple[int, int]]:
    """Cut a document into passages of a sentence or a few, at every line break too."""
    start = 0
    for gap in _PASSAGE_END.finditer(text):
        if "\n" in gap[0] or len(text[start : gap.start()].split()) >= _SHORT_WORDS:
            if gap.start() > start:
                yield start, gap.start()
            start = gap.end()
    if text[start:].strip():
        yield start, len(text.rstrip())


def passages(text: str, spans: list[Mark] | None = None) -> Iterator[Labelled]:
    """A document's passages, each with the spans that lie inside it."""
    for start, end in passage_bounds(text):
        inside = [m for m in spans or [] if start <= m.start and m.end <= end]
        yield Labelled(text[start:end], [Mark(s - start, e - start, n) for s, e, n in inside])


@cache
def _storm_rows() -> list[dict[str, str]]:
    with gzip.open(corpus_path(STORMS), "rt", encoding="utf8", newline="") as file:
        return list(csv.DictReader(file))
