"""How much of the machine this process may use."""

import os

THREADS_VARIABLE = "VENUEMIX_THREADS"
_LIBRARY_POOLS = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "NUMBA_NUM_THREADS")


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def threads() -> int:
    granted = os.environ.get(THREADS_VARIABLE, "")
    return max(1, min(cores(), int(granted))) if granted.isdigit() else cores()


def limit_threads(count: int) -> None:
    """Call before numpy or pyarrow load.

    Their own pools get one thread: our matrices are small, and a sum split over threads would make the last
    digits depend on the machine.
    """
    os.environ[THREADS_VARIABLE] = str(count)
    os.environ.update(dict.fromkeys((*_LIBRARY_POOLS, "ARROW_IO_THREADS", "RAYON_NUM_THREADS"), "1"))
