"""The manual's examples run, and its links lead somewhere."""

import re
from pathlib import Path

import pytest
import spacy

from comparison import peers

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
# The examples of each release's manual, which must run for good. Never edit them.
RELEASED = sorted(ROOT.glob("tests/released-examples/*/*.md"))


def examples(page):
    return re.findall(r"^```python\n(.*?)^```", page.read_text("utf8"), re.S | re.M)


def stand_in_for_small_english():
    nlp = spacy.blank("en")
    nlp.add_pipe("entity_ruler").add_patterns([{"label": "GPE", "pattern": "Denver"}])
    return nlp


@pytest.mark.parametrize(
    "page",
    [page for page in PAGES if examples(page)] + RELEASED,
    ids=lambda page: f"{page.parent.name}/{page.name}" if page in RELEASED else page.name,
)
def test_examples(page, tmp_path, monkeypatch):
    load = spacy.load

    def load_without_download(name, **settings):
        if name != "en_core_web_sm":
            return load(name, **settings)
        with monkeypatch.context() as plain:
            plain.setattr(spacy, "load", load)
            return peers.small_english() or stand_in_for_small_english()

    monkeypatch.setattr(spacy, "load", load_without_download)
    monkeypatch.chdir(tmp_path)
    namespace = {}
    for number, example in enumerate(examples(page), 1):
        exec(compile(example, f"{page.name}, example {number}", "exec"), namespace)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links(page):
    prose = re.sub(r"```.*?```|`[^`\n]*`", "", page.read_text("utf8"), flags=re.S)
    for name, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", prose):
        target = page.parent / name if name else page
        assert target.exists(), name
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text("utf8"), re.M)
            assert anchor in [re.sub(r"[^\w -]", "", h.lower()).replace(" ", "-") for h in headings]
