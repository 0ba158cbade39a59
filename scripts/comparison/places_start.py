"""What adding `st_geocoder` and its first call cost, in a pipeline that already tags."""

import multiprocessing
import statistics
import time

import psutil
import spacy

_RUNS = 3


def measure_start() -> dict[str, float]:
    """The median CPU seconds and resident megabytes, each run in a new process."""
    with multiprocessing.get_context("spawn").Pool(1, maxtasksperchild=1) as pool:
        seconds, megabytes = zip(*pool.map(_start, range(_RUNS), chunksize=1), strict=True)
    return {"seconds": statistics.median(seconds), "megabytes": statistics.median(megabytes)}


def _start(_: int) -> tuple[float, float]:
    text, process = "A truck overturned 30 miles south of Tucson.", psutil.Process()
    nlp = spacy.blank("en")
    nlp.add_pipe("st_tagger")
    nlp(text)
    resident, started = process.memory_info().rss, time.process_time()
    nlp.add_pipe("st_geocoder")
    nlp(text)
    return time.process_time() - started, (process.memory_info().rss - resident) / 1e6
