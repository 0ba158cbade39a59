"""Evidence through the component, on names that only another passage can tell apart."""

import pickle
import random
from functools import partial

import pytest
import spacy
from spacy.cli.train import train
from spacy.tokens import DocBin

from spacy_st.errors import InputError
from spacy_st.evidence.expansion import RANKINGS, SCOPES
from spacy_st.io.conll import to_conll
from spacy_st.io.docs import to_doc
from spacy_st.io.documents import Documents, as_documents
from spacy_st.io.examples import to_examples
from spacy_st.io.inline import parse_inline

CLUES = {"PERSON": "Old [{}|PERSON] smiled.", "TOWN": "We reached [{}|TOWN] by train."}
NO_CLUE = "I like [{}|{}] a lot."
SMALL = {"features": ["word", "form", "word@-1", "word@1"], "members": 2}


def stories(count, seed):
    """Each is two marked sentences about one invented name."""
    rng = random.Random(seed)
    for number in range(count):
        name, label = "".join(rng.choices("bdfgklmnu", k=8)).title(), sorted(CLUES)[number % 2]
        yield [CLUES[label].format(name), NO_CLUE.format(name, label)]


TRAINING = [parse_inline("\n\n".join(story)) for story in stories(40, 0)]
UNSEEN = [parse_inline("\n\n".join(story)) for story in stories(20, 1)]


def pipeline(model=None, settings=None, **evidence):
    model = {**SMALL, "evidence": {"@misc": "spacy_st.Evidence.v1", **evidence}, **(model or {})}
    nlp = spacy.blank("en")
    nlp.add_pipe("st_tagger", config={"model": model, **(settings or {})})
    return nlp


def fitted(model=None, **evidence):
    nlp = pipeline(model, **evidence)
    nlp.initialize(lambda: to_examples(nlp, TRAINING))
    if evidence.get("scope") == "collection":
        nlp.get_pipe("st_tagger").set_collection(nlp.make_doc(story.text) for story in UNSEEN)
    return nlp


def f1(nlp):
    return nlp.evaluate(to_examples(nlp, UNSEEN))["ents_f"]


def found(doc):
    return [(span.start, span.end, span.label_, span._.st_score) for span in doc.ents]


def last_label(nlp, name="Zorvik"):
    return nlp(f"I like {name} a lot.").ents[-1].label_


def test_without_evidence_the_names_are_a_guess():
    assert f1(fitted({"evidence": None})) < 0.9


@pytest.mark.parametrize("ranking", RANKINGS)
@pytest.mark.parametrize("scope", SCOPES)
def test_batches_order_threads_and_saving_change_nothing(scope, ranking, monkeypatch):
    monkeypatch.setattr("spacy_st.component.prediction._PIECE_TOKENS", 4096)
    nlp = fitted(scope=scope, ranking=ranking)
    assert f1(nlp) == 1
    # The long text is tagged in pieces, and its clues are in other pieces than their names.
    sentences = [part for story in UNSEEN for part in story.text.split("\n\n")]
    long = "\n\n".join([*sentences[::2], "and so on " * 1500, *sentences[1::2]] * 2)
    texts = [story.text for story in UNSEEN] + ["", long, sentences[1], sentences[0]]
    alone = [found(nlp(text)) for text in texts]
    if scope != "window":
        assert [span[2] for span in alone[-3]] == ["PERSON", "TOWN"] * 40
    threaded = pipeline(settings={"n_threads": 3}).from_bytes(nlp.to_bytes())
    for other, size in ((nlp, 3), (nlp, 1000), (threaded, 1000)):
        assert [found(doc) for doc in other.pipe(texts, batch_size=size)] == alone
        assert [found(doc) for doc in other.pipe(texts[::-1], batch_size=size)] == alone[::-1]


@pytest.mark.parametrize(
    "model",
    [
        {"learner": {"@misc": "spacy_st.Likelihood.v1"}, "quantise": False},
        {"substates": 2},
        {"features": ["form", "word@-1", "word@1", "tag@1"], "order": 2},
    ],
)
def test_with_other_settings(model):
    assert f1(fitted(model)) == 1


def test_learning_in_updates_alone():
    nlp = pipeline()
    nlp.config["initialize"]["components"]["st_tagger"] = {"fit": False}
    nlp.initialize(lambda: to_examples(nlp, TRAINING))
    for _ in range(5):
        nlp.update(to_examples(nlp, TRAINING))
    assert f1(nlp) == 1


@pytest.mark.parametrize("scope", ["document", "collection"])
def test_a_model_to_start_from_gains_evidence_and_then_keeps_it(scope, tmp_path):
    nlp = fitted({"evidence": None})
    for model in ({}, {"evidence": None}):
        nlp.to_disk(tmp_path)
        nlp = pipeline(model, scope=scope)
        nlp.config["initialize"]["components"]["st_tagger"] = {"start_from": str(tmp_path)}
        nlp.initialize(partial(to_examples, nlp, TRAINING))
        if scope == "collection" and not model:
            nlp.get_pipe("st_tagger").set_collection(nlp.make_doc(story.text) for story in UNSEEN)
        assert f1(nlp) == 1


def test_a_new_collection_needs_no_training_and_is_saved(tmp_path):
    nlp = fitted(scope="collection")
    for label, clue in CLUES.items():
        text = parse_inline(clue.format("Zorvik")).text
        nlp.get_pipe("st_tagger").set_collection([nlp.make_doc(text)])
        nlp.to_disk(tmp_path)
        for copy in (nlp, spacy.load(tmp_path), pickle.loads(pickle.dumps(nlp))):
            assert last_label(copy) == label


def test_an_empty_collection_is_saved_too():
    nlp = fitted(scope="collection")
    nlp.get_pipe("st_tagger").set_collection([])
    text = UNSEEN[0].text
    assert found(pipeline().from_bytes(nlp.to_bytes())(text)) == found(nlp(text)) != []


def test_a_refused_collection_leaves_the_last_one(nlp):
    trained = fitted(scope="collection")
    with pytest.raises(InputError, match="made of Docs"):
        trained.get_pipe("st_tagger").set_collection(["Old Zorvik smiled."])
    assert f1(trained) == 1
    with pytest.raises(InputError, match="needs that scope, not 'document'"):
        fitted().get_pipe("st_tagger").set_collection([])
    with pytest.raises(InputError, match="trained without `evidence`"):
        nlp.get_pipe("st_tagger").set_collection([])


@pytest.mark.parametrize(
    "settings, message",
    [
        ({"scope": "global"}, "scope is one of document, window, collection"),
        ({"ranking": "bm25"}, "ranking is one of exact"),
        ({"passages": 0}, "passages must be from 1 to 1,000"),
        ({"window": -1}, "window must be from 1"),
        ({"max_features": 5000}, "max_features must be from 1 to 1,000"),
        ({"features": ["tag@1"]}, "cannot use the attribute 'tag'"),
        ({"features": ["colour"]}, "bad feature template"),
    ],
)
def test_bad_settings_fail_as_the_pipeline_is_built(settings, message):
    with pytest.raises(ValueError, match=message):
        pipeline(**settings)


def test_evidence_must_be_the_registered_function():
    with pytest.raises(InputError, match=r"evidence must be .*spacy_st\.Evidence\.v1"):
        pipeline({"evidence": "document"})


def test_a_class_hmm_refuses_evidence():
    with pytest.raises(ValueError, match="cannot learn from `evidence`"):
        fitted({"learner": {"@misc": "spacy_st.ClassHMM.v1"}})


def write_conll(path, nlp, marked_stories):
    blocks = [
        "".join(to_conll(to_doc(nlp, parse_inline(line))) for line in story)
        for story in marked_stories
    ]
    path.write_text("".join(f"-DOCSTART- O\n\n{block}" for block in blocks), "utf8")


def spacy_train(folder, additions, **overrides):
    """With the default config, on CoNLL files."""
    config = spacy.util.load_config("configs/default.cfg").to_str(interpolate=False)
    (folder / "my.cfg").write_text(f"{config}\n{additions}", "utf8")
    for part, seed in (("train", 0), ("dev", 1)):
        write_conll(folder / f"{part}.conll", spacy.blank("en"), stories(40, seed))
        overrides[f"paths.{part}"] = str(folder / f"{part}.conll")
    train(folder / "my.cfg", folder, overrides=overrides)
    return spacy.load(folder / "model-best")


def test_spacy_train_on_documents(tmp_path):
    additions = """
[components.st_tagger.model.evidence]
@misc = "spacy_st.Evidence.v1"
"""
    readers = {f"corpora.{part}.@readers": "spacy_st.Documents.v1" for part in ("train", "dev")}
    nlp = spacy_train(tmp_path, additions, **readers)
    assert nlp.meta["performance"]["ents_f"] == f1(nlp) == 1


def test_spacy_train_with_a_collection_of_plain_text(tmp_path):
    additions = """
[components.st_tagger.model.evidence]
@misc = "spacy_st.Evidence.v1"
scope = "collection"
ranking = "sequential_dependence"

[initialize.components.st_tagger.collection]
@readers = "spacy.PlainTextCorpus.v1"
path = "archive.txt"
"""
    archive = tmp_path / "archive.txt"
    archive.write_text("Old Zorvik smiled.\nWe reached Quellby by train.\n", "utf8")
    path = {"initialize.components.st_tagger.collection.path": str(archive)}
    spacy_train(tmp_path, additions, **path)
    archive.unlink()
    nlp = spacy.load(tmp_path / "model-best")
    assert [last_label(nlp, name) for name in ("Zorvik", "Quellby")] == ["PERSON", "TOWN"]


def test_documents_end_with_their_file_or_at_a_docstart(tmp_path):
    (tmp_path / "a.conll").write_text("Ann NNP B-P\n\nsat VBD -\nin IN O\nYork NNP B-L\n")
    (tmp_path / "b.txt").write_text("Bo NNP B-P\n\n-DOCSTART- -X- O\n\nCy NNP B-P\n")
    docs = [example.reference for example in Documents(tmp_path)(spacy.blank("en"))]
    assert [doc.text for doc in docs] == ["Ann\n\nsat in York", "Bo", "Cy"]
    assert [(token.tag_, token.ent_iob_, token.ent_type_) for token in docs[0]] == [
        ("NNP", "B", "P"),
        ("_SP", "O", ""),
        ("VBD", "", ""),
        ("IN", "O", ""),
        ("NNP", "B", "L"),
    ]
    assert as_documents([]) == []


def test_the_texts_of_other_formats_are_not_run_together(tmp_path):
    english = spacy.blank("en")
    (tmp_path / "a.jsonl").write_text('{"text": "Oslo", "spans": [[0, 4, "L"]]}\n' * 2)
    DocBin(docs=[to_doc(english, parse_inline("[Ann|P]"))] * 2).to_disk(tmp_path / "b.spacy")
    texts = [example.text for example in Documents(tmp_path)(english)]
    assert texts == ["Oslo", "Oslo", "Ann", "Ann"]
