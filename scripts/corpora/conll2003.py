"""A user's copy of the English CoNLL-2003 corpus, which is licensed."""

from pathlib import Path

from spacy_st.errors import InputError
from spacy_st.io.conll import read_conll
from spacy_st.io.labelled import Labelled

# As the shared task names them, and as most copies do.
_FILES = {"train": ("eng.train", "train.txt"), "test": ("eng.testb", "test.txt")}


def read_conll2003(folder: Path, part: str) -> list[Labelled]:
    """The sentences of train or test."""
    path = next((folder / name for name in _FILES[part] if (folder / name).is_file()), None)
    if path is None:
        raise InputError(f"{folder} has no CoNLL-2003 file named {' or '.join(_FILES[part])}")
    sentences = read_conll(path)
    if not any(sentence.spans for sentence in sentences):
        raise InputError(f"{path}: no name is labelled; its tag belongs in the last column")
    return sentences
