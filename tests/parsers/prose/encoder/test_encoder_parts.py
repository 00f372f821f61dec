import numpy as np
import pytest
from kbread.kb.snapshot_files import open_snapshot
from kbread.kb.store import Store
from kbread.parsers.interface import Document, Prior
from kbread.parsers.learning.calibration import logit, sigmoid
from kbread.parsers.mentions.knowledge import Knowledge
from kbread.parsers.prose.encoder.cascade import pooled
from kbread.parsers.prose.encoder.heads import (
    UNITS,
    VIEWS,
    Heads,
    PairPlaces,
    SpanPlaces,
    summands,
    weight_shapes,
)
from kbread.parsers.prose.encoder.opinion import EncoderOpinion
from kbread.parsers.prose.encoder.runtime import open_tokenizer
from kbread.parsers.prose.encoder.windows import cut_windows
from kbread.pipeline.reading.shards import Job
from kbread.pipeline.training.parsers import CombinedModel

TEXT = "Ada Quill (1870–1950) founded Zorbex. She was born in Denver. It rained."


@pytest.fixture(scope="module")
def text(demo_model_store):
    job = Job.of(Store(demo_model_store), Prior(), 0.5)
    front = CombinedModel.load(job.model).parts["prose"].front
    return front.prepare([Document("", TEXT)], Knowledge(open_snapshot(job.snapshot)), Prior())


@pytest.fixture(scope="module")
def tokenizer(tiny_encoder):
    return open_tokenizer((tiny_encoder / "tokenizer.json").read_text())


def test_each_token_points_at_its_own_pieces(text, tokenizer):
    windows = cut_windows(text, np.array([True, True, False]), tokenizer, passages=False)
    spelled = [
        tokenizer.decode(window.pieces[first : last + 1].tolist())
        for window in windows
        for first, last in window.ends.T
    ]
    assert spelled[:4] == ["ada", "quill", "( born", "1870"]
    assert spelled[-6:] == ["ada quill", "was", "born", "in", "denver", "."]
    assert len(cut_windows(text, np.ones(3, bool), tokenizer, passages=True)) == 1


def test_reading_scores_pairs_as_training_does(text, tokenizer):
    """Reading packs the covered tokens together and uses NumPy. Here they are where they stand, in torch."""
    import torch

    random, tokens, spans = np.random.default_rng(0), text.batch.tokens, text.mentions.spans
    weights = {name: random.normal(0, 0.1, shape) for name, shape in weight_shapes(3, 2).items()}
    windows = cut_windows(text, np.ones(3, bool), tokenizer, passages=False)
    vectors = [random.normal(size=(len(window.pieces), len(VIEWS), UNITS)) for window in windows]
    rows = np.arange(2 * len(text.links))
    read = EncoderOpinion(tokens, windows, vectors, weights).relation_logits(text, rows // 2, 2 + rows % 2)

    in_place = torch.zeros((len(tokens), len(VIEWS), UNITS), dtype=torch.float64)
    for window, pieces in zip(windows, vectors, strict=True):
        in_place[window.first : window.end] = torch.from_numpy(pieces[window.ends].mean(axis=0))
    sums = torch.stack([summands(in_place)[:end].sum(0) for end in range(len(tokens) + 1)])
    heads = Heads({name: torch.from_numpy(values) for name, values in weights.items()}, in_place, sums)
    mentions = heads.spans(SpanPlaces(*map(torch.from_numpy, (spans.first, spans.end))))
    trained = heads.relations(mentions, PairPlaces(*map(torch.from_numpy, PairPlaces.of(text, rows))))
    assert len(read) > 4 and read == pytest.approx(trained[:, 1].numpy())


def test_the_exported_graph_computes_what_the_encoder_does_at_any_length(tiny_encoder):
    import onnxruntime
    import torch
    from kbread.parsers.prose.encoder.pretrained import Pretrained

    encoder = Pretrained(str(tiny_encoder)).eval()
    session = onnxruntime.InferenceSession(encoder.to_onnx(eight_bits=False))
    for length in (3, 50):
        pieces, shapes = np.random.default_rng(length).integers(9, size=(2, 1, length))
        expected = encoder(torch.from_numpy(pieces), torch.from_numpy(shapes)).detach().numpy()
        assert session.run(None, {"pieces": pieces, "shapes": shapes})[0] == pytest.approx(expected, abs=1e-4)


@pytest.mark.parametrize(
    ("own", "fast", "is_believed"),
    [(0.45, 0.45, True), (0.05, 0.9, False), (0.9, 0.05, False), (0.7, 0.001, False), (0.95, 0.001, True)],
)
def test_uncalibrated_readers_must_agree_unless_the_wording_is_new_and_the_encoder_sure(
    own, fast, is_believed
):
    assert (sigmoid(pooled(logit(np.array([own])), logit(np.array([fast]))))[0] > 0.5) == is_believed
