"""Tell a user's mistake from a passing fault."""

import errno

from ..kb.errors import KbreadError, TransientError

__all__ = ["KbreadError", "is_transient"]

_TRANSIENT_CODES = (errno.EAGAIN, errno.EBUSY, errno.EIO, errno.ESTALE)


def is_transient(error: BaseException | None) -> bool:
    """Say whether the same work may succeed later, untouched. A mistake in the input never will."""
    if isinstance(error, TransientError | ConnectionError | TimeoutError):
        return True
    if isinstance(error, OSError):
        return error.errno in _TRANSIENT_CODES
    return error is not None and is_transient(error.__cause__)
