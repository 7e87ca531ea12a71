"""The compiled core of contact building: merge slot intervals at each location, then take running sums.

No (household, point) pair is ever listed, so the cost does not depend on the length of a slot.
"""

from typing import Any

import numpy as np

from venuemix.arrays import Array, compiled

# Columns of a row. A home stay has the purpose -1: it is there only to make its location private.
HOUSEHOLD, FIRST, STOP, PERSON, PURPOSE, LOCATION = range(6)


@compiled
def slot_rows(block: Any, codes: Any, slots: tuple[int, int, bool], part: int, parts: int) -> tuple[Array, int]:
    """The rows of a block that this part's locations need, and the number of private stays among the rest."""
    household, person, location, purpose, start, end = block
    household_rank, location_rank, purpose_rank, home = codes
    origin, length, overlap = slots
    rows, count, private = np.empty((len(start), 6), np.int32), 0, 0
    for row in range(len(start)):
        if parts > 1 and location[row] % parts != part:
            continue
        if home[household[row]] == location[row]:
            private += 1
            continue
        begins, ends = np.uint32(start[row] - origin), np.uint32(end[row] - origin)
        round_up, divisor = np.uint32(length - 1), np.uint32(length)
        first = np.uint32(begins if overlap else begins + round_up) // divisor
        stop = np.uint32(ends + round_up) // divisor
        rows[count, HOUSEHOLD], rows[count, PERSON] = household_rank[household[row]], person[row]
        rows[count, FIRST], rows[count, STOP] = first, max(int(stop), int(first) + 1) if overlap else stop
        rows[count, PURPOSE], rows[count, LOCATION] = purpose_rank[purpose[row]], location_rank[location[row]]
        count += 1
    return rows[:count].copy(), private


@compiled
def count_groups(rows: Array, column: int, counts: Array) -> None:
    for row in range(len(rows)):
        counts[rows[row, column]] += 1


@compiled
def place_in_groups(rows: Array, column: int, next_free: Array, grouped: Array) -> None:
    for row in range(len(rows)):
        at = next_free[rows[row, column]]
        next_free[rows[row, column]] = at + 1
        for cell in range(grouped.shape[1]):
            grouped[at, cell] = rows[row, cell]


@compiled
def _sort_rows(rows: Array) -> None:
    """By the first two columns. Files mostly list households in turn, so insertion is tried first."""
    moves = 0
    for row in range(1, len(rows)):
        at = row
        while at and (rows[at, 0], rows[at, 1]) < (rows[at - 1, 0], rows[at - 1, 1]):
            for cell in range(rows.shape[1]):
                rows[at, cell], rows[at - 1, cell] = rows[at - 1, cell], rows[at, cell]
            at, moves = at - 1, moves + 1
        if moves > 4 * row + 64:
            keys, unsorted = np.empty(len(rows), np.int64), rows.copy()
            for each in range(len(rows)):
                keys[each] = (np.int64(rows[each, 0]) << 32) + rows[each, 1]
            for target, source in enumerate(np.argsort(keys, kind="mergesort")):
                for cell in range(rows.shape[1]):
                    rows[target, cell] = unsorted[source, cell]
            return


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
        if last - group > 1:
            _sort_rows(rows[group:last])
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
                if last_place[person] != place:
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
                at = np.searchsorted(edges, np.int64(own[row, column])) if sparse else own[row, column] - low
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
    return stretches[:count].copy()


@compiled
def add_household_totals(spells: Array, slots_before: Array, contacts_before: Array, totals: Any) -> None:
    points, contacts = totals
    for row in range(len(spells)):
        household, first, stop = spells[row, HOUSEHOLD], spells[row, FIRST], spells[row, STOP]
        points[household] += slots_before[stop] - slots_before[first]
        contacts[household] += contacts_before[stop] - contacts_before[first]


@compiled
def person_rows(block: Any, part: int, parts: int) -> Array:
    """Person, start, end and location of this part's persons' stays."""
    _, person, location, _, start, end = block
    rows, count = np.empty((len(start), 4), np.int32), 0
    for row in range(len(start)):
        if end[row] > start[row] and (parts == 1 or person[row] % parts == part):
            rows[count, 0], rows[count, 1], rows[count, 2] = person[row], start[row], end[row]
            rows[count, 3] = location[row]
            count += 1
    return rows[:count].copy()


@compiled
def count_double_booked(rows: Array, offsets: Array) -> int:
    """Persons with two stays at different locations that overlap in time."""
    persons = 0
    for person in range(len(offsets) - 1):
        if offsets[person + 1] - offsets[person] < 2:
            continue
        own = rows[offsets[person] : offsets[person + 1]]
        _sort_rows(own)
        latest = 0
        for row in range(1, len(own)):
            if own[row, 1] < own[latest, 2] and own[row, 3] != own[latest, 3]:
                persons += 1
                break
            if own[row, 2] > own[latest, 2]:
                latest = row
    return persons
