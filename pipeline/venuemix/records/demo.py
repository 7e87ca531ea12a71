"""A synthetic city of any size, from a seed. It shows the pipeline at work and describes no real place.

Errands are geometric in number, which gives visits an exponential tail. Venues draw visitors in proportion
to Pareto weights, which gives point sizes a heavy one.
"""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from venuemix import storage
from venuemix.arrays import Array
from venuemix.records.time_spellings import DAY

HOUR = 3600
PURPOSES = ("home", "school", "work", "shop", "leisure")
HOME, SCHOOL, WORK, SHOP, LEISURE = range(5)
SIZE_SHARES = (0.28, 0.30, 0.16, 0.15, 0.08, 0.03)
DISTRICT_HOUSEHOLDS = 1000
BLOCK_HOUSEHOLDS = 50000
MOST_ERRANDS = 9
# Households for each venue, the Pareto index of venues' pull, and the share of visits within the district.
VENUES = {SCHOOL: (250, 3.0, 0.9), WORK: (14, 1.3, 0.15), SHOP: (30, 1.5, 0.6), LEISURE: (35, 1.4, 0.4)}


class DemoCity:
    def __init__(self, households: int, seed: int, text_ids: bool = True) -> None:
        self._count, self._seed, self._text_ids = households, seed, text_ids
        random = np.random.default_rng([seed, 0])
        self._districts = max(1, households // DISTRICT_HOUSEHOLDS)
        self._district = np.arange(households) * self._districts // households
        self._size = random.choice(len(SIZE_SHARES), households, p=SIZE_SHARES) + 1
        turn = np.arange(self._districts)  # districts lie on a sunflower's spiral, in metres
        centre = 900 * np.sqrt(turn + 0.5) * np.exp(2.39996j * turn)
        self._home = centre[self._district] + random.normal(0, 450, (households, 2)) @ [1, 1j]
        self._pull, self._first_venue, first = {}, {}, households
        for purpose, (households_each, index, _) in VENUES.items():
            count = self._districts * max(1, households // self._districts // households_each)
            self._pull[purpose] = np.cumsum(np.append(0, np.minimum(1 + random.pareto(index, count), 150)))
            self._first_venue[purpose], first = first, first + count

    def _ids(self, prefix: Any, numbers: Array) -> Any:
        ids = pa.array(numbers + 1)
        return pc.binary_join_element_wise(prefix, ids.cast(pa.string()), "-") if self._text_ids else ids

    def households(self) -> Any:
        return pa.table(
            {
                "household": self._ids("household", np.arange(self._count)),
                "size": self._size,
                "x": self._home.real.round(),
                "y": self._home.imag.round(),
                "zone": [f"District {district + 1}" for district in self._district.tolist()],
            }
        )

    def _venues(self, random: np.random.Generator, purpose: Array, district: Array) -> Array:
        venue = np.zeros(len(purpose), np.int64)
        for kind, pull in self._pull.items():
            rows = np.flatnonzero(purpose == kind)
            each, local = (len(pull) - 1) // self._districts, random.random(len(rows)) < VENUES[kind][2]
            low = np.where(local, pull[district[rows] * each], 0)
            high = np.where(local, pull[(district[rows] + 1) * each], pull[-1])
            venue[rows] = self._first_venue[kind] + np.searchsorted(pull, random.uniform(low, high), "right") - 1
        return venue

    def _outings(self, random: np.random.Generator, household: Array, rank: Array) -> Iterator[tuple[Array, ...]]:
        """Each person's stays in turn, as person, purpose, location, start and end."""
        count, district = len(household), self._district[household]
        is_child = (rank >= 2) | ((rank == 1) & (random.random(count) < 0.15))
        has_anchor = random.random(count) < np.where(is_child, 0.85, 0.62)
        errands = np.minimum(random.geometric(np.where(has_anchor, 0.355, 0.24)) - 1, MOST_ERRANDS)
        leaves = np.where(has_anchor, random.normal(7.6, np.where(is_child, 0.15, 1.0)), random.uniform(8, 16, count))
        clock = np.where(has_anchor | (errands > 0), np.clip(leaves, 4, 17) * HOUR, DAY).astype(np.int64)
        yield np.arange(count), np.full(count, HOME), household, np.zeros(count, np.int64), clock.copy()

        def go(who: Array, purpose: Array, hours: Array) -> tuple[Array, ...]:
            start = clock[who] + random.integers(300, 1800, len(who))
            clock[who] = np.minimum(start + (hours * HOUR).astype(np.int64), DAY - 2400)
            location = np.where(purpose == HOME, household[who], self._venues(random, purpose, district[who]))
            return who, purpose, location, start, clock[who]

        who = np.flatnonzero(has_anchor)
        hours = np.where(is_child[who], random.normal(6.5, 0.4, len(who)), random.normal(7.5, 1.5, len(who)))
        yield go(who, np.where(is_child[who], SCHOOL, WORK), np.maximum(hours, 2))
        for errand in range(MOST_ERRANDS):
            who = np.flatnonzero((errands > errand) & (clock < 20 * HOUR) & (random.random(count) < 0.3))
            who = who[has_anchor[who] | (errand > 0)]
            yield go(who, np.full(len(who), HOME), random.uniform(0.5, 2, len(who)))
            who = np.flatnonzero((errands > errand) & (clock < 22 * HOUR))
            purpose = np.where(random.random(len(who)) < 0.6, SHOP, LEISURE)
            yield go(who, purpose, 0.1 + random.exponential(np.where(purpose == SHOP, 0.5, 1.3)))
        who = np.flatnonzero(clock < DAY)
        yield *go(who, np.full(len(who), HOME), np.zeros(len(who)))[:4], np.full(len(who), DAY)

    def activities(self) -> Iterator[Any]:
        """Arrow tables of whole-day schedules, a block of households at a time."""
        persons_before = 0
        for first in range(0, self._count, BLOCK_HOUSEHOLDS):
            random, size = (np.random.default_rng([self._seed, 1, first]), self._size[first : first + BLOCK_HOUSEHOLDS])
            household = first + np.repeat(np.arange(len(size)), size)
            rank = np.arange(len(household)) - np.repeat(np.cumsum(size) - size, size)
            stays = np.hstack(list(self._outings(random, household, rank)))
            person, purpose, location, start, end = stays[:, np.argsort(stays[0], kind="stable")]
            purposes = pa.array(PURPOSES).take(purpose)
            if self._text_ids:
                location = location - np.array([0, *self._first_venue.values()])[purpose]
            yield pa.table(
                {
                    "household": self._ids("household", household[person]),
                    "person": self._ids("person", persons_before + person),
                    "location": self._ids(purposes, location),
                    "purpose": purposes,
                    "start": start,
                    "duration": end - start,
                }
            )
            persons_before += len(household)

    def write(self, folder: Path) -> None:
        """activities.csv and households.csv."""
        from pyarrow import csv

        from venuemix.progress import progress_bar

        blocks = progress_bar("Writing", "blocks", self.activities(), -(-self._count // BLOCK_HOUSEHOLDS))
        for name, tables in (("activities.csv", blocks), ("households.csv", [self.households()])):
            with storage.atomic(folder / name) as scratch, scratch.open("wb") as file:
                for index, table in enumerate(tables):
                    file.write(b"" if index else ",".join(table.column_names).encode() + b"\n")
                    csv.write_csv(table, file, csv.WriteOptions(include_header=False, quoting_style="none"))
