"""The runner, and the tables of Zhang et al. and of Adafre and de Rijke, on invented samples."""

import json
from dataclasses import replace
from pathlib import Path

import pytest
import spacy
from spacy.tokens import Doc

from papers import ontonotes
from papers.bench import Bench
from papers.results import Tagged
from reproduce import TABLES, main
from spacy_st.errors import InputError

ONF = (Path(__file__).parent / "sample.onf").read_text("utf8")
CHUNKS = "The DT B-NP\ncat NN I-NP\nsat VBD B-VP\non IN B-PP\nmats NNS B-NP\n. . O\n\n"
GENES = "###MEDLINE:1\n\nThe\tO\nXY-2\tB-DNA\ngene\tI-DNA\nbinds\tO\nZed\tB-protein\n.\tO\n\n"
BATTLE = "On <TIMEX2>4 July 1811</TIMEX2> they left. It lasted <TIMEX2>two weeks</TIMEX2>.\n\n"
INSIDE_A_TOKEN = "They met <TIMEX2>31 May</TIMEX2>-<TIMEX2>1 June</TIMEX2> there.\n\n"
SYSTEMS = ["One FHMM, Viterbi", "One FHMM, BP", "Ensemble, BVS", "Ensemble, BPS"]
SAMPLES = {
    "conll2000": {"train.txt": CHUNKS * 30, "test.txt": CHUNKS + CHUNKS.replace("B-PP", "B-PRT")},
    "jnlpba": {"Genia4ERtask2.iob2": GENES * 30, "Genia4EReval2.iob2": GENES},
    "wikiwars": {
        "01_a.key.xml": BATTLE * 30 + INSIDE_A_TOKEN,
        "17_b.key.xml": BATTLE + INSIDE_A_TOKEN,
    },
}


@pytest.fixture
def data(tmp_path, monkeypatch):
    """A folder of corpora that starts out empty. Results go to its `out`."""
    monkeypatch.setenv("SPACY_ST_DATA", str(tmp_path))
    return tmp_path


def write(folder, files):
    for name, content in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(content, "utf8")


def reproduce(data, table, **options):
    write(data / table, SAMPLES.get(table, {}))
    main([table], output=str(data / "out"), n_threads=1, **options)
    return json.loads((data / f"out/{table}.json").read_text("utf8"))


def seqeval_f1(path):
    f1_score = pytest.importorskip("seqeval.metrics").f1_score
    blocks = path.read_text("utf8").strip().split("\n\n")
    sentences = [[row.split() for row in block.splitlines()] for block in blocks]
    return round(100 * f1_score(*([[row[i] for row in s] for s in sentences] for i in (1, 2))), 2)


def test_scores_by_span_token_and_overlap():
    tags = ["B-X", "I-X", "I-X", "O", "B-X", "B-Y"]
    gold = Doc(spacy.blank("en").vocab, list("abcdef"), ents=tags)
    tagged = Tagged([gold], [[(0, 1, "X"), (1, 3, "X"), (4, 5, "X"), (5, 6, "X")]])
    figures = tagged.by_span(), tagged.by_overlap(), tagged.by_token()
    assert [(f["p"], f["r"]) for f in figures] == [(25, 33.33), (50, 66.67), (80, 80)]


@pytest.mark.parametrize("table, f1", [("conll2000", 87.5), ("jnlpba", 100)])
def test_a_shared_task(data, table, f1):
    result = reproduce(data, table)
    assert [(row["System"], row["Span F1"]) for row in result["rows"]] == [
        (system, f1) for system in [*SYSTEMS, "Our set-up"]
    ]
    assert seqeval_f1(data / f"out/{table}.conll") == result["best"]["f"] == f1


def test_wikiwars_counts_expressions_that_end_inside_a_token(data):
    result = reproduce(data, "wikiwars")
    assert sum(row["System"].startswith("CRF") for row in result["rows"]) == 12
    assert all(row["Exact R"] == 50 <= row["Partial R"] for row in result["rows"])
    assert result["best"]["gold"] == 4
    assert seqeval_f1(data / "out/wikiwars.conll") == result["best"]["f"]


def test_ontonotes(data, monkeypatch):
    pytest.importorskip("matplotlib")
    short = replace(ontonotes._FIGURE_3, start=8, rounds=2, score_every=1)
    monkeypatch.setattr(ontonotes, "_FIGURE_3", short)
    files = {"abc/onf/train/a.onf": ONF * 10, "abc/onf/test/b.onf": ONF}
    files |= {"few/1.onf": ONF * 4, "few/2.onf": ONF}
    files |= {f"nameless/{n}.onf": ONF.replace("name:", "note:") for n in (1, 2)}
    write(data / "mine", files)
    result = reproduce(data, "ontonotes", ontonotes=str(data / "mine"))
    rows = [(row["Set"], row["System"], row["Span F1"]) for row in result["rows"]]
    assert rows[:5] == [("ABC", system, 100) for system in (*SYSTEMS, "Our set-up")]
    assert [row["Paper"] for row in result["rows"]] == [74.87, None, 73.74, 70.41, *[None] * 6]
    assert rows[5][0] == "FEW (tested on the last fifth of its files)"
    assert result["figure3"]["ABC"]["curves"]["rw-utl"][0]["questions"] == [8, 9, 10]
    assert (data / "out/figure3_ABC.png").read_bytes().startswith(b"\x89PNG")
    few, nameless = result["skipped"]
    assert few.startswith("Figure 3 for FEW") and nameless.startswith("NAMELESS has no names")


def test_results_are_kept_until_their_inputs_change(tmp_path):
    bench, answers = Bench(tmp_path), iter(range(9))

    def ask(bench, inputs):
        return bench.cached("answer", inputs, lambda: next(answers))

    assert [ask(bench, "a"), ask(bench, "a"), ask(bench, "b")] == [0, 0, 1]
    assert [ask(replace(bench, fresh=True), "a"), ask(bench, "a")] == [2, 2]
    for path in (tmp_path / "cache").iterdir():
        path.write_text("[1,")
    assert ask(bench, "a") == 3


def test_a_broken_corpus_costs_no_other_table_and_a_second_run_resumes(data, capsys):
    first = reproduce(data, "jnlpba")
    write(data / "conll2000", {"train.txt": CHUNKS * 2 + "cat NN nonsense\n"})
    capsys.readouterr()
    with pytest.raises(InputError, match=r"conll2000: .*train\.txt:15"):
        main(["conll2000", "jnlpba"], output=str(data / "out"))
    printed = capsys.readouterr().out
    assert printed.count("from an earlier run") == 3 and "running" not in printed
    assert json.loads((data / "out/jnlpba.json").read_text("utf8")) == first


@pytest.mark.parametrize("tables", [None, [""], ["all"]])
def test_with_no_data_every_table_says_why_it_was_skipped(data, capsys, tables):
    main(tables, ontonotes="", conll2003="", output=str(data / "out"))
    lines = capsys.readouterr().out.splitlines()
    assert [line.split(":")[0] for line in lines] == [f"Skipped {name}" for name in TABLES]
    assert all("spacy project run fetch" in line or "--vars." in line for line in lines)


def test_bad_options_are_refused(data):
    with pytest.raises(InputError, match=r"ontonotes: .*absent is not a folder"):
        main(ontonotes=str(data / "absent"))
    with pytest.raises(InputError, match="no table 'six': choose all, or from conll2000"):
        main(["all", "six"])
