"""`st_dates` beside HeidelTime and `dateparser`, from raw text, for accuracy and speed."""

import json
from datetime import date, datetime
from typing import Any

import spacy

from corpora import times
from corpora.locations import asset_path
from spacy_st.component.metrics import percent
from workflow import print_table

from . import dates_systems
from .dates_scoring import agrees, answers, holds, tempeval
from .dates_systems import System

_WARM_UP_DOCUMENTS = 10


def report(part: str = "test", with_peers: bool = True) -> dict[str, dict[str, Any]]:
    """Print and return each system's figures on the dev or the test part."""
    results = {"st_dates": _figures(dates_systems.Ours(), part)}
    if with_peers:
        with dates_systems.heideltime() as heideltime:
            if heideltime:
                results["HeidelTime"] = _figures(heideltime, part)
            else:
                print(dates_systems.HOW_TO_GET_HEIDELTIME)
        if dateparser := dates_systems.dateparser():
            results["dateparser"] = _figures(dateparser, part)
        else:
            print(dates_systems.HOW_TO_GET_DATEPARSER)
    rows = [[key, *(each[key] for each in results.values())] for key in results["st_dates"]]
    print_table(f"Resolving times, on the {part} parts", ["", *results], rows)
    return results


def _figures(system: System, part: str) -> dict[str, Any]:
    """Start-up is left out of the speed, and no system has seen the news that it is timed on."""
    for document in times.read_news("dev" if part == "test" else "test")[:_WARM_UP_DOCUMENTS]:
        system(document.text, date.fromisoformat(document.date))
    documents = times.read_news(part)
    before = system.cpu_seconds()
    news = _score_documents(system, documents, is_narrative=False)
    seconds = system.cpu_seconds() - before
    wars = _score_documents(system, times.read_wars(part), is_narrative=True)
    tokenizer = spacy.blank("en").tokenizer
    tokens = sum(len(tokenizer(document.text)) for document in documents)
    return {
        "News, strict extent F1": news["strict"],
        "News, relaxed extent F1": news["relaxed"],
        "News, value F1": news["value"],
        "WikiWars, relaxed extent F1": wars["relaxed"],
        "WikiWars, value F1": wars["value"],
        "Recognizers-Text, cases that agree": _score_cases(system, part),
        "Probes that hold": _score_probes(system),
        "News, thousand tokens a second": tokens / seconds / 1000,
    }


def _score_documents(
    system: System, documents: list[times.Document], is_narrative: bool
) -> dict[str, float]:
    outputs = (system(d.text, date.fromisoformat(d.date), is_narrative) for d in documents)
    return tempeval((d.mentions, o.mentions) for d, o in zip(documents, outputs, strict=True))


def _score_cases(system: System, part: str) -> float:
    """A case with several expressions agrees only if all that have a dated answer do."""
    results = []
    for case in times.read_cases(part):
        if dated := [expression for expression in case if answers(expression)]:
            intervals = system(dated[0].text, dated[0].now).intervals
            results.append(all(agrees(expression, intervals) for expression in dated))
    return percent(sum(results), len(results))


def _score_probes(system: System) -> float:
    lines = asset_path("probes/times.jsonl").read_text("utf8").splitlines()
    results = [
        holds(probe, system(probe["text"], datetime.fromisoformat(probe["now"])).intervals)
        for probe in map(json.loads, lines)
    ]
    return percent(sum(results), len(results))
