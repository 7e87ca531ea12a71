"""Number the distinct ids of a stream of text. Ids are compared byte for byte, so 007 is not 7."""

from collections.abc import Callable
from typing import Any

import numpy as np

from venuemix.arrays import Array, compiled, grown
from venuemix.records.text import Text

# An id of up to eight bytes is its own key. A longer one is hashed and given a first byte that UTF-8 lacks.
HASHED = np.uint64(0xFF << 56)
MAX_LOAD = 0.7


@compiled
def id_keys(data: Array, start: Array, stop: Array) -> Array:
    keys = np.empty(len(start), np.uint64)
    for row in range(len(start)):
        key = np.uint64(0)
        if stop[row] - start[row] <= 8:
            for at in range(start[row], stop[row]):
                key = (key << np.uint64(8)) | np.uint64(data[np.uint64(at)])
        else:
            for at in range(start[row], stop[row]):
                key = (key ^ np.uint64(data[np.uint64(at)])) * np.uint64(0x100000001B3)
            key = (key ^ (key >> np.uint64(29))) | HASHED
        keys[row] = key
    return keys


@compiled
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


@compiled
def _look_up(
    cells: tuple[Array, Array, Array],
    scopes: Array,
    slots: Array,
    stored: tuple[Array, Array, Array],
    count: int,
    insert: bool,
) -> tuple[Array, int]:
    data, start, stop = cells
    text, offsets, owners = stored
    keys, mask = id_keys(data, start, stop), np.uint64(len(slots) - 1)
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
                    for step in range(length):
                        same &= text[offsets[found] + step] == data[start[row] + step]
                if same:
                    code = int(found)
                    break
            slot = (slot + np.uint64(1)) & mask
        if code < 0 and insert:
            code, count = count, count + 1
            slots[slot, 0], slots[slot, 1] = key, (scope << np.uint64(32)) | np.uint64(count)
            for step in range(length):
                text[offsets[code] + step] = data[start[row] + step]
            offsets[count], owners[code] = offsets[code] + length, scopes[row]
        codes[row] = code
    return codes, count


class IdTable:
    """Gives each new id the next code. With scopes, one id under two scopes counts as two."""

    def __init__(self) -> None:
        self._slots = np.zeros((16, 2), np.uint64)  # key; scope and code + 1
        self._text = np.empty(0, np.uint8)
        self._offsets = np.zeros(1, np.int64)
        self._scopes = np.empty(0, np.int32)
        self._count = 0

    def __len__(self) -> int:
        return self._count

    def add(self, ids: Text, scopes: Array | None = None) -> Array:
        most = self._count + len(ids)
        if most > MAX_LOAD * len(self._slots):
            larger = np.zeros((1 << int(most / MAX_LOAD).bit_length(), 2), np.uint64)
            _rehash(self._slots, larger)
            self._slots = larger
        self._text = grown(self._text, self._offsets[self._count] + ids.stop.sum() - ids.start.sum())
        self._offsets, self._scopes = grown(self._offsets, most + 1), grown(self._scopes, most)
        return self._codes(ids, scopes, insert=True)

    def find(self, ids: Text) -> Array:
        """Codes, with -1 for ids that were never added."""
        return self._codes(ids, None, insert=False)

    def _codes(self, ids: Text, scopes: Array | None, insert: bool) -> Array:
        scopes = np.zeros(len(ids), np.int32) if scopes is None else scopes
        stored = (self._text, self._offsets, self._scopes)
        cells = (ids.data, ids.start, ids.stop)
        codes, self._count = _look_up(cells, scopes, self._slots, stored, self._count, insert)
        return codes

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
    """An order that depends on the ids alone, and not on where in the file each first came."""
    return np.argsort(id_keys(ids.data, ids.start, ids.stop))
