"""Trip tables of travel surveys, and of DaySim."""

from venuemix.records import columns, journeys
from venuemix.records.context import Reading
from venuemix.records.formats.base import STAY_KEYS, Format, has_columns
from venuemix.records.layout import plain_name
from venuemix.records.stays import Source, StayRecords
from venuemix.records.tables import Table

ROLES = {
    "household": columns.HOUSEHOLD,
    "person": columns.PERSON,
    "date": "day date traveldate daynum",
    "depart": "deptm depart departtime departuretime deptime departure strttime starttime start",
    "arrive": "arrtm arrive arrivetime arrivaltime arrtime arrival endtime end",
    "purpose": "dpurp dpurpose destpurpose destinationpurpose followingpurpose trippurpose whyto purpose",
    "location": "dpcl dparcel destinationparcel destinationlocation destinationid destid dlocation " + columns.LOCATION,
    "zone": "dtaz dzone desttaz destzone destinationzone destination",
    "origin_purpose": "opurp opurpose originpurpose precedingpurpose",
    "origin_location": "opcl olocation oparcel originparcel originlocation originid",
    "origin_zone": "otaz ozone origtaz origzone originzone origin",
    "weight": "trexpfac tripweight " + columns.WEIGHT,
}
PURPOSES = ("home", "work", "school", "escort", "personal business", "shop", "meal", "social")
PURPOSE_NAMES = {"0": "home"}
DAYSIM_PURPOSE_NAMES = {str(code): name for code, name in enumerate(PURPOSES)}


def fits(table: Table) -> bool:
    if not has_columns(table, ROLES["person"], ROLES["depart"], f"{ROLES['location']} {ROLES['zone']}"):
        return False
    # With a plain location it may as well be a table of stays, which names no trips and has its arrival first.
    names = [plain_name(name) for name in table.header or []]
    turns = [name[:3] for name in names if name.startswith(("depart", "deptm", "arriv", "arrtm"))]
    names_trips = {"tripnum", "tripno", "tripid", "tripweight", "trippurpose", "tdtrpnum"} & set(names)
    is_of_trips = turns[:2] == ["dep", "arr"] or (names_trips and not any(name.startswith("act") for name in names))
    return bool(is_of_trips) or not has_columns(table, columns.LOCATION)


def read(reading: Reading) -> StayRecords:
    trips = journeys.load_trips(reading, ROLES, lambda table, found: FORMAT.default_unit)
    is_daysim = has_columns(next(reading.tables()), "dpurp", "deptm")
    names = DAYSIM_PURPOSE_NAMES if is_daysim else PURPOSE_NAMES
    return journeys.stays_between_trips(reading, trips, [], Source("trips"), names)


FORMAT = Format(
    "trips", read, STAY_KEYS | {"time_unit"}, ROLES, fits, default_unit="minutes", purpose_names=PURPOSE_NAMES
)
