"""Bring a model of an earlier format up to date, by training again on the text that it saved.

The new parts go into a subfolder. The model keeps its id, so nothing that it read is read again.
"""

import logging
from pathlib import Path

from filelock import FileLock

from ...kb.errors import KbreadError
from ...kb.snapshot_files import open_snapshot
from ...kb.store import Store
from ...kb.store.models import drafting, latest_part, require_model
from ...kb.store.snapshots import snapshot_folder
from .drift import DriftCheck
from .feedback import judged_sentences
from .model_files import model_format, parts_folder
from .parsers import CombinedModel
from .train import description_of, fit_model, options_of, saved_documents
from .training_set import build_training_set

_log = logging.getLogger(__name__)

_TRAIN_ANEW = "Train a new model with `kbread train CORPUS`."


def usable_model(store: Store) -> Path:
    """Return the folder of the store's model, ready to be loaded."""
    _upgrade(store, model := require_model(store))
    return model


def usable_part(store: Store, part: str) -> Path | None:
    """Return the folder of a part, such as "ccg", of the latest model that has it, ready to be loaded."""
    if (saved := latest_part(store, part)) is None:
        return None
    _upgrade(store, model := saved.parent)
    if not (folder := parts_folder(model) / part).is_dir():
        raise _no_matches(model)
    return folder


def _upgrade(store: Store, model: Path) -> None:
    if (folder := parts_folder(model)).is_dir():
        return
    try:
        # Not the writer's lock: `parse` and the review page must work while a run holds the store.
        with FileLock(model.with_name("upgrade.lock")):
            if not folder.is_dir():  # whoever held the lock may have done it
                trained = _train_again(store, model)
                with drafting(folder) as draft:
                    trained.save(draft)
    except OSError as error:
        cause = f"the model has an earlier format, and cannot be trained again ({error.strerror or error})"
        cure = "Make the store writable, with some free space, and run again."
        raise KbreadError(cause, file=model, cure=cure) from error


def _train_again(store: Store, model: Path) -> CombinedModel:
    if not all((model / name).is_file() for name in ("model.json", "training.parquet")):
        cause = "the model has an earlier format, and its training set is missing"
        raise KbreadError(cause, file=model, cure=_TRAIN_ANEW)
    _log.warning(
        "Model %s has format %d, so it is trained again, once, on the text that it saved. "
        "Evidence, beliefs and verdicts stay as they are.",
        model.name,
        model_format(model),
    )
    description = description_of(model)
    used_learned = description["drift"] and DriftCheck(**description["drift"]).passed
    snapshot = open_snapshot(snapshot_folder(store, "learned" if used_learned else "accepted"))
    options = options_of(model, description["seed"])
    training_set = build_training_set(saved_documents(model), snapshot, options.seed)
    if not training_set.matches:
        raise _no_matches(model)
    return fit_model(training_set, snapshot, options, judged_sentences(store))


def _no_matches(model: Path) -> KbreadError:
    cause = "the model has an earlier format, and the store's beliefs no longer match the text that it saved"
    return KbreadError(cause, file=model, cure=_TRAIN_ANEW)
