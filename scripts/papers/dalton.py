"""Tables 8 to 11 of Dalton, Allan and Smith: evidence from other passages, in and out of domain.

A collection is the training text while a model learns, and then all the text of the corpus that
it tags, without labels.
"""

import time
from collections.abc import Sequence
from typing import Any

from spacy_st.features.sets import at, window

from .bench import Bench, Config
from .names import CONLL2003, Corpus, load_corpora, significant_changes
from .results import Table, Tagged

# The paper's Table 1. The lexicon's commonest parts of speech stand in for a tagger's.
_PLAIN = [
    *window("word"),
    "form",
    *(template for name in ("speech", "prefix", "suffix") for template in at(name, -1, 0, 1)),
]
_LISTS = [template for name in ("cluster", "branch", "name") for template in at(name, -1, 0, 1)]
FEATURES = {"plain": _PLAIN, "+ clusters, gazetteers": [*_PLAIN, *_LISTS, "name_cluster"]}
SYSTEMS: list[tuple[str, str] | None] = [
    None,
    ("window", "exact"),
    *(
        (scope, ranking)
        for scope in ("document", "collection")
        for ranking in ("exact", "query_likelihood", "sequential_dependence")
    ),
]

# Models of these corpora are also scored on the others, on the classes that all have.
_SOURCES = ("wikigold", CONLL2003)
_CLASSES = {
    **dict.fromkeys(["PER", "person", "P"], "PER"),
    **dict.fromkeys(["ORG", "corporation", "group", "O"], "ORG"),
    **dict.fromkeys(["LOC", "location", "L", "ST", "B"], "LOC"),
}
_PAPER = {
    "plain": {None: 82.16, ("window", "exact"): 84.55, ("collection", "exact"): 83.86},
    "+ clusters, gazetteers": {
        None: 86.08,
        ("window", "exact"): 86.44,
        ("collection", "exact"): 86.11,
        ("collection", "query_likelihood"): 86.47,
        ("collection", "sequential_dependence"): 86.60,
    },
}
_ONE_CRF = {"members": 1, "sample_rate": 1.0, "learner": {"@misc": "spacy_st.Likelihood.v1"}}
_TIMINGS = 5


def run(bench: Bench) -> Table:
    corpora, skipped = load_corpora(bench, "wikigold", "WNUT-17", "EST")
    abroad = [corpus.relabelled(_CLASSES) for corpus in corpora]
    table = Table("Span F1 and relative time with evidence from other passages", skipped=skipped)
    for features in FEATURES:
        results = [_scores(bench, corpora, abroad, features, system) for system in SYSTEMS]
        local, local_seconds = results[0]
        for system, (tagged, seconds) in zip(SYSTEMS, results, strict=True):
            row: dict[str, Any] = {"Features": features, "Evidence": _name(system)}
            row |= {column: result.by_span()["f"] for column, result in tagged.items()}
            if bench.conll2003:
                row[f"{CONLL2003}, the paper"] = _PAPER[features].get(system)
            row["Time"] = round(seconds / local_seconds, 2)
            row["Significant"] = significant_changes({c: (local[c], tagged[c]) for c in tagged})
            table.rows.append(row)
    return table


def _name(system: tuple[str, str] | None) -> str:
    return ", ".join(system or ["none"])


def _config(features: str, system: tuple[str, str] | None) -> Config:
    model: dict[str, Any] = {**_ONE_CRF, "features": FEATURES[features]}
    if system:
        # Mentions of a word differ only in their surroundings, so those are what is borrowed.
        context = [template for template in FEATURES[features] if "@" in template]
        settings = {"scope": system[0], "ranking": system[1], "features": context}
        model["evidence"] = {"@misc": "spacy_st.Evidence.v1", **settings}
    return {"model": model, "n_threads": 1}


def _scores(
    bench: Bench,
    corpora: Sequence[Corpus],
    abroad: Sequence[Corpus],
    features: str,
    system: tuple[str, str] | None,
) -> tuple[dict[str, Tagged], float]:
    """One system's columns, in domain and then out of it, and its time in domain."""
    config, at_home, away, seconds = _config(features, system), {}, {}, 0.0
    for corpus in corpora:
        others = [c for c in abroad if c.name != corpus.name and corpus.name in _SOURCES]
        title = f"dalton, {corpus.name}, {features}, {_name(system)}"
        result = _result(bench, title, config, [corpus, *others])
        at_home[corpus.name] = Tagged(corpus.gold, result["spans"][0])
        for other, predicted in zip(others, result["spans"][1:], strict=True):
            shared = [[span for span in spans if span[2] in _CLASSES] for spans in predicted]
            away[f"{corpus.name} → {other.name}"] = Tagged(other.gold, shared)
        seconds += result["seconds"]
    return at_home | away, seconds


def _result(bench: Bench, title: str, config: Config, corpora: Sequence[Corpus]) -> dict[str, Any]:
    """Train on the first corpus, and tag each."""
    has_collection = config["model"].get("evidence", {}).get("scope") == "collection"

    def compute() -> dict[str, Any]:
        tagger, spans = corpora[0].trained_tagger(bench, config), []
        for corpus in reversed(corpora):  # The first one's collection is left, for the timing.
            if has_collection:
                tagger.set_collection(corpus.text)
            spans.append(corpus.predictions(tagger))
        return {"spans": spans[::-1], "seconds": _tagging_seconds(tagger, corpora[0])}

    return bench.cached(title, (config, [corpus.digest for corpus in corpora]), compute)


def _tagging_seconds(tagger: Any, corpus: Corpus) -> float:
    """The least processor time for the test part, tokenised beforehand."""
    times = []
    for _ in range(_TIMINGS):
        docs = [example.predicted.copy() for example in corpus.testing]
        started = time.process_time()
        list(tagger.pipe(docs))
        times.append(time.process_time() - started)
    return max(min(times), time.get_clock_info("process_time").resolution)
