"""Count the people who are in two places at once, whatever the order of their stays."""

from typing import Any

import numpy as np

from venuemix.arrays import Array
from venuemix.compiling import compiled
from venuemix.contacts.grouping import grouped
from venuemix.records.overlaps import Overlaps
from venuemix.records.stays import StayRecords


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


def double_booked(records: StayRecords, part: int, parts: int) -> int:
    """This part's share of the count. Most files list each person's day in turn, and were counted as they were read."""
    if records.in_two_places is not None:
        return records.in_two_places * (part == 0)
    total = 0
    for turn in (part, part + parts):  # two turns, as the home stays are needed too and would double the memory
        pieces, overlaps = [], Overlaps()
        for block in records.blocks():
            rows = np.empty((len(block.start), 4), np.int32)
            pieces.append(rows[: _select(tuple(block), turn, 2 * parts, rows)])
        overlaps.add(*np.ascontiguousarray(grouped(pieces, 0, records.person_codes, 4)[0].T))
        assert overlaps.count is not None
        total += overlaps.count
    return total
