"""The cells of a CoNLL file, which a script or a spreadsheet may have written.

A CSV reader will not do: in most such files a quotation mark is a token like any other.
"""

import csv
import re
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice

WORD_HEADERS = {"word", "words", "token", "tokens", "form", "text"}
TAG_HEADERS = {"tag", "tags", "label", "labels", "ner", "ner_tag", "ner_tags", "entity", "chunk"}

_HEADERS = WORD_HEADERS | TAG_HEADERS
_GROUP_HEADER = re.compile(
    r"(?:sent(?:ence)?|doc(?:ument)?)[ _.-]?(?:#|id|idx|index|no\.?|nr|num|number)?"
)
_NUMBERED = re.compile(r"\S{0,99} ?\d+")
_SEPARATORS = ("\t", " ", ";", ",", "|")
_SAMPLE_LINES = 200
_HEADER_LINES = 10
_CELL_LINES = 20
# A spreadsheet quotes cells with these characters; other quotes between tabs belong to the token.
_QUOTED = re.compile(r'"(?=.*(?:""|[,; ]).).*"')

Row = tuple[int, list[str]]
"""A line's number and its cells, without the empty ones at its end."""


def split_columns(lines: list[tuple[int, str]]) -> tuple[list[str], list[Row]]:
    """The column names in lower case, if there are any, and the rows under them."""
    separator = _find_separator([line for _, line in lines])
    for index, (_, line) in enumerate(lines[:_HEADER_LINES]):
        names = [cell.casefold() for cell in _split(line, separator)]
        if _is_header(names):
            return names, list(_rows_under(names, lines[index + 1 :], separator))
    return [], [(number, _split(line, separator)) for number, line in lines]


def split_header(rows: list[Row]) -> tuple[list[str], list[Row]]:
    """Like `split_columns`, for the rows of a workbook."""
    rows = [(number, _trimmed(cells)) for number, cells in rows]
    for index, (_, cells) in enumerate(rows[:_HEADER_LINES]):
        if _is_header(names := [cell.casefold() for cell in cells]):
            under = rows[index + 1 :]
            return names, [(n, row if _has_token(names, row) else []) for n, row in under]
    return [], rows


def break_sentences(names: list[str], rows: list[Row]) -> Iterator[Row]:
    """Add an empty row wherever a column such as `Sentence #` or `doc_id` takes a new value.

    Where sentences are numbered, the file's own empty rows end none.
    """
    columns = [index for index, name in enumerate(names) if _GROUP_HEADER.fullmatch(name)]
    current = dict.fromkeys(columns, "")
    first = dict(zip(names, next((cells for _, cells in rows if cells), []), strict=False))
    is_numbered = any(
        names[i].startswith("sent") and _NUMBERED.fullmatch(first.get(names[i], ""))
        for i in columns
    )
    for number, cells in rows:
        if is_numbered and not cells:
            continue
        # The value may stand on every row, or only on the first.
        changed = {
            i: cells[i] for i in columns if i < len(cells) and cells[i] not in ("", current[i])
        }
        if changed:
            current |= changed
            yield number, []
        yield number, cells


def _is_header(names: list[str]) -> bool:
    return bool(WORD_HEADERS.intersection(names) and TAG_HEADERS.intersection(names))


def _has_token(names: list[str], cells: list[str]) -> bool:
    """The row between two sentences may still have a note or a number."""
    return any(cell and name in _HEADERS for name, cell in zip(names, cells, strict=False))


def _find_separator(lines: list[str]) -> str:
    sample = list(islice(filter(str.strip, lines), _SAMPLE_LINES))
    # A tab is never part of a token, so it settles the matter if it is common at all.
    if sum("\t" in line for line in sample) * 2 > len(sample):
        return "\t"
    for mark in ",;|":
        for line in sample[:_HEADER_LINES]:
            if _is_header([cell.casefold() for cell in _split(line, mark)]):
                return mark
    # In `Oslo, B-L` the space only pads the comma.
    sample = [re.sub(r"(?<=\S[;,]) ", "", line.strip(" ")) for line in sample]
    return max(_SEPARATORS, key=lambda mark: sum(mark in line for line in sample))


def _rows_under(names: list[str], lines: list[tuple[int, str]], separator: str) -> Iterator[Row]:
    """A column of notes may have quoted line breaks. A word never has."""
    word = next(index for index, name in enumerate(names) if name in WORD_HEADERS)
    index = 0
    while index < len(lines):
        number, line = lines[index]
        cells, taken = _split(line, separator), 1
        if line.count('"') % 2 and separator != " ":
            following = (text + "\n" for _, text in lines[index : index + _CELL_LINES])
            reader = csv.reader(following, delimiter=separator, strict=True)
            with suppress(csv.Error):
                joined = next(reader)
                if reader.line_num > 1 and word < len(joined) and "\n" not in joined[word]:
                    cells, taken = _trimmed(joined), reader.line_num
        is_full_width = line.count(separator) + 1 == len(names)
        yield number, [] if is_full_width and not _has_token(names, cells) else cells
        index += taken


def _split(line: str, separator: str) -> list[str]:
    if separator == " ":
        return re.findall(r"[^ \t]+", line) if line.strip() else []
    cells = line.split(separator)
    all_quoted = line.startswith('"') and line.endswith('"')
    if '"' in line and (separator != "\t" or all_quoted or _QUOTED.fullmatch(cells[0])):
        with suppress(csv.Error):  # Not quoting after all: the token is a quotation mark.
            cells = next(
                csv.reader([line], delimiter=separator, strict=True, skipinitialspace=True)
            )
    return _trimmed(cells)


def _trimmed(cells: list[str]) -> list[str]:
    cells = [cell.strip() for cell in cells]
    while cells and not cells[-1]:
        cells.pop()
    return cells
