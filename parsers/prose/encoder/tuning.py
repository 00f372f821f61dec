"""Tune the encoder and its heads on the lessons. A run that was killed goes on from its last checkpoint."""

# pyright: reportMissingImports=false, reportAttributeAccessIssue=false

import logging
import math
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import torch
from safetensors.torch import load_file, save_file
from torch.nn import functional

from .heads import UNITS, Heads, PairPlaces, SpanPlaces, summands, weight_shapes
from .lessons import Lesson
from .pretrained import Pretrained
from .runtime import Encoder
from .targets import UNLABELLED_WEIGHT
from .windows import FIRST_CAPITAL_SHAPE, Window

_log = logging.getLogger(__name__)

_STEP_PIECES, _LENGTH_STEP = 300, 4
_BODY_RATE, _HEAD_RATE, _WARM_UP = 7e-5, 1.5e-3, 0.06
_DROPOUT, _BLANKED_PIECES = 0.15, 0.15
_NAME_WEIGHT, _KIND_WEIGHT = 0.3, 0.3  # against that of the relations
_CHECKPOINT_SECONDS = 60


class Learner(torch.nn.Module):
    meanings: Any  # of the relations' descriptions

    def __init__(self, pretrained: Pretrained, kinds: int, relations: Sequence[str]) -> None:
        """`relations` describes each in words. Those that are described alike share what they learn."""
        super().__init__()
        self.pretrained = pretrained
        self.register_buffer("meanings", pretrained.meanings(relations), persistent=False)
        shapes = weight_shapes(kinds, len(relations)) | {"meaning": (UNITS, self.meanings.shape[1])}
        self.heads = torch.nn.ParameterDict({name: _initial(name, shape) for name, shape in shapes.items()})

    def weights(self) -> dict[str, Any]:
        weights = dict(self.heads.items())
        return weights | {"relation": weights["relation"] + weights.pop("meaning") @ self.meanings.T}

    def loss(self, lessons: Sequence[Lesson]) -> Any:
        device = self.meanings.device
        tokens = self._token_vectors(lessons)
        sums = functional.pad(summands(tokens).cumsum(0), (0, 0, 0, 0, 1, 0))
        heads = Heads(
            self.weights(), tokens, sums, partial(functional.dropout, p=_DROPOUT, training=self.training)
        )
        token_starts, span_starts, pair_starts = (
            np.cumsum([0, *sizes])
            for sizes in zip(
                *(
                    (one.window.end - one.window.first, len(one.kind), len(one.pairs.subject))
                    for one in lessons
                ),
                strict=True,
            )
        )

        def joined(columns: Any, starts: Any = None) -> Any:
            parts = (
                columns
                if starts is None
                else [one + start for one, start in zip(columns, starts, strict=False)]
            )
            return torch.from_numpy(np.concatenate(parts)).to(device)

        _, spans, name_targets, name_weights, kind, kind_weights, pairs, targets = zip(*lessons, strict=True)
        spans = heads.spans(
            SpanPlaces(*(joined(column, token_starts) for column in zip(*spans, strict=True)))
        )
        origins = [span_starts] * 2 + [token_starts] * 3 + [None] * 2
        relations = heads.relations(spans, PairPlaces(*map(joined, zip(*pairs, strict=True), origins)))
        row, relation, chance, weight = map(
            joined, zip(*targets, strict=True), [pair_starts, None, None, None]
        )
        chances, weights = torch.zeros_like(relations), torch.full_like(relations, UNLABELLED_WEIGHT)
        chances[row, relation], weights[row, relation] = chance, weight
        kinds = heads.kinds(spans)
        is_of_kind = joined(kind)[:, None] == torch.arange(kinds.shape[1], device=device)
        return (
            _misfit(relations, chances, weights)
            + _NAME_WEIGHT * _misfit(heads.names(spans), joined(name_targets), joined(name_weights))
            + _KIND_WEIGHT * _misfit(kinds, is_of_kind, joined(kind_weights)[:, None])
        )

    def _token_vectors(self, lessons: Sequence[Lesson]) -> Any:
        windows, device = [lesson.window for lesson in lessons], self.meanings.device
        length = max(map(_padded_length, windows))

        def padded(rows: list[np.ndarray]) -> Any:
            return torch.from_numpy(np.stack([np.pad(row, (0, length - len(row))) for row in rows])).to(
                device
            )

        pieces, shapes = padded([one.pieces for one in windows]), padded([one.shapes for one in windows])
        mask = padded([np.ones_like(one.pieces) for one in windows])
        if self.training:  # lest it learn the names by heart
            is_blanked = (torch.rand(pieces.shape, device=device) < _BLANKED_PIECES) & (
                shapes >= FIRST_CAPITAL_SHAPE
            )
            pieces = pieces.masked_fill(is_blanked, self.pretrained.blank_piece)
        with torch.autocast(device.type, torch.bfloat16, enabled=self.training and _has_bfloat16(device)):
            vectors = self.pretrained(pieces, shapes, mask).flatten(0, 1).float()
        ends = np.hstack([one.ends + number * pieces.shape[1] for number, one in enumerate(windows)])
        return vectors[torch.from_numpy(ends).to(device)].mean(0)


def load_pretrained(name: str, seed: int) -> Pretrained:
    torch.manual_seed(seed)  # for the layers that are added to it
    return Pretrained(name)


@contextmanager
def _in_fixed_order() -> Iterator[None]:
    """With several threads, torch otherwise sums the gradient of an indexing in any order."""
    settings = torch.utils.deterministic
    was_on = torch.are_deterministic_algorithms_enabled()
    warned, filled = torch.is_deterministic_algorithms_warn_only_enabled(), settings.fill_uninitialized_memory
    torch.use_deterministic_algorithms(True, warn_only=True)
    settings.fill_uninitialized_memory = False  # a check that takes a tenth of the time
    try:
        yield
    finally:
        torch.use_deterministic_algorithms(was_on, warn_only=warned)
        settings.fill_uninitialized_memory = filled


@_in_fixed_order()
def tune(
    learner: Learner, lessons: Sequence[Lesson], epochs: int, seed: int, checkpoint: Path | None
) -> None:
    learner.to("cuda" if torch.cuda.is_available() else "cpu").train()
    tuned = {name: weights for name, weights in learner.named_parameters() if weights.requires_grad}
    body = [weights for name, weights in tuned.items() if name.startswith("pretrained.body.")]
    added = [weights for name, weights in tuned.items() if not name.startswith("pretrained.body.")]
    optimiser = torch.optim.AdamW([{"params": body}, {"params": added}], weight_decay=0.01, fused=True)
    random = np.random.default_rng(seed)
    steps = [step for _ in range(epochs) for step in _steps(lessons, random)]
    done = _resume(checkpoint, tuned, optimiser) if checkpoint and checkpoint.exists() else 0
    started = saved = time.monotonic()
    for number in range(done, len(steps)):
        torch.manual_seed(seed * len(steps) + number)  # by the step, so that a resumed run ends the same
        progress = (number + 1) / (len(steps) + 1)
        for group, rate in zip(optimiser.param_groups, (_BODY_RATE, _HEAD_RATE), strict=True):
            group["lr"] = rate * min(progress / _WARM_UP, (1 - progress) / (1 - _WARM_UP))
        optimiser.zero_grad()
        learner.loss(steps[number]).backward()
        torch.nn.utils.clip_grad_norm_(tuned.values(), 1.0)
        optimiser.step()
        now = time.monotonic()
        left = (now - started) / (number + 1 - done) * (len(steps) - number - 1)
        _log.info("Tuning the encoder: %d%%, %d:%02d left", 100 * progress, *divmod(left, 60))
        if checkpoint and (now - saved >= _CHECKPOINT_SECONDS or number + 1 == len(steps)):
            _save(checkpoint, tuned, optimiser, number + 1)
            saved = now


def finished(learner: Learner, reads_passages: bool) -> Encoder:
    """A GPU gains nothing from 8-bit weights, so an encoder that was tuned on one keeps all its bits."""
    heads = {name: weights.detach().cpu().numpy() for name, weights in learner.weights().items()}
    graph = learner.pretrained.to_onnx(eight_bits=not torch.cuda.is_available())
    return Encoder(graph, learner.pretrained.tokenizer_json, heads, reads_passages)


def _steps(lessons: Sequence[Lesson], random: np.random.Generator) -> list[list[Lesson]]:
    """Make a pass in groups of one padded length and one size.

    Torch compiles and keeps kernels for each shape that it meets, which is dear in time and memory.
    """
    lengths, groups = np.array([_padded_length(lesson.window) for lesson in lessons]), []
    for length in np.unique(lengths).tolist():
        alike, size = random.permutation(np.flatnonzero(lengths == length)), math.ceil(_STEP_PIECES / length)
        groups += np.split(alike, range(size, len(alike), size))
    return [[lessons[number] for number in groups[group]] for group in random.permutation(len(groups))]


def _padded_length(window: Window) -> int:
    return _LENGTH_STEP * math.ceil(len(window.pieces) / _LENGTH_STEP)


def _initial(name: str, shape: tuple[int, ...]) -> Any:
    if name.endswith("bias"):
        return torch.nn.Parameter(torch.full(shape, -2.0 if name == "name bias" else -5.0))
    return torch.nn.Parameter(torch.randn(shape) * 0.03)


def _misfit(logits: Any, targets: Any, weights: Any) -> Any:
    return functional.binary_cross_entropy_with_logits(
        logits, targets.float(), weights.float(), reduction="sum"
    )


def _has_bfloat16(device: Any) -> bool:
    """Without the instructions for it, bfloat16 is slower than single precision."""
    return torch.cuda.is_bf16_supported() if device.type == "cuda" else torch.cpu._is_avx512_bf16_supported()


def _save(file: Path, tuned: dict[str, Any], optimiser: Any, steps: int) -> None:
    tensors = {name: weights.detach() for name, weights in tuned.items()} | {"steps": torch.tensor(steps)}
    for name, weights in tuned.items():
        tensors |= {f"{name}/{part}": values for part, values in optimiser.state[weights].items()}
    file.parent.mkdir(parents=True, exist_ok=True)
    save_file(tensors, draft := file.with_suffix(".draft"))
    draft.replace(file)


@torch.no_grad()
def _resume(file: Path, tuned: dict[str, Any], optimiser: Any) -> int:
    """Return the number of steps that were done."""
    tensors = load_file(file)
    steps = int(tensors.pop("steps"))
    for key, values in tensors.items():
        name, _, part = key.partition("/")
        if part:
            optimiser.state[tuned[name]][part] = values.to(tuned[name].device)
        else:
            tuned[name].copy_(values)
    _log.warning("Tuning resumes after step %s.", f"{steps:,}")
    return steps
