"""The compiled core of contact building: merge slot intervals at each location, then take running sums.

No (household, point) pair is ever listed, so the cost does not depend on the length of a slot.
"""

from typing import Any

import numpy as np

from venuemix.arrays import Array
from venuemix.compiling import compiled, compiled_step

# Columns of a row. A home stay has the purpose -1: it is there only to make its location private.
HOUSEHOLD, FIRST, STOP, PERSON, PURPOSE, LOCATION = range(6)


@compiled
def slot_rows(
    block: Any, codes: Any, slots: tuple[int, int, bool], part: int, parts: int, rows: Array
) -> tuple[int, int]:
    """Fill `rows` with the stays that this part needs. Gives their number, and that of the private ones left out."""
    household, person, location, purpose, start, end = block
    household_rank, location_rank, purpose_rank, home = codes
    origin, length, overlap = slots
    chosen, total, private = np.empty(len(start), np.uint32), 0, 0
    for row in range(len(start)):  # without a branch, as none of these tests can be foreseen
        is_ours = np.uint32(location[row]) % np.uint32(parts) == part
        at_home = home[np.uint32(household[row])] == location[row]
        chosen[np.uint64(total)] = row
        total, private = total + (is_ours & ~at_home), private + (is_ours & at_home)
    for count in range(total):
        row = chosen[count]
        begins, ends = np.uint32(start[row] - origin), np.uint32(end[row] - origin)
        round_up, divisor = np.uint32(length - 1), np.uint32(length)
        first = np.uint32(begins if overlap else begins + round_up) // divisor
        stop = np.uint32(ends + round_up) // divisor
        rows[count, HOUSEHOLD], rows[count, PERSON] = household_rank[household[row]], person[row]
        rows[count, FIRST], rows[count, STOP] = first, max(int(stop), int(first) + 1) if overlap else stop
        rows[count, PURPOSE], rows[count, LOCATION] = purpose_rank[purpose[row]], location_rank[location[row]]
    return total, private


@compiled
def merge_spells(rows: Array, offsets: Array, purposes: int, venues: Any, person_places: Array) -> Any:
    """Merge each household's public stays at each location into spells, written over the top of `rows`.

    Fills in each location's main purpose and its persons, and each person's locations. Gives the spells'
    offsets by location, and the numbers of private stays and of stays too short to be in a slot.
    """
    main_purpose, place_persons = venues
    spell_offsets, last_place = np.zeros(len(offsets), np.int64), np.full(len(person_places), -1, np.int32)
    slots, reach, reached_by = np.zeros((3, purposes), np.int64)
    spells, private, too_short = 0, 0, 0
    for place in range(len(offsets) - 1):
        group, last = offsets[place], offsets[place + 1]
        best, counted = -1, np.int64(place) << 32
        while group < last:
            household, after, is_home = rows[group, HOUSEHOLD], group, False
            while after < last and rows[after, HOUSEHOLD] == household:
                is_home, after = is_home or rows[after, PURPOSE] < 0, after + 1
            private += (after - group) * is_home
            own_first_spell = spells
            for row in range(group, group if is_home else after):
                first, stop, person, purpose = (
                    rows[row, FIRST],
                    rows[row, STOP],
                    rows[row, PERSON],
                    rows[row, PURPOSE],
                )
                if after - group == 1 or last_place[person] != place:  # the first test spares a cache miss
                    if after - group > 1:
                        last_place[person] = place
                    person_places[person] += 1
                    place_persons[place] += 1
                if stop <= first:
                    too_short += 1
                    continue
                if reached_by[purpose] != counted + household + 1:
                    if reached_by[purpose] <= counted:
                        slots[purpose] = 0
                    reached_by[purpose], reach[purpose] = counted + household + 1, 0
                slots[purpose] += max(0, stop - max(first, reach[purpose]))
                reach[purpose] = max(reach[purpose], stop)
                if best < 0 or slots[purpose] > slots[best] or (slots[purpose] == slots[best] and purpose < best):
                    best = purpose
                if spells > own_first_spell and first <= rows[spells - 1, STOP]:
                    rows[spells - 1, STOP] = max(rows[spells - 1, STOP], stop)
                else:
                    rows[spells, HOUSEHOLD], rows[spells, FIRST], rows[spells, STOP] = household, first, stop
                    spells += 1
            group = after
        main_purpose[place], spell_offsets[place + 1] = best, spells
    return spell_offsets, private, too_short


@compiled_step
def _first_place(edges: Array, slot: int) -> int:
    """np.searchsorted, whose compiled form costs every process a tenth of a second of imports."""
    low, high = 0, len(edges)
    while low < high:
        middle = (low + high) // 2
        low, high = (middle + 1, high) if edges[middle] < slot else (low, middle)
    return low


@compiled
def sweep(spells: Array, offsets: Array) -> Array:
    """Cut each location's time into stretches in which no one comes or goes.

    Gives the stretches that hold someone, as location, first slot, slots and size. The spells' first and stop
    become numbers of stretches.
    """
    stretches, count = np.empty((2 * len(spells), 4), np.int32), 0
    change, is_edge, number = np.zeros(0, np.int64), np.zeros(0, np.bool_), np.zeros(0, np.int64)
    edges = np.zeros(0, np.int64)
    for place in range(len(offsets) - 1):
        own = spells[offsets[place] : offsets[place + 1]]
        if not len(own):
            continue
        low, high = own[0, FIRST], own[0, STOP]
        for row in range(len(own)):
            low, high = min(low, own[row, FIRST]), max(high, own[row, STOP])
        width = high - low + 1
        sparse = width > 16 * len(own) + 200  # a few visits in a long time: step by edge and not by slot
        if sparse:
            edges = np.empty(2 * len(own), np.int64)
            for row in range(len(own)):
                edges[2 * row], edges[2 * row + 1] = own[row, FIRST], own[row, STOP]
            edges = edges[np.argsort(edges, kind="mergesort")]
            width = len(edges)
        if width > len(change):
            change, is_edge = np.zeros(2 * width, np.int64), np.zeros(2 * width, np.bool_)
            number = np.zeros(2 * width, np.int64)
        for row in range(len(own)):
            for column in range(FIRST, STOP + 1):
                at = _first_place(edges, own[row, column]) if sparse else own[row, column] - low
                own[row, column], is_edge[at] = at, True
                change[at] += 1 if column == FIRST else -1
        size = 0
        for at in range(width):
            if is_edge[at]:
                slot = edges[at] if sparse else low + at
                if size:
                    stretches[count - 1, 2] = slot - stretches[count - 1, 1]
                size, number[at], change[at], is_edge[at] = size + change[at], count, 0, False
                if size:
                    stretches[count, 0], stretches[count, 1], stretches[count, 3] = place, slot, size
                    count += 1
        for row in range(len(own)):
            own[row, FIRST], own[row, STOP] = number[own[row, FIRST]], number[own[row, STOP]]
    return stretches[:count]


@compiled
def add_household_totals(spells: Array, slots_before: Array, contacts_before: Array, totals: Array) -> None:
    """Add each spell's points and contacts to its household's row of `totals`."""
    for row in range(len(spells)):
        household, first, stop = spells[row, HOUSEHOLD], spells[row, FIRST], spells[row, STOP]
        totals[household, 0] += slots_before[stop] - slots_before[first]
        totals[household, 1] += contacts_before[stop] - contacts_before[first]
