"""Array helpers shared by every layer."""

from collections.abc import Callable
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]
Function = TypeVar("Function", bound=Callable[..., Any])


def compiled(function: Function) -> Function:
    """Compile with numba, without the GIL, and cached on disk.

    The cache does not notice edits in other files, so a compiled function calls only those of its own.
    """
    import numba

    try:
        return numba.njit(cache=True, nogil=True, error_model="numpy")(function)
    except RuntimeError:  # nowhere to write a cache
        return numba.njit(nogil=True, error_model="numpy")(function)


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
