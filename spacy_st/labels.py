"""The paper's labels (Table 3). docs/labels.md says how they are used."""

SPANS_KEY = "spatiotemporal"

GLOSSARY = {
    "L": "Named location",
    "D": "Calendar date or clock time",
    "G": "Spatial term, such as 'west of'",
    "T": "Temporal term, such as 'hours before'",
    "O": "Organisation",
    "P": "Person",
    "ST": "Named street or road",
    "B": "Named building or site",
    "W": "Web link",
    "UL": "Unnamed location",
    "US": "Unnamed street",
    "UB": "Unnamed building",
    "E": "Event or holiday",
}
LABELS = tuple(GLOSSARY)
TERMS = ("G", "T")
PLACE_LABELS = frozenset({"G", "L", "ST", "B", "UL", "US", "UB"})
TIME_LABELS = frozenset({"T", "D"})
NOT_SPATIOTEMPORAL = frozenset({"P", "O", "W"})

# None drops the label.
ONTONOTES: dict[str, str | None] = {
    **dict.fromkeys(LABELS),
    "L": "LOC",
    "ST": "FAC",
    "B": "FAC",
    "D": "DATE",
    "T": "TIME",
    "E": "EVENT",
    "P": "PERSON",
    "O": "ORG",
}

FROM_ONTONOTES = {
    **{name: label for label, name in ONTONOTES.items() if name},
    "GPE": "L",
}

COLORS = {
    "G": "#c9efc2",
    "L": "#7fd18b",
    "ST": "#8fd9c4",
    "B": "#b5d97a",
    "UL": "#dcedc8",
    "US": "#cdeee4",
    "UB": "#e6f0b8",
    "T": "#cfe3ff",
    "D": "#8fbcf7",
    "E": "#ffd98a",
    "P": "#d9b8f5",
    "O": "#ffb8a8",
    "W": "#dddddd",
    "PLACE": "#7fd18b",
    "TIME": "#8fbcf7",
}
