"""Corpora of times with their values: TempEval-3's news, WikiWars and Recognizers-Text's cases.

A fifth of the news and of the cases, by a hash, and WikiWars 17 to 22 are the test part.
"""

import html
import json
import re
import zlib
from dataclasses import dataclass
from datetime import datetime
from typing import Any, NamedTuple

from .locations import corpus_path

_FIRST_WIKIWARS_TEST = 17
_TAG = re.compile(r"<(/?)(\w+)([^<>]*)>")
_VALUE = re.compile(r'\bval(?:ue)?="([^"]*)"')


class Mention(NamedTuple):
    """A time expression, by character, with its TimeML value."""

    start: int
    end: int
    value: str


@dataclass(frozen=True)
class Document:
    """A text, the day on which it was written, and its time expressions."""

    name: str
    text: str
    date: str
    mentions: list[Mention]


@dataclass(frozen=True)
class Case:
    """A sentence with one time expression, and the readings that Recognizers-Text accepts."""

    parser: str
    text: str
    now: datetime | None
    start: int
    end: int
    timex: str
    readings: list[dict[str, Any]]


def part_of(name: str) -> str:
    """The part that a document or a case belongs to: test for one in five, or else dev."""
    return "test" if zlib.crc32(name.encode()) % 5 == 0 else "dev"


def read_news(part: str) -> list[Document]:
    """TimeBank and AQUAINT, as cleaned for TempEval-3."""
    paths = sorted(corpus_path("tempeval3").glob("*/*.tml"))
    return [_document(p.stem, p.read_text("utf8")) for p in paths if part_of(p.stem) == part]


def read_wars(part: str) -> list[Document]:
    """WikiWars. Of nested expressions, the outermost counts."""
    paths = sorted(corpus_path("wikiwars").glob("*.key.xml"))
    wanted = [p for p in paths if (int(p.name[:2]) >= _FIRST_WIKIWARS_TEST) == (part == "test")]
    return [_document(p.name.split(".")[0], p.read_text("utf8")) for p in wanted]


def read_cases(part: str) -> list[list[Case]]:
    """The cases of Recognizers-Text's English parsers. A few have several expressions."""
    cases = []
    for path in sorted(corpus_path("recognizers").glob("*Parser.json")):
        for case in json.loads(path.read_text("utf-8-sig")):
            if part_of(case["Input"]) == part:
                cases.append([_case(path.stem, case, r) for r in case["Results"] if r.get("Value")])
    return cases


def _case(parser: str, case: dict[str, Any], result: dict[str, Any]) -> Case:
    text, value = case["Input"], result["Value"]
    written = case.get("Context", {}).get("ReferenceDateTime")
    now = datetime.fromisoformat(written[:19]) if written else None
    start = text.lower().find(result["Text"].lower())
    start = start if start >= 0 else result["Start"]
    readings = [value[key] for key in ("FutureResolution", "PastResolution") if key in value]
    end = start + len(result["Text"])
    return Case(parser, text, now, start, end, value.get("Timex", ""), readings)


def _document(name: str, content: str) -> Document:
    head, _, body = content.partition("<TEXT>")
    body = body.partition("</TEXT>")[0]
    text, position = "", 0
    opened: list[tuple[int, str]] = []
    mentions = []
    for tag in _TAG.finditer(body):
        text += html.unescape(body[position : tag.start()])
        position = tag.end()
        if not tag[2].startswith("TIMEX") or tag[3].endswith("/"):
            continue
        if not tag[1]:
            opened.append((len(text), "".join(_VALUE.findall(tag[3])[:1])))
            continue
        start, value = opened.pop()
        if not opened:
            mentions.append(Mention(start, len(text), value))
    text += html.unescape(body[position:])
    return Document(name, text, _VALUE.findall(head)[0][:10], mentions)
