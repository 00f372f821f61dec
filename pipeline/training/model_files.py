"""The format version of a saved model, and what can be read of one without loading its parsers."""

import json
from pathlib import Path

from ...kb.errors import KbreadError
from ...parsers.interface import Quality

# Raise it when a feature, the tokeniser, the lexicon or a part's files change. See upgrade.py.
MODEL_FORMAT = 2


def write_format(folder: Path) -> None:
    (folder / "format.json").write_text(json.dumps({"version": MODEL_FORMAT}), encoding="utf-8")


def model_format(model: Path) -> int:
    """Refuse a model that a later kbread wrote. Format 1 recorded no version."""
    file = model / "format.json"
    version = json.loads(file.read_text(encoding="utf-8"))["version"] if file.exists() else 1
    if version > MODEL_FORMAT:
        cause = f"the model has format {version}, and this kbread knows formats up to {MODEL_FORMAT}"
        raise KbreadError(
            cause, file=model, cure="Upgrade kbread, or train again with `kbread train CORPUS`."
        )
    return version


def parts_folder(model: Path) -> Path:
    """Return where a model's parts are in the present format. An older model has them once it is upgraded."""
    return model if model_format(model) == MODEL_FORMAT else model / f"format-{MODEL_FORMAT}"


def write_quality(folder: Path, quality: dict[str, Quality]) -> None:
    (folder / "quality.json").write_text(json.dumps(quality, indent=1), encoding="utf-8")


def saved_quality(model: Path) -> dict[str, Quality]:
    saved = json.loads((parts_folder(model) / "quality.json").read_text(encoding="utf-8"))
    return {relation: Quality.of(fields) for relation, fields in saved.items()}
