"""What is known, at one place in a document, that bears on the dates there."""

import re

from .landmarks import Landmarks
from .periods import Period, Unanchored
from .tense import FUTURE, PAST, PRESENT, sentence_ends, tense_at
from .units import DAY, QUARTER

_DATES_OF_A_HISTORY = 5
_TEMPERATURE = re.compile(r"\b(?:temp|highs|lows|dew ?point|chill|degrees|freezing)", re.IGNORECASE)
_DAYS_IN_A_YEAR = 365
_LONGEST_QUOTATION = 600
_OPEN_QUOTATION = re.compile(r"""(?:“|(?<![^\s(])"(?=\S|$))[^"“”]*$""")
_NAMES_A_THING = re.compile(r"\b(?:[Tt]he|an?|its|their) \d{4}$")  # "The 2032 games"
_NOT_READ = "not read"
_NO_LANDMARKS = Landmarks()


class Context:
    """The document's date, the dates told so far, and the clause's tense.

    now: The document's date, or None. `is_given` is False if it was only found in the text.
    told: The last date told.
    story: The same, but None if that date was counted from `now`.
    is_narrative: Whether the document tells of its own time, as a history does, unlike news.
    """

    def __init__(self, text: str, now: Period | None, country: str, prefer: str | None) -> None:
        self.text, self.now, self.country, self.prefer = text, now, country, prefer
        self.is_given = now is not None
        self.is_narrative = self.is_told_in_story = False
        self.told: Period | None = None
        self.story: Period | None = None
        self.quarter: Period | None = None
        self.told_at = 0
        self.landmarks = _NO_LANDMARKS
        self._is_sure = False
        self._pasts = 0  # How many more past clauses than future ones there have been.
        self.move_to(0, 0)

    def move_to(self, start: int, end: int) -> None:
        """Go to the expression with these characters."""
        self.start, self.end = start, end
        self._tense: str | None = _NOT_READ
        self._opening = 0
        self.follows_story = False

    def pass_over(self, characters: int) -> None:
        """Let an expression's first words, such as "until" or "ended", bear on its tense."""
        self._opening = max(characters, 0)

    def tell(self, period: Period) -> None:
        """Note the date of the current expression."""
        self.told, self.told_at = period, self.end
        if not self.is_narrative:
            self.story = period if self.follows_story else None
        elif self.follows_story and self.end not in self.landmarks.asides:
            # "In May 1942 … the 1942 harvest" leaves the story in May.
            story = self.story
            if story is None or not (period.start <= story.start and story.end <= period.end):
                self.story = period
        self.is_told_in_story = self.follows_story
        if period.unit == QUARTER:
            self.report_on(period)

    def report_on(self, quarter: Period) -> None:
        """Note a quarter, unless news names it only as a comparison or a forecast."""
        if self.quarter and self.now and not self.is_narrative and not quarter.is_bc:
            age = (self.now.start - quarter.start).days
            if not 0 <= age < _DAYS_IN_A_YEAR:
                return
        self.quarter = quarter

    @property
    def tense(self) -> str | None:
        """Past, present or future. If no verb shows it, it is the usual one so far, or None."""
        if self._tense == _NOT_READ:
            tense, self._is_sure = tense_at(self.text, self.start + self._opening, self.end)
            self._pasts += 1 if tense == PAST else -1 if tense == FUTURE else 0
            self._tense = tense or (PAST if self._pasts > 0 else FUTURE if self._pasts else None)
        return self._tense

    @property
    def is_tense_sure(self) -> bool:
        """Whether the verb is near enough to be this expression's own."""
        return self.tense is not None and self._is_sure

    def assume(self, tense: str) -> None:
        """Take the tense as known, as "since" makes it."""
        self._tense, self._is_sure = tense, True

    def today(self) -> Period:
        """The document's date. Raises `Unanchored` if there is none."""
        if self.now is None:
            raise Unanchored
        return self.now

    def last_told(self, needs_one: bool = True) -> Period:
        """The date that "the next day" counts from. With none told, the document's may do.

        In the past tense it will not, unless `needs_one` is False, as for "a year earlier".
        """
        if self.story and self.told_at in self.landmarks.asides and not self.is_told_here():
            self.follows_story = True
            return self.story
        if self.told is not None:
            self.follows_story = self.is_told_in_story
            return self.told
        if needs_one and self.tense == PAST:
            raise Unanchored
        return self.today()

    def is_told_here(self) -> bool:
        """Whether the last date told is in this sentence."""
        return self.told is not None and not sentence_ends(self.text, self.told_at, self.start)

    def current_story(self, is_weekday: bool = False) -> Period | None:
        """The date that a bare "5 May" follows here, or None if it goes by the document's."""
        story = self.story
        if self.told_at in self.landmarks.asides and self.is_told_here():
            story = self.told
        if story is None:
            return None
        if self.is_given and self.now is not None:
            is_past = story.is_bc or story.start <= self.now.start
            if is_weekday and (story.unit > DAY or not self.is_narrative):
                return None
            if not (self.is_narrative and is_past) and not self.is_told_here():
                return None
            at = self.told_at
            if not is_past and _NAMES_A_THING.search(self.text, max(at - 12, 0), at):
                return None
            if self.tense == (FUTURE if is_past else PAST) and not self.is_history():
                return None
            if self.tense == PRESENT and is_past and not self.is_history():
                return None
        self.follows_story = True
        return story

    def is_quoted_in_history(self) -> bool:
        """Whether these are the words of someone in a history, whose "today" is the story's."""
        if (
            not self.is_narrative
            or self.story is None
            or len(self.landmarks.ends) < _DATES_OF_A_HISTORY
        ):
            return False
        before = self.text[max(self.start - _LONGEST_QUOTATION, 0) : self.start].rpartition("\n")[2]
        return _OPEN_QUOTATION.search(before) is not None

    def is_about_weather(self) -> bool:
        """Whether the words just before speak of temperature."""
        return _TEMPERATURE.search(self.text, max(self.start - 80, 0), self.start) is not None

    def is_history(self) -> bool:
        """Whether "would" and "planned to" here look ahead from the story, and not from now."""
        if self.is_narrative and len(self.landmarks.ends) >= _DATES_OF_A_HISTORY:
            return True
        return "would" in self.text[max(self.start - 80, 0) : self.start] and self.is_narrative
