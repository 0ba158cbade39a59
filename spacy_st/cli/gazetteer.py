"""`spacy-st gazetteer`."""

from pathlib import Path
from typing import Annotated

import typer
from tqdm import tqdm

from ..errors import InputError
from .destination import open_output
from .options import Encoding, Quotes
from .outcome import Problems, say


def gazetteer(
    paths: Annotated[
        list[Path],
        typer.Argument(help="GeoNames dumps, GeoJSON, or tables with name, lat and lon."),
    ],
    output: Annotated[Path, typer.Option("--output", "-o", help="The gazetteer to write.")],
    encoding: Encoding = None,
    quotes: Quotes = None,
) -> None:
    """Compile your own places, for the `gazetteers` setting of st_geocoder."""
    from ..io.places import read_places
    from ..places.writer import write_gazetteer

    for path in paths:
        path.stat()  # A missing file must not come to light only after a long one.
    problems = Problems()
    entries = (entry for path in paths for entry in read_places(path, encoding, problems, quotes))
    with open_output(output, paths) as file:
        count = write_gazetteer(
            tqdm(entries, unit="place", delay=2, disable=None, leave=False), file
        )
        if not count:
            raise InputError("no place could be read, so nothing was written")
    say(f"Wrote {output}. Places: {count:,}.")
    problems.exit_if_any()
