"""One file a format. A new one defines FORMAT and is listed here."""

from venuemix.records.formats import (
    activitysim,
    checkins,
    degrees,
    diary,
    matsim_events,
    matsim_plans,
    ndssl,
    proximity,
    table,
    trips,
    uva,
)

# The first that fits a file is taken, so the most particular come first.
_IN_ORDER = (matsim_plans, matsim_events, ndssl, uva, activitysim, diary, trips, checkins, proximity, degrees, table)
FORMATS = {module.FORMAT.name: module.FORMAT for module in _IN_ORDER}
