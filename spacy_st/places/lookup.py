"""From a span's words to the entries that they may name. Results are remembered under a cap."""

import re
from collections.abc import Callable, Sequence
from functools import cached_property

from . import clues
from ._candidates import find
from .entries import Level, Usage
from .gazetteer import Gazetteer, bundled
from .index import (
    CODES,
    DIVISIONS,
    NATIONALITIES,
    QUALIFIERS,
    SITES,
    USUAL,
    WATERCOURSES,
    Index,
    Reading,
    bits,
)
from .inner_names import STREET_WORDS, inner_name
from .names import name_key

MAX_REMEMBERED = 200_000  # Names and candidates together, which is some 20 MB at most
_MAX_CHARACTERS = 120


_POSSESSIVE = re.compile(r"['’]s?$|[- ](?:based|area|born|bound)$", re.I)
_POSTCODE = re.compile(
    r"[ ,]+(?:(?P<zip>\d{5})(?:-\d{4})?|\d{4,6}|[A-Z]{1,2}\d[A-Z\d]?(?: ?\d[A-Z][A-Z\d])?)$"
    r"|^\d{4,6} (?=\D)|(?<=^\d{5})-\d{4}$"
)
_MODIFIER = re.compile(
    r"(?:(?:north|south)[ -]?(?:east|west)?(?:ern)?|(?:east|west)(?:ern)?|[ns]?[nsew]\.?|central"
    r"|greater|metro(?:politan)?|upstate|rural|suburban|mainland|inner|outer|upper|lower|mid|far"
    r"|coastal|old|(?:the )?(?:city|town|village|state|province|county|borough|port|island) of"
    r"|downtown)[ -](?=\w)",
    re.I,
)
# Some village or province has each of these as its name, but a text hardly ever means that.
BARE_MODIFIERS = frozenset(
    {"central", "downtown", "upstate", "greater", "metro", "upper", "lower", "midtown", "uptown"}
    | {
        f"{first}{second}{ending}"
        for first in ("north", "south", "")
        for second in ("east", "west", "")
        for ending in ("", "ern")
        if first or second
    }
)
_GENERIC = re.compile(
    r" (?:city|town|township|twp\.?|village|state|province|region|district|metro|borough|island"
    r"|prefecture|governorate|oblast|municipality|(?:city |town )?cent(?:re|er)|cbd)$",
    re.I,
)
_COUNTY = re.compile(r" (?:county|parish|co\.?)$", re.I)


class Lookup(Index):
    """Reads a span in the way that its label calls for."""

    def __init__(self, gazetteers: Sequence[Gazetteer] = ()) -> None:
        super().__init__(gazetteers)
        self._readers: dict[str, Callable[[str], Reading]] = {
            "L": self._place,
            "B": self._site,
            "ST": self._street,
            "O": self._organisation,
            "E": self._event,
            "P": self._person,
            "other": self._own,
            "qualifier": self._qualifier,
            "cue": self._cue,
            "whole": lambda words: self.exact(words, clues.FREE, USUAL),
        }
        self.remembered: dict[str, dict[str, Reading]] = {label: {} for label in self._readers}
        self._size = 0
        # How to read the spans of each label. "The north depot" may be in a user's own list.
        self.labels = {label: label for label in ("L", "B", "ST", "O", "E", "P", "other")}
        self.labels.update(dict.fromkeys(("UL", "US", "UB") if gazetteers else (), "other"))

    @cached_property
    def cues(self) -> frozenset[str]:
        """The nationalities, countries and states that count as evidence even when untagged."""
        return frozenset(bundled().header["cues"])

    def read(self, words: str, label: str) -> Reading:
        """Read a span. `label` is the tagger's, or "other", "qualifier", "cue" or "whole"."""
        reading = self.remembered[label].get(words)
        if reading is None:
            if len(words) > _MAX_CHARACTERS:
                return Reading("", self.nothing, 0)
            reading = self._readers[label](" ".join(words.split()))
            self._size += 4 + reading.candidates.count
            if self._size > MAX_REMEMBERED:
                self._size = 0
                for readings in self.remembered.values():
                    readings.clear()
            self.remembered[label][words] = reading
        return reading

    def _place(self, words: str) -> Reading:
        """A name, perhaps with modifiers before it and its state and postcode after it."""
        reading = self.exact(words, clues.FREE)
        if reading.key in BARE_MODIFIERS and not reading.candidates.is_own:
            return reading._replace(candidates=self.nothing)
        if reading.candidates.count and "," not in words:
            if words[-1] == "n" and find(self.tables, reading.key, NATIONALITIES):
                return Reading(reading.key, self.nothing, 0)
            return reading
        if match := _POSTCODE.search(words):
            reading = self._place(words[: match.start()] + words[match.end() :])
            code = self.exact(match["zip"] or "", 0).candidates
            return reading._replace(postcode=code) if code else reading
        if "," in words:
            return self._qualified(*words.split(",", 1)) or reading
        if (shorter := _POSSESSIVE.sub("", words)) != words:
            return self._place(shorter)
        return self._without_generic(words) or self._split(words) or self._landform(words, reading)

    def _without_generic(self, words: str) -> Reading | None:
        if words.lower().endswith(" counties"):
            return self._place(f"{words[:-9]} County")
        if match := _COUNTY.search(words):
            # A county is not its namesake, unless that is a division too.
            reading = self.exact(words[: match.start()], clues.FREE)
            kept = reading.candidates.of_levels(bits(Level.COUNTY))
            role = clues.FREE | clues.SEVERAL_WORDS | clues.WANTS_COUNTY
            return Reading(name_key(words), kept, role)
        if match := _MODIFIER.match(words):
            reading = self._place(words[match.end() :])
        elif match := _GENERIC.search(words):
            reading = self._place(words[: match.start()])
        else:
            return None
        if not reading.candidates:
            return None
        if reading.candidates.size < 5:
            # "West Elmdale" may be part of Elmdale, or a village far from any.
            role = reading.clues & ~clues.FREE | clues.IN_LANDFORM | clues.CIVIC
            return reading._replace(clues=role)
        return reading

    def _qualified(self, name: str, outer: str) -> Reading | None:
        """Read "Columbus,GA". With a state that does not hold it, the name has no candidates."""
        reading, around = self._place(name.strip()), self._place(outer.strip())
        if not around.candidates:
            around = self._qualifier(outer.strip())
        if not around.candidates:
            return reading if reading.candidates else None
        inside = reading.candidates.inside(around.candidates)
        key = f"{reading.key},{around.key}"
        return Reading(key, inside, reading.clues | clues.QUALIFIED, around.postcode)

    def _split(self, words: str) -> Reading | None:
        """Read "Austin TX" and "portland oregon"."""
        parts = words.split()
        for cut in range(max(1, len(parts) - 3), len(parts)):
            outer = self._qualifier(" ".join(parts[cut:]))
            if outer.candidates:
                reading = self.exact(" ".join(parts[:cut]), clues.FREE | clues.QUALIFIED)
                if inside := reading.candidates.inside(outer.candidates):
                    return Reading(f"{reading.key},{outer.key}", inside, reading.clues)
        return None

    def _landform(self, words: str, unknown: Reading) -> Reading:
        """A bay or a pass is near the town in its name, but a river or a road need not be."""
        if words.rpartition(" ")[2].lower().rstrip(".") in STREET_WORDS:
            return unknown
        if unknown.key.endswith(WATERCOURSES) or not (" " in words or "-" in words):
            return unknown
        inner = inner_name(self, words, clues.IN_LANDFORM)
        return inner if inner.candidates else unknown

    def _qualifier(self, words: str) -> Reading:
        reading = self.exact(words, clues.FREE, USUAL | CODES | QUALIFIERS)
        return reading._replace(candidates=reading.candidates.of_levels(DIVISIONS))

    def _cue(self, words: str) -> Reading:
        reading = self.exact(words, clues.FREE, NATIONALITIES)
        return reading if reading.candidates else self._qualifier(words)

    def _own(self, words: str) -> Reading:
        """A span whose label says nothing counts only if it is in a user's own list."""
        reading = self.exact(words, clues.FREE)
        return reading if reading.candidates.is_own else reading._replace(candidates=self.nothing)

    def _street(self, words: str) -> Reading:
        reading = self._own(words)
        if not reading.candidates and words[:1].isdigit():
            reading = self._own(words.lstrip("0123456789 "))
        if not reading.candidates and not words[:1].isdigit():
            reading = self.exact(words, clues.SITE, USUAL)
            if " " not in words:  # With no "Road" after it, it may be a town.
                return reading._replace(clues=reading.clues | clues.WHOLE_NAME)
            return reading._replace(candidates=reading.candidates.of_levels(SITES))
        return reading

    def _site(self, words: str) -> Reading:
        reading = self.exact(words, clues.SITE)
        if reading.candidates.is_own or SITES >> max(0, reading.candidates.level) & 1:
            return reading._replace(clues=reading.clues | clues.FREE)
        return (
            reading if reading.candidates else inner_name(self, words, clues.IN_NAME | clues.SITE)
        )

    def _organisation(self, words: str) -> Reading:
        reading = self.exact(words.removesuffix("'s").removesuffix("’s"), clues.WHOLE_NAME, USUAL)
        if reading.candidates.is_own or (reading.candidates and words.endswith(" County")):
            return reading._replace(clues=reading.clues & ~clues.ROLES | clues.FREE)
        if not reading.candidates:
            return (
                inner_name(self, words, clues.IN_NAME) if " " in words or "-" in words else reading
            )
        if reading.clues & clues.SHORT:
            # An acronym is often the code of some airport or country by chance.
            kept = find(self.tables, reading.key, bits(Usage.ALIAS))
            return reading._replace(candidates=kept)
        return reading

    def _event(self, words: str) -> Reading:
        own = self._own(words)
        return own if own.candidates else inner_name(self, words, clues.IN_NAME)

    def _person(self, words: str) -> Reading:
        if "," in words and (reading := self._place(words)).clues & clues.QUALIFIED:
            return reading  # "HELENA, Mont."
        if " " in words and len(self.tables) > 1 and (reading := self._own(words)).candidates:
            return reading
        return self.exact(words, clues.PERSON, USUAL)
