"""Numba settings and idioms that keep the first run's compilation short.

Numba compiles a function again for each literal that it is passed, so constants are passed as NumPy scalars.
Slice assignments and library sorts each cost seconds, so the compiled code here has loops.
Numba cannot tell the type of an empty list, so one is written as `[example][:0]`.
"""

from collections.abc import Callable
from typing import Any

import numpy as np
from numba import njit

_SETTINGS: dict[str, Any] = {"cache": True, "error_model": "numpy", "no_cfunc_wrapper": True}

NO_SLOT: Any = np.int64(0)
NOT_AGREEING: Any = np.bool_(False)


def compiled(function: Callable[..., Any]) -> Callable[..., Any]:
    return njit(**_SETTINGS)(function)


def compiled_inner(function: Callable[..., Any]) -> Callable[..., Any]:
    """For a hot function that makes and returns no array, and so need not count references to any."""
    settings: dict[str, Any] = {**_SETTINGS, "_nrt": False}
    return njit(**settings)(function)


@compiled
def ranked(scores: np.ndarray, most: int) -> np.ndarray:
    """Return the positions of up to `most` scores above -inf, the highest first and ties in order."""
    order, count = np.empty(min(most, len(scores)) + 1, np.int64), 0
    for candidate in range(len(scores)):
        if scores[candidate] > -np.inf:
            place = count
            while place and scores[order[place - 1]] < scores[candidate]:
                order[place] = order[place - 1]
                place -= 1
            order[place], count = candidate, min(count + 1, len(order) - 1)
    return order[:count]
