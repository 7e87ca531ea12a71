"""What a format tells the rest of the package."""

from collections.abc import Callable
from dataclasses import dataclass, field

from venuemix.records.columns import Roles, roles_found
from venuemix.records.context import Reading
from venuemix.records.stays import Records
from venuemix.records.tables import Table

STAY_KEYS = frozenset({"persons", "households", "locations", "home_purposes", "days"})
TIME_KEYS = frozenset({"time_unit", "duration_unit", "stay_minutes"})


@dataclass(frozen=True)
class Format:
    name: str
    read: Callable[[Reading], Records]
    keys: frozenset[str]  # the data set keys that it reads, beyond those that every format does
    roles: Roles = field(default_factory=dict)
    fits: Callable[[Table], bool] = lambda table: False
    xml_roots: tuple[str, ...] = ()
    positions: Callable[[Table], dict[str, int]] = lambda table: {}  # of the columns, where there is no header
    default_unit: str = "seconds"
    purpose_names: dict[str, str] = field(default_factory=dict)


def has_columns(table: Table, *names: str) -> bool:
    """Whether the header has one name from each of these strings of plain names."""
    return len(roles_found(table, dict(zip(names, names, strict=True)))) == len(names)


def mostly(table: Table, column: int, test: Callable[[str], object]) -> bool:
    return sum(bool(test(row[column])) for row in table.sample) > 0.7 * len(table.sample)
