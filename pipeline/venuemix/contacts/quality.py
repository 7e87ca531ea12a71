"""What in a city's structure would mislead, if no one said it."""

from typing import Any

import numpy as np

from venuemix.arrays import Array
from venuemix.contacts.city import City, Venues
from venuemix.records.stays import StayRecords
from venuemix.records.time_spellings import DAY

LARGEST_VENUES = 10
UNIT_HINT = "The times may be in another unit: check time_unit and duration_unit."


def largest_venues(venues: Venues) -> list[dict[str, Any]]:
    total, sizes = venues.contacts.sum(), venues.largest_size
    large = np.flatnonzero(sizes >= np.sort(sizes)[-LARGEST_VENUES:].min(initial=np.inf))
    return [
        {
            "venue": venues.name(venue),
            "purpose": venues.purposes[venues.purpose[venue]],
            "largest_size": float(venues.largest_size[venue]),
            "share_of_contacts": float(venues.contacts[venue] / total) if total else 0.0,
        }
        for venue in large[np.lexsort((-venues.contacts[large], -sizes[large]))[:LARGEST_VENUES]]
    ]


def time_warnings(records: StayRecords, counts: dict[str, int], mean_spell_days: float) -> dict[str, str]:
    warnings, span = {}, records.clock.last - records.clock.first
    public = records.stays - counts["private_stays"]
    if records.source.has_places and span <= 3 * 3600:
        warnings["unit"] = f"All the records lie within {span / 60:.3g} minutes. {UNIT_HINT}"
    elif mean_spell_days > 1:
        warnings["unit"] = f"A stay away from home lasts {mean_spell_days:.3g} days on average. {UNIT_HINT}"
    elif counts["stays_too_short"] > 0.6 * public:
        warnings["unit"] = (
            f"{counts['stays_too_short']:,} of {public:,} public stays are too short to be in any slot. {UNIT_HINT} "
            "If they are right, shorten contacts.slot_minutes."
        )
    if counts["people_in_two_places"] > 0.2 * records.persons:
        warnings["two places"] = (
            f"{counts['people_in_two_places']:,} of {records.persons:,} persons are at times in two places at once. "
            "Both stays count."
        )
    return warnings


def busy_days(visits_by_day: Array) -> int:
    """The number of days that hold more than stragglers."""
    return int(np.count_nonzero(visits_by_day > 0.1 * np.median(np.repeat(visits_by_day, _weights(visits_by_day)))))


def _weights(visits_by_day: Array) -> Array:
    return np.round(1000 * visits_by_day / visits_by_day.sum()).astype(int) + (visits_by_day == visits_by_day.max())


def days_warning(records: StayRecords, days: float, visits_by_day: Array) -> dict[str, str]:
    busy = busy_days(visits_by_day) if visits_by_day.any() else days
    if abs(busy - days) < 0.3 * max(busy, days) or (busy > days + 1e-9 and busy - days <= 1):
        return {}
    return {
        "days": f"Rates are averaged over {days:g} day(s), but the visits fall on {busy} of the "
        f"{(records.clock.last - records.clock.first) / DAY:.3g} that the records span. If the others are "
        f"stragglers or gaps, set the data set's days to {busy}."
    }


def structure_warnings(city: City) -> dict[str, str]:
    if not city.someone_meets:
        return {"no one meets": f"No two {city.source.unit}s ever meet, so these records cannot carry an epidemic."}
    if not (city.source.has_places and city.venues and city.point_size is not None and city.point_count is not None):
        return {}
    warnings, top = {}, int(city.venues.contacts.argmax())
    if city.source.zones:
        warnings["zones"] = (
            "The locations are zones, each split by purpose. Their sizes are not those of venues: everyone in "
            "a zone for one purpose counts as meeting."
        )
    if (held := city.venues.contacts[top] / city.venues.contacts.sum()) > 0.5:
        warnings["one venue"] = (
            f"One venue, {city.venues.name(top)}, holds {held:.0%} of all contacts. If it stands for an unknown "
            "place or a whole area, the results describe that and not the city."
        )
    alone = city.point_count[city.point_size == 1].sum() / (city.venues.visits.sum() * city.days)
    if alone > 0.5 and city.sample_fraction == 1:
        warnings["sample"] = (
            f"In {alone:.0%} of visits no one else is there, as happens in a sample of a city. If this is one, "
            "set the data set's sample_fraction."
        )
    elif city.sample_fraction == 1 and (weight := city.households.weight.mean()) > 2:
        warnings["sample"] = (
            f"The weights average {weight:,.3g}, as in a survey, but they do not scale up crowds or counts. If the "
            f"records are a sample, set the data set's sample_fraction, perhaps to {1 / weight:.2g}."
        )
    return warnings
