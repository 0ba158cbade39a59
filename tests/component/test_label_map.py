"""Training and scoring through `label_map`."""

import warnings

import pytest
import spacy
from spacy.training import Example

from corpora.own import read_own
from spacy_st.io.examples import to_examples
from spacy_st.io.inline import parse_inline

TEXT = "Ann parked west of Boston 3 days before National Day."
TRIPS = [
    parse_inline(f"[Ann|PERSON] flew to [{city}|GPE] on [{day}|DATE].")
    for city in ("Oslo", "Lima", "Perth")
    for day in ("Monday", "3 May")
]


def pipeline(label_map="ontonotes"):
    nlp = spacy.blank("en")
    return nlp, nlp.add_pipe("st_tagger", config={"label_map": label_map})


def own_output(nlp, texts):
    examples = [Example(nlp.make_doc(text), nlp(text)) for text in texts]
    for example in examples:
        example.reference.spans.clear()
    return examples


def named(spans):
    return [(span.text, span.label_) for span in spans]


@pytest.mark.parametrize("label_map", ["ontonotes", {"L": "P", "P": "L", "UB": None}])
def test_updating_on_its_own_output_changes_little(label_map):
    nlp, tagger = pipeline(label_map)
    texts, labels = [record.text for record in read_own("dev")[:150]], tagger.labels
    before = {(d.text, p.text) for d in nlp.pipe(texts) for p in d._.st_phrases}
    examples = own_output(nlp, texts)
    for _ in range(3):
        nlp.update(examples)
    after = {(d.text, p.text) for d in nlp.pipe(texts) for p in d._.st_phrases}
    assert tagger.labels == labels
    assert len(before & after) > 0.93 * len(before | after)


@pytest.mark.parametrize("start_from", ["bundled", None])
def test_the_names_of_ontonotes_train_our_labels(start_from):
    nlp, tagger = pipeline()
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        tagger.initialize(lambda: to_examples(nlp, TRIPS), start_from=start_from)
    doc = nlp("Ann flew to Lima on Monday.")
    assert {("Ann", "PERSON"), ("Lima", "LOC"), ("Monday", "DATE")} <= set(named(doc.ents))
    assert [phrase._.st_anchor.text for phrase in doc._.st_phrases] == ["Lima", "Monday"]
    assert "GPE" not in tagger.labels
    assert tagger.add_label("LOC") == 0


def test_without_a_map_they_get_a_hint():
    nlp, tagger = pipeline(None)
    hint = 'label_map to "ontonotes" or to {"D": "DATE", "L": "GPE", "P": "PERSON"}'
    with pytest.warns(UserWarning, match=hint):
        tagger.initialize(lambda: to_examples(nlp, TRIPS), start_from="bundled", fit=False)
    with pytest.warns(UserWarning, match=hint):
        pipeline(None)[1].update(to_examples(nlp, TRIPS))


@pytest.mark.parametrize("label, teaches", [("L", True), ("LOC", False)])
def test_only_examples_in_the_models_own_labels_speak_of_the_dropped_ones(label, teaches):
    nlp, tagger = pipeline()
    unmarked_term = parse_inline(f"We parked west of [Boston|{label}].")
    losses = tagger.update(to_examples(nlp, [unmarked_term]))
    assert (losses["st_tagger"] > 0) == teaches


def test_gold_with_either_names_scores_the_same(nlp):
    mapped, _ = pipeline()
    gpe = parse_inline(
        "[Ann|PERSON] parked west of [Boston|GPE] [3 days before|TIME] [National Day|EVENT]."
    )
    golds = [own_output(mapped, [TEXT]), own_output(nlp, [TEXT]), to_examples(mapped, [gpe])]
    for gold in (*golds, [Example(nlp.make_doc(TEXT), nlp(TEXT))]):
        scores = mapped.evaluate(gold)
        assert (scores["ents_f"], scores["spans_spatiotemporal_f"]) == (1, 1)


def test_a_dropped_label_stays_among_the_parts():
    place = pipeline()[0](TEXT)._.st_phrases[0]
    assert named(place._.st_parts) == [("west of", "G"), ("Boston", "LOC")]
    assert all(part._.st_score for part in place._.st_parts)
