"""Where two countries or states meet, as in "the Kansas-Nebraska line"."""

import re
from itertools import product

from .gazetteer import Box
from .geodesy import Anchor, distance_km
from .lookup import Lookup

_NAME = r"[A-Z][\w.]*(?: [A-Z][\w.]*){0,2}?"
_BORDER = re.compile(
    rf"({_NAME}) ?[-–/] ?({_NAME}) (?i:(?:state )?(?:border|line|frontier|boundary))\b"
)
_SLACK_DEGREES = 0.1  # Boxes are rounded, so those of neighbours may not quite touch.


def find_border(lookup: Lookup, text: str, start: int) -> Anchor | None:
    """The border whose name starts here, taken as where the two bounding boxes overlap."""
    if match := _BORDER.match(text, start):
        for ours, theirs in product(_boxes(lookup, match[1]), _boxes(lookup, match[2])):
            south, north = max(ours[0], theirs[0]), min(ours[1], theirs[1])
            west, east = max(ours[2], theirs[2]), min(ours[3], theirs[3])
            if south < north + _SLACK_DEGREES and west < east + _SLACK_DEGREES:
                lat, lon = (south + north) / 2, (west + east) / 2
                radius_km = max(distance_km(lat, lon, side, west) for side in (south, north))
                return Anchor(lat, (lon + 180) % 360 - 180, radius_km)
    return None


def _boxes(lookup: Lookup, name: str) -> list[Box]:
    found = lookup.read(name, "qualifier").candidates
    sources = map(found.source, range(found.count))
    return [box for table, entry in sources if (box := lookup.gazetteers[table].box(entry))]
