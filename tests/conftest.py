import signal
from pathlib import Path

import pytest
import spacy

ROOT = Path(__file__).parent.parent


@pytest.fixture(autouse=True)
def _run_from_the_root(monkeypatch):
    """The workflows find assets/ and configs/ there."""
    monkeypatch.chdir(ROOT)


@pytest.fixture(autouse=True, scope="session")
def _heed_ctrl_c():
    """A shell's background job ignores SIGINT, and the tests of Ctrl-C would never end."""
    signal.signal(signal.SIGINT, signal.default_int_handler)


@pytest.fixture(scope="session")
def nlp():
    """The bundled model with default settings. Tests must not change it."""
    pipeline = spacy.blank("en")
    pipeline.add_pipe("st_tagger")
    return pipeline
