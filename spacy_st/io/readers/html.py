"""The text that a browser would show for a page."""

import re
from collections.abc import Iterator
from typing import Any

HTML_START = re.compile(r"\s*(?:<\?xml[^>]*>\s*)?<(?:!doctype\s+html|html[\s>])", re.IGNORECASE)

_UNSEEN = {
    *("head", "title", "script", "style", "template", "noscript", "noframes", "noembed", "desc"),
    *("iframe", "object", "canvas", "audio", "video", "datalist", "select", "rp", "metadata"),
}
_BLOCKS = {
    *("address", "article", "aside", "blockquote", "button", "caption", "center", "dd", "details"),
    *("dialog", "div", "dl", "dt", "fieldset", "figcaption", "figure", "footer", "form", "header"),
    *("h1", "h2", "h3", "h4", "h5", "h6", "hr", "legend", "li", "main", "nav", "ol", "p", "pre"),
    *("section", "summary", "svg", "table", "td", "text", "textarea", "th", "tr", "ul"),
}
_HIDING_STYLE = re.compile(r"display\s*:\s*none|visibility\s*:\s*hidden", re.IGNORECASE)
_BLOCK_BREAK = "\n\n"  # No phrase crosses a blank line.


def visible_text(markup: str) -> str:
    """A page's text, with a blank line between its paragraphs, headings and cells."""
    from selectolax.lexbor import LexborHTMLParser

    text = "".join(_texts(LexborHTMLParser(markup).root)).replace("\xad", "")
    lines = "\n".join(" ".join(line.split()) for line in text.split("\n"))
    return re.sub(r"\n{3,}", _BLOCK_BREAK, lines).strip()


def _texts(root: Any) -> Iterator[str]:
    """Walks with a stack, since a page may be nested deeper than Python can recurse."""
    pending: list[tuple[Any, bool]] = [(root, False)]
    while pending:
        node, keeps_lines = pending.pop()
        if isinstance(node, str):
            yield node
        elif node.tag == "-text":
            text = node.text_content or ""
            yield text if keeps_lines else text.replace("\n", " ")
        elif node.tag == "br":
            yield "\n"
        elif node.tag and not node.tag.startswith("-") and _is_shown(node):
            if node.tag in _BLOCKS:
                yield _BLOCK_BREAK
                pending.append((_BLOCK_BREAK, False))
            keeps_lines = keeps_lines or node.tag in ("pre", "textarea")
            child = node.last_child
            while child is not None:
                pending.append((child, keeps_lines))
                child = child.prev


def _is_shown(element: Any) -> bool:
    attributes = element.attributes
    is_hidden = "hidden" in attributes or _HIDING_STYLE.search(attributes.get("style") or "")
    return element.tag not in _UNSEEN and not is_hidden
