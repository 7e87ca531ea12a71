"""Sort rows of whole numbers into groups."""

import numpy as np

from venuemix.arrays import Array, offsets_of
from venuemix.compiling import compiled, compiled_step


@compiled
def _count(rows: Array, column: int, counts: Array) -> None:
    for row in range(len(rows)):
        counts[rows[row, column]] += 1


@compiled
def _place(rows: Array, column: int, next_free: Array, target: Array) -> None:
    for row in range(len(rows)):
        at = next_free[rows[row, column]]
        next_free[rows[row, column]] = at + 1
        for cell in range(target.shape[1]):
            target[at, cell] = rows[row, cell]


@compiled_step
def _sort_by_insertion(rows: Array, low: int, high: int) -> bool:
    """Sort rows[low:high] by the first two columns, unless they turn out to be far from that order."""
    moves = 0
    for row in range(low + 1, high):
        at = row
        while at > low and (rows[at, 0], rows[at, 1]) < (rows[at - 1, 0], rows[at - 1, 1]):
            for cell in range(rows.shape[1]):
                rows[at, cell], rows[at - 1, cell] = rows[at - 1, cell], rows[at, cell]
            at, moves = at - 1, moves + 1
        if moves > 4 * (row - low) + 64:
            return False
    return True


@compiled
def _sort_groups(rows: Array, offsets: Array) -> None:
    """Each group by its first two columns. Files mostly list households in turn, so insertion is tried first."""
    for group in range(len(offsets) - 1):
        low, high = offsets[group], offsets[group + 1]
        if not _sort_by_insertion(rows, low, high):
            keys, unsorted = np.empty(high - low, np.int64), rows[low:high].copy()
            for row in range(high - low):
                keys[row] = (np.int64(unsorted[row, 0]) << 32) + unsorted[row, 1]
            for at, source in enumerate(np.argsort(keys, kind="mergesort")):
                for cell in range(rows.shape[1]):
                    rows[low + at, cell] = unsorted[source, cell]


def grouped(pieces: list[Array], column: int, groups: int, width: int) -> tuple[Array, Array]:
    """The first `width` columns, by `column` and then by the first two; and each group's offset. Empties `pieces`."""
    counts = np.zeros(groups, np.int32)
    for piece in pieces:
        _count(piece, column, counts)
    offsets = offsets_of(counts)
    rows, next_free = np.empty((offsets[-1], width), np.int32), offsets[:-1].copy()
    pieces.reverse()
    while pieces:
        _place(pieces.pop(), column, next_free, rows)
    _sort_groups(rows, offsets)
    return rows, offsets
