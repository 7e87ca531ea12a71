"""The University of Virginia's synthetic populations, as EpiHiper and Loimos read them."""

from venuemix.records.account import Sieve
from venuemix.records.collector import Dialect, NewStays, plain_purpose
from venuemix.records.context import Reading
from venuemix.records.formats import table
from venuemix.records.formats.base import STAY_KEYS, TIME_KEYS, Format, has_columns
from venuemix.records.ids import matching
from venuemix.records.stays import Source, StayRecords
from venuemix.records.tables import Table

PURPOSES = ("trip", "home", "work", "shop", "other", "school", "college", "religious")
PURPOSE_NAMES = {str(code): name for code, name in enumerate(PURPOSES)}


def fits(found: Table) -> bool:
    return has_columns(found, "pid", "lid", "activitytype", "starttime")


def _without_trips(sieve: Sieve, stays: NewStays) -> None:
    if stays.purpose:
        trips = matching(stays.purpose, lambda purpose: plain_purpose(purpose) == "0")
        sieve.reject(trips, "travel, not a stay", by_design=True)


def read(reading: Reading) -> StayRecords:
    return table.read_stays(reading, FORMAT, Source("uva", synthetic=True), Dialect(PURPOSE_NAMES), _without_trips)


ROLES = {**table.ROLES, "date": ""}  # its times run on through the week
FORMAT = Format("uva", read, STAY_KEYS | TIME_KEYS, ROLES, fits, purpose_names=PURPOSE_NAMES)
