"""One HTML file with the points on a map and a timeline, which needs no network.

Python only gathers the data. The page draws it with BokehJS, copied from the `bokeh` package.
"""

import json
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from datetime import date, datetime, timedelta
from html import escape
from importlib.util import find_spec
from itertools import chain, pairwise
from pathlib import Path
from typing import Any, BinaryIO, NamedTuple

from ...mentions import Mention, is_dated, mentions
from ...records import Piece, Record
from ..base import Writer, encoded
from ..jsonl import to_json
from ..wording import counted, place_name

MAX_FIELD_CHARACTERS = 100

_FOLDER = Path(__file__).parent
_SCRIPTS = ("points.js", "outlines.js", "atlas.js", "timeline.js", "mentions.js", "page.js")
_BOKEH_SCRIPTS = ("bokeh.min.js", "bokeh-api.min.js")
# Words that move the point off the place whose name it has.
_OFFSET = re.compile(
    r"(?i:\b(?:miles?|mi|km|kilomet\w+|between|halfway|offshore)\b|(?:north|south|east|west) of\b)"
    r"|\b[NSEW]{1,3} of\b|\d [NSEW]{1,3}\b"
)
_EPOCH = datetime(1970, 1, 1)
_STEPS_IN_A_DEGREE = 100


class _Rendered(NamedTuple):
    """A record's share of the page. points.js names the items of a point."""

    source: str
    fields: dict[str, str]
    points: list[list[Any]]
    counts: Counter[str]


class MapWriter(Writer):
    def start(self, file: BinaryIO, first: Record | None) -> None:
        self._columns: dict[str, int] = {}
        self._records: list[str] = []
        self._counts: Counter[str] = Counter()

    def render(self, record: Record, pieces: Iterable[Piece]) -> Iterator[_Rendered]:
        points, counts = [], Counter(records=1)
        for mention in mentions(self.annotations, record.text, pieces):
            counts[mention.phrase["label"]] += 1
            counts["dated"] += is_dated(mention.phrase)
            if mention.phrase.get("place"):
                points.append(_point(mention, record.written))
        counts["points"] = len(points)
        filled = (item for item in record.fields.items() if points and item[1] not in (None, ""))
        fields = {name: _shortened(value) for name, value in filled}
        yield _Rendered(Path(record.source).name, fields, points, counts)

    def write(self, file: BinaryIO, chunk: _Rendered) -> None:
        self._counts.update(chunk.counts)
        if chunk.points:
            columns = [self._columns.setdefault(name, len(self._columns)) for name in chunk.fields]
            cells = list(chain(*zip(columns, chunk.fields.values(), strict=True)))
            self._records.append(_script_json([chunk.source, cells, chunk.points]))

    def finish(self, file: BinaryIO) -> str:
        counts = self._counts
        summary = (
            f"{counted(counts['points'], 'point')} from {counted(counts['records'], 'text')}. "
            f"{counts['PLACE'] - counts['points']:,} of {counted(counts['PLACE'], 'place phrase')} "
            f"got no point, and {counts['TIME'] - counts['dated']:,} of "
            f"{counted(counts['TIME'], 'time phrase')} got no date."
        )
        parts = {
            "title": escape(self.style.title),
            "summary": summary,
            "style": (_FOLDER / "page.css").read_text("utf8"),
            "columns": _script_json(list(self._columns)),
            "records": ",\n".join(self._records),
            "outlines": _script_json(_outlines()),
            "library": _inline(_bokeh_scripts()),
            "script": _inline(_FOLDER / name for name in _SCRIPTS),
        }
        template = (_FOLDER / "page.html").read_text("utf8")
        for index, part in enumerate(re.split(r"\{\{(\w+)\}\}", template)):
            file.write(encoded(parts[part] if index % 2 else part))
        return summary


def _point(mention: Mention, written: date | None) -> list[Any]:
    phrase, place, when = mention.phrase, mention.phrase["place"], mention.when
    start = end = value = None
    if when:
        time = when["time"]
        # An open range is drawn at the end that it has.
        start = _seconds(datetime.fromisoformat(time["start"] or time["end"]))
        end = _seconds(datetime.fromisoformat(time["end"] or time["start"]))
        start, end = (start - 1, end) if not time["start"] else (start, max(end, start + 1))
        value = time["value"]
    elif isinstance(written, datetime):
        start, value = _seconds(written), written.isoformat(timespec="minutes")
        end = start + 1
    elif written:
        start, value = _seconds(datetime.combine(written, _EPOCH.time())), written.isoformat()
        end = start + timedelta(days=1) // timedelta(seconds=1)
    marks = [
        m[edge] - mention.sentence_start for m in (phrase, when) if m for edge in ("start", "end")
    ]
    is_offset = int(bool(place["name"] and _OFFSET.search(phrase["text"])))
    where = [round(place["lat"], 5), round(place["lon"], 5), round(place["radius_km"], 3)]
    return [*where, place_name(place), start, end, value, mention.sentence, marks, is_offset]


def _seconds(moment: datetime) -> int:
    """By the clock of the place, so that a day on the timeline is the day in the text."""
    return (moment.replace(tzinfo=None) - _EPOCH) // timedelta(seconds=1)


def _shortened(value: Any) -> str:
    text = value if isinstance(value, str) else to_json(value)
    return text if len(text) <= MAX_FIELD_CHARACTERS else text[: MAX_FIELD_CHARACTERS - 1] + "…"


def _outlines() -> dict[str, list[list[int]]]:
    """Each line as steps from point to point, which take a third of the space."""
    from ....places.outlines import read_outlines

    def steps(line: list[tuple[float, float]]) -> list[int]:
        points = [[round(degrees * _STEPS_IN_A_DEGREE) for degrees in point] for point in line]
        return [b[axis] - a[axis] for a, b in pairwise([[0, 0], *points]) for axis in (0, 1)]

    return {kind: list(map(steps, lines)) for kind, lines in read_outlines().items()}


def _script_json(value: Any) -> str:
    """With no `<` in it, nothing can end the element that holds it."""
    return json.dumps(value, ensure_ascii=False, separators=(",", ":")).replace("<", "\\u003c")


def _bokeh_scripts() -> list[Path]:
    """Found without importing the package, which takes longer than tagging a small file."""
    spec = find_spec("bokeh")
    assert spec is not None and spec.origin is not None
    return [Path(spec.origin).parent / "server" / "static" / "js" / name for name in _BOKEH_SCRIPTS]


def _inline(scripts: Iterable[Path]) -> str:
    return "\n".join(path.read_text("utf8") for path in scripts).replace("</script", "<\\/script")
