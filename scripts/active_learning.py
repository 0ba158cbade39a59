"""`spacy project run active-learning`"""

from dataclasses import asdict
from enum import Enum
from itertools import product
from pathlib import Path
from typing import Annotated, Any

import spacy
from tqdm import tqdm
from typer import Option

from corpora import est, own
from corpora.locations import HOW_TO_FETCH, has_corpus
from curves.plots import draw_by_sentences, draw_by_tokens
from curves.simulations import Curves, run_or_resume, summary
from spacy_st.active.settings import Settings
from spacy_st.active.strategies import BASELINE, STRATEGIES
from spacy_st.active.task import Task
from spacy_st.io.examples import to_examples
from spacy_st.io.labelled import Labelled
from spacy_st.io.labelled_files import read_labelled
from spacy_st.model import file
from spacy_st.model.gold import Gold
from workflow import METRICS, print_table, run, write_json


class Part(str, Enum):
    DEV = "dev"
    TEST = "test"


def active_learning(
    corpus: Annotated[str, Option(help="Your own labelled file or folder, as the pool.")] = "",
    test: Annotated[str, Option(help="Labelled data to score on.")] = "",
    part: Annotated[Part, Option(help="The part of EST or our corpus to score on.")] = Part.TEST,
    seeds: Annotated[int, Option(min=1, help="Runs of each strategy.")] = 5,
    start: Annotated[int, Option(help="Random sentences to start from.")] = Settings.start,
    rounds: Annotated[int, Option(help="Rounds of one sentence.")] = Settings.rounds,
    score_every: Annotated[int, Option(help="Rounds between scores.")] = Settings.score_every,
    batch_tokens: Annotated[int, Option(help="Tokens in a batch.")] = Settings.batch_tokens,
    pool_tokens: Annotated[int, Option(help="A larger pool is sampled.")] = Settings.pool_tokens,
    features: Annotated[str, Option(help="A named feature set.")] = Settings.features,
    min_count: Annotated[int, Option(help="Rarer features are dropped.")] = Settings.min_count,
    order: Annotated[int, Option(help="Of the transitions: 1 or 2.")] = Settings.order,
    epochs: Annotated[int, Option(help="Passes of the perceptron.")] = Settings.epochs,
    members: Annotated[int, Option(help="FHMMs in the ensemble.")] = Settings.members,
    sample_rate: Annotated[float, Option(help="The paper's r.")] = Settings.sample_rate,
    output: Annotated[Path, Option(help="Where results go.")] = METRICS,
) -> None:
    """Simulate active learning and draw its curves. An interrupted run goes on where it stopped."""
    settings = Settings(
        start=start,
        rounds=rounds,
        score_every=score_every,
        batch_tokens=batch_tokens,
        pool_tokens=pool_tokens,
        features=features,
        min_count=min_count,
        order=order,
        epochs=epochs,
        members=members,
        sample_rate=sample_rate,
    )
    name, *records = _users_data(Path(corpus), test) if corpus else _our_data(part.value, test)
    nlp = spacy.blank("en")
    pool, held_out = (Gold.of(to_examples(nlp, some)) for some in records)
    # The lexicon has seen no labels. The bundled weights have, and stay out of this.
    task = Task.of(pool, held_out, file.bundled().lexicon, settings)
    sizes = {
        role: {"examples": len(examples.sequences), "tokens": len(examples.gold_states)}
        for role, examples in (("pool", task.pool), ("held_out", task.held_out))
    }
    print(f"{name}: {sizes['pool']['examples']:,} examples in the pool.")
    curves: Curves = {strategy: [] for strategy in STRATEGIES}
    for seed, strategy in tqdm(list(product(range(seeds), STRATEGIES)), unit="run"):
        curve = run_or_resume(task, strategy, settings, seed, output / "active_learning_runs")
        curves[strategy].append(curve)
    figures = summary(curves)
    about = {"corpus": name, **sizes, "seeds": seeds, "settings": asdict(settings)}
    write_json(output / "active_learning.json", {**about, **figures, "curves": curves})
    _print(figures)
    draw_by_sentences(curves, name, output / "active_learning_sentences.png")
    draw_by_tokens(curves, name, output / "active_learning_tokens.png")
    print(f"The figures and plots are in {output}.")


def _our_data(part: str, test: str) -> tuple[str, list[Labelled], list[Labelled]]:
    if has_corpus("est"):
        name, held_out = "EST", est.read_est(part)
        pool = est.without_untagged(est.read_est("train"))
    else:
        print(f"Using our own corpus. For the paper's (EST), {HOW_TO_FETCH}.")
        name, pool, held_out = "Our corpus", own.read_own("train"), own.read_own(part)
    if test:
        return f"{name}, scored on {Path(test).name}", pool, read_labelled(Path(test))
    return f"{name}, {part} part", pool, held_out


def _users_data(corpus: Path, test: str) -> tuple[str, list[Labelled], list[Labelled]]:
    records = read_labelled(corpus)
    if test:
        return corpus.name, records, read_labelled(Path(test))
    print("Holding out the last fifth for the score. Pass --vars.test to name other data.")
    cut = len(records) * 4 // 5
    return corpus.name, records[:cut], records[cut:]


def _print(figures: dict[str, Any]) -> None:
    def cells(row: dict[str, Any]) -> list[str]:
        return [
            "never" if cell["mean"] is None else f"{cell['mean']:.1f} ± {cell['deviation']:.1f}"
            for cell in row.values()
        ]

    print_table(
        "At the end, as mean ± standard deviation over seeds",
        ["Strategy", "Tokens", "Token F1", "Span F1"],
        ([name, *cells(row)] for name, row in figures["at_the_end"].items()),
    )
    print_table("Token F1 gained", list(figures["findings"]), [cells(figures["findings"])])
    print_table(
        f"To reach the token F1 at which bp-{BASELINE} ends",
        ["Strategy", "Tokens", "Questions", "Tokens saved, %", "To stay there, %"],
        ([name, *cells(row)] for name, row in figures["to_match_the_baseline"].items()),
    )


if __name__ == "__main__":
    run(active_learning)
