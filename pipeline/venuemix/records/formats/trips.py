"""Trip tables of travel surveys, and of DaySim."""

from venuemix.records import columns, journeys
from venuemix.records.context import Reading
from venuemix.records.formats.base import STAY_KEYS, Format, has_columns
from venuemix.records.stays import Source, StayRecords
from venuemix.records.tables import Table

ROLES = {
    "household": columns.HOUSEHOLD,
    "person": columns.PERSON,
    "date": "day date traveldate daynum",
    "depart": "deptm depart departtime departuretime deptime departure strttime starttime start",
    "arrive": "arrtm arrive arrivetime arrivaltime arrtime arrival endtime end",
    "purpose": "dpurp dpurpose destpurpose destinationpurpose followingpurpose purpose",
    "location": "dpcl dparcel destinationparcel destinationlocation destinationid",
    "zone": "dtaz dzone desttaz destzone destinationzone destination",
    "origin_purpose": "opurp opurpose originpurpose precedingpurpose",
    "origin_location": "opcl oparcel originparcel originlocation originid",
    "origin_zone": "otaz ozone origtaz origzone originzone origin",
    "weight": "trexpfac tripweight " + columns.WEIGHT,
}
PURPOSES = ("home", "work", "school", "escort", "personal business", "shop", "meal", "social")
PURPOSE_NAMES = {"0": "home"}
DAYSIM_PURPOSE_NAMES = {str(code): name for code, name in enumerate(PURPOSES)}


def fits(table: Table) -> bool:
    return has_columns(table, ROLES["person"], ROLES["depart"], f"{ROLES['location']} {ROLES['zone']}") and not (
        has_columns(table, columns.LOCATION)
    )


def read(reading: Reading) -> StayRecords:
    trips = journeys.load_trips(reading, ROLES, lambda table, found: FORMAT.default_unit)
    is_daysim = has_columns(next(reading.tables()), "dpurp", "deptm")
    names = DAYSIM_PURPOSE_NAMES if is_daysim else PURPOSE_NAMES
    return journeys.stays_between_trips(reading, trips, [], Source("trips"), names)


FORMAT = Format(
    "trips", read, STAY_KEYS | {"time_unit"}, ROLES, fits, default_unit="minutes", purpose_names=PURPOSE_NAMES
)
