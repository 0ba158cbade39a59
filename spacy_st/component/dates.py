"""`st_dates`: the pipe that resolves time phrases, and its extensions' getters and setter."""

from collections.abc import Iterable, Iterator
from datetime import date, datetime
from functools import lru_cache
from typing import Any

from spacy.tokens import Doc, Span

from ..dates.document import Settings, resolve
from ..dates.holiday_dates import check_country
from ..dates.parsing import is_holiday
from ..dates.periods import Period, of_reference
from ..dates.reference import check_date_order, read_date, write_date
from ..dates.storage import TIMES, from_row, to_row
from ..dates.values import Time
from ..errors import InputError
from ..labels import SPANS_KEY
from ..phrases.storage import Tagged, stored_value

# spaCy's own key for a `Doc`'s extension, so that it is serialised as one.
_DATE_KEY: Any = "._.", "st_date", None, None
_NOW = "now"
_LABELS_WITH_A_TIME = ("TIME", "", "E", "EVENT")

Extent = tuple[int, int]


class DateResolver:
    """Gives each of `st_tagger`'s time phrases its value, as `phrase._.st_time`.

    name: The component's name in the pipeline.
    spans_key: The tagger's `spans_key`.
    date: The reference for documents with no `doc._.st_date`: a date, or "now" for the clock.
    country: The two-letter code that decides holidays, seasons and the usual order of a date.
    prefer: "past" or "future", to place "Friday" that way whatever the tense.
    date_order: "DMY", "MDY" or "YMD", to read 03/04/21 that way whatever the document does.
    """

    def __init__(
        self,
        name: str = "st_dates",
        *,
        spans_key: str = SPANS_KEY,
        date: Any = None,
        country: str = "US",
        prefer: str | None = None,
        date_order: str | None = None,
    ) -> None:
        if prefer not in (None, "past", "future"):
            raise InputError(f"prefer must be 'past', 'future' or None, not {prefer!r}")
        self.name, self.spans_key = name, spans_key
        self.settings = Settings(check_country(country), prefer, check_date_order(date_order))
        is_date = date is not None and not (isinstance(date, str) and date == _NOW)
        self.date = _checked("date", date, self.settings.date_order) if is_date else date

    def __call__(self, doc: Doc) -> Doc:
        """Resolve one document's time phrases."""
        tagged = Tagged.of(doc, self.spans_key)
        if tagged is None:
            raise InputError(
                f"{self.name} reads the phrases of st_tagger, and there are none under the "
                f"spans_key {self.spans_key!r}: add st_tagger to the pipeline before it"
            )
        phrases = [phrase[:2] for phrase in tagged.phrases if phrase.label == "TIME"]
        rows = self._rows(tagged, phrases) if phrases else []
        events = (span[:2] for span in tagged.spans if span.label == "E")
        if holidays := _holidays_apart(tagged, events, phrases):
            # A pass of their own, so that they take no timex from a phrase and move no story.
            found = self._rows(tagged, sorted([*phrases, *holidays]))
            rows += [row for row in found if row[:2] in holidays]
        tagged.store(TIMES, rows)
        return doc

    def _rows(self, tagged: Tagged, extents: list[Extent]) -> list[tuple[int, int, Any]]:
        readings = resolve(tagged.text, extents, self._reference(tagged.doc), self.settings)
        pairs = zip(extents, readings, strict=True)
        return [(*extent, to_row(reading)) for extent, reading in pairs if reading]

    def pipe(self, docs: Iterable[Doc], batch_size: int = 128) -> Iterator[Doc]:
        """Resolve a stream of documents."""
        return map(self, docs)

    def _reference(self, doc: Doc) -> Period | None:
        written = doc.user_data.get(_DATE_KEY) or self.date
        if written == _NOW:
            return of_reference(datetime.now(), has_clock=True)
        return _period_of(written) if written else None


def _holidays_apart(tagged: Tagged, events: Iterable[Extent], phrases: list[Extent]) -> set[Extent]:
    """The events that are holidays and lie in no time phrase."""
    return {
        (start, end)
        for start, end in events
        if is_holiday(tagged.text[start:end]) and not any(a < end and start < b for a, b in phrases)
    }


def get_time(span: Span) -> Time | None:
    """The getter of `span._.st_time`."""
    row = stored_value(span, TIMES) if span.label_ in _LABELS_WITH_A_TIME else None
    return from_row(row, span.start_char) if row else None


def get_date(doc: Doc) -> date | datetime | None:
    """The getter of `doc._.st_date`."""
    written = doc.user_data.get(_DATE_KEY)
    return read_date(written) if written else None


def set_date(doc: Doc, value: Any) -> None:
    """The setter of `doc._.st_date`. It keeps an ISO string, which any serialiser can write."""
    if value is None:
        doc.user_data.pop(_DATE_KEY, None)
    else:
        doc.user_data[_DATE_KEY] = _checked("doc._.st_date", value)


def _checked(name: str, value: Any, date_order: str | None = None) -> str:
    if not isinstance(value, date | str):
        raise InputError(f"{name} must be a date, a datetime or an ISO string, not {value!r}")
    try:
        written = write_date(read_date(value, date_order))
        _period_of(written)
    except InputError as error:
        raise InputError(f"{name}: {error}") from None
    except OverflowError:
        raise InputError(f"{name}: {value} is at the very end of the calendar") from None
    return written


@lru_cache(maxsize=1024)
def _period_of(written: str) -> Period:
    value = read_date(written)
    if isinstance(value, datetime):
        return of_reference(value, has_clock=True)
    return of_reference(datetime(value.year, value.month, value.day), has_clock=False)
