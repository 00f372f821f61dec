"""Find the files that a user means."""

import glob
import hashlib
import os
from collections.abc import Iterable, Iterator
from pathlib import Path

from ..errors import KbreadError
from .binary import open_on_disk

StrPath = str | os.PathLike[str]

_LITTER_STARTS = (".", "~$", "__MACOSX", "Thumbs.db", "desktop.ini")
_LITTER_ENDS = ("~", ".part", ".partial", ".tmp", ".crdownload")  # backups, and files still arriving


def _is_litter(name: str) -> bool:
    return name.startswith(_LITTER_STARTS) or name.endswith(_LITTER_ENDS)


def _refuse_folder(error: OSError) -> None:
    cause = f"cannot list this folder ({error.strerror})"
    raise KbreadError(cause, file=error.filename, cure="Check its permissions.") from error


def _files_under(folder: Path) -> Iterator[Path]:
    visited = set()
    for parent, folders, names in os.walk(folder, onerror=_refuse_folder, followlinks=True):
        visited.add(Path(parent).resolve())
        folders[:] = sorted(
            name for name in folders if not _is_litter(name) and Path(parent, name).resolve() not in visited
        )
        files = (Path(parent, name) for name in sorted(names) if not _is_litter(name))
        yield from (file for file in files if file.is_file())


def expand_paths(paths: StrPath | Iterable[StrPath], *, allow_empty: bool = False) -> list[Path]:
    """Return each file named by these files, folders and globs once, in a fixed order.

    Folders and globs skip hidden and temporary files. With `allow_empty` they may hold no file at all.
    """
    found: dict[Path, Path] = {}
    for given in [paths] if isinstance(paths, str | os.PathLike) else paths:
        path = Path(given).expanduser()
        if os.path.exists(path):  # noqa: PTH110 - unlike Path.exists, it never raises
            matches = [path]
        elif glob.has_magic(str(path)):
            matches = _matching(path)
        else:
            raise KbreadError("there is no such file or folder", file=path, cure="Check the path.")
        files = [file for match in matches for file in (_files_under(match) if match.is_dir() else [match])]
        if not files and not allow_empty:
            raise KbreadError("no files were found here", file=path, cure="Check the folder or pattern.")
        for file in files:
            found.setdefault(file.resolve(), file)
    return list(found.values())


def _matching(pattern: Path) -> list[Path]:
    """The folders that exist are no part of the pattern, whatever brackets their names hold."""
    root = next(filter(os.path.exists, pattern.parents), pattern.parents[-1])
    names = glob.glob(str(pattern.relative_to(root)), root_dir=root, recursive=True)  # noqa: PTH207 - skips hidden files
    return [root / name for name in sorted(names) if not _is_litter(Path(name).name)]


def file_digest(path: Path) -> str:
    """Return the SHA-256 of the file as it is on disk."""
    with open_on_disk(path) as stream:
        return hashlib.file_digest(stream, "sha256").hexdigest()
