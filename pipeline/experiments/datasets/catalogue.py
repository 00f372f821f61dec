"""Read the descriptions of data sets in `data_manifests/datasets`."""

import tomllib
from pathlib import Path, PurePosixPath

from pydantic import BaseModel, ConfigDict, Field, ValidationError, field_validator

from .... import data_manifests
from ....kb.errors import KbreadError
from ....kb.files import read_text

DEFAULT_FOLDER = "kbread-data"

_BUNDLED = Path(data_manifests.__file__).with_name("datasets")


class PublishedFile(BaseModel):
    model_config = ConfigDict(extra="forbid")

    url: str = Field(pattern=r"^https?://")
    member: str | None = None  # a file in the zip at `url`, or with a final slash, a folder to pack as tar
    sha256: str | None = None  # of the file or member as published


class Dataset(BaseModel):
    model_config = ConfigDict(extra="forbid")

    summary: str = ""
    credit: str = ""
    licence: str = ""
    files: dict[str, PublishedFile]  # by their path in the data folder

    @field_validator("files")
    @classmethod
    def _stay_inside(cls, files: dict[str, PublishedFile]) -> dict[str, PublishedFile]:
        for path in files:
            if (
                PurePosixPath(path).is_absolute()
                or ".." in PurePosixPath(path).parts
                or set(path) & set("\\:")
            ):
                raise ValueError(f"{path} is outside the data folder")
        return files


def bundled_datasets() -> dict[str, Dataset]:
    return {path.stem: _load(path) for path in sorted(_BUNDLED.glob("*.toml"))}


def find_dataset(name: str) -> Dataset:
    """`name` is a bundled data set's, or the path of a user's own description."""
    if name.endswith(".toml"):
        return _load(Path(name))
    if name not in (known := bundled_datasets()):
        raise KbreadError(f"there is no data set {name!r}", cure=f"Choose from: {', '.join(known)}.")
    return known[name]


def _load(path: Path) -> Dataset:
    try:
        return Dataset.model_validate(tomllib.loads(read_text(path)))
    except tomllib.TOMLDecodeError as error:
        raise KbreadError(f"this is not valid TOML: {error}", file=path) from error
    except ValidationError as error:
        first = error.errors()[0]
        raise KbreadError(f"{'.'.join(map(str, first['loc']))}: {first['msg']}", file=path) from error
