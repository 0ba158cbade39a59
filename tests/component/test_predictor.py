"""The one trip into compiled code gives what the separate steps give."""

import gc
import random
import re
import weakref
from dataclasses import replace

import numpy as np
import pytest
import spacy

from corpora.own import read_own
from spacy_st.component.prediction import predict
from spacy_st.features.sentences import Sentences
from spacy_st.fhmm._kernels import instruction_sets, use_instruction_set
from spacy_st.io.examples import to_examples
from spacy_st.model import file
from spacy_st.phrases.grammar import find_phrases


@pytest.fixture(scope="module")
def docs(nlp):
    texts = [record.text for record in read_own("dev")]
    rng, running = random.Random(0), " ".join(texts)
    # More new words than have their sums kept, in a sentence longer than is summed at a time.
    words = [f"{rng.choice('xX')}{rng.getrandbits(30):x}" for _ in range(34_000)]
    endless = re.sub(r"[.!?]", ",", f"{running} {' '.join(words)} {running}")
    texts += ["", "\n", "At 41°24'12\"N 2°10'26\"E.", running.upper(), endless, running]
    return [nlp.make_doc(text) for text in texts]


def assert_same(model, docs, decoder="bps"):
    predictions, first = predict(model, docs, decoder), 0
    for prediction in predictions:
        count = len(np.frombuffer(prediction.document_bounds, np.int32)) - 1
        sentences = Sentences.of(docs[first : first + count], model.lexicon)
        spans, first = model.spans(sentences, decoder), first + count
        expected = find_phrases(sentences, spans, model.labels, model.phrase_calibration)
        for found, array in zip(prediction, expected, strict=False):
            found = np.frombuffer(found, array.dtype)
            np.testing.assert_array_equal(found, array.ravel())
    assert first == len(docs) and any(prediction.phrases for prediction in predictions)


@pytest.mark.parametrize("name", instruction_sets())
def test_the_bundled_model(docs, name):
    use_instruction_set(name)
    try:
        assert_same(replace(file.bundled()), docs)
    finally:
        use_instruction_set(instruction_sets()[-1])


def test_with_a_second_look_and_calibrated_phrases(docs):
    second_look = np.array([0.1, 0.0, 0.5, 0.3], np.float32)
    lines = np.array([[0.9, 0.3], [1.1, -0.2]], np.float32)
    model = replace(file.bundled(), second_look=second_look, phrase_calibration=lines)
    assert_same(model, docs)


def test_best_viterbi_sequence(docs):
    assert_same(file.bundled(), docs[:100], "bvs")


@pytest.mark.parametrize(
    "settings",
    [
        {"features": ["norm", "look name", "pattern", "norm@-4", "form@-4", "norm@4", "form@4"]},
        {"features": ["norm@-1 norm", "norm norm@1"], "scheme": "io"},
        {"features": ["norm", "suffix"], "scheme": "bceun"},
        {"features": "nlpba", "quantise": False, "members": 1},
    ],
)
def test_models_of_other_shapes(docs, settings):
    nlp = spacy.blank("en")
    tagger = nlp.add_pipe("st_tagger", config={"model": {"members": 2, **settings}})
    tagger.initialize(lambda: to_examples(nlp, read_own("dev")[::2]), start_from=None)
    assert_same(file.from_bytes(tagger.to_bytes()), docs[:-2])


def test_a_model_that_is_dropped_takes_its_buffers_along(docs):
    model = replace(file.bundled())
    predict(model, docs[:1])
    gone = weakref.ref(model)
    del model
    gc.collect()
    assert gone() is None
