"""The error that a user can put right."""

from os import PathLike


class KbreadError(Exception):
    """A mistake in the input or the request. The command line prints it and exits 2."""

    def __init__(
        self,
        cause: str,
        *,
        file: str | PathLike[str] | None = None,
        line: int | None = None,
        cure: str | None = None,
    ) -> None:
        super().__init__(cause)
        self.cause = cause
        self.file = None if file is None else str(file)
        self.line = line
        self.cure = cure

    def __str__(self) -> str:
        place = ", ".join(part for part in (self.file, self.line and f"line {self.line}") if part)
        message = f"{place}: {self.cause}" if place else self.cause
        return f"{message.rstrip('.')}. {self.cure}" if self.cure else message


class TransientError(KbreadError):
    """Nothing is wrong with the request, and trying it again later may work."""
