"""The steps that need a teacher: fine-tuning RoBERTa, and labelling text with either."""

import random
from functools import cache
from pathlib import Path

import numpy as np
from tqdm import tqdm

from . import sources, variation
from .passages import Passage
from .quantisation import quantised
from .shards import Shard
from .teacher import NameTeacher, Transformer, fine_tune, load_teacher, predict


def trained_teacher(work: Path) -> Path:
    """Fine-tune in rounds, but for those that `work` has, and return the last one's file."""
    first, second = work / "first-round.pt", work / "teacher.pt"
    if not first.exists():
        train_first_round(first)
    if not second.exists():
        train_second_round(first, second)
    return second


def train_first_round(path: Path) -> None:
    """Two passes over EST, and one over our sentences, our first labels and the public corpora."""
    est, public = sources.est_passages("train"), sources.partly_labelled()
    own = sources.labelled("own", sources.own_records(later=False))
    picked = sources.labelled("picked", sources.picked_records(sources.FIRST_ROUND))
    names = public["wikigold"] + public["uner"]
    others = _sample(public, btc=1000, wnut=500, wikiwars=500)
    epochs = [est + own[0::2] + picked[0::2] + names + others, est + own[1::2] + picked[1::2]]
    fine_tune(load_teacher(None), epochs, 8e-5, path)


def train_second_round(first: Path, path: Path) -> None:
    """Two more passes, mostly over the disputed passages, EST and the names."""
    est, public = sources.est_passages("train"), sources.partly_labelled()
    own = sources.labelled("own", sources.own_records(later=False))
    kinds = sources.labelled("own", sources.own_records(later=True))
    picked = sources.labelled("picked", sources.picked_records(sources.FIRST_ROUND))
    disputed = sources.labelled("picked", sources.picked_records(sources.SECOND_ROUND))
    names = public["wikigold"] + public["uner"]
    lower = variation.recased(disputed, {str.lower: 0.06})
    epochs = [
        est + disputed + names + lower + own[0::12] + kinds[0::2],
        est + disputed[0::2] + names[0::2] + picked[0::3] + own[6::12],
    ]
    fine_tune(load_teacher(first), epochs, 5e-5, path)


def label(shards: list[Shard], teacher: Path | None) -> None:
    """Store a teacher's probabilities for the shards that lack them. None is the name teacher."""
    for shard in tqdm([shard for shard in shards if not shard.path.exists()], "labelling"):
        if not shard.path.exists():  # Another process may share the work.
            shard.save(np.concatenate(predict(labeller(teacher), shard.passages())))


@cache
def labeller(path: Path | None) -> Transformer:
    """A teacher in eight bits."""
    own = sources.labelled("own", sources.own_records(later=False)[::200])
    teacher = load_teacher(path) if path else NameTeacher()
    return quantised(teacher, sources.est_passages("train")[::40] + own)


def _sample(corpora: dict[str, list[Passage]], **sizes: int) -> list[Passage]:
    rng = random.Random(0)
    return [passage for name, size in sizes.items() for passage in rng.sample(corpora[name], size)]
