"""The seam at which a flow turns the pipeline's stages into tasks."""

import time
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Protocol, TypeVar

Result = TypeVar("Result")


class Stage(Protocol):
    def __call__(self, name: str, work: Callable[[], Result]) -> Result: ...


def directly(name: str, work: Callable[[], Result]) -> Result:
    return work()


@dataclass
class Timed:
    """Runs stages as another `Stage` does, and keeps the seconds of each, less those inside it."""

    stage: Stage = directly
    seconds: dict[str, float] = field(default_factory=dict)

    def __call__(self, name: str, work: Callable[[], Result]) -> Result:
        self.seconds.setdefault(name, 0.0)
        started, counted = time.monotonic(), sum(self.seconds.values())
        result = self.stage(name, work)
        self.seconds[name] += time.monotonic() - started - (sum(self.seconds.values()) - counted)
        return result
