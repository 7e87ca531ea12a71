"""Compile the hot loops with numba: cached on disk, and without the GIL.

The cache does not notice edits in other files, so a compiled function calls only those of its own file,
apart from the few instructions in records/bits.py.
"""

from collections.abc import Callable
from typing import Any, TypeVar

import numba

Function = TypeVar("Function", bound=Callable[..., Any])

# Two short cuts lean on numba's insides, so they are taken only with the releases that the tests have run on.
KNOWN_RELEASE = numba.__version__.startswith("0.68.")


def _load_without_the_compiler(dispatcher: Any) -> None:
    """numba sets up its whole compiler before it looks in the cache, which costs each job half a second."""
    from numba.core.runtime import rtsys

    cache = dispatcher._cache

    def load(signature: Any, context: Any) -> Any:
        rtsys.initialize(context)
        if (cached := cache._load_overload(signature, context)) is None:
            context.refresh()
        return cached

    cache.load_overload = load


def _compile(function: Function, **options: Any) -> Function:
    try:
        dispatcher = numba.njit(cache=True, nogil=True, error_model="numpy", **options)(function)
    except RuntimeError:  # nowhere to write a cache
        return numba.njit(nogil=True, error_model="numpy", **options)(function)
    if KNOWN_RELEASE and hasattr(dispatcher, "_cache"):
        _load_without_the_compiler(dispatcher)
    return dispatcher


def compiled(function: Function) -> Function:
    return _compile(function, **{"_nrt": True} if KNOWN_RELEASE else {})


def compiled_step(function: Function) -> Function:
    """For a step in an inner loop that makes no array. It is inlined, and counts no references to those it takes."""
    return _compile(function, **{"_nrt": False, "forceinline": True} if KNOWN_RELEASE else {})
