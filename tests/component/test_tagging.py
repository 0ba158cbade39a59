import pickle
from concurrent.futures import ThreadPoolExecutor

import pytest
import spacy
from spacy import displacy
from spacy.tokens import Doc, DocBin, Span
from spacy.vocab import Vocab

from comparison.peers import small_english
from corpora.own import read_own
from spacy_st.labels import LABELS
from spacy_st.model import file

TEXT = "Ann parked west of Boston 3 days before National Day."
ENTITIES = [
    ("Ann", "P"),
    ("west of", "G"),
    ("Boston", "L"),
    ("3 days before", "T"),
    ("National Day", "E"),
]
WHOLE = [("west of Boston", "PLACE"), ("3 days before National Day", "TIME")]
SPANS, PHRASES = "spatiotemporal", "spatiotemporal_phrases"


def pipeline(**config):
    nlp = spacy.blank("en")
    nlp.add_pipe("st_tagger", config=config)
    return nlp


def named(spans):
    return [(span.text, span.label_) for span in spans]


def everything(doc):
    spans = [*doc.ents, *doc.spans[SPANS], *doc.spans[PHRASES]]
    return [
        (s.start_char, s.text, s.label_, s._.st_score, str(s._.st_anchor), named(s._.st_parts))
        for s in spans
    ]


@pytest.fixture
def texts():
    return [record.text for record in read_own("dev")]


def test_the_papers_examples(nlp):
    doc = nlp(TEXT)
    assert named(doc.ents) == ENTITIES
    assert named(doc.spans[SPANS]) == ENTITIES[1:]
    assert named(doc.spans[PHRASES]) == WHOLE
    assert [token.ent_type_ for token in nlp("west of Boston")] == [*"GGL"]
    assert [token.ent_type_ for token in nlp("3 days before National Day")] == [*"TTTEE"]


def test_a_phrase_has_parts_a_relation_and_an_anchor(nlp):
    doc = nlp(TEXT)
    phrase = doc.spans[PHRASES][0]
    assert named(phrase._.st_parts) == ENTITIES[1:3]
    assert (phrase._.st_relation.text, phrase._.st_anchor.text) == ("west of", "Boston")
    assert 0 < phrase._.st_score <= 1
    other = doc[1:3]
    assert (other._.st_score, other._.st_anchor, other._.st_parts) == (None, None, [])


def test_every_span_has_a_score(nlp):
    doc = nlp(TEXT)
    assert all(0 < entity._.st_score <= 1 for entity in doc.ents)
    for group in doc.spans.values():
        assert group.attrs["scores"] == [span._.st_score for span in group]


@pytest.mark.parametrize("text", ["", " ", "\n\n\t ", "\u00a0\u200b", "Hello."])
def test_nothing_found_gives_empty_groups(nlp, text):
    doc = nlp(text)
    assert not doc.ents
    assert {key: list(group) for key, group in doc.spans.items()} == {SPANS: [], PHRASES: []}


@pytest.mark.parametrize("space", ["\n", "  ", "\r\n", "\u00a0", " \n   "])
def test_a_line_break_is_just_a_space(nlp, space):
    doc = nlp(TEXT.replace(" ", space))
    assert named(doc.ents) == [(text.replace(" ", space), label) for text, label in ENTITIES]


@pytest.mark.parametrize("gap", ["\n\n", "\r\n\r\n", "\n \n", "\u2029"])
def test_no_span_crosses_a_blank_line(nlp, gap):
    doc = nlp(TEXT.replace("days ", f"days{gap}").replace("of ", f"of{gap}"))
    spans = [*doc.ents, *doc.spans[PHRASES]]
    assert spans and all(gap not in span.text and span.text == span.text.strip() for span in spans)


def test_a_long_document_without_sentence_ends(nlp):
    doc = nlp("we parked west of Boston and " * 3000)
    assert named(doc.spans[PHRASES]) == [("west of Boston", "PLACE")] * 3000


def test_odd_tokens(nlp):
    doc = nlp(Doc(nlp.vocab, ["x" * 100_000, "\0", "lies", "west", "of", "Boston", "."]))
    assert named(doc.spans[PHRASES]) == [("west of Boston", "PLACE")]


def test_threshold(nlp, texts):
    strict = pipeline(threshold=0.7)
    dropped = 0
    for loose, doc in zip(nlp.pipe(texts), strict.pipe(texts), strict=True):
        assert named(doc.ents) == named(e for e in loose.ents if e._.st_score >= 0.7)
        assert all(score >= 0.7 for group in doc.spans.values() for score in group.attrs["scores"])
        dropped += len(loose.ents) - len(doc.ents)
    assert dropped


def test_label_map_renames_and_drops_but_keeps_the_phrases():
    doc = pipeline(label_map="ontonotes")(TEXT)
    assert [entity.label_ for entity in doc.ents] == ["PERSON", "LOC", "TIME", "EVENT"]
    assert named(doc.spans[PHRASES]) == WHOLE
    assert doc.spans[PHRASES][0]._.st_relation.text == "west of"
    custom = pipeline(label_map={"P": None, "L": "CITY"}, spans_key="st")
    doc = custom(TEXT)
    assert (
        named(doc.ents)[:2] == named(doc.spans["st"])[:2] == [("west of", "G"), ("Boston", "CITY")]
    )
    assert len(doc.spans["st_phrases"][0]._.st_parts) == 2
    assert "CITY" in custom.pipe_labels["st_tagger"] and "P" not in custom.pipe_labels["st_tagger"]


@pytest.mark.parametrize("overwrite", [False, True])
def test_entities_that_are_already_there(overwrite):
    nlp = pipeline(overwrite_ents=overwrite)
    doc = nlp.make_doc(TEXT)
    doc.ents = [Span(doc, 1, 2, "VERB", kb_id="Q1"), Span(doc, 4, 6, "ODD")]
    doc = nlp(doc)
    rest = ENTITIES[2:] if overwrite else [("Boston 3", "ODD"), ENTITIES[4]]
    assert named(doc.ents) == [ENTITIES[0], ("parked", "VERB"), ENTITIES[1], *rest]
    assert doc.ents[1].kb_id_ == "Q1"
    assert named(doc.spans[SPANS]) == ENTITIES[1:]


@pytest.mark.parametrize("place", [{"before": "ner"}, {"after": "ner"}])
def test_beside_a_trained_pipeline(place):
    trained = small_english()
    if trained is None:
        pytest.skip("en_core_web_sm is not installed")
    trained.add_pipe("st_tagger", **place)
    doc = trained(TEXT)
    assert named(doc.spans[PHRASES]) == WHOLE
    assert ("Boston", "GPE" if "after" in place else "L") in named(doc.ents)


@pytest.mark.parametrize(
    "config",
    [
        {"decoder": "beam"},
        {"threshold": 2.0},
        {"n_threads": 0},
        {"label_map": "conll"},
        {"model": {"features": "huge"}},
        {"model": {"features": ["norm@9"]}},
        {"model": {"scheme": "bilou"}},
        {"model": {"order": 3}},
    ],
)
def test_a_bad_setting_is_named(config):
    value = next(iter(config.get("model", config).values()))
    with pytest.raises(ValueError, match=str(value[0] if isinstance(value, list) else value)):
        pipeline(**config)


def test_best_viterbi_sequence_voting():
    assert named(pipeline(decoder="bvs")(TEXT).ents) == ENTITIES


def test_batches_and_threads_change_nothing(nlp, texts, monkeypatch):
    for name in ("GROUP_TOKENS", "_PIECE_TOKENS"):
        monkeypatch.setattr(f"spacy_st.component.prediction.{name}", 500)
    texts = [*texts, "", "\n\n".join(texts * 4), *texts]
    expected = [everything(nlp(text)) for text in texts]
    assert [everything(doc) for doc in nlp.pipe(texts, batch_size=7)] == expected
    assert [everything(doc) for doc in pipeline(n_threads=3).pipe(texts)] == expected
    with ThreadPoolExecutor(4) as pool:
        assert [everything(doc) for doc in pool.map(nlp, texts)] == expected


def test_several_processes(nlp):
    docs = list(nlp.pipe([TEXT] * 4, n_process=2, batch_size=1))
    assert [everything(doc) for doc in docs] == [everything(nlp(TEXT))] * 4


def test_results_survive_a_docbin(nlp):
    data = DocBin(store_user_data=True, docs=[nlp(TEXT)]).to_bytes()
    (doc,) = DocBin().from_bytes(data).get_docs(Vocab())
    assert everything(doc) == everything(nlp(TEXT))


def test_scores_survive_merging_entities(nlp):
    merging = pipeline()
    merging.add_pipe("merge_entities")
    scores = [[entity._.st_score for entity in p(TEXT).ents] for p in (merging, nlp)]
    assert scores[0] == scores[1]


def test_memory_zone_and_another_vocab(nlp):
    fresh = pipeline(label_map={"L": "SOMEWHERE"})
    for _ in range(2):
        with fresh.memory_zone():
            assert fresh(TEXT).ents[2].label_ == "SOMEWHERE"
    foreign = spacy.blank("en").make_doc(TEXT)
    assert named(nlp.get_pipe("st_tagger")(foreign).ents) == ENTITIES


def test_saving_and_pickling(nlp, tmp_path):
    nlp.to_disk(tmp_path)
    copies = [spacy.load(tmp_path), pipeline().from_bytes(nlp.to_bytes())]
    copies += [pickle.loads(pickle.dumps(original)) for original in (nlp, copies[0])]
    assert all(everything(copy(TEXT)) == everything(nlp(TEXT)) for copy in copies)


def test_labels_are_known_without_loading_the_weights(nlp, monkeypatch):
    assert file.bundled().labels == LABELS
    monkeypatch.setattr(file, "bundled", None)
    assert pipeline().meta["labels"]["st_tagger"] == list(LABELS)


def test_colours_and_glossary(nlp):
    assert "#c9efc2" in displacy.render(nlp(TEXT), style="ent")
    assert spacy.explain("UB") == "Unnamed building"


def test_pipe_goes_through_predict(monkeypatch):
    nlp, seen = pipeline(), []
    tagger = nlp.get_pipe("st_tagger")
    predict = tagger.predict
    monkeypatch.setattr(tagger, "predict", lambda docs: seen.append(len(docs)) or predict(docs))
    assert [named(doc.ents) for doc in nlp.pipe([TEXT] * 3, batch_size=2)] == [ENTITIES] * 3
    assert seen == [2, 1]
