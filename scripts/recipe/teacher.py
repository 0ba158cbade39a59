"""The transformers that label text for the ensemble to learn from. Users never run them."""

import io
import random
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import torch
from numpy.typing import NDArray
from tqdm import tqdm
from transformers import AutoModel, AutoModelForTokenClassification, AutoTokenizer

from spacy_st.files import write_atomically

from .passages import EST_STYLE, GRAPH, NAME_CLASSES, OUR_STYLE, Passage

PRETRAINED, PRETRAINED_ON_NAMES = "FacebookAI/roberta-base", "dslim/bert-base-NER"
_FROZEN_LAYERS = 3  # They would hardly change, and two cores have no time to spare.
_MAX_PIECES = 256
_TRAIN_BATCH_PIECES, _LABEL_BATCH_PIECES = 640, 768
_STEPS_BETWEEN_SAVES = 200
_WARM_UP = 0.06


class Transformer(torch.nn.Module):
    """A pretrained encoder that gives log probabilities for each of spaCy's tokens."""

    tokenizer: Any
    encoder: Any

    def hidden_states(self, passages: list[Passage]) -> torch.Tensor:
        """The last layer [token, channel], read at each token's first piece."""
        pieces = self.tokenizer(
            [" " + passage.text for passage in passages],
            padding=True,
            truncation=True,
            max_length=_MAX_PIECES,
            return_offsets_mapping=True,
            return_tensors="pt",
        )
        ends = np.maximum.accumulate(pieces.pop("offset_mapping")[:, :, 1].numpy() - 1, axis=1)
        width = ends.shape[1]
        firsts = [
            row * width + np.searchsorted(ends[row], passage.starts, "right").clip(max=width - 1)
            for row, passage in enumerate(passages)
        ]
        return self.encoder(**pieces).last_hidden_state.flatten(0, 1)[np.concatenate(firsts)]

    def batches(self, passages: list[Passage], pieces: int) -> Iterator[list[int]]:
        """Indices of passages of like length, about `pieces` word pieces at a time."""
        encoded = self.tokenizer([" " + passage.text for passage in passages])["input_ids"]
        batch: list[int] = []
        for index in sorted(range(len(passages)), key=lambda i: len(encoded[i])):
            batch.append(index)
            if len(batch) * len(encoded[index]) >= pieces:
                yield batch
                batch = []
        if batch:
            yield batch


class NameTeacher(Transformer):
    """BERT as others fine-tuned it on CoNLL-2003's news. Its classes are `NAME_CLASSES`."""

    def __init__(self) -> None:
        super().__init__()
        self.tokenizer = AutoTokenizer.from_pretrained(PRETRAINED_ON_NAMES)
        model = AutoModelForTokenClassification.from_pretrained(PRETRAINED_ON_NAMES)
        self.encoder, self.output = model.bert, model.classifier
        self.columns = [model.config.label2id[name] for name in NAME_CLASSES]

    def forward(self, passages: list[Passage]) -> torch.Tensor:
        """Log probabilities [token, class]."""
        return self.output(self.hidden_states(passages))[:, self.columns].log_softmax(-1)


class Teacher(Transformer):
    """RoBERTa with our labels.

    EST's labellers and our guidelines differ, so each has a correction to a shared output.
    """

    def __init__(self) -> None:
        super().__init__()
        torch.manual_seed(0)
        self.tokenizer = AutoTokenizer.from_pretrained(PRETRAINED)
        self.encoder = AutoModel.from_pretrained(
            PRETRAINED, add_pooling_layer=False, attention_probs_dropout_prob=0.0
        )
        self.encoder.embeddings.requires_grad_(False)
        self.encoder.encoder.layer[:_FROZEN_LAYERS].requires_grad_(False)
        self.output = torch.nn.Linear(self.encoder.config.hidden_size, 3 * len(GRAPH))
        torch.nn.init.zeros_(self.output.weight)

    def forward(self, passages: list[Passage]) -> torch.Tensor:
        """Log probabilities [token, style, state]."""
        # Half-width numbers are four times as fast where the processor has them.
        halved = self.training and torch.cpu._is_avx512_bf16_supported()
        with torch.autocast("cpu", enabled=halved):
            hidden = self.hidden_states(passages)
        logits = self.output(hidden.float()).view(-1, 3, len(GRAPH))
        return (logits[:, :2] + logits[:, 2:]).log_softmax(-1)

    def loss(self, passages: list[Passage]) -> torch.Tensor:
        """Minus the log probability of the allowed states, so partial labels need nothing more."""
        allowed = torch.from_numpy(np.concatenate([passage.mask for passage in passages]))
        styles = [EST_STYLE if p.source == "est" else OUR_STYLE for p in passages]
        style = np.repeat(styles, [len(passage.starts) for passage in passages])
        scores = self(passages)[np.arange(len(style)), style]
        return -scores.masked_fill(~allowed, -torch.inf).logsumexp(-1).mean()


def load_teacher(path: Path | None) -> Teacher:
    teacher = Teacher()
    if path is not None:
        teacher.load_state_dict(torch.load(path, weights_only=True))
    return teacher


def _save(state: object, path: Path) -> None:
    buffer = io.BytesIO()
    torch.save(state, buffer)
    write_atomically(path, buffer.getvalue())


def fine_tune(teacher: Teacher, epochs: list[list[Passage]], rate: float, path: Path) -> None:
    """Train on each list in turn and save to `path`. An interrupted run takes up its checkpoint."""
    rng = random.Random(0)
    steps = []
    for passages in epochs:
        passages = rng.sample(passages, len(passages))
        batches = list(teacher.batches(passages, _TRAIN_BATCH_PIECES))
        steps += [[passages[i] for i in batch] for batch in rng.sample(batches, len(batches))]
    body = [weights for weights in teacher.encoder.parameters() if weights.requires_grad]
    groups: list[dict[str, Any]] = [{"params": body}, {"params": teacher.output.parameters()}]
    optimizer = torch.optim.AdamW(groups, fused=True)
    checkpoint, done = path.with_suffix(".checkpoint"), 0
    if checkpoint.exists():
        done, weights, moments = torch.load(checkpoint, weights_only=True)
        teacher.load_state_dict(weights)
        optimizer.load_state_dict(moments)
    teacher.train()
    teacher.encoder.encoder.layer[:_FROZEN_LAYERS].eval()
    for step in tqdm(range(done, len(steps)), desc="teacher", mininterval=10):
        progress = (step + 0.5) / len(steps)
        scale = min(progress / _WARM_UP, (1 - progress) / (1 - _WARM_UP))
        # The output layer starts from nothing, so it moves faster.
        for group, factor in zip(optimizer.param_groups, (1, 10), strict=True):
            group["lr"] = rate * scale * factor
        teacher.loss(steps[step]).backward()
        torch.nn.utils.clip_grad_norm_(teacher.parameters(), 1.0, foreach=True)
        optimizer.step()
        optimizer.zero_grad()
        if (step + 1) % _STEPS_BETWEEN_SAVES == 0:
            _save((step + 1, teacher.state_dict(), optimizer.state_dict()), checkpoint)
    _save(teacher.state_dict(), path)
    checkpoint.unlink(missing_ok=True)


def predict(teacher: Transformer, passages: list[Passage]) -> list[NDArray[np.float16]]:
    """Each passage's probabilities, with a row for each token."""
    results = {}
    with torch.inference_mode():
        for batch in teacher.eval().batches(passages, _LABEL_BATCH_PIECES):
            probabilities = teacher([passages[i] for i in batch]).exp().half()
            parts = probabilities.split([len(passages[i].starts) for i in batch])
            results.update({i: part.numpy() for i, part in zip(batch, parts, strict=True)})
    return [results[i] for i in range(len(passages))]


def word_embeddings() -> dict[str, NDArray[np.float32]]:
    """The pretrained input vectors of the pieces that start a word."""
    teacher = Teacher()
    table = teacher.encoder.embeddings.word_embeddings.weight.numpy()
    pieces = sorted(teacher.tokenizer.get_vocab().items())
    return {piece[1:]: table[number] for piece, number in pieces if piece.startswith("Ġ")}
