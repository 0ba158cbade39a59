"""spaCy's `.spacy` files."""

from collections.abc import Iterator
from pathlib import Path

from spacy.tokens import Doc, DocBin, Span
from spacy.vocab import Vocab

from ..errors import InputError
from .compression import Unpacked, check_zlib
from .docs import PHRASES_KEY
from .labelled import Labelled, Mark
from .problems import Report, refuse


def load_docs(content: bytes, name: str, vocab: Vocab) -> Iterator[tuple[str, Doc]]:
    """Yield each `Doc` with its source, which counts documents where others count lines."""
    check_zlib(name, content)
    try:
        for number, doc in enumerate(DocBin().from_bytes(content).get_docs(vocab), 1):
            # spaCy finds a missing string or a broken entity only when it is used, so use all.
            DocBin(docs=[doc])
            for span in doc.ents:
                _mark(span)
            yield f"{name}:{number}", doc
    except Exception as error:  # spaCy checks nothing here, so damage can raise anything.
        raise InputError(f"{name}: not a .spacy file, or a damaged one") from error


def read_docbin(path: Path, *, report: Report = refuse) -> list[Labelled]:
    """Read the tokens, `doc.ents` and any gold phrases. Missing annotation stays unknown."""
    with path.open("rb") as stream:
        content = Unpacked(stream, str(path)).readall()
    records = []
    for source, doc in load_docs(content, str(path), Vocab()):
        if len(doc) and not doc.has_annotation("ENT_IOB") and any(doc.spans.values()):
            report(f"{source}: the labels are in doc.spans; training reads doc.ents")
        phrases = doc.spans.get(PHRASES_KEY)
        records.append(
            Labelled(
                doc.text,
                [_mark(span) for span in doc.ents],
                None if phrases is None else [_mark(span) for span in phrases],
                [(token.idx, token.idx + len(token)) for token in doc if not token.ent_iob],
                source,
                words=[token.text for token in doc],
                tags=[token.tag_ for token in doc] if doc.has_annotation("TAG") else None,
            )
        )
    return records


def _mark(span: Span) -> Mark:
    return Mark(span.start_char, span.end_char, span.label_)
