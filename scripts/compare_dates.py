"""The part of `spacy project run compare` that scores `st_dates`, alone."""

from typing import Annotated

import typer

from comparison.dates import report
from spacy_st.errors import InputError
from workflow import run


def compare_dates(
    part: Annotated[str, typer.Option(help="dev while tuning, and test to report.")] = "test",
    peers: Annotated[bool, typer.Option(help="Run HeidelTime and dateparser too.")] = True,
) -> None:
    """Score st_dates, HeidelTime and dateparser on news, history and short requests."""
    if part not in ("dev", "test"):
        raise InputError(f"--part must be dev or test, not {part!r}")
    report(part, peers)


if __name__ == "__main__":
    run(compare_dates)
