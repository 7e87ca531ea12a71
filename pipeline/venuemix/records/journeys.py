"""Trips to stays: a stay begins where a trip ends and lasts until the person's next departure."""

import re
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from venuemix.arrays import Array
from venuemix.errors import InputError
from venuemix.records import columns
from venuemix.records.account import Sieve
from venuemix.records.collector import Collector, Dialect, NewStays
from venuemix.records.columns import Roles
from venuemix.records.context import Reading
from venuemix.records.ids import IdTable, distinct, mapped
from venuemix.records.side_files import SideRows
from venuemix.records.stays import Source, StayRecords
from venuemix.records.tables import Chunk, Table
from venuemix.records.text import Text
from venuemix.records.time_spellings import DAY, Kind
from venuemix.records.timing import NOON, Timing

SMALL_HOURS = 4 * 3600
NUMBERS = ("weight", "trip_number")


def without_point_zero(ids: Text) -> Text:
    """458.0 is zone 458 and -1 is no zone: trip tables have usually been through a data frame."""
    if not np.isin(ids.data, list(b".,-")).any():
        return ids
    return mapped(
        ids, lambda cell: "" if re.fullmatch(r"-[19]([.,]0+)?", cell) else re.sub(r"^(\d+)[.,]0+$", r"\1", cell)
    )


@dataclass
class Trips:
    """A whole trip table in memory, as a person's trips may lie anywhere in it."""

    text: dict[str, Text]
    numbers: dict[str, Array]  # depart, arrive and day always; times count from the day's midnight
    sieves: list[Sieve]
    person: Array

    def kept(self) -> Array:
        return np.concatenate([sieve.kept for sieve in self.sieves])


def _chunk_numbers(timing: Timing, chunk: Chunk, sieve: Sieve) -> dict[str, Array]:
    departs = timing.column(chunk, "depart", sieve)
    depart = departs.seconds + (0 if departs.offset is None else departs.offset)
    stamped = np.where(departs.kind >= Kind.STAMP, depart // DAY * DAY, 0)
    day = (timing.dated(chunk, "date", departs, sieve) - departs.seconds + stamped) // DAY
    numbers = {"timed": sieve.kept.copy(), "day": day, "depart": depart - stamped, "arrive": depart - stamped}
    if "arrive" in chunk.columns:
        travel = timing.column(chunk, "arrive", sieve).seconds - departs.seconds
        travel = np.where(travel < -NOON, travel + DAY, travel)  # over midnight
        sieve.reject(travel < 0, "arrives before it departs")
        numbers["arrive"] = numbers["depart"] + travel
    return numbers | {role: timing.spelling.numbers(chunk.columns[role]) for role in NUMBERS if role in chunk.columns}


def load_trips(reading: Reading, roles: Roles, unit_of: Callable[[Table, dict[str, int]], str]) -> Trips:
    texts, numbers, sieves = [], [], []
    for table in reading.tables():
        found = reading.match(table, roles)
        columns.require(table, found, "person", "depart", ("location", "zone"), "purpose")
        timing = Timing(reading, table, found, unit_of(table, found))
        for chunk in table.chunks(found):
            sieves.append(sieve := chunk.sieve(reading.account))
            sieve.reject(chunk.columns["person"].is_empty(), "no household or person")
            numbers.append(_chunk_numbers(timing, chunk, sieve))
            is_text = set(found) - {"depart", "arrive", "date", *NUMBERS}
            texts.append({role: without_point_zero(Text.concat([chunk.columns[role]])) for role in is_text})
    if not any(sieve.kept.any() for sieve in sieves):
        reading.account.check(reading.origin, reading.dataset.max_rejected_share)
    if any(set(part) != set(parts[0]) for parts in (texts, numbers) for part in parts):
        raise InputError(f"{reading.origin}: give every file of the data set the same columns.")
    text = {role: Text.concat([part[role] for part in texts]) for role in texts[0]}
    household = IdTable().add(text.get("household", text["person"]))
    joined = {role: np.concatenate([part[role] for part in numbers]) for role in numbers[0]}
    trips = Trips(text, joined, sieves, IdTable().add(text["person"], household))
    _count_days_from_zero(trips, household, reading)
    return trips


def _count_days_from_zero(trips: Trips, household: Array, reading: Reading) -> None:
    timed, day = trips.numbers["timed"], trips.numbers["day"]
    day -= day[timed].min()
    one_of_its_days = np.zeros(household.max() + 1)
    one_of_its_days[household[timed]] = day[timed]
    if day[timed].any() and (day == one_of_its_days[household])[timed].all() and not reading.dataset.days:
        day[:] = 0
        reading.account.note("Each household reports one day, so the days are laid over one another as one.")


def _places(trips: Trips, prefix: str, collector: Collector) -> tuple[Text, Array, Array]:
    """The venue, or else the zone and purpose; which of these are zones; and which are homes."""
    spelt, codes = distinct(trips.text[f"{prefix}purpose"])
    names, is_home = zip(*map(collector.named_purpose, spelt), strict=True)
    nothing = Text.repeat("", len(codes))
    venue, zone = trips.text.get(f"{prefix}location", nothing), trips.text.get(f"{prefix}zone", nothing)
    at_home, by_zone = np.array(is_home)[codes], venue.is_empty() & ~zone.is_empty()
    place = venue.replaced(by_zone, Text.joined("zone ", zone, " ", Text.of(names).take(codes)))
    return place.replaced(at_home & place.is_empty(), Text.repeat("home", len(codes))), by_zone, at_home


def _move_small_hours_to_the_end(trips: Trips, order: Array, at_home: Array) -> bool:
    """A trip at 01:00 ends the day, if without it the day would end away from home."""
    person, day, depart = trips.person[order], trips.numbers["day"][order], trips.numbers["depart"][order]
    is_last = np.append((person[1:] != person[:-1]) | (day[1:] != day[:-1]), True)
    person_day = np.cumsum(is_last) - is_last
    still_out = (~at_home[order] & (depart >= SMALL_HOURS))[is_last]
    # After a day that itself ended away from home, the trip belongs to that night.
    follows = np.append(False, (person[is_last][1:] == person[is_last][:-1]) & still_out[:-1])
    late = order[(depart < SMALL_HOURS) & (still_out & ~follows)[person_day]]
    late = late[np.isin(trips.person[late], trips.person[late[at_home[late]]])]
    for role in ("depart", "arrive"):
        trips.numbers[role][late] += DAY
    return bool(len(late))


def stays_between_trips(
    reading: Reading, trips: Trips, ties: list[Array], source: Source, purpose_names: dict[str, str]
) -> StayRecords:
    """`ties` order a person's trips that depart at one time, most telling first."""
    collector = Collector(reading, Dialect(purpose_names, clean_ids=without_point_zero))
    place, by_zone, at_home = _places(trips, "", collector)
    midnight, timed = trips.numbers["day"] * DAY, np.flatnonzero(trips.numbers["timed"])

    def in_order() -> Array:
        keys = (trips.person, midnight + trips.numbers["depart"], *ties, trips.numbers["arrive"])
        return timed[np.lexsort([key[timed] for key in reversed(keys)])]

    order = in_order()
    if _move_small_hours_to_the_end(trips, order, at_home):
        order = in_order()
        reading.account.note("Trips home in the small hours were taken to end the day and not to begin it.")
    depart, start = midnight + trips.numbers["depart"], midnight + trips.numbers["arrive"]
    end = np.maximum(start, (np.maximum(midnight, (start - SMALL_HOURS) // DAY * DAY)) + DAY)
    same_person = trips.person[order[1:]] == trips.person[order[:-1]]
    goes_on = same_person & (midnight[order[1:]] - midnight[order[:-1]] <= DAY)
    end[order[:-1][goes_on]] = depart[order[1:][goes_on]]

    if len(order) >= 20 and np.median((start - depart)[order]) > np.median((end - start)[order]):
        reading.account.warnings["not trips"] = (
            "The trips last longer than the stays between them. If each row is a stay, set format: table."
        )

    def add(sieve: Sieve, rows: Array, prefix: str, places: Text, start: Array, end: Array) -> None:
        text = {role: cells.take(rows) for role, cells in trips.text.items()}
        zone = text.get(f"{prefix}zone")
        weight = trips.numbers["weight"][rows] if "weight" in trips.numbers else None
        stays = NewStays(
            *(text.get("household"), text["person"], places.take(rows), text[f"{prefix}purpose"]),
            *(start[rows], end[rows], weight),
            about_homes=(lambda homes: SideRows({"zone": zone.take(homes)}, {})) if zone else None,
        )
        collector.add(sieve, stays)

    rows = np.arange(0)
    for sieve in trips.sieves:
        rows = np.arange(len(sieve.lines)) + (rows[-1] + 1 if len(rows) else 0)
        add(sieve, rows, "", place, start, end)
    if "origin_purpose" in trips.text:
        first = order[np.append(True, ~same_person)]
        before = Sieve(reading.account, f"{reading.origin}, trip", first + 1, counted=False)
        add(before, first, "origin_", _places(trips, "origin_", collector)[0], depart // DAY * DAY, depart)
    if (kept := trips.kept()).any():
        collector.cover(depart[kept].min() // DAY * DAY, end[kept].max(), reading.origin)
    zones = by_zone[kept & ~at_home].sum() > 0.1 * (kept & ~at_home).sum()
    return collector.finish(replace(source, zones=bool(zones)))
