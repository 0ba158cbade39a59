import numpy as np
import pytest
import spacy

from spacy_st.features.sentences import Sentences
from spacy_st.model._second_look import look_again
from spacy_st.model.file import bundled

ENGLISH = spacy.blank("en")
LABELS = "P", "O", "L", "G"
SETTINGS = np.array([0.1, -0.05, 0.7, 0.5], np.float32)


def second_look(texts, spans, blocked=()):
    """Spans are (start, end, label, vote), counting the words of all the texts."""
    docs = [ENGLISH(text) for text in texts]
    sentences = Sentences.of(docs, bundled().lexicon)
    extents = np.array([(s, e, LABELS.index(label)) for s, e, label, _ in spans], np.int32)
    votes = np.array([span[3] for span in spans], np.float32)
    free = np.array([i not in blocked for i in range(len(sentences.attributes))], np.uint8)
    tokens = sentences.attributes, sentences.document_bounds, free
    extents, votes = look_again(*tokens, extents, votes, [0, 1, 2], SETTINGS)
    rows = zip(extents.tolist(), votes.tolist(), strict=True)
    return [(sentences.span(docs, s, e).text, LABELS[n], round(v, 2)) for (s, e, n), v in rows]


def test_a_surname_follows_the_full_name():
    spans = [(0, 2, "P", 0.99), (4, 5, "L", 0.8)]
    assert second_look(["Ida Preston spoke . Preston left"], spans)[1] == ("Preston", "P", 0.79)


@pytest.mark.parametrize("vote, label", [(0.5, "L"), (0.95, "O")])
def test_only_a_doubtful_name_takes_the_label_of_a_surer_mention(vote, label):
    spans = [(1, 2, "L", 0.99), (4, 5, "O", vote)]
    assert second_look(["in Zorvik , and Zorvik agreed"], spans)[1][1] == label


def test_a_surer_mention_raises_the_vote():
    spans = [(1, 2, "L", 1.0), (4, 5, "L", 0.5)]
    assert second_look(["in Zorvik , and Zorvik agreed"], spans)[1] == ("Zorvik", "L", 0.75)


def test_a_missed_name_is_added_unless_it_is_blocked_or_part_of_a_longer_one():
    text, spans = "in Zorvik , and Zorvik agreed", [(1, 2, "L", 1.0)]
    assert second_look([text], spans)[1:] == [("Zorvik", "L", 0.75)]
    assert second_look([text], spans, blocked=[4])[1:] == []
    assert second_look(["in Zorvik , and Zorvik Quorvath agreed"], spans)[1:] == []


def test_documents_of_one_batch_tell_each_other_nothing():
    spans = [(1, 2, "L", 0.99), (3, 4, "O", 0.5)]
    found = second_look(["in Zorvik", "and Zorvik agreed", "", "so Zorvik left"], spans)
    assert found == [("Zorvik", "L", 0.99), ("Zorvik", "O", 0.5)]
