"""Text and labelled text to spaCy's `Doc`."""

import re
from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Iterator
from itertools import accumulate

from spacy.language import Language
from spacy.tokens import Doc, Span

from ..errors import InputError
from ..labels import SPANS_KEY
from .labelled import Labelled, Mark
from .problems import Report, excerpt, warn
from .stuck_tokens import split_stuck
from .timex import Paragraph

PHRASES_KEY = f"{SPANS_KEY}_phrases"
MAX_WORD_CHARACTERS = 200

_SHOWN_TOKENS = 20
_LONG_WORD = re.compile(rf"(?<!\S)(\S{{{MAX_WORD_CHARACTERS + 1},}})( ?)")
_FINAL_STOP = re.compile(r"""\.["'”’)\]]*(?:\s*$|\s*\n|\s+["'“‘(\[]*[A-Z])""")
_SURROGATE = re.compile("[\ud800-\udfff]")


def without_surrogates(text: str) -> str:
    """Put U+FFFD for each lone surrogate, which UTF-8 cannot hold. Offsets stay the same."""
    return text if text.isascii() else _SURROGATE.sub("\ufffd", text)


def tokenize(nlp: Language, text: str) -> Doc:
    """`nlp.make_doc` for any text.

    spaCy's tokenizer takes quadratic time or worse in a stretch without spaces, so a very long
    one stays a single token. Markup is parted from the words that it touches, and so is
    punctuation after a combining accent.
    """
    text = without_surrogates(text)
    return split_stuck(nlp, _keeping_long_words(nlp, text), text, MAX_WORD_CHARACTERS)


def _keeping_long_words(nlp: Language, text: str) -> Doc:
    words: list[str] = []
    spaces: list[bool] = []
    *parts, rest = _LONG_WORD.split(text)
    if not parts:
        return nlp.make_doc(text)
    for before, word, space in zip(parts[0::3], parts[1::3], parts[2::3], strict=True):
        tokens = nlp.make_doc(before)
        words += [token.text for token in tokens] + [word]
        spaces += [bool(token.whitespace_) for token in tokens] + [bool(space)]
    tokens = nlp.make_doc(rest)
    words += [token.text for token in tokens]
    spaces += [bool(token.whitespace_) for token in tokens]
    return Doc(nlp.vocab, words, spaces)


def to_docs(nlp: Language, records: Iterable[Labelled], report: Report) -> Iterator[Doc]:
    """A record that can make no `Doc` is reported and left out."""
    for record in records:
        try:
            yield to_doc(nlp, record, report)
        except InputError as error:
            report(str(error))


def to_doc(nlp: Language, labelled: Labelled, report: Report = warn) -> Doc:
    """Make a gold `Doc`, with the spans in `doc.ents` and any phrases in `doc.spans`.

    Spans that miss token boundaries or overlap are reported. Their tokens are left missing
    (`ent_iob == 0`), like those of the `unknown` stretches. A span takes in a sentence's last full
    stop where the tokenizer leaves that on its last word, as in "Oct."
    """
    doc = _tokens_of(nlp, labelled)
    tokens = _TokenFinder(doc, labelled, report)
    marks = sorted({tokens.trim(mark) for mark in labelled.spans})
    covered = {mark: tokens.touching(mark.start, mark.end) for mark in marks}
    claims = _claims(len(doc), covered.values())
    contested_before = [0, *accumulate(count > 1 for count in claims)]
    entities = []
    for mark, indices in covered.items():
        if (span := tokens.span(mark)) is None:
            continue
        if contested_before[indices.stop] > contested_before[indices.start]:
            tokens.complain(mark, "overlaps another span")
        else:
            entities.append(span)
    unknown = _claims(len(doc), (tokens.touching(*stretch) for stretch in labelled.unknown))
    missing = {index for index in range(len(doc)) if claims[index] or unknown[index]}
    missing -= {index for entity in entities for index in range(entity.start, entity.end)}
    doc.set_ents(entities, missing=[doc[index : index + 1] for index in missing])
    if labelled.phrases is not None:
        # NONE marks a stretch that only looks like a phrase.
        phrases = (tokens.span(tokens.trim(m)) for m in labelled.phrases if m.label != "NONE")
        doc.spans[PHRASES_KEY] = [phrase for phrase in phrases if phrase is not None]
    return doc


def _claims(length: int, ranges: Iterable[range]) -> list[int]:
    """How many of the ranges hold each index, in linear time however much they overlap."""
    steps = [0] * (length + 1)
    for indices in filter(None, ranges):
        steps[indices.start] += 1
        steps[indices.stop] -= 1
    return list(accumulate(steps))


def _tokens_of(nlp: Language, labelled: Labelled) -> Doc:
    text, words = labelled.text, labelled.words
    if words is None:
        if len(text) > nlp.max_length:
            raise InputError(
                f"{labelled.source}: a labelled text may have {nlp.max_length:,} characters, "
                f"and this has {len(text):,}; split it into paragraphs"
            )
        return tokenize(nlp, text)
    spaces, position = [], 0
    for word, following in zip(words, [*words[1:], ""], strict=False):
        spaces.append(text.startswith(" " + following, position + len(word)))
        position += len(word) + spaces[-1]
    spelled = "".join(word + " " * space for word, space in zip(words, spaces, strict=True))
    if spelled != text or not all(words):
        raise InputError(f"{labelled.source}: the tokens do not spell {excerpt(text)}")
    return Doc(nlp.vocab, [without_surrogates(word) for word in words], spaces, tags=labelled.tags)


class _TokenFinder:
    """Finds the tokens at character offsets."""

    def __init__(self, doc: Doc, labelled: Labelled, report: Report) -> None:
        self.doc, self.labelled, self.report = doc, labelled, report
        self.starts = [token.idx for token in doc]
        self.ends = [token.idx + len(token) for token in doc]

    def trim(self, mark: Mark) -> Mark:
        """Annotation tools let a selection take in the spaces around it."""
        text = self.labelled.text[mark.start : mark.end]
        if not text.strip():
            return mark
        start = mark.start + len(text) - len(text.lstrip())
        return Mark(start, mark.end - (len(text) - len(text.rstrip())), mark.label)

    def touching(self, start: int, end: int) -> range:
        return range(bisect_right(self.ends, start), bisect_left(self.starts, end))

    def span(self, mark: Mark) -> Span | None:
        """The tokens that make up exactly this mark, or None after a report."""
        found = self.touching(mark.start, mark.end)
        if found and self.starts[found[0]] == mark.start and self._ends(found[-1], mark.end):
            return Span(self.doc, found.start, found.stop, without_surrogates(mark.label))
        nearest = [token.text for token in self.doc[found.start : found.stop][:_SHOWN_TOKENS]]
        self.complain(mark, f"misses the boundaries of the tokens {excerpt(nearest)}")
        return None

    def _ends(self, token: int, offset: int) -> bool:
        beyond = self.ends[token] - offset
        return beyond == 0 or (beyond == 1 and bool(_FINAL_STOP.match(self.labelled.text, offset)))

    def complain(self, mark: Mark, problem: str) -> None:
        record = self.labelled
        source = record.source_at(mark.start) if isinstance(record, Paragraph) else record.source
        text = excerpt(record.text[mark.start : mark.end])
        self.report(f"{source}: {text} ({mark.label}, {mark.start}-{mark.end}) {problem}")
