"""Records to a city."""

from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from typing import Any

import numpy as np

from venuemix.arrays import Array
from venuemix.config import Contacts, Dataset
from venuemix.contacts import quality
from venuemix.contacts.city import City, Venues
from venuemix.contacts.network import build_network
from venuemix.contacts.parts import Numbering, Part, build_part
from venuemix.machine import threads
from venuemix.records.stays import Households, RateRecords, Records, StayRecords
from venuemix.records.time_spellings import DAY

FEW_RESIDENTS = 10
MOST_THREADS, STAYS_FOR_A_THREAD = 4, 500_000


def _added(histogram: Array, more: Array) -> Array:
    length = max(len(histogram), len(more))
    return np.pad(histogram, (0, length - len(histogram))) + np.pad(more, (0, length - len(more)))


class _Totals:
    """Sums over the parts. All are whole numbers, so their order does not matter."""

    def __init__(self, records: StayRecords, slot_seconds: int) -> None:
        self.points, self.contacts = np.zeros((2, len(records.household_ids)), np.int64)
        self.person_places = np.zeros(records.person_codes, np.int32)
        self.sizes, self.place_persons, self.visits_by_day = np.zeros((3, 1))
        self.venues: list[list[Array]] = []
        self.counts: dict[str, int] = {}
        self._slot_seconds = slot_seconds

    def add(self, part: Part) -> None:
        self.points += part.households["points"]
        self.contacts += part.households["contacts"]
        self.person_places += part.persons["locations"]
        self.counts = {name: self.counts.get(name, 0) + count for name, count in part.counts.items()}
        self.place_persons = _added(self.place_persons, np.bincount(part.venues["persons"]))
        location, size, slots = (part.stretches[name] for name in ("location", "size", "slots"))
        if not len(size):
            return
        visits = slots.astype(np.int64) * size
        day = part.stretches["first_slot"].astype(np.int64) * self._slot_seconds // DAY
        self.sizes = _added(self.sizes, np.bincount(size, slots))
        self.visits_by_day = _added(self.visits_by_day, np.bincount(day, visits))
        firsts = np.flatnonzero(np.append(True, location[1:] != location[:-1]))
        purpose = part.venues["purpose"][np.searchsorted(part.venues["location"], location[firsts])]
        sums = [np.add.reduceat(values, firsts) for values in (visits, visits * (size - 1))]
        self.venues.append([location[firsts], purpose, np.maximum.reduceat(size, firsts), *sums])


def _venues(records: StayRecords, numbering: Numbering, totals: _Totals, days: float, fraction: float) -> Venues:
    columns = np.hstack([np.empty((5, 0), np.int64), *totals.venues])
    location, purpose, size, visits, contacts = columns[:, np.argsort(columns[0])]
    code = numbering.locations[location]
    residents = np.bincount(records.home[records.home >= 0], minlength=len(records.is_home))
    return Venues(
        location=location,
        ids=records.location_ids.take(code),
        purpose=purpose,
        purposes=numbering.purposes,
        largest_size=1 + (size - 1) / fraction,
        visits=visits / days / fraction,
        contacts=contacts / days / fraction,
        is_private=records.is_home[code] & (residents[code] < FEW_RESIDENTS),
    )


def _with_account(city: City, records: Records, facts: dict[str, Any], warnings: dict[str, str]) -> City:
    account = records.account
    warnings = account.warnings | warnings | quality.structure_warnings(city)
    texts = {"warnings": list(warnings.values()), "notes": account.notes}
    return replace(city, records=account.summary() | facts | texts)


def _in_name_order(households: Households, zones: list[str]) -> tuple[Households, list[str]]:
    ranks = np.append(np.argsort(np.argsort(np.array(zones, object))), -1).astype(np.int32)
    return replace(households, zone=ranks[households.zone]), sorted(zones)


def assemble(
    records: StayRecords, numbering: Numbering, parts: Iterable[Part], dataset: Dataset, settings: Contacts
) -> City:
    totals = _Totals(records, round(settings.slot_minutes * 60))
    for part in parts:
        totals.add(part)
    days = dataset.days or max(1, round((records.clock.last - records.clock.first) / DAY))
    fraction, has_places = dataset.sample_fraction, records.source.has_places
    sizes, venues = np.flatnonzero(totals.sizes), _venues(records, numbering, totals, days, fraction)
    person_places = np.bincount(totals.person_places)
    everyone = records.persons if records.names_persons else len(records.household_ids)
    person_places[0] += everyone - records.person_codes
    households, zones = _in_name_order(records.households.take(numbering.households), records.zones)
    city = City(
        name=dataset.name,
        origin=", ".join(dataset.records) or dataset.name,
        source=records.source,
        count=len(records.household_ids),
        days=days,
        sample_fraction=fraction,
        households=households,
        zones=zones,
        visits=totals.points / days if has_places else None,
        contacts=totals.contacts / days / fraction,
        point_size=1 + (sizes - 1) / fraction if has_places else None,
        point_count=totals.sizes[sizes] if has_places else None,
        locations_of_persons=person_places if has_places else None,
        persons_of_locations=totals.place_persons if has_places else None,
        venues=venues,
        records={},
    )
    facts: dict[str, Any] = {
        "persons": records.persons if records.names_persons or records.persons != city.count else None
    }
    warnings = {} if dataset.days else quality.days_warning(records, days, totals.visits_by_day)
    if has_places:
        facts |= {"locations": len(records.location_ids), "venues": len(venues.location), **totals.counts}
        facts["largest_venues"] = quality.largest_venues(venues)
        public_stays = max(1, records.stays - totals.counts["private_stays"])
        mean_days = totals.points.sum() * settings.slot_minutes * 60 / DAY / public_stays
        warnings |= quality.time_warnings(records, totals.counts, mean_days if settings.slot_minutes < 720 else 0)
    return _with_account(city, records, facts, warnings)


def city_of_rates(records: RateRecords, dataset: Dataset) -> City:
    unknown, has_points = np.full(len(records.rate), np.nan), records.point_size is not None
    size = np.ones(len(records.rate)) if records.source.unit == "person" else unknown
    city = City(
        name=dataset.name,
        origin=", ".join(dataset.records) or dataset.name,
        source=records.source,
        count=records.units,
        days=dataset.days or 1,
        sample_fraction=dataset.sample_fraction,
        households=Households(records.count, size, unknown, unknown, np.full(len(size), -1, np.int32)),
        zones=[],
        visits=records.rate if has_points else None,
        contacts=None if has_points else records.rate,
        point_size=None if records.point_size is None else 1 + (records.point_size - 1) / dataset.sample_fraction,
        point_count=records.point_count,
        locations_of_persons=None,
        persons_of_locations=None,
        venues=None,
        records={},
    )
    return _with_account(city, records, {}, {})


def with_network(city: City, parts: Callable[[], Iterator[Part]]) -> City:
    """The city, able to build its network from these parts when a model first asks for it."""
    venues = city.venues
    assert venues is not None
    return replace(city, load_network=lambda: build_network(parts(), city.count, venues.location))


def build_city(records: Records, dataset: Dataset, settings: Contacts) -> City:
    """All in memory, with a part for each thread."""
    if isinstance(records, RateRecords):
        return city_of_rates(records, dataset)
    numbering = Numbering.of(records)
    count = min(threads(), MOST_THREADS, 1 + records.stays // STAYS_FOR_A_THREAD)
    with ThreadPoolExecutor(count) as pool:
        parts = list(pool.map(lambda index: build_part(records, numbering, settings, index, count), range(count)))
    return with_network(assemble(records, numbering, parts, dataset, settings), lambda: iter(parts))
