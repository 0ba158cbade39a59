"""Our own lists in `assets/gazetteer/`: well-known places, other names and nationalities."""

from collections.abc import Iterator

from corpora.locations import asset_path
from spacy_st.errors import InputError
from spacy_st.places.entries import Entry, Usage
from spacy_st.places.names import name_key

_POPULATIONS = {"country": 10_000_000}  # They stand in for prominence.
# These are meant far more often than their populations would suggest.
_STAND_INS = {"Washington/US": 9_000_000, "Newcastle upon Tyne/GB": 1_000_000}
_ALSO_WORDS = {"Ark.", "Del.", "Ida.", "Ill.", "Ills.", "Man.", "Mass.", "Miss.", "Ore.", "Wash."}


def read_own_places() -> Iterator[Entry]:
    for line in _lines("places.tsv"):
        names, kind, lat, lon, radius_km, parent = line.split("\t")
        name, *others = names.split("|")
        entry = Entry(name, kind, float(lat), float(lon), float(radius_km), parent[:2].strip("-"))
        entry.region_code = parent if "." in parent else ""
        entry.population = _POPULATIONS.get(kind, 1_000_000)
        entry.add_names(Usage.ALIAS, *others)
        yield entry


def add_own_names(entries: list[Entry]) -> None:
    """Give the entries our aliases, nationalities and ids."""
    targets = {}
    for entry in sorted(entries, key=lambda entry: entry.population):
        if entry.kind == "town":
            names = [entry.name, *entry.names] if entry.population > 50_000 else [entry.name]
            targets.update({name_key(f"{name}/{entry.country}"): entry for name in names})
        elif entry.kind == "state":
            targets[entry.region_code] = entry
        elif entry.kind == "country" and entry.geonames_id:
            targets[entry.country] = entry
        else:
            aliases = [name for name, usage in entry.names.items() if usage == Usage.ALIAS]
            targets.update(dict.fromkeys([entry.name, *aliases], entry))
    for file, usage in (("aliases.txt", Usage.ALIAS), ("nationalities.txt", Usage.NATIONALITY)):
        for line in _lines(file):
            target, _, listed = line.partition(": ")
            if (found := targets.get(name_key(target) if "/" in target else target)) is None:
                raise InputError(f"{file}: the sources have no {target!r}")
            names = listed.split(", ")
            if usage == Usage.NATIONALITY:
                names += [
                    f"{name}s" for name in names if not name.endswith(("sh", "ch", "se", "s"))
                ]
            for name in names:
                found.add_names(Usage.CODE if name in _ALSO_WORDS else usage, name)
    for line in _lines("ids.txt"):
        name, _, number = line.partition(": ")
        next(e for e in entries if e.name == name and e.kind != "town").geonames_id = int(number)
    for target, population in _STAND_INS.items():
        targets[name_key(target)].population = population


def _lines(name: str) -> list[str]:
    lines = asset_path(f"gazetteer/{name}").read_text("utf8").splitlines()
    return [line for line in lines if line and not line.startswith("#")]
