"""What is known, at one place in a document, that bears on the dates there."""

from .periods import Period, Unanchored
from .tense import FUTURE, PAST, PRESENT, sentence_ends, tense_at
from .units import DAY, QUARTER

_NOT_READ = "not read"


class Context:
    """The document's date, the dates told so far, and the clause's tense.

    now: The document's date, or None. `is_given` is False if it was only found in the text.
    told: The last date told.
    story: The same, but None if that date was counted from `now`.
    is_narrative: Whether the document tells of its own time, as a history does, unlike news.
    """

    __slots__ = (
        *("_tense", "country", "end", "follows_story", "is_given", "is_narrative", "now"),
        *("prefer", "quarter", "start", "story", "text", "told", "told_at"),
    )

    def __init__(self, text: str, now: Period | None, country: str, prefer: str | None) -> None:
        self.text, self.now, self.country, self.prefer = text, now, country, prefer
        self.is_given = now is not None
        self.is_narrative = False
        self.told: Period | None = None
        self.story: Period | None = None
        self.quarter: Period | None = None
        self.told_at = 0
        self.move_to(0, 0)

    def move_to(self, start: int, end: int) -> None:
        """Go to the expression with these characters."""
        self.start, self.end = start, end
        self._tense: str | None = _NOT_READ
        self.follows_story = False

    def tell(self, period: Period) -> None:
        """Note the date of the current expression."""
        self.told, self.told_at = period, self.end
        self.story = period if self.follows_story else None
        if period.unit == QUARTER:
            self.quarter = period

    @property
    def tense(self) -> str | None:
        """Past, present, future, or None if the sentence has no verb that shows it."""
        if self._tense == _NOT_READ:
            self._tense = tense_at(self.text, self.start, self.end)
        return self._tense

    def assume(self, tense: str) -> None:
        """Take the tense as known, as "since" makes it."""
        self._tense = tense

    def today(self) -> Period:
        """The document's date. Raises `Unanchored` if there is none."""
        if self.now is None:
            raise Unanchored
        return self.now

    def last_told(self, sign: int = 0) -> Period:
        """The date that "the next day" counts from. With none told, the document's may do."""
        if self.told is not None:
            self.follows_story = self.story is not None
            return self.told
        if sign >= 0 and self.tense == PAST:
            raise Unanchored
        return self.today()

    def is_told_here(self) -> bool:
        """Whether the last date told is in this sentence."""
        return self.told is not None and not sentence_ends(self.text, self.told_at, self.start)

    def current_story(self, is_weekday: bool = False) -> Period | None:
        """The date that a bare "5 May" follows here, or None if it goes by the document's."""
        story = self.story
        if story is None:
            return None
        if self.is_given and self.now is not None:
            is_past = story.is_bc or story.start <= self.now.start
            if is_weekday and (story.unit > DAY or not self.is_narrative):
                return None
            if not (self.is_narrative and is_past) and not self.is_told_here():
                return None
            if self.tense == (FUTURE if is_past else PAST) and not self.is_history():
                return None
            if self.tense == PRESENT and is_past and not self.is_history():
                return None
        self.follows_story = True
        return story

    def is_history(self) -> bool:
        """Whether "would" and "planned to" here look ahead from the story, and not from now."""
        return self.is_narrative and "will" not in self.text[max(self.start - 80, 0) : self.start]
