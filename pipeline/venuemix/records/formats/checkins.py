"""Check-ins and stay points: a user, a timestamp and a place, with or without an end."""

from venuemix.records.collector import Dialect
from venuemix.records.columns import roles_found
from venuemix.records.context import Reading
from venuemix.records.formats import table
from venuemix.records.formats.base import STAY_KEYS, TIME_KEYS, Format, has_columns, mostly
from venuemix.records.stays import Source, StayRecords
from venuemix.records.tables import Table
from venuemix.records.time_spellings import Kind, parse_time


def _kinds(cell: str) -> set[Kind]:
    return {parse_time(cell, lambda first=first: first)[0] for first in (True, False)}  # type: ignore[misc]


def _is_stamp(cell: str) -> bool:
    return max(_kinds(cell)) >= Kind.STAMP


def positions(found: Table) -> dict[str, int]:
    """The user comes first. The place comes second if the time does not, and else last, as in Gowalla."""
    stamps = [column for column in range(1, found.width) if mostly(found, column, _is_stamp)]
    if found.header or not stamps or not 3 <= found.width <= 9:
        return {}
    times = {"start": stamps[0]}
    following = stamps[0] + 1
    if following < found.width and mostly(found, following, lambda cell: ":" in cell and Kind.CLOCK in _kinds(cell)):
        times = {"date": stamps[0], "start": following}
    elif len(stamps) > 1:
        times["end"] = stamps[1]
    location = found.width - 1 if stamps[0] == 1 else 1
    return {} if location in times.values() else {"person": 0, "location": location, **times}


def fits(found: Table) -> bool:
    if not found.header:
        return bool(positions(found))
    roles = set(roles_found(found, table.ROLES))
    is_check_in = {"person", "location", "start"} <= roles and not {"end", "duration", "household"} & roles
    return is_check_in or has_columns(found, "userid", "startedat", "finishedat")


def read(reading: Reading) -> StayRecords:
    return table.read_stays(reading, FORMAT, Source("checkins"), Dialect())


FORMAT = Format("checkins", read, STAY_KEYS | TIME_KEYS, table.ROLES, fits, positions=positions)
