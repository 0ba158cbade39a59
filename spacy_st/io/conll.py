"""CoNLL columns: a token a row, its tag last, and a blank line after each sentence.

Tags may follow IO, IOB1, IOB2, BILOU or IOBES, or be bare labels. `-` means unknown.
"""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import accumulate, groupby
from pathlib import Path
from typing import TYPE_CHECKING

from ..errors import InputError
from .columns import TAG_HEADERS, WORD_HEADERS, Row, break_sentences, split_columns
from .decoding import read_lines
from .labelled import Labelled, Mark
from .problems import Report, excerpt, refuse, warn

if TYPE_CHECKING:
    from spacy.tokens import Doc, Token

_UNKNOWN = "-"
_OUTSIDE_TAGS = ("O", "", "_")
_PREFIXED = re.compile(r"([BILUES])-(\S+)")
_DOCUMENT_STARTS = ("-DOCSTART-", "###MEDLINE:")


@dataclass
class _Layout:
    """Where a file keeps what, counting columns from 0, and how it spells its tags."""

    width: int
    word: int
    tag: int
    prefixed: bool
    outside: str

    def tag_of(self, cells: list[str]) -> str | None:
        """A row's tag, or None if the row is malformed."""
        if not self.word < len(cells) <= self.width or not cells[self.word]:
            return None
        tag = cells[self.tag] if self.tag < len(cells) else ""
        if tag in (self.outside, _UNKNOWN):
            return tag
        return tag if (_PREFIXED.fullmatch(tag) if self.prefixed else tag) else None


def read_conll(
    path: Path,
    *,
    tag_column: int | None = None,
    outside: str | None = None,
    encoding: str | None = None,
    report: Report = refuse,
) -> list[Labelled]:
    """Read sentences, with their `words`, their `document` and any part-of-speech `tags`.

    `tag_column` counts from 1. `outside` is the tag for "no span", where the file leaves that in
    doubt. A malformed row is reported, and its token is left unknown.
    """
    header, rows = split_columns(list(read_lines(path, encoding, report)))
    return labelled_rows(path, header, rows, tag_column, outside, report)


def labelled_rows(
    path: Path,
    header: list[str],
    rows: list[Row],
    tag_column: int | None,
    outside: str | None,
    report: Report,
) -> list[Labelled]:
    """Read rows that are already split into cells, as `read_conll` does."""
    rows = list(break_sentences(header, rows))
    tokens = [cells for _, cells in rows if cells and not _starts_document(cells)]
    if not tokens:
        return []
    layout = _find_layout(path, header, tokens, tag_column, outside)
    return [
        _sentence(path, sentence, layout, document, report)
        for document, sentence in _sentences(rows, layout)
    ]


def to_conll(*docs: Doc) -> str:
    """Write the words, and a column of IOB2 tags for each `Doc` of those words.

    A blank line follows each paragraph.
    """
    paragraphs: list[list[str]] = [[]]
    for tokens in zip(*docs, strict=True):
        word = tokens[0].text
        if not word.isspace():
            paragraphs[-1].append(" ".join(["_".join(word.split()), *map(_iob2_tag, tokens)]))
        elif word.count("\n") > 1 and not any(token.ent_type for token in tokens):
            paragraphs.append([])
    return "".join("\n".join(rows) + "\n\n" for rows in paragraphs if rows)


def _iob2_tag(token: Token) -> str:
    if token.ent_type:
        return f"{token.ent_iob_}-{'_'.join(token.ent_type_.split())}"
    return token.ent_iob_ or _UNKNOWN


def _find_layout(
    path: Path,
    header: list[str],
    tokens: list[list[str]],
    tag_column: int | None,
    outside: str | None,
) -> _Layout:
    widths = Counter(len(cells) for cells in tokens if len(cells) > 1)
    if not widths and not header:
        raise InputError(f"{path}: no column of tags; CoNLL rows have a word and its tag")
    width = len(header) or widths.most_common(1)[0][0]
    numbered = width > 2 and sum(cells[0].isdigit() for cells in tokens) > 0.9 * len(tokens)
    word = next((i for i, name in enumerate(header) if name in WORD_HEADERS), int(numbered))
    tag = max((i for i, name in enumerate(header) if name in TAG_HEADERS), default=width - 1)
    if tag_column is not None:
        if not 0 < tag_column <= width:
            raise InputError(f"{path}: --tag-column is {tag_column}, but rows have {width} columns")
        tag = tag_column - 1
    tags = Counter(cells[tag] if tag < len(cells) else "" for cells in tokens)
    labels = [name for name in tags.elements() if name not in (*_OUTSIDE_TAGS, _UNKNOWN, outside)]
    prefixed = sum(bool(_PREFIXED.fullmatch(name)) for name in labels) * 2 >= len(labels)
    if set(labels) == {"B", "I"}:
        raise InputError(f"{path}: the tags B and I carry no label; write them as B-X and I-X")
    if outside is None:
        outside = _find_outside(path, tags, prefixed)
    return _Layout(width, word, tag, prefixed, outside)


def _find_outside(path: Path, tags: Counter[str], prefixed: bool) -> str:
    """Without prefixes, `O` could be outside or the label for an organisation."""
    present = [tag for tag in _OUTSIDE_TAGS if tag in tags]
    commonest, count = tags.most_common(1)[0]
    if not prefixed and not present:
        raise InputError(
            f"{path}: no tag is known to mean outside, and the commonest is {excerpt(commonest)}; "
            "name that tag with --outside, or another column with --tag-column"
        )
    if not prefixed and "O" in present:
        # Most tokens are outside, so a tag that outnumbers O may be the one that says so.
        if len(present) > 1 or count > tags["O"]:
            rival = excerpt(present[1] if len(present) > 1 else commonest)
            raise InputError(
                f"{path}: both 'O' and {rival} are used as tags, so 'O' may mean "
                f"organisation; say which is outside with --outside O or --outside {rival}"
            )
        warn(
            f"{path}: the tags have no prefixes, so every 'O' is read as outside; write "
            "organisations as B-O and I-O, or confirm this with --outside O"
        )
    return present[0] if present else "O"


def _starts_document(cells: list[str]) -> bool:
    return bool(cells) and cells[0].startswith(_DOCUMENT_STARTS)


def _sentences(rows: list[Row], layout: _Layout) -> Iterator[tuple[int, list[Row]]]:
    """Yield each sentence's rows, with the number of its document."""
    document, document_has_text = 0, False
    for is_sentence, group in groupby(rows, lambda r: bool(r[1]) and not _starts_document(r[1])):
        block = list(group)
        if is_sentence:
            first = next((i for i, r in enumerate(block) if not _is_comment(r[1], layout)), None)
            if first is not None:
                yield document, block[first:]
                document_has_text = True
        elif document_has_text and any(cells for _, cells in block):
            document, document_has_text = document + 1, False


def _is_comment(cells: list[str], layout: _Layout) -> bool:
    is_setting = len(cells) == 1 and "=" in cells[0]
    return cells[0].startswith("#") and (is_setting or layout.tag_of(cells) is None)


def _sentence(
    path: Path, rows: list[Row], layout: _Layout, document: int, report: Report
) -> Labelled:
    words, tags, parts_of_speech = [], [], []
    for number, cells in rows:
        tag = layout.tag_of(cells)
        if tag is None:
            report(f"{path}:{number}: expected a word and its tag, found {excerpt(cells)}")
        if layout.word < len(cells) and cells[layout.word]:
            words.append(cells[layout.word])
            tags.append(_UNKNOWN if tag is None else tag)
            parts_of_speech.append("".join(cells[layout.word + 1 : layout.word + 2]))
    starts = [0, *accumulate(len(word) + 1 for word in words)]
    return Labelled(
        " ".join(words),
        [Mark(starts[a], starts[b] - 1, label) for a, b, label in _runs(tags, layout)],
        unknown=[(starts[i], starts[i + 1] - 1) for i, tag in enumerate(tags) if tag == _UNKNOWN]
        if layout.outside != _UNKNOWN
        else [],
        source=f"{path}:{rows[0][0]}",
        words=words,
        tags=parts_of_speech if layout.tag > layout.word + 1 else None,
        document=document,
    )


def _runs(tags: list[str], layout: _Layout) -> list[tuple[int, int, str]]:
    """Spans as token ranges. One rule reads every scheme, as in the CoNLL scorer."""
    runs: list[tuple[int, int, str]] = []
    open_label = None
    for index, tag in enumerate(tags):
        if tag in (layout.outside, _UNKNOWN):
            open_label = None
            continue
        prefix, label = (tag[0], tag[2:]) if layout.prefixed else ("I", tag)
        start = runs.pop()[0] if prefix in "ILE" and label == open_label else index
        runs.append((start, index + 1, label))
        open_label = label if prefix in "BI" else None
    return runs
