import unicodedata

import numpy as np
import pytest
from spacy.tokens import Doc

from spacy_st.features._keys import KeyIndex, text_key
from spacy_st.features.lexicon import Lexicon
from spacy_st.features.sentences import Sentences
from spacy_st.features.sets import FEATURE_SETS, templates_of
from spacy_st.features.templates import Templates, index_of
from spacy_st.model import file


@pytest.fixture
def read(nlp):
    def sentences(*texts):
        docs = [Doc(nlp.vocab, text.split(" ")) for text in texts]
        return Sentences.of(docs, file.bundled().lexicon)

    return sentences


@pytest.mark.parametrize(
    "word, attribute, value",
    [
        ("Boston", "form", "Aa"),
        ("2014", "form", "0"),
        ("IL-2s", "form", "A-0a"),
        ("Boston", "shape", "Aaaaa"),
        ("Boston", "suffix", "ton"),
        ("Boston", "prefix", "bos"),
        ("Mice", "lemma", "mouse"),
        ("22ND", "norm", "0th"),
        ("9:45pm", "norm", "0:0pm"),
        ("1990s", "norm", "0000s"),
        ("Zürich’s", "word", "Zurich's"),
    ],
)
def test_attributes(read, word, attribute, value):
    assert read(word).column(attribute).tolist() == [text_key(value)]


@pytest.mark.parametrize(
    "one, other",
    [
        ("On 3 May 1987 at 9:15", "On 28 May 2031 at 11:40"),
        ("the 1st of June", "the 23rd of June"),
        ("west of boston", "WEST OF BOSTON"),
        ("“ São Paulo ” — it ’s ﬁne", '" Sao Paulo " - it \'s fine'),
        ("near Besançon", unicodedata.normalize("NFD", "near Besançon")),
        ("at 5 🎉", "at 5 👍🏽"),
        ("on Mon\u00adday", "on \n Monday"),
    ],
)
def test_our_features_are_the_same_for(read, one, other):
    templates = templates_of("rich")
    assert (templates.keys(read(one)) == templates.keys(read(other))).all()


def test_templates_see_only_their_own_sentence(read):
    templates = Templates(["norm@-1 norm", "norm@2"])
    together = templates.keys(read("a b c", "b c"))
    assert (together == np.vstack([templates.keys(read(t)) for t in ("a b c", "b c")])).all()
    assert together[2, 0] == together[4, 0] and together[1, 0] != together[3, 0]


def test_a_long_sentence_gets_the_same_keys_throughout(read):
    keys = templates_of("rich").keys(read(" ".join(["up", "the", "Nile"] * 90)))
    assert (keys[9:-12] == keys[12:-9]).all()


@pytest.mark.parametrize(
    "text, bounds",
    [
        ("It rained . We left", [0, 3, 5]),
        ("in St . Louis", [0, 4]),
        ("approx . 3 km", [0, 4]),
        ("one \n\n two of \n three", [0, 1, 4]),
        ("one \n \n two", [0, 1, 2]),
        ("\n", [0]),
    ],
)
def test_sentence_bounds(read, text, bounds):
    assert read(text).bounds.tolist() == bounds


def test_the_longest_name_of_the_gazetteer_wins(nlp):
    entries = {
        "new": {"name_words": 3},
        "new york": {"gazetteer": 1},
        "new york mills": {"gazetteer": 2},
    }
    docs = [nlp.make_doc("New York Mills or new york")]
    names = Sentences.of(docs, Lexicon.of(entries, {})).column("name")
    assert (names % 256).tolist() == [2, 2, 2, 0, 1, 1]


def test_the_word_cache_gives_the_same_answers_when_it_overflows(nlp):
    lexicon = Lexicon.of({}, {})
    letters = str.maketrans("0123456789", "abcdefghij")
    words = [str(number).translate(letters) for number in range(20_000)]
    doc = Doc(type(nlp.vocab)(), words * 2)
    assert Sentences.of([doc], lexicon).column("word").tolist() == [*map(text_key, words)] * 2


@pytest.mark.parametrize(
    "name, count", [("chunk", 19), ("nlpba", 25), ("ontonotes", 19), ("est", 26)]
)
def test_table_4_has_its_templates(name, count):
    assert len(Templates(FEATURE_SETS[name])) == count


def test_the_index_agrees_with_a_dict():
    keys = np.random.default_rng(0).choice(2**32, 40_000, replace=False).astype(np.uint32)
    keys[0] = 0
    assert KeyIndex(keys[:30_000]).rows(keys).tolist() == [*range(1, 30_001), *[0] * 10_000]
    assert index_of(np.array([7, 9, 9, 9, 5, 5], np.uint32), min_count=2).keys.tolist() == [9, 5]
