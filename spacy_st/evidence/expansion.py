"""Feature expansion: a capitalised word borrows the features of its mentions elsewhere."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, fields, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray
from spacy.tokens import Doc
from spacy.util import minibatch

from ..errors import InputError
from ..features.lexicon import Lexicon
from ..features.sentences import Sentences
from ..features.sets import templates_of
from ..features.templates import Templates
from ._search import Ranker, pool, retrieve
from .index import Index
from .passages import Passages, passages_of

VERSION = 1
SCOPES = ("document", "window", "collection")
# The weights of single terms, adjacent pairs and nearby pairs in a passage's score.
RANKINGS = {
    "exact": None,
    "query_likelihood": (1.0, 0.0, 0.0),
    "sequential_dependence": (0.8, 0.15, 0.05),
}
CONTEXT = (
    *("norm@-1", "norm@1", "category@-1", "category@1", "category@-2", "category@2"),
    *("cluster@-1", "cluster@1", "look@-1 look look@1", "name", "name@-1", "name@1"),
    *("head", "head_class", "opener", "closer"),
)
_LIMITS = {"passages": 1000, "max_features": 1000, "window": 10**9}
_DOCS_AT_A_TIME = 256


@dataclass(frozen=True, eq=False)
class Evidence:
    """Passage retrieval for feature expansion, with its collection. See docs/papers.md."""

    scope: str = "document"
    ranking: str = "query_likelihood"
    passages: int = 50
    window: int = 200
    features: str | Sequence[str] = CONTEXT
    max_features: int = 64
    collection: Index | None = field(default=None, repr=False)
    search: "Search | None" = field(default=None, repr=False)

    def __post_init__(self) -> None:
        for name, choices in (("scope", SCOPES), ("ranking", RANKINGS)):
            if (value := getattr(self, name)) not in choices:
                raise InputError(f"evidence: {name} is one of {', '.join(choices)}, not {value!r}")
        for name, most in _LIMITS.items():
            if type(value := getattr(self, name)) is not int or not 1 <= value <= most:
                raise InputError(f"evidence: {name} must be from 1 to {most:,}, not {value!r}")
        if self.templates.uses("tag"):
            raise InputError("evidence: its features cannot use the attribute 'tag'")

    @cached_property
    def templates(self) -> Templates:
        return templates_of(self.features)

    def indexing(self, docs: Iterable[Doc], lexicon: Lexicon) -> "Evidence":
        """Index these documents as the collection. They are read once, a few at a time."""
        if self.scope != "collection":
            raise InputError(f"evidence: a collection needs that scope, not {self.scope!r}")

        def read(batch: list[Doc]) -> Passages:
            if not all(isinstance(doc, Doc) for doc in batch):
                raise InputError("evidence: a collection is made of Docs: use nlp.make_doc(text)")
            sentences = Sentences.of(batch, lexicon, self.templates.uses("pos"))
            return passages_of(sentences, self.templates)[0]

        parts = [read([]), *map(read, minibatch(docs, _DOCS_AT_A_TIME))]
        return replace(self, collection=Index.of_collection(Passages.joined(parts)))

    def within(self, sentences: Sentences) -> "Evidence":
        """Prepare the search of these whole documents, so that any part can be expanded."""
        return replace(self, search=Search(self, sentences))

    def expand(
        self, keys: NDArray[np.uint32], sentences: Sentences
    ) -> tuple[NDArray[np.uint32], NDArray[np.float32]]:
        """Add the features of retrieved mentions to `keys`, and give each its value."""
        search = self.search or Search(self, sentences)
        tokens, hits, relevance = search.results(sentences.positions)
        own = keys.shape[1]
        wider = np.zeros((len(keys), own + self.max_features), np.uint32)
        values = np.zeros(wider.shape, np.float32)
        wider[:, :own], values[:, :own] = keys, 1
        borrowed = pool(search.index.passages.features, hits, relevance, self.max_features)
        wider[tokens, own:], values[tokens, own:] = borrowed
        return wider, values

    def to_data(self) -> tuple[dict[str, Any], dict[str, NDArray[Any]]]:
        header = {f.name: getattr(self, f.name) for f in fields(self) if f.repr}
        header.update(features=self.templates.specs, version=VERSION)
        return header, self.collection.passages.to_arrays() if self.collection else {}

    @classmethod
    def from_data(cls, header: dict[str, Any], arrays: dict[str, NDArray[Any]]) -> "Evidence":
        if (version := header["version"]) != VERSION:
            raise ValueError(
                f"its evidence has format {version} and this spacy-st reads {VERSION}: upgrade"
            )
        evidence = cls(**{f.name: header[f.name] for f in fields(cls) if f.repr})
        if evidence.scope != "collection":
            return evidence
        passages = Passages.from_arrays(arrays, len(evidence.templates))
        return replace(evidence, collection=Index.of_collection(passages))


class Search:
    """The queries of some documents, each with its candidates. Threads can share it."""

    def __init__(self, evidence: Evidence, sentences: Sentences) -> None:
        self._wanted, self._mixture = evidence.passages, RANKINGS[evidence.ranking]
        self._queries, starts, self._positions = passages_of(sentences, evidence.templates)
        words = self._queries.words
        if evidence.scope == "collection":
            if evidence.collection is None:
                raise InputError("evidence: no collection has been indexed")
            own, self.index = Index.of_collection(self._queries), evidence.collection
            self._ranges = self.index.ranges(words, own.places)
        else:
            bounds = sentences.document_bounds
            documents = bounds.searchsorted(starts, "right") - 1
            own = self.index = Index(self._queries, self._positions, documents)
            document = documents[self._queries.passage_of]
            first, last = bounds[document], bounds[document + 1] - 1
            if evidence.scope == "window":
                first = np.maximum(first, self._positions - evidence.window)
                last = np.minimum(last, self._positions + evidence.window)
            self._ranges = self.index.ranges(words, self._positions, first, last)
        if self._mixture:
            self._background = self.index.background(own, with_pairs=any(self._mixture[1:]))

    def results(
        self, positions: NDArray[np.int32]
    ) -> tuple[NDArray[np.intp], NDArray[np.int32], NDArray[np.float64]]:
        """Retrieve for a run of tokens: its queries, their hits [query, rank] and relevance."""
        ends = self._positions.searchsorted(
            positions[[0, -1]] + [0, 1] if len(positions) else [0, 0]
        )
        asked, passages = np.arange(*ends), self.index.passages
        ranker = None
        if self._mixture:
            ranker = Ranker(passages, self._queries, self._background, self._mixture)
        candidates = self.index.postings, self._ranges[asked]
        hits, relevance = retrieve(
            passages, self._queries, asked, *candidates, ranker, self._wanted
        )
        return positions.searchsorted(self._positions[asked]), hits, relevance
