import json
import pickle
from pathlib import Path

import numpy as np
import pytest
import spacy

from spacy_st.errors import InputError
from spacy_st.model import container, file

VERSION_1 = Path(__file__).with_name("version-1.fhmm")
VERSION_2 = Path(__file__).with_name("version-2.fhmm")


def tag(data, text):
    nlp = spacy.blank("en")
    nlp.add_pipe("st_tagger").from_bytes(data)
    return [(entity.text, entity.label_, round(entity._.st_score, 3)) for entity in nlp(text).ents]


def test_a_version_1_file_gives_what_it_always_gave():
    """It uses every attribute, so this also pins their meanings and the hashes."""
    expected = json.loads(VERSION_1.with_suffix(".json").read_text("utf8"))
    for text, entities in expected.items():
        assert tag(VERSION_1.read_bytes(), text) == [
            (words, label, pytest.approx(score, abs=0.002)) for words, label, score in entities
        ]


def test_a_version_1_file_is_saved_again_without_loss():
    saved = file.to_bytes(file.load(VERSION_1))
    assert file.to_bytes(file.from_bytes(saved)) == saved
    for text in json.loads(VERSION_1.with_suffix(".json").read_text("utf8")):
        assert tag(saved, text) == tag(VERSION_1.read_bytes(), text)


def test_a_version_2_file_gives_what_it_always_gave():
    """It has the attributes that version 1 lacks, a second look and both calibrations."""
    nlp = spacy.blank("en")
    nlp.add_pipe("st_tagger").from_bytes(VERSION_2.read_bytes())
    for text, spans in json.loads(VERSION_2.with_suffix(".json").read_text("utf8")).items():
        doc = nlp(text)
        assert [(s.text, s.label_, s._.st_score) for s in (*doc.ents, *doc._.st_phrases)] == [
            (words, label, pytest.approx(score, abs=0.002)) for words, label, score in spans
        ]


def test_the_bundled_file_is_under_15_megabytes():
    assert file.BUNDLED_PATH.stat().st_size < 15_000_000


@pytest.mark.parametrize(
    "damage, message",
    [
        (lambda data: b"", "not a spacy-st model"),
        (lambda data: pickle.dumps({"weights": 1}), "not a spacy-st model"),
        (lambda data: data[:20], "truncated"),
        (lambda data: data[:-100], "truncated, 100 bytes short"),
        (lambda data: data + b"x", "damaged"),
        (lambda data: data[:999] + b"\xff" + data[1000:], "damaged"),
        (lambda data: data[:16] + b"\x63" + data[17:], "format 99 .* upgrade"),
    ],
)
def test_a_bad_file_is_named_with_the_cause(nlp, tmp_path, damage, message):
    nlp.to_disk(tmp_path)
    (tmp_path / "st_tagger/model.fhmm").write_bytes(damage(VERSION_1.read_bytes()))
    with pytest.raises(InputError, match=f"model.fhmm: .*{message}"):
        spacy.load(tmp_path)


ODD_VALUES = [None, -1, 0, 3, 10**12, 1.5, True, "", "bio", "\ud800", [], [[]], ["X"] * 9, {}]


def mutate(rng, header, arrays):
    name = rng.choice(sorted(name for name in arrays if arrays[name].size))
    array = arrays[name].copy()
    choice = rng.integers(6)
    if choice == 0:
        stage = header[rng.choice([key for key in ("stage", "first_stage") if header.get(key)])]
        stage[rng.choice(sorted(stage))] = ODD_VALUES[rng.integers(len(ODD_VALUES))]
    elif choice == 1:
        del arrays[name]
    elif choice == 2:
        arrays[name] = [array[1:], array.reshape(-1), array[None], array[:0]][rng.integers(4)]
    elif choice == 3:
        arrays[name] = array.view(np.uint8).astype(rng.choice(["i1", "u2", "i4", "u4", "f4"]))
    else:
        raw = array.reshape(-1).view(np.uint8)
        raw[rng.integers(len(raw), size=rng.choice([1, 5, 500]))] = rng.choice([0, 80, 127, 255])
        arrays[name] = array


@pytest.mark.parametrize("path", [VERSION_1, VERSION_2], ids=["1", "2"])
def test_a_fuzzed_file_with_a_right_checksum_is_refused_or_works(path):
    rng, outcomes = np.random.default_rng(0), set()
    nlp = spacy.blank("en")
    tagger = nlp.add_pipe("st_tagger")
    for _ in range(400):
        header, arrays = container.unpack(path.read_bytes())
        mutate(rng, header, arrays)
        try:
            tagger.from_bytes(container.pack(header, arrays))
        except InputError:
            outcomes.add("refused")
        else:
            doc = nlp("We drove west of New York on 3 May.")
            assert all(0 <= entity._.st_score <= 1 for entity in doc.ents)
            outcomes.add("works")
    assert outcomes == {"refused", "works"}
