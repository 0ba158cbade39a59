"""Going on from a trained model, a batch at a time."""

import zlib
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from ..features._keys import KeyIndex
from ..features.sentences import Sentences
from ..fhmm.likelihood import AdaptiveWeights, Likelihood
from ..fhmm.perceptron import AveragedWeights, Perceptron
from ..fhmm.sequences import Sequences
from .gold import Gold
from .span_model import SpanModel, features_of


class Updater:
    """Updates to a model's last stage.

    Only the features that the examples have shown are copied out of the model, so a few
    examples cost little even beside the bundled weights. `Likelihood.l2` is left out, since it
    would wear away what the model already knows.
    """

    def __init__(
        self,
        start: SpanModel,
        learner: Perceptron | Likelihood,
        sample_rate: float = 0.8,
        seed: int = 0,
    ) -> None:
        self.start = start
        self._learner, self._sample_rate, self._seed = learner, sample_rate, seed
        self._row_of: dict[int, int] = {}
        ensemble = start.stage.ensemble
        weights = AdaptiveWeights if isinstance(learner, Likelihood) else AveragedWeights
        self._members = [weights(ensemble.member(n, slice(1))) for n in range(len(ensemble))]

    def update(self, gold: Gold) -> int:
        """One pass over examples with the model's labels. Counts the members' wrong tokens."""
        data, bags = self._prepare(gold)
        return self._learn(data, bags)

    def model(self) -> SpanModel:
        """The model with the averaged weights so far."""
        stage = self.start.stage
        keys = np.fromiter(self._row_of, np.uint32, len(self._row_of))
        index = KeyIndex(np.append(stage.index.keys, keys[stage.index.rows(keys) == 0]))
        averages = [member.average() for member in self._members]
        averages = [replace(member, weights=member.weights[1:][: len(keys)]) for member in averages]
        ensemble = stage.ensemble.with_changes(len(index), index.rows(keys), averages)
        return replace(self.start, stage=replace(stage, index=index, ensemble=ensemble))

    def _prepare(self, gold: Gold) -> tuple[Sequences, list[NDArray[np.intp]]]:
        sentences = Sentences.of(gold.docs, self.start.lexicon, self.start.reads_pos)
        self.start.add_first_tags(sentences)
        stage = self.start.stage
        keys, values = features_of(sentences, stage.templates, stage.evidence)
        rows, mask = self._rows(keys), gold.mask(stage.ensemble.graph, sentences)
        # A sentence is in the same bags however often it comes round.
        words = np.split(sentences.column("word"), sentences.bounds[1:-1])[: len(sentences)]
        draws = [np.random.default_rng([self._seed, zlib.crc32(w.tobytes())]) for w in words]
        bags = [
            np.flatnonzero([draw.random() < self._sample_rate for draw in draws])
            for _ in self._members
        ]
        return Sequences(rows, sentences.bounds, mask, values), bags

    def _learn(self, data: Sequences, orders: list[NDArray[np.intp]]) -> int:
        return sum(
            member.learn(data, order, self._learner.learn_rate, self._learner.margin)
            for member, order in zip(self._members, orders, strict=True)
        )

    def _rows(self, keys: NDArray[np.uint32]) -> NDArray[np.int32]:
        distinct, inverse = np.unique(keys, return_inverse=True)
        first_new = len(self._row_of) + 1
        numbers = [self._row_of.setdefault(key, len(self._row_of) + 1) for key in distinct.tolist()]
        rows = np.array(numbers, np.int32)
        stage = self.start.stage
        known = stage.index.rows(distinct[rows >= first_new])
        for number, member in enumerate(self._members):
            member.set_rows(first_new, stage.ensemble.member(number, known).weights)
        return rows[inverse].reshape(keys.shape)
