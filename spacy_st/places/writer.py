"""Writing entries as a gazetteer file. Only the names' hashes are held in memory."""

import json
import math
import struct
import tempfile
import zlib
from array import array
from collections.abc import Iterable
from typing import Any, BinaryIO

import numpy as np
from numpy.typing import NDArray

from ..errors import InputError
from ._candidates import key_hash
from .entries import Entry, Usage
from .file import BUCKETS, DEGREE, END, MAGIC, SECTIONS, START, USAGE_BITS, VERSION
from .names import name_key

_ENTRY = struct.Struct("<iiIIIeHBB")
_MAX_KINDS, _MAX_STRING_BYTES = 1 << 16, 1 << 32
_CHUNK_BYTES = 1 << 20


def write_gazetteer(
    entries: Iterable[Entry],
    file: BinaryIO,
    header: dict[str, Any] | None = None,
    coasts: NDArray[np.uint32] | None = None,
) -> int:
    """Write the entries and return their number. `header` is kept with the file's own."""
    with tempfile.TemporaryFile() as strings:
        writer = _Writer(file, strings)
        for entry in entries:
            writer.add(entry)
        writer.finish(header or {}, coasts)
    return writer.count


class _Writer:
    def __init__(self, file: BinaryIO, strings: BinaryIO) -> None:
        self.file, self.strings = file, strings
        self.count = self.position = self.checksum = self.string_bytes = 0
        self.sections: dict[str, tuple[int, int]] = {}
        self.kinds: dict[tuple[str, bool], int] = {}
        self.areas: dict[tuple[str, str, str, str], int] = {}
        self.hashes, self.postings = array("Q"), array("I")
        self.boxed, self.boxes = array("I"), array("f")
        self.last_string: tuple[str | None, int] = None, 0
        self.write(START.pack(MAGIC, VERSION))
        self.add_string("")

    def write(self, content: Any) -> None:
        self.file.write(content)
        self.position += len(content)
        self.checksum = zlib.crc32(content, self.checksum)

    def add_string(self, text: str) -> int:
        if text != self.last_string[0]:
            self.last_string = text, self.string_bytes
            self.string_bytes += self.strings.write(text.encode("utf8", "replace") + b"\0")
            if self.string_bytes >= _MAX_STRING_BYTES:
                raise InputError("the names take over 4 GB: compile several gazetteers")
        return self.last_string[1]

    def add(self, entry: Entry) -> None:
        area = entry.country, entry.region_code, entry.county_code, entry.region
        kind = self.kinds.setdefault((entry.kind, entry.is_own), len(self.kinds))
        if kind == _MAX_KINDS:
            raise InputError(f"there are over {_MAX_KINDS:,} kinds of place")
        self.write(
            _ENTRY.pack(
                round(entry.lat * DEGREE),
                round(entry.lon * DEGREE),
                entry.geonames_id,
                self.add_string(entry.name),
                self.areas.setdefault(area, len(self.areas)),
                entry.radius_km,
                kind,
                min(255, round(20 * math.log10(entry.population + 1))),
                min(255, entry.languages),
            )
        )
        usages = {name_key(entry.name): Usage.MAIN}
        for name, usage in entry.names.items():
            key = name_key(name)
            usages[key] = min(usage, usages.get(key, usage))
        for key, usage in usages.items():
            if key:
                self.hashes.append(key_hash(key))
                self.postings.append(self.count << USAGE_BITS | usage)
        if entry.box:
            self.boxed.append(self.count)
            self.boxes.extend(entry.box)
        self.count += 1

    def finish(self, header: dict[str, Any], coasts: NDArray[np.uint32] | None) -> None:
        self.sections["entries"] = self.count, START.size
        areas = [
            (_letters(country), _crc(region_code), _crc(county_code), self.add_string(region))
            for country, region_code, county_code, region in self.areas
        ]
        self.sections["strings"] = self.string_bytes, self.position
        self.strings.seek(0)
        while chunk := self.strings.read(_CHUNK_BYTES):
            self.write(chunk)
        self.write_array("areas", areas)
        self.write_index()
        self.write_array("boxed", self.boxed)
        self.write_array("boxes", self.boxes)
        self.write_array("coasts", [] if coasts is None else coasts)
        header = {**header, "kinds": list(self.kinds), "sections": self.sections}
        encoded = json.dumps(header, separators=(",", ":")).encode()
        self.write(encoded + END.pack(len(encoded), 0)[:-4])
        self.file.write(END.pack(0, self.checksum)[-4:])

    def write_index(self) -> None:
        hashes = np.asarray(self.hashes, np.uint64)
        order = hashes.argsort(kind="stable")
        hashes.sort()
        bounds = np.arange(BUCKETS + 1, dtype=np.uint64) << np.uint64(32)
        self.write_array("buckets", hashes.searchsorted(bounds))
        self.write_array("hashes", hashes.astype(np.uint32))
        self.write_array("postings", np.asarray(self.postings)[order])

    def write_array(self, section: str, values: Any) -> None:
        self.write(bytes(-self.position % 8))
        self.sections[section] = len(values), self.position
        self.write(np.asarray(values, SECTIONS[section]).view(np.uint8).data)


def _letters(country: str) -> int:
    return int.from_bytes(country.encode("ascii"), "little")


def _crc(code: str) -> int:
    return zlib.crc32(code.encode("utf8", "replace"))
