"""How a session's labels are shown: colours, keys and guidelines."""

from itertools import cycle
from pathlib import Path
from string import ascii_lowercase
from typing import NamedTuple

from markdown_it import MarkdownIt

from ..labels import COLORS, GLOSSARY
from .settings import Settings

# The rules of docs/labels.md, which an installed package lacks. A test keeps the two the same.
OUR_GUIDELINES = Path(__file__).with_name("guidelines.md")
_PALETTE = (
    *("#8fbcf7", "#7fd18b", "#ffd98a", "#d9b8f5", "#ffb8a8"),
    *("#8fd9c4", "#f7b8dc", "#dde27c", "#c8ccd4", "#e2c19f"),
)


class LegendEntry(NamedTuple):
    """A label's button: what the label means, its colour, and its key if one was free."""

    label: str
    meaning: str
    color: str
    key: str


def legend(settings: Settings) -> list[LegendEntry]:
    """Give each label a colour and a key: its first letter, or else the next key that is free."""
    keys: dict[str, str] = {}
    for label in settings.labels:
        initial = label[0].lower()
        if initial in ascii_lowercase and initial not in keys.values():
            keys[label] = initial
    free = (key for key in "1234567890" + ascii_lowercase if key not in keys.values())
    is_ours, palette = _has_our_labels(settings), cycle(_PALETTE)
    return [
        LegendEntry(
            label,
            GLOSSARY.get(label, "").partition(",")[0] if is_ours else "",
            COLORS[label] if is_ours and label in GLOSSARY else next(palette),
            keys.get(label) or next(free, ""),
        )
        for label in settings.labels
    ]


def guidelines_html(settings: Settings) -> str:
    """Render the guidelines. HTML in the Markdown stays text, and nothing is linked or fetched."""
    text = settings.guidelines
    if text is None and _has_our_labels(settings):
        text = OUR_GUIDELINES.read_text("utf8")
    markdown = MarkdownIt("js-default").disable(["image", "link", "autolink"])
    return markdown.render(text or "Add your own guidelines with `--guidelines FILE`.")


def _has_our_labels(settings: Settings) -> bool:
    """Tell whether most labels are ours. A lone "P" among other names need not mean a person."""
    return 2 * sum(label in GLOSSARY for label in settings.labels) > len(settings.labels)
