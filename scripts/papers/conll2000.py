"""Table 6 of Zhang et al.: chunking."""

from corpora.shared_tasks import read_conll2000
from spacy_st.features.sets import at, bigrams, ngram, window

from .bench import ONE_MODEL, Bench, require
from .results import Table
from .zhang import SharedTask

_FEATURES = [
    *["word", "stem", "prefix", "suffix", "suffix2", "suffix4"],
    *window("norm"),
    *bigrams("norm"),
    *at("pos", -3, -2, -1, 0, 1, 2, 3),
    *bigrams("pos"),
    *[ngram("pos", -2, -1, 0), ngram("pos", -1, 0, 1), ngram("pos", 0, 1, 2), ngram("pos", -1, 1)],
    *["norm pos", "norm pos@-1", "norm pos@1", "norm@-1 pos", "pos norm@1"],
    *["norm pos@1 pos@2", "pos@-1 norm pos@1", "pos@-2 pos@-1 norm"],
    *["verb pos", "opener pos", "pos closer", "cluster pos", "branch@-1 branch", "branch branch@1"],
    *at("form", -1, 0, 1),
    *at("cluster", -1, 0, 1),
    *at("branch", -1, 0, 1),
    *at("speech", -1, 0, 1),
]
# Chosen on every fifth block of 100 training sentences.
SETUP = {
    "model": {
        **ONE_MODEL,
        "features": _FEATURES,
        "scheme": "bceun",
        "min_count": 2,
        "learner": {
            "@misc": "spacy_st.Likelihood.v1",
            "epochs": 10,
            "l2": 2.0,
            "margin": 4.0,
            "learn_rate": 0.05,
        },
    }
}


def run(bench: Bench) -> Table:
    require("conll2000")
    task = SharedTask("Table 6: CoNLL-2000", "chunk", 94.48, SETUP)
    return task.compare(bench, read_conll2000("train"), read_conll2000("test"))
