"""Tagging a Spark DataFrame. Needs the `spark` extra."""

import json
from collections.abc import Iterable, Iterator, Sequence
from contextlib import closing
from dataclasses import is_dataclass
from datetime import date as Date
from datetime import datetime
from functools import lru_cache
from pathlib import Path
from typing import TYPE_CHECKING, Any, get_args, get_origin, get_type_hints

from .dates.values import Time
from .errors import InputError
from .io.decoding import MAX_RECORD_CHARACTERS
from .io.records import Record
from .io.resolving import Resolving, fixed_date
from .io.tagger import Tagger
from .phrases.phrase import PHRASE_FIELDS, SPAN_FIELDS
from .places.place import Place

if TYPE_CHECKING:
    from pyspark.sql import Column, DataFrame

__all__ = ["tag_dataframe"]

# A Spark timestamp would lose the text's zone, or give it one that it does not have.
_TYPES = {int: "int", float: "double", str: "string", bool: "boolean", datetime: "string"}
_COLUMNS = ("spans", "phrases", "error")
_RESULT = "_spacy_st_result"

_Row = dict[str, Any]
_Input = tuple[bytes | None, bytes | None]
"""A row's text, and its date and hint as a JSON object."""


def tag_dataframe(
    frame: "DataFrame",
    column: str = "text",
    *,
    model: str | Path | None = None,
    prefix: str = "",
    resolve: bool = False,
    date: str | Date | None = None,
    date_column: str | None = None,
    date_order: str | None = None,
    country: str | None = None,
    prefer: str | None = None,
    near: str | Sequence[str] | tuple[float, float] | None = None,
    near_column: str | Sequence[str] | None = None,
    gazetteers: Iterable[str | Path] = (),
) -> "DataFrame":
    """Add the columns `spans`, `phrases` and `error`, each with `prefix` before its name.

    model: A pipeline that every worker can load; by default, the bundled model.
    resolve: Give each phrase its `time` or `place`. The later arguments imply it.
    date_column, near_column: The columns that say when each text was written, and where it is
        about.
    date, date_order, country, prefer: The settings of `st_dates`.
    near, gazetteers: The settings of `st_geocoder`. Every worker must have the files.

    A null text gives nulls. So does a text that cannot be tagged, with the cause in `error`. A bad
    date or hint is named in `error` too, and its text is tagged without it.
    """
    try:
        import pandas
        from pyspark.sql import functions
    except ImportError as error:
        raise ImportError('Spark support needs: pip install "spacy-st[spark]"') from error

    _check_columns(frame, column, prefix)
    model_name = None if model is None else str(model)
    options = Resolving(
        date=fixed_date(date, date_order),
        date_field=date_column,
        near=near if near is None or isinstance(near, str) else tuple(near),
        near_fields=(near_column,) if isinstance(near_column, str) else tuple(near_column or ()),
        date_order=date_order,
        country=country,
        prefer=prefer,
        gazetteers=tuple(
            map(str, [gazetteers] if isinstance(gazetteers, str | Path) else gazetteers)
        ),
    )
    resolving = options if resolve or options != Resolving() else None

    def tag_batches(
        batches: Iterator[tuple[pandas.Series, pandas.Series]],
    ) -> Iterator[pandas.DataFrame]:
        tagger = _worker_tagger(model_name, resolving)
        for texts, contexts in batches:
            rows = _tag_rows(tagger, list(zip(texts, contexts, strict=True)))
            yield pandas.DataFrame(rows, columns=list(_COLUMNS))

    tag = functions.pandas_udf(tag_batches, _schema(bool(resolving)))  # type: ignore[call-overload]
    # As bytes, because Spark lets invalid UTF-8 into a string and Arrow would fail the batch.
    inputs = (frame[column], _context(frame, options.fields))
    tagged = frame.withColumn(_RESULT, tag(*(values.cast("binary") for values in inputs)))
    added = {prefix + name: tagged[_RESULT][name] for name in _COLUMNS}
    return tagged.withColumns(added).drop(_RESULT)


def _schema(resolved: bool) -> str:
    phrase = PHRASE_FIELDS | ({"time": Time, "place": Place} if resolved else {})
    return f"spans array<{_struct(SPAN_FIELDS)}>, phrases array<{_struct(phrase)}>, error string"


def _struct(fields: dict[str, Any]) -> str:
    return f"struct<{', '.join(f'{name}: {_spark_type(kind)}' for name, kind in fields.items())}>"


def _spark_type(kind: Any) -> str:
    if is_dataclass(kind):
        return _struct(get_type_hints(kind))
    if arguments := get_args(kind):  # `tuple[X, ...]` or `X | None`.
        inner = _spark_type(arguments[0])
        return f"array<{inner}>" if get_origin(kind) is tuple else inner
    return _TYPES[kind]


def _context(frame: "DataFrame", names: Sequence[str]) -> "Column":
    """The named columns as one of JSON. A timestamp is spelled in the session's time zone."""
    from pyspark.sql import functions

    if not names:
        return functions.lit(None)
    columns = []
    for name in dict.fromkeys(names):
        is_array = frame.select(name).dtypes[0][1].startswith("array")
        columns.append((frame[name] if is_array else frame[name].cast("string")).alias(name))
    return functions.to_json(functions.struct(*columns), {"ignoreNullFields": "false"})


def _check_columns(frame: "DataFrame", column: str, prefix: str) -> None:
    kind = frame.select(column).dtypes[0][1]
    if not kind.startswith(("string", "varchar", "char", "binary", "void")):
        raise InputError(f"the column {column!r} holds {kind}, not text")
    existing = {name.lower() for name in frame.columns}
    for name in _COLUMNS:
        if (prefix + name).lower() in existing:
            raise InputError(f"the column {prefix + name!r} already exists; give a prefix")


@lru_cache(maxsize=4)
def _worker_tagger(model: str | None, resolving: Resolving | None) -> Tagger:
    """Spark keeps its Python workers between tasks, so each loads a model once."""
    return Tagger(model, resolving)


def _tag_rows(tagger: Tagger, inputs: list[_Input]) -> list[_Row]:
    try:
        return _tag_all(tagger, inputs)
    except Exception as error:  # Halve the batch until the bad row is alone.
        if len(inputs) == 1:
            return [dict.fromkeys(_COLUMNS) | {"error": f"{type(error).__name__}: {error}"}]
    half = len(inputs) // 2
    return _tag_rows(tagger, inputs[:half]) + _tag_rows(tagger, inputs[half:])


def _tag_all(tagger: Tagger, inputs: list[_Input]) -> list[_Row]:
    rows: list[_Row] = [dict.fromkeys(_COLUMNS) for _ in inputs]
    # A problem starts with its record's source, which here is the row's index.
    records = [
        Record(
            _decoded(text),
            json.loads((context or b"{}").decode(errors="replace")),
            source=str(index),
        )
        for index, (text, context) in enumerate(inputs)
        if text is not None
    ]

    def report(problem: str) -> None:
        source, _, cause = problem.partition(": ")
        row = rows[int(source)]
        row["error"] = "; ".join(filter(None, [row["error"], cause]))

    with closing(tagger.tag(records, report=report)) as tagged:
        for record, pieces in tagged:
            rows[int(record.source)].update(tagger.annotations.of(record.text, pieces))
    return rows


def _decoded(content: bytes) -> str:
    text = content.decode("utf8")
    if len(text) > MAX_RECORD_CHARACTERS:
        raise InputError(f"the text is over {MAX_RECORD_CHARACTERS:,} characters")
    return text
