"""The project's model-labelled data."""

from spacy_st.io.inline import read_inline
from spacy_st.io.labelled import Labelled, Mark

from . import est, reports
from .locations import asset_path
from .offsets import read_offsets
from .prose import read_prose

PROBES = ("everyday", "fresh", "reported", "reported-fresh")


def read_own(part: str) -> list[Labelled]:
    """Our own sentences: train, dev or test."""
    if part != "train":
        return read_inline(asset_path(f"corpus/{part}.txt"))
    paths = sorted(asset_path("corpus/train").glob("*.txt"))
    return [record for path in paths for record in read_inline(path)]


def read_probes(name: str) -> list[Labelled]:
    """Sentences with only their phrases marked, which nothing learns from."""
    return read_inline(asset_path(f"probes/{name}.txt"))


def read_labelled_79_sentences() -> list[Labelled]:
    return read_offsets(asset_path("offsets/79-sentences.jsonl"), est.read_79_sentences())


def read_labelled_outside_text(*patterns: str) -> list[Labelled]:
    """Our labels on passages of the pool, the prose, and the train parts of the reports."""
    texts = est.read_pool() + [text for texts in read_prose().values() for text in texts]
    documents = reports.storm_narratives("train") + [a.text for a in reports.read_geovirus("train")]
    texts += [passage.text for text in documents for passage in reports.passages(text)]
    paths = [path for pattern in patterns for path in sorted(asset_path("offsets").glob(pattern))]
    return [record for path in paths for record in read_offsets(path, texts)]


def read_labelled_reports(part: str) -> list[Labelled]:
    """Whole articles and storm narratives, dev or test, of which we labelled some passages.

    The rest of each is `unknown`, and its `source` is the name of its corpus.
    """
    corpora = {
        "GeoWebNews": reports.read_geowebnews(part),
        "GeoVirus": [article.text for article in reports.read_geovirus(part)],
        "storms": reports.storm_narratives(part),
    }
    texts = (p.text for own in corpora.values() for text in own for p in reports.passages(text))
    unplaced = {r.text: r for r in read_offsets(asset_path(f"offsets/reports-{part}.jsonl"), texts)}
    documents = []
    for source, text in ((source, text) for source, own in corpora.items() for text in own):
        phrases: list[Mark] = []
        document = Labelled(text, phrases=phrases, source=source)
        bounds = list(reports.passage_bounds(text))
        for start, end in bounds:
            if passage := unplaced.pop(text[start:end], None):
                document.spans += _moved(passage.spans, start)
                phrases += _moved(passage.phrases or [], start)
            else:
                document.unknown.append((start, end))
        if len(document.unknown) < len(bounds):
            documents.append(document)
    return documents


def _moved(marks: list[Mark], distance: int) -> list[Mark]:
    return [Mark(start + distance, end + distance, label) for start, end, label in marks]
