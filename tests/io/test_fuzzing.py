"""Damaged files are read or reported, and whatever is read can be trained on or tagged.

Set SPACY_ST_FUZZ_ROUNDS for a longer run.
"""

import io
import json
import os
import random
import zlib

import pytest
import spacy
import srsly
from saved_files import COMPRESSORS, as_docx, as_parquet, as_pdf, as_xlsx
from spacy.tokens import DocBin

from spacy_st.errors import InputError
from spacy_st.io.docs import to_doc
from spacy_st.io.inline import parse_inline
from spacy_st.io.inputs import Reader
from spacy_st.io.labelled_files import read_labelled
from spacy_st.io.tagger import Tagger
from spacy_st.io.writers import WRITERS
from spacy_st.io.writers.base import Style

ROUNDS = int(os.environ.get("SPACY_ST_FUZZ_ROUNDS", 150))
BLANK = spacy.blank("en")
INLINE = "[Zoë|P] is {place:[west of|G] [Boston|L]} \\[1\\].\n"
JSON = (
    '{"id": 1, "text": "Zoë is in Oslo", "spans": [[0, 3, "P"]], "unknown": [[4, 6]]}\n'
    '{"text": "near Rome", "ents": [{"start": 5, "end": 9, "label": "L"}], '
    '"phrases": [[0, 9, "PLACE"]], "answer": "accept", "meta": {"a": [1.5, null]}}\n'
)
LABELLED = {
    "a.conll": "-DOCSTART- X O\n\n# id = 1\nZoë NNP B-P\nin IN O\nNew NNP B-L\nYork NNP L-L\n",
    "a.csv": 'Title\nword;tag;note\nZoë;P;"a\nb"\n";";O;\n;;\nOslo;L;\n',
    "a.jsonl": JSON,
    "a.tml": '<?xml encoding="latin-1"?><TEXT>é &#65; <TIMEX3 a="b">May <TIMEX3>1</TIMEX3>'
    "</TIMEX3>\n\n<s><![CDATA[x]]><!-- y --></s></TEXT>",
    "a.txt": INLINE,
}
TO_TAG = {
    "a.txt": "Zoë is west of Boston.\n\nShe left 3 days ago.\n",
    "a.jsonl": JSON,
    "a.csv": 'Title\nid,text,\n1,"Zoë, west of\nBoston",\n2,=near Oslo\n',
    "a.json": json.dumps([{"text": "Zoë is in Oslo", "in": [{}]}, {"text": "near Rome"}], indent=1),
    "a.html": '<meta charset="latin-1"><p>Zoë is <b>west</b>&nbsp;of Boston<!-- x --><br>today',
    "a.tsv": 'sep=\t\nid\ttext\n1\t"Zoë" is in Oslo\n',
}
FRAGMENTS = [
    *(bytes([byte]) for byte in b'\0\r\n\t ",;|[]{}<>&\\-#=0\x81\xff'),
    *(b"\xff\xfe", b"\xef\xbb\xbf", b"\xed\xa0\x80", b"\xc2\xa0", b"\xe2\x80\xa8", b"\n\n"),
    *(b"\\ud800", b"\\u0000", b"null", b"[]", b"{}", b"true", b"1e999", b"9" * 30, b'""'),
    *(b"</TIMEX3>", b"<TIMEX2>", b"&#xd800;", b"&#0;", b"B-", b"text", b"x" * 300),
]
VALUES = [None, True, -1, 2**63, 1.5, "", "x", b"", b"\x90", b"\x91\x01", [], [None], {}, {"a": 1}]


def damaged(content, generator):
    for _ in range(generator.randint(1, 4)):
        start = generator.randrange(len(content) + 1)
        end = start + generator.choice([0, 0, 1, 1, 3, 12, 60])
        other = generator.randrange(len(content) + 1)
        choices = [b"", generator.randbytes(1), content[other : other + 20]]
        middle = generator.choice(generator.choice([choices, FRAGMENTS]))
        content = content[:start] + middle + content[end:]
    return content


def damaged_value(value, generator):
    """Damage one part, so that the rest of the structure still parses."""
    if isinstance(value, dict | list) and value and generator.random() < 0.85:
        key = generator.choice(list(value) if isinstance(value, dict) else range(len(value)))
        value[key] = damaged_value(value[key], generator)
        return value
    if isinstance(value, bytes) and value and generator.random() < 0.85:
        at = generator.randrange(len(value))
        return value[:at] + generator.randbytes(1) + value[at + 1 :]
    return generator.choice(VALUES)


def damaged_files(folder, name, sample):
    doc = to_doc(BLANK, parse_inline(INLINE))
    doc.user_data["id"] = 1
    packed = zlib.decompress(DocBin(docs=[doc, doc], store_user_data=True).to_bytes())
    for seed in range(ROUNDS):
        generator = random.Random(seed)
        if name == "a.spacy":
            message = damaged_value(srsly.msgpack_loads(packed), generator)
            content = zlib.compress(srsly.msgpack_dumps(message))
        elif name == "a.jsonl" and seed % 2:
            record = damaged_value(json.loads(generator.choice(sample.splitlines())), generator)
            content = json.dumps(record, default=repr).encode()
        else:
            content = damaged(sample.encode(generator.choice(["utf8"] * 5 + ["utf16"])), generator)
        (folder / name).write_bytes(content)
        yield folder / name


@pytest.fixture(scope="module")
def tagger():
    return Tagger()


@pytest.mark.parametrize("name", [*LABELLED, "a.spacy"])
def test_labelled_readers(tmp_path, name):
    problems, docs = [], DocBin()
    for path in damaged_files(tmp_path, name, LABELLED.get(name)):
        for record in read_labelled(path, report=problems.append):
            assert all(0 <= start < end <= len(record.text) for start, end, _ in record.spans)
            try:
                doc = to_doc(BLANK, record, problems.append)
            except InputError as error:
                problems.append(str(error))
            else:
                assert len(doc.text) == len(record.text)
                docs.add(doc)
    assert len(docs) and problems and docs.to_bytes()
    assert all(problem.startswith(str(tmp_path / name)) for problem in problems)


@pytest.mark.parametrize("name", [*TO_TAG, "a.spacy"])
def test_readers_and_writers_for_tagging(tmp_path, tagger, name):
    problems = []
    files = {format: io.BytesIO() for format in WRITERS if format != "map"}
    writers = {file: WRITERS[format](tagger.annotations, Style()) for format, file in files.items()}
    for file, writer in writers.items():
        writer.start(file, None)
    for path in damaged_files(tmp_path, name, TO_TAG.get(name)):
        records = Reader(tagger.nlp.vocab, report=problems.append).read(path)
        for record, pieces in tagger.tag(records):
            pieces = list(pieces)
            for file, writer in writers.items():
                for chunk in writer.render(record, pieces):
                    writer.write(file, chunk)
    for file, writer in writers.items():
        writer.finish(file)
    records = [json.loads(line) for line in files["jsonl"].getvalue().decode().splitlines()]
    spans = [(r["text"], span) for r in records for span in r["spans"] + r["phrases"]]
    assert spans and problems
    assert all(text[span["start"] : span["end"]] == span["text"] for text, span in spans)
    assert all(problem.startswith(str(tmp_path / name)) for problem in problems)


@pytest.mark.parametrize("attribute", ["TAG", "ENT_KB_ID", "ENT_TYPE"])
def test_a_spacy_file_that_lacks_a_string_is_damaged(tmp_path, attribute):
    docs = DocBin(docs=[to_doc(BLANK, parse_inline(INLINE))])
    docs.tokens[0][0, docs.attrs.index(spacy.attrs.IDS[attribute])] = 1 << 40
    docs.to_disk(tmp_path / "a.spacy")
    with pytest.raises(InputError, match="damaged"):
        read_labelled(tmp_path / "a.spacy")


BINARY = {
    "a.docx": lambda: as_docx(["west of Boston"]),
    "a.xlsx": lambda: as_xlsx([["word", "text", "tag"], ["Oslo", "in Oslo", "B-L"]]),
    "a.pdf": lambda: as_pdf(["west of Boston"]),
    "a.parquet": lambda: as_parquet([{"text": "in Oslo", "spans": []}]),
    **{f"a.jsonl{s}": lambda c=c: c(JSON.encode()) for s, c in COMPRESSORS.items()},
}


@pytest.mark.parametrize("name", BINARY)
def test_a_damaged_binary_file_is_reported_by_name(tmp_path, name):
    problems, path, content = [], tmp_path / name, BINARY[name]()
    for seed in range(ROUNDS // 3):
        path.write_bytes(damaged(content, random.Random(seed)))
        assert all(r.source for r in Reader(BLANK.vocab, report=problems.append).read(path))
        read_labelled(path, report=problems.append)
    assert problems
    assert all(problem.startswith(str(path)) and "\n" not in problem for problem in problems)
