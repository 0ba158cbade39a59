"""GeoJSON (RFC 7946): a point for each place phrase that has one."""

import math
from collections.abc import Iterable, Iterator
from typing import Any, BinaryIO

from ..docs import without_surrogates
from ..mentions import mentions
from ..records import Piece, Record, merge_fields
from .base import Writer
from .jsonl import to_json
from .wording import counted


class GeoJsonWriter(Writer):
    def start(self, file: BinaryIO, first: Record | None) -> None:
        self._points = self._missing = 0
        file.write(b'{"type": "FeatureCollection", "features": [')

    def render(self, record: Record, pieces: Iterable[Piece]) -> Iterator[bytes | None]:
        """Yield each feature, or None for a place with no point."""
        fields = _strict(record.fields)
        for mention in mentions(self.annotations, record.text, pieces):
            if place := mention.phrase.get("place"):
                feature = {
                    "type": "Feature",
                    "geometry": {"type": "Point", "coordinates": [place["lon"], place["lat"]]},
                    "properties": merge_fields(fields, _strict(mention.row(resolved=True))),
                }
                yield to_json(feature).encode()
            elif "place" in mention.phrase:
                yield None

    def write(self, file: BinaryIO, chunk: bytes | None) -> None:
        if chunk is None:
            self._missing += 1
        else:
            file.write((b",\n" if self._points else b"\n") + chunk)
            self._points += 1

    def finish(self, file: BinaryIO) -> str:
        file.write(b"\n]}\n")
        return (
            f"{counted(self._points, 'point')}; {counted(self._missing, 'place phrase')} got none."
        )


def _strict(value: Any) -> Any:
    """Python reads NaN and lone surrogates in JSON, but other programs refuse the whole file."""
    if isinstance(value, str):
        return without_surrogates(value)
    if isinstance(value, dict):
        return {_strict(key): _strict(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_strict(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value
