"""OntoNotes' `.onf` files, which the user supplies: words, parts of speech and names."""

import re
from collections.abc import Iterator
from itertools import accumulate
from pathlib import Path
from typing import NamedTuple

from spacy_st.errors import InputError
from spacy_st.io.decoding import read_lines
from spacy_st.io.folders import files_under
from spacy_st.io.labelled import Labelled, Mark
from spacy_st.io.problems import Report, excerpt, refuse

_SENTENCE_RULE = "-" * 120
_HEADING = re.compile(r"([A-Z][\w ]*):\s*")
_TREE_LEAF = re.compile(r"\(([^\s()]+)\s+[^\s()]+\s*\)")
_LEAF = re.compile(r"\s{1,6}(\d{1,6})\s+(\S+)\s*")
_NAME_NOTE = re.compile(r"\s+name:")
_NAME = re.compile(r"\s+name:\s+(\S+)\s+(\d{1,6})-(\d{1,6})(?:\s.*)?")
_TRACE = "-NONE-"
_SPELLINGS = {
    **{"-LRB-": "(", "-RRB-": ")", "-LSB-": "[", "-RSB-": "]", "-LCB-": "{", "-RCB-": "}"},
    **{"/.": ".", "/?": "?", "/-": "-"},
}
_TEST_SHARE = 0.2

_Line = tuple[int, str]


class Split(NamedTuple):
    """One source's files. `is_given` is false where we had to choose the test files."""

    train: list[Path]
    test: list[Path]
    is_given: bool


def find_sets(folder: Path) -> dict[str, Split]:
    """Each source under `folder`, such as ABC, by name.

    The layout is SET/onf/{train,test}/*.onf. Of a set that has no such folders, as in the
    LDC's release, the last fifth of the files is the test part. An `onf/` beside the sets, as the
    authors have, is none of them.
    """
    sources = [path for path in sorted(folder.iterdir()) if path.is_dir()]
    sources = [source for source in sources if source.name not in ("onf", "train", "test")]
    if _looks_like_a_set(folder) and not any(map(_looks_like_a_set, sources)):
        sources = [folder]
    sets = {}
    for source in sources:
        if paths := [path for path in files_under(source) if path.suffix == ".onf"]:
            sets[source.resolve().name.upper()] = _split(source, paths)
    if not sets:
        raise InputError(f"{folder} has no .onf files: expected SET/onf/{{train,test}}/*.onf")
    return sets


def _looks_like_a_set(folder: Path) -> bool:
    return any(folder.glob("*.onf")) or any((folder / name).is_dir() for name in ("onf", "train"))


def _split(source: Path, paths: list[Path]) -> Split:
    train, test = (
        [path for path in paths if part in path.relative_to(source).parts]
        for part in ("train", "test")
    )
    split = Split(train, test, True)
    if not train and not test:
        cut = len(paths) - max(round(len(paths) * _TEST_SHARE), 1)
        split = Split(paths[:cut], paths[cut:], False)
    if not split.train or not split.test:
        raise InputError(f"{source} needs .onf files in both onf/train and onf/test")
    return split


def read_onf(path: Path, *, encoding: str | None = None, report: Report = refuse) -> list[Labelled]:
    """Sentences without their traces. A malformed one is reported and left out."""
    records, found_any = [], False
    for line, sections in _sentences(path, encoding, report):
        found_any = True
        try:
            record = _sentence(path, line, sections.get("Tree", []), sections.get("Leaves", []))
        except InputError as error:
            report(str(error))
            continue
        if record.text:
            records.append(record)
    if not found_any:
        report(f"{path}: no sentence found; in an .onf file a line of 120 dashes opens each")
    return records


def _sentences(
    path: Path, encoding: str | None, report: Report
) -> Iterator[tuple[int, dict[str, list[_Line]]]]:
    """Each sentence's first line, and the indented lines under each of its headings."""
    first = 0
    sections: dict[str, list[_Line]] = {}
    section: list[_Line] = []
    for number, line in read_lines(path, encoding, report):
        if line.rstrip() == _SENTENCE_RULE:
            if first and sections:
                yield first, sections
            first, sections, section = number, {}, []
        elif heading := _HEADING.fullmatch(line):
            section = sections.setdefault(heading[1], [])
        elif line[:1].isspace() and line.strip():
            section.append((number, line))
    if first and sections:
        yield first, sections


def _sentence(path: Path, first: int, tree: list[_Line], leaves: list[_Line]) -> Labelled:
    tags = _TREE_LEAF.findall(" ".join(line for _, line in tree))
    words: list[str] = []
    for number, line in leaves:
        if leaf := _LEAF.fullmatch(line):
            if int(leaf[1]) != len(words):
                raise InputError(f"{path}:{number}: expected leaf {len(words)}, found {leaf[1]}")
            words.append(_SPELLINGS.get(leaf[2], leaf[2]))
    if not words or len(words) != len(tags):
        raise InputError(
            f"{path}:{first}: the sentence has {len(tags)} words under Tree: and "
            f"{len(words)} under Leaves:"
        )
    is_word = [tag != _TRACE for tag in tags]
    # Where each leaf starts in the text. A trace takes up no room.
    starts = [0, *accumulate((len(w) + 1) * kept for w, kept in zip(words, is_word, strict=True))]
    spans = []
    for number, line in leaves:
        if _NAME_NOTE.match(line):
            name = _NAME.fullmatch(line)
            if not name or not int(name[2]) <= int(name[3]) < len(words):
                raise InputError(
                    f"{path}:{number}: expected 'name: LABEL FIRST-LAST' within {len(words)} "
                    f"leaves, found {excerpt(line.strip())}"
                )
            start, end = starts[int(name[2])], starts[int(name[3]) + 1] - 1
            if start < end:
                spans.append(Mark(start, end, name[1]))
    words, tags = ([x for x, kept in zip(c, is_word, strict=True) if kept] for c in (words, tags))
    return Labelled(" ".join(words), spans, source=f"{path}:{first}", words=words, tags=tags)
