"""Resolving sentences whose time phrases are marked [like this], with no tagger."""

import re
from datetime import datetime

from spacy_st.dates.document import Settings, resolve
from spacy_st.dates.periods import of_reference
from spacy_st.dates.reference import read_date
from spacy_st.dates.storage import from_row, to_row

WEDNESDAY = "2026-03-11T10:00"


def times(marked, now=WEDNESDAY, **settings):
    """The `Time` or None of each marked phrase."""
    found = list(re.finditer(r"\[([^][]*)\]", marked))
    phrases = [(m.start() - 2 * n, m.end() - 2 * n - 2) for n, m in enumerate(found)]
    text = re.sub(r"\[([^][]*)\]", r"\1", marked)
    reference = None
    if now is not None:
        now = read_date(now)
        has_clock = isinstance(now, datetime)
        reference = of_reference(now if has_clock else datetime(*now.timetuple()[:3]), has_clock)
    readings = resolve(text, phrases, reference, Settings(**settings))
    return [r and from_row(to_row(r), p[0]) for p, r in zip(phrases, readings, strict=True)]


def values(marked, now=WEDNESDAY, **settings):
    return [time and time.value for time in times(marked, now, **settings)]
