"""Public corpora of times and names, with the parts that no model of ours may learn from."""

from spacy_st.io.conll import read_conll
from spacy_st.io.labelled import Labelled, Mark
from spacy_st.io.timex import read_timex

from .locations import corpus_path

_WIKIWARS_FILES = {"train": range(1, 15), "dev": range(15, 17), "test": range(17, 23)}
_WNUT_FILES = {
    "train": "wnut17train.conll",
    "dev": "emerging.dev.conll",
    "test": "emerging.test.annotated",
}


def read_wikiwars(*parts: str) -> list[Labelled]:
    """Paragraphs with TIMEX spans: files 1-14 are train, 15-16 dev and 17-22 test."""
    numbers = {number for part in parts for number in _WIKIWARS_FILES[part]}
    paths = sorted(corpus_path("wikiwars").glob("*.key.xml"))
    return [record for p in paths if int(p.name[:2]) in numbers for record in read_timex(p)]


def read_wikigold(*parts: str) -> list[Labelled]:
    """Sentences. Of every ten documents, the fifth and tenth are test and the third is dev."""
    records = read_conll(corpus_path("wikigold/wikigold.conll.txt"))
    documents = sorted({record.document for record in records})
    part_of = {
        document: {4: "test", 9: "test", 2: "dev"}.get(index % 10, "train")
        for index, document in enumerate(documents)
    }
    return [record for record in records if part_of[record.document] in parts]


def read_wnut(*parts: str) -> list[Labelled]:
    paths = [corpus_path(f"wnut17/{_WNUT_FILES[part]}") for part in parts]
    return [record for path in paths for record in read_conll(path)]


def read_btc() -> list[Labelled]:
    """The tweets of the Broad Twitter Corpus, all of which may be learnt from."""
    paths = sorted(corpus_path("btc").glob("*.conll"))
    return [record for path in paths for record in read_conll(path, report=lambda problem: None)]


def read_uner(*parts: str) -> list[Labelled]:
    """Sentences of email, reviews and blogs, as they were written.

    The corpus's test file is test. Of its dev file every fifth document is dev, and the rest train.
    """
    records = _read_uner_file("test") if "test" in parts else []
    for record in _read_uner_file("dev") if {"train", "dev"} & {*parts} else []:
        if ("train" if record.document % 5 else "dev") in parts:
            records.append(record)
    return records


def _read_uner_file(name: str) -> list[Labelled]:
    records, document = [], 0
    text = corpus_path(f"uner-ewt/en_ewt-ud-{name}.iob2").read_text("utf8")
    for block in text.strip().split("\n\n"):
        document += block.startswith("# newdoc")
        sentence = block.partition("# text = ")[2].partition("\n")[0]
        spans: list[Mark] = []
        end = 0
        for row in (line.split("\t") for line in block.split("\n") if not line.startswith("#")):
            start = sentence.index(row[1], end)
            end = start + len(row[1])
            if row[2] != "O":
                spans.append(
                    Mark(spans.pop().start if row[2][0] == "I" else start, end, row[2][2:])
                )
        records.append(Labelled(sentence, spans, document=document))
    return records


def whole_documents(sentences: list[Labelled]) -> list[Labelled]:
    """Join each document's sentences, with a blank line between them."""
    documents: dict[int, Labelled] = {}
    for sentence in sentences:
        document = documents.setdefault(sentence.document, Labelled(""))
        before = len(document.text)
        document.spans += [Mark(s + before, e + before, label) for s, e, label in sentence.spans]
        document.text += sentence.text + "\n\n"
    return list(documents.values())
