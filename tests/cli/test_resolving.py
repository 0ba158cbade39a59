"""`--resolve` and its context, and the outputs that are made of dates and points."""

import codecs
import csv
import io
import json
from dataclasses import asdict
from pathlib import Path
from xml.etree import ElementTree

import pytest
import spacy

from spacy_st.dates.reference import read_date
from spacy_st.errors import InputError
from spacy_st.io.timex import read_timex
from spacy_st.rows import phrase_rows

REPORTS = Path(__file__).parents[2] / "assets" / "reports.csv"
TEXT = "A truck overturned 30 miles south of Tucson yesterday."
VAGUE = "It snowed in Portland yesterday."
COLUMNS = ["sentence", "start", "end", "text", "label", "score", "relation", "anchor"]
VALUES = ["kind", "value", "start_time", "end_time", "lat", "lon", "radius_km", "name", "country"]


@pytest.fixture(scope="module")
def whole():
    nlp = spacy.blank("en")
    for name in ("st_tagger", "st_dates", "st_geocoder"):
        nlp.add_pipe(name)
    return nlp


def json_lines(*records):
    return "".join(json.dumps(record) + "\n" for record in records).encode()


def rows_of(outcome):
    return list(csv.DictReader(io.StringIO(outcome.out, newline="")))


def values(record):
    place, time = record["phrases"]
    return place["place"]["region"], time["time"] and time["time"]["start"]


def report_docs(nlp):
    with REPORTS.open(encoding="utf8", newline="") as file:
        for row in csv.DictReader(file):
            doc = nlp.make_doc(row.pop("text"))
            doc._.st_date, doc._.st_near = row["date"], row["state"]
            doc.user_data.update(row)
            yield nlp(doc)


def test_a_record_holds_what_the_components_find(run, whole):
    outcome = run("tag", REPORTS, "--date-field", "date", "--near-field", "state")
    assert (outcome.status, outcome.err) == (0, "")
    for record, doc in zip(outcome.records, report_docs(whole), strict=True):
        for phrase, span in zip(record["phrases"], doc._.st_phrases, strict=True):
            if span.label_ == "TIME":
                assert phrase["time"] == (span._.st_time and span._.st_time.to_json())
            else:
                place = span._.st_place
                assert phrase["place"] == (place and pytest.approx(asdict(place), abs=1e-4))


def test_resolving_only_adds(run):
    [plain], [resolved] = (run("tag", "-t", TEXT, *more).records for more in ([], ["--resolve"]))
    place, time = resolved["phrases"]
    assert place.pop("place")["lat"] == pytest.approx(31.79, abs=0.03)
    assert (time.pop("time") or {}).get("start") is None  # The clock is not read.
    assert resolved == plain


def test_bad_cells_are_reported_and_their_records_tagged_with_the_defaults(run):
    cells = ["25-JAN-27 14:00:00;MAINE", "03/04/2021;Maine", "soon;Qxzzy", " ;", "9999-12-31;"]
    Path("a.csv").write_text("On;State;text\n" + "".join(f"{row};{VAGUE}\n" for row in cells))
    options = ["--date-field", "on", "--near-field", "state", "--date", "1 March 2020"]
    outcome = run("tag", "a.csv", *options, "--near", "Oregon")
    assert [values(record) for record in outcome.records[:4]] == [
        ("Maine", "2027-01-24T00:00:00"),
        ("Maine", "2020-02-29T00:00:00"),
        *[("Oregon", "2020-02-29T00:00:00")] * 2,
    ]
    ambiguous, bad, unknown, *_ = outcome.err.splitlines()
    assert (outcome.status, len(outcome.records)) == (1, 5)
    assert ambiguous.startswith("a.csv:3: on: '03/04/2021'") and "--date-order" in ambiguous
    assert bad.startswith("a.csv:4: on: 'soon'")
    assert unknown.startswith("a.csv:4: state: unknown place 'Qxzzy'")
    settled = run("tag", "a.csv", *options, "--date-order", "dmy").records[1]
    assert values(settled) == ("Maine", "2021-04-02T00:00:00")


@pytest.mark.parametrize(
    "cell", ["25-JAN-27 04:03:09", "Jan 25, 2027 4:03", "25.1.2027", "1800000000"]
)
def test_a_cell_is_read_as_the_component_would(run, cell):
    page = run(
        "tag", "--date-field", "on", "--to", "timeml", stdin=json_lines({"on": cell, "text": ""})
    )
    assert f'value="{read_date(cell).isoformat()[:19]}"' in page.out


def test_context_in_nested_fields_and_as_coordinates(run):
    known = {"text": VAGUE, "meta": {"on": "2027-01-25", "lat": 44.0, "lon": "-70"}}
    options = ["--date-field", "meta.on", "--near-field", "meta.lat", "--near-field", "meta.lon"]
    outcome = run("tag", *options, stdin=json_lines(known, {"text": VAGUE}))
    assert values(outcome.records[0]) == ("Maine", "2027-01-24T00:00:00")
    assert outcome.records[0]["meta"] == known["meta"]
    assert outcome.err.startswith("<stdin>:2: no field 'meta.on'")


@pytest.mark.parametrize(
    ("text", "options", "value"),
    [
        ("We left on Friday.", ["--prefer", "future"], "2027-01-29"),
        ("We left on 03/04/2021.", ["--date-order", "DMY"], "2021-04-03"),
        ("We left on Thanksgiving.", ["--country", "CA"], "2026-10-12"),
    ],
)
def test_the_settings_of_dates(run, text, options, value):
    [record] = run("tag", "-t", text, "--date", "2027-01-25", *options).records
    assert record["phrases"][0]["time"]["value"] == value


def test_a_users_gazetteer(run):
    Path("mine.csv").write_text("name,lat,lon\nPortland,10.5,20.5\n")
    assert run("gazetteer", "mine.csv", "-o", "mine.gazetteer").status == 0
    [record] = run("tag", "-t", VAGUE, "--gazetteer", "mine.gazetteer").records
    assert record["phrases"][0]["place"]["lat"] == pytest.approx(10.5)


def test_a_saved_pipelines_settings_count_unless_an_option_is_given(run):
    nlp = spacy.blank("en")
    nlp.add_pipe("st_tagger", config={"spans_key": "k"})
    nlp.add_pipe("st_dates", "mine", config={"spans_key": "k", "date": "2027-01-25"})
    nlp.add_pipe("st_geocoder", config={"spans_key": "k", "near": "Maine"})
    nlp.to_disk("model")
    command = ["tag", "-m", "model", "-t", VAGUE, "--resolve"]
    assert values(run(*command).records[0]) == ("Maine", "2027-01-24T00:00:00")
    changed = run(*command, "--date", "2020-01-02", "--near", "45.5,-122.7")
    assert values(changed.records[0]) == ("Oregon", "2020-01-01T00:00:00")


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        (["--date", "soon"], "--date: 'soon'"),
        (["--date", "03/04/2021"], "--date-order"),
        (["--near", "Qxzzy"], "unknown place 'Qxzzy'"),
        (["--country", "Qx"], "country"),
        (["--gazetteer", "absent"], "absent"),
        (["--date-field", "written"], "no column 'written'"),
        (["--bom"], "--bom is for"),
    ],
)
def test_a_bad_setting_stops_the_command(run, options, cause):
    outcome = run("tag", REPORTS, "-o", "out.jsonl", *options)
    assert (outcome.status, list(Path().iterdir())) == (2, [])
    assert cause in outcome.err


def test_a_row_for_each_phrase(run):
    first = "Mr. Day left Oslo on Monday, and for two hours nobody knew, so we went to Rome today."
    content = json_lines({"name": "=1", "text": f"{first} It snowed in Denver.\n\nIt is over."})
    assert list(rows_of(run("tag", "--to", "phrases", stdin=content))[0]) == [
        "name",
        *COLUMNS,
        "other_fields",
    ]
    rows = rows_of(run("tag", "--to", "phrases", "--date", "2027-01-27", stdin=content))
    assert list(rows[0]) == ["input_name", *COLUMNS, *VALUES, "other_fields"]
    assert {row["input_name"] for row in rows} == {"'=1"}
    places = [(r["name"], r["value"], r["sentence"]) for r in rows if r["label"] == "PLACE"]
    assert places == [
        ("Oslo", "2027-01-25", first),
        ("Rome", "2027-01-27", first),
        ("Denver", "", "It snowed in Denver."),
    ]
    assert float(rows[-1]["lon"]) == pytest.approx(-105, abs=0.2)
    times = [(r["kind"], r["start_time"], r["lat"]) for r in rows if r["label"] == "TIME"]
    assert times[:2] == [("date", "2027-01-25T00:00:00", ""), ("duration", "", "")]


def test_a_text_with_no_stops_is_not_repeated_in_every_row(run):
    rows = rows_of(run("tag", "--to", "phrases", "-t", "they parked west of Boston and " * 200))
    assert len(rows) > 100
    assert all(row["text"] in row["sentence"] and len(row["sentence"]) < 1100 for row in rows)


def test_python_gives_the_same_rows(run, whole):
    options = ["--date-field", "date", "--near-field", "state", "--to", "phrases"]
    written = rows_of(run("tag", REPORTS, *options))
    rows = phrase_rows(report_docs(whole))
    assert (rows[0]["doc"], rows[-1]["doc"]) == (0, 59)
    as_text = [{k: "" if v is None else str(v) for k, v in r.items() if k != "doc"} for r in rows]
    assert [row | {"other_fields": ""} for row in as_text] == written


def test_rows_need_tagged_docs_and_have_values_only_if_resolved(nlp):
    assert list(phrase_rows([nlp(TEXT)])[0]) == ["doc", *COLUMNS]
    with pytest.raises(InputError, match="document 1 is not"):
        phrase_rows([nlp(TEXT), nlp.make_doc(TEXT)])


@pytest.mark.parametrize("format", ["csv", "phrases"])
def test_a_mark_for_excel(run, format):
    command = ["tag", "-t", "We left São Paulo.", "--to", format]
    assert run(*command, "--bom").out.encode() == codecs.BOM_UTF8 + run(*command).out.encode()


def test_gdal_reads_the_geojson(run):
    raw = pytest.importorskip("pyogrio.raw")
    content = json_lines(
        {"id": 1, "size": float("nan"), "text": f"São \ud800 {TEXT}"},
        {"id": 2, "size": 1.5, "text": "It fell behind the library. It snowed in Oslo."},
    )
    outcome = run("tag", "-o", "a.geojson", "--date", "2027-01-25", stdin=content)
    assert outcome.err == "Wrote a.geojson. 2 points; 1 place phrase got none.\n"
    features = json.loads(Path("a.geojson").read_bytes(), parse_constant=pytest.fail)["features"]
    assert features[0]["geometry"]["coordinates"] == pytest.approx([-110.93, 31.79], abs=0.06)
    meta, _, geometries, columns = raw.read("a.geojson")
    table = dict(zip(meta["fields"], map(list, columns), strict=True))
    assert (meta["crs"], meta["geometry_type"], len(geometries)) == ("EPSG:4326", "Point", 2)
    assert list(table) == ["id", "size", *COLUMNS, *VALUES]
    assert (table["id"], table["name"]) == ([1, 2], ["Tucson", "Oslo"])
    assert str(table["start_time"][0]).startswith("2027-01-24")


def test_geojson_with_no_points_is_valid(run):
    assert json.loads(run("tag", "--to", "geojson", stdin=b"").out)["features"] == []


def test_timeml(run):
    texts = ["A & <B> left yesterday\r\nfor three days. \0", "It ran from 3 May to 5 May."]
    content = json_lines(*({"on": "2027-06-25", "text": text} for text in texts))
    assert run("tag", "--date-field", "on", "-o", "a.tml", stdin=content).status == 0
    root = ElementTree.parse("a.tml").getroot()
    assert [child.tag for child in root] == ["DOCID", "DCT", "TEXT"] * 2
    assert ["".join(text.itertext()) for text in root.iter("TEXT")] == [
        text.replace("\0", "\ufffd") for text in texts
    ]
    timexes = list(root.iter("TIMEX3"))
    assert [timex.get("tid") for timex in timexes] == [f"t{n}" for n in range(6)]
    assert timexes[0].get("functionInDocument") == "CREATION_TIME"
    assert [(timex.text, timex.get("type"), timex.get("value")) for timex in timexes[1:]] == [
        ("yesterday", "DATE", "2027-06-24"),
        ("three days", "DURATION", "P3D"),
        ("2027-06-25", "DATE", "2027-06-25"),
        ("3 May", "DATE", "2027-05-03"),
        ("5 May", "DATE", "2027-05-05"),
    ]
    assert [len(record.spans) for record in read_timex(Path("a.tml"))] == [2, 2]


def test_timeml_says_how_often(run):
    assert (
        'value="P1W" freq="2X"' in run("tag", "-t", "We meet twice a week.", "--to", "timeml").out
    )


def test_the_page_has_a_title_a_key_and_values(run):
    page = run("tag", "-t", TEXT, "--date", "2027-01-25", "--to", "html", "--title", "A <b>").out
    assert "<title>A &lt;b&gt;</title>" in page
    assert "Named location" in page and "A score, from 0 to 1" in page
    assert "<td>2027-01-24</td>" in page and "(Tucson, Arizona, US)</td>" in page


@pytest.mark.parametrize("format", ["jsonl", "csv", "text", "phrases", "geojson", "timeml"])
def test_a_text_in_pieces_gives_the_same_output(run, monkeypatch, format):
    text = f'=1 "é" {TEXT}\n\n' * 12 + "The end. " * 40
    command = ["tag", "-t", text, "--date", "2027-01-25", "--to", format]
    in_one = run(*command).out
    blank = spacy.blank("en")
    blank.max_length = 300
    monkeypatch.setattr("spacy_st.io.tagger.load_pipeline", lambda _: blank)
    monkeypatch.setattr("spacy_st.io.writers.jsonl.LONG_TEXT_CHARACTERS", 50)
    assert run(*command).out == in_one
