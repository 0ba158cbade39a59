"""The key under which a name is filed. Gazetteer files depend on it: it must never change."""

import re
import unicodedata

_LETTERS = {
    **dict(zip("øłđðħıŧəǝ", "olddhitaa", strict=True)),
    **{"æ": "ae", "œ": "oe", "þ": "th", "&": " and "},
    **dict.fromkeys("'’‘`´ʻʼʿʾ"),
}
_FOLDED = str.maketrans(_LETTERS)
_WORD = re.compile(r"[^\W_]+")
_ANYWHERE = {
    "st": "saint",
    "ste": "sainte",
    "ft": "fort",
    "mt": "mount",
    "mtn": "mountain",
    "mtns": "mountains",
    "mts": "mountains",
    "hts": "heights",
    "spgs": "springs",
    "twp": "township",
    "intl": "international",
    "natl": "national",
    "jct": "junction",
    "bch": "beach",
    "lk": "lake",
}
_FIRST = {"n": "north", "s": "south", "e": "east", "w": "west", "pt": "port"}
_LAST = {"co": "county", "cnty": "county", "is": "island", "pt": "point"}


def name_key(name: str) -> str:
    """Drop a name's case, accents, punctuation and spaces, and spell out its abbreviations."""
    folded = name.casefold()
    if folded.isascii():
        if folded.isalnum():
            return folded
    else:
        letters = unicodedata.normalize("NFKD", folded.translate(_FOLDED))
        folded = "".join(letter for letter in letters if not unicodedata.combining(letter))
    words = _WORD.findall(folded.replace("'", "").replace("&", " and "))
    if len(words) > 1:
        if words[0] == "the":
            del words[0]
        # Initials, as in "N.Y.", are no abbreviated words.
        if len(words) > 1 and len(words[1]) > 1:
            words[0] = _FIRST.get(words[0], words[0])
            words[-1] = _LAST.get(words[-1], words[-1])
        words = [_ANYWHERE.get(word, word) for word in words]
    return "".join(words)
