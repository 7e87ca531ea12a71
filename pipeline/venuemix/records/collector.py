"""Every reader of stays ends here: rows are checked, ids become codes, and blocks are passed on."""

import re
import unicodedata
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import numpy as np

from venuemix.arrays import Array, grown
from venuemix.compiling import compiled
from venuemix.errors import InputError, listing
from venuemix.records.account import Sieve
from venuemix.records.census import Census
from venuemix.records.context import Reading
from venuemix.records.ids import IdTable
from venuemix.records.overlaps import Overlaps
from venuemix.records.side_files import SideFiles, SideRows
from venuemix.records.stays import Clock, Source, StayBlock, StayRecords
from venuemix.records.text import Text
from venuemix.records.time_spellings import DAY

UNTIL_THE_END = np.inf  # the end of a stay that lasts until the last day does
CALENDAR_SECONDS = 1e8  # later times count from 1970, and are shifted to fit 32 bits


@dataclass(frozen=True)
class Dialect:
    """What sets a format's stays apart."""

    purpose_names: Mapping[str, str] = field(default_factory=dict)
    rename_purpose: Callable[[str], str] = str
    side_positions: Mapping[str, Mapping[str, int]] = field(default_factory=dict)
    clean_ids: Callable[[Text], Text] = lambda ids: ids
    households_file_adds: bool = True


@dataclass(frozen=True)
class NewStays:
    household: Text | None
    person: Text | None
    location: Text
    purpose: Text | None
    start: Array
    end: Array
    weight: Array | None = None
    utc_offset: Array | None = None
    about_homes: Callable[[Array], SideRows] | None = None  # coordinates or zones of the given rows


def plain_purpose(purpose: str) -> str:
    return re.sub(r"^(\d+)[.,]0+$", r"\1", " ".join(unicodedata.normalize("NFKC", purpose).casefold().split()))


@compiled
def _mark_homes(block: Any, purpose_is_home: Array, is_home: Array, home: Array) -> Array:
    """Marks the locations of home stays, and notes one for each household. Gives those stays' rows."""
    household, _, location, purpose, _, _ = block
    rows, count = np.empty(len(purpose), np.uint32), 0
    for row in range(len(purpose)):
        rows[count] = row
        count += purpose_is_home[purpose[row]]
    for row in rows[:count]:
        is_home[location[row]], home[household[row]] = True, location[row]
    return rows[:count]


class Collector:
    def __init__(self, reading: Reading, dialect: Dialect) -> None:
        self._reading, self._dialect = reading, dialect
        self._side_files = SideFiles(reading, dialect.side_positions, dialect.clean_ids)
        self.census = Census(reading, self._side_files)
        self._locations, self._spelt_purposes = IdTable(large=True), IdTable()
        self._is_home = np.empty(0, bool)
        homes = reading.dataset.home_purposes
        self._home_names = set(map(plain_purpose, ["home"] if homes is None else homes))
        self._purposes: dict[tuple[str, bool], int] = {}
        self._purpose_of_spelling = np.empty(0, np.int32)
        self._first, self._last, self._first_offset = np.inf, -np.inf, 0.0
        self._base: float | None = None
        self._open_ended: list[StayBlock] = []
        self._home_stays, self._stays_long_at_home = 0, False
        self._stays, self._overlaps = 0, Overlaps()

    def named_purpose(self, spelt: str) -> tuple[str, bool]:
        """The purpose's name, and whether it is a home purpose."""
        plain = plain_purpose(spelt)
        name = self._dialect.purpose_names.get(plain) or self._dialect.rename_purpose(plain) or "unknown"
        return name, bool({plain, name} & self._home_names)

    def _purpose_codes(self, purposes: Text) -> Array:
        spellings = self._spelt_purposes.add(purposes)
        new = self._spelt_purposes.ids.take(slice(len(self._purpose_of_spelling), None))
        if len(new):
            codes = [self._purposes.setdefault(self.named_purpose(one), len(self._purposes)) for one in new.strings()]
            self._purpose_of_spelling = np.append(self._purpose_of_spelling, np.array(codes, np.int32))
        return self._purpose_of_spelling[spellings]

    def _purpose_is_home(self) -> Array:
        return np.array([is_home for _, is_home in self._purposes], bool)

    def _check(self, sieve: Sieve, stays: NewStays) -> None:
        unit = stays.person if stays.household is None else stays.household
        assert unit is not None
        nameless = unit.is_empty()
        sieve.reject(nameless & stays.person.is_empty() if stays.person else nameless, "no household or person")
        sieve.reject(stays.location.is_empty(), "no location")
        sieve.reject(~(stays.end >= stays.start), "ends before it starts")
        if stays.weight is not None:
            sieve.reject(~(stays.weight >= 0), "weight is missing or negative")
        limit = self._reading.limits.stay_days
        if (long := sieve.kept & (stays.end > stays.start + limit * DAY) & (stays.end != UNTIL_THE_END)).any():
            raise InputError(
                f"{sieve.place_of(long)}: a stay of {(stays.end - stays.start)[long][0] / DAY:,.0f} days is over "
                f"the limit of {limit:g}. Mend the row, check time_unit, or raise limits.stay_days."
            )

    def cover(self, first: float, last: float, place: str, utc_offset: float = 0) -> None:
        """Widen the span of the records."""
        if first < self._first:
            self._first, self._first_offset = first, utc_offset
        self._last = max(self._last, last)
        if (days := (self._last - self._first) / DAY) > self._reading.limits.span_days or abs(first) > 1e11:
            raise InputError(
                f"{place}: with this row the records span {max(days, first / DAY - 1e6):,.0f} days, over the limit of "
                f"{self._reading.limits.span_days:g}. Mend the row, check time_unit, or raise limits.span_days."
            )
        if self._base is None:
            self._base = first // DAY * DAY if abs(first) > CALENDAR_SECONDS else 0

    def add(self, sieve: Sieve, stays: NewStays) -> None:
        self._check(sieve, stays)
        rows: Array | slice = slice(None) if sieve.kept.all() else np.flatnonzero(sieve.kept)
        start, end, lines = stays.start[rows], stays.end[rows], sieve.lines[rows]
        if not len(start):
            return
        open_ended = end == UNTIL_THE_END
        end = np.where(open_ended, start, end) if open_ended.any() else end
        first, last = start.argmin(), end.argmax()
        middle = start[len(start) // 2]
        outlier = first if middle - start[first] > end[last] - middle else last
        offset = 0 if stays.utc_offset is None else stays.utc_offset[rows][first]
        self.cover(start[first], end[last], f"{sieve.place} {lines[outlier]}", offset)

        location = stays.location.take(rows)
        purpose = stays.purpose.take(rows) if stays.purpose else self._purposes_of_places(location)
        block = StayBlock(
            *self.census.enrol(*(ids.take(rows) if ids else None for ids in (stays.household, stays.person))),
            self._locations.add(location),
            self._purpose_codes(purpose),
            (start - self._base).astype(np.int32),
            (end - self._base).astype(np.int32),
        )
        if stays.weight is not None:
            self.census.weigh(block.household, stays.weight[rows])
        self._note_homes(block, stays, sieve.kept)
        self._stays += len(start)
        if open_ended.any():
            self._open_ended.append(block.take(open_ended))
            block = block.take(~open_ended)
        self._keep(block)

    def _keep(self, block: StayBlock) -> None:
        self._overlaps.add(block.person, block.start, block.end, block.location)
        self._reading.keep(block)

    def _purposes_of_places(self, locations: Text) -> Text:
        return self._side_files.about_locations(locations).text.get("purpose") or Text.repeat("", len(locations))

    def _note_homes(self, block: StayBlock, stays: NewStays, kept: Array) -> None:
        self._is_home = grown(self._is_home, len(self._locations), False)
        at_home = _mark_homes(tuple(block), self._purpose_is_home(), self._is_home, self.census.fact("home"))
        self._home_stays += len(at_home)
        if not self._stays_long_at_home:
            hours = (block.end[at_home] - block.start[at_home]) / 3600
            self._stays_long_at_home = bool(np.count_nonzero(hours > 3) > len(hours) / 20)
        if stays.about_homes:
            self.census.learn(block.household[at_home], stays.about_homes(np.flatnonzero(kept)[at_home]))

    def finish(self, source: Source) -> StayRecords:
        reading, census = self._reading, self.census
        reading.account.check(reading.origin, reading.dataset.max_rejected_share)
        if self._base is None:
            raise InputError(f"{reading.origin}: no stay can be made of its rows. Check the times in it.")
        origin = (self._first + self._first_offset) // DAY * DAY - self._first_offset
        if self._open_ended:
            self._close_open_ends(origin)
        names_persons, person_codes = census.names_persons, len(census.persons)
        census.read_rosters(self._dialect.households_file_adds)
        home = census.fact("home")
        if reading.dataset.locations:
            housed = np.flatnonzero(home >= 0)
            homes = self._side_files.about_locations(self._locations.ids.take(home[housed]))
            census.learn(housed, homes, replace=False)
            if not self._side_files.lists_any(self._locations.ids):
                reading.account.warnings["locations"] = (
                    f"None of the records' locations is in {Path(reading.dataset.locations).name}, so it adds "
                    "nothing. Ids are compared as text: write them alike in both."
                )
        purposes = [name for name, _ in self._purposes]
        if source.format == "table" and self._home_stays >= 20 and not self._stays_long_at_home:
            reading.account.warnings["trips"] = (
                "Hardly a stay at home lasts three hours. If each row is a trip, set format: trips. If not, check "
                "time_unit and the column that gives a stay's end."
            )
        if source.has_places and self._home_names and not self._purpose_is_home().any():
            reading.account.warnings["no home"] = _no_home_warning(sorted(self._home_names), purposes)
        return StayRecords(
            source=replace(source, unit="household" if census.names_households else "person"),
            account=reading.account,
            blocks=reading.kept,
            stays=self._stays,
            clock=Clock(*(int(time - self._base) for time in (origin, self._first, self._last))),
            persons=len(census.persons),
            person_codes=person_codes,
            names_persons=names_persons,
            in_two_places=self._overlaps.count,
            household_ids=census.households.ids,
            households=census.finish(),
            home=home,
            location_ids=self._locations.ids,
            is_home=self._is_home[: len(self._locations)],
            purposes=purposes,
            purpose_is_home=self._purpose_is_home(),
            zones=census.zones.ids.strings(),
        )

    def _close_open_ends(self, origin: float) -> None:
        assert self._base is not None
        days = max(1, round(self._reading.dataset.days or (self._last - origin) / DAY))
        self.cover(self._first, origin + days * DAY, self._reading.origin)
        while self._open_ended:
            block = self._open_ended.pop()
            self._keep(block._replace(end=np.maximum(block.start, int(origin + days * DAY - self._base))))


def _no_home_warning(home_names: Sequence[str], purposes: Sequence[str]) -> str:
    return (
        f"No home stay was recognised, so homes count as venues. home_purposes is {listing(home_names)}; "
        f"the records' purposes are {listing(sorted(purposes))}. If they hold no homes, set home_purposes: []."
    )
