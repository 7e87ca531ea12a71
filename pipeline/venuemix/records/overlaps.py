"""Count the people who are in two places at once, in stays that come in order of person and start."""

import numpy as np

from venuemix.arrays import Array
from venuemix.compiling import compiled


@compiled
def _scan(person: Array, start: Array, end: Array, location: Array, state: Array) -> bool:
    """False as soon as a stay is out of order."""
    who, last_start, busy_until, busy_at, counted, count = state
    for row in range(len(person)):
        if person[row] < who or (person[row] == who and start[row] < last_start):
            return False
        if person[row] != who:
            who, busy_until, counted = person[row], start[row], 0
        last_start = start[row]
        if start[row] < min(busy_until, end[row]) and location[row] != busy_at and not counted:
            counted, count = 1, count + 1
        if end[row] > busy_until:
            busy_until, busy_at = end[row], location[row]
    for index, value in enumerate((who, last_start, busy_until, busy_at, counted, count)):
        state[index] = value
    return True


class Overlaps:
    def __init__(self) -> None:
        self._state, self._in_order = np.array([-1, 0, 0, 0, 0, 0]), True

    def add(self, person: Array, start: Array, end: Array, location: Array) -> None:
        self._in_order = self._in_order and _scan(person, start, end, location, self._state)

    @property
    def count(self) -> int | None:
        """None if the stays were not in order."""
        return int(self._state[-1]) if self._in_order else None
