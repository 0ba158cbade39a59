"""How much an ensemble stands to learn from a sentence or a token."""

import numpy as np
from numpy.typing import NDArray

from ..fhmm.ensemble import N_BEST, Ensemble
from ..fhmm.sequences import Sequences


def sequence_vote_entropy(
    ensemble: Ensemble, pool: Sequences, n_best: int = N_BEST
) -> NDArray[np.float64]:
    """The entropy, in nats, of the members' mean probabilities over their pooled n-best paths."""
    logs = ensemble.pooled_log_probabilities(pool, n_best)
    logs -= np.logaddexp.reduce(logs, axis=1, keepdims=True)
    return -(np.exp(logs) * np.where(np.isfinite(logs), logs, 0)).sum(1)


def token_uncertainties(ensemble: Ensemble, pool: Sequences) -> NDArray[np.float32]:
    """Give each token's margin uncertainty: 1 less its likeliest label's lead over the next.

    A token whose label the pool's mask gives has no uncertainty, and its neighbours have less.
    """
    _, marginals = ensemble.states(pool)
    label_of = ensemble.graph.label_of
    # The second column stays 0 in a graph that has no labels yet.
    states_to_labels = label_of[:, None] + 1 == np.arange(max(label_of.max() + 2, 2))
    by_label = marginals[:, : len(label_of)] @ states_to_labels.astype(np.float32)
    by_label.sort(1)
    return (1 - by_label[:, -1] + by_label[:, -2]).clip(0, 1)
