"""A column of text as byte ranges in one buffer, so that no Python object is made for a cell."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from venuemix.arrays import Array, offsets_of
from venuemix.compiling import compiled, compiled_step
from venuemix.records.bits import eight_bytes

HASHED = np.uint64(0xFF << 56)  # a first byte that UTF-8 lacks
EVEN_BYTES, EVEN_PAIRS = np.uint64(0x00FF00FF00FF00FF), np.uint64(0x0000FFFF0000FFFF)


@compiled
def _copy_ranges(data: Array, start: Array, stop: Array, target: Array, at: Array) -> None:
    for row in range(len(start)):
        for step in range(stop[row] - start[row]):
            target[at[row] + step] = data[start[row] + step]


@compiled_step
def _last_eight(data: Array, stop: int) -> Any:
    """The bytes before `stop` as a number. Reading eight at once spares a loop of unforeseeable length."""
    if stop >= 8:
        return eight_bytes(data, stop - 8)
    word = np.uint64(0)
    for at in range(stop):
        word = (word << np.uint64(8)) | np.uint64(data[at])
    return word


@compiled_step
def _word(data: Array, start: int, stop: int) -> Any:
    """A cell of one to eight bytes as a number."""
    return _last_eight(data, stop) & (~np.uint64(0) >> np.uint64(64 - 8 * (stop - start)))


@compiled
def _keys(data: Array, start: Array, stop: Array) -> Array:
    keys = np.zeros(len(start), np.uint64)
    for row in range(len(start)):
        key, at = np.uint64(0), start[row]
        while at < stop[row]:
            key = (key ^ (key >> np.uint64(29))) * np.uint64(0xBF58476D1CE4E5B9) + _word(
                data, at, min(at + 8, stop[row])
            )
            at += 8
        keys[row] = key if stop[row] - start[row] <= 8 else (key ^ (key >> np.uint64(32))) | HASHED
    return keys


@compiled
def _short_numbers(data: Array, start: Array, stop: Array) -> Array:
    numbers, words = np.empty(len(start), np.int32), np.empty(len(start), np.uint64)
    for row in range(len(start)):
        words[row] = _last_eight(data, stop[row])
    for row in range(len(start)):  # apart, and without a branch, so that it runs on several cells at once
        length = stop[row] - start[row]
        spare = np.uint64(64 - 8 * length) & np.uint64(63)
        leading = (words[row] ^ np.uint64(0x3030303030303030)) << spare
        digits = leading >> spare
        plain = ((digits + np.uint64(0x7676767676767676)) | digits) & np.uint64(0x8080808080808080) == 0
        plain &= (length > 0) & (length <= 8) & ((length == 1) | (leading >> np.uint64(56) != 0))
        pairs = ((digits >> np.uint64(8)) & EVEN_BYTES) * np.uint64(10) + (digits & EVEN_BYTES)
        fours = ((pairs >> np.uint64(16)) & EVEN_PAIRS) * np.uint64(100) + (pairs & EVEN_PAIRS)
        whole = (fours >> np.uint64(32)) * np.uint64(10000) + np.uint32(fours)
        numbers[row] = np.int64(whole) if plain else -1
    return numbers


@dataclass(frozen=True)
class Text:
    """Cell i is the UTF-8 in data[start[i]:stop[i]]."""

    data: Array
    start: Array
    stop: Array

    @classmethod
    def of(cls, strings: Iterable[str]) -> "Text":
        encoded = [string.encode() for string in strings]
        offsets = offsets_of(np.fromiter(map(len, encoded), np.int64, len(encoded)))
        return cls(np.frombuffer(bytearray().join(encoded), np.uint8), offsets[:-1], offsets[1:])

    @classmethod
    def repeat(cls, string: str, count: int) -> "Text":
        return cls.of([string]).take(np.zeros(count, np.int64))

    @classmethod
    def from_arrow(cls, strings: Any) -> "Text":
        strings = strings.cast("large_string").fill_null("")
        if not len(strings):
            return cls.of([])
        _, offsets, data = strings.buffers()
        offsets = np.frombuffer(offsets, np.int64)[strings.offset : strings.offset + len(strings) + 1]
        data = np.frombuffer(data or b"", np.uint8)[offsets[0] : offsets[-1]].copy()
        offsets = offsets - offsets[0]
        return cls(data, offsets[:-1], offsets[1:])

    @classmethod
    def concat(cls, parts: Sequence["Text"]) -> "Text":
        """The parts end to end, in a new buffer that holds nothing else."""
        offsets = offsets_of(np.concatenate([part.stop - part.start for part in parts]))
        data, row = np.empty(offsets[-1], np.uint8), 0
        for part in parts:
            _copy_ranges(part.data, part.start, part.stop, data, offsets[row:])
            row += len(part)
        return cls(data, offsets[:-1], offsets[1:])

    @classmethod
    def joined(cls, *parts: "Text | str") -> "Text":
        """The parts side by side, cell by cell."""
        count = next(len(part) for part in parts if isinstance(part, Text))
        columns = [part if isinstance(part, Text) else cls.repeat(part, count) for part in parts]
        offsets = offsets_of(np.sum([column.stop - column.start for column in columns], axis=0))
        data, at = np.empty(offsets[-1], np.uint8), offsets[:-1].copy()
        for column in columns:
            _copy_ranges(column.data, column.start, column.stop, data, at)
            at += column.stop - column.start
        return cls(data, offsets[:-1], offsets[1:])

    def __len__(self) -> int:
        return len(self.start)

    def __getitem__(self, row: Any) -> str:
        return self.data[self.start[row] : self.stop[row]].tobytes().decode(errors="replace")

    def take(self, rows: Array | slice) -> "Text":
        if isinstance(rows, slice) and rows == slice(None):
            return self
        return Text(self.data, self.start[rows], self.stop[rows])

    def replaced(self, where: Array, other: "Text") -> "Text":
        """This column, with the cells of `other` in the rows that `where` marks."""
        rows = np.arange(len(self))
        return Text.concat([self, other]).take(np.where(where, rows + len(self), rows))

    def is_empty(self) -> Array:
        return self.start == self.stop

    @cached_property
    def total_bytes(self) -> int:
        return int(self.stop.sum() - self.start.sum())

    @cached_property
    def keys(self) -> Array:
        """A cell of up to eight bytes is its own key, and a longer one is hashed."""
        return _keys(self.data, self.start, self.stop)

    @cached_property
    def short_numbers(self) -> Array:
        """Cells of up to eight digits as numbers, and -1 for the rest, 007 among them."""
        return _short_numbers(self.data, self.start, self.stop)

    def prepared(self) -> "Text":
        """Works out now what will be asked of it, so that the thread that reads can share the load."""
        _ = self.total_bytes, self.short_numbers if self[0].isdigit() else self.keys
        return self

    def strings(self) -> list[str]:
        data = self.data.tobytes()
        ranges = zip(self.start.tolist(), self.stop.tolist(), strict=True)
        return [data[start:stop].decode(errors="replace") for start, stop in ranges]

    def to_arrow(self) -> Any:
        import pyarrow as pa

        packed = Text.concat([self])
        offsets = np.append(packed.start, len(packed.data))
        return pa.LargeStringArray.from_buffers(len(self), pa.py_buffer(offsets), pa.py_buffer(packed.data))
