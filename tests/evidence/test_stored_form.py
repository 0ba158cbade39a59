import json
from pathlib import Path

import numpy as np
import pytest
import spacy

from spacy_st.errors import InputError
from spacy_st.model import container, file

VERSION_1 = Path(__file__).with_name("version-1.fhmm")
EXPECTED = json.loads(VERSION_1.with_suffix(".json").read_text("utf8"))


@pytest.mark.parametrize("saved_again", [False, True])
def test_a_version_1_collection_gives_what_it_always_gave(saved_again):
    """The scores depend on the ranking, the stop words and the digests, so this pins them all."""
    data = file.to_bytes(file.load(VERSION_1)) if saved_again else VERSION_1.read_bytes()
    nlp = spacy.blank("en")
    nlp.add_pipe("st_tagger").from_bytes(data)
    for text, entities in EXPECTED.items():
        assert [(span.text, span.label_, span._.st_score) for span in nlp(text).ents] == [
            (words, label, pytest.approx(score, abs=0.002)) for words, label, score in entities
        ]


def test_saving_what_was_loaded_gives_the_same_bytes():
    saved = file.to_bytes(file.load(VERSION_1))
    assert file.to_bytes(file.from_bytes(saved)) == saved


def test_a_later_format_asks_for_an_upgrade():
    header, arrays = container.unpack(VERSION_1.read_bytes())
    header["evidence"]["version"] = 2
    with pytest.raises(InputError, match=r"evidence has format 2 .* upgrade"):
        file.from_bytes(container.pack(header, arrays))


SETTINGS = [None, -1, 0, 1, 1000, 10**12, 2.5, True, "", "window", "exact", "est", ["pos"], [3], {}]


def damage(rng, header, arrays):
    name = rng.choice(sorted(name for name in arrays if name.startswith("evidence.")))
    array, setting = arrays[name].copy(), rng.choice(sorted(header["evidence"]))
    match rng.integers(7):
        case 0:
            header["evidence"][setting] = SETTINGS[rng.integers(len(SETTINGS))]
        case 1:
            header["evidence"] = SETTINGS[rng.integers(len(SETTINGS))]
        case 2:
            del arrays[name]
        case 3:
            shapes = array[:-1], array[::-1], array[:0], array[:, None], np.tile(array, 2)
            arrays[name] = shapes[rng.integers(len(shapes))]
        case 4:
            arrays[name] = array.astype(rng.choice(["u1", "i4", "u4", "f4"]))
        case _:
            cells = array.reshape(-1).view(np.uint32)
            places = rng.integers(len(cells), size=rng.choice([1, 3, 300]))
            cells[places] = rng.choice([0, 1, 65, len(cells), 2**31 - 1, 2**31, 2**32 - 1])
            arrays[name] = array


def test_a_fuzzed_collection_with_a_right_checksum_is_refused_or_works():
    rng, outcomes = np.random.default_rng(0), []
    nlp = spacy.blank("en")
    tagger = nlp.add_pipe("st_tagger")
    for _ in range(600):
        header, arrays = container.unpack(VERSION_1.read_bytes())
        damage(rng, header, arrays)
        try:
            tagger.from_bytes(container.pack(header, arrays))
        except InputError:
            outcomes.append("refused")
        else:
            assert all(0 <= span._.st_score <= 1 for span in nlp("\n\n".join(EXPECTED)).ents)
            outcomes.append("works")
    assert min(outcomes.count("refused"), outcomes.count("works")) > 100
