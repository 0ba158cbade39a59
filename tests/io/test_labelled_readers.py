import json

import pytest
import spacy
from spacy.tokens import DocBin

from corpora.locations import corpus_path, has_corpus
from corpora.own import read_own
from spacy_st.errors import InputError
from spacy_st.io.conll import read_conll, to_conll
from spacy_st.io.docs import PHRASES_KEY, to_doc
from spacy_st.io.labelled import Labelled, Mark
from spacy_st.io.labelled_files import MAX_LABELS, read_labelled

BLANK = spacy.blank("en")
WORDS = ["Red", "Cross", "met", "Ann", "in", "Oslo"]
SPANS = [("Red Cross", "O"), ("Ann", "P"), ("Oslo", "L")]


def spans_of(record):
    return [(record.text[start:end], label) for start, end, label in record.spans]


def columns(tags):
    return "".join(f"{word}\t{tag}\n" for word, tag in zip(WORDS, tags.split(" "), strict=True))


@pytest.fixture
def read(tmp_path):
    def read(name, content, **options):
        (tmp_path / name).write_text(content, "utf8")
        return read_labelled(tmp_path / name, **options)

    return read


@pytest.mark.parametrize(
    "tags",
    [
        "I-O I-O O I-P O I-L",
        "B-O I-O O B-P O B-L",
        "B-O L-O O U-P O U-L",
        "B-O E-O O S-P O S-L",
    ],
)
def test_every_scheme_tells_organisations_from_outside(read, tags):
    [record] = read("a.conll", columns(tags))
    assert (record.words, spans_of(record)) == (WORDS, SPANS)


@pytest.mark.parametrize("tags", ["I-L B-L", "B-L B-L", "U-L U-L"])
def test_neighbours_of_one_label_stay_apart(read, tags):
    [record] = read("a.conll", columns(f"{tags} O O O O"))
    assert spans_of(record) == [("Red", "L"), ("Cross", "L")]


@pytest.mark.parametrize("outside", ["_", "-", "none"])
def test_a_bare_o_beside_another_outside_tag_needs_an_option(read, outside):
    content = columns("O O _ P _ L").replace("_", outside) + f".\t{outside}\n"
    with pytest.raises(InputError, match=r"may mean organisation.*--outside"):
        read("a.conll", content)
    assert spans_of(read("a.conll", content, outside=outside)[0]) == SPANS


def test_a_bare_o_alone_is_outside_with_a_warning(read, caplog):
    assert spans_of(read("a.conll", columns("O O O P O L"))[0]) == SPANS[1:]
    assert "every 'O' is read as outside" in caplog.text


def test_an_unknown_outside_tag_is_not_taken_for_a_label(read):
    content = columns("none none none P none L")
    with pytest.raises(InputError, match=r"commonest is 'none'.*--outside"):
        read("a.conll", content)
    assert spans_of(read("a.conll", content, outside="none")[0]) == SPANS[1:]


def test_documents_comments_parts_of_speech_and_columns(read):
    content = (
        "-DOCSTART- -X- O O\n\n# id = 1\n#a=b NN B-NP O\nOslo NNP I-NP B-L\n\n"
        "-DOCSTART- -X- O O\n\nRome NNP B-NP B-L\n"
    )
    first, second = read("a.conll", content)
    assert (first.words, first.tags) == (["#a=b", "Oslo"], ["NN", "NNP"])
    assert (first.document, second.document) == (0, 1)
    assert spans_of(read("a.conll", content, tag_column=3)[0]) == [("#a=b Oslo", "NP")]


def test_a_bad_row_is_reported_and_left_unknown(read):
    problems = []
    [record] = read("a.conll", columns("B-O I-O oops B-P - B-L"), report=problems.append)
    assert len(problems) == 1
    assert "a.conll:3:" in problems[0]
    assert [token.ent_iob_ for token in to_doc(BLANK, record)] == ["B", "I", "", "B", "", "B"]


def test_written_conll_reads_back_by_paragraph(tmp_path):
    text = "Red\nCross met\n\nOslo"
    doc = to_doc(BLANK, Labelled(text, [Mark(0, 9, "O"), Mark(15, 19, "L")]))
    (tmp_path / "a").write_text(to_conll(doc))
    assert to_conll(doc, doc) == "Red B-O B-O\nCross I-O I-O\nmet O O\n\nOslo B-L B-L\n\n"
    assert list(map(spans_of, read_conll(tmp_path / "a"))) == [[SPANS[0]], [SPANS[2]]]


@pytest.mark.parametrize(
    "fields",
    [
        {"spans": [{"start": 3, "end": 7, "label": "L", "text": "Oslo"}]},
        {"spans": [{"start": "3", "end": 7.0, "label": "L"}], "answer": "accept"},
        {"ents": [{"start": 3, "end": 7, "label": "L"}], "spans": {}},
        {"entities": [{"start_offset": 3, "end_offset": 7, "label": "L"}]},
        {"label": [[3, 7, "L"]]},
    ],
)
def test_json_dialects(read, fields):
    [record] = read("a.jsonl", json.dumps({"text": "in Oslo", **fields}))
    assert spans_of(record) == [("Oslo", "L")]


@pytest.mark.parametrize(
    ("span", "cause"),
    [
        ([3, 70, "L"], "no stretch of the text 'in Oslo'"),
        ([5, 3, "L"], "no stretch"),
        ([3, 7], "needs a start, an end and a label"),
        ([float("nan"), 7, "L"], "needs a start"),
        ({"start": 2, "end": 6, "label": "L", "text": "Oslo"}, "count Unicode characters"),
    ],
)
def test_a_bad_json_span_is_reported_and_nothing_is_taken_for_outside(read, span, cause):
    problems = []
    content = "\n" + json.dumps({"text": "in Oslo", "spans": [span]})
    [record] = read("a.jsonl", content, report=problems.append)
    assert "a.jsonl:2:" in problems[0]
    assert cause in problems[0]
    assert not to_doc(BLANK, record).has_annotation("ENT_IOB")


def test_misaligned_and_overlapping_spans_are_reported_and_left_unknown():
    marks = [Mark(0, 9, "O"), Mark(4, 13, "X"), Mark(14, 16, "P"), Mark(20, 25, "L")]
    problems = []
    doc = to_doc(BLANK, Labelled(" ".join(WORDS), marks, source="a:7"), problems.append)
    assert problems == [
        "a:7: 'Red Cross' (O, 0-9) overlaps another span",
        "a:7: 'Cross met' (X, 4-13) overlaps another span",
        "a:7: 'An' (P, 14-16) misses the boundaries of the tokens ['Ann']",
    ]
    assert [token.ent_iob_ for token in doc] == ["", "", "", "", "O", "B"]


@pytest.mark.parametrize(
    ("rest", "is_final"),
    [(".", True), ('." ', True), (". We left.", True), (".\n1", True), (". we left", False)],
)
def test_a_span_takes_in_a_final_full_stop_that_stays_on_its_token(rest, is_final):
    problems = []
    record = Labelled(f"by 21 Oct{rest}", [Mark(3, 9, "D")], [Mark(0, 9, "TIME")])
    doc = to_doc(BLANK, record, problems.append)
    found = [span.text for span in (*doc.ents, *doc.spans[PHRASES_KEY])]
    assert (found, len(problems)) == ((["21 Oct.", "by 21 Oct."], 0) if is_final else ([], 2))


def test_our_held_out_sentences_fit_spacys_tokens():
    problems = []
    assert [to_doc(BLANK, record, problems.append) for record in read_own("dev")]
    assert not problems


def test_a_timex_span_is_reported_with_its_own_line(read):
    problems = []
    [record] = read("a.tml", "From <TIMEX3>May</TIMEX3>\nto\nmid-<TIMEX3>2016</TIMEX3>")
    to_doc(BLANK, record, problems.append)
    assert len(problems) == 1
    assert "a.tml:3: '2016' (TIMEX, 16-20) misses" in problems[0]


def test_timex_keeps_the_outermost_expression_and_only_the_text(read, caplog):
    [first, second] = read(
        "a.xml",
        '<!DOCTYPE d [<!ENTITY e SYSTEM "other.txt">]><DOC><DATE><TIMEX2>1999</TIMEX2></DATE>\n'
        '<TEXT>R&amp;D, <TIMEX2 val="a>b">a day after <TIMEX2>May 1</TIMEX2></TIMEX2>.\n\n'
        "<TIMEX3/>&e; & <EVENT>ran</EVENT></TEXT></DOC>",
    )
    assert (first.text, second.text) == ("R&D, a day after May 1.", "&e; & ran")
    assert (spans_of(first), second.spans) == ([("a day after May 1", "TIMEX")], [])
    assert "a.xml:2: 'May 1' is inside another time expression" in caplog.text


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("a.tml", "ok\n<TIMEX3>today", "a.tml:2: .* never closed"),
        ("a.tml", "ok\ntoday</TIMEX3>", "a.tml:2: .* never opened"),
        ("a.txt", "[Oslo|L]\n[Rome", "a.txt:2: .* never closed"),
        ("a.txt", "Plain prose.", "--from"),
        ("a.conll", "one\ntwo\n", "no column of tags"),
        ("a.jsonl", '{"text": "a"}', 'no list of "spans"'),
        ("a.spacy", "text", "damaged"),
    ],
)
def test_refusals_name_the_place_and_cause(read, name, content, message):
    with pytest.raises(InputError, match=message):
        read(name, content)


def test_the_number_of_labels_is_limited(read):
    rows = [f"word B-{number}\n" for number in range(MAX_LABELS + 1)]
    assert len(read("a.conll", "".join(rows[1:]))[0].spans) == MAX_LABELS
    with pytest.raises(InputError, match="1,001 different labels"):
        read("a.conll", "".join(rows))


def test_a_spacy_file_keeps_tokens_tags_phrases_and_what_is_unknown(tmp_path):
    text, marks = "near  Oslo, Ann", [Mark(0, 4, "G"), Mark(6, 10, "L")]
    doc = to_doc(BLANK, Labelled(text, marks, [Mark(0, 10, "PLACE")], [(12, 15)]))
    doc[0].tag_ = "IN"
    DocBin(docs=[doc]).to_disk(tmp_path / "a.spacy")
    again = to_doc(BLANK, *read_labelled(tmp_path / "a.spacy"))
    attributes = ["ORTH", "SPACY", "TAG", "ENT_IOB", "ENT_TYPE"]
    assert again.to_array(attributes).tolist() == doc.to_array(attributes).tolist()
    assert [phrase.text for phrase in again.spans[PHRASES_KEY]] == ["near  Oslo"]


def test_a_missing_path_is_an_input_error(tmp_path):
    with pytest.raises(InputError, match="no such file"):
        read_labelled(tmp_path / "absent")


@pytest.mark.parametrize(
    ("name", "tokens", "spans"),
    [
        ("conll2000/test.txt", 47_377, 23_852),
        ("jnlpba/Genia4EReval2.iob2", 101_039, 8_662),
        ("wikigold", 39_007, 3_558),
        ("wnut17", 101_857, 3_890),
        ("wikiwars", 0, 2_636),
    ],
)
def test_public_corpora_are_read_whole(name, tokens, spans):
    if not has_corpus(name):
        pytest.skip(f"{name} has not been fetched")
    records = read_labelled(corpus_path(name))
    assert sum(len(record.words or ()) for record in records) == tokens
    assert sum(len(record.spans) for record in records) == spans


@pytest.mark.parametrize(
    ("fields", "options", "word"),
    [
        ({"label": [[18, 22, "L"]]}, {}, "Oslo"),
        ({"entities": [{"start_offset": 18, "end_offset": 22, "label": "L"}]}, {}, "Oslo"),
        # A script wrote this one: in UTF-16 it would cut a word.
        ({"label": [[13, 17, "L"]]}, {}, "Oslo"),
        ({"spans": [[18, 22, "L"]]}, {}, "when"),
        ({"spans": [[18, 22, "L"]]}, {"offsets": "utf-16"}, "Oslo"),
        ({"label": [[18, 22, "L"]]}, {"offsets": "characters"}, "when"),
    ],
)
def test_doccano_counts_utf16_units(read, fields, options, word):
    content = json.dumps({"text": "🎉🎉🎉🎉🎉 we saw Oslo when it snowed", **fields})
    assert spans_of(read("a.jsonl", content, **options)[0]) == [(word, "L")]


@pytest.mark.parametrize(("view", "others"), [("ner", ""), ("ner_manual", "O")])
def test_a_yes_in_prodigy_says_nothing_of_the_other_words(read, view, others):
    task = {"text": "Oslo to Rome", "spans": [[0, 4, "L"]], "_view_id": view, "answer": "accept"}
    [record] = read("a.jsonl", json.dumps(task))
    assert [token.ent_iob_ for token in to_doc(BLANK, record)] == ["B", others, others]
