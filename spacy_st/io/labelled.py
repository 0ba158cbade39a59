"""Labelled text, as every reader returns it."""

from dataclasses import dataclass, field
from typing import NamedTuple


class Mark(NamedTuple):
    """A labelled stretch of text, in character offsets."""

    start: int
    end: int
    label: str


@dataclass
class Labelled:
    """A text with its spans.

    `unknown` lists the (start, end) stretches that nobody labelled; all else is outside.
    `phrases` is None where gold phrases were not marked. `source` names the file and line.

    A corpus that comes in tokens also gives `words`, which spell `text` with at most one space
    between them, and perhaps a part of speech for each in `tags`. Sentences of one document of
    a file have the same `document` number.
    """

    text: str
    spans: list[Mark] = field(default_factory=list)
    phrases: list[Mark] | None = None
    unknown: list[tuple[int, int]] = field(default_factory=list)
    source: str = ""
    words: list[str] | None = None
    tags: list[str] | None = None
    document: int = 0
