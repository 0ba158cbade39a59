"""Files inside gzip, bzip2 or xz, and the limit on what any file may unpack to in memory."""

import bz2
import gzip
import io
import lzma
import os
import re
import zipfile
import zlib
from collections.abc import Callable
from pathlib import PurePath
from typing import Any, BinaryIO, cast

from ..errors import InputError

MAX_UNPACKED_MB = 256
LIMIT_VARIABLE = "SPACY_ST_MAX_UNPACKED_MB"

_SUFFIXES = (".gz", ".gzip", ".bz2", ".xz")
_SIGNATURE_BYTES = 10
_SIGNATURE = re.compile(rb"(\x1f\x8b)|(BZh[1-9](?:1AY&SY|\x17rE8P\x90))|(\xfd7zXZ\x00)")
_CHUNK_BYTES = 1 << 16
# Real data seldom shrinks by more than 20 times.
_HONEST_RATIO = 100


def format_suffix(path: PurePath) -> str:
    """The suffix that names a file's format, in lower case: `.csv` for `a.csv.gz`."""
    suffix = path.suffix.lower()
    return PurePath(path.stem).suffix.lower() if suffix in _SUFFIXES else suffix


def unpacked_limit(packed_size: int = 0) -> int:
    """The bytes that a file may unpack to in memory.

    A format that is always compressed gives its `packed_size`, and may grow in proportion to it.
    """
    setting = os.environ.get(LIMIT_VARIABLE) or str(MAX_UNPACKED_MB)
    if not setting.isdecimal():
        raise InputError(f"{LIMIT_VARIABLE} must be a whole number, not {setting!r}")
    return max(int(setting) * 1_000_000, _HONEST_RATIO * packed_size)


def check_unpacked(name: str, size: int, packed_size: int = 0) -> None:
    """Refuse a file that unpacks to `size` bytes, if that is over the limit."""
    if size > (limit := unpacked_limit(packed_size)):
        raise InputError(
            f"{name}: this unpacks to over {limit // 1_000_000:,} MB in memory; if you trust it, "
            f"set {LIMIT_VARIABLE} higher"
        )


def check_archive(name: str, archive: zipfile.ZipFile, streamed: str = "\0") -> None:
    """Refuse a zip archive that is too large to hold. Parts under `streamed` are not held."""
    held = 0
    for part in archive.infolist():
        if part.filename.startswith(streamed):
            check_unpacked(name, part.file_size, part.compress_size)
        else:
            held += part.file_size
    check_unpacked(name, held)


def check_zlib(name: str, content: bytes) -> None:
    """Refuse zlib data that is too large to hold, without holding it. Damage is let pass."""
    inflater, size = zlib.decompressobj(), 0
    try:
        for start in range(0, len(content), _CHUNK_BYTES // 8):
            size += len(inflater.decompress(content[start : start + _CHUNK_BYTES // 8]))
            check_unpacked(name, size, len(content))
    except zlib.error:
        return


class Unpacked(io.RawIOBase):
    """A stream's content, decompressed if its first bytes say that it is compressed.

    `head` holds the content's first bytes, which are still to be read. A reader that keeps all
    that it reads sets `is_held`, so that the limit applies.
    """

    def __init__(self, stream: BinaryIO, name: str, is_held: bool = False) -> None:
        self.stream, self.name, self.is_held = stream, name, is_held
        self._size = 0
        self._read: Callable[[int], bytes] = cast(io.BufferedIOBase, stream).read1
        self.is_packed = False
        self.head = self._read_head()
        if found := _SIGNATURE.match(self.head):
            packed: Any = io.BufferedReader(_Rejoined(self.head, self._read))
            openers: list[Any] = [gzip.open, bz2.open, _XzFile]
            self._read = openers[cast(int, found.lastindex) - 1](packed).read1
            self.is_packed = True
            self.head = self._read_head()
        self._unread = self.head

    def readable(self) -> bool:
        return True

    def read1(self, size: int = _CHUNK_BYTES) -> bytes:
        """Up to `size` bytes, without waiting for more than have arrived."""
        if self._unread:
            chunk, self._unread = self._unread[:size], self._unread[size:]
            return chunk
        return self._next(size)

    def readall(self) -> bytes:
        self.is_held = True
        return b"".join(iter(self.read1, b""))

    def seekable_file(self) -> BinaryIO:
        """The whole content, for a library that needs to seek in it."""
        if self.is_packed or not self.stream.seekable():
            return io.BytesIO(self.readall())
        self.stream.seek(0)
        return self.stream

    def _read_head(self) -> bytes:
        head = self._next(_CHUNK_BYTES)
        # Someone who types a short line is not kept waiting for more.
        while len(head) < _SIGNATURE_BYTES and not head.endswith(b"\n"):
            if not (more := self._next(_CHUNK_BYTES)):
                break
            head += more
        return head

    def _next(self, size: int) -> bytes:
        if not self.is_packed:
            return self._read(size)
        try:
            chunk = self._read(size)
        except EOFError:
            raise InputError(f"{self.name}: the compressed file is cut short") from None
        except (OSError, zlib.error, lzma.LZMAError) as error:
            raise InputError(f"{self.name}: cannot unpack this: {error}") from None
        self._size += len(chunk)
        if self.is_held:
            check_unpacked(self.name, self._size)
        return chunk


class _Rejoined(io.RawIOBase):
    """A stream with its first bytes put back, since a pipe cannot seek."""

    def __init__(self, head: bytes, read: Callable[[int], bytes]) -> None:
        self._head, self._read = head, read

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        chunk = self._head[: len(buffer)] or self._read(len(buffer))
        self._head = self._head[len(chunk) :]
        buffer[: len(chunk)] = chunk
        return len(chunk)


class _XzFile:
    """Like `lzma.open`, which cannot limit the window of up to 1.5 GB that a file asks for."""

    def __init__(self, packed: io.BufferedReader) -> None:
        self._packed = packed
        self._decompressor = lzma.LZMADecompressor(memlimit=unpacked_limit())

    def read1(self, size: int) -> bytes:
        while True:
            data = b""
            if self._decompressor.eof:
                # Another stream may follow, after padding.
                data = self._decompressor.unused_data.lstrip(b"\0")
                while not data:
                    if not (more := self._packed.read1(_CHUNK_BYTES)):
                        return b""
                    data = more.lstrip(b"\0")
                self._decompressor = lzma.LZMADecompressor(memlimit=unpacked_limit())
            elif self._decompressor.needs_input and not (data := self._packed.read1(_CHUNK_BYTES)):
                raise EOFError
            if chunk := self._decompressor.decompress(data, size):
                return chunk
