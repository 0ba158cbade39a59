"""The corpora of names that the tables of Timme and of Dalton, Allan and Smith share."""

import hashlib
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
import spacy
from spacy.tokens import Doc
from spacy.training import Example

from corpora.conll2003 import read_conll2003
from corpora.est import read_est, without_untagged
from corpora.public import read_wikigold, read_wnut
from spacy_st.component.metrics import Extent, count_matches, f1
from spacy_st.io.documents import as_documents
from spacy_st.io.examples import to_examples
from spacy_st.io.labelled import Labelled

from .bench import Bench, Config, Skipped, require
from .results import Tagged

CONLL2003 = "CoNLL-2003"
_RESAMPLES = 1000

Reader = Callable[..., list[Labelled]]
_OPEN_CORPORA: dict[str, tuple[str, Reader]] = {
    "wikigold": ("wikigold", lambda *parts: as_documents(read_wikigold(*parts))),
    "WNUT-17": ("wnut17", read_wnut),
    "EST": ("est", lambda *parts: without_untagged(read_est(*parts))),
}


@dataclass(frozen=True)
class Corpus:
    """Whole documents, in the corpus's own tokens."""

    name: str
    train: Sequence[Labelled]
    test: Sequence[Labelled]

    @cached_property
    def digest(self) -> str:
        return hashlib.sha256(repr(self).encode()).hexdigest()

    @cached_property
    def training(self) -> list[Example]:
        return to_examples(spacy.blank("en"), self.train)

    @cached_property
    def testing(self) -> list[Example]:
        return to_examples(spacy.blank("en"), self.test)

    @property
    def gold(self) -> list[Doc]:
        return [example.reference for example in self.testing]

    @property
    def text(self) -> list[Doc]:
        """Both parts, without labels."""
        return [example.predicted for example in (*self.training, *self.testing)]

    def trained_tagger(self, bench: Bench, config: Config) -> Any:
        nlp = bench.pipeline(config)
        nlp.initialize(lambda: self.training)
        return nlp.get_pipe("st_tagger")

    def predictions(self, tagger: Any) -> list[list[Extent]]:
        docs = tagger.pipe(example.predicted.copy() for example in self.testing)
        return [[(span.start, span.end, span.label_) for span in doc.ents] for doc in docs]

    def relabelled(self, labels: Mapping[str, str]) -> "Corpus":
        """Rename the test part's spans by `labels`, and drop the others."""

        def renamed(record: Labelled) -> Labelled:
            spans = [s._replace(label=labels[s.label]) for s in record.spans if s.label in labels]
            return replace(record, spans=spans)

        return replace(self, test=[renamed(record) for record in self.test])


def load_corpora(bench: Bench, *names: str) -> tuple[list[Corpus], list[str]]:
    """Those of the open corpora and CoNLL-2003 that are there, and why any other is not."""
    corpora, skipped = [], []
    for name in names:
        folder, read = _OPEN_CORPORA[name]
        try:
            require(folder)
        except Skipped as reason:
            skipped.append(str(reason))
        else:
            corpora.append(Corpus(name, read("train"), read("test")))
    if bench.conll2003:
        parts = (as_documents(read_conll2003(bench.conll2003, part)) for part in ("train", "test"))
        corpora.append(Corpus(CONLL2003, *parts))
    else:
        skipped.append(
            f"{CONLL2003} is licensed: name the folder with eng.train and eng.testb with "
            "--vars.conll2003 (or --conll2003)"
        )
    if not corpora:
        raise Skipped("; ".join(skipped))
    return corpora, skipped


def significant_changes(pairs: Mapping[str, tuple[Tagged, Tagged]]) -> str:
    """Which (before, after) pairs differ in span F1 at p < 0.05, and which way."""
    signs = {name: _sign(*pair) for name, pair in pairs.items()}
    return ", ".join(f"{name} ({sign})" for name, sign in signs.items() if sign)


def _sign(before: Tagged, after: Tagged) -> str:
    """Test a change in span F1 by a paired bootstrap over the documents."""
    size = len(before.gold)
    draws = np.random.default_rng(0).multinomial(size, np.full(size, 1 / size), _RESAMPLES)

    def resampled_f1(tagged: Tagged) -> Any:
        counts = []
        for pair in tagged.pairs():
            spans = count_matches([pair])["span"]
            counts.append([each.total() for each in (spans.correct, spans.predicted, spans.gold)])
        return np.array([f1(*resample) for resample in (draws @ counts).tolist()])

    low, high = np.quantile(resampled_f1(after) - resampled_f1(before), [0.025, 0.975])
    return "+" if low > 0 else "−" if high < 0 else ""
