"""JSON in any layout: an object a line, an array, or pretty-printed objects. All are streamed."""

import json
import re
from collections.abc import Iterable, Iterator
from itertools import chain
from typing import Any

from ...errors import InputError
from ..decoding import MAX_RECORD_CHARACTERS, split_lines
from ..fields import find_field, find_route
from ..problems import Report, excerpt

MAX_JSON_DEPTH = 100
JSON_START = re.compile(r'\s*(?:\[\s*)?\{\s*"')

Numbered = tuple[int, dict[str, Any]]
"""An object, with the line on which it starts."""

_DECODER = json.JSONDecoder(strict=False)
_TOO_DEEP = f"the JSON is nested more than {MAX_JSON_DEPTH} deep"
_GAP = re.compile(r"[\s,\ufeff]*")
_OBJECT_START = re.compile(r'\{\s*("[^"\n]{0,200}")')
_LONGEST_TOKEN = len(r"\ud83d\ude00")
_CONTEXT_CHARACTERS = 400


def read_json(chunks: Iterable[str], name: str, report: Report) -> Iterator[Numbered]:
    """Yield the objects in a text, whatever their layout. Bad ones are reported."""
    chunks, head = iter(chunks), []
    for chunk in chunks:
        head.append(chunk)
        if chunk.strip():
            break
    chunks = chain(head, chunks)
    if "".join(head[-1:]).lstrip().startswith("["):
        yield from _Scanner(chunks, name, report).objects()
        return
    lines = split_lines(chunks, name, report)
    first = _through_next_filled(lines)
    if first and _starts_longer_object(first[-1][1]):
        first += _through_next_filled(lines)
        # Otherwise it is only a broken first record.
        if not first[-1][1].startswith("{"):
            chunks = (line + "\n" for _, line in chain(first, lines))
            yield from _Scanner(chunks, name, report).objects()
            return
    yield from _line_objects(chain(first, lines), name, report)


def _line_objects(
    lines: Iterable[tuple[int, str]], name: str, report: Report
) -> Iterator[Numbered]:
    """Yield the object on each line. Blank lines are skipped and bad ones reported."""
    for number, line in lines:
        if line := line.strip():
            try:
                parsed = _checked(_DECODER.decode(line), line.count("{") + line.count("["))
            except (ValueError, RecursionError) as error:
                report(f"{name}:{number}: {_explained(error)}")
            else:
                yield number, parsed


def unwrapped(objects: Iterable[Numbered], text_field: str) -> Iterator[Numbered]:
    """Where `articles.text` passes through a list of objects, make a record of each of them."""
    outer, _, inner = text_field.partition(".")
    for number, record in objects:
        key = find_field(record, outer) if inner and not find_route(record, text_field) else None
        items = record[key] if key is not None else None
        if isinstance(items, list) and items and all(isinstance(item, dict) for item in items):
            yield from ((number, record | {str(key): item}) for item in items)
        else:
            yield number, record


def _through_next_filled(lines: Iterator[tuple[int, str]]) -> list[tuple[int, str]]:
    taken = []
    for line in lines:
        taken.append(line)
        if line[1].strip():
            break
    return taken


def _starts_longer_object(line: str) -> bool:
    try:
        _DECODER.decode(line)
    except json.JSONDecodeError as error:
        return line.lstrip().startswith("{") and error.pos >= len(line.rstrip())
    except (ValueError, RecursionError):
        pass
    return False


def _checked(parsed: Any, brackets: int) -> dict[str, Any]:
    """An object that is not too deep to write again. It has at most this many `brackets`."""
    if not isinstance(parsed, dict):
        raise InputError(f"expected a JSON object, found {excerpt(parsed)}")
    if brackets <= MAX_JSON_DEPTH:
        return parsed
    level: list[Any] = [parsed]
    for _ in range(MAX_JSON_DEPTH):
        children = (node.values() if isinstance(node, dict) else node for node in level)
        level = [child for group in children for child in group if isinstance(child, dict | list)]
        if not level:
            return parsed
    raise InputError(_TOO_DEEP)


def _explained(error: Exception) -> str:
    if isinstance(error, json.JSONDecodeError):
        return f"not JSON at column {error.colno}: {error.msg}"
    return _TOO_DEEP if isinstance(error, RecursionError) else str(error)


class _Scanner:
    """Reads objects that may cross lines or stand in arrays, holding one at a time."""

    def __init__(self, chunks: Iterator[str], name: str, report: Report) -> None:
        self.chunks, self.name, self.report = chunks, name, report
        self.text, self.position, self.line = "", 0, 1
        self.indent: str | None = ""  # What stands before `position`, if that starts a line.

    def objects(self) -> Iterator[Numbered]:
        open_arrays = 0
        while character := self._next_character():
            if character == "]" or (character == "[" and not open_arrays):
                open_arrays = int(character == "[")
                self._advance(self.position + 1)
                continue
            line = self.line
            try:
                parsed, end = self._value()
            except (ValueError, RecursionError) as error:
                if not self._recover(error):
                    return
                continue
            start = self.position
            brackets = self.text.count("{", start, end) + self.text.count("[", start, end)
            self._advance(end)
            try:
                parsed = _checked(parsed, brackets)
            except InputError as error:
                self.report(f"{self.name}:{line}: {error}")
            else:
                yield line, parsed
        if open_arrays:
            self.report(f"{self.name}:{self.line}: the array is never closed; is the file whole?")

    def _value(self) -> tuple[Any, int]:
        while True:
            try:
                return _DECODER.raw_decode(self.text, self.position)
            except json.JSONDecodeError as error:
                held = len(self.text) - self.position
                is_cut = len(self.text) - error.pos <= _LONGEST_TOKEN or "Unterminated" in error.msg
                if is_cut and held > MAX_RECORD_CHARACTERS:
                    limit = f"{MAX_RECORD_CHARACTERS:,}"
                    raise InputError(f"the object is over {limit} characters") from None
                # Doubling keeps the repeated parsing linear.
                if not is_cut or not self._read(min(held, MAX_RECORD_CHARACTERS - held)):
                    raise

    def _recover(self, error: Exception) -> bool:
        """Report a broken object, and go to the next that starts as it did, if there is one."""
        line, cause = self.line, _explained(error)
        if isinstance(error, json.JSONDecodeError):
            line += self.text.count("\n", self.position, error.pos)
            cause = f"not JSON at {excerpt(self.text[error.pos : error.pos + 20])}: {error.msg}"
        start = _OBJECT_START.match(self.text, self.position)
        if self.indent is not None and self.line > 1:
            pattern = rf"\n{re.escape(self.indent)}(\{{)"
        else:
            pattern = rf"(\{{)\s*{re.escape(start[1]) if start else ''}"
        self._advance(self.position + 1)
        following = re.compile(pattern)
        while not (found := following.search(self.text, self.position)):
            self._advance(max(self.position, len(self.text) - _CONTEXT_CHARACTERS))
            if not self._read(0):
                self.report(f"{self.name}:{line}: {cause}; no object could be read after it")
                return False
        self.report(f"{self.name}:{line}: {cause}")
        self._advance(found.start(1))
        return True

    def _next_character(self) -> str:
        while True:
            self._advance(_GAP.match(self.text, self.position).end())  # type: ignore[union-attr]
            if self.position < len(self.text) or not self._read(0):
                return self.text[self.position : self.position + 1]

    def _advance(self, position: int) -> None:
        passed = self.text[self.position : position]
        self.line += passed.count("\n")
        _, newline, last = passed.rpartition("\n")
        before = "" if newline else self.indent
        is_indent = before is not None and not last.strip() and len(before) < _CONTEXT_CHARACTERS
        self.indent = f"{before}{last}" if is_indent else None
        self.position = position

    def _read(self, characters: int) -> bool:
        """Add more than this many characters, or all that are left. False if none is."""
        parts = [self.text[self.position :]]
        for chunk in self.chunks:
            parts.append(chunk)
            if (characters := characters - len(chunk)) < 0:
                break
        if len(parts) > 1:
            self.text, self.position = "".join(parts), 0
        return len(parts) > 1
