"""Scoring resolved times: TempEval-3's measures, Recognizers-Text's cases and the probes."""

from collections.abc import Iterable, Sequence
from datetime import datetime, timedelta
from typing import Any, NamedTuple

from corpora.times import Case, Mention
from spacy_st.component.metrics import percent


class Interval(NamedTuple):
    """What a system makes of some characters."""

    start_char: int
    end_char: int
    start: datetime | None
    end: datetime | None


def pair_off(
    gold: Sequence[Mention], guessed: Sequence[Mention]
) -> list[tuple[Mention | None, Mention | None]]:
    """Pair mentions that overlap, one to one, those of one extent first. The rest get None."""
    exact = {mention[:2] for mention in gold} & {mention[:2] for mention in guessed}
    left = list(guessed)
    pairs: list[tuple[Mention | None, Mention | None]] = []
    for mention in gold:
        if mention[:2] in exact:
            found = [each for each in left if each[:2] == mention[:2]]
        else:
            overlapping = (e for e in left if e.start < mention.end and mention.start < e.end)
            found = [each for each in overlapping if each[:2] not in exact]
        pairs.append((mention, found[0] if found else None))
        if found:
            left.remove(found[0])
    return pairs + [(None, mention) for mention in left]


def tempeval(documents: Iterable[tuple[Sequence[Mention], Sequence[Mention]]]) -> dict[str, float]:
    """TempEval-3's F1 for strict and relaxed extents, and for relaxed matches of one value."""
    mentions = strict = relaxed = values = 0
    for gold, guessed in documents:
        mentions += len(gold) + len(guessed)
        for one, other in pair_off(gold, guessed):
            if one and other:
                strict += one[:2] == other[:2]
                relaxed += 1
                values += one.value == other.value
    counts = {"strict": strict, "relaxed": relaxed, "value": values}
    return {name: percent(2 * count, mentions) for name, count in counts.items()}


def answers(case: Case) -> list[tuple[datetime | None, datetime | None, bool]]:
    """A case's dated answers, as (start, end, whether it is a range). It may have none."""
    found = []
    for reading in case.readings:
        times = {key: _time(value) for key, value in reading.items() if "date" in key.lower()}
        start = next((t for key, t in times.items() if not key.startswith("end")), None)
        end = next((t for key, t in times.items() if key.startswith("end")), None)
        if start or end:
            found.append((start, end, any(key.startswith(("start", "end")) for key in times)))
    return found


def _time(written: Any) -> datetime | None:
    """The cases write the year 1 for a date that does not exist."""
    is_real = isinstance(written, str) and not written.startswith("0001")
    return datetime.fromisoformat(written) if is_real else None


def agrees(case: Case, intervals: Iterable[Interval]) -> bool:
    """Whether the first interval over a case's words is its past or its future answer.

    Starts must be the same, to the minute. The cases end a range now after its last day, month
    or year, now at the start of that, and now a second before midnight: each is allowed.
    """
    over = [i for i in intervals if i.start_char < case.end and case.start < i.end_char]
    ours = next((interval for interval in over if interval.start or interval.end), None)
    if ours is None:
        return False
    for start, end, is_range in answers(case):
        if _minute(ours.start) != _minute(start):
            continue
        if not is_range:
            if ours.start and (ours.end is None or ours.end - ours.start <= timedelta(days=1)):
                return True
        elif end is None or ours.end is None:
            if end is ours.end:
                return True
        elif ours.end.replace(tzinfo=None) in _possible_ends(end):
            return True
    return False


def _minute(time: datetime | None) -> datetime | None:
    return time and time.replace(second=0, microsecond=0, tzinfo=None)


def _possible_ends(end: datetime) -> list[datetime]:
    ends = [end, end + timedelta(seconds=1)]
    if end == datetime(end.year, end.month, end.day):
        ends.append(end + timedelta(days=1))
        ends += [end + timedelta(weeks=1)] * (end.weekday() == 0)
        if end.day == 1:
            ends.append((end + timedelta(days=31)).replace(day=1))
            ends += [end.replace(year=end.year + 1)] * (end.month == 1)
    return ends


def holds(probe: dict[str, Any], intervals: Iterable[Interval]) -> bool:
    """Whether the first interval over a probe's phrase is exactly the one meant."""
    start = probe["text"].index(probe["phrase"])
    end = start + len(probe["phrase"])
    ours = next((i for i in intervals if i.start_char < end and start < i.end_char), None)
    meant = tuple(probe[key] and datetime.fromisoformat(probe[key]) for key in ("start", "end"))
    return ours is not None and ours[2:] == meant
