"""Moments: pieces in any order, sorted into a chain from coarse to fine.

Some pieces hold another moment ("the last day of X", "two days after X", "the Monday before
X"), which is how expressions compose.
"""

from ..expressions import (
    Bare,
    Moment,
    Part,
    Years,
    clock,
)
from ..tokens import Tokens
from ..units import DAY, DAYPART, MINUTE, WEEK
from . import nested, offsets
from .amounts import AMOUNT_STARTS
from .chains import is_chain, join, settle
from .pieces import Piece, read_simple

RANGE_LINKS = {"to", "until", "-", "and", "or", "/"}
_GLUE = {",", "of", "on", "at", "in", "the", "(", "about", ":", "-", "_", "/", "by"}
_MOST_GLUE = 3
_AFTER_IN = {"month", "num", "daypart", "step", "that", "portion", "word", "unit"}


def read_moment(t: Tokens, i: int, allows_bare: bool = False) -> tuple[Moment, int] | None:
    """Read the longest moment. `allows_bare` lets a lone number in, as one end of a range."""
    key = i, allows_bare
    if key not in t.moments:  # Without this, nested phrases would take exponential time.
        t.moments[key] = _read_chain(t, i, allows_bare)
    return t.moments[key]


def _read_chain(t: Tokens, i: int, allows_bare: bool) -> tuple[Moment, int] | None:
    piece = _read_piece(t, i, allows_bare, False)
    if piece is None:
        return None
    pieces, parts = [piece], piece.parts
    best = (parts, 1) if len(parts) == 1 or is_chain(parts) else None
    while (at := _skip_glue(t, piece.end, parts)) is not None:
        has_day = any(part.unit in (DAY, DAYPART) for part in parts)
        is_listed = t.kinds[at - 1] == "," and t.kinds[at + 1] in ("and", "or")  # "May 1, 2 and 3"
        piece = _read_piece(
            t, at, allows_bare and t.kinds[at - 1] != "-" and not is_listed, has_day
        )
        if piece is None:
            break
        if (joined := join(parts, piece.parts)) is None:
            opens_with_year = len(pieces) > 1 and type(pieces[0].parts[-1]) is Years
            if opens_with_year and type(piece.parts[0]) is Years:
                best = pieces[0].parts, 1  # "Resolution 1483, May 22, 2003"
            break
        pieces.append(piece)
        parts = joined
        if is_chain(parts):
            best = parts, len(pieces)
    if best is None:
        return None
    parts, pieces = best[0], pieces[: best[1]]
    end = pieces[-1].end
    moment = Moment(t.starts[i], t.ends[end - 1], settle(parts))
    finest = moment.parts[-1].unit
    for piece in pieces:
        if piece.step is not None:
            moment.step, moment.origin = piece.step, piece.origin
        if piece.portion and (piece.parts[-1].unit == finest or finest == DAYPART):
            moment.portion = piece.portion
        moment.is_approximate |= piece.is_approximate
    if moment.portion == "late" and finest == DAY and _says_end(t, i, end):
        moment.parts, moment.portion = (*moment.parts, clock(23, 59)), None
    return moment, end


def _says_end(t: Tokens, i: int, end: int) -> bool:
    return "end" in t.words[i:end]


def _skip_glue(t: Tokens, i: int, parts: list[Part]) -> int | None:
    """Where the next piece would start, after such words as ", on the"."""
    if not t.kinds[i]:
        return None
    start = i
    while t.kinds[i] in _GLUE and i < start + _MOST_GLUE:
        kind = t.kinds[i]
        if kind == "about":
            break
        if kind in ("-", ":", "_", "/", "by") and not _is_time_next(t, i + 1, parts):
            return None
        is_counted = t.kinds[i + 3] in ("unit", "half")  # "In the third quarter"
        if kind == "in" and t.kinds[t.skip(i + 1, "the")] not in _AFTER_IN and not is_counted:
            return None
        if kind == "in" and t.kinds[i + 1] == "the" and t.kinds[i + 2] in ("month", "num"):
            return None  # "Last year in the May riots"
        if kind == "(" and t.kinds[i + 2] != ")" and parts[-1].cycle != WEEK:
            return None
        i += 1
    is_stamp = t.words[i] == "t" and t.touches(i) and t.touches(i + 1)
    return i + is_stamp


def _is_time_next(t: Tokens, i: int, parts: list[Part]) -> bool:
    is_time = t.kinds[i] in ("clock", "noon", "eod", "cob") or t.kinds[i + 1] == "meridiem"
    return is_time and parts[-1].unit == DAY


def _read_piece(t: Tokens, i: int, allows_bare: bool, has_day: bool) -> Piece | None:
    """Read a piece with its article, its hedge and its portion: "around the end of May"."""
    i = t.skip(i, "the")
    kind = t.kinds[i]
    if (kind in AMOUNT_STARTS or kind == "in") and (piece := offsets.read_shift(t, i)):
        return piece
    if kind == "about" and t.values[i] == "APPROX":
        at = i + 1 + (t.kinds[i + 1] in ("in", "on", "at"))
        if t.kinds[at] != "about" and (piece := _read_piece(t, at, allows_bare, has_day)):
            piece.is_approximate = True
            return piece
        return None
    if kind == "portion":
        return _read_portion(t, i, has_day)
    piece = nested.read_nested(t, i) or read_simple(t, i, has_day)
    if piece or not allows_bare or t.kinds[i + 1] in ("unit", "%", "scale"):
        return piece
    number = None if t.kinds[i - 1] == ":" and t.touches(i) else t.whole(i, 0, 2400)
    return None if number is None else Piece([Bare(MINUTE, DAY, number)], i + 1)


def _read_portion(t: Tokens, i: int, has_day: bool) -> Piece | None:
    at = i + 1
    if t.kinds[at] in ("to", "or") and t.kinds[at + 1] == "portion":  # "Mid to late May"
        piece = _read_portion(t, at + 1, has_day)
        if piece:
            piece.portion, piece.is_approximate = None, True
        return piece
    at += t.kinds[at] in ("of", "in", "on") or t.kinds[at : at + 2] == ("at", "daypart")
    if t.kinds[t.skip(at, "the")] == "portion" and t.words[i] != "rest":
        at = t.skip(at, "the")
    piece = _read_piece(t, at, False, has_day)
    if piece is None or (t.words[i] in ("close", "start", "end") and t.kinds[i + 1] != "of"):
        return piece if t.words[i] == "end" and t.kinds[at] == "month" and piece else None
    piece.portion = piece.portion or t.values[i]
    return piece
