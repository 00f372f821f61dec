"""Save and load dataclasses whose fields are all arrays."""

from dataclasses import fields
from pathlib import Path
from typing import Any, TypeVar

import numpy as np

Part = TypeVar("Part")


def save_arrays(folder: Path, **parts: Any) -> None:
    for name, part in parts.items():
        if part is not None:
            arrays = {field.name: getattr(part, field.name) for field in fields(part)}
            np.savez(folder / f"{name}.npz", allow_pickle=False, **arrays)


def load_arrays(kind: type[Part], folder: Path, name: str) -> Part:
    with np.load(folder / f"{name}.npz") as file:
        return kind(**file)
