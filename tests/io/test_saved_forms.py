"""Every reader gives a clean file's result for that file as people save it."""

import codecs
import csv
import html
import io
import json
import re
from dataclasses import replace

import pytest
from saved_files import COMPRESSORS, as_docx, as_parquet, as_pdf, as_xlsx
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


def to_tag(path, **options):
    format = InputFormat.LINES if ".lines" in path.suffixes else None
    records = Reader(Vocab(), format, **options).read(path)
    place = ("file", "line")
    return [
        (r.text, {name.lower(): value for name, value in r.fields.items() if name not in place})
        for r in records
    ]


def to_train(path, **options):
    return [replace(record, source="") for record in read_labelled(path, **options)]


def spans_of(records):
    return [[(r.text[start:end], label) for start, end, label in r.spans] for r in records]


OBJECTS = [{"id": 1, "text": text} for text in TEXTS]
LABELLED = [{"text": text, "spans": [{"start": 0, "end": 2, "label": "P"}]} for text in TEXTS]
PAGE = "".join(f"<p>{html.escape(text)}</p>\n" for text in TEXTS)

# The name of a file, its clean content, and how it is read.
SAMPLES = {
    "tag.txt": ("\n".join(TEXTS) + "\n", to_tag),
    "tag.lines": ("\n".join(TEXTS) + "\n", to_tag),
    "tag.jsonl": (as_json_lines({"id": 1, "text": text} for text in TEXTS), to_tag),
    "tag.json": (json.dumps(OBJECTS, indent=2, ensure_ascii=False), to_tag),
    "tag.html": (f"<!DOCTYPE html>\n<html><body>\n{PAGE}</body></html>\n", to_tag),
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
JSON_LAYOUTS = {
    "an array on one line": json.dumps,
    "an indented array": lambda objects: json.dumps(objects, indent=2),
    "an array, an object a line": lambda objects: "[" + ",\n".join(map(json.dumps, objects)) + "]",
    "indented objects": lambda objects: "\n".join(json.dumps(o, indent="\t") for o in objects),
    "objects not indented": lambda objects: "\n".join(json.dumps(o, indent=0) for o in objects),
    "wrapped lines": lambda objects: as_json_lines(objects).replace(', "', ',\n "', 1),
    "arrays end to end": lambda objects: "".join(json.dumps([o]) + "\n" for o in objects),
}
SENTENCE_ROWS = [TOKENS[1:6], TOKENS[7:]]
# A file's name and content, and the sample whose result it must give.
OTHER_FORMATS = {
    "a.docx": (lambda: as_docx(TEXTS), "tag.html"),
    "a.pdf": (lambda: as_pdf(TEXTS), "tag.html"),
    "a.xlsx": (lambda: as_xlsx([TABLE[0], [1, *TABLE[1][1:]], [2.0, *TABLE[2][1:]]]), "tag.csv"),
    "title.xlsx": (lambda: as_xlsx([], [["Notes"], [], *([None, *r] for r in TABLE)]), "tag.csv"),
    "a.parquet": (lambda: as_parquet(OBJECTS, row_group_size=1), "tag.jsonl"),
    "labels.parquet": (lambda: as_parquet(LABELLED), "train.jsonl"),
    "labels.xlsx": (lambda: as_xlsx(TOKENS), "train.csv"),
    "sentence-on-its-first-row.csv": (
        lambda: as_table(
            [["Sentence #", *TOKENS[0]]]
            + [
                ["" if i else f"Sentence: {n}", *row]
                for n, rows in enumerate(SENTENCE_ROWS)
                for i, row in enumerate(rows)
            ]
        ),
        "train.csv",
    ),
    "sentences-with-gaps.csv": (
        lambda: (
            "Sentence #, Word, Tag\n"
            + "".join(
                f"Sentence: {n}, {as_table([row])}\n"
                for n, rows in enumerate(SENTENCE_ROWS)
                for row in rows
            )
        ),
        "train.csv",
    ),
    "sentence-on-every-row.csv": (
        lambda: as_table(
            [[*TOKENS[0], "sentence_id"]]
            + [[*row, n] for n, rows in enumerate(SENTENCE_ROWS) for row in rows]
        ),
        "train.csv",
    ),
}


@pytest.fixture
def read(tmp_path):
    def read(name, content=None, saved_as=None, **options):
        clean, reader = SAMPLES[name]
        name = saved_as or name
        content = clean if content is None else content
        (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return reader(tmp_path / name, **options)

    return read


def test_the_clean_files_are_read_rightly(read):
    assert read("tag.txt") == [("\n".join(TEXTS) + "\n", {})]
    assert read("tag.lines") == [(text, {}) for text in TEXTS]
    assert read("tag.jsonl") == [(text, {"id": 1}) for text in TEXTS]
    assert read("tag.json") == read("tag.jsonl")
    assert read("tag.html") == [("\n\n".join(TEXTS), {})]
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


@pytest.mark.parametrize("suffix", COMPRESSORS)
@pytest.mark.parametrize("name", SAMPLES)
def test_compressed_files(read, name, suffix):
    content, compress = SAMPLES[name][0].encode("utf-16"), COMPRESSORS[suffix]
    assert read(name, compress(content), name + suffix) == read(name)
    # In two streams, as parallel compressors write it, and under a name that does not tell.
    assert read(name, compress(content[:3]) + compress(content[3:])) == read(name)


@pytest.mark.parametrize("name", OTHER_FORMATS)
def test_other_formats(read, name):
    make, sample = OTHER_FORMATS[name]
    assert read(sample, make(), name) == read(sample)
    if not name.endswith(".csv"):
        assert read(sample, COMPRESSORS[".gz"](make()), "download") == read(sample)


@pytest.mark.parametrize("chunk_bytes", [1, 7, 1 << 16])
@pytest.mark.parametrize("layout", JSON_LAYOUTS)
@pytest.mark.parametrize(("name", "objects"), [("tag.jsonl", OBJECTS), ("train.jsonl", LABELLED)])
def test_json_layouts(read, monkeypatch, name, objects, layout, chunk_bytes):
    monkeypatch.setattr(decoding, "_CHUNK_BYTES", chunk_bytes)
    assert read(name, JSON_LAYOUTS[layout](objects)) == read(name)


@pytest.mark.parametrize(("name", "objects"), [("tag.jsonl", OBJECTS), ("train.jsonl", LABELLED)])
@pytest.mark.parametrize(
    "nest", [lambda text: {"data": {"Text": text}}, lambda text: {"data.text": text}]
)
def test_nested_text(read, name, objects, nest):
    nested = [{k: v for k, v in o.items() if k != "text"} | nest(o["text"]) for o in objects]
    assert read(name, as_json_lines(nested), text_field="data.text") == read(name)


def test_records_in_a_list_inside_one_object(read):
    content = json.dumps({"id": 1, "items": [{"text": text} for text in TEXTS]}, indent=1)
    assert read("tag.json", content, text_field="items.text") == read("tag.json")


@pytest.mark.parametrize("name", ["tag.html", "tag.json"])
def test_a_file_with_no_suffix_is_known_by_its_start(read, name):
    assert read(name, saved_as="download") == read(name)
