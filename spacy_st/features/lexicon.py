"""What a model knows of words before it sees any text. Every model file carries its own."""

from dataclasses import dataclass
from enum import IntEnum, IntFlag
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from ._keys import KeyIndex, text_key, words_key
from ._words import WordCache

# These three mirror attributes.pxd.
LEXICON_COLUMNS = (
    *("cluster", "branch", "name_cluster", "capitals", "topic", "theme"),
    *("gazetteer", "kind", "speech", "role", "name_words"),
    *("sense", "domain", "name_type"),
)
Role = IntEnum("Role", "NOUN MODIFIER DETERMINER VERB ADVERB FUNCTION", start=0)
Listed = IntFlag(
    "Listed",
    "COUNTRY REGION REGION_CODE CITY TOWN GIVEN_NAME SURNAME HOLIDAY VILLAGE COUNTY "
    "ORGANISATION SITE",
)


@dataclass(frozen=True, eq=False)
class Lexicon:
    """`columns` has a row for each of the `entries`, and `lemmas` a key for each `inflected`."""

    entries: KeyIndex
    columns: NDArray[np.uint16]
    inflected: KeyIndex
    lemmas: NDArray[np.uint32]

    def __post_init__(self) -> None:
        shapes = (len(self.entries.keys), len(LEXICON_COLUMNS)), self.inflected.keys.shape
        if (self.columns.shape, self.lemmas.shape) != shapes:
            raise ValueError("the lexicon's arrays do not fit together")

    @classmethod
    def of(cls, entries: dict[str, dict[str, int]], lemmas: dict[str, str]) -> "Lexicon":
        """From plain lower-case words. An entry may be a name of several, between spaces."""
        rows = {words_key(words.split(" ")): values for words, values in entries.items()}
        columns = [[values.get(name, 0) for name in LEXICON_COLUMNS] for values in rows.values()]
        keys = {text_key(word): text_key(lemma) for word, lemma in lemmas.items()}
        return cls(
            KeyIndex(np.array(list(rows), np.uint32)),
            np.array(columns, np.uint16).reshape(-1, len(LEXICON_COLUMNS)),
            KeyIndex(np.array(list(keys), np.uint32)),
            np.array(list(keys.values()), np.uint32),
        )

    @cached_property
    def words(self) -> WordCache:
        return WordCache(self)
