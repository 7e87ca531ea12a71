"""Number the distinct ids of a stream of text. Ids are compared byte for byte, so 007 is not 7."""

from collections.abc import Callable
from typing import Any

import numpy as np

from venuemix.arrays import Array, grown
from venuemix.compiling import compiled, compiled_step
from venuemix.records.bits import copy_eight, eight_bytes
from venuemix.records.text import Text

MAX_LOAD = 0.7
NUMBERED_IDS = 1 << 25
FIRST_ROOM = 1 << 22


@compiled_step
def _home_slot(key: Any, scope: Any, mask: Any) -> Any:
    mixed = (key ^ (key >> np.uint64(31)) ^ (scope << np.uint64(24))) * np.uint64(0x9E3779B97F4A7C15)
    return (mixed >> np.uint64(32)) & mask


@compiled
def _rehash(slots: Array, larger: Array) -> None:
    mask = np.uint64(len(larger) - 1)
    for old in range(len(slots)):
        if slots[old, 1]:
            slot = _home_slot(slots[old, 0], slots[old, 1] >> np.uint64(32), mask)
            while larger[slot, 1]:
                slot = (slot + np.uint64(1)) & mask
            larger[slot, 0], larger[slot, 1] = slots[old, 0], slots[old, 1]


@compiled_step
def _store(cells: Any, row: int, scope: int, stored: Any, code: int) -> None:
    (data, start, stop), (text, offsets, scopes) = cells, stored
    source, target, length = start[row], offsets[code], stop[row] - start[row]
    if length <= 8 and source + 8 <= len(data):  # `text` has room to spare, and the next id writes over the excess
        copy_eight(data, source, text, target)
    else:
        for step in range(length):
            text[target + step] = data[source + step]
    offsets[code + 1], scopes[code] = target + length, scope


@compiled
def _by_number(cells: Any, scopes: Array, codes: Array, numbered: Array, stored: Any, state: Any) -> tuple[Array, int]:
    """Turn `codes` from the ids' own numbers into their codes. Gives the rows that need hashing, and the new count."""
    (count, insert, scoped), owners = state, stored[2]
    left, left_count = np.empty(len(codes), np.int64), 0
    for row in range(len(codes)):
        number = np.uint32(codes[row])
        code = numbered[number] - 1 if number < len(numbered) else -1
        if number >= len(numbered) or (scoped and code >= 0 and owners[np.uint32(code)] != scopes[row]):
            left[left_count], left_count = row, left_count + 1
        elif code < 0 and insert:
            _store(cells, row, scopes[row], stored, count)
            code, count, numbered[number] = count, count + 1, count + 1
        codes[row] = code
    return left[:left_count], count


@compiled
def _by_hash(
    cells: Any, keys: Array, scopes: Array, slots: Array, stored: Any, count: int, insert: bool
) -> tuple[Array, int]:
    (data, start, stop), (text, offsets, _) = cells, stored
    mask = np.uint64(len(slots) - 1)
    codes = np.empty(len(keys), np.int32)
    # Touching every slot first lets the cache misses overlap, which the branching loop below cannot.
    for row in range(len(keys)):
        codes[row] = slots[_home_slot(keys[row], np.uint64(scopes[row]), mask), 1]
    for row in range(len(keys)):
        key, scope, length = keys[row], np.uint64(scopes[row]), stop[row] - start[row]
        slot, code = _home_slot(key, scope, mask), -1
        while slots[slot, 1]:
            if slots[slot, 0] == key and slots[slot, 1] >> np.uint64(32) == scope:
                found = np.int64(slots[slot, 1] & np.uint64(0xFFFFFFFF)) - 1
                same = length <= 8 or offsets[found + 1] - offsets[found] == length
                if same and length > 8:
                    known, cell = offsets[found], start[row]
                    for step in range(0, length, 8):
                        at = min(step, length - 8)
                        same &= eight_bytes(text, known + at) == eight_bytes(data, cell + at)
                if same:
                    code = int(found)
                    break
            slot = (slot + np.uint64(1)) & mask
        if code < 0 and insert:
            _store(cells, row, scopes[row], stored, count)
            code, count = count, count + 1
            slots[slot, 0], slots[slot, 1] = key, (scope << np.uint64(32)) | np.uint64(count)
        codes[row] = code
    return codes, count


class IdTable:
    """Gives each new id a code of its own, counting from 0. With scopes, one id under two scopes counts as two."""

    def __init__(self, large: bool = False) -> None:
        """A `large` table is twice as fast on ids such as 1, 2, 3, but does not give codes in order of arrival."""
        room = FIRST_ROOM * large  # these arrays take memory only where they are written to
        self._numbered = np.zeros(NUMBERED_IDS * large, np.int32)
        self._slots = np.zeros((16, 2), np.uint64)  # key; scope and code + 1
        self._text = np.empty(8 * room, np.uint8)
        self._offsets = np.zeros(room + 1, np.int64)
        self._scopes = np.empty(room, np.int32)
        self._count = self._hashed = 0

    def __len__(self) -> int:
        return self._count

    def add(self, ids: Text, scopes: Array | None = None) -> Array:
        most = self._count + len(ids)
        self._text = grown(self._text, self._offsets[self._count] + ids.total_bytes + 8)
        self._offsets, self._scopes = grown(self._offsets, most + 1), grown(self._scopes, most)
        return self._codes(ids, scopes, insert=True)

    def find(self, ids: Text) -> Array:
        """Codes, with -1 for ids that were never added."""
        return self._codes(ids, None, insert=False)

    def _codes(self, ids: Text, scopes: Array | None, insert: bool) -> Array:
        stored, is_scoped = (self._text, self._offsets, self._scopes), scopes is not None
        scopes = np.zeros(len(ids), np.int32) if scopes is None else scopes
        codes, left = np.empty(len(ids), np.int32), np.s_[:]
        if len(self._numbered) and (ids.short_numbers >= 0).any():
            codes, state = ids.short_numbers.copy(), (self._count, insert, is_scoped)
            cells = (ids.data, ids.start, ids.stop)
            left, self._count = _by_number(cells, scopes, codes, self._numbered, stored, state)  # type: ignore[assignment]
        if len(rest := ids.take(left)):
            self._make_room(len(rest) * insert)
            cells, before = (rest.data, rest.start, rest.stop), self._count
            codes[left], self._count = _by_hash(cells, rest.keys, scopes[left], self._slots, stored, before, insert)
            self._hashed += self._count - before
        return codes

    def _make_room(self, more: int) -> None:
        if self._hashed + more > MAX_LOAD * len(self._slots):
            larger = np.zeros((1 << int((self._hashed + more) / MAX_LOAD).bit_length(), 2), np.uint64)
            _rehash(self._slots, larger)
            self._slots = larger

    @property
    def ids(self) -> Text:
        return Text(self._text, self._offsets[: self._count], self._offsets[1 : self._count + 1])

    @property
    def scopes(self) -> Array:
        return self._scopes[: self._count]


def distinct(column: Text) -> tuple[list[str], Array]:
    """The distinct cells, and each row's place among them."""
    table = IdTable()
    codes = table.add(column)
    return table.ids.strings(), codes


def mapped(column: Text, change: Callable[[str], str]) -> Text:
    values, codes = distinct(column)
    return Text.of(map(change, values)).take(codes)


def matching(column: Text, test: Callable[[str], object]) -> Array:
    values, codes = distinct(column)
    return np.array([bool(test(value)) for value in values], bool)[codes]


def id_order(ids: Text) -> Array:
    """An order of distinct ids that depends on them alone, and not on where in the file each first came."""
    numbers = ids.short_numbers
    if not (len(ids) and numbers.min() >= 0 and numbers.max() < 8 * len(ids)):
        return np.argsort(ids.keys)
    rows = np.full(numbers.max() + 1, -1, np.int32)  # ids such as 1, 2, 3 come into the same order without a sort
    rows[numbers] = np.arange(len(ids), dtype=np.int32)
    return rows[rows >= 0]
