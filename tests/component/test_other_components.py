"""Entities that are already on the `Doc`, and a second tagger."""

import pytest
import spacy

from spacy_st.io.examples import to_examples
from spacy_st.io.inline import parse_inline

TEXT = "Ann parked west of Boston 3 days before National Day."
WELL = "The leak is 2 miles north of blue heron 4 and it began on Monday."


def ruled(patterns, **config):
    nlp = spacy.blank("en")
    nlp.add_pipe("entity_ruler").add_patterns(
        [{"pattern": text, "label": label, "id": "rule"} for text, label in patterns.items()]
    )
    nlp.add_pipe("st_tagger", config=config)
    return nlp


def named(spans):
    return [(span.text, span.label_) for span in spans]


@pytest.mark.parametrize(
    "label, config",
    [
        ("B", {}),
        ("L", {"decoder": "bvs"}),
        ("GPE", {}),
        ("FAC", {"label_map": "ontonotes"}),
        ("SITE", {"label_map": {"B": "SITE"}}),
    ],
)
def test_a_pattern_becomes_an_anchor(label, config):
    doc = ruled({"blue heron 4": label}, follow_ents=True, **config)(WELL)
    place, time = doc._.st_phrases
    assert (place._.st_relation.text, place._.st_anchor.text) == (
        "2 miles north of",
        "blue heron 4",
    )
    assert time.text == "on Monday"
    assert ("blue heron 4", label, "rule") in [(e.text, e.label_, e.id_) for e in doc.ents]


def test_a_span_stops_where_the_pattern_does():
    doc = ruled({"New": "L"}, follow_ents=True)("We flew to New York City.")
    assert ("New", "L") in named(doc.spans["spatiotemporal"])


@pytest.mark.parametrize("follow", [False, True])
def test_an_entity_of_another_kind_keeps_spans_out_only_if_it_is_followed(follow):
    doc = ruled({"Boston": "BAND", "3": "CARDINAL"}, follow_ents=follow)(TEXT)
    assert any("Boston" in phrase.text for phrase in doc._.st_phrases) != follow
    assert doc._.st_phrases[-1].text == "3 days before National Day"


def test_texts_without_entities_are_tagged_as_usual(nlp):
    texts = [TEXT, WELL, "", WELL, TEXT]
    docs = list(ruled({"blue heron 4": "B"}, follow_ents=True).pipe(texts))
    scores = [doc.spans["spatiotemporal"].attrs["scores"] for doc in (docs[0], docs[4], nlp(TEXT))]
    assert scores[0] == scores[1] == scores[2]
    assert docs[3]._.st_phrases[0]._.st_anchor.text == "blue heron 4"


@pytest.mark.parametrize("follow", [False, True])
@pytest.mark.parametrize("overwrite", [False, True])
def test_blocked_tokens_get_no_entity(follow, overwrite):
    nlp = spacy.blank("en")
    nlp.add_pipe("st_tagger", config={"follow_ents": follow, "overwrite_ents": overwrite})
    doc = nlp.make_doc(TEXT)
    doc.set_ents([], blocked=[doc[4:5]], default="unmodified")
    doc = nlp(doc)
    assert (doc[4].text, doc[4].ent_iob_, doc[4].ent_type_) == ("Boston", "B", "")
    assert ("National Day", "E") in named(doc.ents)
    assert (("Boston", "L") in named(doc.spans["spatiotemporal"])) != follow


@pytest.fixture(scope="module")
def dishes():
    nlp = spacy.blank("en")
    tagger = nlp.add_pipe("st_tagger")
    frames = ["We ate [{}|DISH] near it.", "We ate it near [{}|DISH].", "It is hot."]
    names = ["ramen", "paella", "laksa", "Boston"]
    records = [parse_inline(frame.format(name)) for frame in frames for name in names]
    tagger.initialize(lambda: to_examples(nlp, records), start_from=None)
    return tagger.to_bytes()


@pytest.mark.parametrize("overwrite", [False, True])
def test_a_second_tagger_adds_to_the_first(nlp, dishes, overwrite):
    both = spacy.blank("en")
    both.add_pipe("st_tagger")
    both.add_pipe("st_tagger", "dishes", config={"overwrite_ents": overwrite}).from_bytes(dishes)
    text = "We ate ramen near Boston. It is hot now."
    first = nlp(text)
    for doc in (both(text), both(both(text))):
        assert named(doc.spans["spatiotemporal"]) == named(doc.ents)
        assert named(doc.ents) == [
            ("ramen", "DISH"),
            ("near", "G"),
            ("Boston", "DISH" if overwrite else "L"),
            ("now", "T"),
        ]
        assert named(doc._.st_phrases) == named(first._.st_phrases[overwrite:])
        assert all(entity._.st_score for entity in doc.ents)
