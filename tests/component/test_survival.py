"""Results after what apps do to a `Doc`."""

import gc
import json
import pickle

import pytest
import spacy
from spacy.tokens import Doc, DocBin, Span
from spacy.vocab import Vocab

from spacy_st.phrases.storage import Tagged, stored_value

TEXTS = [
    "Ann parked west of Boston 3 days before National Day.",
    "Hello.",
    "We met halfway between Bath and Wells on Monday night.",
    "Hail fell in the village of Alden, NY three weeks ago.",
]
TEXT = " ".join(TEXTS)
SPANS, PHRASES = "spatiotemporal", "spatiotemporal_phrases"


def pipeline(*more, **config):
    nlp = spacy.blank("en")
    nlp.add_pipe("st_tagger", config=config)
    for name in more:
        nlp.add_pipe(name)
    return nlp


def structure(phrases):
    return [
        (
            (phrase.text, phrase.label_, str(phrase._.st_relation), str(phrase._.st_anchor)),
            [anchor.text for anchor in phrase._.st_anchors],
            [(part.text, part.label_) for part in phrase._.st_parts],
        )
        for phrase in phrases
    ]


def scores(doc):
    return [span._.st_score for span in (*doc.ents, *doc._.st_phrases)]


def through_json(doc, **options):
    return Doc(Vocab()).from_json(json.loads(json.dumps(doc.to_json(**options))))


def through_docbin(doc, **options):
    (copy,) = DocBin().from_bytes(DocBin(docs=[doc], **options).to_bytes()).get_docs(Vocab())
    return copy


def with_new_groups(doc):
    for key in (SPANS, PHRASES):
        doc.spans[key] = list(doc.spans[key])
    return doc


LOSSLESS = {
    "docbin": through_docbin,
    "docbin with user data": lambda doc: through_docbin(with_new_groups(doc), store_user_data=True),
    "bytes": lambda doc: Doc(doc.vocab).from_bytes(doc.to_bytes()),
    "pickle": lambda doc: pickle.loads(pickle.dumps(doc)),
    "copy": Doc.copy,
    "new groups": with_new_groups,
    "joined": lambda doc: Doc.from_docs([doc]),
    "json with results": lambda doc: through_json(doc, underscore=["st_results"]),
}


def test_the_phrases_of_a_doc(nlp):
    phrases = nlp(TEXT)._.st_phrases
    gc.collect()
    assert type(phrases) is list and phrases == list(phrases[0].doc.spans[PHRASES])
    assert [(str(p._.st_relation), [a.text for a in p._.st_anchors]) for p in phrases] == [
        ("west of", ["Boston"]),
        ("3 days before", ["National Day"]),
        ("halfway between", ["Bath", "Wells"]),
        ("on", ["Monday"]),
        ("in the village of", ["Alden, NY"]),
        ("three weeks ago", []),
    ]
    assert nlp.make_doc(TEXT)._.st_phrases == []


@pytest.mark.parametrize("label_map", [None, "ontonotes"])
@pytest.mark.parametrize("change", LOSSLESS.values(), ids=list(LOSSLESS))
def test_nothing_is_lost(change, label_map):
    nlp = pipeline(label_map=label_map)
    original, doc = nlp(TEXT), nlp(TEXT)
    tagged = Tagged.of(doc)
    tagged.store("test_v1", [(p.start, p.end, p.label.lower()) for p in tagged.phrases])
    doc = change(doc)
    assert structure(doc.spans[PHRASES]) == structure(original._.st_phrases)
    assert scores(doc) == scores(original) and None not in scores(doc)
    assert all(stored_value(p, "test_v1") == p.label_.lower() for p in doc._.st_phrases)


def test_plain_json_keeps_all_but_the_scores(nlp):
    doc = through_json(nlp(TEXT))
    assert structure(doc.spans[PHRASES]) == structure(nlp(TEXT)._.st_phrases)
    assert set(scores(doc)) == {None}


def test_plain_json_under_a_label_map():
    doc = pipeline(label_map="ontonotes")(" ".join(TEXTS[:3]))
    assert structure(through_json(doc)._.st_phrases) == structure(doc._.st_phrases)


def test_joined_docs(nlp, recwarn):
    docs = list(nlp.pipe(TEXTS))
    tagged = Tagged.of(docs[2])
    tagged.store("test_v1", [(*tagged.phrases[0][:2], "kept")])
    joined = Doc.from_docs([Doc.from_docs(docs[:2]), nlp.make_doc("Untagged"), *docs[2:]])
    assert structure(joined.spans[PHRASES]) == structure(p for d in docs for p in d._.st_phrases)
    assert sorted(scores(joined)) == sorted(score for doc in docs for score in scores(doc))
    values = [stored_value(phrase, "test_v1") for phrase in joined._.st_phrases]
    assert values == [None, None, "kept", None, None, None]
    assert not recwarn


def test_joining_docs_of_which_some_have_lost_their_user_data(nlp):
    docs = [nlp(TEXTS[0]), nlp(TEXTS[2])]
    docs[1].user_data.clear()
    joined = Doc.from_docs(docs)
    assert structure(joined._.st_phrases) == structure(p for d in docs for p in d._.st_phrases)
    assert [p._.st_score is None for p in joined._.st_phrases] == [False, False, True, True]


def test_a_filtered_group(nlp):
    doc = nlp(TEXT)
    places = [phrase for phrase in doc._.st_phrases if phrase.label_ == "PLACE"]
    expected = structure(places), [place._.st_score for place in places]
    doc.spans[PHRASES] = [phrase for phrase in doc.spans[PHRASES] if phrase.label_ == "PLACE"]
    doc.spans[SPANS] = [span for span in doc.spans[SPANS] if span.label_ == "L"]
    for phrases in (doc.spans[PHRASES], doc._.st_phrases, through_docbin(doc)._.st_phrases):
        assert (structure(phrases), [phrase._.st_score for phrase in phrases]) == expected


def test_a_phrase_that_the_user_adds(nlp):
    doc = nlp(TEXTS[0])
    doc.spans[PHRASES] = [Span(doc, 1, 5, "PLACE")]
    (phrase,) = doc._.st_phrases
    assert (phrase.text, phrase._.st_score) == ("parked west of Boston", None)
    assert phrase._.st_anchor.text == "Boston"


def test_merged_and_split_tokens(nlp):
    expected = structure(nlp(TEXT)._.st_phrases)
    doc = pipeline("merge_entities")(TEXT)
    assert structure(doc._.st_phrases) == expected
    doc.spans[PHRASES], doc.spans[SPANS] = doc._.st_phrases, []
    assert structure(through_docbin(doc, store_user_data=True)._.st_phrases) == expected
    doc = with_new_groups(nlp(TEXT))
    with doc.retokenize() as retokenizer:
        retokenizer.split(doc[1], ["park", "ed"], [(doc[1], 0)] * 2)
    assert structure(doc._.st_phrases) == expected


def test_tagging_again_drops_what_was_stored(nlp):
    doc = Doc.from_docs(list(nlp.pipe(TEXTS)))
    Tagged.of(doc).store("test_v1", [(0, 3, "old")])
    doc = with_new_groups(nlp(Doc.from_docs([nlp(TEXTS[0]), doc])))
    assert Tagged.of(doc).stored("test_v1") is None
    assert structure(doc._.st_phrases) == structure(nlp(doc.text)._.st_phrases)


def test_groups_of_the_users_own_are_left_alone(nlp):
    doc = nlp.make_doc(TEXT)
    doc.spans["noun_phrases"], doc.spans["verb_phrases"] = [Span(doc, 0, 1, "NP")], []
    assert (doc._.st_phrases, doc[:1]._.st_score, Tagged.of(doc)) == ([], None, None)
    assert not doc.user_data and not any(group.attrs for group in doc.spans.values())
