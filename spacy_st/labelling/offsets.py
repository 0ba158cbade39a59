"""Other tools' offsets, which count code points or, if a browser made them, UTF-16 units."""

import re

from ..errors import InputError
from ..io.problems import excerpt


def locate(text: str, start: object, end: object, quoted: object) -> tuple[int, int]:
    """Give a span's offsets in code points. Its `quoted` text, if any, tells what they counted."""
    start, end = _whole_number(start), _whole_number(end)
    if not (isinstance(start, int) and isinstance(end, int) and 0 <= start < end):
        raise InputError(f"{excerpt(start)} to {excerpt(end)} is no stretch of a text")
    if not isinstance(quoted, str):
        if end > len(text):
            raise InputError(f"a span ends at {end}, after the end of {excerpt(text)}")
        return start, end
    for first, last in (start, end), (_code_points(text, start), _code_points(text, end)):
        if last <= len(text) and _squeezed(text[first:last]) == _squeezed(quoted):
            return first, last
    raise InputError(f"{excerpt(quoted)} is not at {start}-{end} in {excerpt(text)}")


def _whole_number(value: object) -> object:
    """Read 5.0 or "5", as tables write them, as 5. Anything else stays as it is."""
    found = re.fullmatch(r"([0-9]{1,9})(?:\.0*)?", str(value))
    return int(found[1]) if found else value


def _code_points(text: str, units: int) -> int:
    before = text.encode("utf-16-le", "surrogatepass")[: 2 * units]
    return len(before.decode("utf-16-le", "surrogatepass"))


def _squeezed(text: str) -> str:
    r"""Take out the spacing. Label Studio quotes a line break as the two characters `\n`."""
    return "".join(text.replace("\\n", "").split())
