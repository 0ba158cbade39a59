"""What the first release saved, beside the results that it read from those files itself."""

import json
import zipfile
from pathlib import Path

import pytest
import spacy
from spacy.tokens import DocBin

FOLDER = Path(__file__).with_name("release-1")


def named(span):
    return [span.text, span.label_, pytest.approx(span._.st_score, abs=1e-5)]


def results(doc, key):
    phrases = doc.spans[f"{key}_phrases"]
    assert doc._.st_phrases == list(phrases)
    return {
        "text": doc.text,
        "ents": [named(entity) for entity in doc.ents],
        "spans": [named(span) for span in doc.spans[key]],
        "phrases": [
            [*named(p), str(p._.st_relation or ""), str(p._.st_anchor or "")] for p in phrases
        ],
        # The parts that label_map dropped are new, and have no score.
        "parts": [[named(s) for s in p._.st_parts if s._.st_score is not None] for p in phrases],
    }


def expected(name):
    return json.loads((FOLDER / name).read_text("utf8"))


def stored_docs(nlp):
    return list(DocBin().from_disk(FOLDER / "docs.spacy").get_docs(nlp.vocab))


def test_a_pipeline_gives_the_same_results(tmp_path):
    zipfile.ZipFile(FOLDER / "pipeline.zip").extractall(tmp_path)
    nlp = spacy.load(tmp_path)
    records = expected("pipeline.json")
    assert [results(nlp(record["text"]), "st") for record in records] == records


def test_a_docbin_has_the_same_results_even_when_it_is_saved_again(nlp):
    docs = stored_docs(nlp)
    assert [results(doc, "spatiotemporal") for doc in docs] == expected("docs.json")
    again = DocBin(docs=docs).get_docs(nlp.vocab)
    assert [results(doc, "spatiotemporal") for doc in again] == expected("docs.json")


def test_stored_phrases_gain_anchors_and_the_parts_that_were_dropped(nlp):
    place = stored_docs(nlp)[4]._.st_phrases[0]
    assert [(part.text, part.label_) for part in place._.st_parts] == [
        ("west of", "G"),
        ("Boston", "LOC"),
    ]
    assert [anchor.text for anchor in place._.st_anchors] == ["Boston"]
