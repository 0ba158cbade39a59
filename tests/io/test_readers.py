"""What is particular to each format that holds text to tag."""

import csv
import datetime
import decimal
import gzip
import io
import json
import lzma
import random
import sqlite3
import sys
import tarfile
import tracemalloc
import zlib
from contextlib import closing
from pathlib import Path

import pytest
from saved_files import COMPRESSORS, as_docx, as_parquet, as_pdf, as_xlsx, as_zip
from spacy.vocab import Vocab

from spacy_st.errors import InputError
from spacy_st.io import decoding
from spacy_st.io.compression import LIMIT_VARIABLE
from spacy_st.io.inputs import Reader, input_files
from spacy_st.io.labelled_files import read_labelled
from spacy_st.io.readers.html import visible_text

STRAY = ['"We left Rome on Monday', "It snowed near Oslo", 'He is 6 ft 2"', "Back in Paris"]


@pytest.fixture
def save(tmp_path):
    def save(name, content):
        (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return tmp_path / name

    return save


def read(path, **options):
    return list(Reader(Vocab(), **options).read(path))


def texts(path, **options):
    return [record.text for record in read(path, **options)]


@pytest.mark.parametrize("row", ["{n}\t{text}\n", "{text}\t{n}\n", "n{n}\t{text}\tx\n\n"])
def test_stray_quotes_between_tabs_swallow_no_rows(save, caplog, row):
    rows = [row.format(n=n, text=text) for n, text in enumerate(STRAY)]
    path = save("a.tsv", row.format(n="id", text="text") + "".join(rows))
    assert texts(path) == STRAY
    assert "say --quotes" in caplog.text
    assert len(texts(path, quotes=True, report=lambda _: None)) < len(STRAY)


@pytest.mark.parametrize("row", ["{n},{text}\n", "n{n};{text}\n", "{text}\n"])
def test_stray_quotes_elsewhere_are_mentioned_and_an_option_settles_them(save, caplog, row):
    rows = [row.format(n=n, text=text) for n, text in enumerate(STRAY)]
    path = save("a.csv", row.format(n="id", text="text") + "".join(rows))
    assert texts(path, quotes=False) == STRAY
    assert not caplog.text
    assert len(texts(path)) == 2
    assert "a.csv:2: a quote opens here and one closes on line 4" in caplog.text
    assert "--no-quotes" in caplog.text


@pytest.mark.parametrize("delimiter", ",\t")
@pytest.mark.parametrize("text", ["Dear Ann\nYes, fine\nBye, Bob", "One\ntwo\tthree"])
def test_properly_quoted_lines_stay_one_cell(save, caplog, delimiter, text):
    table = io.StringIO()
    csv.writer(table, delimiter=delimiter).writerows([["id", "text"], [1, text], [2, "b"]])
    assert texts(save("a.csv", table.getvalue())) == [text, "b"]
    assert not caplog.text


def test_a_table_that_quotes_every_cell_has_no_strays(save, caplog):
    assert texts(save("a.tsv", '"id"\t"text"\n"1"\t"a\n2\tb"\n')) == ["a\n2\tb"]
    assert not caplog.text


@pytest.mark.parametrize(
    ("markup", "text"),
    [
        (
            "<head><title>No</title><style>p{}</style></head>west&nbsp;of <b>Bos</b>ton",
            "west of Boston",
        ),
        ("<p>S&atilde;o\n  Paulo<p>Os&shy;lo<br>Rome<!-- no -->", "São Paulo\n\nOslo\nRome"),
        ("<script>'<p>no'</script><p hidden>no<p>a<i style='display: none'>no</i>", "a"),
        ("<table><tr><td>New<td>York</table><ul><li>a<li>b", "New\n\nYork\n\na\n\nb"),
        ("<pre>a\nb</pre>1 < 2 &lt;b&gt;", "a\nb\n\n1 < 2 <b>"),
        ("<span>" * 5000 + "deep", "deep"),
        ("", ""),
    ],
    ids=range(7),
)
def test_a_pages_visible_text(markup, text):
    assert visible_text(markup) == text


def test_a_page_names_its_own_encoding(save, caplog):
    page = '<meta charset="windows-1251"><p>Москва'.encode("cp1251")
    assert (texts(save("a.htm", page)), caplog.text) == (["Москва"], "")


def test_a_word_document_as_it_reads_with_its_changes_accepted(save):
    def run(text, tag="t"):
        return f'<w:r><w:{tag} xml:space="preserve">{text}</w:{tag}></w:r>'

    changed = f"{run('To ')}<w:del>{run('Rome', 'delText')}</w:del><w:ins>{run('Oslo')}</w:ins>"
    cells = "".join(f"<w:tc><w:p>{run(text)}</w:p></w:tc>" for text in ("New", "York"))
    body = f"<w:p>{changed}</w:p><w:tbl><w:tr>{cells}</w:tr></w:tbl>"
    assert texts(save("a.docx", as_docx([], body))) == ["To Oslo\n\nNew\n\nYork"]


def test_a_pdf_joins_broken_words_and_mentions_pages_with_no_text(save, caplog):
    assert texts(save("a.pdf", as_pdf(["west of Bos-\nton", ""]))) == ["west of Boston"]
    assert "1 of 2 pages have no text" in caplog.text


def test_a_workbooks_sheets_and_dates(save, caplog):
    day = datetime.datetime(2027, 1, 25)
    first = [["on", "text"], [day, "a"], [day.replace(hour=9), "b_x000D_\nc", True]]
    records = read(save("a.xlsx", as_xlsx(first, [["About this file"]], [["text"], [1999]])))
    assert [(record.text, record.fields) for record in records] == [
        ("a", {"sheet": "Sheet1", "on": "2027-01-25"}),
        ("b\nc", {"sheet": "Sheet1", "on": "2027-01-25T09:00:00", "column_3": "TRUE"}),
        ("1999", {"sheet": "Sheet3"}),
    ]
    assert records[1].source.endswith("a.xlsx[Sheet1]:3")
    assert "a.xlsx[Sheet2]: no column 'text'" in caplog.text


def test_parquet_values_become_plain(save):
    row = {"on": datetime.date(2027, 1, 25), "n": decimal.Decimal("1.10"), "x": [float("nan")]}
    problems = []
    path = save("a.parquet", as_parquet([row | {"text": None}, row | {"text": b"Oslo"}]))
    [record] = read(path, report=problems.append)
    assert (record.text, record.fields) == ("Oslo", {"on": "2027-01-25", "n": "1.10", "x": [None]})
    assert problems == [f"{path}:1: the field 'text' holds None, not text"]


@pytest.mark.parametrize("chunk_bytes", [5, 1 << 16])
@pytest.mark.parametrize(("indent", "line"), [(None, 1), (2, 12)])
def test_a_broken_object_in_an_array_loses_only_itself(
    save, monkeypatch, indent, line, chunk_bytes
):
    monkeypatch.setattr(decoding, "_CHUNK_BYTES", chunk_bytes)
    objects = [{"id": 1, "text": text, "in": {"text": "no"}} for text in ("a", "BAD", "c")]
    problems = []
    path = save(
        "a.json", "\n" * (line > 1) + json.dumps(objects, indent=indent).replace('"BAD"', "?")
    )
    assert texts(path, report=problems.append) == ["a", "c"]
    [problem] = problems
    assert problem.startswith(f"{path}:{line}: not JSON at '?")


@pytest.mark.parametrize("end", ["", ', {"text": "b'])
def test_an_array_that_is_cut_short_is_reported(save, end):
    problems = []
    assert texts(save("a.json", '[{"text": "a"}' + end), report=problems.append) == ["a"]
    assert len(problems) == 1


def database(folder):
    with closing(sqlite3.connect(folder / "db")) as connection:
        connection.execute("create table notes as select 'west of Boston' as text")
    return (folder / "db").read_bytes()


def tar_archive(_):
    file = io.BytesIO()
    with tarfile.open(fileobj=file, mode="w:gz") as archive:
        archive.add(__file__, "notes.txt")
    return file.getvalue()


@pytest.mark.parametrize("name", ["a", "a.txt", "a.csv"])
@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (database, "an SQLite database"),
        (tar_archive, "an archive"),
        (lambda _: Path(sys.executable).read_bytes()[:100_000], "a program"),
        (lambda _: b"GIF89a\x01\0\x01\0\x80\0\0", "an image"),
        (lambda _: b"RIFF\x1a\0\0\0WEBPVP8L\x0d\0\0\0/\0\0\0\x10\x07\x10\x11\x11\x88", "binary"),
        (lambda _: random.Random(0).randbytes(5000), "binary"),
        (lambda _: bytes(5000), "binary"),
        (lambda _: as_zip({"a.txt": "text"}), "a zip archive"),
    ],
)
def test_binary_files_are_refused(save, tmp_path, caplog, name, make, cause):
    path = save(name, make(tmp_path))
    for reader in (read, read_labelled):
        with pytest.raises(InputError, match=f"{name}: this is .*{cause}"):
            reader(path)
    assert not caplog.text


@pytest.mark.parametrize(
    "text", ["BZh, said the bee", "MZ 12", "\x1b[1mbold\x1b[0m\f" * 9, "a\0b c"]
)
def test_odd_text_is_still_text(save, text):
    assert texts(save("a.txt", text)) == [text]


@pytest.mark.parametrize(
    ("name", "make", "cause"),
    [
        ("a.pdf", lambda: as_pdf([""]), "run OCR"),
        ("a.pdf", lambda: as_pdf(["a"], password="secret"), "needs a password"),
        ("a.pdf", lambda: b"text", "not a PDF"),
        ("a.parquet", lambda: as_parquet([{"text": "a"}])[:-9], "not a Parquet file"),
        ("a.docx", lambda: as_zip({"word/document.xml": "<"}), "not a Word document"),
        ("a.xlsx", lambda: as_xlsx([["kind", "body"], ["text", "Hi"]]), "--text-field"),
        *(
            (f"a.txt{s}", lambda c=c: c(b"a" * 99)[:-6], "cut short")
            for s, c in COMPRESSORS.items()
        ),
        ("a.txt.gz", lambda: gzip.compress(b"a")[:-8] + bytes(8), "cannot unpack"),
    ],
)
def test_a_file_that_cannot_be_read_says_why(save, name, make, cause):
    with pytest.raises(InputError, match=f"{name}.*{cause}"):
        read(save(name, make()))


@pytest.mark.parametrize("name", ["a.pdf", "a.docx", "a.xlsx", "a.parquet"])
def test_a_missing_extra_is_named(save, monkeypatch, name):
    monkeypatch.setattr("spacy_st.io.extras.find_spec", lambda _: None)
    with pytest.raises(InputError, match=rf"{name}: reading .* needs the formats extra"):
        read(save(name, "content"))


def test_what_a_file_unpacks_to_in_memory_is_limited(save, monkeypatch):
    monkeypatch.setenv(LIMIT_VARIABLE, "1")
    lines = b'{"text": "%s", "spans": []}\n' % (b"a" * 1000) * 2000
    held = {
        "a.pdf.gz": gzip.compress(b"%PDF-" + lines),
        "a.docx": as_zip({"word/document.xml": lines}),
        "a.xlsx": as_zip({"xl/sharedStrings.xml": lines}),
        "b.xlsx": as_zip({"xl/worksheets/sheet1.xml": lines}),
        "a.parquet": as_parquet([{"text": lines}], compression="zstd"),
        "a.spacy": zlib.compress(lines),
    }
    for name, content in held.items():
        with pytest.raises(
            InputError, match=f"{name}: this unpacks to over 1 MB.*{LIMIT_VARIABLE}"
        ):
            read(save(name, content))
    streamed = save("a.jsonl.gz", gzip.compress(lines))
    assert len(read(streamed)) == 2000
    with pytest.raises(InputError, match="unpacks to over 1 MB"):
        read_labelled(streamed)
    with pytest.raises(InputError, match="Memory usage limit"):
        read(save("a.txt.xz", lzma.compress(b"a", preset=6)))


def as_csv(records):
    return ("id,text\n" + "".join(f"{r['id']},{r['text']}\n" for r in records)).encode()


STREAMED = {
    "a.csv": as_csv,
    **{f"a.csv{suffix}": lambda r, c=c: c(as_csv(r)) for suffix, c in COMPRESSORS.items()},
    "a.tsv": lambda records: as_csv(records).replace(b",", b"\t"),
    "a.jsonl": lambda records: "\n".join(map(json.dumps, records)),
    "array.json": lambda records: json.dumps(records),
    "indented.json.gz": lambda records: gzip.compress(json.dumps(records, indent=1).encode()),
    "objects.json": lambda records: "\n".join(json.dumps(r, indent=1) for r in records),
    "a.parquet": lambda records: as_parquet(records, row_group_size=300),
}


@pytest.mark.parametrize("name", STREAMED)
def test_memory_is_flat_at_ten_times_the_size(save, name):
    def peak(count):
        text = "They parked west of Boston. " * 30
        path = save(name, STREAMED[name]([{"id": n, "text": f"{n} {text}"} for n in range(count)]))
        reader = Reader(Vocab())
        next(reader.read(path))  # What is imported does not count.
        tracemalloc.start()
        try:
            assert sum(1 for _ in reader.read(path)) == count
            return tracemalloc.get_traced_memory()[1]
        finally:
            tracemalloc.stop()

    assert peak(3000) < 1.25 * peak(300)


def test_an_empty_text_in_a_workbooks_last_column_is_no_fault(save, caplog):
    assert texts(save("a.xlsx", as_xlsx([["id", "text"], [1, None], [2, "Oslo"]]))) == ["", "Oslo"]
    assert not caplog.messages


def test_a_folder_gives_every_format_that_is_read(save, tmp_path):
    wanted = [save(name, "") for name in ("a.csv.gz", "b.docx", "c.HTML", "d.pdf")]
    save("e.tar.gz", "")
    assert input_files([tmp_path]) == wanted
