import re

import pytest

from spacy_st.places.place import Place
from spacy_st.places.resolver import Resolver

_MARK = re.compile(r"\[([^|\]]+)\|(\w+)\]|[{}]")


def _geocode(resolver, marked, near=()):
    """Resolve `{[north of|G] [Ames|L]}`, so that no model's choices matter.

    Returns a place, or None, for each span's text, and for each phrase's in its braces.
    """
    text, spans, phrases, position, opened = "", [], [], 0, 0
    for mark in _MARK.finditer(marked):
        text += marked[position : mark.start()]
        position = mark.end()
        if mark[0] == "{":
            opened = len(text)
        elif mark[0] == "}":
            phrases.append((opened, len(text)))
        else:
            spans.append((len(text), len(text) + len(mark[1]), mark[2], 0.95))
            text += mark[1]
    text += marked[position:]
    names, located = resolver.resolve(text, spans, phrases, resolver.read_hints(near)[0])
    found = {text[start:end]: None for start, end, _, _ in spans}
    found.update({f"{{{text[start:end]}}}": None for start, end in phrases})
    found.update({text[start:end]: Place(*record) for start, end, record in names})
    found.update({f"{{{text[start:end]}}}": Place(*record) for start, end, record in located})
    return found


@pytest.fixture(scope="session")
def geocode():
    bundled = Resolver()
    return lambda marked, *near, resolver=bundled: _geocode(resolver, marked, near)


@pytest.fixture(scope="session")
def locate(geocode):
    """The place of a text's one phrase."""

    def phrase_place(marked, *near, **settings):
        found = geocode(marked if "{" in marked else f"{{{marked}}}", *near, **settings)
        (place,) = (place for words, place in found.items() if words.startswith("{"))
        return place

    return phrase_place
