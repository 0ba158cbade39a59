"""What spaCy finds through entry points.

spaCy imports this for every pipeline, so the compiled code is imported only when it is used:
a broken build must not break pipelines that do without it.
"""

from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

from spacy import glossary, registry
from spacy.language import Language
from spacy.training import Example
from thinc.api import Model

from .component.extensions import register_extensions
from .labels import GLOSSARY, SPANS_KEY, TERMS

register_extensions()
for _label, _meaning in GLOSSARY.items():
    glossary.GLOSSARY.setdefault(_label, _meaning)


@Language.factory(
    "st_tagger",
    assigns=["doc.ents", "doc.spans", "token.ent_iob", "token.ent_type"],
    default_config={
        "model": {"@architectures": "spacy_st.FHMMEnsemble.v1"},
        "spans_key": SPANS_KEY,
        "overwrite_ents": False,
        "follow_ents": False,
        "threshold": 0.0,
        "label_map": None,
        "decoder": "bps",
        "triggers": None,
        "n_threads": 1,
        "scorer": {"@scorers": "spacy_st.Scorer.v1"},
    },
    default_score_weights={"ents_f": 1.0, "ents_p": 0.0, "ents_r": 0.0, "ents_per_type": None},
)
def make_tagger(
    nlp: Language,
    name: str,
    model: Model,
    spans_key: str,
    overwrite_ents: bool,
    threshold: float,
    label_map: dict[str, str | None] | str | None,
    decoder: str,
    triggers: Any,
    n_threads: int,
    scorer: Callable | None,
    follow_ents: bool = False,
) -> Any:
    from .component.pipe import SpatiotemporalTagger

    return SpatiotemporalTagger(
        nlp.vocab,
        model,
        name,
        spans_key=spans_key,
        overwrite_ents=overwrite_ents,
        follow_ents=follow_ents,
        threshold=threshold,
        label_map=label_map,
        decoder=decoder,
        triggers=triggers,
        n_threads=n_threads,
        scorer=scorer,
    )


@Language.factory(
    "st_dates",
    requires=["doc.spans"],
    default_config={
        "spans_key": SPANS_KEY,
        "date": None,
        "country": "US",
        "prefer": None,
        "date_order": None,
    },
)
def make_dates(
    nlp: Language,
    name: str,
    spans_key: str,
    date: Any,
    country: str,
    prefer: str | None,
    date_order: str | None,
) -> Any:
    from .component.dates import DateResolver

    return DateResolver(
        name, spans_key=spans_key, date=date, country=country, prefer=prefer, date_order=date_order
    )


@Language.factory(
    "st_geocoder",
    requires=["doc.spans"],
    default_config={"spans_key": SPANS_KEY, "near": None, "gazetteers": []},
)
def make_geocoder(nlp: Language, name: str, spans_key: str, near: Any, gazetteers: Any) -> Any:
    from .component.geocoder import Geocoder

    return Geocoder(name, spans_key=spans_key, near=near, gazetteers=gazetteers)


@registry.architectures("spacy_st.FHMMEnsemble.v1")
def make_ensemble(
    features: str | list[str] = "rich",
    scheme: str = "bio",
    order: int = 1,
    substates: int = 1,
    members: int = 5,
    sample_rate: float = 0.8,
    learner: Callable | None = None,
    second_stage_only: list[str] = list(TERMS),  # noqa: B006 (spaCy copies it into the config)
    min_count: int = 1,
    quantise: bool = True,
    seed: int = 0,
    evidence: Any = None,
) -> Model:
    from .component.architecture import DEFAULT_LEARNER, build_model
    from .fhmm.bagging import Bagging
    from .model.training import Trainer

    bagging = Bagging(members, sample_rate, order, learner or DEFAULT_LEARNER, seed)
    settings = features, scheme, substates, bagging, second_stage_only, min_count, quantise
    return build_model(Trainer(*settings, evidence=evidence))


@registry.misc("spacy_st.Perceptron.v1")
def make_perceptron(
    epochs: int = 100, tolerance: float = 1e-10, margin: float = 0.0, learn_rate: float = 1.0
) -> Callable:
    from .fhmm.perceptron import Perceptron

    return Perceptron(epochs, tolerance, margin, learn_rate)


@registry.misc("spacy_st.Likelihood.v1")
def make_likelihood(
    epochs: int = 10, l2: float = 0.3, margin: float = 0.0, learn_rate: float = 0.1
) -> Callable:
    from .fhmm.likelihood import Likelihood

    return Likelihood(epochs, l2, margin, learn_rate)


@registry.misc("spacy_st.TimeWordFeatures.v1")
def make_time_word_features(base: str | list[str] | None = None) -> list[str]:
    from .features.time_words import with_core_words

    return with_core_words(base)


@registry.misc("spacy_st.Triggers.v1")
def make_triggers(
    words: list[str] | None = None,
    labels: list[str] | None = None,
    window: int = 3,
    min_chance: float = 0.0,
) -> Any:
    from .model.triggers import Triggers

    return Triggers(words, labels, window, min_chance)


@registry.misc("spacy_st.ClassHMM.v1")
def make_class_hmm(epochs: int = 100, l2: float = 0.25) -> Callable:
    from .fhmm.class_hmm import ClassHMM

    return ClassHMM(epochs, l2)


@registry.misc("spacy_st.Evidence.v1")
def make_evidence(
    scope: str = "document",
    ranking: str = "query_likelihood",
    passages: int = 50,
    window: int = 200,
    features: str | list[str] | None = None,
    max_features: int = 64,
) -> Any:
    from .evidence.expansion import CONTEXT, Evidence

    copied = CONTEXT if features is None else features
    return Evidence(scope, ranking, passages, window, copied, max_features)


@registry.readers("spacy_st.Documents.v1")
def make_documents(path: Path | None) -> Callable[[Language], Iterable[Example]]:
    from .io.documents import Documents

    return Documents(path)


@registry.scorers("spacy_st.Scorer.v1")
def make_scorer() -> Callable:
    from .component.scorer import score_examples

    return score_examples


@registry.readers("spacy_st.Corpus.v1")
def make_corpus(path: Path | None) -> Callable[[Language], Iterable[Example]]:
    from .io.examples import Corpus

    return Corpus(path)
