"""News whose place names have coordinates, for fitting and scoring the geocoder."""

import hashlib
import re
from collections.abc import Iterable
from functools import cache
from typing import NamedTuple
from xml.etree import ElementTree

from .locations import asset_path, corpus_path
from .reports import part_of

# GeoWebNews also marks adjectives, languages, people and unnamed places.
_WEB_NEWS_NAMES = {
    *("Literal", "Metonymic", "Mixed", "Coercion", "Embedded_Literal", "Embedded_Non_Lit"),
    *("Literal_Modifier", "Non_Literal_Modifier"),
}


class Toponym(NamedTuple):
    """A place name with the point meant."""

    start: int
    end: int
    lat: float
    lon: float
    geonames_id: int | None = None


class Article(NamedTuple):
    name: str
    text: str
    toponyms: list[Toponym]


def tr_news_part(docid: str) -> str:
    """Half of TR-News is held out, by a hash of each article's id."""
    return ("dev", "test")[hashlib.sha256(docid.encode()).digest()[0] % 2]


def read_tr_news(part: str) -> list[Article]:
    """Local and world news (Kamalloo and Rafiei), less nationalities. `part` is dev or test."""
    articles = []
    for article in ElementTree.parse(corpus_path("geoparsing/TR-News.xml")).getroot():
        if tr_news_part(name := article.attrib["docid"]) == part:
            text, toponyms = article.findtext("text", ""), []
            for mark in article.iter("toponym"):
                phrase, entry = mark.findtext("phrase", "").strip(), mark.find("gaztag")
                start = _nearest(text, phrase, int(mark.findtext("start", "")))
                if entry is not None and start is not None and entry.findtext("lat"):
                    point = float(entry.findtext("lat", "")), float(entry.findtext("lon", ""))
                    number = entry.get("geonameid", "")
                    geonames_id = int(number) if number.isdecimal() else None
                    toponyms.append(Toponym(start, start + len(phrase), *point, geonames_id))
            articles.append(_article(name, text, toponyms))
    return articles


def read_geovirus(*parts: str) -> list[Article]:
    """Wikinews on epidemics (Gritta et al.), in the parts of `reports.part_of`."""
    articles = []
    for article in ElementTree.parse(corpus_path("geoparsing/GeoVirus.xml")).getroot():
        name, text = article.findtext("source", ""), article.findtext("text", "")
        if part_of(name) in parts:
            toponyms = []
            for mark in article.iter("location"):
                phrase = mark.findtext("name", "")
                if (start := _nearest(text, phrase, int(mark.findtext("start", "")))) is not None:
                    point = float(mark.findtext("lat", "")), float(mark.findtext("lon", ""))
                    toponyms.append(Toponym(start, start + len(phrase), *point))
            articles.append(_article(name, text, toponyms))
    return articles


def read_geowebnews(part: str) -> list[Article]:
    """News from the web (Gritta et al.), in the halves of `reports.read_geowebnews`."""
    articles = []
    root = list(ElementTree.parse(corpus_path("geoparsing/GWN.xml")).getroot())
    for number, article in list(enumerate(root))[("dev", "test").index(part) :: 2]:
        text, toponyms = article.findtext("text", ""), []
        for mark in article.iter("toponym"):
            phrase = mark.findtext("extractedName", "")
            if mark.findtext("type") in _WEB_NEWS_NAMES and mark.findtext("latitude"):
                start = _nearest(text, phrase, int(mark.findtext("start", "")))
                point = float(mark.findtext("latitude", "")), float(mark.findtext("longitude", ""))
                number_text = (mark.findtext("geonamesID") or "").strip()
                geonames_id = int(number_text) if number_text.isdecimal() else None
                if start is not None:
                    toponyms.append(Toponym(start, start + len(phrase), *point, geonames_id))
        articles.append(_article(f"GeoWebNews {number}", text, toponyms))
    return articles


def _nearest(text: str, phrase: str, offset: int) -> int | None:
    """Many offsets are a little wrong, so take the nearest place where the name stands."""
    starts = [match.start() for match in re.finditer(rf"(?<!\w){re.escape(phrase)}", text)]
    return min(starts, key=lambda start: abs(start - offset), default=None) if phrase else None


def _article(name: str, text: str, toponyms: Iterable[Toponym]) -> Article:
    distinct = {toponym.start: toponym for toponym in toponyms}
    names = [t for t in distinct.values() if not is_nationality(text[t.start : t.end])]
    return Article(name, text, sorted(names))


@cache
def _nationalities() -> frozenset[str]:
    lines = asset_path("gazetteer/nationalities.txt").read_text("utf8").splitlines()
    listed = [word for line in lines[1:] for word in line.partition(": ")[2].split(", ")]
    return frozenset(word.lower() for word in (*listed, "English", "Kurdish", "Kurd", "Arab"))


def is_nationality(phrase: str) -> bool:
    return not _nationalities().isdisjoint((phrase.lower(), phrase.lower().removesuffix("s")))
