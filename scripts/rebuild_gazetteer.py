"""`spacy project run rebuild-gazetteer`"""

from pathlib import Path
from typing import Annotated

import typer

from corpora.locations import data_root
from spacy_st.errors import InputError
from spacy_st.files import atomic_file, write_atomically
from spacy_st.places.writer import write_gazetteer
from workflow import run

CREDITS = [
    "GeoNames (geonames.org), CC BY 4.0: selected, merged and given extents",
    "Natural Earth, public domain",
    "The United States Census Bureau's gazetteer files and lists of names, public domain",
    "airportsdata, MIT licence: Copyright (c) 2020- Mike Borsetti, Copyright (c) 2014 mwgg",
    "spacy-lookups-data, MIT licence: Copyright (c) 2019 ExplosionAI GmbH",
]


def rebuild(
    sources: Annotated[
        Path | None, typer.Option(help="The folder that holds geonames, natural-earth and census.")
    ] = None,
    output: Annotated[Path, typer.Option(help="The folder to write to.")] = Path("spacy_st/places"),
) -> None:
    """Rebuild the bundled gazetteer and the map's outlines."""
    try:
        from gazetteer.maps import draw_outlines, find_coasts
        from gazetteer.recipe import read_entries
        from gazetteer.sources import check_sources
        from gazetteer.words import word_lists

        sources = sources or data_root()
        check_sources(sources)
        # Namesakes lie side by side, where they share a string and are read together.
        entries = sorted(read_entries(sources), key=lambda entry: entry.name)
        header = {"credits": CREDITS, **word_lists(entries)}
    except ModuleNotFoundError as error:
        raise InputError(f"{error.name} is missing: run `pip install '.[gazetteer]'`") from error
    path = output / "bundled.gazetteer"
    with atomic_file(path) as file:
        count = write_gazetteer(entries, file, header, find_coasts(sources))
    write_atomically(output / "outlines.json.gz", draw_outlines(sources))
    print(f"Wrote {path}: {count:,} places in {path.stat().st_size / 1e6:.1f} MB")


if __name__ == "__main__":
    run(rebuild)
