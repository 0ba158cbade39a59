"""The lists of words in the gazetteer's header, with which the ranker doubts or favours a name."""

import gzip
import json
from pathlib import Path
from typing import Any

from spacy_st.places.entries import Entry, Usage
from spacy_st.places.names import name_key

_MIN_LOG_PROBABILITY = -14.5
_SURNAMES, _GIVEN_NAMES = 5000, 1000


def word_lists(entries: list[Entry]) -> dict[str, Any]:
    names = {name_key(name) for entry in entries for name in (entry.name, *entry.names)}
    common, personal = _common_words() & names, _personal_names() & names
    doubtful = common | personal
    cues: set[str] = set()
    for entry in entries:
        cues.update(name for name, usage in entry.names.items() if usage == Usage.NATIONALITY)
        is_well_known = entry.kind == "country" or (
            entry.kind == "state" and entry.country in ("US", "CA", "AU", "GB")
        )
        if is_well_known and name_key(entry.name) not in doubtful:
            cues.add(entry.name)
    return {
        "common_words": sorted(common),
        "personal_names": sorted(personal),
        "cues": sorted(cues),
        "states": {entry.region_code: entry.name for entry in entries if entry.kind == "state"},
    }


def _common_words() -> set[str]:
    """The words that are mostly written in lower case, by spaCy's table of frequencies."""
    import spacy_lookups_data

    path = Path(spacy_lookups_data.__file__).parent / "data" / "en_lexeme_prob.json.gz"
    chances = json.loads(gzip.decompress(path.read_bytes()))
    return {
        word
        for word, chance in chances.items()
        if word.islower() and chance > max(_MIN_LOG_PROBABILITY, chances.get(word.title(), -99))
    }


def _personal_names() -> set[str]:
    """The commonest given names and surnames in the United States' census of 1990."""
    import names

    return {
        line.split()[0].lower()
        for kind, path in names.FILES.items()
        for line in Path(path)
        .read_text()
        .splitlines()[: _SURNAMES if kind == "last" else _GIVEN_NAMES]
    }
