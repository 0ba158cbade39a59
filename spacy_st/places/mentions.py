"""A mention of a place in a text, and the name that its like mentions share."""

from typing import Any

from ._candidates import Candidates
from .index import Reading


class Name:
    """What the ranker chooses for: all the mentions of one name in one sense."""

    __slots__ = ("candidates", "clues", "doubt", "index", "record")

    def __init__(self, candidates: Candidates, found: int, doubt: float = 0.0) -> None:
        self.candidates, self.clues, self.doubt = candidates, found, doubt
        self.index = 0
        self.record: tuple[Any, ...] | None = None  # The fields of its `Place`, once chosen


class Mention:
    """A span that may name a place.

    `outer` is the mention beside it that it lies in, and `is_outer` says that it is another's.
    """

    __slots__ = (
        *("candidates", "clues", "doubt", "end", "is_outer", "key", "label", "name", "outer"),
        *("postcode", "reach", "start"),
    )

    def __init__(self, start: int, end: int, label: str, doubt: float, reading: Reading) -> None:
        self.start, self.end, self.label, self.doubt = start, end, label, doubt
        self.key, self.candidates, self.clues, self.postcode = reading
        self.reach = end  # Where its qualifiers end
        self.outer: Mention | None = None
        self.is_outer = False
        self.name: Name | None = None
