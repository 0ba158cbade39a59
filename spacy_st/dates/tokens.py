"""The lexer: a phrase's text as tokens, each with a kind and a value."""

import re
from typing import Any

from .units import MINUTE, SECOND
from .words import UNIT_LETTERS, VOCABULARY

_TOKEN = re.compile(
    r"""(?P<word>[ap]\.\s?m\b\.?|b\.c(?:\.e)?\b\.?|a\.d\b\.?|c\.e\b\.?|w/[ce]\b|b4\b
        |[^\W\d_¼-¾]+(?:['’](?:s|clock)\b|(?<=s)['’](?!\w))?)
    |(?P<date>\d{1,4}(?P<mark>[-/.])\d\d?(?P=mark)(?:\d{4}|\d\d?)(?![\d:]|(?P=mark)\d+\b(?![-/:.]))
        |\d{4}-\d\d-\d\d(?!\d))
    |(?P<clock>\d\d?:\d\d(?::\d\d(?:[.,]\d{1,9})?)?(?!\d))
    |(?P<ord>\d{1,4}(?:st|nd|rd|th)\b)
    |(?P<decade>\d{1,3}0['’]?s\b(?!\s+ago))
    |(?P<num>\d{1,3}(?:,\d{3})+(?!\d)|\d+(?:\.\d+)?)
    |(?P<other>\S)""",
    re.VERBOSE | re.IGNORECASE,
)
_NAMED_DAY = re.compile(r"(?:[A-Z][\w'’.]+\s+(?:of\s+)?){1,4}(?:Day|Holiday|Festival)\b")
_NOT_SPELLED = str.maketrans("", "", "'’ ")
_ABBREVIATED = {"month", "weekday", "unit", "about"}
_NOT_ABBREVIATED = {"may", "june", "july", "day", "days", "week", "year", "hour", "over", "near"}
_JOINED_TO_NEXT = {"portion", "half", "before", "after", "a", "and", "step", "fiscal", "of"}
_JOINED_TO_LAST = {"unit", "old", "long", "ago", "half", "and", "a", "portion", "of", "to", "scale"}
_POSSESSORS = {
    "unit",
    "day",
    "weekday",
    "month",
    "season",
    "daypart",
    "weekend",
    "tonight",
    "holiday",
}
_MOST_DIGITS = 18
_PADDING = 8

# The first word of each entry of several words, and the most words that such an entry has.
_LONGEST: dict[str, int] = {}
for _entry in VOCABULARY:
    _first, *_rest = _entry.split()
    if _rest:
        _LONGEST[_first] = max(_LONGEST.get(_first, 0), 1 + len(_rest))

_Token = tuple[str, Any, str, int, int]  # Kind, value, lower-case word, start and end.
_END: _Token = ("", None, "", 0, 0)


class Tokens:
    """A text's tokens, in parallel tuples that are padded so that a parser may look ahead.

    A function word's kind is the word itself, and a word outside the vocabulary has the kind
    "word". `date_order` says how to read 03/04, and `needs_order` is set once that mattered.
    `near_year` is the year before 1000 or so that the text has reached, if it tells of such times.
    """

    __slots__ = (
        *("count", "date_order", "ends", "kinds", "moments"),
        *("near_year", "needs_order", "starts", "text", "values", "words"),
    )

    def __init__(
        self, text: str, date_order: str | None = None, near_year: int | None = None
    ) -> None:
        tokens = _tidied(_with_long_entries(_split(text), text))
        self.text, self.count = text, len(tokens)
        self.date_order, self.needs_order = date_order, False
        self.near_year = near_year
        self.moments: dict[tuple[int, bool], Any] = {}
        columns = zip(*tokens, *(_END,) * _PADDING, strict=True)
        self.kinds, self.values, self.words, self.starts, self.ends = columns

    def touches(self, index: int) -> bool:
        """Whether no space stands between a token and the one before."""
        return index > 0 and self.starts[index] == self.ends[index - 1]

    def whole(self, index: int, least: int, most: int) -> int | None:
        """A token's value if it is a whole number within the limits."""
        value = self.values[index]
        is_whole = self.kinds[index] == "num" and isinstance(value, int)
        return value if is_whole and least <= value <= most else None

    def digits(self, index: int) -> int:
        """How many digits a token has, if it has nothing else."""
        word = self.words[index]
        return len(word) if word.isdecimal() and self.kinds[index] == "num" else 0

    def skip(self, index: int, *kinds: str) -> int:
        """The index after each of these kinds that is there, in this order."""
        for kind in kinds:
            index += self.kinds[index] == kind
        return index


def _split(text: str) -> list[_Token]:
    tokens: list[_Token] = []
    for found in _TOKEN.finditer(text):
        kind, word = found.lastgroup or "", found[0].lower()
        value: Any = None
        if kind in ("word", "other"):
            entry = VOCABULARY.get(word)
            if entry is None and len(word) > 1:
                owner = VOCABULARY.get(word[:-2]) if word[-2:] in ("'s", "’s") else None
                if owner and owner[0] in _POSSESSORS:
                    tokens.append((*owner, word[:-2] + "s", found.start(), found.end() - 2))
                    continue
                word = word.translate(_NOT_SPELLED).rstrip(".")
                entry = VOCABULARY.get(word)
            kind, value = entry or ("word" if kind == "word" else word, None)
        elif kind == "num":
            plain = word.replace(",", "")
            if len(plain) > _MOST_DIGITS:
                kind = "word"
            else:
                value = float(plain) if "." in plain else int(plain)
        elif kind == "clock":
            value = [int(field[:2]) for field in word.split(":")]
        elif kind in ("ord", "decade"):
            value = int(word.casefold().rstrip("stndrh'’"))
        tokens.append((kind, value, word, *found.span()))
    return tokens


def _with_long_entries(tokens: list[_Token], text: str) -> list[_Token]:
    """Make one token of each entry of several words, and of each other "… Day"."""
    merged: list[_Token] = []
    may_name_a_day = "Day" in text or "Holiday" in text or "Festival" in text
    index = 0
    while index < len(tokens):
        token = tokens[index]
        index += 1
        if most := _LONGEST.get(token[2]):
            entry, first = token[2], token
            for last in range(index, min(len(tokens), index + 2 * most - 2)):
                if tokens[last][2] not in ("-", "."):
                    entry = f"{entry} {tokens[last][2]}"
                    if known := VOCABULARY.get(entry):
                        token, index = (*known, entry, first[3], tokens[last][4]), last + 1
        is_name = may_name_a_day and token[0] in ("word", "season", "month")
        if is_name and (named := _NAMED_DAY.match(text, token[3])):
            name = " ".join(re.sub("['’.]", "", named[0].lower()).split())
            token = ("holiday", name, name, *named.span())
            while index < len(tokens) and tokens[index][3] < named.end():
                index += 1
        merged.append(token)
    return merged


def _tidied(tokens: list[_Token]) -> list[_Token]:
    """Drop the stops of abbreviations and the hyphens of compounds, and add up spelled numbers."""
    tidy: list[_Token] = []
    last = _END
    for index, token in enumerate(tokens):
        kind, _, word, start, end = token
        touches = start == last[4]
        if kind == ")" and _repeats_a_number(tidy):
            del tidy[-2:]
            last = tidy[-1]
            continue
        if kind == "." and touches and last[0] in _ABBREVIATED:
            if len(last[2]) <= 4 + 2 * (last[0] == "about") and last[2] not in _NOT_ABBREVIATED:
                continue
        elif kind == "-" and touches and index + 1 < len(tokens):
            if _is_compound(last, tokens[index + 1]):
                continue
        elif word in UNIT_LETTERS and touches and last[0] == "num":
            # "5m" is more often metres or millions, unless it follows hours or "ago" follows it.
            after = tokens[index + 1][0] if index + 1 < len(tokens) else ""
            is_time = UNIT_LETTERS[word] != MINUTE or after == "ago"
            is_time &= word != "s" or len(tidy) < 2 or tidy[-2][0] != "-"  # "Over-65s"
            if is_time or (len(tidy) > 1 and tidy[-2][0] in ("unit", "in")):
                token = ("unit", (UNIT_LETTERS[word], 1, False), word, start, end)
        elif word == "second" and _counts_seconds(tidy, tokens[index + 1 : index + 2]):
            token = ("unit", (SECOND, 1, False), word, start, end)
        elif kind in ("num", "ord", "scale") and word.isalpha():
            token = _added_up(tidy, token)
        tidy.append(token)
        last = token
    return tidy


def _repeats_a_number(tidy: list[_Token]) -> bool:
    """Whether the tokens end as "thirty (30" does in a contract."""
    kinds = [token[0] for token in tidy[-3:]]
    return kinds == ["num", "(", "num"] and tidy[-3][1] == tidy[-1][1]


def _is_compound(left: _Token, right: _Token) -> bool:
    if left[0] in _JOINED_TO_NEXT or right[0] in _JOINED_TO_LAST or left[0] == "to":
        return True
    is_tens = left[0] == "num" and left[2].isalpha() and left[1] >= 19
    return is_tens and right[2].isalpha()


def _counts_seconds(before: list[_Token], after: list[_Token]) -> bool:
    """Tell "a 30 second wait" from "the twenty second of June" and "the 1989 second quarter"."""
    if not before or before[-1][0] not in ("num", "a", "per", "every"):
        return False
    if after and after[0][0] in ("of", "month", "unit", "half", "weekday"):
        return False
    if after and after[0][0] in ("word", "time", "day") and before[-1][0] == "a":
        return False  # "A second attempt"
    return len(before) < 2 or before[-2][0] not in ("the", "month")


def _added_up(tidy: list[_Token], token: _Token) -> _Token:
    """Join a number word to the number that ends `tidy`, taking that off, if they make one."""
    kind, value, _, start, end = token
    if kind == "scale":
        kind = "num"
        if tidy and tidy[-1][0] in ("num", "a"):
            _, count, _, start, _ = tidy.pop()
            count = 1 if count is None else count
            lower = count % 1000 if value < 1000 else count  # "two thousand five hundred"
            value = count - lower + lower * value
        return kind, value, "n", start, end
    back = 2 if len(tidy) > 1 and tidy[-1][0] == "and" else 1
    if tidy and tidy[-back][0] == "num" and tidy[-back][2].isalpha():
        total = tidy[-back][1]
        takes_units = back == 1 and total % 100 >= 20 and total % 10 == 0 and 0 < value < 10
        if takes_units or (total >= 100 and total % 100 == 0):
            start = tidy[-back][3]
            del tidy[-back:]
            return kind, total + value, "n", start, end
    return token
