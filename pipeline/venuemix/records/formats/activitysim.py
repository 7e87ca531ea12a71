"""ActivitySim's final_trips: destinations are zones, and a trip has only the period that it departs in."""

from functools import partial

import numpy as np

from venuemix.arrays import Array
from venuemix.records import journeys
from venuemix.records.context import Reading
from venuemix.records.formats.base import STAY_KEYS, Format, has_columns
from venuemix.records.ids import IdTable, matching
from venuemix.records.stays import Source, StayRecords
from venuemix.records.tables import Table
from venuemix.records.values import Spelling

ROLES = {
    "household": "householdid",
    "person": "personid",
    "depart": "depart",
    "purpose": "purpose",
    "zone": "destination",
    "location": "",  # only on request, for destinations that are venues
    "tour": "tourid",
    "tour_purpose": "primarypurpose",
    "outbound": "outbound",
    "trip_number": "tripnum tripid",
    "weight": "",
}


def fits(table: Table) -> bool:
    return has_columns(table, "personid", "purpose", "destination", "depart") and not has_columns(table, "arrive")


def period_unit(reading: Reading, table: Table, found: dict[str, int]) -> str:
    column = {"depart": found["depart"]}
    spelling = Spelling(table, column, reading.dataset)
    departs = np.concatenate([np.empty(0), *(spelling.numbers(one.columns["depart"]) for one in table.chunks(column))])
    if reading.dataset.time_unit or np.count_nonzero(departs > 27) <= 0.02 * len(departs):
        return "hours"
    reading.account.warnings["periods"] = (
        f"'depart' runs up to {np.nanmax(departs):g}, so it was read as half-hour periods. Set time_unit to confirm."
    )
    return "half_hours"


def _order_within_a_period(trips: journeys.Trips) -> list[Array]:
    """Tours by their first and last departure; in a tour the way out, any tour from work, then the way back."""
    number = trips.numbers.get("trip_number", np.arange(len(trips.person)))
    if not {"tour", "outbound"} <= set(trips.text):
        return [number]
    tour, depart = IdTable().add(trips.text["tour"], trips.person), trips.numbers["depart"]
    first, last = np.full(tour.max() + 1, np.inf), np.full(tour.max() + 1, -np.inf)
    np.fmin.at(first, tour, depart)
    np.fmax.at(last, tour, depart)
    inbound = ~matching(trips.text["outbound"], lambda cell: cell.lower() in ("true", "t", "1"))
    main, stage = tour.copy(), 2 * inbound
    if purpose := trips.text.get("tour_purpose"):
        from_work = np.flatnonzero(matching(purpose, lambda cell: cell.lower() == "atwork"))
        to_work = np.flatnonzero(matching(purpose, lambda cell: cell.lower() == "work"))
        if len(from_work) and len(to_work):
            when = trips.person * 1e9 + first[tour]
            to_work = to_work[np.argsort(when[to_work])]
            parent = to_work[np.maximum(np.searchsorted(when[to_work], when[from_work], "right") - 1, 0)]
            main[from_work], stage[from_work] = tour[parent], 1
    return [first[main], last[main], main, stage, first[tour], last[tour], tour, inbound, number]


def read(reading: Reading) -> StayRecords:
    trips = journeys.load_trips(reading, ROLES, partial(period_unit, reading))
    source = Source("activitysim", synthetic=True)
    return journeys.stays_between_trips(reading, trips, _order_within_a_period(trips), source, {})


FORMAT = Format("activitysim", read, STAY_KEYS | {"time_unit"}, ROLES, fits, default_unit="hours")
