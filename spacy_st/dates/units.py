"""The units of time, as numbers that sort from the finest to the coarsest."""

(
    SECOND,
    MINUTE,
    HOUR,
    DAYPART,
    DAY,
    WEEKEND,
    WEEK,
    MONTH,
    SEASON,
    QUARTER,
    HALF,
    YEAR,
    DECADE,
    CENTURY,
    MILLENNIUM,
) = range(15)

SECONDS_IN = {SECOND: 1, MINUTE: 60, HOUR: 3600, DAY: 86400, WEEK: 604800}
MONTHS_IN = {MONTH: 1, QUARTER: 3, HALF: 6, YEAR: 12, DECADE: 120, CENTURY: 1200, MILLENNIUM: 12000}
