"""Where the workflows find data. They run from the project's root."""

import os
from pathlib import Path

from spacy_st.errors import InputError

ASSETS = Path("assets")
HOW_TO_FETCH = "run `spacy project run fetch`, or set SPACY_ST_DATA to a folder that holds it"


def data_root() -> Path:
    """The folder of outside corpora."""
    return Path(os.environ.get("SPACY_ST_DATA") or ASSETS / "data")


def has_corpus(name: str) -> bool:
    return (data_root() / name).exists()


def corpus_path(name: str) -> Path:
    """The path of an outside corpus, which must be there."""
    if not has_corpus(name):
        raise InputError(f"{data_root() / name} is missing: {HOW_TO_FETCH}")
    return data_root() / name


def asset_path(name: str) -> Path:
    """The path of one of the project's own data files."""
    if not (ASSETS / name).exists():
        raise InputError(f"{ASSETS / name} is missing: run this from the root of a spacy-st clone")
    return ASSETS / name
