"""The relations and anchors of our own phrases, marked apart from the spans and the grammar."""

import re

from .locations import asset_path

Structure = tuple[str, list[str]]

_ANCHOR = re.compile(r"\[([^]]*)\]")


def read_anchors() -> dict[str, Structure]:
    """For the words of each marked phrase in dev and test, its relation and its anchors."""
    files = (asset_path(f"corpus/{part}-anchors.txt").read_text("utf8") for part in ("dev", "test"))
    lines = [line for text in files for line in text.splitlines() if not line.startswith("# ")]
    return {_ANCHOR.sub(r"\1", line): (line.split("[")[0], _ANCHOR.findall(line)) for line in lines}
