"""Making a text's spaces plain, at the same offsets, so that the patterns need know only one."""

import re

_OTHER_SPACE = re.compile("[\xa0\u2000-\u200a\u202f\u205f\u3000]")
_LINE_END = re.compile(r"\n(?=\S)")
_OPEN_END = re.compile(r"(?:(?<!\S)[a-z]+|,)$")
_MAX_WORD = 16


def with_plain_spaces(text: str) -> str:
    """Replace no-break and thin spaces, and the line ends that wrap a sentence."""
    if not text.isascii():
        text = _OTHER_SPACE.sub(" ", text)
    return _LINE_END.sub(_unwrapped, text) if "\n" in text else text


def _unwrapped(match: re.Match[str]) -> str:
    """A line end stays before a dateline's capitals, and between the names of a list."""
    text, at = match.string, match.start()
    if not at or text[at - 1] == "\n" or text[at + 1 : at + 5].isupper():
        return "\n"
    is_wrapped = text[at + 1].islower() or _OPEN_END.search(text, max(0, at - _MAX_WORD), at)
    return " " if is_wrapped else "\n"
