"""The whole job: tagging, dates and places, with every value read."""

import statistics
from collections.abc import Iterable, Iterator
from functools import partial
from typing import Any

import spacy
from spacy.language import Language
from spacy.tokens import Doc

from . import texts
from .tagging import NER, NER_SHARE, ner_alone, speed, take_turns

ALL = "st_tagger, st_dates and st_geocoder"
_CHARACTERS, _NAMES, _PARTS, _REPEATS = 400_000, 2000, 10, 3


def measure_resolving() -> dict[str, Any]:
    """Time all three components against `ner` alone, on news that the run has not seen."""
    nlp, ner = _pipeline(), ner_alone()

    def speeds_of(some: list[str]) -> dict[str, float]:
        speeds = {ALL: speed(partial(_resolve, nlp), nlp, some)}
        return speeds | ({NER: speed(ner.pipe, ner, some[::NER_SHARE])} if ner else {})

    return take_turns(texts.news(), speeds_of, ALL)


def measure_growth() -> dict[str, Any]:
    """Time for each token in one long document, over that in the same text as ten documents."""
    nlp, news = _pipeline(), texts.news()
    running = "\n\n".join(news)[:_CHARACTERS]
    size = len(running) // _PARTS + 1
    found = (doc.ents for doc in nlp.pipe(news[:500], disable=["st_dates", "st_geocoder"]))
    names = list(dict.fromkeys(e.text for ents in found for e in ents if e.label_ == "L"))[:_NAMES]
    reports = [" ".join(f"Hail fell near {n}." for n in names[i::_PARTS]) for i in range(_PARTS)]
    parts = [running[first : first + size] for first in range(0, len(running), size)]
    return {
        "length": {"characters": len(running), **_growth(nlp, parts, running)},
        "names": {"distinct_names": len(names), **_growth(nlp, reports, " ".join(reports))},
    }


def _growth(nlp: Language, parts: list[str], whole: str) -> dict[str, float]:
    resolve = partial(_resolve, nlp)
    rounds = [
        [1e6 / speed(resolve, nlp, some) for some in (parts, [whole])] for _ in range(_REPEATS + 1)
    ][1:]
    return {
        "short_microseconds": statistics.median(short for short, _ in rounds),
        "long_microseconds": statistics.median(long for _, long in rounds),
        "ratio": statistics.median(long / short for short, long in rounds),
    }


def _pipeline() -> Language:
    nlp = spacy.blank("en")
    nlp.add_pipe("st_tagger")
    nlp.add_pipe("st_dates", config={"date": "2027-01-25"})
    nlp.add_pipe("st_geocoder")
    return nlp


def _resolve(nlp: Language, docs: Iterable[Doc]) -> Iterator[list[Any]]:
    """The value of each phrase, and the place of each entity that may have one."""
    for doc in nlp.pipe(docs):
        yield [p._.st_time if p.label_ == "TIME" else p._.st_place for p in doc._.st_phrases]
        yield [e._.st_place for e in doc.ents if e.label_ in ("L", "ST", "B", "O", "E")]
