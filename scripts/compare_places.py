"""The part of `spacy project run compare` that scores `st_geocoder`, alone."""

from typing import Annotated

import typer

from comparison.places import report
from workflow import run


def compare_places(
    dev: Annotated[bool, typer.Option("--dev", help="Score the dev parts, while tuning.")] = False,
) -> None:
    """Score st_geocoder and its baselines on held-out news, storm reports and the probes."""
    report("dev" if dev else "test")


if __name__ == "__main__":
    run(compare_places)
