import tracemalloc

import numpy as np
import pytest
import spacy
from spacy.training import Example

from spacy_st.features.sentences import Sentences
from spacy_st.fhmm.bagging import Bagging
from spacy_st.fhmm.likelihood import Likelihood
from spacy_st.fhmm.perceptron import Perceptron
from spacy_st.model import file
from spacy_st.model.finetuning import fine_tune
from spacy_st.model.gold import Gold
from spacy_st.model.training import Trainer

NLP = spacy.blank("en")


def gold_of(texts, entities):
    return Gold.of([Example.from_dict(NLP.make_doc(t), {"entities": entities}) for t in texts])


def found(model, text):
    doc = NLP.make_doc(text)
    extents = model.spans(Sentences.of([doc], model.lexicon, False)).extents
    return [(doc[start:end].text, model.labels[label]) for start, end, label in extents]


@pytest.mark.parametrize("learner", [Perceptron(12, margin=100), Likelihood()])
@pytest.mark.parametrize("copies", [1, 20])
def test_it_learns_a_new_label_and_keeps_what_it_knew(learner, copies):
    text, start = "The Morning Star docked in Oslo.", file.bundled().with_labels(["SHIP"])
    gold = gold_of([text] * copies, [(4, 16, "SHIP"), (24, 26, "G"), (27, 31, "L")])
    before = start.stage.ensemble.weights.copy()
    one, two = (fine_tune(start, gold, Bagging(learner=learner), threads) for threads in (1, 2))
    assert found(one, text) == [("Morning Star", "SHIP"), ("in", "G"), ("Oslo", "L")]
    assert ("Boston", "L") in found(one, "Ann parked west of Boston.")
    assert file.to_bytes(one) == file.to_bytes(two)
    assert np.array_equal(start.stage.ensemble.weights, before)


def test_only_one_member_at_a_time_is_held_as_floats():
    rng = np.random.default_rng(0)
    words = ["".join(rng.choice(list("abcdefgh"), 8)) for _ in range(3000)]
    texts = [" ".join(["Oslo", *words[i : i + 15]]) for i in range(0, len(words), 15)]
    gold, peaks = gold_of(texts, [(0, 4, "L")]), []
    for members in (1, 5):
        trainer = Trainer(bagging=Bagging(members, order=1, learner=Perceptron(2)))
        start = trainer.untrained(file.bundled().lexicon, ["L"])
        tracemalloc.start()
        fine_tune(start, gold, trainer.bagging)
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    assert peaks[1] < 1.3 * peaks[0]
