"""Names as words. Gazetteer files depend on `name_key`, so what it gives must never change."""

import unicodedata

_LETTERS = {
    **dict(zip("øłđðħıŧəǝ", "olddhitaa", strict=True)),
    **{"æ": "ae", "œ": "oe", "þ": "th", "&": " and "},
    **dict.fromkeys("'’‘`´ʻʼʿʾ"),
}
_FOLDED = str.maketrans(_LETTERS)
cdef dict _ANYWHERE = {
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
cdef dict _FIRST = {"n": "north", "s": "south", "e": "east", "w": "west", "pt": "port"}
cdef dict _LAST = {"co": "county", "cnty": "county", "is": "island", "pt": "point"}


def name_key(str name not None):
    """Drop a name's case, accents, punctuation and spaces, and spell out its abbreviations."""
    cdef str folded = name.casefold()
    if not folded.isascii():
        letters = unicodedata.normalize("NFKD", folded.translate(_FOLDED))
        folded = "".join([letter for letter in letters if not unicodedata.combining(letter)])
    cdef list words = split_words(folded.replace("'", "").replace("&", " and "))
    cdef Py_ssize_t last = len(words) - 1
    if last < 1:
        return "".join(words)
    if words[0] == "the":
        del words[0]
        last -= 1
    # Initials, as in "N.Y.", are no abbreviated words.
    if last and len(words[1]) > 1:
        words[0] = _FIRST.get(words[0], words[0])
        words[last] = _LAST.get(words[last], words[last])
    return "".join([_ANYWHERE.get(word, word) for word in words])


cdef list split_words(str text):
    cdef list words = []
    cdef Py_ssize_t start = 0, end
    for end in range(len(text) + 1):
        if end == len(text) or not text[end].isalnum():
            if end > start:
                words.append(text[start:end])
            start = end + 1
    return words


def capitalised_words(str text not None):
    """The set of a text's capitalised words, and of each two that stand together."""
    cdef set words = set()
    cdef Py_ssize_t start, end = 0, previous_start = 0, previous_end = -2, length = len(text)
    while end < length:
        start = end
        end += 1
        if "A" <= text[start] <= "Z":
            while end < length and "a" <= text[end] <= "z":
                end += 1
            if end - start > 2:
                words.add(text[start:end])
                if previous_end == start - 1:
                    words.add(text[previous_start:end])
                previous_start, previous_end = start, end
    return words
