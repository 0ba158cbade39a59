"""Compiling the lexicon from clusters, gazetteers, parts of speech and our own lists."""

import math
import zipfile
from collections import Counter, defaultdict
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import names
import numpy as np
import spacy_lookups_data
import srsly
from numpy.typing import NDArray

from corpora.locations import asset_path, corpus_path
from spacy_st.features.lexicon import Lexicon, Listed, Role
from spacy_st.features.typography import plain
from spacy_st.places.entries import Entry, Usage

from . import vectors
from .passages import Passage, english

Entries = defaultdict[str, dict[str, int]]

_BRANCH_BITS = 8
_TOPICS, _THEMES = 1500, 200
_SENSES, _DOMAINS = 2000, 250
_MIN_LOG_PROBABILITY = -17.5
_SURNAMES = 30_000
_CITY_POPULATION, _TOWN_POPULATION, _VILLAGE_POPULATION = 100_000, 15_000, 5000
_ENGLISH_SPEAKING = ("US", "GB", "CA", "AU", "IE", "NZ")
# The gazetteer files these as codes or states, but they end addresses and stand among countries.
_ALSO_COUNTRIES = "UK", "USA", "UAE", "England", "Scotland", "Wales", "Northern Ireland"
_MAX_NAME_WORDS = 5
_ROLES = {
    **dict.fromkeys(["JJ", "CD", "VBN", "VBG", "POS"], Role.MODIFIER),
    **dict.fromkeys(["DT", "PRP$", "PDT"], Role.DETERMINER),
    **dict.fromkeys(["VB", "VBD", "VBZ", "MD"], Role.VERB),
    **dict.fromkeys(["IN", "TO", "CC", "PRP", "WDT", "WP", "WRB", "RP", "EX"], Role.FUNCTION),
    "RB": Role.ADVERB,
}
_SAME_TAG = {"JJR": "JJ", "JJS": "JJ", "RBR": "RB", "RBS": "RB", "VBP": "VB", "NNPS": "NNP"}


def build_lexicon(
    embeddings: dict[str, NDArray[np.float32]], places: list[Entry], passages: list[Passage]
) -> Lexicon:
    """Compile the lexicon.

    `embeddings` are RoBERTa's, for the words that are one piece to it. `places` are the entries of
    the gazetteer, and `passages` show which words are names.
    """
    entries: Entries = defaultdict(dict)
    probability = _lookup("lexeme_prob")
    _add_brown_clusters(entries, probability)
    _add_topics(entries, embeddings, probability)
    _add_parts_of_speech(entries)
    _add_gazetteers(entries, places)
    _add_kinds(entries)
    for word, values in entries.items():
        lower, title = (probability.get(form, -20.0) for form in (word, word.title()))
        if max(lower, title) > _MIN_LOG_PROBABILITY:
            values["capitals"] = 5 + max(-4, min(3, math.floor(title - lower)))
    _add_vector_classes(entries, passages)
    lemmas = {word.lower(): lemma.lower() for word, lemma in _lookup("lemma_lookup").items()}
    return Lexicon.of(entries, {word: lemma for word, lemma in lemmas.items() if word != lemma})


def _lookup(table: str) -> dict[str, Any]:
    folder = Path(spacy_lookups_data.__file__).parent / "data"
    return srsly.read_gzip_json(folder / f"en_{table}.json.gz")  # type: ignore[return-value]


def _is_word(text: str) -> bool:
    return text.isascii() and " " not in text and not any(c.isdigit() for c in text)


def _add_brown_clusters(entries: Entries, probability: dict[str, float]) -> None:
    """A word takes the cluster of its commonest spelling, and as a name that of its title case."""
    paths = {word: path for word, path in _lookup("lexeme_cluster").items() if path}
    numbers = {path: number for number, path in enumerate(sorted(set(paths.values())), 1)}
    for word in sorted(filter(_is_word, paths), key=lambda word: probability.get(word, -20.0)):
        values = entries[word.lower()]
        values["cluster"] = numbers[paths[word]]
        values["branch"] = 1 + paths[word] % 2**_BRANCH_BITS
        if word.istitle():
            values["name_cluster"] = numbers[paths[word]]


def _add_topics(
    entries: Entries, embeddings: dict[str, NDArray[np.float32]], probability: dict[str, float]
) -> None:
    ranked = sorted(filter(_is_word, embeddings), key=lambda word: probability.get(word, -20.0))
    commonest = {word.lower(): embeddings[word] for word in ranked if word.isalpha()}
    table = vectors.normalised(np.stack(list(commonest.values())))
    for column, count in (("topic", _TOPICS), ("theme", _THEMES)):
        groups = vectors.nearest(table, vectors.spherical_kmeans(table, count))
        for word, group in zip(commonest, groups, strict=True):
            entries[word][column] = 1 + int(group)


def _add_vector_classes(entries: Entries, passages: list[Passage]) -> None:
    """The clusters are made of the commoner words, or misspellings would take most of them."""
    words, table = vectors.word_vectors()
    known = [entries.get(word, {}) for word in words]
    common = table[[row for row, values in enumerate(known) if "capitals" in values]]
    listed = np.array([values.get("gazetteer", 0) for values in known])
    capitals = np.array([values.get("capitals", 0) for values in known])
    facts = [listed[:, None] & np.array(list(Listed)) > 0, capitals[:, None] == np.arange(9)]
    inputs = np.hstack([table * table.shape[1] ** 0.5, *(3 * f for f in facts)], dtype=np.float32)
    columns = {
        "sense": 1 + vectors.nearest(table, vectors.spherical_kmeans(common, _SENSES)),
        "domain": 1 + vectors.nearest(table, vectors.spherical_kmeans(common, _DOMAINS)),
        "name_type": vectors.name_types(passages, inputs),
    }
    for word, row in words.items():
        # A word in none of the lists is rare, and its vector too rough for a fine class.
        wanted = columns if known[row] else ("domain", "name_type")
        entries[word].update({column: int(columns[column][row]) for column in wanted})


def _add_parts_of_speech(entries: Entries) -> None:
    """From MASC: each word's commonest tag, and the next if it has a fifth of the uses."""
    tags: defaultdict[str, Counter[str]] = defaultdict(Counter)
    with zipfile.ZipFile(corpus_path("prose/masc_tagged.zip")) as archive:
        for name in sorted(archive.namelist()):
            for token in archive.read(name).decode("utf8", errors="replace").split():
                word, _, tag = token.rpartition("_")
                if word and _is_word(word):
                    tags[word.lower()][_SAME_TAG.get(tag, tag)] += 1
    numbers: dict[tuple[str, ...], int] = {}
    for word, counts in tags.items():
        if counts.total() > 1 or word in entries:
            common = tuple(t for t, n in counts.most_common(2) if 5 * n >= counts.total())
            entries[word]["speech"] = numbers.setdefault(common, len(numbers) + 1)
            entries[word]["role"] = _ROLES.get(counts.most_common(1)[0][0], Role.NOUN)


def _add_gazetteers(entries: Entries, places: list[Entry]) -> None:
    vocabulary = vectors.word_vectors()[0]
    for name, listed in [*_place_names(places, vocabulary), *_other_names()]:
        tokens = [name] if name.isalpha() else [token.text for token in english().make_doc(name)]
        words = [plain(token).lower() for token in tokens]
        if 0 < len(words) <= _MAX_NAME_WORDS and all(map(_is_word, words)):
            values, first = entries[" ".join(words)], entries[words[0]]
            values["gazetteer"] = values.get("gazetteer", 0) | listed
            first["name_words"] = max(first.get("name_words", 0), len(words))


def _place_names(places: list[Entry], vocabulary: dict[str, int]) -> Iterator[tuple[str, Listed]]:
    """A city's other names are in every language, so only those that English text has count."""
    for place in places:
        if not (listed := _list_of(place)):
            continue
        yield place.name, listed
        is_large = place.population >= _CITY_POPULATION
        for name, usage in place.names.items():
            if listed == Listed.REGION and (usage == Usage.CODE or name.endswith(".")):
                spellings = name, name.upper(), name.replace(".", ". ").strip()
                yield from ((spelling, Listed.REGION_CODE) for spelling in spellings)
            elif usage == Usage.ALIAS:
                yield name, listed
            elif usage == Usage.SHORT:
                yield name, Listed.COUNTY
            elif usage == Usage.OTHER and is_large and _is_in_use(name, vocabulary):
                yield name, Listed.VILLAGE
    yield from ((name, Listed.COUNTRY) for name in _ALSO_COUNTRIES)


def _is_in_use(name: str, vocabulary: dict[str, int]) -> bool:
    """A short name would match some other word by chance."""
    return len(name) > 4 and plain(name).lower() in vocabulary


def _list_of(place: Entry) -> Listed | None:
    """COUNTY stands for any area or landform that is not a country or an address's state."""
    is_near = place.country in _ENGLISH_SPEAKING
    if place.kind == "country":
        return Listed.COUNTRY
    if place.kind == "state" and place.country in ("US", "CA", "AU"):
        return Listed.REGION
    if place.kind != "town":
        return None if place.kind in ("postcode", "airport", "township", "site") else Listed.COUNTY
    if place.population >= _CITY_POPULATION:
        return Listed.CITY
    if place.population >= (_VILLAGE_POPULATION if is_near else _TOWN_POPULATION):
        return Listed.TOWN
    return Listed.VILLAGE if is_near or place.population >= _VILLAGE_POPULATION else None


def _other_names() -> Iterator[tuple[str, Listed]]:
    for kind, path in names.FILES.items():
        listed = Listed.SURNAME if kind == "last" else Listed.GIVEN_NAME
        lines = Path(path).read_text("utf8").splitlines()[:_SURNAMES]
        yield from ((line.split()[0], listed) for line in lines)
    yield from ((name, Listed.HOLIDAY) for name in _lines("holidays.txt"))
    for asset, listed in (("organisations.txt", Listed.ORGANISATION), ("sites.txt", Listed.SITE)):
        yield from ((name.strip(), listed) for line in _lines(asset) for name in line.split(";"))


def _add_kinds(entries: Entries) -> None:
    for number, line in enumerate(_lines("word-kinds.txt"), 1):
        for word in line.partition(": ")[2].split():
            entries[word].setdefault("kind", number)


def _lines(asset: str) -> list[str]:
    lines = asset_path(asset).read_text("utf8").splitlines()
    return [line for line in lines if not line.startswith("# ")]
