"""The named feature sets: the four columns of the paper's Table 4, and ours."""

from collections.abc import Sequence

from .templates import Templates


def at(attribute: str, *offsets: int) -> list[str]:
    return [ngram(attribute, offset) for offset in offsets]


def ngram(attribute: str, *offsets: int) -> str:
    return " ".join(f"{attribute}@{offset}" if offset else attribute for offset in offsets)


def window(attribute: str) -> list[str]:
    return at(attribute, -2, -1, 0, 1, 2)


def bigrams(attribute: str) -> list[str]:
    return [ngram(attribute, offset, offset + 1) for offset in (-2, -1, 0, 1)]


_EVERY_TASK = ["word", "lemma", "suffix", "form suffix", *window("lemma")]
_WITH_POS = ["pos", "prefix suffix", "pos suffix"]
_FORMS = [*window("form"), *window("suffix"), *bigrams("form")]

# None of these depends on a digit's value, and only "look" on letter case.
_RICH = [
    *window("norm"),
    *["stem", "prefix", "suffix", "suffix2", "suffix4", "suffix@-1", "suffix@1"],
    *window("cluster"),
    *at("branch", -1, 0, 1),
    *at("topic", -1, 0, 1, 2),
    *at("category", -3, -2, -1, 0, 1, 2, 3, 4),
    *at("speech", -1, 0, 1),
    *at("name", -1, 1),
    *["look norm", "look capitals", "look name", "look name_cluster"],
    *["look@1 name_cluster@1", "look@-1 capitals@-1", "look@1 capitals@1"],
    *[ngram("look", -1, 0, 1), ngram("look", 0, 1, 2), ngram("look", -2, -1, 0)],
    *bigrams("norm"),
    *[ngram("norm", -1, 0, 1), ngram("norm", 0, 1, 2), ngram("norm", -2, -1, 0)],
    *bigrams("category"),
    *[ngram("category", -1, 0, 1), ngram("category", 0, 1, 2), ngram("category", -2, -1, 0)],
    *[ngram("category", -1, 1), ngram("category", 0, 2)],
    *["norm category@1", "category@-1 norm", "norm look@1", "norm@-1 look", "look norm@1"],
    *[ngram("speech", -1, 0, 1), "role head", "role head_class", "category head_class"],
    *["opener category", "category closer", "verb category"],
]

# These need a lexicon with word vectors' classes, as the bundled one is.
_NAMES = [
    *at("sense", -1, 0, 1),
    *["look domain", "look name_type", "look@-1 name_type@-1", "look@1 name_type@1"],
    *["name name_type", "category@-1 name_type", "name_type category@1"],
    *["run_first", "run_last", "run_before", "run_after"],
    *["pattern", "norm pattern@1"],
]

FEATURE_SETS = {
    "chunk": [*_EVERY_TASK, *_WITH_POS, *window("pos"), *window("suffix")],
    "nlpba": [*_EVERY_TASK, *_FORMS, *bigrams("suffix")],
    "ontonotes": [*_EVERY_TASK, *_WITH_POS, *bigrams("pos"), *bigrams("form")],
    "est": [*_EVERY_TASK, *_FORMS, *window("tag")],
    "rich": _RICH,
    "bundled": [*_RICH, *_NAMES],
}


def templates_of(features: str | Sequence[str]) -> Templates:
    """From the name of a set, or a list of such names and templates."""
    if isinstance(features, str) and features not in FEATURE_SETS:
        raise ValueError(f"unknown feature set {features!r}: choose from {', '.join(FEATURE_SETS)}")
    items = [features] if isinstance(features, str) else features
    return Templates(spec for item in items for spec in FEATURE_SETS.get(item, [item]))
