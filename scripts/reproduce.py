"""`spacy project run reproduce`: run the tables, and say which were skipped."""

import time
from importlib import import_module
from pathlib import Path
from typing import Annotated

from typer import Option

from papers.bench import Bench, Skipped
from spacy_st.errors import InputError
from spacy_st.io.problems import describe
from workflow import METRICS, run

# Each is the name of a module in papers/, and of its files in the output folder.
TABLES = [
    "conll2000",
    "jnlpba",
    "ontonotes",
    "wikiwars",
    "timme",
    "dalton",
]


def main(
    table: Annotated[
        list[str] | None, Option(help=f"all, or one of {', '.join(TABLES)}. May be repeated.")
    ] = None,
    ontonotes: Annotated[str, Option(help="A folder of SET/onf/{train,test}/*.onf files.")] = "",
    conll2003: Annotated[str, Option(help="A folder of CoNLL-2003 files.")] = "",
    output: Annotated[str, Option(help="Where results go.")] = str(METRICS),
    n_threads: Annotated[int, Option(min=1, help="Members trained at once.")] = 2,
    fresh: Annotated[bool, Option(help="Ignore the results of earlier runs.")] = False,
) -> None:
    """Reproduce the papers' tables. An interrupted run goes on where it stopped."""
    names = _chosen(table or [])
    folders = _folder("ontonotes", ontonotes), _folder("conll2003", conll2003)
    bench = Bench(Path(output or METRICS), *folders, n_threads, fresh)
    skipped, failed = [], []
    for name in names:
        try:
            skipped += [f"part of {name}: {reason}" for reason in _reproduce(bench, name)]
        except Skipped as reason:
            skipped.append(f"{name}: {reason}")
        except (InputError, OSError) as error:
            failed.append(f"{name}: {describe(error)}")
    for message in skipped:
        print(f"Skipped {message}")
    if failed:
        raise InputError("\nerror: ".join(failed))


def _reproduce(bench: Bench, name: str) -> list[str]:
    """Run, write and print one table. Returns the reasons for the parts that it left out."""
    started = time.process_time()
    table = import_module(f"papers.{name}").run(bench)
    table.write(bench.output, name)
    seconds = time.process_time() - started
    print(f"\n{table.markdown()}\nWrote {bench.output / name}.json in {seconds:.0f} CPU seconds\n")
    return table.skipped


def _chosen(tables: list[str]) -> list[str]:
    names = [name for name in dict.fromkeys(tables) if name]
    if unknown := [name for name in names if name not in ("all", *TABLES)]:
        raise InputError(f"no table {unknown[0]!r}: choose all, or from {', '.join(TABLES)}")
    return TABLES if not names or "all" in names else names


def _folder(corpus: str, option: str) -> Path | None:
    """project.yml passes an empty string for a corpus that the user has not named."""
    if option and not Path(option).is_dir():
        raise InputError(f"{corpus}: {option} is not a folder")
    return Path(option) if option else None


if __name__ == "__main__":
    run(main)
