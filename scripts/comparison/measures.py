"""How a pipeline does on labelled text, given only the raw text."""

import re
from collections.abc import Callable, Iterable, Sequence

from spacy.tokens import Doc, Span

from corpora.anchors import read_anchors
from spacy_st.component.evaluation import labels_in, score_entities
from spacy_st.component.metrics import Counts, Figures, percent
from spacy_st.io.docs import PHRASES_KEY
from spacy_st.io.labelled import Labelled, Mark
from spacy_st.labels import TERMS

System = Callable[[list[str]], Iterable[Doc]]

NAME_CLASSES = {"P": "PER", "O": "ORG", "L": "LOC", "ST": "LOC", "B": "LOC"}
_EDGE_ARTICLE = re.compile(r"^(?:the|an?)(?: |$)| (?:the|an?)$|\.$", re.I)
_OPTIONAL_START = re.compile(r"(?:\W*(?:a|an|the|in|on|at|to|for|from|into|of)\s+)*\W*", re.I)


def tagged(system: System, records: Sequence[Labelled]) -> list[tuple[Labelled, Doc]]:
    return list(zip(records, system([record.text for record in records]), strict=True))


def marks(spans: Iterable[Span]) -> list[Mark]:
    return [Mark(span.start_char, span.end_char, span.label_) for span in spans]


def table10(pairs: Sequence[tuple[Labelled, Doc]]) -> dict[str, dict[str, Figures]]:
    """Score by token and by span: G, T, the entities together, all, and each label."""
    return {
        unit: {
            **{label: counts.figures([label]) for label in (*TERMS, *labels_in(counts))},
            "entities": counts.figures({*labels_in(counts)} - {*TERMS}),
            "all": counts.figures(),
        }
        for unit, counts in score_entities(pairs, as_runs=True).items()
    }


def recased(records: Sequence[Labelled], change: Callable[[str], str]) -> list[Labelled]:
    """Letters whose other case is longer, such as ß, stay, so that the offsets hold."""

    def same_length(text: str) -> str:
        return "".join(change(c) if len(change(c)) == 1 else c for c in text)

    return [
        Labelled(same_length(r.text), r.spans, words=r.words and [*map(same_length, r.words)])
        for r in records
    ]


def names(pairs: Sequence[tuple[Labelled, Doc]]) -> Figures:
    """Exact spans of people, organisations and places."""
    counts = Counts()
    for record, doc in pairs:
        predicted = [(s, e, NAME_CLASSES[n]) for s, e, n in marks(doc.ents) if n in NAME_CLASSES]
        counts.add((m for m in record.spans if m.label in NAME_CLASSES.values()), predicted)
    return counts.figures()


def core(text: str, mark: Mark) -> Mark:
    """Articles and plain prepositions at the left edge do not count, nor does punctuation."""
    inner = text[mark.start : mark.end]
    skipped = len(inner) - len(_OPTIONAL_START.sub("", inner, count=1))
    return Mark(mark.start + skipped, mark.start + len(re.sub(r"\W+$", "", inner)), mark.label)


def marks_held(record: Labelled, doc: Doc) -> list[bool]:
    """Whether each marked phrase is found whole, or with NONE, touched by no phrase.

    A phrase that starts or ends inside a token can be found only with all of that token.
    """
    found = marks(doc.spans[PHRASES_KEY])
    cores = {core(record.text, other) for other in found}
    return [
        not any(other.start < mark.end and mark.start < other.end for other in found)
        if mark.label == "NONE"
        else core(record.text, _in_whole_tokens(mark, doc)) in cores
        for mark in record.phrases or []
    ]


def _in_whole_tokens(mark: Mark, doc: Doc) -> Mark:
    span = doc.char_span(mark.start, mark.end, alignment_mode="expand")
    return Mark(span.start_char, span.end_char, mark.label) if span else mark


def phrases(pairs: Sequence[tuple[Labelled, Doc]]) -> Figures:
    """Whole phrases; and the share of gold ones found with just the right relation and anchors.

    The shares are over the phrases of several words, and articles at an edge do not count.
    """
    counts, relations, anchors, structures = Counts(), [], [], read_anchors()
    for record, doc in pairs:
        found = {core(record.text, *marks([span])): span for span in doc.spans[PHRASES_KEY]}
        gold = {core(record.text, mark): mark for mark in record.phrases or []}
        counts.add(gold, found)
        for extent, mark in gold.items():
            if structure := structures.get(record.text[mark.start : mark.end]):
                span = found.get(extent)
                relation, names = _bare([structure[0]]), _bare(structure[1])
                relations.append(span is not None and relation == _bare([span._.st_relation or ""]))
                anchors.append(span is not None and names == _bare(span._.st_anchors))
    shares = {"relation": relations, "anchor": anchors}
    return counts.figures() | {name: percent(sum(s), len(s)) for name, s in shares.items()}


def _bare(texts: Iterable[str | Span]) -> list[str]:
    return [_EDGE_ARTICLE.sub("", str(text).strip()) for text in texts]
