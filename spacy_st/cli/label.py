"""`spacy-st label`, `label-export` and `label-import`.

They need the `label` extra, so they import their parts only when they run.
"""

import gc
import sys
import webbrowser
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from enum import Enum
from importlib.util import find_spec
from pathlib import Path
from threading import Thread
from typing import TYPE_CHECKING, Annotated

import typer
from tqdm import tqdm

from ..errors import InputError
from ..files import write_atomically
from ..io.formats import InputFormat
from .destination import open_output
from .options import Encoding, Offsets, Quotes, TextField
from .outcome import Problems, say

if TYPE_CHECKING:
    from ..labelling.session import Session

DEFAULT_SESSION = Path("sessions/default")

Texts = Annotated[
    list[Path] | None, typer.Argument(help="Files and folders of texts to add to the session.")
]
Folder = Annotated[Path, typer.Option("--session", "-s", help="The session's folder.")]
Labels = Annotated[str | None, typer.Option(help="Your own labels, with commas between them.")]
StartFrom = Annotated[
    str | None,
    typer.Option(help="bundled, nothing, or a trained pipeline. By default the labels tell."),
]
Format = Annotated[
    InputFormat | None, typer.Option("--from", help="By default, a file's suffix tells.")
]


class Tool(str, Enum):
    PRODIGY = "prodigy"
    LABEL_STUDIO = "label-studio"


def label(
    texts: Texts = None,
    folder: Folder = DEFAULT_SESSION,
    labels: Labels = None,
    start_from: StartFrom = None,
    guidelines: Annotated[
        Path | None, typer.Option(help="A Markdown or text file to show on the page.")
    ] = None,
    parts: Annotated[
        bool | None,
        typer.Option(
            "--parts/--no-parts",
            help="Ask only about the uncertain part of a sentence. The session remembers it.",
        ),
    ] = None,
    port: Annotated[int, typer.Option(min=0, max=65535, help="0 takes any free port.")] = 8765,
    browser: Annotated[
        bool | None,
        typer.Option("--browser/--no-browser", help="By default, opened from a terminal."),
    ] = None,
    input_format: Format = None,
    text_field: TextField = "text",
    encoding: Encoding = None,
    quotes: Quotes = None,
) -> None:
    """Label the most useful sentences in a browser, while the model learns."""
    _need_extra()
    from ..labelling.background import Retraining
    from ..labelling.next_steps import train_command
    from ..labelling.server import HOST, listen
    from ..labelling.state import SessionState

    sentences = _read_sentences(
        texts, folder, input_format, text_field, encoding, quotes, Problems()
    )
    with _session(folder, sentences, labels, start_from, guidelines, parts) as session:
        state = SessionState(session)
        with listen(state, port) as server, Retraining(state):
            address = f"http://{HOST}:{server.port}/"
            say(f"Label at {address} and stop with Ctrl-C. Each answer is saved as you give it.")
            if sys.stderr.isatty() if browser is None else browser:
                # A browser that runs in the terminal returns only when it is closed.
                Thread(target=webbrowser.open, args=(address,), daemon=True).start()
            gc.freeze()  # A sweep of all that spaCy imports would hold up an answer.
            server.serve_forever()
        _summarise(session)
        if any(answer.spans for answer in session.answers.values()):
            say(f"To train on them: {train_command(folder, session.settings)}")


def export(
    to: Annotated[Tool, typer.Option(help="The tool that is to show the batch.")],
    output: Annotated[Path, typer.Option("--output", "-o", help="The file of tasks to write.")],
    texts: Texts = None,
    folder: Folder = DEFAULT_SESSION,
    size: Annotated[int, typer.Option(min=1, help="How many sentences.")] = 100,
    labels: Labels = None,
    start_from: StartFrom = None,
    input_format: Format = None,
    text_field: TextField = "text",
    encoding: Encoding = None,
    quotes: Quotes = None,
) -> None:
    """Write the most useful sentences, with suggestions, for Prodigy or Label Studio."""
    _need_extra()
    from ..io.inputs import input_files
    from ..labelling import label_studio, prodigy
    from ..labelling.learner import ActiveLearner
    from ..labelling.legend import legend

    problems = Problems()
    sentences = _read_sentences(texts, folder, input_format, text_field, encoding, quotes, problems)
    with _session(folder, sentences, labels, start_from, None) as session:
        with open_output(output, [*input_files(texts or []), *folder.iterdir()]) as file:
            # The other tools cannot fade a part of a sentence.
            settings = replace(session.settings, parts=False)
            learner = ActiveLearner(settings, list(session.texts.values()))
            questions = learner.questions(list(session.answers.values()), size)
            if not questions:
                raise InputError(f"{folder}: every sentence has its answer; add more texts")
            if to == Tool.PRODIGY:
                file.write(prodigy.write_tasks(learner.nlp, questions))
                advice = f"Give ner.manual --label {','.join(session.settings.labels)}"
            else:
                file.write(label_studio.write_tasks(questions))
                interface = folder / "label-studio.xml"
                write_atomically(interface, label_studio.write_interface(legend(session.settings)))
                advice = f"The project's labelling interface is in {interface}"
        say(f"Wrote {output}. Sentences: {len(questions):,}. {advice}")
    problems.exit_if_any()


def import_(
    paths: Annotated[
        list[Path],
        typer.Argument(
            help="What `prodigy db-out` wrote, Label Studio's JSON, or doccano's JSONL."
        ),
    ],
    folder: Folder = DEFAULT_SESSION,
    offsets: Offsets = None,
    text_field: TextField = "text",
) -> None:
    """Add the answers from Prodigy, Label Studio or doccano to a session."""
    _need_extra()
    from ..labelling.importing import import_answers
    from ..labelling.session import open_session

    problems = Problems()
    with open_session(folder) as session:
        counts = import_answers(session, paths, problems, offsets, text_field)
        kinds = "new", "changed", "known", "unanswered"
        say(f"Tasks: {', '.join(f'{counts[kind]:,} {kind}' for kind in kinds)}.")
        _summarise(session)
    problems.exit_if_any()


def _need_extra() -> None:
    if not all(map(find_spec, ("flask", "filelock", "markdown_it"))):
        raise InputError('labelling needs the label extra: in a clone, pip install ".[label]"')


def _read_sentences(
    paths: list[Path] | None,
    folder: Path,
    input_format: InputFormat | None,
    text_field: str,
    encoding: str | None,
    quotes: bool | None,
    problems: Problems,
) -> list[str]:
    import spacy

    from ..io.inputs import Reader, input_files
    from ..labelling.settings import Settings
    from ..labelling.splitting import split_sentences

    if not paths:
        if not Settings.exist_in(folder):
            raise InputError(f"{folder}: there is no session to resume; name some texts")
        return []
    nlp = spacy.blank("en")
    reader = Reader(nlp.vocab, input_format, encoding, text_field, report=problems, quotes=quotes)
    files = [file for file in input_files(paths) if not Settings.exist_in(file.parent)]
    texts = (record.text for file in files for record in reader.read(file))
    sentences = list(tqdm(split_sentences(nlp, texts), unit=" sentences", delay=2, disable=None))
    if not sentences:
        raise InputError(f"found no text in {', '.join(map(str, paths))}")
    return sentences


@contextmanager
def _session(
    folder: Path,
    sentences: list[str],
    labels: str | None,
    start_from: str | None,
    guidelines: Path | None,
    parts: bool | None = None,
) -> Iterator["Session"]:
    from ..labelling.session import open_session
    from ..labelling.settings import choose_settings

    settings = choose_settings(folder, labels, start_from, guidelines, parts)
    with open_session(folder, settings) as session:
        new = session.add_texts(sentences)
        say(f"Session {folder}. Sentences: {len(session.texts):,}, of which {new:,} are new.")
        yield session


def _summarise(session: "Session") -> None:
    counts = ", ".join(f"{count:,} {kind}" for kind, count in session.counts().items())
    say(f"Sentences: {counts}. {session.problem or f'The labels are in {session.labels_path}'}")
