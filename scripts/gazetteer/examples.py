"""The ranker's training data: tagged texts, and for each name the candidates that are right."""

import random
import re
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import Any, NamedTuple

from spacy.language import Language

from corpora.locations import asset_path
from corpora.reports import passage_bounds
from corpora.toponyms import Article, Toponym, read_geovirus, read_geowebnews, read_tr_news
from spacy_st.phrases.storage import Tagged
from spacy_st.places import clues
from spacy_st.places._candidates import Candidates
from spacy_st.places.geodesy import distance_km
from spacy_st.places.grouping import find_mentions, group_names
from spacy_st.places.mentions import Mention, Name
from spacy_st.places.resolver import Resolver
from spacy_st.places.spaces import with_plain_spaces

from .scoring import is_right, located_storms

Record = tuple[Any, ...]
Judge = Callable[[Mention, list[Record]], list[int] | None]
"""Gives the indices of a mention's right candidates, which may be none. None leaves it out."""

_MARK = re.compile(r"\[([^|\]]+)\|([^\]]+)\]")


class Example(NamedTuple):
    """`targets` has, for some of the names by index, the candidates that are right."""

    names: list[Name]
    hints: list[Candidates]
    targets: dict[int, list[int]]
    weight: float
    records: list[list[Record]]


class Text(NamedTuple):
    text: str
    judge: Judge
    hint: tuple[Any, ...]
    weight: float


def read_examples(nlp: Language, resolver: Resolver) -> list[Example]:
    """News, whole and in passages, with and without hints; storm reports; and our own sentences."""
    rng = random.Random(0)
    texts = [*_news(rng), *_storms(rng), *_own_sentences()]
    examples = []
    for item, doc in zip(texts, nlp.pipe(item.text for item in texts), strict=True):
        tagged = Tagged.of(doc)
        assert tagged is not None
        text = with_plain_spaces(item.text)
        mentions = find_mentions(resolver.lookup, text, tagged.spans)
        names = group_names(resolver.lookup, text, mentions)
        records = {id(name): _records(resolver, name) for name in names}
        votes: dict[int, Counter[tuple[int, ...]]] = {}
        for mention in mentions:
            if (
                mention.name
                and (right := item.judge(mention, records[id(mention.name)])) is not None
            ):
                votes.setdefault(names.index(mention.name), Counter())[tuple(right)] += 1
        # Corpora miss a mention here and there, so one that is marked counts for more.
        targets = {
            index: list(max(counts, key=lambda right, c=counts: c[right] * (3 if right else 1)))  # type: ignore[misc]
            for index, counts in votes.items()
        }
        hint = tuple(_hint(part, names, targets, records) for part in item.hint)
        if targets and all(hint):
            hints = resolver.read_hints(hint)[0]
            examples.append(Example(names, hints, targets, item.weight, list(records.values())))
    return examples


def _records(resolver: Resolver, name: Name) -> list[Record]:
    sources = map(name.candidates.source, range(name.candidates.count))
    return [resolver.lookup.tables[table].record(entry) for table, entry in sources]


def _hint(part: Any, names: list[Name], targets: dict, records: dict) -> Any:
    """A number stands for that field of the places that a text names most: its state or country."""
    if not isinstance(part, int):
        return part
    right = [records[id(names[index])][found[0]] for index, found in targets.items() if found]
    return next((value for value, _ in Counter(r[part] for r in right).most_common() if value), "")


def _news(rng: random.Random) -> Iterator[Text]:
    corpora: list[tuple[list[Article], bool, float]] = [
        (read_tr_news("dev"), True, 1.0),
        (read_geowebnews("dev"), True, 1.0),
        (read_geovirus("train", "dev"), False, 0.4),
    ]
    for articles, marks_inner_names, weight in corpora:
        for _, text, toponyms in articles:
            judge = partial(_judge_news, toponyms, marks_inner_names, 0)
            yield Text(text, judge, (), weight)
            yield Text(text, judge, (rng.choice((5, 5, 6)),), weight / 2)
            for start, end in passage_bounds(text):
                judge = partial(_judge_news, toponyms, marks_inner_names, start)
                yield Text(text[start:end], judge, (), weight / 6)


def _judge_news(
    toponyms: Sequence[Toponym],
    marks_inner_names: bool,
    shift: int,
    mention: Mention,
    records: list[Record],
) -> list[int] | None:
    for toponym in toponyms:
        if toponym.start < shift + mention.end and toponym.end > shift + mention.start:
            right = [index for index, record in enumerate(records) if is_right(record, toponym)]
            same = [index for index in right if records[index][7] == (toponym.geonames_id or -1)]
            # Corpora put the middle of a river or a region where they like.
            around = [
                index
                for index, record in enumerate(records)
                if distance_km(toponym.lat, toponym.lon, *record[:2]) < record[2]
            ]
            return same or right or around
    if mention.label == "L" and max(record[2] for record in records) > 100:
        return None  # More likely a slip of the corpus than of the tagger
    return [] if marks_inner_names or mention.label in "LP" else None


def _storms(rng: random.Random) -> Iterator[Text]:
    for text, state, lat, lon in dict.fromkeys(located_storms("train")):
        nearby = lat + rng.gauss(0, 0.4), lon + rng.gauss(0, 0.5)
        hint = rng.choice([(state,), (state,), (state,), (nearby,), ()])
        yield Text(text, partial(_judge_storm, lat, lon), hint, 0.25 if hint else 0.05)


def _judge_storm(lat: float, lon: float, mention: Mention, records: list[Record]) -> list[int]:
    """A report names places near its event. Of those, a town is likelier than its county."""
    kms = [distance_km(lat, lon, *record[:2]) for record in records]
    near = [index for index, km in enumerate(kms) if km < 60 + records[index][2]]
    if mention.label == "P" and not mention.clues & clues.QUALIFIED:
        return [index for index in near if kms[index] < 30]
    return near or [index for index, km in enumerate(kms) if km < 161]


def _own_sentences() -> Iterator[Text]:
    """Lines such as `Snow in [Salem|Oregon] @ hint`. A name that is not marked is no place."""
    for line in asset_path("gazetteer/sentences.txt").read_text("utf8").splitlines():
        if line and not line.startswith("#"):
            marked, _, hint = line.partition(" @ ")
            answers, shift = {}, 0
            for mark in _MARK.finditer(marked):
                answers[mark.start() - shift] = mark[2]
                shift += len(mark[0]) - len(mark[1])
            judge = partial(_judge_own, answers)
            yield Text(_MARK.sub(r"\1", marked), judge, (hint,) if hint else (), 1.0)


def _judge_own(answers: dict[int, str], mention: Mention, records: list[Record]) -> list[int]:
    """An answer is a kind, a region or a country's code, or several with slashes between."""
    for start, answer in answers.items():
        if mention.start <= start < mention.end:
            wanted = set(answer.split("/"))
            return [index for index, record in enumerate(records) if wanted <= set(record[4:7])]
    return []
