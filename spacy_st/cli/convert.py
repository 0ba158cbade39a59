"""`spacy-st convert`."""

from collections import Counter
from pathlib import Path
from typing import Annotated

import typer
from tqdm import tqdm

from ..errors import InputError
from ..io.labelled_files import LabelledFormat, labelled_files
from .corpora import read_corpus
from .destination import open_output
from .options import Encoding, Offsets, TextField
from .outcome import Problems, say


def convert(
    paths: Annotated[
        list[Path], typer.Argument(help="Labelled files, folders of them, and labelling sessions.")
    ],
    output: Annotated[Path, typer.Option("--output", "-o", help="The .spacy file to write.")],
    input_format: Annotated[
        LabelledFormat | None,
        typer.Option("--from", help="By default, a file's suffix or content tells."),
    ] = None,
    model: Annotated[
        str | None, typer.Option("--model", "-m", help="Use this pipeline's tokenizer.")
    ] = None,
    text_field: TextField = "text",
    tag_column: Annotated[
        int | None, typer.Option(min=1, help="CoNLL: the column of tags. By default, the last.")
    ] = None,
    outside: Annotated[
        str | None, typer.Option(help="CoNLL without B- and I-: the tag that means no span.")
    ] = None,
    encoding: Encoding = None,
    offsets: Offsets = None,
) -> None:
    """Turn CoNLL, JSON Lines, TIMEX or inline labels into a .spacy file for training."""
    from spacy.tokens import DocBin

    from ..io.docs import to_docs
    from ..io.tagger import load_pipeline

    if output.suffix != ".spacy":
        raise InputError(f"{output}: spaCy trains only on files whose names end in .spacy")
    problems, docs = Problems(), DocBin()
    labels: Counter[str] = Counter()
    with open_output(output, [file for path in paths for file in labelled_files(path)]) as file:
        nlp = load_pipeline(model)
        for path in paths:
            records = read_corpus(
                path,
                format=input_format,
                encoding=encoding,
                text_field=text_field,
                tag_column=tag_column,
                outside=outside,
                offsets=offsets,
                report=problems,
            )
            shown = tqdm(records, unit="text", delay=2, disable=None, leave=False)
            for doc in to_docs(nlp, shown, problems):
                docs.add(doc)
                labels.update(span.label_ for span in doc.ents)
        if not docs:
            problems.fail("no labelled text could be read, so nothing was written")
        file.write(docs.to_bytes())
    counts = ", ".join(f"{label} {count:,}" for label, count in labels.most_common())
    say(f"Wrote {output}. Texts: {len(docs):,}. Spans: {counts or 'none'}.")
    problems.exit_if_any()
