"""Our labels on other people's text, stored as offsets beside a digest of that text."""

import hashlib
from collections.abc import Iterable
from pathlib import Path

import srsly

from spacy_st.errors import InputError
from spacy_st.io.labelled import Labelled, Mark


def digest(text: str) -> str:
    return hashlib.sha256(text.encode("utf8")).hexdigest()[:16]


def read_offsets(path: Path, texts: Iterable[str]) -> list[Labelled]:
    """Put the labels of a JSON Lines file back on the texts that they were made for."""
    by_digest = {digest(text): text for text in texts}
    records = []
    for number, row in enumerate(srsly.read_jsonl(path), 1):
        source = f"{path.name}:{number}"
        if row["text_sha256"] not in by_digest:
            raise InputError(f"{source}: the corpus has no text with this digest; fetch it again")
        spans = [Mark(*span) for span in row["spans"]]
        phrases = [Mark(*phrase) for phrase in row["phrases"]] if "phrases" in row else None
        records.append(Labelled(by_digest[row["text_sha256"]], spans, phrases, source=source))
    return records
