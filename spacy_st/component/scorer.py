"""Scores for `spacy train` and `spacy evaluate`."""

from collections.abc import Iterable
from typing import Any

from spacy.scorer import Scorer, get_ner_prf
from spacy.tokens import Doc, Span
from spacy.training import Example

from ..labels import NOT_SPATIOTEMPORAL, SPANS_KEY
from ..model.label_map import LabelMap


def score_examples(
    examples: Iterable[Example],
    *,
    spans_key: str = SPANS_KEY,
    label_map: LabelMap | None = None,
    **_: Any,
) -> dict[str, Any]:
    """Score entities as `ents_*`, and the span group and any marked phrases as `spans_*`.

    With the tagger's `label_map`, the gold may have either the model's labels or their names.
    """
    names = label_map or LabelMap({})
    examples = [Example(e.predicted, as_written(e.reference, spans_key, names)) for e in examples]

    def group(doc: Doc, _: str) -> Iterable[Span]:
        if spans_key in doc.spans:
            return doc.spans[spans_key]
        return [e for e in doc.ents if not NOT_SPATIOTEMPORAL.issuperset(names.labels_of(e.label_))]

    def is_labelled(doc: Doc) -> bool:
        return spans_key in doc.spans or doc.has_annotation("ENT_IOB")

    phrases_key = f"{spans_key}_phrases"
    with_phrases = [example for example in examples if phrases_key in example.reference.spans]
    scores = get_ner_prf(examples)
    scores |= Scorer.score_spans(
        examples, f"spans_{spans_key}", getter=group, has_annotation=is_labelled
    )
    if with_phrases:
        scores |= Scorer.score_spans(
            with_phrases,
            f"spans_{phrases_key}",
            getter=lambda doc, _: doc.spans.get(phrases_key, []),
        )
    return scores


def as_written(gold: Doc, spans_key: str, label_map: LabelMap) -> Doc:
    """The gold `Doc`, or a copy with its labels renamed and dropped as the tagger's are."""

    def name_of(span: Span) -> str | None:
        return label_map.name_of(label_map.labels_of(span.label_)[0])

    def renamed(spans: Iterable[Span]) -> list[Span]:
        return [Span(copy, s.start, s.end, name) for s in spans if (name := name_of(s))]

    spans = [*gold.ents, *gold.spans.get(spans_key, ())] if label_map.names else []
    if all(name_of(span) == span.label_ for span in spans):
        return gold
    copy = gold.copy()
    dropped = [copy[entity.start : entity.end] for entity in gold.ents if not name_of(entity)]
    copy.set_ents(renamed(gold.ents), outside=dropped, default="unmodified")
    if spans_key in gold.spans:
        copy.spans[spans_key] = renamed(gold.spans[spans_key])
    return copy
