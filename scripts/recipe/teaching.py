"""The steps that need the teacher: training it, finding what it doubts, and labelling text."""

import io
import random
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from functools import cache
from multiprocessing import get_context
from pathlib import Path

import numpy as np
import torch
from tqdm import tqdm

from spacy_st.files import write_atomically

from . import sources
from .quantisation import quantised
from .sources import OUR_STYLE, Passage
from .teacher import Teacher, fine_tune, load_teacher, predict


def _sample(passages: list[Passage], **sizes: int) -> list[Passage]:
    rng = random.Random(0)
    return [
        passage
        for source, size in sizes.items()
        for passage in rng.sample([p for p in passages if p.source == source], size)
    ]


def train_teacher(path: Path) -> None:
    """Four passes over EST, with real text twice and our own sentences a part at a time."""
    est, picked = sources.est_passages("train"), sources.picked_passages()
    own = sources.own_passages("train")
    partial = _sample(sources.partly_labelled_passages(), wikigold=1100, wikiwars=800, wnut=900)
    epochs = [
        est + own[0::2] + partial,
        est + own[1::2] + picked + partial[0::8],
        est + own[0::4] + picked[0::2] + partial[1::8],
        est + own[1::4] + picked[1::2] + partial[2::8],
    ]
    fine_tune(load_teacher(None), epochs, 8e-5, path)


def doubtful_passages(
    teacher: Path, wanted: dict[str, int], among: int = 3
) -> list[tuple[str, str]]:
    """For each source, the texts that the teacher is least sure of, one in every `among`."""
    seen: Counter[str] = Counter()
    passages = []
    for source, text in sources.unlabelled_texts():
        letters = sum(character.isalpha() for character in text)
        if seen[source] < among * wanted[source] and len(text) < 240 and letters > 0.6 * len(text):
            seen[source] += 1
            passages.append(sources.unlabelled_passage(source, text))
    guesses = predict(_labeller(teacher), passages)
    # Dividing by the root of the length favours neither long passages nor short ones.
    doubt = [(1 - p[:, OUR_STYLE].max(1)).sum() / len(p) ** 0.5 for p in guesses]
    ranked = [passages[index] for index in np.argsort(doubt)[::-1]]
    return [
        (source, passage.text)
        for source, count in wanted.items()
        for passage in [p for p in ranked if p.source == source][:count]
    ]


def label_text(teacher: Path, folder: Path) -> None:
    """Store the teacher's probabilities for the unlabelled texts, a shard at a time."""
    jobs = [
        (teacher, shard, texts) for shard, texts in sources.shards(folder) if not shard.exists()
    ]
    # A process for each core beats threads, which wait for each other at every layer.
    with ProcessPoolExecutor(mp_context=get_context("spawn")) as pool:
        list(tqdm(pool.map(_label_shard, jobs), "labelling", len(jobs)))


def _label_shard(job: tuple[Path, Path, list[tuple[str, str]]]) -> None:
    teacher, shard, texts = job
    torch.set_num_threads(1)
    passages = [sources.unlabelled_passage(*text) for text in texts]
    buffer = io.BytesIO()
    np.save(buffer, np.concatenate(predict(_labeller(teacher), passages)))
    write_atomically(shard, buffer.getvalue())


@cache
def _labeller(path: Path) -> Teacher:
    sample = sources.est_passages("train")[::40] + sources.own_passages("train")[::200]
    return quantised(load_teacher(path), sample)
