"""Table 8 of Zhang et al.: biomedical names."""

from corpora.shared_tasks import read_jnlpba
from spacy_st.features.sets import at, bigrams, window

from .bench import ONE_MODEL, Bench, require
from .results import Table
from .zhang import SharedTask

_FEATURES = [
    *["word", "stem", "prefix", "suffix2", "suffix4"],
    *window("norm"),
    *bigrams("norm"),
    *window("form"),
    *["form@-1 form", "form form@1", "norm@-1 form", "form norm@1"],
    *at("suffix", -1, 0, 1),
    *at("shape", -1, 0, 1),
    *at("cluster", -1, 0, 1),
    *at("speech", -1, 0, 1),
    *["head", "role head", "form head", "opener", "closer", "verb"],
]
# Chosen on every fifth block of 200 training sentences.
SETUP = {
    "model": {
        **ONE_MODEL,
        "features": _FEATURES,
        "scheme": "bceun_pre_post",
        "min_count": 2,
        "learner": {"@misc": "spacy_st.Likelihood.v1", "epochs": 5, "l2": 0.3, "margin": 6.0},
    },
    "threshold": 0.5,
}


def run(bench: Bench) -> Table:
    require("jnlpba")
    task = SharedTask("Table 8: JNLPBA", "nlpba", 71.42, SETUP)
    return task.compare(bench, read_jnlpba("train"), read_jnlpba("test"))
