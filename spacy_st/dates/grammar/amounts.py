"""Lengths of time: "about two and a half hours", "1 month, 21 days", "a few weeks"."""

from ..expressions import Amount
from ..tokens import Tokens
from ..units import DAY, HOUR, MINUTE, QUARTER

AMOUNT_STARTS = {"about", "num", "a", "few", "half", "unit", "fraction", "until"}


def read_amount(t: Tokens, i: int) -> tuple[Amount, int] | None:
    """Read one or more counted units, from coarse to fine, with any hedge."""
    amount = Amount(())
    if t.words[i] == "up to":
        amount.mod, i = "EQUAL_OR_LESS", i + 1
    while t.kinds[i] == "about":
        amount.mod, i = t.values[i], i + 1
    end = _read_term(t, i, amount)
    if end is None:
        return None
    while t.kinds[start := t.skip(end, ",", "and")] in ("num", "a"):
        more = Amount(())
        after = _read_term(t, start, more)
        if after is None or more.terms[0][1] >= amount.terms[-1][1] or not amount.terms[-1][0]:
            break
        amount.terms, end = amount.terms + more.terms, after
    if t.words[end - 1] == "h" and t.touches(end) and t.whole(end, 0, 59) is not None:
        amount.terms, end = (*amount.terms, (t.values[end], MINUTE)), end + 1
    if t.kinds[end] == "or" and t.words[end + 1] in ("so", "two", "more", "less"):
        is_another = t.kinds[end + 2] == "unit"
        if not is_another:
            amount.mod, end = "APPROX", end + 2
    return amount, end


def _read_term(t: Tokens, i: int, amount: Amount) -> int | None:
    """Read a count and its unit into `amount`."""
    count: float | None
    if t.kinds[i] == "unit" and t.values[i][2]:
        count = None
    elif counted := _read_count(t, i, amount):
        count, i = counted
    else:
        return None
    while t.kinds[i] in ("filler", "working") or t.words[i] == "calendar":
        amount.in_working_days |= t.kinds[i] == "working"
        i += 1
    # An adjective may stand between: "two long years", "four previous weeks".
    is_plural_next = t.kinds[i + 1] == "unit" and t.values[i + 1][2] and count is not None
    i += is_plural_next and t.kinds[i] in ("word", "long", "step") and t.kinds[i - 1] != "a"
    if t.kinds[i] in ("workday", "workdays"):
        amount.in_working_days, unit, size = True, DAY, 1
    elif t.kinds[i] == "unit":
        unit, size, _ = t.values[i]
    elif t.words[i] == "night" and t.kinds[i - 1] == "num" and t.values[i - 1] != 1:
        unit, size = DAY, 1
    else:
        return None
    amount.in_working_days &= unit == DAY
    i += 1
    if count is not None and (half := _read_and_a_half(t, i)) and t.kinds[half[1]] != "unit":
        count, i = count + half[0], half[1]
    amount.terms = ((None if count is None else count * size, unit),)
    return i


def _read_count(t: Tokens, i: int, amount: Amount) -> tuple[float | None, int] | None:
    if fraction := _read_fraction(t, i):
        after = t.skip(fraction[1], "of", "a")
        is_bare_quarter = t.kinds[fraction[1] - 1] == "unit" and t.kinds[after - 1] != "a"
        if t.kinds[after] == "unit" and (not is_bare_quarter or t.values[after][0] == HOUR):
            return fraction[0], after
    if t.kinds[i] == "a" and t.kinds[i + 1] in ("few", "num"):
        i += 1
    if t.kinds[i] == "few":
        amount.is_guess = t.values[i] == 3
        amount.mod = amount.mod or ("APPROX" if t.values[i] == 2 else None)
        return t.values[i], t.skip(i + 1, "of")
    if t.kinds[i] == "a":
        is_plural = t.kinds[i + 1] == "unit" and t.values[i + 1][2] and t.kinds[i + 2] != "time"
        return None if is_plural else 1, i + 1
    if t.kinds[i] != "num" or (t.digits(i) == 4 and _follows_a_year(t, i + 1)):
        return None
    count, i = t.values[i], i + 1
    if part := _read_and_a_half(t, i) or (t.kinds[i] != "unit" and _read_fraction(t, i)):
        return count + part[0], part[1]
    if t.kinds[i] in ("to", "or", "-") and t.kinds[i + 1] == "num" and t.values[i + 1] > count:
        amount.mod = "APPROX"
        return t.values[i + 1], i + 2
    return count, i


def _follows_a_year(t: Tokens, i: int) -> bool:
    """As in "the 1988 quarter" and "2016H2"."""
    return t.words[i] in ("quarter", "year") or (t.words[i] == "h" and t.digits(i + 1) == 1)


def _read_and_a_half(t: Tokens, i: int) -> tuple[float, int] | None:
    return _read_fraction(t, i + 1) if t.kinds[i] == "and" else None


def _read_fraction(t: Tokens, i: int) -> tuple[float, int] | None:
    """Read "a half", "three quarters", "3/4" or "¾"."""
    if t.kinds[i] == "fraction":
        return t.values[i], i + 1
    if t.kinds[i + 1] == "/" and t.whole(i, 1, 3) and t.whole(i + 2, t.values[i] + 1, 4):
        return t.values[i] / t.values[i + 2], i + 3
    count = t.whole(i, 1, 3) or 1
    i += t.kinds[i] == "a" or t.whole(i, 1, 3) is not None
    if t.kinds[i] == "half" and count == 1:
        return 0.5, i + 1
    if t.kinds[i] == "unit" and t.values[i][0] == QUARTER:
        return count / 4, i + 1
    return None
