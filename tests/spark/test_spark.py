"""Real Spark, in local mode on loopback."""

import os
import shutil
import sys

import pytest
import spacy

from corpora.own import read_own
from spacy_st import spark as spark_module
from spacy_st.errors import InputError
from spacy_st.io.records import Record
from spacy_st.io.tagger import Tagger
from spacy_st.spark import tag_dataframe

TEXT = "They parked west of Boston."


@pytest.fixture(scope="module")
def spark(tmp_path_factory):
    sql = pytest.importorskip("pyspark.sql")
    if not (shutil.which("java") or os.environ.get("JAVA_HOME")):
        pytest.skip("Spark needs Java")
    settings = {
        "spark.driver.host": "127.0.0.1",
        "spark.driver.bindAddress": "127.0.0.1",
        "spark.ui.enabled": "false",
        "spark.sql.execution.arrow.maxRecordsPerBatch": "40",
        "spark.sql.warehouse.dir": str(tmp_path_factory.mktemp("warehouse")),
    }
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("SPARK_LOCAL_IP", "127.0.0.1")
        patch.setenv("PYSPARK_PYTHON", sys.executable)
        session = sql.SparkSession.builder.master("local[1]").config(map=settings).getOrCreate()
        yield session
        session.stop()


def frame_of(spark, values, kind="string"):
    rows = spark.sparkContext.parallelize(list(enumerate(values)), 2)
    return spark.createDataFrame(rows, f"id int, text {kind}")


def collect(frame):
    return sorted((row.asDict(recursive=True) for row in frame.collect()), key=lambda r: r["id"])


def test_the_result_is_that_of_one_process(spark):
    texts = [record.text for record in read_own("dev")[:200]]
    texts += ["", f"😀\0 {TEXT}", f"{'x' * 1_000_001} {TEXT}"]
    tagger = Tagger()
    expected = [
        {"id": number, **tagger.annotations.of(record.text, pieces), "error": None}
        for number, (record, pieces) in enumerate(tagger.tag(map(Record, texts)))
    ]
    assert sum(len(row["phrases"]) for row in expected) > 50
    assert collect(tag_dataframe(frame_of(spark, texts))) == expected


def test_nulls_give_nulls_and_a_bad_row_fails_alone(spark):
    frame = frame_of(spark, [None, None, None, TEXT.encode(), b"\xff", TEXT.encode()], "binary")
    tagged = tag_dataframe(frame.withColumn("text", frame.text.cast("string")))
    *nulls, before, bad, after = collect(tagged.drop("text"))
    assert nulls == [{"id": n, "spans": None, "phrases": None, "error": None} for n in range(3)]
    assert (bad["spans"], bad["phrases"]) == (None, None)
    assert bad["error"].startswith("UnicodeDecodeError")
    assert before["phrases"] == after["phrases"]
    assert (after["phrases"][0]["anchor"], after["error"]) == ("Boston", None)


def test_a_users_model_is_loaded_once_by_a_worker(spark, tmp_path):
    pipeline = spacy.blank("en")
    pipeline.add_pipe("st_tagger", config={"label_map": {"L": "CITY"}})
    pipeline.to_disk(tmp_path / "model")
    frame = frame_of(spark, [TEXT] * 100).withColumnRenamed("text", "body")
    rows = collect(tag_dataframe(frame, "body", model=tmp_path / "model", prefix="st_"))
    assert list(rows[0]) == ["id", "body", "st_spans", "st_phrases", "st_error"]
    assert {row["st_spans"][-1]["label"] for row in rows} == {"CITY"}

    # The one worker has no need to read it again.
    shutil.rmtree(tmp_path / "model")
    assert collect(tag_dataframe(frame, "body", model=tmp_path / "model", prefix="st_")) == rows


def test_wrong_columns_are_refused_before_any_work(spark):
    frame = frame_of(spark, [TEXT])
    with pytest.raises(InputError, match="holds int, not text"):
        tag_dataframe(frame, "id")
    with pytest.raises(InputError, match="'spans' already exists; give a prefix"):
        tag_dataframe(frame.withColumnRenamed("id", "Spans"))


def test_a_row_that_breaks_the_pipeline_fails_alone():
    tagger = Tagger()
    tokenizer = tagger.nlp.tokenizer
    tagger.nlp.tokenizer = lambda text: 1 / 0 if text == "bad" else tokenizer(text)
    texts = [TEXT.encode(), b"bad", None, TEXT.encode()]
    rows = spark_module._tag_rows(tagger, [(text, None) for text in texts])
    assert [row["error"] for row in rows] == [
        None,
        "ZeroDivisionError: division by zero",
        None,
        None,
    ]
    assert rows[0] == rows[3]
    assert rows[0]["phrases"]


def test_without_resolving_the_schema_is_as_released(spark):
    span = "start:int,end:int,text:string,label:string,score:double"
    assert tag_dataframe(frame_of(spark, [TEXT])).dtypes[2:] == [
        ("spans", f"array<struct<{span}>>"),
        ("phrases", f"array<struct<{span},relation:string,anchor:string>>"),
        ("error", "string"),
    ]


def test_resolving_takes_each_rows_date_and_hint(spark):
    text = "It snowed in Portland yesterday."
    rows = [("25 Jan 2027", "Maine"), (None, None), ("soon", "Qxzzy")]
    frame = spark.createDataFrame(
        [(number, text, *row) for number, row in enumerate(rows)],
        "id int, text string, written string, state string",
    )
    options = {"date": "2020-03-01", "near": "Oregon", "near_column": "state"}
    own, default, bad = collect(tag_dataframe(frame, date_column="written", **options))

    def values(row):
        place, time = row["phrases"]
        assert (place["time"], time["place"]) == (None, None)
        return place["place"]["region"], time["time"]["start"], time["time"]["timexes"][0]["value"]

    assert values(own) == ("Maine", "2027-01-24T00:00:00", "2027-01-24")
    assert values(default) == values(bad) == ("Oregon", "2020-02-29T00:00:00", "2020-02-29")
    assert (own["error"], default["error"]) == (None, None)
    assert bad["error"].startswith("written: 'soon'")
    assert "; state: " in bad["error"]

    typed = frame.selectExpr(
        "id", "text", "timestamp'2027-01-25 10:00' at", "array(44.0, -70.0) xy"
    )
    assert values(collect(tag_dataframe(typed, date_column="at", near_column="xy"))[0]) == values(
        own
    )
