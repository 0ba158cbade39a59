"""The paper's Expanded Spatiotemporal corpus (EST), which went through a spreadsheet.

Its `test` folder holds everything that is labelled, and its `train` folder the unlabelled pool.
A snippet's text here is its tokens joined by spaces.
"""

import csv
import io
from collections.abc import Iterator
from itertools import groupby
from pathlib import Path

from spacy_st.errors import InputError
from spacy_st.io.labelled import Labelled, Mark
from spacy_st.labels import LABELS

from .locations import asset_path, corpus_path

# Their snippets carry no tags at all, so training on them would teach "outside".
NEVER_TAGGED = ("at the same time.test.csv", "recently.test.csv", "half of an hour.test.csv")
_MISTYPED = {"S": "ST", "UBUB": "UB"}


def read_est_file(path: Path) -> list[Labelled]:
    """The snippets of one file. Each `source` is the file's name and the record's number."""
    records: list[list[tuple[str, str]]] = []
    for row in _rows(path.read_text("utf-8-sig")):
        if len(row) > 2 and row[2].startswith(("http", "url")):
            records.append([])
        elif row and row[0].strip():
            if not records:
                raise InputError(f"{path}: the token {row[0]!r} comes before any header row")
            tag = row[1].strip().upper() if len(row) > 1 else ""
            records[-1].append(("." if row[0] == "0" else row[0], _MISTYPED.get(tag, tag)))
    return [_snippet(tokens, f"{path.name}:{n}") for n, tokens in enumerate(records, 1)]


def _rows(content: str) -> Iterator[list[str]]:
    if "\t" in content.partition("\n")[0]:
        yield from (line.split("\t") for line in content.split("\n"))
        return
    # In the comma-separated file, quoted cells have swallowed runs of tab-separated rows.
    for row in csv.reader(io.StringIO(content)):
        if row and "\n" in row[0]:
            yield from (line.split("\t") for line in row[0].split("\n"))
        else:
            yield row


def _snippet(tokens: list[tuple[str, str]], source: str) -> Labelled:
    spans, start = [], 0
    for tag, run in groupby(tokens, key=lambda token: token[1]):
        end = start + len(" ".join(word for word, _ in run))
        if tag in LABELS:
            spans.append(Mark(start, end, tag))
        start = end + 1
    words = [word for word, _ in tokens]
    return Labelled(" ".join(words), spans, source=source, words=words)


def read_est(*parts: str) -> list[Labelled]:
    """The labelled snippets of the given parts (train, dev, test) of our fixed split."""
    with asset_path("est-split.tsv").open(encoding="utf8") as file:
        split = {f"{r['file']}:{r['record']}": r for r in csv.DictReader(file, delimiter="\t")}
    folder = corpus_path("est/test")
    snippets = {s.source: s for path in folder.glob("*.csv") for s in read_est_file(path)}
    if missing := sorted(split.keys() - snippets.keys()):
        raise InputError(f"{folder} is incomplete: it has no record {missing[0]}")
    return [snippets[source] for source, row in split.items() if row["split"] in parts]


def without_untagged(snippets: list[Labelled]) -> list[Labelled]:
    return [snippet for snippet in snippets if not snippet.source.startswith(NEVER_TAGGED)]


def read_pool() -> list[str]:
    """The unlabelled snippets as they come, with repeats and copies of labelled ones."""
    paths = sorted(corpus_path("est/train").glob("*.train"))
    return [snippet.text for path in paths for snippet in read_est_file(path)]


def read_79_sentences() -> list[str]:
    """The lines of the authors' own temporal test sentences."""
    lines = corpus_path("est/79sents.txt").read_text("utf-8-sig").splitlines()
    return [line.strip() for line in lines if line.strip()]
