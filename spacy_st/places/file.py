"""The gazetteer file, which is mapped into memory and never read into it.

It is a magic line and a version, then little-endian arrays, then a JSON header that says where
they are, the header's length, and a CRC-32 of all that comes before.

A name is found by 48 bits of its key's hash. The first 16 index `buckets`, which bounds a sorted
stretch of `hashes`, where the other 32 are. Beside each lies a posting: an entry's number and the
name's `Usage`.
"""

import json
import mmap
import struct
import zlib
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np
from numpy.typing import NDArray

from ..errors import InputError

MAGIC = b"spacy-st places\n"
VERSION = 1
START = struct.Struct("<16sQ")
END = struct.Struct("<QI")

DEGREE = 10_000_000  # Coordinates are whole numbers of these parts.
BUCKETS = 1 << 16
USAGE_BITS = 3

# `name` is an offset into `strings`, where texts end in a zero byte. `size` is 20 times the
# common logarithm of the population. `region` and `county` are the CRC-32s of their codes.
ENTRY = np.dtype(
    [
        *[("lat", "<i4"), ("lon", "<i4"), ("geonames_id", "<u4"), ("name", "<u4")],
        *[("area", "<u4"), ("radius", "<f2"), ("kind", "<u2"), ("size", "u1"), ("languages", "u1")],
    ]
)
AREA = np.dtype([(field, "<u4") for field in ("country", "region", "county", "name")])
SECTIONS: dict[str, np.dtype] = {
    "entries": ENTRY,
    "strings": np.dtype("u1"),
    "areas": AREA,
    "buckets": np.dtype("<u4"),
    "hashes": np.dtype("<u4"),
    "postings": np.dtype("<u4"),
    "boxed": np.dtype("<u4"),  # The entries that have a box, in order
    "boxes": np.dtype("<f4"),
    "coasts": np.dtype("<u4"),  # See `coasts.py`. Only the bundled file has them.
}
_CHUNK_BYTES = 1 << 20


def read_file(source: Path | bytes, name: str) -> tuple[Any, dict[str, Any], dict[str, NDArray]]:
    """Check a gazetteer. Return its bytes, its header and views of its arrays."""
    content: Any = source
    if isinstance(source, bytes):
        _check_start(source[: START.size], name)
        checksum = zlib.crc32(memoryview(source)[:-4])
    else:
        try:
            with source.open("rb") as file:
                _check_start(file.read(START.size), name)
                content = mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ)
                checksum = _checksum(file, len(content) - 4)
        except OSError as error:
            raise InputError(f"{name}: cannot open the gazetteer: {error.strerror}") from error
    try:
        length, expected = END.unpack(content[-END.size :])
        if checksum != expected:
            raise ValueError("its checksum is wrong")
        header = json.loads(content[-END.size - length : -END.size])
        arrays = {
            section: np.frombuffer(content, dtype, *header["sections"][section])
            for section, dtype in SECTIONS.items()
        }
        _check_shapes(header, arrays)
    except (ValueError, KeyError, TypeError, OverflowError) as error:
        raise InputError(f"{name}: the gazetteer is damaged: {error}") from error
    return content, header, arrays


def _check_start(start: bytes, name: str) -> None:
    if len(start) < START.size or not start.startswith(MAGIC):
        raise InputError(f"{name}: not a gazetteer; compile it with `spacy-st gazetteer`")
    if (version := START.unpack(start)[1]) != VERSION:
        raise InputError(f"{name}: a gazetteer of version {version} needs a later spacy-st")


def _checksum(file: BinaryIO, length: int) -> int:
    """Read in pieces, as going through the map would leave the whole file resident."""
    file.seek(0)
    checksum = 0
    for start in range(0, length, _CHUNK_BYTES):
        checksum = zlib.crc32(file.read(min(_CHUNK_BYTES, length - start)), checksum)
    return checksum


def _check_shapes(header: dict[str, Any], arrays: dict[str, NDArray]) -> None:
    """Offsets inside the large arrays are checked when they are followed."""
    buckets = arrays["buckets"]
    is_sound = (
        len(buckets) == BUCKETS + 1
        and (buckets[:-1] <= buckets[1:]).all()
        and buckets[-1] == len(arrays["hashes"]) == len(arrays["postings"])
        and arrays["strings"][-1:].tolist() == [0]
        and len(arrays["boxes"]) == 4 * len(arrays["boxed"])
        and all(isinstance(kind, str) and isinstance(own, bool) for kind, own in header["kinds"])
    )
    if not is_sound:
        raise ValueError("its tables do not agree")
