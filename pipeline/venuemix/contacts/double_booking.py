"""Count the people who are in two places at once."""

from typing import Any

import numpy as np

from venuemix.arrays import Array
from venuemix.compiling import compiled
from venuemix.contacts.grouping import grouped
from venuemix.records.stays import StayRecords

COUNT = 5  # its place in the state of a scan


@compiled
def _scan(person: Array, start: Array, end: Array, location: Array, state: Array) -> bool:
    """Go on through stays that are in order of person and start. False as soon as one is not."""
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


@compiled
def _select(block: Any, part: int, parts: int, rows: Array) -> int:
    _, person, location, _, start, end = block
    count = 0
    for row in range(len(start)):
        if np.uint32(person[row]) % np.uint32(parts) == part:
            rows[count, 0], rows[count, 1], rows[count, 2] = person[row], start[row], end[row]
            rows[count, 3] = location[row]
            count += 1
    return count


def _new_state() -> Array:
    return np.array([-1, 0, 0, 0, 0, 0])


def double_booked(records: StayRecords, part: int, parts: int) -> int:
    """This part's share of the count. Most files list each person's day in turn, and then need no sorting."""
    state = _new_state()
    if all(_scan(block.person, block.start, block.end, block.location, state) for block in records.blocks()):
        return int(state[COUNT]) * (part == 0)
    total = 0
    for turn in (part, part + parts):  # two turns, as the home stays are needed too and would double the memory
        pieces, state = [], _new_state()
        for block in records.blocks():
            rows = np.empty((len(block.start), 4), np.int32)
            pieces.append(rows[: _select(tuple(block), turn, 2 * parts, rows)])
        person, start, end, location = np.ascontiguousarray(grouped(pieces, 0, records.person_codes, 4)[0].T)
        _scan(person, start, end, location, state)
        total += int(state[COUNT])
    return total
