"""The time columns of a table, as seconds on one scale."""

from collections.abc import Mapping
from functools import cached_property

import numpy as np

from venuemix.arrays import Array
from venuemix.errors import InputError
from venuemix.records.account import Sieve
from venuemix.records.context import Reading
from venuemix.records.ids import distinct
from venuemix.records.layout import name_and_unit
from venuemix.records.tables import Chunk, Table
from venuemix.records.text import Text
from venuemix.records.time_spellings import DAY, WEEKDAYS, Kind
from venuemix.records.values import Spelling, Times

NOON = DAY // 2
SPELT_ROLES = ("start", "end", "duration", "depart", "arrive", "date", "end_date", "weight")
KIND_NAMES = {
    Kind.NUMBER: "a plain number",
    Kind.CLOCK: "a clock time",
    Kind.STAMP: "a timestamp without an offset",
    Kind.ZONED_STAMP: "a timestamp with an offset",
}


class Timing:
    def __init__(self, reading: Reading, table: Table, found: Mapping[str, int], default_unit: str) -> None:
        self._reading, self._table, self._found = reading, table, found
        self.default_unit = default_unit
        self.spelling = Spelling(table, {role: found[role] for role in SPELT_ROLES if role in found}, reading.dataset)
        self._first_of_kind: dict[str, dict[Kind, str]] = {}

    def unit(self, role: str) -> str:
        dataset, header = self._reading.dataset, self._table.header
        if stated := (dataset.duration_unit if role == "duration" else None) or dataset.time_unit:
            return stated
        if header and (named := name_and_unit(header[self._found[role]])[1]):
            self._reading.account.note(f"{header[self._found[role]]!r} is in {named}, as its name says.")
            return named
        return self.default_unit

    def column(self, chunk: Chunk, role: str, sieve: Sieve, may_be_empty: bool = False) -> Times:
        times = self.spelling.times(chunk.columns[role], self.unit(role))
        if not (times.seconds >= 0).all():
            empty = times.kind == Kind.EMPTY
            sieve.reject(empty & (not may_be_empty), f"no {role}")
            sieve.reject(np.isnan(times.seconds) & ~empty, f"{role} cannot be read")
            sieve.reject((times.seconds < 0) & (times.kind < Kind.STAMP), f"{role} is negative")
        if role == "duration":
            sieve.reject(times.kind >= Kind.STAMP, "duration cannot be read")
        if role in ("start", "depart") and role not in self._first_of_kind:
            self._check_not_hhmm(chunk, role)
        self._check_one_kind(role, times, sieve)
        return times

    def _check_not_hhmm(self, chunk: Chunk, role: str) -> None:
        if self._reading.dataset.time_unit or self.unit(role) not in ("seconds", "minutes"):
            return
        values = set(self.spelling.numbers(chunk.columns[role].take(slice(2000))).tolist())
        values = {value for value in values if value >= 0}
        if len(values) >= 12 and 600 < max(values) < 3000 and all(value % 100 < 60 for value in values):
            raise InputError(
                f"{self._table.origin}: {role} looks like hours and minutes, as in 1541 for 15:41. Set the data set's "
                f"time_unit to hhmm, or to {self.unit(role)} if that is what they are."
            )

    def _check_one_kind(self, role: str, times: Times, sieve: Sieve) -> None:
        seen = self._first_of_kind.setdefault(role, {})
        if len(seen) == 1 and (times.kind == int(next(iter(seen)))).all():
            return
        telling = sieve.kept & (times.seconds != 0)
        for kind in KIND_NAMES:
            if kind not in seen and (rows := telling & (times.kind == kind)).any():
                seen[kind] = sieve.place_of(rows)
        unit_is_known = self._reading.dataset.time_unit or (role == "duration" and self._reading.dataset.duration_unit)
        if len(seen) > 1 and not (unit_is_known and max(seen) < Kind.STAMP):
            (kind, place), (other, other_place) = list(seen.items())[:2]
            mend = ", or set time_unit for the numbers" if max(seen) < Kind.STAMP else ""
            raise InputError(
                f"{other_place}: {role} is {KIND_NAMES[other]} here, and {KIND_NAMES[kind]} at {place}. "
                f"Write the column one way{mend}."
            )

    def midnights(self, column: Text) -> Array:
        """Where each row's day begins: from a date, a day's number or a weekday's name."""
        times = self.spelling.times(column, "days")
        seconds = np.where((times.kind == Kind.CLOCK) | (times.seconds < 0), np.nan, times.seconds)
        if (unusual := np.isnan(seconds) | ((times.kind == Kind.NUMBER) & (seconds > 1e7 * DAY))).any():
            cells, codes = distinct(column.take(unusual))
            compact = Text.of(f"{cell[:4]}-{cell[4:6]}-{cell[6:]}" for cell in cells)  # 20240304
            weekdays = {name[:length]: day for day, name in enumerate(WEEKDAYS) for length in (3, 9)}
            by_name = np.array([weekdays.get(cell.lower(), np.nan) for cell in cells]) * DAY
            seconds[unusual] = np.fmax(by_name, self.spelling.times(compact, "days").seconds)[codes]
        return seconds

    @cached_property
    def _times_hold_the_day(self) -> bool:
        """Whether plain times run on from day to day, so that the day column only repeats what they say."""
        role = "start" if "start" in self._found else "depart"
        days, lags = np.empty(0), np.empty(0)
        for chunk in self._table.chunks({name: self._found[name] for name in (role, "date")}):
            day = self.midnights(chunk.columns["date"]) // DAY
            lag = self.spelling.times(chunk.columns[role], self.unit(role)).seconds // DAY - day
            days, lags = np.append(days, day[np.isfinite(lag)]), np.append(lags, lag[np.isfinite(lag)])
            if len(days) and np.percentile(days, 25) < np.percentile(days, 75):
                break
        if not len(days) or days.min() == days.max():
            return False
        return bool(np.ptp(lags + days) > 0 and lags.var() < (lags + days).var() and lags.var() < days.var() / 2)

    def dated(self, chunk: Chunk, role: str, times: Times, sieve: Sieve) -> Array:
        """The times with their day's midnight added, where a column of its own gives the day."""
        if role not in chunk.columns or (times.kind >= Kind.STAMP).any() or self._times_hold_the_day:
            return times.seconds
        midnights = self.midnights(chunk.columns[role])
        sieve.reject(np.isnan(midnights), f"{role} cannot be read")
        return times.seconds + midnights

    def interval(self, chunk: Chunk, sieve: Sieve) -> tuple[Array, Array, Array | None]:
        """Start, end and offset from UTC. A row's end wins over its duration."""
        starts = self.column(chunk, "start", sieve)
        start = self.dated(chunk, "date", starts, sieve)
        end = self._end(chunk, sieve, starts, start) if "end" in chunk.columns else None
        if "duration" in chunk.columns and (end is None or np.isnan(end).any()):
            duration = self.column(chunk, "duration", sieve, may_be_empty=end is not None).seconds
            end = start + duration if end is None else np.where(np.isnan(end), start + duration, end)
        if minutes := self._reading.dataset.stay_minutes:
            assumed = start + round(minutes * 60)
            end = assumed if end is None else np.where(np.isnan(end), assumed, end)
        assert end is not None
        sieve.reject(np.isnan(end), "no end")
        return start, end, starts.offset

    def _end(self, chunk: Chunk, sieve: Sieve, starts: Times, start: Array) -> Array:
        ends = self.column(chunk, "end", sieve, may_be_empty=True)
        stamped = ends.kind >= Kind.STAMP
        if (unlike := sieve.kept & stamped & (ends.kind != starts.kind) & ("date" not in chunk.columns)).any():
            raise InputError(
                f"{sieve.place_of(unlike)}: the end is {KIND_NAMES[Kind(ends.kind[unlike][0])]}, and the start is "
                "not. Write both one way."
            )
        if stamped.any() or "end_date" in chunk.columns:
            return self.dated(chunk, "end_date", ends, sieve)
        local = starts.seconds + (0 if starts.offset is None else starts.offset)
        on_its_day = np.where(starts.kind >= Kind.STAMP, local % DAY, starts.seconds)
        # From evening to morning is a night. Any other step back is a fault, and is rejected as one.
        overnight = (ends.seconds < on_its_day) & (on_its_day <= DAY)
        overnight &= ((on_its_day >= NOON) & (ends.seconds < NOON)) | (ends.seconds == 0)
        if (overnight & sieve.kept).any():
            self._reading.account.note("Stays from after noon to an earlier morning hour run over midnight.")
        return start - on_its_day + ends.seconds + overnight * DAY
