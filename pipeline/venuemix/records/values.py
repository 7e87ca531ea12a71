"""Columns of text as numbers and times, in the spelling that the whole table shows."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np

from venuemix.arrays import Array
from venuemix.compiling import compiled
from venuemix.config import Dataset
from venuemix.errors import InputError
from venuemix.records.ids import distinct
from venuemix.records.tables import Table
from venuemix.records.text import Text
from venuemix.records.time_spellings import Kind, Time, day_first_evidence, parse_time

SECONDS_IN = {"milliseconds": 1e-3, "seconds": 1, "minutes": 60, "half_hours": 1800, "hours": 3600, "days": 86400}
_NUMBER = re.compile(r"[-+]?(\d[\d., '’]*|[.,]\d+)([eE][-+]?\d{1,3})?", re.ASCII)
_EITHER_MARK = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}")
_WITH_MARK = {
    mark: re.compile(rf"[-+]?(\d*|[1-9]\d{{0,2}}([{other} '’]\d{{3}})+)([{mark}]\d*)?([eE][-+]?\d+)?")
    for mark, other in (".,", ",.")
}


@compiled
def _plain_numbers(data: Array, start: Array, stop: Array, mark: int) -> Array:
    """Digits with at most a minus and one `mark`; NaN for anything else."""
    values = np.empty(len(start))
    for row in range(len(start)):
        first, last = start[row], stop[row]
        negative = last > first and data[np.uint64(first)] == 45
        whole, mark_at = 0, -1
        plain = negative < last - first <= 18
        for at in range(first + negative, last):
            digit = np.int64(data[np.uint64(at)]) - 48
            if 0 <= digit <= 9:
                whole = whole * 10 + int(digit)
            elif digit == mark - 48 and mark_at < 0 and last - first > 1 + negative:
                mark_at = at
            else:
                plain = False
                break
        value = whole if mark_at < 0 else whole / 10.0 ** (last - 1 - mark_at)
        values[row] = (-value if negative else value) if plain else np.nan
    return values


def _mark_evidence(cell: str) -> str | None:
    if not _NUMBER.fullmatch(cell):
        return None
    fitting = [mark for mark, pattern in _WITH_MARK.items() if pattern.fullmatch(cell)]
    return fitting[0] if len(fitting) == 1 else None


@dataclass(frozen=True)
class Times:
    seconds: Array  # NaN where the cell is empty or unreadable
    kind: Array
    offset: Array | None = None  # from UTC, where any cell gives one


class Spelling:
    """Reads the cells of one table. Where a cell could mean two things, the rest of the table decides."""

    def __init__(self, table: Table, columns: Mapping[str, int], dataset: Dataset) -> None:
        """`columns` are those that hold numbers and times."""
        self._table, self._columns, self._dataset = table, columns, dataset
        self._mark: str | None = dataset.decimal
        self._parse_time = lru_cache(1 << 17)(lambda cell: parse_time(cell, lambda: self._day_first))

    def _search(self, evidence: Callable[[str], object]) -> object:
        for chunk in self._table.chunks(self._columns):
            found = [evidence(cell) for column in chunk.columns.values() for cell in distinct(column)[0]]
            if votes := [vote for vote in found if vote is not None]:
                return max(dict.fromkeys(votes), key=votes.count)
        return None

    @cached_property
    def _day_first(self) -> bool:
        order = self._dataset.date_order
        found = order == "dmy" if order else self._search(day_first_evidence)
        if found is None:
            raise InputError(
                f"{self._table.origin}: every date in it could be day/month or month/day, as 03/04/2024 can. "
                "Set the data set's date_order to dmy or mdy."
            )
        return bool(found)

    def _decimal_mark(self, cell: str) -> str:
        if self._mark is None:
            found = self._search(_mark_evidence)
            # Only a semicolon hints at a country where a point may set off thousands.
            if found is None and "," not in cell and self._table.delimiter != ";":
                found = "."
            if found is None and _EITHER_MARK.fullmatch(cell):
                raise InputError(
                    f"{self._table.origin}: the mark in {cell} could set off decimals or thousands, and no other "
                    "number in the table tells which. Set the data set's decimal to '.' or ','."
                )
            self._mark = str(found or ".")
        return self._mark

    def _number(self, cell: str) -> float:
        if len(cell) > 60 or not _NUMBER.fullmatch(cell):
            return np.nan
        mark = self._decimal_mark(cell) if "." in cell or "," in cell else "."
        if not _WITH_MARK[mark].fullmatch(cell):
            return np.nan
        value = float(re.sub(rf"[^-+\deE{mark}]", "", cell).replace(",", "."))
        return value if abs(value) < 1e300 else np.nan

    def _plain(self, column: Text) -> tuple[Array, Array]:
        """What the fast parser can read, and the rows that it leaves."""
        mark = "." if self._table.typed else self._mark
        short = column.short_numbers
        values, left = short.astype(float), np.flatnonzero(short < 0)
        values[left] = _plain_numbers(column.data, column.start[left], column.stop[left], ord(mark or "\0"))
        return values, left[np.isnan(values[left]) & (column.start[left] < column.stop[left])]

    def numbers(self, column: Text) -> Array:
        values, left = self._plain(column)
        if len(left):
            cells, codes = distinct(column.take(left))
            values[left] = np.array([self._number(cell) for cell in cells])[codes]
        return values

    def _time(self, cell: str) -> Time:
        number = self._number(cell)
        return self._parse_time(cell) if number != number else (Kind.NUMBER, number, 0)

    def times(self, column: Text, unit: str) -> Times:
        """Seconds, rounded to whole ones so that 8.6667 hours is 08:40. `unit` is that of plain numbers."""
        values, left = self._plain(column)
        kind = np.full(len(values), Kind.NUMBER, np.int8)
        kind[np.isnan(values)] = Kind.EMPTY
        offset = None
        if len(left):
            cells, codes = distinct(column.take(left))
            kinds, seconds, offsets = np.array([self._time(cell) for cell in cells], float)[codes].T
            kind[left], values[left] = kinds, seconds
            if (kinds == Kind.ZONED_STAMP).any():
                offset = np.zeros(len(column))
                offset[left] = offsets
        if unit == "hhmm":
            hours, minutes = np.divmod(values, 100)
            on_the_clock = np.where((minutes < 60) | (values < 0), hours * 3600 + minutes * 60, np.nan)
            values = np.where(kind == Kind.NUMBER, on_the_clock, values)
        elif unit != "seconds":
            values = np.where(kind == Kind.NUMBER, values * SECONDS_IN[unit], values)
        return Times(np.rint(values, out=values), kind, offset)
