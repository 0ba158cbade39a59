"""The vocabulary of times. `VOCABULARY` gives each word or run of words a kind and a value."""

from typing import Any

from . import units
from .holiday_names import HOLIDAYS
from .zones import ZONE_NAMES

# The hours at which each starts and ends, and TimeML's code for it.
DAY_PARTS = {
    "small hours": (0, 6, "MO"),
    "dawn": (5, 7, "MO"),
    "morning": (6, 12, "MO"),
    "daytime": (6, 18, "DT"),
    "lunchtime": (11, 14, "MI"),
    "afternoon": (12, 16, "AF"),
    "evening": (16, 20, "EV"),
    "dusk": (17, 21, "EV"),
    "night": (20, 24, "NI"),
    "overnight": (20, 30, "NI"),
}
# Each portion of a period, with TimeML's modifier.
PORTION_MODS = {
    "early": "START",
    "mid": "MID",
    "late": "END",
    "first half": "START",
    "second half": "END",
    "earlier": None,
    "later": None,
    "so far": None,
    "rest": None,
}
SEASON_CODES = ("SP", "SU", "FA", "WI")
# These stand for the word after a window, so that windows that differ only in it parse once.
ANY_WORD, ANY_SUBJECT = "etc", "he"

VOCABULARY: dict[str, tuple[str, Any]] = {}


def _add(kind: str, spellings: str, value: Any = None) -> None:
    """Spellings are apart by spaces, and an underscore joins the words of one."""
    for spelling in spellings.split():
        VOCABULARY[spelling.replace("_", " ")] = kind, value


def _add_each(kind: str, values: dict[Any, str]) -> None:
    for value, spellings in values.items():
        _add(kind, spellings, value)


def _add_counted(kind: str, entries: str, first: int = 0, step: int = 1) -> None:
    _add_each(kind, {first + step * n: entry for n, entry in enumerate(entries.split(","))})


_add_each("zone", ZONE_NAMES)
for _name, _holiday in HOLIDAYS.items():
    _add("holiday", _holiday.spellings, _name)

_add_counted(
    "month",
    """january jan, february feb febuary, march mar, april apr, may, june jun, july jul,
    august aug, september sep sept, october oct, november nov, december dec""",
    first=1,
)
_add_counted(
    "weekday",
    """monday mon, tuesday tue tues, wednesday wed weds, thursday thu thur thurs, friday fri,
    saturday sat, sunday sun""",
)
_add_counted("weekdays", "mondays, tuesdays, wednesdays, thursdays, fridays, saturdays, sundays")
_add_counted("season", "spring springtime, summer summertime, autumn fall, winter wintertime")
_add_counted(
    "num",
    """zero, one, two, three, four, five, six, seven, eight, nine, ten, eleven, twelve, thirteen,
    fourteen, fifteen, sixteen, seventeen, eighteen, nineteen""",
)
_add_counted("num", "twenty, thirty, forty fourty, fifty, sixty, seventy, eighty, ninety", 20, 10)
_add_counted(
    "ord",
    """first, second, third, fourth, fifth, sixth, seventh, eighth, ninth, tenth, eleventh,
    twelfth, thirteenth, fourteenth, fifteenth, sixteenth, seventeenth, eighteenth, nineteenth,
    twentieth""",
    first=1,
)
_add("ord", "thirtieth", 30)
_add_counted(
    "decade",
    "tens, twenties, thirties, forties, fifties, sixties, seventies, eighties, nineties",
    first=10,
    step=10,
)
_add("decade", "noughties aughts two_thousands", 2000)
_add_each("scale", {12: "dozen", 100: "hundred", 1000: "thousand", 10**6: "million"})
_add("scale", "billion", 10**9)
_add_each("fraction", {0.25: "¼", 0.5: "½", 0.75: "¾"})

# A unit's value is the unit, how many of it the word means, and whether the word is plural.
for _unit, _size, _singular, _plural in (
    (units.SECOND, 1, "sec", "seconds secs"),
    (units.MINUTE, 1, "minute min", "minutes mins"),
    (units.HOUR, 1, "hour hr", "hours hrs"),
    (units.DAY, 1, "day", "days nights"),
    (units.WEEK, 1, "week wk", "weeks wks"),
    (units.WEEK, 2, "fortnight", "fortnights"),
    (units.MONTH, 1, "month mo mth", "months mos mths"),
    (units.QUARTER, 1, "quarter qtr", "quarters"),
    (units.YEAR, 1, "year yr calendar_year", "years yrs"),
    (units.DECADE, 1, "decade", "decades"),
    (units.CENTURY, 1, "century", "centuries"),
    (units.MILLENNIUM, 1, "millennium", "millennia millenniums"),
):
    _add("unit", _singular, (_unit, _size, False))
    _add("unit", _plural, (_unit, _size, True))
# Units only when written against a number, as in "2h30m".
UNIT_LETTERS = {
    "s": units.SECOND,
    "m": units.MINUTE,
    "h": units.HOUR,
    "d": units.DAY,
    "w": units.WEEK,
    "y": units.YEAR,
}

_add_each(
    "day",
    {
        -1: "yesterday yday yest",
        0: "today tdy 2day",
        1: "tomorrow tmrw tmr tmw tomorow tommorow tommorrow tomoz",
    },
)
_add_each(
    "daypart",
    {
        "small hours": "small_hours wee_hours early_hours early_morning_hours predawn pre_dawn",
        "dawn": "dawn sunrise daybreak first_light",
        "morning": "morning morn forenoon morning_hours",
        "daytime": "daytime daylight_hours",
        "lunchtime": "lunchtime lunch_time",
        "afternoon": "afternoon arvo afternoon_hours",
        "evening": "evening eve evening_hours",
        "dusk": "dusk sunset sundown nightfall twilight",
        "night": "night nite nighttime night_time",
        "overnight": "overnight overnight_hours",
    },
)
_add_each("dayparts", {name: f"{name}s" for name in ("morning", "afternoon", "evening")})
_add_each("noon", {12: "noon midday mid_day noontime", 24: "midnight"})
_add_each("meridiem", {0: "am a.m", 12: "pm p.m"})
_add_each("era", {-1: "bc b.c bce b.c.e", 1: "ad a.d ce c.e"})
_add_each(
    "about",
    {
        "APPROX": """about around approximately approx roughly circa ca c some ~ near
            sometime some_time close_to an_estimated""",
        "LESS_THAN": "nearly almost less_than fewer_than under just_under barely",
        "MORE_THAN": "more_than over just_over longer_than well_over upwards_of",
        "EQUAL_OR_MORE": "at_least no_less_than",
        "EQUAL_OR_LESS": "at_most no_more_than as_long_as as_many_as as_much_as",
    },
)
_add_each(
    "portion",
    {
        "early": "early beginning start early_part first_part outset",
        "mid": "mid middle midway_through halfway_through",
        "late": "late end close latter_part later_part",
        "earlier": "earlier",
        "later": "later",
        "rest": "rest remainder",
        "so far": "so_far",
    },
)
_add_each("few", {2: "couple", 3: "few several", None: "many numerous"})
_add_each("few", {None: "hundreds_of thousands_of millions_of dozens_of a_number_of"})
# The value is the step, and whether "the" before the word makes it follow the last date told.
_add_each(
    "step",
    {
        (-1, False): "last past this_past latest",
        (-1, True): "previous preceding prior",
        (0, False): "this current",
        (1, False): "coming upcoming this_coming",
        (1, True): "next following subsequent ensuing",
    },
)
_add("that", "that same that_same that_very")
_add_each(
    "regular",
    {
        (1, units.HOUR): "hourly",
        (1, units.DAY): "daily nightly everyday",
        (1, units.WEEK): "weekly",
        (2, units.WEEK): "fortnightly biweekly bi_weekly",
        (1, units.MONTH): "monthly",
        (2, units.MONTH): "bimonthly bi_monthly",
        (3, units.MONTH): "quarterly",
        (6, units.MONTH): "semiannual semiannually semi_annual semi_annually biannual biannually",
        (1, units.YEAR): "yearly annual annually per_annum",
        (2, units.YEAR): "biennial biennially",
    },
)
# The value is TimeML's, and whether TimeML marks the word.
_add_each(
    "vague",
    {
        ("PAST_REF", True): "recently lately long_ago a_while_ago a_long_time_ago a_while_back",
        ("PAST_REF", False): "previously formerly once_upon_a_time the_other_day",
        ("PRESENT_REF", True): """currently nowadays presently these_days present_day at_present
            modern_day to_date time_being""",
        ("FUTURE_REF", True): "future near_future foreseeable_future near_term later_date",
        ("FUTURE_REF", False): "soon someday some_day eventually asap as_soon_as_possible",
    },
)
_add("now", "now right_now just_now at_the_moment present")
_add("tonight", "tonight tonite 2nite")
_add("eod", "eod")
_add("cob", "cob close_of_business end_of_business")
_add_each(
    "ytd",
    {
        units.YEAR: "ytd year_to_date",
        units.QUARTER: "qtd quarter_to_date",
        units.MONTH: "mtd month_to_date",
    },
)
_add("weekend", "weekend wknd week_end")
_add("weekends", "weekends")
_add("workday", "weekday workday")
_add("workdays", "weekdays workdays weeknights")
_add("working", "business working work trading")
_add("filler", "more full whole entire consecutive straight further additional extra short")
_add("oclock", "oclock o'clock o_clock")
_add("fiscal", "fiscal fy financial")
_add("final", "final closing")
_add("a", "a an another")
_add("every", "every each")
_add("times", "times x")
_add_each("once", {1: "once", 2: "twice", 3: "thrice"})
_add("to", "to into")
_add("until", "until till til through thru up_to up_until up_till")
_add("before", "before prior_to ahead_of b4 pre earlier_than")
_add("after", "after post later_than")
_add("by", "by no_later_than not_later_than")
_add("from", "from")
_add("starting", "starting commencing effective as_from")
_add("onwards", "onward onwards forward or_later and_later and_beyond or_after and_after")
_add("backwards", "or_earlier and_earlier or_before and_before")
_add("hence", "hence")
_add("shortly", "shortly just right immediately")
_add("as", "as_recently_as as_early_as as_late_as as_soon_as as_of as_far_back_as")
_add("whose", "his her their my your our")
_add("afterwards", "afterward afterwards thereafter")
_add("beforehand", "beforehand")
_add("old", "old olds of_age yo")
_add("aged", "aged age ages")
_add("at", "at @")
_add("and", "and &")
_add("in", "in during")
_add("-", "- – — − ‐ ‑")
_add("week of", "w/c")
_add("week ending", "w/e")
for _word in [
    "the",
    "of",
    "on",
    "for",
    "or",
    "ago",
    "back",
    "since",
    "between",
    "within",
    "per",
    "other",
    "half",
    "long",
    "recent",
]:
    _add(_word, _word)
for _word in ["period", "oh", "ish", "sharp", "ending", "ended", "then", "time"]:
    _add(_word, _word)
