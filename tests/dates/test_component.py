"""`st_dates` in a pipeline."""

import dataclasses
import json
import pickle
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from datetime import date, datetime, timedelta
from pathlib import Path
from unittest.mock import patch
from zoneinfo import ZoneInfo

import pytest
import spacy
from spacy.tokens import Doc, DocBin

from comparison import dates_scoring
from spacy_st.dates.values import Time, Timex
from spacy_st.phrases.phrase import Part
from spacy_st.phrases.storage import Tagged

TEXT = "A truck overturned 30 miles south of Tucson on Friday night."
PARIS = datetime(2027, 1, 25, 9, tzinfo=ZoneInfo("Europe/Paris"))


def pipeline(nlp, **settings):
    both = spacy.blank("en", vocab=nlp.vocab)
    both.add_pipe("st_tagger", source=nlp)
    both.add_pipe("st_dates", config=settings)
    return both


@pytest.fixture(scope="module")
def dates(nlp):
    return pipeline(nlp)


def dated(nlp, text=TEXT, now="2027-01-25"):
    doc = nlp.make_doc(text)
    doc._.st_date = now
    return doc


def times_in(doc):
    return [phrase._.st_time for phrase in doc._.st_phrases]


def test_a_time_phrase_has_a_frozen_value_and_a_place_has_none(dates):
    place, time = times_in(dates(dated(dates)))
    night = datetime(2027, 1, 22, 20), datetime(2027, 1, 23)
    timex = Timex(47, 59, "TIME", "2027-01-22TNI", None)
    assert place is None
    assert time == Time("time", *night, "2027-01-22T20:00/2027-01-23T00:00", False, (timex,))
    assert json.loads(json.dumps(time.to_json()))["start"] == "2027-01-22T20:00:00"
    with pytest.raises(dataclasses.FrozenInstanceError):
        time.kind = "date"


@pytest.mark.parametrize(
    "name, value", [("Easter", "2027-03-28"), ("Fourth of July", "2027-07-04"), ("May Ball", None)]
)
def test_an_event_that_is_a_holiday_has_a_value(dates, name, value):
    doc = dated(dates, f"We will be home for {name}")
    tagged = Tagged.of(dates.get_pipe("st_tagger")(doc))
    tagged.spans, tagged.phrases = [Part(20, len(doc.text), "E", 1.0)], []
    with patch.object(Tagged, "of", return_value=tagged):
        dates.get_pipe("st_dates")(doc)
    time = doc.char_span(20, len(doc.text), "E")._.st_time
    assert (time and time.value) == value


def test_the_probes_hold(dates):
    probes = map(json.loads, Path("assets/probes/times.jsonl").read_text("utf8").splitlines())
    held = []
    for probe in probes:
        phrases = dates(dated(dates, probe["text"], probe["now"]))._.st_phrases
        intervals = [
            dates_scoring.Interval(p.start_char, p.end_char, time.start, time.end)
            for p in phrases
            if (time := p._.st_time)
        ]
        held.append(dates_scoring.holds(probe, intervals))
    assert sum(held) >= 0.95 * len(held)


def test_the_documents_date_comes_before_the_setting(nlp):
    dates = pipeline(nlp, date="2020-05-05")
    assert times_in(dates("It rained yesterday."))[0].value == "2020-05-04"
    assert times_in(dates(dated(dates, "It rained yesterday.")))[0].value == "2027-01-24"


def test_the_clock_is_read_only_when_asked_for(nlp, dates):
    assert times_in(dates("It rained yesterday."))[0].start is None
    (time,) = times_in(pipeline(nlp, date="now")("It rained yesterday."))
    assert timedelta(days=1) <= datetime.now() - time.start < timedelta(days=2, minutes=1)


@pytest.mark.parametrize("now", [date(2027, 1, 25), datetime(2027, 1, 25, 9), PARIS, None])
def test_the_date_reads_back(dates, now):
    read = dated(dates, now=now)._.st_date
    assert read == now
    assert getattr(read, "tzinfo", None) == getattr(now, "tzinfo", None)


@pytest.mark.parametrize("now", ["soon", "2027-02-30", "03/04/2021", "9999-12-31", "", 5, []])
def test_a_bad_date_is_refused(dates, now):
    with pytest.raises(ValueError, match="st_date"):
        dated(dates, now=now)


@pytest.mark.parametrize(
    "setting, value",
    [("date", "someday"), ("country", "XX"), ("prefer", "later"), ("date_order", "DDMM")],
)
def test_a_bad_setting_is_refused(setting, value):
    with pytest.raises(ValueError, match=f"{setting}.*{value}"):
        spacy.blank("en").add_pipe("st_dates", config={setting: value})


def test_it_says_when_the_tagger_is_missing():
    nlp = spacy.blank("en")
    nlp.add_pipe("st_dates")
    with pytest.raises(ValueError, match="add st_tagger"):
        nlp(TEXT)


@pytest.mark.parametrize("text", ["", " ", "Nothing to see."])
def test_a_text_with_no_times(dates, text):
    assert times_in(dates(text)) == []


def test_values_and_their_zone_survive_serialising(dates):
    doc = dates(dated(dates, now=PARIS))
    stored = DocBin(docs=[doc], store_user_data=True).to_bytes()
    (read,) = DocBin().from_bytes(stored).get_docs(dates.vocab)
    copies = read, Doc(dates.vocab).from_bytes(doc.to_bytes()), pickle.loads(pickle.dumps(doc))
    for copy in copies:
        assert times_in(copy) == times_in(doc)
        assert times_in(copy)[1].start.tzinfo == PARIS.tzinfo
        assert copy._.st_date == PARIS


def test_the_first_stored_form_still_opens(dates):
    (doc,) = DocBin().from_disk(Path(__file__).with_name("times-v1.spacy")).get_docs(dates.vocab)
    time = times_in(doc)[1]
    assert time.start == datetime(2027, 1, 22, 20, tzinfo=PARIS.tzinfo)
    assert time.timexes == (Timex(47, 59, "TIME", "2027-01-22TNI", None),)
    assert doc._.st_date == PARIS


def test_processes_threads_and_memory_zones_give_the_same_values(dates):
    days = [date(2027, 1, day) for day in range(1, 9)]

    def resolve(day):
        return times_in(dates(dated(dates, now=day)))

    expected = [resolve(day) for day in days]
    docs = dates.pipe([dated(dates, now=day) for day in days], n_process=2, batch_size=2)
    assert [times_in(doc) for doc in docs] == expected
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(resolve, days)) == expected
    for day, times in zip(days, expected, strict=True):
        with dates.memory_zone():
            assert resolve(day) == times


def test_a_saved_pipeline_keeps_its_settings(nlp, tmp_path):
    pipeline(nlp, date="2020-05-05", country="GB").to_disk(tmp_path)
    found = times_in(spacy.load(tmp_path)("It rained yesterday. It was signed on 03/04/2019."))
    assert [time.value for time in found] == ["2020-05-04", "2019-04-03"]


def test_libraries_load_only_when_needed():
    program = """if True:
        import sys, spacy, spacy_st.plugin
        nlp = spacy.blank("en")
        nlp.add_pipe("st_tagger")
        assert "spacy_st.dates" not in sys.modules
        nlp.add_pipe("st_dates", config={"date": "2027-01-25"})
        assert nlp("We left two days after Easter.")._.st_phrases[0]._.st_time.start
        assert "holidays" not in sys.modules
    """
    subprocess.run([sys.executable, "-c", program], check=True)
