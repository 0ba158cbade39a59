"""Adding `st_dates` and `st_geocoder` to a pipeline, and giving them each record's context."""

import re
from dataclasses import dataclass
from datetime import date, datetime
from functools import lru_cache
from typing import Any

from spacy.language import Language

from ..errors import InputError
from .fields import field_names, find_route
from .problems import Report, excerpt
from .records import Record

_DATES, _GEOCODER = "st_dates", "st_geocoder"
_DAY_AND_CLOCK = re.compile(
    r"(?P<day>[^:]{5,40}?\d)(?: (?P<clock>(?:[01]?\d|2[0-3])(?::[0-5]\d){1,2}))?"
)


@dataclass(frozen=True)
class Resolving:
    """How to resolve phrases. What is None or empty is left to the pipeline's own settings.

    `date_field` and `near_fields` name the fields that give a record its own date and hint. The
    rest are the components' settings.
    """

    date: str | None = None
    date_field: str | None = None
    near: Any = None
    near_fields: tuple[str, ...] = ()
    date_order: str | None = None
    country: str | None = None
    prefer: str | None = None
    gazetteers: tuple[str, ...] = ()

    @property
    def fields(self) -> tuple[str, ...]:
        """The fields that every record should have."""
        return (*filter(None, [self.date_field]), *self.near_fields)


def fixed_date(value: object, date_order: str | None) -> str | None:
    """A date as people spell it, or "now", in ISO form, so that every process has the same one."""
    from ..dates.reference import read_date

    if value is None:
        return None
    if value == "now":
        return datetime.now().isoformat(timespec="seconds")
    return read_date(value, date_order).isoformat()


class Context:
    """Completes a pipeline with the resolvers that it lacks, and reads records' context."""

    def __init__(self, nlp: Language, spans_key: str, resolving: Resolving) -> None:
        self.resolving = resolving
        names = ("date", "date_order", "country", "prefer")
        settings = {name: getattr(resolving, name) for name in names}
        name = _configured(nlp, _DATES, spans_key, settings)
        config = nlp.get_pipe_config(name)
        self.date_order = config["date_order"]
        written = fixed_date(config["date"], self.date_order)
        self.default_date = None if written is None else self._read_date(written)
        gazetteers = list(resolving.gazetteers) or None
        geocoder: Any = nlp.get_pipe(
            _configured(nlp, _GEOCODER, spans_key, {"gazetteers": gazetteers})
        )
        geocoder.load()
        self.check_near = geocoder.check_near
        self.default_near = self.check_near(resolving.near, _refuse_hint)

    def read(self, record: Record, report: Report) -> dict[str, Any]:
        """The extensions to set on a record's `Doc`. A bad cell is reported and passed over."""

        def complain(field: str, problem: object) -> None:
            report(": ".join(filter(None, [record.source, field, str(problem)])))

        cells = {}
        for field in self.resolving.fields:
            if route := find_route(record.fields, field):
                container, key = route[-1]
                if not _is_blank(container[key]):
                    cells[field] = container[key]
            else:
                complain("", f"no field {field!r} among {excerpt(field_names(record.fields))}")
        written = near = None
        if (name := self.resolving.date_field) in cells:
            try:
                written = self._read_date(cells[name])
            except InputError as error:
                complain(name, error)
        if named := [field for field in self.resolving.near_fields if field in cells]:
            hint = _joined([cells[field] for field in named])
            near = self.check_near(hint, lambda error: complain(", ".join(named), error))
        if record.doc is not None:
            written, near = written or record.doc._.st_date, near or record.doc._.st_near
        record.written = written or self.default_date
        context = {"st_date": written, "st_near": near or self.default_near}
        return {name: value for name, value in context.items() if value}

    def _read_date(self, cell: object) -> date:
        from ..dates.reference import read_date

        # A column has few days and many clock times, and reading a day is slow.
        if isinstance(cell, str) and (found := _DAY_AND_CLOCK.fullmatch(cell)):
            day = _read_day(found["day"], self.date_order)
            if day is not None and not isinstance(day, datetime):
                if not found["clock"]:
                    return day
                hour, minute, second, *_ = map(int, f"{found['clock']}:0".split(":"))
                return datetime(day.year, day.month, day.day, hour, minute, second)
        return read_date(cell, self.date_order)


@lru_cache(maxsize=4096)
def _read_day(text: str, date_order: str | None) -> date | None:
    from ..dates.reference import read_date

    try:
        return read_date(text, date_order)
    except InputError:
        return None


def pipe_names(nlp: Language, factory: str) -> list[str]:
    """The names of the components that a factory made."""
    return [name for name in nlp.pipe_names if nlp.get_pipe_meta(name).factory == factory]


def _configured(nlp: Language, factory: str, spans_key: str, settings: dict[str, Any]) -> str:
    """Add the component, or put the given settings over those it was saved with."""
    given = {name: value for name, value in settings.items() if value is not None}
    for name in pipe_names(nlp, factory):
        saved = dict(nlp.get_pipe_config(name))
        if saved["spans_key"] == spans_key:
            if given:
                del saved["factory"]
                nlp.replace_pipe(name, factory, config=saved | given)
            return name
    name = f"{factory}_{spans_key}" if factory in nlp.component_names else factory
    nlp.add_pipe(factory, name, config={"spans_key": spans_key, **given})
    return name


def _refuse_hint(problem: str) -> None:
    raise InputError(f"near: {problem}")


def _is_blank(cell: object) -> bool:
    """pandas writes a missing value as NaN, which alone differs from itself."""
    return cell is None or cell != cell or (isinstance(cell, str) and not cell.strip())


def _joined(cells: list[Any]) -> Any:
    """Several fields as one hint: a latitude and a longitude, or else names."""
    if len(cells) == 1:
        return cells[0]
    try:
        return tuple(float(str(cell).replace(",", ".")) for cell in cells)
    except ValueError:
        return [name for cell in cells for name in (cell if isinstance(cell, list) else [cell])]
