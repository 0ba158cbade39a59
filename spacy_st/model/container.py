"""The envelope of a model file: a JSON header and plain arrays, under a checksum."""

import json
import math
import struct
import zlib
from typing import Any

import numpy as np
from numpy.typing import NDArray

MAGIC = b"spacy-st model\n\0"
VERSION = 2
_PREAMBLE = struct.Struct("<16sIIQI")  # Magic, version, header size, content size, CRC-32.
_TYPES = ("|i1", "|u1", "<u2", "<i4", "<u4", "<f4")
_MAX_HEADER = 4 << 20
_ALIGNMENT = 8

Arrays = dict[str, NDArray[Any]]


def pack(header: dict[str, Any], arrays: Arrays) -> bytes:
    stored = {name: np.asarray(a, a.dtype.newbyteorder("<")) for name, a in arrays.items()}
    listing = [[name, array.dtype.str, array.shape] for name, array in stored.items()]
    text = json.dumps({**header, "arrays": listing}, sort_keys=True).encode()
    text += b" " * (-(_PREAMBLE.size + len(text)) % _ALIGNMENT)
    blocks = [array.tobytes() + bytes(-array.nbytes % _ALIGNMENT) for array in stored.values()]
    content = b"".join([text, *blocks])
    return _PREAMBLE.pack(MAGIC, VERSION, len(text), len(content), zlib.crc32(content)) + content


def unpack(data: bytes) -> tuple[dict[str, Any], Arrays]:
    """The arrays are read-only views of `data`."""
    if not data or not MAGIC.startswith(data[: len(MAGIC)]):
        raise ValueError("it is not a spacy-st model file")
    if len(data) < _PREAMBLE.size:
        raise ValueError("it is truncated")
    _, version, header_size, size, checksum = _PREAMBLE.unpack_from(data)
    content = memoryview(data)[_PREAMBLE.size :]
    if not 1 <= version <= VERSION:
        raise ValueError(f"it has format {version} and this spacy-st reads {VERSION}: upgrade")
    if len(content) < size:
        raise ValueError(f"it is truncated, {size - len(content):,} bytes short")
    if len(content) > size or zlib.crc32(content) != checksum or header_size > _MAX_HEADER:
        raise ValueError("it is damaged: the checksum does not match")
    header, arrays, position = json.loads(bytes(content[:header_size])), {}, header_size
    for name, kind, shape in header.pop("arrays"):
        if kind not in _TYPES or min(shape) < 0 or position % 4 != 0:
            raise ValueError(f"the array {name!r} has a type or shape that no model uses")
        arrays[name] = np.frombuffer(content, kind, math.prod(shape), position).reshape(shape)
        position += arrays[name].nbytes + -arrays[name].nbytes % _ALIGNMENT
    return header, arrays
