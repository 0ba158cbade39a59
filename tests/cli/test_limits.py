import json
import unicodedata
from pathlib import Path

import pytest

from spacy_st.io import tagger as tagger_module
from spacy_st.io.decoding import MAX_RECORD_CHARACTERS
from spacy_st.io.docs import tokenize
from spacy_st.io.formats import OutputFormat
from spacy_st.io.readers.json import MAX_JSON_DEPTH
from spacy_st.io.records import Record
from spacy_st.io.tagger import Tagger

SENTENCE = "They parked west of Boston and walked home"
AWKWARD = ["x" * 100_000, "(" * 100_000, " " * 100_000, "a\0b \0", "\ud800 a\udfffb", "\x85\u2028"]


def places(record):
    """Where "west of Boston" was found, after checking every offset."""
    for span in record["spans"] + record["phrases"]:
        assert record["text"][span["start"] : span["end"]] == span["text"]
    return [phrase["start"] for phrase in record["phrases"] if phrase["text"] == "west of Boston"]


def test_a_file_longer_than_spacy_allows(run, nlp):
    paragraph = f"{SENTENCE}. " + "It was all very well and nobody minded. " * 20 + "\n\n"
    text = paragraph * (nlp.max_length // len(paragraph) + 50)
    Path("long.txt").write_text(text)
    [record] = run("tag", "long.txt").records
    assert record["text"] == text
    assert places(record) == list(range(SENTENCE.index("west"), len(text), len(paragraph)))


@pytest.mark.parametrize("joint", [".\n\n", ". ", ",\n", ", and "])
def test_no_cut_falls_inside_a_phrase(nlp, joint):
    tagger = Tagger()
    text = (SENTENCE + joint) * 100
    doc = nlp(text)
    whole = [p.start_char for p in doc.spans["spatiotemporal_phrases"] if "Boston" in p.text]
    assert len(whole) == 100
    for tagger.nlp.max_length in range(500, 550, 3):
        for _, pieces in tagger.tag([Record(text)]):
            pieces = list(pieces)
            assert "".join(piece.doc.text for piece in pieces) == text
            assert max(len(piece.doc.text) for piece in pieces) <= tagger.nlp.max_length
            assert places(tagger.annotations.of(text, pieces)) == whole


def test_awkward_text_comes_back_as_it_was(run):
    texts = [f"{awkward}\n\n{SENTENCE}." for awkward in AWKWARD]
    content = "".join(json.dumps({"text": text}) + "\n" for text in texts)
    outcome = run("tag", stdin=content.encode())
    assert [record["text"] for record in outcome.records] == texts
    assert [places(record) for record in outcome.records] == [[t.index("west")] for t in texts]


@pytest.mark.parametrize("format", [format.value for format in OutputFormat])
def test_every_writer_takes_awkward_text(run, format):
    content = "".join(json.dumps({"text": f"{a} {SENTENCE}", a[:9]: a}) + "\n" for a in AWKWARD)
    assert run("tag", "--to", format, "-o", "out", stdin=content.encode()).status == 0
    read_back = run("tag", "out", "--from", "spacy" if format == "spacy" else "text")
    assert sum(record["text"].count("Boston") for record in read_back.records) >= len(AWKWARD)


def test_a_table_may_hold_nul_and_a_huge_cell(run):
    outcome = run("tag", "--from", "csv", stdin=f"id,text\n1,a\0b\n2,{'x' * 200_000}\n".encode())
    assert [record["text"] for record in outcome.records] == ["a\0b", "x" * 200_000]


@pytest.mark.parametrize("text", ["a {0}", "{0}  {0} b", " {0}\n{0} ", "{0}"])
def test_a_long_word_is_one_token(nlp, text):
    word = "(a)" * 100
    doc = tokenize(nlp, text.format(word))
    assert doc.text == text.format(word)
    assert [token.text for token in doc].count(word) == text.count("{0}")


@pytest.mark.parametrize("form", ["NFC", "NFD"])
def test_punctuation_comes_off_a_word_however_its_accent_is_written(nlp, form):
    text = unicodedata.normalize(form, "É. Roy left Lomé-Est for <b>Bogotá</b> and Hà Nội or Tomé.")
    doc = tokenize(nlp, text)
    words = [unicodedata.normalize("NFC", token.text) for token in doc]
    assert doc.text == text
    assert words[:6] == ["É.", "Roy", "left", "Lomé", "-", "Est"]
    assert words[-2:] == ["Tomé", "."]


@pytest.mark.parametrize("depth", [MAX_JSON_DEPTH, MAX_JSON_DEPTH + 1, 100_000])
def test_json_nesting_is_limited(run, depth):
    deep = '{"text": "a", "deep": ' + "[" * (depth - 1) + "]" * (depth - 1) + "}"
    outcome = run("tag", stdin=f'{deep}\n{{"text": "b"}}'.encode())
    refused = depth > MAX_JSON_DEPTH
    assert (outcome.status, len(outcome.records)) == (refused, 2 - refused)
    assert ("<stdin>:1: the JSON is nested more than 100 deep" in outcome.err) == refused


def test_the_size_of_a_record_is_limited(run):
    content = b"x" * (MAX_RECORD_CHARACTERS + 1) + b"\nshort\n"
    by_line, whole = run("tag", "--from", "lines", stdin=content), run("tag", stdin=content)
    assert (by_line.status, [record["text"] for record in by_line.records]) == (1, ["short"])
    assert "<stdin>:1: the line is over 20,000,000 characters" in by_line.err
    assert whole.status == 2
    assert "--from lines" in whole.err


def test_records_stream_and_new_words_are_let_go(monkeypatch):
    monkeypatch.setattr(tagger_module, "_KEPT_WORDS", 0)
    tagger, read, sizes = Tagger(), [], []

    def records():
        for number in range(300):
            read.append(number)
            yield Record(f"{SENTENCE} with x{number}.")

    for written, (record, pieces) in enumerate(tagger.tag(records(), batch_size=10)):
        assert len(read) <= written + 10
        assert places(tagger.annotations.of(record.text, pieces))
        sizes.append(sum(1 for _ in tagger.nlp.vocab))
    assert max(sizes[10:]) <= sizes[9]


def test_common_words_are_split_only_once_though_every_text_has_a_line_break(monkeypatch):
    monkeypatch.setattr(tagger_module, "_KEPT_WORDS", len(Tagger().nlp.vocab))
    tagger, searched = Tagger(), []
    search = tagger.nlp.tokenizer.prefix_search
    tagger.nlp.tokenizer.prefix_search = lambda word: searched.append(word) or search(word)
    for _, pieces in tagger.tag([Record(f"Title\n{SENTENCE}")] * 10, batch_size=1):
        assert list(pieces)
    assert searched.count("Boston") == 2  # In the first text, and to fill the cache.
