import csv
import io
import json
from html.parser import HTMLParser
from pathlib import Path

import pytest
import spacy
from spacy.tokens import Doc, DocBin

from spacy_st.errors import InputError
from spacy_st.io.conll import read_conll
from spacy_st.io.formats import STDIN
from spacy_st.io.inputs import input_files

TEXT = "Ann parked west of Boston 3 days before National Day."


def write(name, content):
    Path(name).parent.mkdir(exist_ok=True)
    Path(name).write_bytes(content.encode() if isinstance(content, str) else content)
    return name


def json_lines(*records):
    return "".join(json.dumps(record) + "\n" for record in records)


def phrases(record):
    return [phrase["text"] for phrase in record["phrases"]]


def test_a_record_holds_what_the_component_finds(run, nlp):
    def describe(span):
        place = {"start": span.start_char, "end": span.end_char, "text": span.text}
        return place | {"label": span.label_, "score": round(span._.st_score, 4)}

    def roles(phrase):
        parts = {"relation": phrase._.st_relation, "anchor": phrase._.st_anchor}
        return {role: part and part.text for role, part in parts.items()}

    texts = [TEXT, "😀 We met in Paris yesterday, and they live nearby.", "", " \n"]
    outcome = run("tag", *(argument for text in texts for argument in ("--text", text)))
    assert (outcome.status, outcome.err) == (0, "")
    for record, doc in zip(outcome.records, nlp.pipe(texts), strict=True):
        found = [describe(p) | roles(p) for p in doc.spans["spatiotemporal_phrases"]]
        assert record == {"text": doc.text, "spans": [*map(describe, doc.ents)], "phrases": found}
    place = outcome.records[0]["phrases"][0]
    assert (place["relation"], place["anchor"]) == ("west of", "Boston")


@pytest.mark.parametrize(
    ("content", "options", "fields"),
    [
        (TEXT, [], {}),
        (json_lines({"id": [7], "text": TEXT}), [], {"id": [7]}),
        (f"\n{TEXT}\n", ["--from", "lines"], {"line": 2}),
        (f"id;body\n007;{TEXT}\n", ["--from", "csv", "--text-field", "body"], {"id": "007"}),
        (f"id:text\n7:{TEXT}\n", ["-", "--from", "csv", "--delimiter", ":"], {"id": "7"}),
    ],
)
def test_standard_input(run, content, options, fields):
    [record] = run("tag", *options, stdin=content.encode()).records
    assert record == fields | {"text": TEXT, "spans": record["spans"], "phrases": record["phrases"]}
    assert "west of Boston" in phrases(record)


def test_no_break_spaces_change_no_span(run):
    plain, spaced = run("tag", "-t", TEXT, "-t", TEXT.replace(" ", "\xa0")).records
    assert [phrase.replace("\xa0", " ") for phrase in phrases(spaced)] == phrases(plain)


def test_a_folder_is_read_in_order_and_other_files_are_mentioned(run):
    write("in/b.txt", TEXT)
    write("in/a/c.csv", "text\nOne, two\n")
    write("in/.hidden.txt", "no")
    write("in/photo.png", b"\x89PNG")
    outcome = run("tag", "in")
    assert [record["text"] for record in outcome.records] == ["One, two", TEXT]
    assert outcome.records[1]["file"] == str(Path("in/b.txt"))
    assert outcome.status == 0
    assert "warning: in: passed over the .png files" in outcome.err


@pytest.mark.parametrize("options", [[], ["--resolve", "--bom"]])
def test_a_table_of_phrases_in_the_folder_is_not_tagged_again(run, options):
    write("in/a.txt", TEXT)
    write("in/b.csv", '"sentence","text"\r\n"1","Mine"\r\n')
    for _ in range(2):
        assert run("tag", "in", "--to", "phrases", "-o", "in/out.csv", *options).status == 0
    assert [record["text"] for record in run("tag", "in").records] == [TEXT, "Mine"]


def test_a_folder_may_hold_the_output_page_and_files_whose_extra_is_missing(run, monkeypatch):
    write("in/a.txt", TEXT)
    write("in/b.pdf", "%PDF-")
    monkeypatch.setattr("spacy_st.io.extras.find_spec", lambda _: None)
    first, again = (run("tag", "in", "-o", "in/page.html") for _ in range(2))
    assert (first.status, again) == (0, first)
    assert "passed over the .pdf files, which need the formats extra" in first.err


def test_a_binary_file_is_refused_in_one_line(run):
    outcome = run("tag", write("notes.db", b"SQLite format 3\0"))
    assert (outcome.status, outcome.out, outcome.err.count("\n")) == (2, "", 1)


def test_fields_with_our_names_are_kept_under_others(run):
    content = json_lines({"body": TEXT, "text": 1, "spans": 2, "input_spans": 3})
    [record] = run("tag", "--text-field", "body", stdin=content.encode()).records
    assert [record[f"input_{name}"] for name in ("text", "input_spans", "spans")] == [1, 2, 3]


@pytest.mark.parametrize(
    ("name", "content", "cause"),
    [
        ("a.jsonl", '{"text": "a"}\n{"text": \n{"text": "b"}', "not JSON"),
        ("a.jsonl", '{"text": "a"}\n{"text": null}\n{"text": "b"}', "not text"),
        ("a.jsonl", '{"text": "a"}\n{"body": "x"}\n{"text": "b"}', "--text-field"),
        ("a.jsonl", '{"text": "a"}\n["x"]\n{"text": "b"}', "expected a JSON object"),
        ("a.csv", "id,text\n1,x,y\n2,a\n3,b\n", "needs quotes"),
        ("a.csv", 'id,text\n1,"x\n2,a\n3,b\n', "not closed"),
    ],
)
def test_a_bad_record_is_reported_and_the_rest_is_tagged(run, name, content, cause):
    outcome = run("tag", write(name, content))
    assert [record["text"] for record in outcome.records] == ["a", "b"]
    assert outcome.status == 1
    assert outcome.err.startswith(f"{name}:2: ")
    assert cause in outcome.err


def test_undecodable_bytes_are_reported_and_an_option_settles_them(run):
    write("a.txt", "Zoë\n".encode() + b"caf\xe9")
    outcome = run("tag", "a.txt")
    assert (outcome.status, outcome.records[0]["text"]) == (1, "Zoë\ncaf\ufffd")
    assert outcome.err.startswith("a.txt:2: ")
    write("b.txt", "Москва".encode("cp1251"))
    assert "--encoding" in run("tag", "b.txt").err
    assert run("tag", "b.txt", "--encoding", "cp1251").records[0]["text"] == "Москва"


def test_a_row_that_holds_the_word_text_is_not_taken_for_the_header(run):
    write("a.csv", "kind,body\nimage,A cat\ntext,Hello\nlink,A dog\n")
    outcome = run("tag", "a.csv")
    assert outcome.status == 2
    assert "--text-field, or say --header-line 3" in outcome.err
    assert len(run("tag", "a.csv", "--text-field", "body").records) == 3
    assert run("tag", "a.csv", "--header-line", 3).records[0]["Hello"] == "A dog"


def test_unquoted_tabs_may_hold_quotation_marks(run):
    write("a.tsv", 'text\tid\n"Go" he said\t1\n5" nails\t2\n')
    assert [r["text"] for r in run("tag", "a.tsv").records] == ['"Go" he said', '5" nails']


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["absent.txt"], "absent.txt: No such file"),
        (["a.csv"], "no column 'text' among ['id', 'body']"),
        (["a.csv", "--header-line", 9], "ends before"),
        (["a.csv", "--delimiter", "ab"], "one character"),
        (["a.csv", "--encoding", "zip"], "unknown encoding"),
        (["a.csv", "--from", "spacy"], "not a .spacy file"),
        (["a.xlsx"], "Office document"),
        (["docs"], "--from spacy"),
        (["-t", "a", "--model", "absent"], "cannot load this pipeline"),
        (["-t", "a", "--model", "blank:en"], "has no st_tagger"),
        (["-t", "a", "-o", "out.doc"], "--to"),
        (["a.csv", "-o", "./a.csv"], "both an input and the output"),
        (["\x1b[2J"], r"\x1b[2J"),
    ],
)
def test_a_mistake_is_explained_and_changes_no_file(run, arguments, cause):
    files = {"a.csv": b"id,body\n1,x\n", "a.xlsx": b"PK\x03\x04", "out.jsonl": b"old"}
    files["docs"] = DocBin().to_bytes()
    for name, content in files.items():
        write(name, content)
    outcome = run("tag", "-o", "out.jsonl", *arguments)
    assert (outcome.status, outcome.out) == (2, "")
    assert cause in outcome.err
    assert {path.name: path.read_bytes() for path in Path().iterdir()} == files


def test_closed_standard_input_is_a_mistake(monkeypatch):
    monkeypatch.setattr("sys.stdin", None)
    with pytest.raises(InputError, match="standard input is closed"):
        input_files([STDIN])


def test_a_saved_pipeline_runs_whole_with_its_settings(run):
    pipeline = spacy.blank("en")
    pipeline.add_pipe("entity_ruler").add_patterns([{"label": "ACT", "pattern": "parked"}])
    pipeline.add_pipe("st_tagger", "mine", config={"spans_key": "k", "label_map": {"L": "<CITY>"}})
    pipeline.to_disk("model")
    [record] = run("tag", "-m", "model", "-t", TEXT).records
    spans = {span["text"]: span for span in record["spans"]}
    assert (spans["parked"]["label"], spans["parked"]["score"]) == ("ACT", None)
    assert spans["Boston"]["label"] == "<CITY>"
    assert "west of Boston" in phrases(record)
    assert "<CITY>" not in run("tag", "-m", "model", "-t", TEXT, "--to", "html").out


def test_csv_keeps_fields_and_has_no_formulas(run):
    texts = [f"{start}{TEXT}" for start in ("=1 ", "+ ", "- ", "@x ", "\t=")] + ["-5"]
    records = [{"=key": "@SUM(A1)", "longitude": -71.06, "text": text} for text in texts]
    records.append({"text": 'a "b",\nc', "late": 1})
    out = run("tag", "--to", "csv", stdin=json_lines(*records).encode()).out
    *rows, last = csv.DictReader(io.StringIO(out, newline=""))
    assert [row["text"] for row in rows] == [f"'{text}" for text in texts]
    assert (rows[0]["'=key"], rows[0]["longitude"]) == ("'@SUM(A1)", "-71.06")
    assert "west of Boston" in rows[0]["places"]
    for row in rows:
        for span in json.loads(row["spans"]) + json.loads(row["phrases"]):
            assert row["text"][span["start"] : span["end"]] == span["text"]
    assert (last["text"], last["other_fields"]) == ('a "b",\nc', '{"late": 1}')


def test_html_folds_long_fields_and_keeps_them_whole(run):
    note = "<b>" + "a" * 200
    content = "".join(json.dumps({"note": n, "text": TEXT}) + "\n" for n in ("short", note))
    page = run("tag", "--to", "html", stdin=content.encode()).out
    assert "<figcaption>note: short</figcaption>" in page
    start = "note: &lt;b&gt;"
    assert f"<details><summary>{start}{'a' * 111}…</summary>{start}{'a' * 200}</details>" in page


def test_html_shows_markup_as_text(run):
    markup = "<script>alert(1)</script>"
    content = json_lines({markup: markup, "text": f"{markup} {TEXT} {{text}}"})
    assert run("tag", "-o", "page.html", stdin=content.encode()).status == 0
    tags, shown, parser = [], [], HTMLParser()
    parser.handle_starttag, parser.handle_data = lambda tag, _: tags.append(tag), shown.append
    parser.feed(Path("page.html").read_text("utf8"))
    assert "mark" in tags
    assert "script" not in tags
    assert "".join(shown).count(markup) == 3


def test_text_output_marks_spans_and_holds_no_terminal_codes(run):
    out = run("tag", "--to", "text", "-t", f"{TEXT} \x1b[2J").out
    assert "[west of|G] [Boston|L]" in out
    assert "PLACE: west of Boston" in out
    assert "\x1b" not in out


def test_conll_output_reads_back(run):
    run("tag", "-t", TEXT, "-o", "out.conll")
    [labelled] = read_conll(Path("out.conll"))
    spans = [(labelled.text[start:end], label) for start, end, label in labelled.spans]
    assert spans == [(s["text"], s["label"]) for s in run("tag", "-t", TEXT).records[0]["spans"]]


def test_spacy_output_keeps_fields_and_scores_and_can_be_tagged_again(run, nlp):
    content = json_lines({"id": 7, "huge": 2**70, "text": TEXT}).encode()
    run("tag", "-o", "out.spacy", stdin=content)
    [doc] = DocBin().from_disk("out.spacy").get_docs(nlp.vocab)
    assert doc.user_data == {"id": 7, "huge": str(2**70)}
    assert [span._.st_score for span in doc.ents] == [span._.st_score for span in nlp(TEXT).ents]
    [record] = run("tag", stdin=content).records
    assert run("tag", "out.spacy").records == [record | {"huge": str(2**70)}]


def test_spacy_output_has_whole_words_after_they_were_let_go(run, nlp, monkeypatch):
    monkeypatch.setattr("spacy_st.io.tagger._KEPT_WORDS", 0)
    run("tag", "-t", TEXT, "-t", TEXT, "--batch-size", 1, "-o", "out.spacy")
    docs = DocBin().from_disk("out.spacy").get_docs(spacy.blank("en").vocab)
    words = [[(token.text, token.norm_, token.shape_) for token in doc] for doc in docs]
    assert words == [[(token.text, token.norm_, token.shape_) for token in nlp(TEXT)]] * 2


def test_spacy_input_keeps_its_tokens_and_loses_its_entities(run, nlp):
    doc = Doc(nlp.vocab, ["not split", "west", "of", "Boston"], ents=["O", "O", "O", "B-OLD"])
    DocBin(docs=[doc]).to_disk("in.spacy")
    rows = run("tag", "in.spacy", "--to", "conll").out.splitlines()
    assert rows[0].startswith("not_split ")
    assert rows[3] == "Boston B-L"


def test_progress_counts_the_bytes_read(run, monkeypatch):
    monkeypatch.setattr("spacy_st.cli.tagging._SECONDS_BEFORE_PROGRESS", 0)
    write("a.jsonl", json_lines(*[{"text": TEXT}] * 5))
    assert "100%" in run("tag", "a.jsonl", "--progress").err
    assert run("tag", "a.jsonl").err == ""
