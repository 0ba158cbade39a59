"""Parquet files, a few rows at a time."""

import math
from collections.abc import Iterator
from datetime import date, time
from typing import Any, BinaryIO

from ..compression import check_unpacked
from ..extras import reading_with
from .json import Numbered

_BATCH_ROWS = 256
_BATCH_BYTES = _BUFFER_BYTES = 1 << 20


def read_parquet(file: BinaryIO, name: str) -> Iterator[Numbered]:
    """Yield each row with its number. Its values are those that JSON has."""
    with reading_with("pyarrow", name, "a Parquet file"):
        from pyarrow import parquet

        table = parquet.ParquetFile(file, buffer_size=_BUFFER_BYTES, pre_buffer=False)
        number = 0
        for index in range(table.num_row_groups):
            group = table.metadata.row_group(index)
            columns = [group.column(column) for column in range(group.num_columns)]
            size = sum(column.total_uncompressed_size for column in columns)
            check_unpacked(name, size, sum(column.total_compressed_size for column in columns))
            rows = max(1, min(_BATCH_ROWS, _BATCH_BYTES * group.num_rows // max(size, 1)))
            for batch in table.iter_batches(rows, row_groups=[index], use_threads=False):
                for row in batch.to_pylist():
                    number += 1
                    yield number, _plain(row)


def _plain(value: Any) -> Any:
    if value is None or isinstance(value, str | int):
        return value
    if isinstance(value, float):
        return value if math.isfinite(value) else None
    if isinstance(value, dict):
        return {str(key): _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    if isinstance(value, bytes):
        try:  # Some writers do not mark their strings.
            return value.decode("utf8")
        except UnicodeDecodeError:
            return value.hex()
    return value.isoformat() if isinstance(value, date | time) else str(value)
