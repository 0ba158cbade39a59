import pytest

from corpora import est, own
from corpora.locations import has_corpus
from recipe import held_out
from spacy_st.errors import InputError

HEADER = "near\t\thttp://example.com\tThe original text."


@pytest.fixture
def with_est():
    if not has_corpus("est"):
        pytest.skip("needs EST")


def read(tmp_path, content):
    (tmp_path / "near.test.csv").write_text(content, "utf8")
    return [
        (record.text, [(record.text[start:end], label) for start, end, label in record.spans])
        for record in est.read_est_file(tmp_path / "near.test.csv")
    ]


def test_a_spreadsheets_damage_is_mended(tmp_path):
    rows = [HEADER, "near\tg", "Elm\ts", "\t", "Road\tst", "shed\tubub", "here\tm", "0\t"]
    assert read(tmp_path, "\n".join(rows)) == [
        ("near Elm Road shed here .", [("near", "G"), ("Elm Road", "ST"), ("shed", "UB")])
    ]


def test_records_swallowed_by_a_quoted_cell(tmp_path):
    content = f'near,,url,Text\nby,g\n"Oslo\tl\n{HEADER}\nnow\tt",\n",",\n'
    assert read(tmp_path, content) == [
        ("by Oslo", [("by", "G"), ("Oslo", "L")]),
        ("now ,", [("now", "T")]),
    ]


def test_a_token_before_any_header(tmp_path):
    with pytest.raises(InputError, match=r"near\.test\.csv: the token 'Oslo'"):
        read(tmp_path, "Oslo\tl\n")


def test_the_fixed_split(with_est):
    parts = {part: est.read_est(part) for part in ("train", "dev", "test", "repeat")}
    assert [len(records) for records in parts.values()] == [1429, 189, 482, 46]
    assert sum(len(record.words) for records in parts.values() for record in records) == 58_589


def test_our_labels_fit_the_79_sentences(with_est):
    assert len(own.read_labelled_79_sentences()) == 79


def test_a_leak_shares_half_its_8_grams(monkeypatch):
    known = set(), held_out._ngrams("a b c d e f g h i j")
    monkeypatch.setattr(held_out, "_held_out", lambda: known)
    assert held_out.is_held_out("A, b c d e f g h i x y")
    assert not held_out.is_held_out("a b c d e f g h x y")


def test_no_held_out_sentence_of_ours_is_trained_on():
    trained = {record.text.casefold() for record in own.read_own("train")}
    records = [*own.read_own("dev"), *own.read_own("test")]
    records += [record for name in own.PROBES for record in own.read_probes(name)]
    assert len(trained) > 5000
    assert not trained & {record.text.casefold() for record in records}
