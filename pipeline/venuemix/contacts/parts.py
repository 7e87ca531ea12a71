"""Contact building for one share of the locations. Parts are independent, and their totals are whole numbers,
so the city does not depend on how many there are."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from venuemix import storage
from venuemix.arrays import Array, offsets_of
from venuemix.config import Contacts
from venuemix.contacts import merging
from venuemix.contacts.double_booking import double_booked
from venuemix.contacts.grouping import grouped
from venuemix.records.ids import id_order
from venuemix.records.stays import StayRecords

STRETCH_COLUMNS = ("location", "first_slot", "slots", "size")
SPELL_COLUMNS = ("household", "first_stretch", "stop_stretch")


@dataclass(frozen=True)
class Numbering:
    """Households and locations in an order set by their ids, so that the order of the rows changes nothing."""

    households: Array
    locations: Array
    purposes: list[str]

    @classmethod
    def of(cls, records: StayRecords) -> "Numbering":
        public = {name for name, home in zip(records.purposes, records.purpose_is_home, strict=True) if not home}
        return cls(id_order(records.household_ids), id_order(records.location_ids), sorted(public))


@dataclass(frozen=True)
class Part:
    """A stretch is a run of one location's points that hold the same households. A spell is a run of stretches."""

    stretches: dict[str, Array]
    spells: dict[str, Array]
    households: dict[str, Array]  # points and contacts of each
    persons: dict[str, Array]  # locations of each
    venues: dict[str, Array]  # location, purpose and persons of each location with a public stay
    counts: dict[str, int]


def _ranks(order: Array) -> Array:
    ranks = np.empty(len(order), np.int32)
    ranks[order] = np.arange(len(order), dtype=np.int32)
    return ranks


def _rows_by_location(
    records: StayRecords, numbering: Numbering, settings: Contacts, part: int, parts: int
) -> tuple[Array, Array, int]:
    rank_of = {name: rank for rank, name in enumerate(numbering.purposes)}
    named = zip(records.purposes, records.purpose_is_home, strict=True)
    purpose_rank = np.array([-1 if is_home else rank_of[name] for name, is_home in named], np.int32)
    codes = (_ranks(numbering.households), _ranks(numbering.locations), purpose_rank, records.home)
    # A proximity log has instants and no lengths, so only `overlap` can see them.
    overlap = settings.presence == "overlap" or not records.source.has_places
    slots = (records.clock.origin, round(settings.slot_minutes * 60), overlap)
    pieces, private = [], 0
    for block in records.blocks():
        rows = np.empty((len(block.start), 6), np.int32)  # only what is written to takes memory
        count, at_home = merging.slot_rows(tuple(block), codes, slots, part, parts, rows)
        pieces.append(rows[:count])
        private += at_home
    return *grouped(pieces, merging.LOCATION, len(numbering.locations), 5), private


def build_part(records: StayRecords, numbering: Numbering, settings: Contacts, part: int = 0, parts: int = 1) -> Part:
    checks_persons = records.source.has_places and records.names_persons
    in_two_places = double_booked(records, part, parts) if checks_persons else 0
    rows, offsets, at_home = _rows_by_location(records, numbering, settings, part, parts)
    purpose, persons = np.zeros((2, len(numbering.locations)), np.int32)
    person_places = np.zeros(records.person_codes, np.int32)
    offsets, private, too_short = merging.merge_spells(
        rows, offsets, len(numbering.purposes), (purpose, persons), person_places
    )
    spells = rows[: offsets[-1]]
    stretches = dict(zip(STRETCH_COLUMNS, merging.sweep(spells, offsets).T, strict=True))
    slots = stretches["slots"].astype(np.int64)
    totals = np.zeros((len(numbering.households), 2), np.int64)
    contacts_before = offsets_of(slots * (stretches["size"] - 1))
    merging.add_household_totals(spells, offsets_of(slots), contacts_before, totals)
    used = np.flatnonzero(persons)
    return Part(
        stretches=stretches,
        spells={name: spells[:, column] for column, name in enumerate(SPELL_COLUMNS)},
        households={"points": totals[:, 0], "contacts": totals[:, 1]},
        persons={"locations": person_places},
        venues={"location": used, "purpose": purpose[used], "persons": persons[used]},
        counts={
            "private_stays": at_home + private,
            "stays_too_short": too_short,
            "people_in_two_places": in_two_places,
        },
    )


def save_part(part: Part, folder: Path) -> None:
    for name, columns in vars(part).items():
        if name != "counts":
            storage.write_parquet(folder / f"{name}.parquet", columns)
    storage.write_json(folder / "counts.json", part.counts)


def load_part(folder: Path, *tables: str) -> Part:
    """Only the named tables are read; the others are left empty."""
    names = ("stretches", "spells", "households", "persons", "venues")
    read = {name: storage.read_parquet(folder / f"{name}.parquet") if name in tables else {} for name in names}
    return Part(**read, counts=storage.read_json(folder / "counts.json"))
