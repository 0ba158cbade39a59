"""Each kind of expression, read on Wednesday 11 March 2026 at 10:00."""

import re
from pathlib import Path

import pytest
from marked_times import times, values


def table(rows):
    return [tuple(cell.strip() for cell in row.split("|")) for row in rows.strip().splitlines()]


DATES = """
    [In 861], he died. | 0861
    [in the year 3000] | 3000
    [a year ago this month] | 2025-03
    [month to date] | 2026-03
    We will hire [in the new year]. | 2027-01
    [for the full year] | 2026
    [for the fiscal year] | 2026
    [on July 1, 2] and 3, 2026 | 2026-07-01
    They won 21-14 [on Sunday]. | 2026-03-08
    They won 3-1 [on Sunday]. | 2026-03-08
    [5 March 2027] | 2027-03-05
    [March 5th, 2027] | 2027-03-05
    [the twenty-first of May, nineteen ninety-six] | 1996-05-21
    [Thu 19 Mar] | 2026-03-19
    [23-Aug-19] | 2019-08-23
    [18MAR26] | 2026-03-18
    [2019/sep/01] | 2019-09-01
    [25.4.2021] | 2021-04-25
    [20210425] | 2021-04-25
    [2021-W03-2] | 2021-01-19
    [week 32 of 2024] | 2024-W32
    [04/2022] | 2022-04
    [May 476] | 0476-05
    [in '96] | 1996
    [Q3 2025] | 2025-07/2025-09
    [during 2016H2] | 2016-07/2016-12
    [the winter of 1941–42] | 1941-12/1942-02
    [the 1980s] | 198
    [the '60s] | 196
    [the 19th century] | 18
    [15 March 44 BC] | -0043-03-15
    [the 5th century BC] | -0499/-0400
    [AD 79] | 0079
    [last Friday] | 2026-03-06
    [next Friday] | 2026-03-20
    [this coming Friday] | 2026-03-13
    [two weekends ago] | 2026-02-28/2026-03-01
    [Memorial Day weekend 2026] | 2026-05-23/2026-05-24
    [Q1-2016] | 2016-01/2016-03
    [04.2019] | 2019-04
    [this Friday] | 2026-03-13
    [last November] | 2025-11
    [next weekend] | 2026-03-21/2026-03-22
    [the week after next] | 2026-W13
    [the week of April 6] | 2026-W15
    [Friday the 13th] | 2026-03-13
    [Good Friday 1999] | 1999-04-02
    [Thanksgiving 2024] | 2024-11-28
    [Independence Day 2027] | 2027-07-04
    [Eid al-Adha 2021] | 2021-07-20
    [Chinese New Year 2027] | 2027-02-06
    [Resolution 1483, May 22, 2003] | 2003-05-22
"""
CLOCKS = """
    [the night of 27-28 May 1940] | 1940-05-27T20:00/1940-05-28T00:00
    It came [in the early hours of Sunday morning]. | 2026-03-08T00:00/2026-03-08T06:00
    [tomorrow at 3] | 2026-03-12T15:00
    [tomorrow at 12:15 am] | 2026-03-12T00:15
    [a quarter to noon tomorrow] | 2026-03-12T11:45
    [ten past midnight tonight] | 2026-03-12T00:10
    [twenty to one tomorrow] at the latest | 2026-03-12T12:40
    [half seven tonight] | 2026-03-11T19:30
    [at 1 am last night] | 2026-03-11T01:00
    [midnight on Friday] | 2026-03-14T00:00
    [EOD Thursday] | 2026-03-12T23:59
    [the night of February 8–9, 1904] | 1904-02-08T20:00/1904-02-09T00:00
    [Friday evening] | 2026-03-13T16:00/2026-03-13T20:00
    [at 1230 CST on 2 March] | 2026-03-02T12:30-06:00
    [at 553 PM CDT today] | 2026-03-11T17:53-05:00
    [06/1000 PST] | 2026-03-06T10:00-08:00
    [2pm ET on 2 July 2026] | 2026-07-02T14:00-04:00
    [2pm ET on 2 January 2026] | 2026-01-02T14:00-05:00
    [8pm Tokyo time tomorrow] | 2026-03-12T20:00+09:00
    [Tue, 3 Mar 2026 09:15:02 +0100] | 2026-03-03T09:15:02+01:00
    [10/Oct/2020:13:55:36 -0700] | 2020-10-10T13:55:36-07:00
    [Wed Oct 26 15:50:06 2016] | 2016-10-26T15:50:06
    [20230814T112045Z] | 2023-08-14T11:20:45+00:00
    [WARN(2023-08-14T11:20:45.123Z] | 2023-08-14T11:20:45+00:00
    [started=2020-09-02,status] | 2020-09-02
    [id=7,at=2020-09-02T03:04:05-05:00;ok] | 2020-09-02T03:04:05-05:00
    [backup_2021-06-30.tar] | 2021-06-30
    [db2021-06-30] | 2021-06-30
    [E0311 09:58:01] | 2026-03-11T09:58:01
"""
OFFSETS = """
    [thirty (30) days prior to December 31, 2027] | 2027-12-01
    [the month after the next] | 2026-05
    [the Monday after the last day of next month] | 2026-05-04
    [two days before the second Tuesday of next month at 9am] | 2026-04-12T09:00
    [the Friday before Labor Day 2026] | 2026-09-04
    [two days after Easter 2027] | 2027-03-30
    [the last business day of May 2026] | 2026-05-29
    [the second to last Friday of 2026] | 2026-12-18
    [a week on Friday] | 2026-03-20
    [Friday two weeks ago] | 2026-02-27
    [two Sundays from now] | 2026-03-22
    [the night before last] | 2026-03-09T20:00/2026-03-10T00:00
    [in four business days] | 2026-03-17
    [a month from now] | 2026-04-11
    [two years ago] | 2024
    [two and a half years ago] | 2023-09
    [3,000 years ago] | -0974
    [a quarter of an hour ago] | 2026-03-11T09:45
    [1 1/2 hours ago] | 2026-03-11T08:30
    [5m ago] | 2026-03-11T09:55
    [a year ago today] | 2025-03-11
"""
RANGES = """
    [264-146 BC] | -0263/-0145
    [431-04 BC] | -0430/-0403
    the period [1800-10] | 1800/1810
    [for 12 days from 4 May 1948 to 16 May 1948] | 1948-05-04/1948-05-16
    [over the last decade and a half] | 2011-03-11/2026-03-11
    [until about 4] | ../2026-03-11T16:00
    [1:1 to Thursday 2-2:30] | 2026-03-12T14:00/2026-03-12T14:30
    [from 1:30p.m]. to 4 | 2026-03-11T13:30/2026-03-11T16:00
    [May 4 - 22, 2020] | 2020-05-04/2020-05-22
    [from May 4th to the 22nd, 1920] | 1920-05-04/1920-05-22
    [June 5-7] | 2026-06-05/2026-06-07
    [1914–18] | 1914/1918
    [from 27 BC to AD 14] | -0026/0014
    [from 4 to 22 this month] | 2026-03-04/2026-03-22
    [11-1pm tomorrow] | 2026-03-12T11:00/2026-03-12T13:00
    [between 2 and 4 on Thursday afternoon] | 2026-03-12T14:00/2026-03-12T16:00
    [10pm to 2am on Saturday] | 2026-03-14T22:00/2026-03-15T02:00
    [16 Mar 0900-1700] | 2026-03-16T09:00/2026-03-16T17:00
    [between 1000 and 1100 PST on March 2nd] | 2026-03-02T10:00-08:00/2026-03-02T11:00-08:00
    [last week from Tuesday to Thursday] | 2026-03-03/2026-03-05
    [Monday and Tuesday] | 2026-03-16/2026-03-17
    [since Sunday] | 2026-03-08/..
    [before 2018] | ../2017
    [after 1 June 2026] | 2026-06-02/..
    [until Monday] | ../2026-03-16
    [the last 24 hours] | 2026-03-10T10:00/2026-03-11T10:00
    [the next 2 days] | 2026-03-12/2026-03-13
    [within 5 business days] | 2026-03-11/2026-03-18
    [for two years from 1 July 2026] | 2026-07-01/2028-06-30
    [the year ended 31 December 2025] | 2025-01-01/2025-12-31
"""
UNDATED = """
    [at the age of 76] | age | P76Y
    She is [now 41 years old]. | age | P41Y
    It could last [six weeks]. | duration | P6W
    [in the last month of the war] | duration | P1M
    She spent [the next two years] abroad. | duration | P2Y
    It is the second time [in a week]. | duration | P1W
    an election [two years after the last] | duration | P2Y
    [on Monday and Tuesday nights] | recurrence | P1W
    [Sundays at 9/8c] | recurrence | XXXX-WXX-7
    [weeknights] | recurrence | P1D
    [to date] | vague | PRESENT_REF
    [for the time being] | vague | PRESENT_REF
    [by this time] | vague | PRESENT_REF
    [for an hour and a half] | duration | PT1H30M
    [2h30m] | duration | PT2H30M
    a [four-year] college | duration | P4Y
    [several weeks] | duration | PXW
    [two decades] | duration | P20Y
    she ran it [in 3:45:12] | duration | PT3H45M12S
    she finished [in three days] | duration | P3D
    it is the worst storm [in 20 years] | duration | P20Y
    [three days after the election] | duration | P3D
    [two days after] he left | duration | P2D
    a [34-year-old] man | age | P34Y
    [aged 45] | age | P45Y
    [in his 30s] | age | P30Y
    [every other week] | recurrence | P2W
    [on Mondays at 9am] | recurrence | XXXX-WXX-1T09:00
    [nightly at 2am] | recurrence | XXXX-XX-XXT02:00
    [on the 1st of each month] | recurrence | XXXX-XX-01
    [the 1st and 15th of each month] | recurrence | P1M
    it took [six years], from 1939 to 1945 | duration | P6Y
    [every Christmas] | recurrence | P1Y
    [Mon-Fri 9am-5pm] | recurrence | P1D
    [recently] | vague | PAST_REF
    [years later] | vague | FUTURE_REF
"""
NO_VALUE = """
    [At one point] it rained.
    [At 16], she left home.
    It closed [at 12 1/2].
    [In a second] incident
    It was [a long night].
    [after a bad fall]
    [after the fall of Paris]
    [the Sun] newspaper
    The [1st] and 2nd brigades
    [by the 20th anniversary] of it
    [the year] she was born
    All were [present].
    their [quarters]
    [promptly]
    [on 30 February]
    [Feb 29, 2023]
    [13/13/2020]
    [25:61]
    [5 May 12345]
    [the fifth Monday of February 2026]
    the [Monday after the funeral]
    [on the night of the fire]
    [the fall of] Rome
    [65 million years ago]
    [in 9999999999 days]
    A [winter] storm hit
    Highs were [in the 30s]
    wind tower [1000]
    ice built up [after around 1/10] of an inch fell
    [over-65s]
"""


@pytest.mark.parametrize("marked, value", table(DATES + CLOCKS[1:] + OFFSETS[1:] + RANGES[1:]))
def test_value(marked, value):
    assert values(marked) == [value]


@pytest.mark.parametrize("marked, kind, value", table(UNDATED))
def test_durations_ages_and_recurrences_get_no_date(marked, kind, value):
    (time,) = times(marked)
    assert (time.kind, time.value, time.start, time.end) == (kind, value, None, None)


@pytest.mark.parametrize("marked", [row for (row,) in table(NO_VALUE)])
def test_nothing_rather_than_something_wrong(marked):
    assert times(marked) == [None]


INTERVALS = """
    [early March 2027] | 2027-03-01 00:00 | 2027-03-16 00:00 | True
    [the end of 2020] | 2020-09-01 00:00 | 2021-01-01 00:00 | True
    [the late 1990s] | 1997-01-01 00:00 | 2000-01-01 00:00 | True
    [the second half of April 2027] | 2027-04-16 00:00 | 2027-05-01 00:00 | False
    [the rest of the month] | 2026-03-11 00:00 | 2026-04-01 00:00 | False
    [earlier this year] | 2026-01-01 00:00 | 2026-03-11 00:00 | False
    [a few days ago] | 2026-03-08 00:00 | 2026-03-09 00:00 | True
    [shortly before 6am today] | 2026-03-11 06:00 | 2026-03-11 06:01 | True
    [before the end of the month] | None | 2026-04-01 00:00 | True
    [after 5pm today] | 2026-03-11 17:00 | None | False
    [44 BC] | None | None | False
"""


@pytest.mark.parametrize("marked, start, end, approximate", table(INTERVALS))
def test_interval(marked, start, end, approximate):
    (time,) = times(marked)
    found = str(time.start)[:16], str(time.end)[:16], str(time.approximate)
    assert found == (start, end, approximate)


@pytest.mark.parametrize(
    "marked, expected",
    [
        ("It rained [on Friday night].", [("Friday night", "TIME", "2026-03-06TNI", None)]),
        ("[in the late 1990s]", [("the late 1990s", "DATE", "199", "END")]),
        ("[yesterday]'s vote", [("yesterday", "DATE", "2026-03-10", None)]),
        ("[three weeks ago]", [("three weeks ago", "DATE", "2026-W08", None)]),
        ("[for over a year]", [("over a year", "DURATION", "P1Y", "MORE_THAN")]),
        ("[in 44 BC]", [("44 BC", "DATE", "BC0044", None)]),
        ("[every Monday]", [("every Monday", "SET", "XXXX-WXX-1", None)]),
        ("[last winter]", [("last winter", "DATE", "2026-WI", None)]),
        ("[soon]", []),
        (
            "[the quarter ended Dec. 31]",
            [("the quarter", "DATE", "2025-Q4", None), ("Dec. 31", "DATE", "2025-12-31", None)],
        ),
        (
            "[from May to June 2020]",
            [("May", "DATE", "2020-05", None), ("June 2020", "DATE", "2020-06", None)],
        ),
        (
            "[the first nine months of 1997]",
            [("the first nine months", "DURATION", "P9M", None), ("1997", "DATE", "1997", None)],
        ),
    ],
)
def test_timexes(marked, expected):
    text = marked.replace("[", "").replace("]", "")
    (time,) = times(marked)
    found = [(text[t.start_char : t.end_char], t.type, t.value, t.mod) for t in time.timexes]
    assert found == expected


@pytest.mark.parametrize(
    "marked, value, freq",
    [
        ("[twice a week]", "P1W", "2X"),
        ("[three times daily]", "P1D", "3X"),
        ("[daily]", "P1D", None),
    ],
)
def test_a_recurrence_keeps_its_count(marked, value, freq):
    (time,) = times(marked)
    assert [(timex.value, timex.freq) for timex in time.timexes] == [(value, freq)]


def test_centuries_share_their_noun():
    assert values("[the 14th] and [15th centuries]") == ["13", "14"]


def test_a_phrase_cut_in_two_has_one_value_and_each_timex_once():
    first, second = times("Closed [from 4] to [22 May 2026].")
    assert first.value == second.value == "2026-05-04/2026-05-22"
    assert [len(first.timexes), len(second.timexes)] == [1, 1]


def test_words_of_time_beside_a_phrase_count_but_other_numbers_do_not():
    assert values("He died [on Good Friday] 1999.") == ["1999-04-02"]
    assert values("[In May 2020] 20 people died.") == ["2020-05"]
    assert values("Then [in January] 20 people died.") == ["2026-01"]
    assert values("The stock fell 7/8 [Thursday].") == ["2026-03-05"]


def test_a_list_shares_its_month():
    assert values("[5], [6] and [9 May 2026]") == ["2026-05-05", "2026-05-06", "2026-05-09"]
    assert values("[April], [May] and [July 1920]") == ["1920-04", "1920-05", "1920-07"]


def test_the_manuals_table_is_right():
    page = Path("docs/dates.md").read_text("utf8")
    rows = re.findall(r"^\| (?!Phrase)([^`|]+) \| `(\w+)` \| `(\S+)` \|(.*)\|$", page, re.MULTILINE)
    assert len(rows) > 10
    for words, kind, value, marks in rows:
        (time,) = times(f"[{words}]")
        assert (time.kind, time.value) == (kind, value)
        assert [timex.value for timex in time.timexes] == re.findall("`([^`]+)`", marks)
