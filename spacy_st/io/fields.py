"""Finding a record's field by the name that a user gave."""

from collections.abc import Collection
from difflib import get_close_matches
from typing import Any

from ..errors import InputError
from .problems import excerpt

Route = list[tuple[Any, Any]]
"""Each container on the way to a value, with the key to take in it."""


def find_field(names: Collection[str], wanted: str) -> str | None:
    """The name that is `wanted`, or else differs from it only in case and surrounding spaces."""
    if wanted in names:
        return wanted
    folded = wanted.strip().casefold()
    return next((name for name in names if name.strip().casefold() == folded), None)


def find_route(node: Any, wanted: str) -> Route | None:
    """The way to a field such as `data.text` or `pages.0`. A name may itself have dots."""
    if (key := _key(node, wanted)) is not None:
        return [(node, key)]
    for dot, character in enumerate(wanted):
        key = _key(node, wanted[:dot]) if character == "." else None
        if key is not None and (rest := find_route(node[key], wanted[dot + 1 :])):
            return [(node, key), *rest]
    return None


def _key(node: Any, name: str) -> str | int | None:
    if isinstance(node, dict):
        return find_field(node, name)
    if isinstance(node, list) and name.isdecimal() and int(name) < len(node):
        return int(name)
    return None


def take_text(record: dict[str, Any], text_field: str) -> str:
    """Take the text out of a record, leaving its other fields."""
    route = find_route(record, text_field)
    if route is None:
        raise InputError(
            f"no field {text_field!r} among {excerpt(field_names(record))}; "
            "name it with --text-field"
        )
    container, key = route[-1]
    text = container[key]
    if not isinstance(text, str):
        raise InputError(f"the field {text_field!r} holds {excerpt(text)}, not text")
    for container, key in reversed(route):
        if isinstance(container, list):  # The other items keep their numbers.
            container[key] = None
            break
        del container[key]
        if container:
            break
    return text


def likely_names(wanted: str, names: list[str]) -> str:
    """The end of a message about a missing column: the first names, and any close to it."""
    listed = excerpt(names)
    if listed.endswith("..."):
        folded = {name.casefold(): name for name in names}
        alike = get_close_matches(wanted.casefold(), folded, cutoff=0.7)
        listed += f", but there is {folded[alike[0]]!r}" if alike else ""
    return f" among {listed}"


def field_names(record: dict[str, Any]) -> list[str]:
    """The names to offer in a message, with those one level down."""
    names = []
    for name, value in record.items():
        inner = value[0] if isinstance(value, list) and value else value
        names += [f"{name}.{key}" for key in inner] if isinstance(inner, dict) and inner else [name]
    return names
