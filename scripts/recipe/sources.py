"""What the teachers and the student learn from."""

import random
import re
from collections.abc import Iterable
from functools import cache

from corpora import est, own, public, reports
from corpora.prose import read_prose
from spacy_st.io.labelled import Labelled

from .held_out import is_held_out, letters
from .passages import Passage, labelled_passage, partly_labelled_passage, sentences_of

_MAX_WORDS = 100
# Our labels on real text: where a teacher was unsure, and where teacher and student disagreed.
FIRST_ROUND, SECOND_ROUND = "train-*.jsonl", "*disputed-*.jsonl"


def est_passages(part: str) -> list[Passage]:
    return [labelled_passage("est", r) for r in est.without_untagged(est.read_est(part))]


def own_records(later: bool) -> list[Labelled]:
    """Our own sentences: those of particular kinds, which come `later`, or all the others."""
    records = own.read_own("train")
    return _usable(r for r in records if bool(re.search(r"-kinds\.txt:\d+$", r.source)) == later)


def picked_records(*patterns: str) -> list[Labelled]:
    """Our labels on real text."""
    return _usable(own.read_labelled_outside_text(*patterns))


def labelled(source: str, records: Iterable[Labelled]) -> list[Passage]:
    return [labelled_passage(source, record) for record in records]


def partly_labelled() -> dict[str, list[Passage]]:
    """Public corpora that mark only times, only names or only places."""
    articles = reports.read_geovirus("train")
    corpora = {
        "wikiwars": ("times", sentences_of(public.read_wikiwars("train"))),
        "wikigold": ("names", public.read_wikigold("train")),
        "wnut": ("names", public.read_wnut("train")),
        "btc": ("names", public.read_btc()),
        "uner": ("names", public.read_uner("train")),
        "geovirus": ("places", (p for a in articles for p in reports.passages(a.text, a.places))),
    }
    return {
        source: [partly_labelled_passage(source, record, marked) for record in _usable(records)]
        for source, (marked, records) in corpora.items()
    }


@cache
def unlabelled_texts() -> dict[str, list[str]]:
    """The passages of each source, shuffled, without repeats or held-out text."""
    seen = {_pattern(record.text) for record in est.read_est("train", "repeat")}
    storms = [p.text for t in reports.storm_narratives("train") for p in reports.passages(t)]
    kept: dict[str, list[str]] = {}
    for source, texts in {"pool": est.read_pool(), **read_prose(), "storms": storms}.items():
        kept[source] = []
        for text in texts:
            if (pattern := _pattern(text)) not in seen and _is_usable(text):
                seen.add(pattern)
                kept[source].append(text)
        random.Random(0).shuffle(kept[source])
    return kept


def _usable(records: Iterable[Labelled]) -> list[Labelled]:
    return [record for record in records if _is_usable(record.text)]


def _is_usable(text: str) -> bool:
    return bool(letters(text)) and len(text.split()) <= _MAX_WORDS and not is_held_out(text)


def _pattern(text: str) -> str:
    """Storm reports repeat a sentence with other numbers."""
    return re.sub(r"\d+", "0", letters(text))
