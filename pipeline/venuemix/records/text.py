"""A column of text as byte ranges in one buffer, so that no Python object is made for a cell."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from venuemix.arrays import Array, compiled, offsets_of


@compiled
def _copy_ranges(data: Array, start: Array, stop: Array, target: Array, at: Array) -> None:
    for row in range(len(start)):
        for step in range(stop[row] - start[row]):
            target[at[row] + step] = data[start[row] + step]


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
        return Text(self.data, self.start[rows], self.stop[rows])

    def replaced(self, where: Array, other: "Text") -> "Text":
        """This column, with the cells of `other` in the rows that `where` marks."""
        rows = np.arange(len(self))
        return Text.concat([self, other]).take(np.where(where, rows + len(self), rows))

    def is_empty(self) -> Array:
        return self.start == self.stop

    def strings(self) -> list[str]:
        data = self.data.tobytes()
        ranges = zip(self.start.tolist(), self.stop.tolist(), strict=True)
        return [data[start:stop].decode(errors="replace") for start, stop in ranges]

    def to_arrow(self) -> Any:
        import pyarrow as pa

        packed = Text.concat([self])
        offsets = np.append(packed.start, len(packed.data))
        return pa.LargeStringArray.from_buffers(len(self), pa.py_buffer(offsets), pa.py_buffer(packed.data))
