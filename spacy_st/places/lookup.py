"""From a span's words to the entries that they may name. Results are remembered under a cap."""

import re
from collections.abc import Callable, Sequence
from functools import cached_property
from typing import NamedTuple

from . import clues
from ._candidates import Candidates, find
from .entries import Level, Usage
from .gazetteer import Gazetteer, bundled
from .names import name_key

MAX_REMEMBERED = 200_000  # Names and candidates together, which is some 20 MB at most
_MAX_CHARACTERS, _MAX_WORDS = 120, 4


def _bits(*members: int) -> int:
    return sum(1 << member for member in members)


_USUAL = _bits(Usage.MAIN, Usage.ALIAS, Usage.SHORT)
_NAMES = _USUAL | _bits(Usage.OTHER)
_CODES = _bits(Usage.CODE)
_NATIONALITIES = _bits(Usage.NATIONALITY)
_ALL_LEVELS = _bits(*Level)
_DIVISIONS = _bits(Level.COUNTRY, Level.STATE)
_NAMESAKES = _ALL_LEVELS & ~_bits(Level.POSTCODE, Level.AIRPORT)
_SITES = _bits(Level.AIRPORT, Level.REGION, Level.WATER, Level.SITE)

_POSSESSIVE = re.compile(r"['’]s?$|[- ](?:based|area|born|bound)$", re.I)
_POSTCODE = re.compile(
    r"[ ,]+(?:(?P<zip>\d{5})(?:-\d{4})?|\d{4,6}|[A-Z]{1,2}\d[A-Z\d]?(?: ?\d[A-Z][A-Z\d])?)$"
    r"|^\d{4,6} (?=\D)|(?<=^\d{5})-\d{4}$"
)
_MODIFIER = re.compile(
    r"(?:(?:north|south)[ -]?(?:east|west)?(?:ern)?|(?:east|west)(?:ern)?|[ns][ew]|central|downtown"
    r"|greater|metro(?:politan)?|upstate|rural|suburban|mainland|inner|outer|upper|lower|mid|far"
    r"|coastal|old|(?:the )?(?:city|town|village|state|province|county|borough|port|island) of)"
    r"[ -](?=\w)",
    re.I,
)
_GENERIC = re.compile(
    r" (?:city|town|township|twp\.?|village|state|province|region|district|metro|borough|island"
    r"|prefecture|governorate|oblast|municipality|(?:city |town )?cent(?:re|er)|cbd)$",
    re.I,
)
_COUNTY = re.compile(r" (?:county|parish|co\.?)$", re.I)
_WORD = re.compile(r"[^\s,/()–—-]+")
_CIVIC_WORDS = frozenset(
    """police sheriff fire department dept county city town township village borough parish state
    council school schools high elementary middle university college hospital medical health
    library museum zoo airport station harbor harbour port court courthouse jail prison public
    municipal regional district board commission authority transit chamber office government
    senate house assembly legislature parliament ministry embassy consulate army navy national
    highway patrol times post herald tribune gazette journal news star sun daily press observer
    chronicle telegraph marathon festival fair symphony orchestra cathedral diocese fc united
    community memorial general central convention stadium rescue emergency supreme""".split()  # noqa: SIM905
)
_BEFORE_PLACE = frozenset({"of", "at", "in", "the"})
_STREET_WORDS = frozenset({"street", "st", "road", "rd", "avenue", "ave", "boulevard", "blvd"})


class Reading(NamedTuple):
    """What some words may name. `postcode` has the candidates of a ZIP code among them."""

    key: str
    candidates: Candidates
    clues: int
    postcode: Candidates | None = None


class Lookup:
    """Reads names in users' gazetteers and then in the bundled one."""

    def __init__(self, gazetteers: Sequence[Gazetteer] = ()) -> None:
        self.gazetteers = [*gazetteers, bundled()]
        self.tables = [gazetteer.table for gazetteer in self.gazetteers]
        self.nothing = find(self.tables, "", 0)
        self._common = frozenset(bundled().header["common_words"])
        self._personal = frozenset(bundled().header["personal_names"])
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
        }
        self.remembered: dict[str, dict[str, Reading]] = {label: {} for label in self._readers}
        self._size = 0

    @cached_property
    def cues(self) -> frozenset[str]:
        """The nationalities, countries and states that count as evidence even when untagged."""
        return frozenset(bundled().header["cues"])

    def read(self, words: str, label: str) -> Reading:
        """Read a span. `label` is the tagger's, or "other", "qualifier" or "cue"."""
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

    def _exact(self, words: str, role: int, usages: int = _NAMES) -> Reading:
        key = name_key(words)
        if len(key) <= 3:
            role |= clues.SHORT
            # "OR" and "Ky." are codes, and "or" is not. Nor is "tx" a word.
            if words.isupper() or words.endswith(".") or key not in self._common:
                usages |= _CODES
        if key in self._common and not (len(key) <= 3 and words.isupper()):
            role |= clues.COMMON_WORD
        if key in self._personal:
            role |= clues.PERSONAL_NAME
        if words.islower():
            role |= clues.LOWER_CASE
        if " " in words:
            role |= clues.SEVERAL_WORDS
        return Reading(key, find(self.tables, key, usages), role)

    def _place(self, words: str) -> Reading:
        """A name, perhaps with modifiers before it and its state and postcode after it."""
        reading = self._exact(words, clues.FREE)
        if reading.candidates.count and "," not in words:
            if words[-1] == "n" and find(self.tables, reading.key, _NATIONALITIES):
                return Reading(reading.key, self.nothing, 0)
            return reading
        if match := _POSTCODE.search(words):
            reading = self._place(words[: match.start()] + words[match.end() :])
            code = self._exact(match["zip"] or "", 0).candidates
            return reading._replace(postcode=code) if code else reading
        if "," in words:
            return self._qualified(*words.split(",", 1)) or reading
        if (shorter := _POSSESSIVE.sub("", words)) != words:
            return self._place(shorter)
        return self._without_generic(words) or self._split(words) or self._landform(words, reading)

    def _without_generic(self, words: str) -> Reading | None:
        if match := _COUNTY.search(words):
            # A county is not its namesake, unless that is a division too.
            reading = self._exact(words[: match.start()], clues.FREE)
            kept = reading.candidates.of_levels(_bits(Level.COUNTY))
            return Reading(name_key(words), kept, clues.FREE | clues.SEVERAL_WORDS)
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
        """ "Columbus,GA". With a state that does not hold it, the name has no candidates."""
        reading, around = self._place(name.strip()), self._place(outer.strip())
        if not around.candidates:
            around = self._qualifier(outer.strip())
        if not around.candidates:
            return reading if reading.candidates else None
        inside = reading.candidates.inside(around.candidates)
        key = f"{reading.key},{around.key}"
        return Reading(key, inside, reading.clues | clues.QUALIFIED, around.postcode)

    def _split(self, words: str) -> Reading | None:
        """ "Austin TX" and "portland oregon"."""
        parts = words.split()
        for cut in range(max(1, len(parts) - 3), len(parts)):
            outer = self._qualifier(" ".join(parts[cut:]))
            if outer.candidates:
                reading = self._exact(" ".join(parts[:cut]), clues.FREE | clues.QUALIFIED)
                if inside := reading.candidates.inside(outer.candidates):
                    return Reading(f"{reading.key},{outer.key}", inside, reading.clues)
        return None

    def _landform(self, words: str, unknown: Reading) -> Reading:
        inner = self._inner(words, clues.IN_LANDFORM) if " " in words or "-" in words else unknown
        return inner if inner.candidates else unknown

    def _qualifier(self, words: str) -> Reading:
        reading = self._exact(words, clues.FREE, _USUAL | _CODES)
        return reading._replace(candidates=reading.candidates.of_levels(_DIVISIONS))

    def _cue(self, words: str) -> Reading:
        reading = self._exact(words, clues.FREE, _NATIONALITIES)
        return reading if reading.candidates else self._qualifier(words)

    def _own(self, words: str) -> Reading:
        """A span whose label says nothing counts only if it is in a user's own list."""
        reading = self._exact(words, clues.FREE)
        return reading if reading.candidates.is_own else reading._replace(candidates=self.nothing)

    def _street(self, words: str) -> Reading:
        reading = self._own(words.lstrip("0123456789 "))
        if not reading.candidates and not words[:1].isdigit():
            reading = self._exact(words, clues.SITE, _USUAL)
            return reading._replace(candidates=reading.candidates.of_levels(_SITES))
        return reading

    def _site(self, words: str) -> Reading:
        reading = self._exact(words, clues.SITE)
        if reading.candidates.is_own or _SITES >> max(0, reading.candidates.level) & 1:
            return reading._replace(clues=reading.clues | clues.FREE)
        return reading if reading.candidates else self._inner(words, clues.IN_NAME | clues.SITE)

    def _organisation(self, words: str) -> Reading:
        reading = self._exact(_POSSESSIVE.sub("", words), clues.WHOLE_NAME, _USUAL)
        if reading.candidates.is_own:
            return reading._replace(clues=reading.clues & ~clues.ROLES | clues.FREE)
        if not reading.candidates:
            return self._inner(words, clues.IN_NAME) if " " in words else reading
        if reading.clues & clues.SHORT:
            # An acronym is often the code of some airport or country by chance.
            kept = find(self.tables, reading.key, _bits(Usage.ALIAS))
            return reading._replace(candidates=kept)
        return reading

    def _event(self, words: str) -> Reading:
        return self._inner(words, clues.IN_NAME)

    def _person(self, words: str) -> Reading:
        return self._exact(words, clues.PERSON, _USUAL)

    def _inner(self, name: str, role: int) -> Reading:
        """The likeliest place name inside a longer name: the longest, then the most prominent."""
        words = [word.removesuffix("'s").removesuffix("’s") for word in _WORD.findall(name)]
        lowered = [word.lower().rstrip(".") for word in words]
        if not _CIVIC_WORDS.isdisjoint(lowered):
            role |= clues.CIVIC
        best, best_merit, start = Reading("", self.nothing, 0), 0.0, 0
        while start < len(words):
            reading, end = self._longest(words, start, name.islower())
            if reading and lowered[end : end + 1] and lowered[end] in _STREET_WORDS:
                reading = None
            if reading:
                is_inside = start > 0 and lowered[start - 1] not in _BEFORE_PLACE
                merit = reading.candidates.size + 2 * (end - start) - 1.5 * is_inside
                merit -= 3 * bool(reading.clues & clues.COMMON_WORD)
                if merit > best_merit:
                    found = reading.clues | role | clues.INSIDE_NAME * is_inside
                    best, best_merit = reading._replace(clues=found), merit
            start = end
        return best

    def _longest(self, words: list[str], start: int, is_lower: bool) -> tuple[Reading | None, int]:
        if is_lower or words[start][:1].isupper():
            for end in range(min(len(words), start + _MAX_WORDS), start, -1):
                key = name_key(part := " ".join(words[start:end]))
                if end - start == 1 and key in _CIVIC_WORDS:
                    break
                usages = _USUAL | _CODES * (len(key) == 2 and part.isupper())
                found = find(self.tables, key, usages)
                if found.count and (found := found.of_levels(_NAMESAKES)):
                    reading = self._exact(part, 0, 0)
                    # A plain word must be a well-known place: "Mobile", but not "Liberty".
                    if not reading.clues & clues.COMMON_WORD or found.size >= 4.7:
                        return reading._replace(candidates=found), end
        return None, start + 1
