"""Labelled sentences with generated forms put into them: coordinates, dates and localities.

Such forms are rare in our text, and have more spellings than anyone would write out.
"""

import random
import re
from collections.abc import Callable, Iterator

from spacy_st.io.labelled import Labelled, Mark
from spacy_st.places.entries import Entry, Usage

from .written_forms import coordinates, offset, short_date, timestamp

Piece = tuple[str, str | None]  # Words, and their label if they have one.

_BEARING = re.compile(r"(?i)\b(miles?|km|kilomet\w+) .*(north|south|east|west) of$")
_HOURS = "one two three four five six seven eight nine ten eleven"
_DAY_PARTS = "in the morning", "in the morning", "in the afternoon", "in the evening", "at night"
_CLOCK_TIME = re.compile(r"(?i)\d\d?(:\d\d)? ?([ap]\.?m\.?|o'clock)|noon|midnight")
_YEAR = re.compile(r"1\d{3}")
_BEFORE_A_YEAR = {"in", "by", "since", "until", "in early", "in late"}
_DEGREES = "MD M.D. PhD Ph.D. RN PA MA MS M.S. DC OD DO ND DDS CPA Esq. MBA MPH NP"
_SHORTENED = {
    "Fort ": "Ft. ",
    "Mount ": "Mt. ",
    "Port ": "Pt. ",
    "Point ": "Pt. ",
    "Saint ": "St. ",
}
_LOG_LINES = (
    *("{} INFO {}", "[{}] {}", "DEBUG[{}] {}", "FATAL:{} {}", "id=7,time={},msg={}", "ts={} {}"),
    *("192.0.2.4 - bob [{}] {}", "{}|worker-3|{}", "<{}> {}", "E {} {}"),
    *("NOTICE-{} {}", "build#{}: {}"),
)
_COORDINATE_LINES = (
    "{}",
    "Position: {}",
    "GPS {}",
    "Location ({})",
    "Coordinates: {}.",
    "Site 4, {}",
    "{}, 310 m, pitfall trap",
    "2 males, {}, 1,750 m.",
)


def substituted(records: list[Labelled], places: list[Entry]) -> Iterator[Labelled]:
    """Generate sentences from `records` and the gazetteer's `places`."""
    rng = random.Random(0)
    sentences = [_pieces(record) for record in records]
    towns = [p for p in places if p.kind == "town" and len(p.name) < 25 and "(" not in p.name]
    american = [town for town in towns if town.country == "US"]
    states = {p.name: p for p in places if p.kind == "state" and p.country == "US"}

    def town() -> Piece:
        return rng.choice(rng.choice([american, towns])).name, "L"

    def locality() -> list[Piece]:
        place = rng.choice([t for t in rng.sample(american, 9) if t.region in states])
        names = [n for n, usage in states[place.region].names.items() if usage != Usage.OTHER]
        state = rng.choice([place.region, *names, *(n for n in names if "." in n)])
        state = state.replace(".", ". ").strip() if rng.random() < 0.3 else state
        return [(place.name, "L"), (", ", None), (" ".join(state.split()), "L")]

    def rewritten(
        count: int, fits: Callable[[str], object], labels: str, new: Callable[[str], list[Piece]]
    ) -> Iterator[list[Piece]]:
        """Replace a term that `fits`, and its anchor, which has one of the `labels`."""
        sites = [
            (pieces, at)
            for pieces in sentences
            for at in range(1, len(pieces) - 3, 2)
            if pieces[at + 1][0] == " " and pieces[at + 3][0] != ", "
            if pieces[at][1] in ("G", "T") and fits(pieces[at][0])
            if pieces[at + 2][1] in labels.split()
        ]
        for pieces, at in rng.choices(sites, k=count):
            yield [*pieces[:at], *new(pieces[at][0]), *pieces[at + 3 :]]

    def with_spoken_hours(count: int) -> Iterator[list[Piece]]:
        """Replace a clock time, most often one that no preposition announces."""
        sites = [
            (pieces, at)
            for pieces in sentences
            for at in range(1, len(pieces), 2)
            if pieces[at][1] == "D" and _CLOCK_TIME.fullmatch(pieces[at][0])
        ]
        weights = [1 if pieces[at - 1] == space else 10 for pieces, at in sites]
        for pieces, at in rng.choices(sites, weights, k=count):
            hour = rng.choice([str(rng.randint(1, 11)), rng.choice(_HOURS.split())])
            yield [
                *pieces[:at],
                (hour, "D"),
                space,
                (rng.choice(_DAY_PARTS), "T"),
                *pieces[at + 1 :],
            ]

    def with_early_years(count: int) -> Iterator[list[Piece]]:
        """Shorten a year that follows a preposition, as a history of antiquity would have it."""
        sites = [
            (pieces, at)
            for pieces in sentences
            for at in range(3, len(pieces), 2)
            if pieces[at][1] == "D" and _YEAR.fullmatch(pieces[at][0])
            if pieces[at - 2][0].lower() in _BEFORE_A_YEAR
        ]
        for pieces, at in rng.choices(sites, k=count):
            year = rng.randint(100, 999) if rng.random() < 0.8 else rng.randint(32, 99)
            yield [*pieces[:at], (str(year), "D"), *pieces[at + 1 :]]

    def with_other_people(count: int) -> Iterator[list[Piece]]:
        """Give a person a town's name, or every rare name would be taken for a town's."""
        sites = [
            (pieces, at)
            for pieces in sentences
            for at, (words, label) in enumerate(pieces)
            if label == "P" and words.istitle() and " " not in words and len(pieces) > 3
        ]
        small = [town.name for town in towns if town.name.isalpha() and town.population < 50_000]
        for pieces, at in rng.choices(sites, k=count):
            yield [*pieces[:at], (rng.choice(small), "P"), *pieces[at + 1 :]]

    def with_degrees(count: int) -> Iterator[list[Piece]]:
        """Put letters after a full name. Many are also the code of a state."""
        sites = [
            (pieces, at)
            for pieces in sentences
            for at, (words, label) in enumerate(pieces)
            if label == "P" and " " in words and pieces[at + 1][0][:1] in ("", ".", ",")
        ]
        for pieces, at in rng.choices(sites, k=count):
            letters = f", {rng.choice(_DEGREES.split())}"
            rest = pieces[at + 1 :] if rng.random() < 0.8 else []
            yield [*pieces[: at + 1], (letters, None), *rest]

    shortened: list[Piece] = [
        (short + place.name.removeprefix(word), "L")
        for word, short in _SHORTENED.items()
        for place in towns
        if place.name.startswith(word)
    ]
    space: Piece = " ", None
    plain = [record.text for record in records if not record.spans and len(record.text) < 70]
    generated = [
        *rewritten(900, {"at", "near", "to", "from", "At"}.__contains__, "L B ST",
                   lambda term: [(f"{term} {coordinates(rng)}", "G")]),
        *rewritten(500, {"at", "on", "since", "until", "before"}.__contains__, "D",
                   lambda term: [(term, "T"), space, (timestamp(rng), "D")]),
        *rewritten(600, {"on", "by", "until", "from"}.__contains__, "D",
                   lambda term: [(term, "T"), space, (short_date(rng), "D")]),
        *rewritten(600, "on".__eq__, "D", lambda _: [(short_date(rng), "D")]),
        *rewritten(1200, _BEARING.search, "L", lambda _: [(offset(rng), "G"), space, town()]),
        *rewritten(2500, bool, "L", lambda term: [(term, "G"), space, town()]),
        *rewritten(900, bool, "L", lambda term: [(term, "G"), space, *locality()]),
        *rewritten(400, _BEARING.search, "L",
                   lambda _: [(offset(rng), "G"), space, rng.choice(shortened)]),
        *with_degrees(600),
        *with_spoken_hours(600),
        *with_other_people(2000),
        *with_early_years(1500),
    ]  # fmt: skip
    famous = [p for p in towns if p.population > 50_000]
    for _ in range(300):
        before, after = rng.choice(_COORDINATE_LINES).split("{}")
        generated.append([(before, None), (coordinates(rng), "G"), (after, None)])
        before, middle, _ = rng.choice(_LOG_LINES).split("{}")
        generated.append(
            [(before, None), (timestamp(rng), "D"), (middle + rng.choice(plain), None)]
        )
        first, *rest = locality()
        dateline = [
            (first[0].upper(), "L"),
            *rest[: rng.choice([0, 2])],
            (rng.choice([" — ", " - ", " -- "]), None),
        ]
        generated += [dateline + rng.choice(sentences), locality(), [town()], [town()]]
        generated.append([(rng.choice(famous).name, "L")])
        generated.append([(offset(rng), "G"), space, town()])
    generated += [
        [(w.upper(), n) for w, n in pieces] for pieces in generated if rng.random() < 0.08
    ]
    return map(_joined, generated)


def _pieces(record: Labelled) -> list[Piece]:
    """The gaps and the spans in turn, with a gap first and last."""
    pieces: list[Piece] = []
    position = 0
    for start, end, label in record.spans:
        pieces += [(record.text[position:start], None), (record.text[start:end], label)]
        position = end
    return [*pieces, (record.text[position:], None)]


def _joined(pieces: list[Piece]) -> Labelled:
    record = Labelled("")
    for words, label in pieces:
        if label:
            record.spans.append(Mark(len(record.text), len(record.text) + len(words), label))
        record.text += words
    return record
