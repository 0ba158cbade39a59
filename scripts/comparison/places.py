"""`st_geocoder` beside two baselines and Mordecai's published figures, from raw text."""

import json
import statistics
from collections import Counter
from collections.abc import Iterator
from dataclasses import astuple
from itertools import pairwise
from typing import Any

import spacy
from spacy.language import Language

from corpora.locations import asset_path
from corpora.toponyms import Article, Toponym, read_geovirus, read_geowebnews, read_tr_news
from gazetteer.scoring import is_right, located_storms
from spacy_st.places.geodesy import distance_km
from spacy_st.places.place import Place
from workflow import print_table

from .places_baselines import Found, LargestPlace, System
from .places_start import measure_start

# "Acc @161km" in the README of github.com/ahalterman/mordecai3. Both figures start from the
# gold names, on Mordecai's own held-out parts, after training on the rest of these corpora.
MORDECAI = {"TR-News, right": 87.3, "GeoWebNews, right": 94.1}
MORDECAI_NOTE = (
    "Mordecai 3 is not run. Its published figures start from the gold names and use its own splits."
    " Its later 3.5 model reports 96.7 as the mean of six corpora, these two among them."
)
STORM_KM = 16
_SCORE_BOUNDS = (0.4, 0.7, 0.9, 1.01)


def report(part: str = "test") -> dict[str, Any]:
    """Print and return each system's figures on the dev or the test part."""
    nlp = spacy.blank("en")
    nlp.add_pipe("st_tagger")
    nlp.add_pipe("st_geocoder")
    corpora = {
        "TR-News": read_tr_news(part),
        "GeoWebNews": read_geowebnews(part),
        "GeoVirus": read_geovirus(part),
    }
    ours = _Ours(nlp)
    systems: dict[str, System] = {
        "st_geocoder": ours,
        "Largest town": LargestPlace(nlp, towns_only=True),
        "Largest place": LargestPlace(nlp, towns_only=False),
    }
    results: dict[str, Any] = {}
    for name, system in systems.items():
        results[name] = {}
        for corpus, articles in corpora.items():
            results[name].update(_score_news(system, corpus, articles))
        results[name].update({**_score_storms(system, part), **_score_probes(system)})
    results["Mordecai 3, gold names"] = MORDECAI
    rows = [[key, *(f.get(key, "") for f in results.values())] for key in results["st_geocoder"]]
    print_table(f"Geocoding, on the {part} parts (%)", ["", *results], rows)
    print(MORDECAI_NOTE)
    sizes = {name: sum(len(a.toponyms) for a in articles) for name, articles in corpora.items()}
    sizes["Storms"] = len(located_storms(part))
    print("Names and reports:", ", ".join(f"{name} {size:,}" for name, size in sizes.items()))
    scores = _reliability(ours, [article for articles in corpora.values() for article in articles])
    print_table("Scores of the names in all the news", ["Score", "Names", "Mean", "Right"], scores)
    start = measure_start()
    print(f"Adding it and the first call: {start['seconds']:.2f} s and {start['megabytes']:.0f} MB")
    return {"systems": results, "sizes": sizes, "scores": scores, "start": start}


class _Ours:
    """Reads the results as a user does."""

    def __init__(self, nlp: Language) -> None:
        self.nlp = nlp

    def __call__(self, text: str, near: str | None = None) -> tuple[Found, Found]:
        doc = self.nlp.make_doc(text)
        doc._.st_near = near
        doc = self.nlp(doc)
        names, phrases = (
            [(s.start_char, s.end_char, place) for s in spans if (place := s._.st_place)]
            for spans in (doc.ents, doc._.st_phrases)
        )
        return names, phrases


def _percent(count: float, total: float) -> float:
    return 100 * count / max(1, total)


def _answers(system: System, articles: list[Article]) -> Iterator[tuple[Toponym, Place | None]]:
    """Each marked name, with the place of the first entity that overlaps it."""
    for article in articles:
        names, _ = system(article.text)
        for toponym in article.toponyms:
            places = (p for start, end, p in names if start < toponym.end and end > toponym.start)
            yield toponym, next(places, None)


def _score_news(system: System, corpus: str, articles: list[Article]) -> dict[str, float]:
    answers = list(_answers(system, articles))
    marks = [is_right(astuple(place), toponym) for toponym, place in answers if place]
    return {
        f"{corpus}, right": _percent(sum(marks), len(answers)),
        f"{corpus}, right of those with a point": _percent(sum(marks), len(marks)),
    }


def _score_storms(system: System, part: str) -> dict[str, float]:
    """A report's point is that of its phrase with the smallest radius."""
    storms, counts = located_storms(part), Counter[str]()
    for narrative, state, lat, lon in storms:
        if places := [place for _, _, place in system(narrative, state)[1]]:
            place = min(places, key=lambda place: place.radius_km)
            km = distance_km(lat, lon, place.lat, place.lon)
            counts.update(located=1, near=km <= STORM_KM, inside=km <= place.radius_km)
    return {
        f"Storms, within {STORM_KM} km": _percent(counts["near"], len(storms)),
        "Storms, with a point": _percent(counts["located"], len(storms)),
        "Storms, of those inside the radius": _percent(counts["inside"], counts["located"]),
    }


def read_probes() -> list[dict[str, Any]]:
    lines = asset_path("probes/places.jsonl").read_text("utf8").splitlines()
    return [json.loads(line) for line in lines]


def holds(system: System, probe: dict[str, Any]) -> bool:
    """Whether the phrase, or else the entity, that overlaps the probe's most has its point."""
    first = probe["text"].index(probe["phrase"])
    last = first + len(probe["phrase"])
    names, phrases = system(probe["text"])
    overlaps = [(min(last, end) - max(first, start), p) for start, end, p in (*phrases, *names)]
    overlap, place = max(overlaps, key=lambda pair: pair[0], default=(0, None))
    if overlap <= 0 or place is None or probe["lat"] is None:
        return overlap <= 0 and probe["lat"] is None
    return distance_km(place.lat, place.lon, probe["lat"], probe["lon"]) <= probe["km"]


def _score_probes(system: System) -> dict[str, float]:
    probes = read_probes()
    return {"Probes that hold": _percent(sum(holds(system, p) for p in probes), len(probes))}


def _reliability(system: System, articles: list[Article]) -> list[list[Any]]:
    marks = [(p.score, is_right(astuple(p), t)) for t, p in _answers(system, articles) if p]
    rows = []
    for low, high in pairwise(_SCORE_BOUNDS):
        if inside := [mark for mark in marks if low <= mark[0] < high]:
            means = (100 * statistics.fmean(column) for column in zip(*inside, strict=True))
            rows.append([f"{low:g} to {min(high, 1):g}", len(inside), *means])
    return rows
