import subprocess
import sys
from itertools import product

import pytest
import spacy
from spacy.cli.train import train
from spacy.tokens import Doc, DocBin

from spacy_st.features.sentences import Sentences
from spacy_st.io.docs import to_doc
from spacy_st.io.inline import parse_inline
from spacy_st.model import file

GIVEN, FAMILY = {"Ada", "Ben", "Cora", "Dev"}, {"Ames", "Bell", "Cole", "Dunn"}
FRAMES = ("We met [{} {}|PERSON] at noon.", "[{} {}|PERSON] lives in [Leeds|TOWN] now.")
MARKED = [
    frame.format(*name) for frame in FRAMES for name in product(*map(sorted, (GIVEN, FAMILY)))
]
CLASS_HMM = {
    "features": ["word", "form", "shape"],
    "learner": {"@misc": "spacy_st.ClassHMM.v1"},
    "members": 1,
    "sample_rate": 1.0,
}
FHMM = {"features": "nlpba"}


def spacy_train(folder, settings):
    config = spacy.util.load_config("configs/default.cfg")
    config["components"]["st_tagger"]["model"].update(scheme="io", substates=2, **settings)
    config["paths"].update(dict.fromkeys(["train", "dev"], str(folder / "names.spacy")))
    config.to_disk(folder / "my.cfg", interpolate=False)
    english = spacy.blank("en")
    docs = [to_doc(english, parse_inline(line)) for line in MARKED]
    DocBin(docs=docs).to_disk(folder / "names.spacy")
    train(folder / "my.cfg", folder)
    return folder / "model-best"


@pytest.fixture(scope="module")
def saved(tmp_path_factory, pytestconfig):
    pytest.importorskip("scipy")
    with pytest.MonkeyPatch.context() as patch:
        patch.chdir(pytestconfig.rootpath)
        return {
            name: spacy_train(tmp_path_factory.mktemp(name), settings)
            for name, settings in (("class_hmm", CLASS_HMM), ("fhmm", FHMM))
        }


@pytest.mark.parametrize("name", ["class_hmm", "fhmm"])
def test_spacy_train_finds_given_and_family_names(saved, name):
    nlp = spacy.load(saved[name])
    assert nlp.meta["performance"]["ents_f"] == 1
    assert [span.text for span in nlp("We met Ada Quill at noon.").ents] == ["Ada Quill"]
    docs = [nlp.make_doc(f" {parse_inline(line).text}") for line in MARKED]
    states = nlp.get_pipe("st_tagger").state_words(docs, top=4)
    names = [(state["label"], state["substate"]) for state in states]
    assert names == list(product([None, "PERSON", "TOWN"], [0, 1]))
    assert sum(state["tokens"] for state in states) == sum(len(doc) - 1 for doc in docs)
    people = [dict(state["words"]) for state in states[2:4]]
    expected = [dict.fromkeys(GIVEN, 8), dict.fromkeys(FAMILY, 8)]
    assert people in (expected, expected[::-1])


def test_the_words_of_no_documents(nlp):
    assert {state["tokens"] for state in nlp.get_pipe("st_tagger").state_words([])} == {0}


def test_form_and_shape_tell_apart_the_classes_of_timmes_table_1(nlp):
    words = ["9", "90", "1990", "1990s", "03-90", "3/4", "10,000", "10.00"]
    words += ["IBM", "J.", "St.", "N.Y.", "Ratcliffe", "ratcliffe"]
    sentences = Sentences.of([Doc(nlp.vocab, words)], file.bundled().lexicon)
    assert len(set(zip(*map(sentences.column, ("form", "shape")), strict=True))) == len(words)


def test_tagging_imports_neither_scipy_nor_unused_methods(saved):
    """Some of spaCy's optional dependencies import SciPy, so here it is made unimportable."""
    program = """
import sys
sys.modules["scipy"] = sys.modules["torch"] = None
import spacy
bundled = spacy.blank("en")
bundled.add_pipe("st_tagger")
assert bundled("It rained yesterday.").ents
assert not {"spacy_st.fhmm.class_hmm", "spacy_st.evidence"} & set(sys.modules)
assert spacy.load(sys.argv[1])("We met Ada Bell at noon.").ents
"""
    subprocess.run([sys.executable, "-c", program, saved["class_hmm"]], check=True)
