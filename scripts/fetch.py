"""`spacy project run fetch`"""

from typing import Annotated

import typer

from corpora.downloads import SOURCES, download, missing_files, read_checksums
from corpora.locations import asset_path, data_root
from spacy_st.errors import InputError
from workflow import run


def fetch(only: Annotated[str, typer.Option(help="One corpus, such as est.")] = "") -> None:
    """Download the public corpora that are not yet there, and verify them."""
    sources = [source for source in SOURCES if source.prefix.startswith(only)]
    if not sources:
        known = dict.fromkeys(source.prefix.partition("/")[0] for source in SOURCES)
        raise InputError(f"unknown corpus {only!r}: choose from {', '.join(known)}")
    checksums, failures = read_checksums(asset_path("checksums.tsv")), []
    for source in sources:
        try:
            if wanted := missing_files(source, checksums, data_root()):
                print(f"Downloading {len(wanted)} files from {source.repository}", flush=True)
                download(source, wanted, data_root())
            print(f"Verified {data_root() / source.prefix}")
        except InputError as error:
            failures.append(str(error))
    if failures:
        raise InputError("; ".join(failures))


if __name__ == "__main__":
    run(fetch)
