"""Every reader gives a clean file's result for that file as people save it."""

import codecs
import csv
import io
import json
import re
from dataclasses import replace

import pytest
from spacy.vocab import Vocab

from spacy_st.io import decoding
from spacy_st.io.inputs import InputFormat, Reader
from spacy_st.io.labelled_files import read_labelled

TEXTS = ["Zoë’s café lies west of Boston; it’s “new”.", 'We left, and said "bye", on Monday.']
TABLE = [["id", "text", "note"], ["1", TEXTS[0], ""], ["2", TEXTS[1] + "\nA second line.", "a;b"]]
TOKENS = [
    ["word", "tag"],
    *(["Zoë", "B-P"], [",", "O"], ['"', "O"], ["WHO", "B-O"], [";", "O"]),
    [],
    *(["west", "B-G"], ["of", "I-G"], ["Boston", "B-L"]),
]
TOKEN_SPANS = [[("Zoë", "P"), ("WHO", "O")], [("west of", "G"), ("Boston", "L")]]


def as_table(rows, delimiter=",", **options):
    text = io.StringIO()
    csv.writer(text, delimiter=delimiter, lineterminator="\n", **options).writerows(rows)
    return text.getvalue()


def as_json_lines(records):
    return "".join(json.dumps(record, ensure_ascii=False) + "\n" for record in records)


def to_tag(path):
    format = InputFormat.LINES if path.suffix == ".lines" else None
    records = Reader(Vocab(), format).read(path)
    place = ("file", "line")
    return [
        (r.text, {name.lower(): value for name, value in r.fields.items() if name not in place})
        for r in records
    ]


def to_train(path):
    return [replace(record, source="") for record in read_labelled(path)]


def spans_of(records):
    return [[(r.text[start:end], label) for start, end, label in r.spans] for r in records]


# The name of a file, its clean content, and how it is read.
SAMPLES = {
    "tag.txt": ("\n".join(TEXTS) + "\n", to_tag),
    "tag.lines": ("\n".join(TEXTS) + "\n", to_tag),
    "tag.jsonl": (as_json_lines({"id": 1, "text": text} for text in TEXTS), to_tag),
    "tag.csv": (as_table(TABLE), to_tag),
    "tag.tsv": (as_table(TABLE, "\t"), to_tag),
    "train.conll": ("".join(" ".join(row) + "\n" for row in TOKENS[1:]), to_train),
    "train.csv": (as_table(TOKENS), to_train),
    "train.tsv": ("".join("\t".join(row) + "\n" for row in TOKENS), to_train),
    "train.jsonl": (as_json_lines({"text": t, "spans": [[0, 2, "P"]]} for t in TEXTS), to_train),
    "train.tml": ("<TEXT>\nZoë left\n<TIMEX3>today</TIMEX3>.\n\nCafé.\n</TEXT>\n", to_train),
    "train.txt": ("[Zoë|P] is {place:[near|G] [Oslo|L]}.\nThe café shut.\n", to_train),
}
ANY_FILE = {
    "utf-8 with a mark": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: codecs.BOM_UTF16_LE + text.encode("utf-16-le"),
    "utf-16, big-endian": lambda text: codecs.BOM_UTF16_BE + text.encode("utf-16-be"),
    "utf-16 without a mark": lambda text: text.encode("utf-16-le"),
    "utf-32": lambda text: text.encode("utf-32"),
    "windows-1252": lambda text: text.encode("cp1252"),
    "crlf": lambda text: text.replace("\n", "\r\n").encode(),
    "cr": lambda text: text.replace("\n", "\r").encode(),
    "utf-16 and crlf": lambda text: text.replace("\n", "\r\n").encode("utf-16"),
}
# A text file is left out of these, because all of it is the record's text.
ANY_RECORDS = {
    "no last line end": lambda text: text.rstrip("\n"),
    "empty lines around": lambda text: f"\n\n{text}\n  \n\n",
}
ANY_TABLE = {
    "semicolons": lambda rows: as_table(rows, ";"),
    "tabs": lambda rows: as_table(rows, "\t"),
    "commas": lambda rows: as_table(rows),
    "all quoted": lambda rows: as_table(rows, quoting=csv.QUOTE_ALL),
    "a title": lambda rows: "Field notes, spring\n\n" + as_table(rows),
    "a title in a cell": lambda rows: as_table([["Notes", "", ""], [""] * 3, *rows], ";"),
    "a dated preamble": lambda rows: as_table([["Saved", "2024-05-01", "10:15"], *rows]),
    "excel's hint": lambda rows: "sep=;\n" + as_table(rows, ";"),
    "empty rows": lambda rows: as_table([rows[0], ["", ""], [], *rows[1:], ["", ""]]),
    "empty cells": lambda rows: as_table([[*row, "", ""] for row in rows]),
    "upper-case header": lambda rows: as_table([[name.upper() for name in rows[0]], *rows[1:]]),
    "padded header": lambda rows: as_table([[f" {name} " for name in rows[0]], *rows[1:]]),
    "other column order": lambda rows: as_table([row[::-1] for row in rows]),
    "padded commas": lambda rows: "".join(
        ", ".join(as_table([[cell]])[:-1] for cell in row) + "\n" for row in rows
    ),
}


@pytest.fixture
def read(tmp_path):
    def read(name, content=None):
        clean, reader = SAMPLES[name]
        content = clean if content is None else content
        (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return reader(tmp_path / name)

    return read


def test_the_clean_files_are_read_rightly(read):
    assert read("tag.txt") == [("\n".join(TEXTS) + "\n", {})]
    assert read("tag.lines") == [(text, {}) for text in TEXTS]
    assert read("tag.jsonl") == [(text, {"id": 1}) for text in TEXTS]
    rows = [(text, {"id": number, "note": note}) for number, text, note in TABLE[1:]]
    assert read("tag.csv") == read("tag.tsv") == rows
    assert read("train.conll") == read("train.csv") == read("train.tsv")
    assert [record.text for record in read("train.conll")] == ['Zoë , " WHO ;', "west of Boston"]
    assert spans_of(read("train.conll")) == TOKEN_SPANS
    assert spans_of(read("train.jsonl")) == [[("Zo", "P")], [("We", "P")]]
    assert spans_of(read("train.tml")) == [[("today", "TIMEX")], []]
    assert spans_of(read("train.txt")) == [[("Zoë", "P"), ("near", "G"), ("Oslo", "L")], []]


@pytest.mark.parametrize("chunk_bytes", [7, 1 << 16])
@pytest.mark.parametrize("form", ANY_FILE)
@pytest.mark.parametrize("name", SAMPLES)
def test_encodings_and_line_ends(read, monkeypatch, name, form, chunk_bytes):
    monkeypatch.setattr(decoding, "_CHUNK_BYTES", chunk_bytes)
    assert read(name, ANY_FILE[form](SAMPLES[name][0])) == read(name)


@pytest.mark.parametrize("form", ANY_RECORDS)
@pytest.mark.parametrize("name", [name for name in SAMPLES if name != "tag.txt"])
def test_ends_of_a_file(read, name, form):
    assert read(name, ANY_RECORDS[form](SAMPLES[name][0])) == read(name)


@pytest.mark.parametrize("form", ANY_TABLE)
@pytest.mark.parametrize("name", ["tag.csv", "tag.tsv", "train.csv", "train.tsv"])
def test_tables(read, name, form):
    assert read(name, ANY_TABLE[form](TABLE if name.startswith("tag") else TOKENS)) == read(name)


@pytest.mark.parametrize("delimiter", ",;\t")
def test_line_breaks_in_notes_beside_tokens(read, delimiter):
    notes = {"word": "note", "WHO": "An organisation,\n\nnot outside"}
    rows = [[*row, notes.get(row[0], "")] if row else [] for row in TOKENS]
    assert read("train.csv", as_table(rows, delimiter)) == read("train.csv")


def test_a_column_that_is_filled_between_sentences_too(read):
    rows = [[*(row or ["", ""]), "checked" if n else "remarks"] for n, row in enumerate(TOKENS)]
    assert read("train.csv", as_table(rows)) == read("train.csv")


@pytest.mark.parametrize("delimiter", ",;\t")
def test_cells_keep_their_spaces(read, delimiter):
    content = as_table([["id", "text"], [" 1", "  Oslo "]], delimiter)
    assert read("tag.csv", content) == [("  Oslo ", {"id": " 1"})]


def test_a_row_that_stops_short_of_the_text_is_mentioned(read, caplog):
    assert read("tag.csv", "id,text\n1,\nTotal\n") == [("", {"id": "1"}), ("", {"id": "Total"})]
    assert len(caplog.messages) == 1
    assert "tag.csv:3: ['Total'] ends before the text" in caplog.text


@pytest.mark.parametrize("name", ["tag.jsonl", "train.jsonl"])
def test_json_fields_in_another_case(read, name):
    shouted = re.sub(r'"\w+":', lambda key: key[0].upper(), SAMPLES[name][0])
    assert read(name, shouted) == read(name)


@pytest.mark.parametrize("name", ["tag.jsonl", "tag.csv", "tag.lines", "train.jsonl"])
def test_files_joined_end_to_end(read, name):
    assert read(name, SAMPLES[name][0].encode("utf-8-sig") * 2) == read(name) * 2
