"""A city's contact structure: all that the models need to know of its records."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from venuemix.arrays import Array
from venuemix.contacts.network import Network
from venuemix.records.stays import Households, Source
from venuemix.records.text import Text

PRIVATE_HOME = "a private home"


@dataclass(frozen=True)
class Venues:
    """The locations that have a point. Sizes, visits and contacts are daily, and scaled to the whole city."""

    location: Array
    ids: Text
    purpose: Array
    purposes: list[str]
    largest_size: Array
    visits: Array
    contacts: Array
    is_private: Array  # a few households' home, whose id may give theirs away

    def name(self, venue: int) -> str:
        return PRIVATE_HOME if self.is_private[venue] else self.ids[venue]


@dataclass(frozen=True)
class City:
    """Arrays have one item for each household, or for each row of a source that has only rates."""

    name: str
    origin: str  # its files, for messages
    source: Source
    count: int  # households in the records
    days: float
    sample_fraction: float
    households: Households
    zones: list[str]
    visits: Array | None
    contacts: Array | None
    point_size: Array | None  # as in the whole city, where the records are a sample
    point_count: Array | None
    locations_of_persons: Array | None  # histograms: item n counts those with n
    persons_of_locations: Array | None
    venues: Venues | None
    records: dict[str, Any]  # the account of the reading, and the quality of the data
    load_network: Callable[[], Network] | None = None

    @cached_property
    def network(self) -> Network:
        assert self.load_network is not None
        return self.load_network()

    @cached_property
    def share(self) -> Array:
        """Each household's weight, summing to 1."""
        return self.households.weight / self.households.weight.sum()

    @property
    def population(self) -> float:
        """Households in the whole city."""
        return self.count / self.sample_fraction

    def scaled_size(self, size: Array) -> Array:
        return 1 + (size - 1) / self.sample_fraction

    @property
    def someone_meets(self) -> bool:
        if self.contacts is not None:
            return bool(self.share @ self.contacts > 0)
        return self.visits is not None and bool(self.share @ self.visits > 0)

    @cached_property
    def structure(self) -> dict[str, Any]:
        def mean(values: Array | None, weights: Array | None) -> float | None:
            if values is None or weights is None:
                return None
            return float(np.sum(values * weights) / weights.sum()) if weights.sum() else 0.0

        return {
            "households": self.count,
            "points": None if self.point_count is None else round(self.point_count.sum()),
            "mean_visits": mean(self.visits, self.households.weight),
            "mean_point_size": mean(self.point_size, self.point_count),
            "mean_contacts": mean(self.contacts, self.households.weight),
            "days": self.days,
            "sample_fraction": self.sample_fraction,
            "population": self.population,
            **vars(self.source),
        }
