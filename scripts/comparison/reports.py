"""Errors and calibration by character offsets, for documents that may be only partly labelled."""

import re
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

import numpy as np
from spacy.tokens import Doc, Span

from spacy_st.component.metrics import Counts, Figures, percent
from spacy_st.io.docs import PHRASES_KEY
from spacy_st.io.labelled import Labelled, Mark

from .measures import NAME_CLASSES, core, marks

Pairs = Sequence[tuple[Labelled, Doc]]
Judged = list[tuple[Span, bool]]

_BINS = 10
_BARE_NAME = re.compile(r"(?is)(?:the )?(.+?)(?:['’]s?)?")


def judged_spans(pairs: Pairs) -> Judged:
    """Each entity of the labelled passages, and whether its edges and label are exactly right."""
    return [
        (span, marks([span])[0] in record.spans)
        for record, doc in pairs
        for span in _in_labelled_passages(record, doc.ents)
    ]


def judged_phrases(pairs: Pairs) -> Judged:
    """The same for phrases. An article or plain preposition at the left edge does not count."""
    judged = []
    for record, doc in pairs:
        gold = {core(record.text, mark) for mark in record.phrases or []}
        found = _in_labelled_passages(record, doc.spans.get(PHRASES_KEY, []))
        judged += [(span, core(record.text, *marks([span])) in gold) for span in found]
    return judged


def span_errors(pairs: Pairs) -> dict[str, float]:
    """Precision, recall and F1 of exact spans, and how many were wrong or missed."""
    counts, errors = Counts(), 0
    for record, doc in pairs:
        found = marks(_in_labelled_passages(record, doc.ents))
        counts.add(record.spans, found)
        errors += len({*found} ^ {*record.spans})
    return counts.figures() | {"errors": errors}


def names(pairs: Pairs) -> Figures:
    """Exact spans of people, organisations and places.

    A leading article and a possessive do not count, since OntoNotes takes them into a name.
    """

    def bare(text: str, spans: list[Mark]) -> Iterator[Mark]:
        for start, end, label in (span for span in spans if span.label in NAME_CLASSES):
            name = _BARE_NAME.fullmatch(text, start, end)
            assert name
            yield Mark(*name.span(1), NAME_CLASSES[label])

    counts = Counts()
    for record, doc in pairs:
        found = marks(_in_labelled_passages(record, doc.ents))
        counts.add(bare(record.text, record.spans), bare(record.text, found))
    return counts.figures()


def phrases(pairs: Pairs) -> Figures:
    """Whole phrases, with the same freedom at the left edge as in `judged_phrases`."""
    counts = Counts()
    for record, doc in pairs:
        found = marks(_in_labelled_passages(record, doc.spans[PHRASES_KEY]))
        counts.add(
            *([core(record.text, m) for m in each] for each in (record.phrases or [], found))
        )
    return counts.figures()


def overlap(pairs: Pairs, labels: Sequence[str]) -> Figures:
    """The share of spans with these labels that touch a gold one, and of gold ones touched."""

    def touching(these: list[Mark], those: list[Mark]) -> list[bool]:
        return [any(a.start < b.end and b.start < a.end for b in those) for a in these]

    right, found = [], []
    for record, doc in pairs:
        spans = [mark for mark in marks(doc.ents) if mark.label in labels]
        right += touching(spans, record.spans)
        found += touching(record.spans, spans)
    return {"p": percent(sum(right), len(right)), "r": percent(sum(found), len(found))}


def reliability(judged: Judged) -> dict[str, Any]:
    """The expected calibration error, over bins of (spans, mean confidence, share right)."""
    rows = np.array([(span._.st_score, right) for span, right in judged], float).reshape(-1, 2)
    numbers = np.minimum(rows[:, 0] * _BINS, _BINS - 1).astype(int)
    groups = [rows[numbers == number] for number in np.unique(numbers)]
    bins = [(len(group), *group.mean(0).round(4).tolist()) for group in groups]
    error = sum(count * abs(sure - right) for count, sure, right in bins) / max(len(rows), 1)
    return {"error": round(error, 4), "bins": bins}


def _in_labelled_passages(record: Labelled, spans: Iterable[Span]) -> list[Span]:
    return [s for s in spans if not any(a <= s.start_char < b for a, b in record.unknown)]
