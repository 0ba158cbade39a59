"""The commands that add texts to a session and train on it, ready to paste into a shell."""

import os
import shlex
import subprocess
from pathlib import Path

from .settings import NOTHING, Settings


def add_texts_command(folder: Path) -> str:
    return _command("label", "more-texts.txt", "--session", str(folder.resolve()))


def train_command(folder: Path, settings: Settings) -> str:
    """Write the command that trains from the session's own starting model, into a new folder."""
    folder = folder.resolve()
    start = [] if settings.start_from == NOTHING else ["--start-from", settings.start_from]
    return _command("train", str(folder), "-o", f"{folder}-model", *start)


def _command(*arguments: str) -> str:
    join = subprocess.list2cmdline if os.name == "nt" else shlex.join
    return join(["spacy-st", *arguments])
