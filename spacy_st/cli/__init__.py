"""The `spacy-st` command.

Importing spaCy takes seconds, so a command does it only once it runs: help must not wait.
"""

import typer

from . import convert, evaluate, gazetteer, label, tag, train
from .outcome import plain_messages

app = typer.Typer(
    help="Tag expressions of place and time, and named entities.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
)

app.command("tag")(tag.tag)
app.command("convert")(convert.convert)
app.command("train")(train.train)
app.command("evaluate")(evaluate.evaluate)
app.command("gazetteer")(gazetteer.gazetteer)
app.command("label")(label.label)
app.command("label-export")(label.export)
app.command("label-import")(label.import_)


def main(arguments: list[str] | None = None) -> None:
    """Run a command. A user's mistake ends in one line on standard error, not a traceback."""
    with plain_messages():
        app(arguments, prog_name="spacy-st")
