"""What each ingredient of the bundled model adds, on the dev parts."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np

from compare import accuracy
from evaluate import pipeline_of
from spacy_st.features.lexicon import LEXICON_COLUMNS, Lexicon
from spacy_st.features.sets import templates_of
from spacy_st.features.templates import Templates
from spacy_st.fhmm.bagging import Bagging
from spacy_st.fhmm.perceptron import Perceptron
from spacy_st.model import file
from spacy_st.model.span_model import SpanModel, Stage
from workflow import print_table, write_json

from . import sources
from .encoding import encode
from .passages import GRAPH, Passage
from .student import LEARNER, with_best_features
from .training_data import in_other_cases, labelled_data

_PERCEPTRON = Perceptron(epochs=8, margin=50)
_CLUSTERS = ("cluster", "branch", "name_cluster", "topic", "theme", "sense", "domain")
_SHOWN = {
    "EST token F1, all": "EST token",
    "EST span F1": "EST span",
    "EST token F1, lower case": "Lower case",
    "Our corpus, span F1": "Ours",
    "Reports, span F1": "Reports",
    "wikigold, span F1": "wikigold",
}


def report(path: Path) -> None:
    results = {name: accuracy(pipeline_of(model).pipe, "dev") for name, model in _models()}
    write_json(path, results)
    rows = ([name, *(figures[key] for key in _SHOWN)] for name, figures in results.items())
    print_table("F1 on the dev parts", ["", *_SHOWN.values()], rows)


def _models() -> Iterator[tuple[str, SpanModel]]:
    """Each adds to the one before, and the teacher comes last, so that none need be trained."""
    parts, rich, lexicon = labelled_data(None), templates_of("bundled"), file.bundled().lexicon
    del parts["generated forms"]  # They need the gazetteer's sources.
    parts["the public corpora"] = [p for own in sources.partly_labelled().values() for p in own]
    parts["copies in other letter cases"] = in_other_cases(
        [p for own in parts.values() for p in own]
    )
    passages, bare = parts.pop("EST"), _with_columns(lexicon, ())
    steps = {
        "EST, with Table 4's features": (templates_of("est").without("tag"), bare),
        "+ our templates": (rich, bare),
        "+ clusters": (rich, _with_columns(lexicon, _CLUSTERS)),
        "+ gazetteers, word lists and name types": (rich, lexicon),
    }
    for name, features in steps.items():
        yield name, next(_trained(passages, *features))
    for name, more in parts.items():
        passages = passages + more
        models = _trained(passages, rich, lexicon)
        yield f"+ {name}", next(models)
    yield "+ the likelihood learner", next(models)
    bundled = file.bundled()
    yield "+ the teachers, generated forms and three members", replace(bundled, second_look=None)
    yield "+ the second look: the bundled model", bundled


def _trained(
    passages: list[Passage], templates: Templates, lexicon: Lexicon
) -> Iterator[SpanModel]:
    """By the perceptron and then, if asked for, by the bundled model's learner."""
    index, data = with_best_features(templates, *encode(passages, lexicon))
    for learner in (_PERCEPTRON, LEARNER):
        ensemble = Bagging(1, 1.0, 1, learner).train(GRAPH, data, len(index))
        yield SpanModel(lexicon, Stage(templates, index, ensemble))


def _with_columns(lexicon: Lexicon, names: tuple[str, ...]) -> Lexicon:
    return replace(lexicon, columns=lexicon.columns * np.isin(LEXICON_COLUMNS, names))
