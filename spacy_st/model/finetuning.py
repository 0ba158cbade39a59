"""Going on from a trained model over a whole corpus."""

from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from ..features._keys import KeyIndex
from ..features.sentences import Sentences
from ..features.templates import index_of
from ..fhmm.bagging import Bagging, Progress
from ..fhmm.interrupts import map_members
from ..fhmm.likelihood import AdaptiveWeights, Likelihood
from ..fhmm.member import FHMM
from ..fhmm.perceptron import AveragedWeights, Perceptron
from ..fhmm.sequences import Sequences
from .gold import Gold
from .span_model import SpanModel, features_of

# A smaller bag is repeated, or the old weights would outweigh a few examples in the average.
_SHORTEST_EPOCH = 16


def fine_tune(
    start: SpanModel,
    gold: Gold,
    bagging: Bagging,
    n_threads: int = 1,
    progress: Progress | None = None,
) -> SpanModel:
    """Train the last stage of `start` further, with the learner, sample rate and seed of `bagging`.

    Only the members in training are held as floats, and of those only the features that the corpus
    has. `Likelihood.l2` is left out, since it would wear away what the model already knows. A
    learner that cannot start from given weights leaves the work to the perceptron.
    """
    stage, learner = start.stage, bagging.learner
    learner = learner if isinstance(learner, Perceptron | Likelihood) else Perceptron()
    learning = AveragedWeights if isinstance(learner, Perceptron) else AdaptiveWeights
    tolerance = learner.tolerance if isinstance(learner, Perceptron) else 0
    data, keys = _encode(start, gold)
    old_rows = np.append(0, stage.index.rows(keys))

    def train_member(number: int) -> tuple[NDArray[np.intp], FHMM]:
        rng = np.random.default_rng([bagging.seed, number])
        chosen = rng.random(len(data)) < bagging.sample_rate
        bag = np.flatnonzero(chosen | (not chosen.any()))
        bag = np.tile(bag, max(_SHORTEST_EPOCH // max(len(bag), 1), 1))
        tokens = max(int(data.lengths[bag].sum()), 1)
        weights = learning(stage.ensemble.member(number, old_rows))
        for _ in range(learner.epochs):
            errors = weights.learn(data, rng.permutation(bag), learner.learn_rate, learner.margin)
            if progress:
                progress(number, errors / tokens)
            if 0 < errors / tokens < tolerance:  # Epochs without errors let the average catch up.
                break
        member = weights.average(last=True)
        # Most of the corpus's features are new, and never gain a weight.
        kept = np.flatnonzero(member.weights.any(axis=1) | (old_rows > 0))
        return kept, replace(member, weights=member.weights[kept])

    members = map_members(train_member, len(stage.ensemble), n_threads)
    learnt = keys[np.unique(np.concatenate([kept for kept, _ in members])) - 1]
    index = KeyIndex(np.append(stage.index.keys, learnt[stage.index.rows(learnt) == 0]))
    ensemble = stage.ensemble.grown(len(index))
    for number, (kept, member) in enumerate(members):
        ensemble.set_member(number, index.rows(keys[kept - 1]), member)
    used = np.flatnonzero(ensemble.weights.any(axis=(1, 2)))
    return replace(start, stage=replace(stage, index=index, ensemble=ensemble).with_rows(used))


def _encode(model: SpanModel, gold: Gold) -> tuple[Sequences, NDArray[np.uint32]]:
    """Give the corpus a table of its own features, and return the hash of each row after row 0."""
    sentences = Sentences.of(gold.docs, model.lexicon, model.reads_pos)
    model.add_first_tags(sentences)
    keys, values = features_of(sentences, model.stage.templates, model.stage.evidence)
    index = index_of(keys, 1)
    mask = gold.mask(model.stage.ensemble.graph, sentences)
    return Sequences(index.rows(keys, overwrite=True), sentences.bounds, mask, values), index.keys
