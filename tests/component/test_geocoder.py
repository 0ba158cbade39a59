"""`st_geocoder` in a pipeline."""

import dataclasses
import pickle
import shutil
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest
import spacy
from spacy.tokens import Doc, DocBin

from spacy_st.errors import InputError

PLACES = Path(__file__).parent.parent / "places"
TEXT = "A truck overturned 30 miles south of Tucson on Friday night."
AMBIGUOUS = "She lives in Springfield."


def pipeline(tagger=None, **config):
    nlp = spacy.blank("en")
    nlp.add_pipe("st_tagger", config=tagger or {})
    nlp.add_pipe("st_geocoder", config=config)
    return nlp


@pytest.fixture(scope="module")
def geocoder():
    return pipeline()


def places(doc):
    return [(span.text, span._.st_place) for span in (*doc._.st_phrases, *doc.ents)]


def first_place(nlp, text, near=None):
    doc = nlp.make_doc(text)
    doc._.st_near = near
    return nlp(doc)._.st_phrases[0]._.st_place


def test_a_phrase_is_moved_and_its_name_is_not(geocoder):
    found = dict(places(geocoder(TEXT)))
    place = found["30 miles south of Tucson"]
    assert (place.lat, place.lon) == pytest.approx((31.79, -110.93), abs=0.01)
    assert (place.name, place.region, place.country) == ("Tucson", "Arizona", "US")
    assert found["Tucson"].lat == pytest.approx(32.22, abs=0.01)
    assert found["on Friday night"] is None
    assert place == dataclasses.replace(place) == pickle.loads(pickle.dumps(place))
    with pytest.raises(dataclasses.FrozenInstanceError):
        place.lat = 0


def test_empty_texts_and_no_geocoder(geocoder, nlp):
    assert places(geocoder("")) == places(geocoder(" \n")) == []
    assert {place for _, place in places(nlp(TEXT))} == {None}


def test_it_says_when_the_tagger_is_missing():
    nlp = spacy.blank("en")
    nlp.add_pipe("st_geocoder")
    with pytest.raises(InputError, match="add st_tagger"):
        nlp(TEXT)


def test_hints(geocoder):
    for near in ("Oregon", ["Oregon", "Japan"], (44, -123), [44.0, -123.0], "44.0, -123.0"):
        assert first_place(geocoder, AMBIGUOUS, near).region == "Oregon"
    default = pipeline(near="Missouri")
    assert first_place(default, AMBIGUOUS).region == "Missouri"
    assert first_place(default, AMBIGUOUS, "Oregon").region == "Oregon"


def test_bad_hints(geocoder, caplog):
    assert first_place(geocoder, AMBIGUOUS, ["Orgeon", "Oregon"]).region == "Oregon"
    assert "unknown place 'Orgeon'" in caplog.text
    for near in (7, {"lat": 1}, (95, 0), (float("nan"), 0), [1, 2, 3]):
        with pytest.raises(InputError, match="hint"):
            first_place(geocoder, AMBIGUOUS, near)
    with pytest.raises(InputError, match="unknown place 'Orgeon'"):
        pipeline(near="Orgeon")
    messages = []
    check = geocoder.get_pipe("st_geocoder").check_near
    assert check(["Orgeon", "Ohio"], messages.append) == ["Ohio"]
    assert check(7, messages.append) is None
    assert len(messages) == 2


def test_results_survive_storage(geocoder):
    doc = geocoder.make_doc(f"{TEXT} {AMBIGUOUS}")
    doc._.st_near = (44, -123)
    expected = places(geocoder(doc))
    for has_user_data in (False, True):
        stored = DocBin(docs=[doc], store_user_data=has_user_data).to_bytes()
        (copy,) = DocBin().from_bytes(stored).get_docs(geocoder.vocab)
        assert places(copy) == expected
    assert Doc(geocoder.vocab).from_bytes(doc.to_bytes())._.st_near == (44, -123)
    assert places(pickle.loads(pickle.dumps(doc))) == expected
    assert [places(each) for each in geocoder.pipe([TEXT] * 2, n_process=2)] == [
        places(geocoder(TEXT))
    ] * 2


def test_stored_version_1_opens(geocoder):
    (doc,) = DocBin().from_disk(PLACES / "version-1.spacy").get_docs(geocoder.vocab)
    found = dict(places(doc))
    assert found["30 miles south of Tucson"].lat == pytest.approx(31.79, abs=0.01)
    assert found["Tucson"].geonames_id == 5318313


def test_memory_zones_and_threads(geocoder):
    texts = [f"They met {miles} miles east of Denver." for miles in range(1, 60)]
    with geocoder.memory_zone():
        expected = [places(geocoder(text)) for text in texts]
    with ThreadPoolExecutor(4) as pool:
        assert [places(doc) for doc in pool.map(geocoder, texts)] == expected


@pytest.mark.parametrize("label_map", ["ontonotes", {"L": "PLACE"}, {"L": "SPOT", "G": None}])
def test_label_map(geocoder, label_map):
    expected, found = (
        dict(places(nlp(TEXT))) for nlp in (geocoder, pipeline({"label_map": label_map}))
    )
    for text in ("30 miles south of Tucson", "Tucson"):
        assert found[text] == expected[text]


def test_other_components_entities():
    nlp = pipeline(gazetteers=[str(PLACES / "version-1.gazetteer")])
    patterns = {"GPE": "nairobi", "PERSON": "Paris", "ASSET": "depot 7", "PRODUCT": "Tucson"}
    ruler = nlp.add_pipe("entity_ruler", first=True)
    ruler.add_patterns([{"label": label, "pattern": text} for label, text in patterns.items()])
    doc = nlp("nairobi called. Paris said that depot 7 needs a Tucson")
    found = {ent.label_: ent._.st_place and ent._.st_place.name for ent in doc.ents}
    expected = {"GPE": "Nairobi", "PERSON": None, "ASSET": "North Depot", "PRODUCT": None}
    assert expected.items() <= found.items()


def test_a_saved_pipeline_brings_its_gazetteers(tmp_path):
    own = Path(shutil.copy(PLACES / "version-1.gazetteer", tmp_path / "own.gazetteer"))
    nlp = pipeline(gazetteers=[str(own)])
    nlp.to_disk(tmp_path / "saved")
    content, pickled, config = nlp.to_bytes(), pickle.dumps(nlp), nlp.config
    del nlp
    own.unlink()
    loaded = spacy.load(Path(shutil.move(tmp_path / "saved", tmp_path / "moved")))
    loaded.to_disk(tmp_path / "moved")
    from_bytes = spacy.util.load_model_from_config(config).from_bytes(content)
    for copy in (loaded, spacy.load(tmp_path / "moved"), from_bytes, pickle.loads(pickled)):
        assert first_place(copy, AMBIGUOUS).kind == "well"
    with pytest.raises(InputError, match=r"own\.gazetteer: cannot open"):
        pipeline(gazetteers=[str(own)])(TEXT)
