"""Records and phrases in words, for the formats that people read."""

from typing import Any

from ..records import Record


def caption(record: Record) -> str:
    """A record's other fields on one line."""
    return ", ".join(f"{name}: {value}" for name, value in record.fields.items())


def place_name(place: dict[str, Any]) -> str:
    """Such as "Tucson, Arizona, US". Empty for written coordinates."""
    region = place["region"] if place["region"] != place["name"] else None
    country = place["country"] if place["kind"] != "country" else None
    return ", ".join(filter(None, [place["name"], region, country]))


def value_of(phrase: dict[str, Any]) -> str | None:
    """What a phrase resolved to, or None if it was not asked."""
    if time := phrase.get("time"):
        kind = "" if time["kind"] in ("date", "time", "range") else f" ({time['kind']})"
        return f"{'about ' * time['approximate']}{time['value']}{kind}"
    if place := phrase.get("place"):
        name, radius = place_name(place), float(f"{place['radius_km']:.2g}")
        return f"{place['lat']:.4f}, {place['lon']:.4f} ± {radius:g} km" + (name and f" ({name})")
    return "no value" if "time" in phrase else "no point" if "place" in phrase else None


def counted(count: int, noun: str) -> str:
    """Such as "1 point" or "2,000 points"."""
    return f"{count:,} {noun}{'s' * (count != 1)}"
