"""Policies, each defined once as what it does to points. The equations and the simulator both read that.

A new closure is one small class here, one key in config.Scenario and one line in `measures_of`.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Protocol

import numpy as np

from venuemix.arrays import Array
from venuemix.config import Scenario, Vaccination
from venuemix.contacts.city import City, Venues
from venuemix.errors import InputError, did_you_mean, listing
from venuemix.records.collector import plain_purpose
from venuemix.records.ids import IdTable
from venuemix.records.text import Text

Chance = float | Array  # one for all stretches, or one for each


@dataclass(frozen=True)
class Effect:
    point_open: Chance = 1.0
    venue_open: Chance = 1.0
    visit_kept: Chance = 1.0  # at an open point, the chance that a visit takes place
    pair_kept: Chance = 1.0  # and that two given visits both do

    @property
    def contacts_kept(self) -> Chance:
        return self.point_open * self.venue_open * self.pair_kept

    @property
    def visits_kept(self) -> Chance:
        return self.point_open * self.venue_open * self.visit_kept


class Points:
    """A city's stretches of points, as policies see them."""

    def __init__(self, city: City) -> None:
        self.city = city

    @property
    def venues(self) -> Venues:
        assert self.city.venues is not None
        return self.city.venues

    @cached_property
    def size(self) -> Array:
        return self.city.scaled_size(self.city.network.size)

    @cached_property
    def visits(self) -> Array:
        """Each stretch's share of all visits."""
        visits = self.size * self.city.network.slots
        return visits / visits.sum()

    def of_venues(self, values: Array) -> Array:
        return values[self.city.network.venue]

    def by_venue(self, values: Array) -> Array:
        return np.bincount(self.city.network.venue, values)

    def visits_lost(self, effect: Effect) -> float:
        kept = effect.visits_kept
        return min(1.0, float(self.visits @ (1 - kept) if isinstance(kept, np.ndarray) else 1 - kept))

    def points_closed(self, effect: Effect) -> float:
        is_open = effect.point_open * effect.venue_open
        return float(np.average(1 - is_open, weights=self.city.network.slots)) if np.ndim(is_open) else 0.0


class Measure(Protocol):
    def apply(self, points: Points, effect: Effect) -> Effect: ...


@dataclass(frozen=True)
class Lpps:
    """A point of size k closes with chance 1 − α^k."""

    alpha: float

    def apply(self, points: Points, effect: Effect) -> Effect:
        return replace(effect, point_open=effect.point_open * self.alpha**points.size)


@dataclass(frozen=True)
class CloseAbove:
    """A venue closes if it ever holds more than this many households."""

    size: float

    def apply(self, points: Points, effect: Effect) -> Effect:
        return replace(effect, venue_open=effect.venue_open * points.of_venues(points.venues.largest_size <= self.size))


@dataclass(frozen=True)
class ClosePurpose:
    """Each venue of this purpose closes with chance `share`."""

    purpose: str
    share: float

    def apply(self, points: Points, effect: Effect) -> Effect:
        venues, purpose = points.venues, plain_purpose(self.purpose)
        known = [venues.purposes[code] for code in np.unique(venues.purpose)]
        if purpose not in known:
            raise InputError(
                f"no venue has the purpose {purpose!r}.{did_you_mean(purpose, known)} Use one of {listing(known)}."
            )
        is_open = 1 - self.share * (venues.purpose == venues.purposes.index(purpose))
        return replace(effect, venue_open=effect.venue_open * points.of_venues(is_open))


@dataclass(frozen=True)
class CloseVenues:
    ids: tuple[str, ...]

    def apply(self, points: Points, effect: Effect) -> Effect:
        table = IdTable()
        table.add(points.venues.ids)
        codes = table.find(Text.of(self.ids))
        if unknown := [name for name, code in zip(self.ids, codes, strict=True) if code < 0]:
            raise InputError(f"no one visits {listing(unknown)} in the records. Mend close_venues or leave them out.")
        is_open = np.ones(len(table))
        is_open[codes] = 0
        return replace(effect, venue_open=effect.venue_open * points.of_venues(is_open))


@dataclass(frozen=True)
class CutVisits:
    """Each visit is dropped with this chance, afresh each day. A contact takes two visits."""

    share: float

    def apply(self, points: Points, effect: Effect) -> Effect:
        kept = 1 - self.share
        return replace(effect, visit_kept=effect.visit_kept * kept, pair_kept=effect.pair_kept * kept**2)


@dataclass(frozen=True)
class Cap:
    """A point admits this many households of those who come, drawn afresh each day."""

    size: float

    def apply(self, points: Points, effect: Effect) -> Effect:
        size, full = points.size, points.size > self.size
        pairs = np.divide(self.size * (self.size - 1), size * (size - 1), out=np.ones(len(size)), where=full)
        visits = np.minimum(effect.visit_kept, self.size / size)
        return replace(effect, visit_kept=visits, pair_kept=np.minimum(effect.pair_kept, pairs))


def measures_of(scenario: Scenario) -> list[Measure]:
    """The cap comes last, as it acts on those whom the others leave."""
    measures: list[Measure | None] = [
        None if scenario.lpps is None else Lpps(scenario.lpps),
        None if scenario.close_above is None else CloseAbove(scenario.close_above),
        *(ClosePurpose(purpose, share) for purpose, share in scenario.close_purposes.items()),
        CloseVenues(tuple(scenario.close_venues)) if scenario.close_venues else None,
        None if scenario.cut_visits is None else CutVisits(scenario.cut_visits),
        None if scenario.cap is None else Cap(scenario.cap),
    ]
    return [measure for measure in measures if measure]


def needs_places(scenario: Scenario) -> bool:
    return any(not isinstance(measure, CutVisits) for measure in measures_of(scenario))


def effect_of(scenario: Scenario, points: Points) -> Effect:
    effect = Effect()
    try:
        for measure in measures_of(scenario):
            effect = measure.apply(points, effect)
    except InputError as error:
        raise InputError(f"{points.city.origin}: scenario {scenario.name!r}: {error}") from None
    return effect


def protection(vaccination: Vaccination, contacts: Array, share: Array) -> Array:
    """Each household's chance of being made immune. Those who tie at the cut-off share the doses that are left."""
    if vaccination.order == "random":
        return np.full(len(share), vaccination.share * vaccination.efficacy)
    _, rank = np.unique(-contacts, return_inverse=True)
    alike = np.bincount(rank, share)
    left = np.clip((vaccination.share - (np.cumsum(alike) - alike)) / np.maximum(alike, 1e-300), 0, 1)
    return left[rank] * vaccination.efficacy
