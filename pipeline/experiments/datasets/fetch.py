"""Download a data set and check it."""

import gzip
import hashlib
import logging
import shutil
import tarfile
import zipfile
from collections.abc import Callable
from functools import cache, partial
from pathlib import Path, PurePosixPath
from tempfile import TemporaryDirectory
from typing import IO, Any

from ....kb.errors import KbreadError
from ....kb.files import atomic_output
from ....kb.files.paths import StrPath
from .catalogue import DEFAULT_FOLDER, PublishedFile, find_dataset

_log = logging.getLogger(__name__)

_GZIP = b"\x1f\x8b"
_MEGABYTE = 1 << 20


def fetch(name: str, *, data: StrPath = DEFAULT_FOLDER) -> list[Path]:
    """Put a data set's files under `data` and return their paths. Files that are there and sound are kept."""
    files = {Path(data, path): file for path, file in find_dataset(name).files.items()}
    missing = {path: file for path, file in files.items() if not (path.is_file() and _is_sound(path, file))}
    try:
        Path(data).mkdir(parents=True, exist_ok=True)
        with TemporaryDirectory(prefix=".fetch-", dir=data) as scratch:
            download = cache(partial(_download, folder=Path(scratch)))  # one zip may hold several files
            for path, file in missing.items():
                with atomic_output(path) as draft:
                    _unpack(download(file.url), file, draft)
                    if not _is_sound(draft, file):
                        cure = "Try again. If it still differs, the published file has changed."
                        raise KbreadError("the download has the wrong checksum", file=file.url, cure=cure)
    except OSError as error:
        raise KbreadError(f"cannot write there ({error.strerror or error})", file=data) from error
    return list(files)


class _DownloadProgress:
    """The methods that pooch calls on a progress bar."""

    def __init__(self, name: str) -> None:
        self.name, self.total, self._done = name, 0, 0

    def update(self, size: int) -> None:
        self._done += size
        whole = f" of {self.total / _MEGABYTE:,.1f}" if self.total else ""
        _log.info(
            "Downloading %s: %s%s MB",
            self.name,
            f"{min(self._done, self.total or self._done) / _MEGABYTE:,.1f}",
            whole,
        )

    def reset(self) -> None:
        self._done = 0

    def close(self) -> None:
        pass


def _download(url: str, folder: Path) -> Path:
    import pooch

    path = folder / hashlib.sha256(url.encode()).hexdigest()
    progress: Any = _DownloadProgress(PurePosixPath(url).name)
    try:
        pooch.HTTPDownloader(progressbar=progress, chunk_size=_MEGABYTE, timeout=60)(url, str(path), None)
    except OSError as error:  # the errors of requests are among these
        cure = "Check the connection, or put a copy of the file in the data folder."
        raise KbreadError(f"the download failed ({error})", file=url, cure=cure) from error
    return path


def _unpack(download: Path, file: PublishedFile, draft: Path) -> None:
    if file.member is None:
        return _store(partial(download.open, "rb"), draft)
    try:
        with zipfile.ZipFile(download) as archive:
            if file.member.endswith("/"):
                return _pack_folder(archive, file.member, draft)
            return _store(partial(archive.open, file.member), draft)
    except (zipfile.BadZipFile, KeyError) as error:
        raise KbreadError(f"the download is not a zip that holds {file.member}", file=file.url) from error


def _store(open_source: Callable[[], IO[bytes]], draft: Path) -> None:
    """A path that ends in .gz gets gzip, even if the file was published plain."""
    with open_source() as source:
        compress = draft.suffix == ".gz" and source.read(2) != _GZIP
        source.seek(0)
        with gzip.open(draft, "wb") if compress else draft.open("wb") as target:
            shutil.copyfileobj(source, target)


def _pack_folder(archive: zipfile.ZipFile, folder: str, draft: Path) -> None:
    members = [one for one in archive.infolist() if one.filename.startswith(folder) and not one.is_dir()]
    if not members:
        raise KeyError(folder)
    with tarfile.open(draft, "w:gz") as packed:
        for member in members:
            entry = tarfile.TarInfo(
                str(PurePosixPath(member.filename).relative_to(PurePosixPath(folder).parent))
            )
            entry.size = member.file_size
            with archive.open(member) as content:
                packed.addfile(entry, content)


def _is_sound(path: Path, file: PublishedFile) -> bool:
    def matches(opener: Callable[..., Any]) -> bool:
        try:
            with opener(path, "rb") as content:
                return hashlib.file_digest(content, "sha256").hexdigest() == file.sha256
        except (gzip.BadGzipFile, EOFError):
            return False

    return file.sha256 is None or matches(open) or matches(gzip.open)
