"""NDSSL's synthetic Portland, versions 1 and 2: seven or eight columns of numbers and no header."""

from venuemix.records.collector import Dialect
from venuemix.records.context import Reading
from venuemix.records.formats import table
from venuemix.records.formats.base import STAY_KEYS, TIME_KEYS, Format, mostly
from venuemix.records.stays import Source, StayRecords
from venuemix.records.tables import Table

POSITIONS = {"household": 0, "person": 1, "purpose": 3, "start": 4, "duration": 5, "location": 6}
SIDE_POSITIONS = {"persons": {"person": 0, "household": 1}, "households": {"household": 0, "size": 2, "home": 3}}
PURPOSES = ("home", "work", "shop", "visit", "social", "other", "pickup", "school", "college")
PURPOSE_NAMES = {str(code): name for code, name in enumerate(PURPOSES)}


def fits(found: Table) -> bool:
    if found.header or found.width not in (7, 8):
        return False
    return mostly(found, 3, PURPOSE_NAMES.get) and mostly(found, 4, lambda cell: cell[:1].isdigit())


def read(reading: Reading) -> StayRecords:
    dialect = Dialect(PURPOSE_NAMES, side_positions=SIDE_POSITIONS)
    return table.read_stays(reading, FORMAT, Source("ndssl", synthetic=True), dialect)


FORMAT = Format(
    "ndssl", read, STAY_KEYS | TIME_KEYS, table.ROLES, fits, positions=lambda _: POSITIONS, purpose_names=PURPOSE_NAMES
)
