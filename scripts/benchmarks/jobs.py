"""What a second process gains `spacy-st tag`."""

import filecmp
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import Any

from spacy_st.io.labelled_files import read_labelled

from .streaming import CORPUS, write_input


def measure_jobs(megabytes: float = 50) -> dict[str, Any]:
    """Tag one JSON Lines file with one job and with two. Starting up is timed apart as well."""
    with tempfile.TemporaryDirectory() as folder:
        source, one, two = (Path(folder, f"{name}.jsonl") for name in ("input", "one", "two"))
        write_input(source, [record.text for record in read_labelled(CORPUS)], megabytes)
        start = min(_seconds("--text", "Oslo") for _ in range(2))
        alone = _seconds(source, "--output", one, "--jobs", 1)
        shared = _seconds(source, "--output", two, "--jobs", 2)
        is_same = filecmp.cmp(one, two, shallow=False)
    return {
        "file_mb": megabytes,
        "seconds": {"starting": start, "one_job": alone, "two_jobs": shared},
        "gain": alone / shared,
        "gain_after_starting": (alone - start) / (shared - start),
        "same_bytes": is_same,
    }


def _seconds(*arguments: object) -> float:
    command = [sys.executable, "-m", "spacy_st", "tag", *map(str, arguments)]
    start = time.perf_counter()
    subprocess.run(command, stdout=subprocess.DEVNULL, check=True)
    return time.perf_counter() - start
