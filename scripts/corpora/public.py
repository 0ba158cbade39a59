"""WikiWars, wikigold and WNUT-17, with the parts that no model of ours may learn from."""

from spacy_st.io.conll import read_conll
from spacy_st.io.labelled import Labelled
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
