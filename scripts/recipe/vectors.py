"""Classes of words from pretrained vectors, which know far more names than our text holds."""

from collections import defaultdict
from functools import cache
from importlib.util import find_spec
from pathlib import Path

import numpy as np
import srsly
import torch
from numpy.typing import NDArray
from spacy.strings import hash_string  # type: ignore[attr-defined]

from spacy_st.features.typography import plain

from .passages import GRAPH, Passage

PACKAGE = "en_core_web_lg"
Vectors = NDArray[np.float32]

_KMEANS_ROUNDS = 12
_NAME_TYPES = ({"P"}, {"O"}, {"L"}, {"B", "ST", "E"})
_LEVELS = (0.08, 0.2, 0.4, 0.6, 0.85)  # Where a probability is cut, to make a class.


@cache
def word_vectors() -> tuple[dict[str, int], Vectors]:
    """The row of each plain lower-case word, and the rows, centred and of length 1."""
    spec = find_spec(PACKAGE)
    assert spec and spec.origin
    folder = next(Path(spec.origin).parent.glob("*/vocab"))
    rows: dict[int, int] = srsly.read_msgpack(folder / "key2row")  # type: ignore[assignment]
    words: dict[str, int] = {}
    for word in sorted(srsly.read_json(folder / "strings.json"), key=lambda w: not w.isascii()):  # type: ignore[arg-type]
        if (lower := plain(word).lower()).isalpha() and hash_string(word) in rows:
            words.setdefault(lower, rows[hash_string(word)])
    vectors = np.load(folder / "vectors")[list(words.values())]
    return {word: row for row, word in enumerate(words)}, normalised(vectors)


def normalised(vectors: Vectors) -> Vectors:
    vectors = vectors - vectors.mean(0)
    return vectors / np.linalg.norm(vectors, axis=1, keepdims=True)


def spherical_kmeans(vectors: Vectors, count: int) -> Vectors:
    """The centres of so many clusters."""
    centres = vectors[np.random.default_rng(0).choice(len(vectors), count, replace=False)]
    for _ in range(_KMEANS_ROUNDS):
        groups = torch.from_numpy(nearest(vectors, centres))
        sums = torch.zeros(centres.shape).index_add_(0, groups, torch.from_numpy(vectors)).numpy()
        centres = sums / (np.linalg.norm(sums, axis=1, keepdims=True) + 1e-9)
    return centres


def nearest(vectors: Vectors, centres: Vectors) -> NDArray[np.intp]:
    parts = np.array_split(vectors, len(vectors) // 10_000 + 1)
    return np.concatenate([(part @ centres.T).argmax(1) for part in parts])


def name_types(passages: list[Passage], inputs: Vectors) -> NDArray[np.intp]:
    """Class each word by how likely it is to name a person, an organisation or a place.

    A small network learns that from the labels that capitalised words have in the passages.
    `inputs` has a row for each word. The network is too small to remember single words, so the
    classes mean the same for the words that the student never sees.
    """
    shares = _label_shares(passages)
    rows, counts = list(shares), torch.tensor(np.array(list(shares.values())), dtype=torch.float32)
    totals = counts.sum(1, keepdim=True)
    targets = counts / totals * totals.clamp(max=9).sqrt()
    known = torch.from_numpy(inputs[rows])
    torch.manual_seed(0)
    layers = torch.nn.Dropout(0.15), torch.nn.Linear(known.shape[1], 96), torch.nn.ReLU()
    network = torch.nn.Sequential(*layers, torch.nn.Linear(96, counts.shape[1]))
    optimizer = torch.optim.AdamW(network.parameters(), 1e-3, weight_decay=0.1)
    for _ in range(6):
        for batch in torch.randperm(len(rows)).split(128):
            (-(network(known[batch]).log_softmax(1) * targets[batch]).sum(1).mean()).backward()
            optimizer.step()
            optimizer.zero_grad()
    with torch.no_grad():
        probabilities = network.eval()(torch.from_numpy(inputs)).softmax(1).numpy()
    levels = np.searchsorted(_LEVELS, probabilities[:, :3])
    return 1 + np.ravel_multi_index(tuple(levels.T), (len(_LEVELS) + 1,) * 3)


def _label_shares(passages: list[Passage]) -> dict[int, NDArray[np.float64]]:
    """For each word's row: how often, with a capital, it has each type of name, or none."""
    types = [GRAPH.states_where(labels.__contains__) for labels in _NAME_TYPES]
    table = np.column_stack([*types, ~np.any(types, 0)])
    words = word_vectors()[0]
    counts: dict[int, NDArray[np.float64]] = defaultdict(lambda: np.zeros(table.shape[1]))
    for passage in passages:
        starts = passage.starts.tolist()
        for token, (start, end) in enumerate(zip(starts, [*starts[1:], None], strict=True)):
            if passage.text[start].isupper():
                row = words.get(plain(passage.text[start:end].rstrip()).lower())
                allowed = passage.mask[token] @ table
                if row is not None and allowed.sum() <= 2:
                    counts[row] += allowed / allowed.sum()
    return counts
