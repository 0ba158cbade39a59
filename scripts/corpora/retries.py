"""Reading a URL in spite of rate limits and dropped connections."""

import http.client
import tarfile
import urllib.request
import zlib
from collections.abc import Callable
from time import sleep
from typing import IO
from urllib.error import HTTPError, URLError

from spacy_st.io.problems import warn

# An archive that is cut short shows as a damaged one.
_CUT_SHORT = EOFError, tarfile.TarError, zlib.error, http.client.HTTPException
FAILURES = OSError, *_CUT_SHORT

_DROPPED = ConnectionResetError, ConnectionAbortedError, BrokenPipeError, TimeoutError, *_CUT_SHORT
_BUSY = (408, 429, 500, 502, 503, 504)
_WAITS = (1, 3, 10, 30, 60)  # Seconds before each further try, unless the server names its own.
_LONGEST_WAIT = 300
_TIMEOUT_SECONDS = 60


def with_retries(url: str, read: Callable[[IO[bytes]], None]) -> None:
    """Pass the response to `read`, and start again after a failure that may pass."""
    for wait in (*_WAITS, None):
        try:
            with urllib.request.urlopen(url, timeout=_TIMEOUT_SECONDS) as response:
                return read(response)
        except FAILURES as error:
            if wait is None or not _may_pass(error):
                raise
            asked = error.headers.get("Retry-After", "") if isinstance(error, HTTPError) else ""
            seconds = min(int(asked), _LONGEST_WAIT) if asked.isdecimal() else wait
            warn(f"{url}: {error}; trying again in {seconds} s")
            sleep(seconds)


def _may_pass(error: BaseException) -> bool:
    """With no network at all, or a file that is not there, waiting would not help."""
    if isinstance(error, HTTPError):
        return error.code in _BUSY
    return isinstance(error.reason if isinstance(error, URLError) else error, _DROPPED)
