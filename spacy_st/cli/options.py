"""Options that several commands share."""

from typing import Annotated

import typer

from ..io.decoding import is_encoding
from ..io.formats import OffsetUnit


def _checked_encoding(name: str | None) -> str | None:
    if name is not None and not is_encoding(name):
        raise typer.BadParameter(f"unknown encoding {name!r}")
    return name


Encoding = Annotated[
    str | None,
    typer.Option(
        help="Of files with no byte-order mark. By default UTF-8, or else Windows-1252.",
        callback=_checked_encoding,
    ),
]
TextField = Annotated[
    str, typer.Option(help="The field or column that holds the text. data.text reaches inside.")
]
Quotes = Annotated[
    bool | None,
    typer.Option("--quotes/--no-quotes", help="Whether a table's cells may be in quotes."),
]
Offsets = Annotated[
    OffsetUnit | None,
    typer.Option(help="What JSON's offsets count. By default characters, or UTF-16 for doccano."),
]
