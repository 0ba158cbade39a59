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
_QUALIFIERS = _bits(Usage.QUALIFIER)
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
# Some village or province has each of these as its name, but a text hardly ever means that.
BARE_MODIFIERS = frozenset(
    {"central", "downtown", "upstate", "greater", "metro", "upper", "lower", "midtown", "uptown"}
    | {
        f"{way}{ending}"
        for way in (
            "north",
            "south",
            "east",
            "west",
            "northeast",
            "northwest",
            "southeast",
            "southwest",
        )
        for ending in ("", "ern")
    }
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
_WATERCOURSES = "river", "rivers", "creek", "fork", "bayou", "brook", "run", "branch"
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
            "whole": lambda words: self._exact(words, clues.FREE, _USUAL),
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

    def _exact(self, words: str, role: int, usages: int = _NAMES) -> Reading:
        key = name_key(words)
        # "OR", "Ky." and "tx" are codes, but "or" is a word and "M.D." a doctor.
        is_marked = words.endswith(".") or (words.isupper() and len(key) <= 3)
        if (is_marked or key not in self._common) and words[1:2] != ".":
            usages |= _CODES
        found = find(self.tables, key, usages)
        return Reading(key, found, role | self._looks(words, key) if found.count else role)

    def _looks(self, words: str, key: str) -> int:
        """The clues that a name's own words give."""
        role = clues.SHORT if len(key) <= 3 else 0
        if key.endswith(_WATERCOURSES) and " " in words:
            role |= clues.WATERCOURSE
        if key in self._common and not (len(key) <= 3 and words.isupper()):
            role |= clues.COMMON_WORD
        if key in self._personal:
            role |= clues.PERSONAL_NAME
        if words.islower():
            role |= clues.LOWER_CASE
        if " " in words:
            role |= clues.SEVERAL_WORDS
        return role

    def _place(self, words: str) -> Reading:
        """A name, perhaps with modifiers before it and its state and postcode after it."""
        reading = self._exact(words, clues.FREE)
        if reading.key in BARE_MODIFIERS and not reading.candidates.is_own:
            return reading._replace(candidates=self.nothing)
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
        if words.lower().endswith(" counties"):
            return self._place(f"{words[:-9]} County")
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
        """A bay or a pass is near the town in its name, but a river need not be."""
        if unknown.key.endswith(_WATERCOURSES) or not (" " in words or "-" in words):
            return unknown
        inner = self._inner(words, clues.IN_LANDFORM)
        return inner if inner.candidates else unknown

    def _qualifier(self, words: str) -> Reading:
        reading = self._exact(words, clues.FREE, _USUAL | _CODES | _QUALIFIERS)
        return reading._replace(candidates=reading.candidates.of_levels(_DIVISIONS))

    def _cue(self, words: str) -> Reading:
        reading = self._exact(words, clues.FREE, _NATIONALITIES)
        return reading if reading.candidates else self._qualifier(words)

    def _own(self, words: str) -> Reading:
        """A span whose label says nothing counts only if it is in a user's own list."""
        reading = self._exact(words, clues.FREE)
        return reading if reading.candidates.is_own else reading._replace(candidates=self.nothing)

    def _street(self, words: str) -> Reading:
        reading = self._own(words)
        if not reading.candidates and words[:1].isdigit():
            reading = self._own(words.lstrip("0123456789 "))
        if not reading.candidates and not words[:1].isdigit():
            reading = self._exact(words, clues.SITE, _USUAL)
            if " " not in words:  # With no "Road" after it, it may be a town.
                return reading._replace(clues=reading.clues | clues.WHOLE_NAME)
            return reading._replace(candidates=reading.candidates.of_levels(_SITES))
        return reading

    def _site(self, words: str) -> Reading:
        reading = self._exact(words, clues.SITE)
        if reading.candidates.is_own or _SITES >> max(0, reading.candidates.level) & 1:
            return reading._replace(clues=reading.clues | clues.FREE)
        return reading if reading.candidates else self._inner(words, clues.IN_NAME | clues.SITE)

    def _organisation(self, words: str) -> Reading:
        reading = self._exact(words.removesuffix("'s").removesuffix("’s"), clues.WHOLE_NAME, _USUAL)
        if reading.candidates.is_own or (reading.candidates and words.endswith(" County")):
            return reading._replace(clues=reading.clues & ~clues.ROLES | clues.FREE)
        if not reading.candidates:
            return self._inner(words, clues.IN_NAME) if " " in words or "-" in words else reading
        if reading.clues & clues.SHORT:
            # An acronym is often the code of some airport or country by chance.
            kept = find(self.tables, reading.key, _bits(Usage.ALIAS))
            return reading._replace(candidates=kept)
        return reading

    def _event(self, words: str) -> Reading:
        own = self._own(words)
        return own if own.candidates else self._inner(words, clues.IN_NAME)

    def _person(self, words: str) -> Reading:
        if "," in words and (reading := self._place(words)).candidates:
            if reading.clues & clues.QUALIFIED:  # "HELENA, Mont."
                return reading
        if " " in words and len(self.tables) > 1 and (reading := self._own(words)).candidates:
            return reading
        return self._exact(words, clues.PERSON, _USUAL)

    def _inner(self, name: str, role: int) -> Reading:
        """The likeliest place name inside a longer name: the longest, then the most prominent."""
        words = _WORD.findall(name.replace("'s ", " ").replace("’s ", " "))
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
                    looks = self._looks(part, key)
                    # A plain word must be a well-known place: "Mobile", but not "Liberty".
                    if not looks & clues.COMMON_WORD or found.size >= 4.7:
                        return Reading(key, found, looks), end
        return None, start + 1
