"""Write a file whole or not at all."""

import os
import secrets
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from ..errors import KbreadError


@contextmanager
def atomic_output(path: Path) -> Iterator[Path]:
    """Yield a hidden path to write to, which takes the place of `path` only if the block succeeds."""
    if path.is_dir():
        raise KbreadError("this is a folder", file=path, cure="Name a file to write.")
    if path.exists() and not path.is_file():  # a device or pipe must be written to, never replaced
        yield path
        return
    target = path.resolve()
    draft = target.with_name(f".{secrets.token_hex(4)}.{target.name[-100:]}")
    try:
        target.parent.mkdir(parents=True, exist_ok=True)
        draft.touch()
        if target.exists():
            draft.chmod(target.stat().st_mode | 0o600)
        yield draft
        with draft.open("rb+") as written:
            os.fsync(written.fileno())
        draft.replace(target)
    except BrokenPipeError:
        raise
    except OSError as error:
        cure = "Check the folder's permissions and free space."
        raise KbreadError(f"cannot write it ({error.strerror or error})", file=path, cure=cure) from error
    finally:
        with suppress(OSError):
            draft.unlink()
