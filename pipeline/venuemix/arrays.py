"""Array helpers shared by every layer."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]


def grown(values: Array, length: int, fill: float | None = None) -> Array:
    """`values` with room for at least `length` items. It grows by half, so that appending stays cheap."""
    if length <= len(values):
        return values
    larger = np.empty(max(length, len(values) * 3 // 2), values.dtype)
    larger[: len(values)] = values
    if fill is not None:
        larger[len(values) :] = fill
    return larger


def offsets_of(counts: Array) -> Array:
    """Where each group starts when groups of these sizes lie end to end, and where the last one stops."""
    offsets = np.zeros(len(counts) + 1, np.int64)
    np.cumsum(counts, out=offsets[1:])
    return offsets
