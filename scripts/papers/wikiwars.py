"""Tables 1 and 2 of Adafre and de Rijke, on WikiWars in place of the licensed TERN corpus."""

from bisect import bisect_left
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise, product
from typing import Any

import spacy
from spacy.language import Language
from spacy.tokens import Doc

from corpora.public import read_wikiwars
from spacy_st.component.metrics import Extent
from spacy_st.features.sets import at, bigrams, ngram, window
from spacy_st.features.time_words import BASIC, CORE_WORDS
from spacy_st.io.docs import to_doc, tokenize
from spacy_st.io.labelled import Labelled

from .bench import ONE_MODEL, Bench, Config, require
from .results import Table, Tagged

SCHEMES = ("io", "bceun", "bceun_pre_post")
FEATURES = {"basic": list(BASIC), "basic + list": {"@misc": "spacy_st.TimeWordFeatures.v1"}}
MIN_CHANCES = (0.3, 0.1, 0.01, 0.0)

# The paper's exact and partial F on TERN, without triggers and with them.
_PAPER = {
    ("io", "basic"): ((78.0, 89.7), (76.8, 91.6)),
    ("io", "basic + list"): ((77.6, 91.0), (76.2, 91.8)),
    ("bceun", "basic"): ((81.7, 91.1), (80.8, 92.2)),
    ("bceun", "basic + list"): ((83.1, 92.8), (82.3, 93.1)),
    ("bceun_pre_post", "basic"): ((81.0, 89.9), (81.1, 91.5)),
    ("bceun_pre_post", "basic + list"): ((82.5, 92.5), (83.1, 93.7)),
}
_CRF = {"@misc": "spacy_st.Likelihood.v1", "epochs": 30}
_PERCEPTRON = {"@misc": "spacy_st.Perceptron.v1", "epochs": 30}
_TRIGGERS = {"@misc": "spacy_st.Triggers.v1"}

_OUR_FEATURES = [
    *["shape", "stem", "prefix", "suffix", "role head", "role head_class", "category head_class"],
    *window("norm"),
    *bigrams("norm"),
    *window("form"),
    *CORE_WORDS,
    *at("category", -3, -2, -1, 0, 1, 2, 3),
    *bigrams("category"),
    *[ngram("category", -2, -1, 0), ngram("category", -1, 0, 1), ngram("category", 0, 1, 2)],
    *at("cluster", -1, 0, 1),
    *at("speech", -1, 0, 1),
]
_OUR_LEARNER = {"@misc": "spacy_st.Likelihood.v1", "epochs": 15, "l2": 0.3, "margin": 4.0}
# Chosen by four-fold cross-validation over the training files.
SETUP = {
    "model": {
        **ONE_MODEL,
        "features": _OUR_FEATURES,
        "scheme": "bceun_pre_post",
        "min_count": 2,
        "learner": _OUR_LEARNER,
    }
}


class _WikiWars:
    """WikiWars, on spaCy's tokens for the systems and by character for the scores.

    A few expressions end inside a token, as in "31 May-1 June". Training leaves such tokens
    unknown. The gold for scoring cuts them in two, so that these expressions count as missed.
    """

    def __init__(self, bench: Bench) -> None:
        nlp = spacy.blank("en")
        test = read_wikiwars("test")
        self._bench = bench
        self._train = [_within_tokens(nlp, record) for record in read_wikiwars("train", "dev")]
        self._texts = [Labelled(record.text) for record in test]
        self._gold = [to_doc(nlp, _cut_at_spans(nlp, record)) for record in test]

    def tag(self, title: str, config: Config, variants: Sequence[Config] = ({},)) -> list[Tagged]:
        results = self._bench.tag(f"WikiWars, {title}", config, self._train, self._texts, variants)
        return [
            Tagged(self._gold, list(map(_moved, r.gold, r.predicted, self._gold)), r.seconds)
            for r in results
        ]


def run(bench: Bench) -> Table:
    require("wikiwars")
    corpus = _WikiWars(bench)
    rows = list(_grid(corpus))
    no_margin = {"model": {**SETUP["model"], "learner": {**_OUR_LEARNER, "margin": 0.0}}}
    rows.append(_row("Our set-up, no margin", corpus.tag("no margin", no_margin)[0]))
    variants = [{"triggers": {**_TRIGGERS, "min_chance": chance}} for chance in MIN_CHANCES]
    best, *forced = corpus.tag("our set-up", SETUP, [{}, *variants])
    rows.append(_row("Our set-up", best))
    for chance, tagged in zip(MIN_CHANCES, forced, strict=True):
        rows.append(_row(f"Our set-up, triggers with min_chance {chance}", tagged))
    title = "Time expressions on WikiWars (the paper's figures are for TERN)"
    return Table(title, rows, best, details={"setup": SETUP})


def _grid(corpus: _WikiWars) -> Iterator[dict[str, Any]]:
    def config(scheme: str, features: str, learner: Config) -> Config:
        model = {"scheme": scheme, "features": FEATURES[features], "learner": learner}
        return {"model": {**ONE_MODEL, **model}, "decoder": "bvs"}

    for scheme, features in product(SCHEMES, FEATURES):
        name = f"CRF, {scheme}, {features}"
        results = corpus.tag(name, config(scheme, features, _CRF), [{}, {"triggers": _TRIGGERS}])
        titles = name, f"{name}, triggers"
        yield from map(_row, titles, results, _PAPER[scheme, features])
    name = "Perceptron, bceun, basic + list"
    yield _row(name, corpus.tag(name, config("bceun", "basic + list", _PERCEPTRON))[0])


def _row(system: str, tagged: Tagged, paper: Sequence[float] = ()) -> dict[str, Any]:
    row: dict[str, Any] = {"System": system}
    for match, figures in (("Exact", tagged.by_span()), ("Partial", tagged.by_overlap())):
        row |= {f"{match} {name.upper()}": figures[name] for name in "prf"}
    return row | dict(zip(("Paper, exact F", "Paper, partial F"), paper, strict=False))


def _within_tokens(nlp: Language, record: Labelled) -> Labelled:
    doc = tokenize(nlp, record.text)
    fitting = [span for span in record.spans if doc.char_span(span.start, span.end)]
    others = [(span.start, span.end) for span in record.spans if span not in fitting]
    return replace(record, spans=fitting, unknown=[*record.unknown, *others])


def _cut_at_spans(nlp: Language, record: Labelled) -> Labelled:
    edges = {edge for span in record.spans for edge in (span.start, span.end)}
    words = []
    for token in tokenize(nlp, record.text):
        start, end = token.idx, token.idx + len(token)
        cuts = sorted({start, end, *(edge for edge in edges if start < edge < end)})
        words += [record.text[a:b] for a, b in pairwise(cuts)]
    return replace(record, words=words)


def _moved(doc: Doc, extents: Sequence[Extent], finer: Doc) -> list[Extent]:
    """The same stretches of text, in the tokens of `finer`."""
    starts = [token.idx for token in finer]
    spans = ((doc[start:end], label) for start, end, label in extents)
    return [
        (bisect_left(starts, span.start_char), bisect_left(starts, span.end_char), label)
        for span, label in spans
    ]
