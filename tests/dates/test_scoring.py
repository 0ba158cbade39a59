"""The measures that `compare` reports for times."""

from datetime import datetime

import pytest

from comparison.dates_scoring import Interval, agrees, tempeval
from corpora.times import Case, Mention


def test_tempeval_pairs_mentions_one_to_one():
    gold = [Mention(0, 5, "2020"), Mention(10, 20, "P1D"), Mention(30, 35, "2021")]
    guessed = [Mention(0, 5, "2020"), Mention(10, 14, "P2D"), Mention(15, 20, "P1D")]
    scores = tempeval([(gold, guessed)])
    assert scores == pytest.approx({"strict": 33.3, "relaxed": 66.7, "value": 33.3}, abs=0.1)


@pytest.mark.parametrize(
    "start, end, expected", [(4, 22, True), (4, 23, True), (4, 24, False), (5, 22, False)]
)
def test_a_range_may_end_on_or_after_its_last_day(start, end, expected):
    case = Case("", "", None, 0, 5, "", [{"startDate": "2016-11-04", "endDate": "2016-11-22"}])
    ours = Interval(0, 5, datetime(2016, 11, start), datetime(2016, 11, end))
    assert agrees(case, [ours]) is expected
