"""Fitting a model to a whole corpus."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray
from spacy.tokens import Doc
from tqdm import tqdm

from ..errors import InputError
from ..features._keys import KeyIndex
from ..features.lexicon import Lexicon
from ..features.sentences import Sentences
from ..features.sets import templates_of
from ..features.templates import Templates, index_of
from ..fhmm.bagging import Bagging, Progress
from ..fhmm.ensemble import Ensemble
from ..fhmm.likelihood import Likelihood
from ..fhmm.member import FHMM
from ..fhmm.perceptron import Perceptron
from ..fhmm.sequences import Sequences
from ..fhmm.states import Mask, StateGraph
from ..labels import TERMS
from .finetuning import fine_tune
from .gold import Gold
from .span_model import SpanModel, Stage, features_of, reads_pos, token_labels
from .updating import Updater

if TYPE_CHECKING:
    from ..evidence.expansion import Evidence

_FOLDS = 4


@dataclass(frozen=True)
class Trainer:
    """Templates that use the "tag" attribute ask for a first stage, without `second_stage_only`."""

    features: str | Sequence[str] = "rich"
    scheme: str = "bio"
    substates: int = 1
    bagging: Bagging = field(default_factory=Bagging)
    second_stage_only: Sequence[str] = TERMS
    min_count: int = 1
    quantise: bool = True
    n_threads: int = 1
    quiet: bool = False
    evidence: Evidence | None = None

    def __post_init__(self) -> None:
        # A bad setting should fail now, not after the corpus has been read.
        templates_of(self.features)
        if self.evidence is not None and not hasattr(self.evidence, "expand"):
            raise InputError(
                f'evidence must be {{"@misc": "spacy_st.Evidence.v1"}}, not {self.evidence!r}'
            )
        self.graph(())

    def graph(self, labels: Sequence[str]) -> StateGraph:
        graph = StateGraph(tuple(labels), self.scheme, self.substates)
        graph.check_size(self.bagging.order)
        return graph

    @property
    def searches_collection(self) -> bool:
        return self.evidence is not None and self.evidence.scope == "collection"

    def with_collection(self, docs: Iterable[Doc], lexicon: Lexicon) -> Trainer:
        if not self.evidence:
            raise InputError("a collection is of no use without `evidence` in the model's config")
        return replace(self, evidence=self.evidence.indexing(docs, lexicon))

    def fit(self, gold: Gold, lexicon: Lexicon, labels: Sequence[str] = ()) -> SpanModel:
        """The model has `labels`, and then any others that the examples use."""
        with_pos = reads_pos(templates_of(self.features), self.evidence)
        sentences = Sentences.of(gold.docs, lexicon, with_pos)
        labels = list(dict.fromkeys([*labels, *sorted(gold.labels.values())]))
        return self.fit_masks(sentences, lambda g: gold.mask(g, sentences), lexicon, labels)

    def fit_masks(
        self,
        sentences: Sentences,
        mask_for: Callable[[StateGraph], Mask],
        lexicon: Lexicon,
        labels: Sequence[str],
    ) -> SpanModel:
        templates, first_stage = templates_of(self.features), None
        if templates.uses("tag"):
            graph = self.graph([label for label in labels if label not in self.second_stage_only])
            first_stage, data = self._stage(templates.without("tag"), sentences, graph, mask_for)
            sentences.column("tag")[:] = self._out_of_fold_tags(graph, data, len(first_stage.index))
            first_stage = self.compact(first_stage)
        stage, _ = self._stage(templates, sentences, self.graph(labels), mask_for, self.evidence)
        return SpanModel(lexicon, self.compact(stage), first_stage)

    def fit_further(self, gold: Gold, start: SpanModel) -> SpanModel:
        """Go on from a model, which keeps its own features, scheme and members."""
        start = start.with_labels(sorted(gold.labels.values()))
        with self._progress("Training", len(start.stage.ensemble)) as show:
            return fine_tune(start, gold, self.bagging, self.n_threads, show)

    def untrained(self, lexicon: Lexicon, labels: Sequence[str]) -> SpanModel:
        """A model of one stage with no features yet, for `Updater` to fill."""
        graph, bagging = self.graph(labels), self.bagging
        members = [FHMM.untrained(graph, bagging.order, 1)] * bagging.members
        no_keys = KeyIndex(np.empty(0, np.uint32))
        templates = templates_of(self.features).without("tag")
        ensemble = Ensemble.of(graph, members)
        return SpanModel(lexicon, Stage(templates, no_keys, ensemble, self.evidence))

    def updater(self, start: SpanModel) -> Updater:
        """A learner that cannot go a batch at a time leaves the updates to the perceptron."""
        learner = self.bagging.learner
        online = learner if isinstance(learner, Perceptron | Likelihood) else Perceptron()
        return Updater(start, online, self.bagging.sample_rate, self.bagging.seed)

    def compact(self, stage: Stage) -> Stage:
        """Quantise if asked to, and drop the features that have no weight."""
        ensemble = stage.ensemble.quantised() if self.quantise else stage.ensemble
        used = np.flatnonzero(ensemble.weights.any(axis=(1, 2)))
        return replace(stage, ensemble=ensemble).with_rows(used)

    def _stage(
        self,
        templates: Templates,
        sentences: Sentences,
        graph: StateGraph,
        mask_for: Callable[[StateGraph], Mask],
        evidence: Evidence | None = None,
    ) -> tuple[Stage, Sequences]:
        keys, values = features_of(sentences, templates, evidence)
        index = index_of(keys, self.min_count)
        rows = index.rows(keys, overwrite=True)
        if values is not None:
            rows[values == 0] = 0
        data = Sequences(rows, sentences.bounds, mask_for(graph), values)
        ensemble = self._train(graph, data, len(index), "Training")
        return Stage(templates, index, ensemble, evidence), data

    def _out_of_fold_tags(self, graph: StateGraph, data: Sequences, rows: int) -> NDArray[np.int32]:
        """Tags as wrong as those of new text, or the second stage would trust them too much."""
        tags = np.zeros(len(data.rows), np.int32)
        folds = np.array_split(np.arange(len(data)), _FOLDS)
        for number, fold in enumerate(folds):
            rest = np.concatenate(folds[:number] + folds[number + 1 :])
            ensemble = self._train(graph, data.take(rest), rows, f"Fold {number + 1} of {_FOLDS}")
            unseen = replace(data.take(fold), mask=None)
            tags[data.tokens_of(fold)] = token_labels(ensemble.spans(unseen), len(unseen.rows))
        return tags

    def _train(self, graph: StateGraph, data: Sequences, rows: int, title: str) -> Ensemble:
        with self._progress(title, self.bagging.members) as show:
            return self.bagging.train(graph, data, rows, n_threads=self.n_threads, progress=show)

    @contextmanager
    def _progress(self, title: str, members: int) -> Iterator[Progress]:
        with tqdm(desc=title, unit=" epochs", delay=1, mininterval=1, disable=self.quiet) as bar:

            def show(member: int, error: float) -> None:
                status = f"member {member + 1} of {members}, {error:.2%} wrong"
                bar.set_postfix_str(status, refresh=False)
                bar.update()

            yield show
