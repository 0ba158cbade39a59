"""Does `spacy-st tag` stream? Its peak memory and time on a small and a large JSON Lines file."""

import argparse
import json
import random
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

from spacy_st.io.labelled_files import read_labelled

CORPUS = Path(__file__).resolve().parents[2] / "assets" / "corpus" / "train"
SENTENCES_PER_RECORD = 5

# A process inherits its parent's peak memory, so a small one starts the command and measures it.
_LAUNCHER = """
import resource, subprocess, sys, time
start = time.perf_counter()
subprocess.run(sys.argv[1:], stdout=subprocess.DEVNULL, check=True)
usage = resource.getrusage(resource.RUSAGE_CHILDREN)
peak = usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024)
print(peak, usage.ru_utime + usage.ru_stime, time.perf_counter() - start)
"""


def measure_streaming(small_mb: float = 50, large_mb: float = 500) -> dict[str, Any]:
    """Tag a file of each size in a fresh process. Times include starting up."""
    sentences = [record.text for record in read_labelled(CORPUS)]
    small, large = (_measure(sentences, megabytes) for megabytes in (small_mb, large_mb))
    return {
        "small": small,
        "large": large,
        "size_ratio": large_mb / small_mb,
        "memory_ratio": large["peak_memory_mb"] / small["peak_memory_mb"],
        "time_ratio": large["cpu_seconds"] / small["cpu_seconds"],
    }


def _measure(sentences: list[str], megabytes: float) -> dict[str, float]:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "input.jsonl")
        records = write_input(path, sentences, megabytes)
        command = [sys.executable, "-c", _LAUNCHER, sys.executable, "-m", "spacy_st", "tag", path]
        printed = subprocess.check_output(list(map(str, command)), cwd=folder)
    peak, cpu_seconds, wall_seconds = map(float, printed.split())
    return {
        "file_mb": megabytes,
        "records": records,
        "peak_memory_mb": peak / 1e6,
        "cpu_seconds": cpu_seconds,
        "wall_seconds": wall_seconds,
    }


def write_input(path: Path, sentences: list[str], megabytes: float) -> int:
    """Every record has a word never seen before, so a vocabulary that only grows would show."""
    generator = random.Random(0)
    records = 0
    with path.open("wb") as file:
        while file.tell() < megabytes * 1e6:
            records += 1
            text = " ".join(generator.choices(sentences, k=SENTENCES_PER_RECORD))
            record = {"id": records, "text": f"{text} Ref x{generator.getrandbits(48):x}."}
            file.write(json.dumps(record).encode() + b"\n")
    return records


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--small-mb", type=float, default=50)
    parser.add_argument("--large-mb", type=float, default=500)
    print(json.dumps(measure_streaming(**vars(parser.parse_args())), indent=2))
