"""CoNLL-2000 chunking and JNLPBA, which serve only for comparison with other systems."""

from spacy_st.io.conll import read_conll
from spacy_st.io.labelled import Labelled

from .locations import corpus_path

_JNLPBA_FILES = {"train": "Genia4ERtask2.iob2", "test": "Genia4EReval2.iob2"}


def read_conll2000(part: str) -> list[Labelled]:
    """The sentences of train or test, with the task's own parts of speech."""
    return read_conll(corpus_path(f"conll2000/{part}.txt"))


def read_jnlpba(part: str) -> list[Labelled]:
    """The sentences of train or test."""
    return read_conll(corpus_path(f"jnlpba/{_JNLPBA_FILES[part]}"))
