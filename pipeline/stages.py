"""The seam at which a flow turns the pipeline's stages into tasks."""

from collections.abc import Callable
from typing import Protocol, TypeVar

Result = TypeVar("Result")


class Stage(Protocol):
    def __call__(self, name: str, work: Callable[[], Result]) -> Result: ...


def directly(name: str, work: Callable[[], Result]) -> Result:
    return work()
