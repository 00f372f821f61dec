"""Where a store keeps its trained models."""

import os
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from ..errors import KbreadError
from .database import Store


def model_folder(store: Store, id_: str) -> Path:
    return store.folder / "models" / id_


def current_model(store: Store) -> Path | None:
    with store.reading() as db:
        rows = db.execute("SELECT id FROM models ORDER BY run DESC LIMIT 1").fetchall()
    return model_folder(store, rows[0][0]) if rows else None


def latest_part(store: Store, part: str) -> Path | None:
    """Return the folder of this part, such as "ccg", in the latest model that has it."""
    with store.reading() as db:
        rows = db.execute("SELECT id FROM models ORDER BY run DESC").fetchall()
    return next(filter(Path.is_dir, (model_folder(store, id_) / part for (id_,) in rows)), None)


def require_model(store: Store) -> Path:
    folder = current_model(store)
    if folder is None or not folder.is_dir():
        cause = "the store has no trained model" if folder is None else "the model's files are missing"
        raise KbreadError(cause, file=folder or store.folder, cure="Train one with `kbread train CORPUS`.")
    return folder


@contextmanager
def drafting(folder: Path) -> Iterator[Path]:
    """Yield a folder to fill, which becomes `folder` only if the block succeeds. Hold a lock meanwhile."""
    draft = folder.with_name(".draft")
    shutil.rmtree(draft, ignore_errors=True)
    draft.mkdir(parents=True)
    try:
        yield draft
        for file in filter(Path.is_file, draft.rglob("*")):
            with file.open("rb+") as written:
                os.fsync(written.fileno())
        draft.rename(folder)
    finally:
        shutil.rmtree(draft, ignore_errors=True)
