"""Tagging a Spark DataFrame. Needs the `spark` extra."""

from collections.abc import Iterator
from contextlib import closing
from functools import lru_cache
from pathlib import Path
from typing import TYPE_CHECKING, Any

from .errors import InputError
from .io.decoding import MAX_RECORD_CHARACTERS
from .io.records import Record
from .io.tagger import Tagger

if TYPE_CHECKING:
    from pyspark.sql import DataFrame

_SPAN = "start: int, end: int, text: string, label: string, score: double"
_COLUMNS = {
    "spans": f"array<struct<{_SPAN}>>",
    "phrases": f"array<struct<{_SPAN}, relation: string, anchor: string>>",
    "error": "string",
}
_RESULT = "_spacy_st_result"

_Row = dict[str, Any]


def tag_dataframe(
    frame: "DataFrame", column: str = "text", *, model: str | Path | None = None, prefix: str = ""
) -> "DataFrame":
    """Add the columns `spans`, `phrases` and `error`, each with `prefix` before its name.

    `model` is a pipeline that every worker can load; by default, the bundled model. A null text
    gives nulls. So does a text that cannot be tagged, with the cause in `error`.
    """
    try:
        import pandas
        from pyspark.sql import functions
    except ImportError as error:
        raise ImportError('Spark support needs: pip install "spacy-st[spark]"') from error

    _check_columns(frame, column, prefix)
    model_name = None if model is None else str(model)

    def tag_batches(batches: Iterator[pandas.Series]) -> Iterator[pandas.DataFrame]:
        tagger = _worker_tagger(model_name)
        for texts in batches:
            yield pandas.DataFrame(_tag_rows(tagger, list(texts)), columns=list(_COLUMNS))

    schema = ", ".join(f"{name} {kind}" for name, kind in _COLUMNS.items())
    tag = functions.pandas_udf(tag_batches, schema)  # type: ignore[call-overload]
    # As bytes, because Spark lets invalid UTF-8 into a string and Arrow would fail the batch.
    tagged = frame.withColumn(_RESULT, tag(frame[column].cast("binary")))
    added = {prefix + name: tagged[_RESULT][name] for name in _COLUMNS}
    return tagged.withColumns(added).drop(_RESULT)


def _check_columns(frame: "DataFrame", column: str, prefix: str) -> None:
    kind = frame.select(column).dtypes[0][1]
    if not kind.startswith(("string", "varchar", "char", "binary", "void")):
        raise InputError(f"the column {column!r} holds {kind}, not text")
    existing = {name.lower() for name in frame.columns}
    for name in _COLUMNS:
        if (prefix + name).lower() in existing:
            raise InputError(f"the column {prefix + name!r} already exists; give a prefix")


@lru_cache(maxsize=4)
def _worker_tagger(model: str | None) -> Tagger:
    """Spark keeps its Python workers between tasks, so each loads a model once."""
    return Tagger(model)


def _tag_rows(tagger: Tagger, texts: list[bytes | None]) -> list[_Row]:
    try:
        return _tag_all(tagger, texts)
    except Exception as error:  # Halve the batch until the bad row is alone.
        if len(texts) == 1:
            return [dict.fromkeys(_COLUMNS) | {"error": f"{type(error).__name__}: {error}"}]
    half = len(texts) // 2
    return _tag_rows(tagger, texts[:half]) + _tag_rows(tagger, texts[half:])


def _tag_all(tagger: Tagger, texts: list[bytes | None]) -> list[_Row]:
    records = [Record(_decoded(text)) for text in texts if text is not None]
    with closing(tagger.tag(records)) as tagged:
        rows = iter([tagger.annotations.of(r.text, pieces) for r, pieces in tagged])
    return [dict.fromkeys(_COLUMNS) | ({} if text is None else next(rows)) for text in texts]


def _decoded(content: bytes) -> str:
    text = content.decode("utf8")
    if len(text) > MAX_RECORD_CHARACTERS:
        raise InputError(f"the text is over {MAX_RECORD_CHARACTERS:,} characters")
    return text
