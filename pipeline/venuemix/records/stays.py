"""What the readers make: a table of stays with its households and locations, or rates alone."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import NamedTuple

from venuemix.arrays import Array
from venuemix.records.account import Account
from venuemix.records.text import Text


class StayBlock(NamedTuple):
    """Rows of the table of stays: codes, and times in whole seconds. All are 32-bit."""

    household: Array
    person: Array
    location: Array
    purpose: Array
    start: Array
    end: Array

    def take(self, rows: Array) -> "StayBlock":
        return StayBlock(*(column[rows] for column in self))


@dataclass(frozen=True)
class Source:
    """What kind of records these are."""

    format: str
    unit: str = "household"  # or 'person', where the records name no household
    has_places: bool = True
    zones: bool = False  # the locations are zones and not venues
    synthetic: bool = False


@dataclass(frozen=True)
class Households:
    """One item for each household. Where the records do not say, numbers are NaN and codes are -1."""

    weight: Array
    size: Array
    x: Array
    y: Array
    zone: Array

    def take(self, rows: Array) -> "Households":
        return Households(**{name: column[rows] for name, column in vars(self).items()})


@dataclass(frozen=True)
class Clock:
    origin: int  # midnight of the first day, on the scale of the stays' times
    first: int
    last: int


@dataclass(frozen=True)
class StayRecords:
    source: Source
    account: Account
    blocks: Callable[[], Iterator[StayBlock]]
    stays: int
    clock: Clock
    persons: int
    person_codes: int  # those in the stays; a roster may add more persons
    names_persons: bool
    in_two_places: int | None  # None until the stays are sorted by person
    household_ids: Text
    households: Households
    home: Array  # one of each household's home locations, or -1
    location_ids: Text
    is_home: Array  # for each location
    purposes: list[str]
    purpose_is_home: Array
    zones: list[str]


@dataclass(frozen=True)
class RateRecords:
    """A source without stays. Each row stands for `count` units with one daily rate."""

    source: Source
    account: Account
    rate: Array  # visits where there are point sizes, and contacts where there are none
    count: Array
    units: int
    point_size: Array | None = None
    point_count: Array | None = None


Records = StayRecords | RateRecords
