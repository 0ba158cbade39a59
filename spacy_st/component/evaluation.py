"""Scoring a pipeline's entities against labelled text, of which it saw only the raw text."""

from bisect import bisect_left
from collections.abc import Iterable
from dataclasses import replace

from spacy.language import Language
from spacy.tokens import Doc

from ..io.labelled import Labelled
from ..labels import LABELS
from .metrics import Counts, Extent, count_matches, runs, tags_of
from .pipe import SpatiotemporalTagger


def score_entities(
    pairs: Iterable[tuple[Labelled, Doc]], *, as_runs: bool = False
) -> dict[str, Counts]:
    """Count matches by "token" and by "span", given each labelled text and its tagged `Doc`.

    With `as_runs`, spans of one label that touch count as one, for corpora that cannot part them.
    """
    return count_matches(aligned_spans(*pair, as_runs=as_runs) for pair in pairs)


def as_written(record: Labelled, nlp: Language) -> Labelled:
    """Rename and drop a record's labels as the pipeline's `label_map` does with its own."""
    for _, tagger in nlp.pipeline:
        if isinstance(tagger, SpatiotemporalTagger) and tagger.label_map:
            names = tagger._names
            written = (
                (span, names.name_of(names.labels_of(span.label)[0])) for span in record.spans
            )
            return replace(record, spans=[s._replace(label=name) for s, name in written if name])
    return record


def aligned_spans(
    record: Labelled, doc: Doc, *, as_runs: bool = False
) -> tuple[list[Extent], list[Extent]]:
    """Lay the gold and the predicted spans on the corpus's tokens.

    A token is in the span that covers its first character. What is predicted for tokens that
    nobody labelled is neither right nor wrong, so it is left out.
    """
    starts = [start for start, _ in corpus_tokens(record, doc)]

    def on_tokens(spans: Iterable[Extent]) -> list[Extent]:
        extents = ((bisect_left(starts, a), bisect_left(starts, b), label) for a, b, label in spans)
        return [extent for extent in extents if extent[0] < extent[1]]

    gold = on_tokens(record.spans)
    predicted = on_tokens((span.start_char, span.end_char, span.label_) for span in doc.ents)
    if record.unknown:
        unknown = tags_of(on_tokens((*stretch, "?") for stretch in record.unknown), len(starts))
        is_open = [u and not g for u, g in zip(unknown, tags_of(gold, len(starts)), strict=True)]
        known = ((label, [i for i in range(a, b) if not is_open[i]]) for a, b, label in predicted)
        predicted = [(tokens[0], tokens[-1] + 1, label) for label, tokens in known if tokens]
    if as_runs:
        return runs(tags_of(gold, len(starts))), runs(tags_of(predicted, len(starts)))
    return gold, predicted


def corpus_tokens(record: Labelled, doc: Doc) -> list[tuple[int, str]]:
    """List where each token starts, and its text: the corpus's own tokens if it has any."""
    if record.words is None:
        return [(token.idx, token.text) for token in doc if not token.is_space]
    tokens, position = [], 0
    for word in record.words:
        position = record.text.index(word, position)
        tokens.append((position, word))
        position += len(word)
    return tokens


def labels_in(counts: Counts) -> list[str]:
    """List the gold and predicted labels: ours in their usual order, and then any others."""
    seen = {str(label) for label in (*counts.gold, *counts.predicted)}
    return [label for label in LABELS if label in seen] + sorted(seen - {*LABELS})
