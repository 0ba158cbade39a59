"""Looking a name up, as it stands, in all of a pipeline's gazetteers."""

from collections.abc import Sequence
from typing import NamedTuple

from . import clues
from ._candidates import Candidates, find
from .entries import Level, Usage
from .gazetteer import Gazetteer, bundled
from .names import name_key


def bits(*members: int) -> int:
    """A set of usages or of levels, as `find` and `Candidates.of_levels` take it."""
    return sum(1 << member for member in members)


USUAL = bits(Usage.MAIN, Usage.ALIAS, Usage.SHORT)
NAMES = USUAL | bits(Usage.OTHER)
CODES = bits(Usage.CODE)
QUALIFIERS = bits(Usage.QUALIFIER)
NATIONALITIES = bits(Usage.NATIONALITY)
_ALL_LEVELS = bits(*Level)
DIVISIONS = bits(Level.COUNTRY, Level.STATE)
NAMESAKES = _ALL_LEVELS & ~bits(Level.POSTCODE, Level.AIRPORT)
SITES = bits(Level.AIRPORT, Level.REGION, Level.WATER, Level.SITE)

WATERCOURSES = "river", "rivers", "creek", "fork", "bayou", "brook", "run", "branch"


class Reading(NamedTuple):
    """What some words may name. `postcode` has the candidates of a ZIP code among them."""

    key: str
    candidates: Candidates
    clues: int
    postcode: Candidates | None = None


class Index:
    """A user's gazetteers, and after them the bundled one."""

    def __init__(self, gazetteers: Sequence[Gazetteer] = ()) -> None:
        self.gazetteers = [*gazetteers, bundled()]
        self.tables = [gazetteer.table for gazetteer in self.gazetteers]
        self.nothing = find(self.tables, "", 0)
        self._common = frozenset(bundled().header["common_words"])
        self._personal = frozenset(bundled().header["personal_names"])

    def exact(self, words: str, role: int, usages: int = NAMES) -> Reading:
        """The entries with just this name. `role` has the clues of where the name stands."""
        key = name_key(words)
        # "OR", "Ky." and "tx" are codes, but "or" is a word and "M.D." a doctor.
        is_marked = words.endswith(".") or (words.isupper() and len(key) <= 3)
        if (is_marked or key not in self._common) and words[1:2] != ".":
            usages |= CODES
        found = find(self.tables, key, usages)
        return Reading(key, found, role | self.looks(words, key) if found.count else role)

    def looks(self, words: str, key: str) -> int:
        """The clues that a name's own words give."""
        role = clues.SHORT if len(key) <= 3 else 0
        if key.endswith(WATERCOURSES) and " " in words:
            role |= clues.WATERCOURSE
        if key.endswith(("county", "parish")) and " " in words:
            role |= clues.WANTS_COUNTY
        if key in self._common and not (len(key) <= 3 and words.isupper()):
            role |= clues.COMMON_WORD
        if key in self._personal:
            role |= clues.PERSONAL_NAME
        if words.islower():
            role |= clues.LOWER_CASE
        if " " in words:
            role |= clues.SEVERAL_WORDS
        return role
