"""Results go to standard output, everything else to standard error. Users' text is never markup."""

import json
import logging
import re
import sys
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager

_CONTROL = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]")


def plain(text: object) -> str:
    """Make control characters visible, so that a document cannot drive the terminal."""
    return _CONTROL.sub(lambda found: repr(found[0])[1:-1], str(text))


def say(text: object = "") -> None:
    _progress.clear()
    print(plain(text))


def note(text: object) -> None:
    _progress.clear()
    print(plain(text), file=sys.stderr)


def say_json(value: object) -> None:
    _progress.clear()
    print(json.dumps(value, indent=2))


def say_table(rows: Iterable[Sequence[object]], indent: str = "") -> None:
    """Align columns, numbers to the right."""
    rows = list(rows)
    cells = [
        [f"{c:,}" if isinstance(c, int) else f"{c:.3f}" if isinstance(c, float) else plain(c) for c in row]
        for row in rows
    ]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    numeric = [any(isinstance(cell, int | float) for cell in column) for column in zip(*rows, strict=True)]
    for row in cells:
        padded = (
            cell.rjust(width) if right else cell.ljust(width)
            for cell, width, right in zip(row, widths, numeric, strict=True)
        )
        say(indent + "  ".join(padded).rstrip())


class _Progress(logging.Handler):
    """Print the pipeline's warnings, and on a terminal keep its latest step on the last line."""

    _showing = False

    def emit(self, record: logging.LogRecord) -> None:
        if record.levelno >= logging.WARNING:
            note(record.getMessage())
        elif sys.stderr.isatty():
            self.clear()
            # Line wrap is off while it prints, so that one carriage return always takes it back.
            print(f"\x1b[?7l{plain(record.getMessage())} ...\x1b[?7h", end="", file=sys.stderr, flush=True)
            self._showing = True

    def clear(self) -> None:
        if self._showing:
            print("\r\x1b[K", end="", file=sys.stderr, flush=True)
            self._showing = False


_progress = _Progress()


@contextmanager
def messages() -> Iterator[None]:
    logger = logging.getLogger("kbread")
    logger.addHandler(_progress)
    logger.setLevel(logging.INFO)
    logger.propagate = False
    try:
        yield
    finally:
        _progress.clear()
        logger.removeHandler(_progress)
        logger.propagate = True
