"""`spacy project run fetch`"""

from typing import Annotated

import typer

from corpora.downloads import SOURCES, File, Source, download, missing_files, read_checksums
from corpora.locations import asset_path, data_root
from spacy_st.errors import InputError
from workflow import print_table, run


def fetch(
    only: Annotated[str, typer.Option(help="Some corpora, such as est,storms.")] = "",
    dry_run: Annotated[bool, typer.Option(help="Only say what would be downloaded.")] = False,
    archives: Annotated[
        bool, typer.Option(help="Take each repository's whole archive, some of hundreds of MB.")
    ] = False,
) -> None:
    """Download the public corpora that are not yet there, and verify them."""
    files = read_checksums(asset_path("checksums.tsv"))
    if archives:
        files = [file._replace(path="") for file in files]
    plan = {source: missing_files(source, files, data_root()) for source in _chosen(only)}
    if plan := {source: wanted for source, wanted in plan.items() if wanted}:
        _print_plan(plan)
    if dry_run and plan:
        return
    failures = []
    for source, wanted in plan.items():
        print(f"Downloading {source.prefix} from {source.repository}", flush=True)
        try:
            download(source, wanted, data_root())
        except InputError as error:
            failures.append(str(error))
    if failures:
        raise InputError("; ".join(failures))
    print(f"Verified the corpora in {data_root()}")


def _chosen(only: str) -> list[Source]:
    names = tuple(name.strip() for name in only.split(","))
    for name in names:
        if not any(source.prefix.startswith(name) for source in SOURCES):
            known = dict.fromkeys(source.prefix.partition("/")[0] for source in SOURCES)
            raise InputError(f"unknown corpus {name!r}: choose from {', '.join(known)}")
    wanted = tuple(filter(None, names)) or ("",)
    return [source for source in SOURCES if source.prefix.startswith(wanted)]


def _print_plan(plan: dict[Source, list[File]]) -> None:
    megabytes = {source: sum(file.size for file in plan[source]) / 1e6 for source in plan}
    how = {True: "file by file", False: "in its repository's archive"}
    print_table(
        f"To download: {sum(megabytes.values()):.1f} MB, and what else the archives hold",
        ["Corpus", "Files", "MB", "Comes"],
        (
            [source.prefix, len(files), megabytes[source], how[all(file.path for file in files)]]
            for source, files in plan.items()
        ),
    )


if __name__ == "__main__":
    run(fetch)
