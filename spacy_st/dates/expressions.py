"""What a time phrase says, before any reference date is known.

A `Moment` is a chain of parts from coarse to fine: "3 pm on the first Monday of next month" is
(Relative month, Nth Monday, Clock). Some parts hold another moment, and so expressions compose.
Parsed expressions are remembered and shared: nothing changes one once the parser returns it.
"""

from dataclasses import dataclass

from .units import DAY, DAYPART, MINUTE, MONTH, SECOND, WEEK, YEAR


@dataclass(slots=True)
class Amount:
    """A length of time, as (count, unit) pairs from coarse to fine.

    `is_guess` is for "a few days", which counts as 3. "Many days" has a count of None.
    `mod` is TimeML's modifier.
    """

    terms: tuple[tuple[float | None, int], ...]
    mod: str | None = None
    is_guess: bool = False
    in_working_days: bool = False


@dataclass(slots=True)
class Part:
    """One link of a moment. `unit` is its size.

    `cycle` is the unit in which it comes round, such as the week for "Friday". It is None for
    a part that needs no coarser one.
    """

    unit: int
    cycle: int | None


@dataclass(slots=True)
class Numbered(Part):
    """A half, quarter, season, month or ISO week of a year, or a day of a month or week."""

    number: int


@dataclass(slots=True)
class Holiday(Part):
    """A named day of the year."""

    name: str


@dataclass(slots=True)
class DayPart(Part):
    """A part of the day, by its key in `words.DAY_PARTS`."""

    name: str


@dataclass(slots=True)
class Clock(Part):
    """A time of day. `hour` is 24 for midnight. `is_sure` is False if am or pm is left open."""

    hour: int
    minute: int
    second: int
    is_sure: bool
    zone: str | None = None

    @property
    def likely_hour(self) -> int:
        """The hour of 24. With am or pm left open, it lies between 7:00 and 18:59."""
        return self.hour if self.is_sure or self.hour >= 7 else self.hour + 12


@dataclass(slots=True)
class Nth(Part):
    """The nth unit or weekday of a period, or its first or last `count` units. -1 is the last."""

    number: int
    count: int = 1
    weekday: int | None = None
    in_working_days: bool = False
    # The period, and where the words before it end.
    within: "tuple[Moment, int] | None" = None


@dataclass(slots=True)
class SameQuarter(Part):
    """The quarter last told, in another year: "the same period last year"."""


@dataclass(slots=True)
class Bare(Part):
    """A number at one end of a range, which the other end shows to be an hour, day or year."""

    number: int


@dataclass(slots=True)
class Years(Part):
    """A year, decade, century or millennium, by its first year. 1 BC is the year 0.

    With `is_short`, `year` has only the last two digits.
    """

    year: int
    is_short: bool = False


@dataclass(slots=True)
class Relative(Part):
    """The unit `step` places from the document's date, or from the last date told.

    `origin` is "now" for "next week", "told" for "the following week", and "either" for "the
    end of the week", which follows a narrative if there is one. "This year" has "this", and
    follows only a history told in the past tense.
    """

    step: int
    origin: str = "now"


@dataclass(slots=True)
class Shift(Part):
    """An amount before (`sign` -1) or after an origin: "now", "told" or a moment.

    `may_be_duration` is for "in three days", which in the past tense is a length of time.
    """

    amount: Amount
    sign: int
    origin: "Moment | str"
    may_be_duration: bool = False


@dataclass(slots=True)
class Enclosing(Part):
    """The unit that holds a moment: "the week of 4 May"."""

    inner: "Moment"


@dataclass(slots=True)
class Expression:
    """`start` and `end` are its characters in the parsed text, without a leading preposition."""

    start: int
    end: int


@dataclass(slots=True)
class Moment(Expression):
    """A stretch of the calendar or the clock.

    If the first part comes round, `step` picks the last (-1), this (0) or the next (1) from
    `origin`, and None leaves it to the context. `portion` is a key of `words.PORTION_MODS`.
    """

    parts: tuple[Part, ...]
    step: int | None = None
    origin: "Moment | str" = "now"
    portion: str | None = None
    is_approximate: bool = False


@dataclass(slots=True)
class Range(Expression):
    """From one moment to another. An open end is None.

    `is_strict` leaves the one moment out, as "before" and "after" do. `is_list` is for "5 and 9
    May", whose moments share their parts but stay two. `tense` is set where the opening word
    shows it, as "since" does.
    """

    first: Moment | None
    last: Moment | None
    is_strict: bool = False
    is_list: bool = False
    tense: str | None = None


@dataclass(slots=True)
class Stretch(Expression):
    """An amount that runs back (`sign` -1) or on from an origin: "the past three days"."""

    amount: Amount
    sign: int
    origin: Moment | str
    may_be_duration: bool = False


@dataclass(slots=True)
class Duration(Expression):
    """A length of time. `kind` is "duration" or "age"."""

    amount: Amount
    kind: str = "duration"


@dataclass(slots=True)
class Recurrence(Expression):
    """Something that comes round: every `period`, or at every moment that has these parts.

    `frequency` is TimeML's: 2X for twice in each period.
    """

    period: Amount | None
    parts: tuple[Part, ...] = ()
    is_timex: bool = True
    frequency: str | None = None


@dataclass(slots=True)
class Vague(Expression):
    """The past, present or future at large. `value` is PAST_REF, PRESENT_REF or FUTURE_REF."""

    value: str
    is_timex: bool = True
    amount: Amount | None = None  # TimeML takes "recent months" for a duration.


@dataclass(slots=True)
class Unknown(Expression):
    """Words that look like a date and name none: "the Monday after the funeral"."""


def today() -> Moment:
    """The document's day, as an origin."""
    return Moment(0, 0, (Relative(DAY, None, 0),))


def month(number: int) -> Numbered:
    """A month of the year, from 1."""
    return Numbered(MONTH, YEAR, number)


def day_of_month(number: int) -> Numbered:
    """A day of the month, from 1."""
    return Numbered(DAY, MONTH, number)


def weekday(number: int) -> Numbered:
    """A day of the week, from 0 for Monday."""
    return Numbered(DAY, WEEK, number)


def day_part(name: str) -> DayPart:
    """A part of the day."""
    return DayPart(DAYPART, DAY, name)


def clock(hour: int, minute: int = 0, second: int | None = None, is_sure: bool = True) -> Clock:
    """A time of day, which lasts a minute, or a second if it has seconds."""
    return Clock(MINUTE if second is None else SECOND, DAY, hour, minute, second or 0, is_sure)


def year(number: int, is_short: bool = False) -> Years:
    """A year."""
    return Years(YEAR, None, number, is_short)
