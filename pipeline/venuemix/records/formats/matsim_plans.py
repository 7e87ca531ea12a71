"""MATSim plans, versions 4 to 6."""

import math
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np

from venuemix.errors import InputError
from venuemix.records import files, matsim_xml
from venuemix.records.account import Sieve
from venuemix.records.collector import UNTIL_THE_END, Collector, Dialect, NewStays
from venuemix.records.context import Reading
from venuemix.records.formats.base import STAY_KEYS, Format
from venuemix.records.ids import matching
from venuemix.records.matsim_xml import Person, seconds
from venuemix.records.side_files import SideRows
from venuemix.records.stays import Source, StayRecords
from venuemix.records.text import Text
from venuemix.records.xml_stream import Attributes, XmlStream, root_element

STAGE = "stage of a trip, not a stay"
OUTSIDE = "outside the study area"


class Activity(NamedTuple):
    household: str
    person: str
    line: int
    attributes: Attributes
    start: float
    end: float


def is_outside(activity_type: str) -> bool:
    return matsim_xml.purpose_name(activity_type).lower() == "outside"


def open_matsim(path: Path, reading: Reading, form: Format) -> XmlStream:
    if files.content_kind(path) != "xml" or root_element(path, reading.limits) not in form.xml_roots:
        raise InputError(f"{path}: this is not a MATSim <{form.xml_roots[0]}> file. Name one, or change 'format'.")
    return XmlStream(path, reading.limits)


def as_stays(activities: list[Activity], type_key: str) -> NewStays:
    household, person, _, attributes, start, end = zip(*activities, strict=True)

    def about_homes(rows: np.ndarray) -> SideRows:
        return SideRows(
            {}, {axis: np.array([matsim_xml.coordinate(attributes[i].get(axis)) for i in rows]) for axis in "xy"}
        )

    return NewStays(
        household=Text.of(household),
        person=Text.of(person),
        location=Text.of(map(matsim_xml.place, attributes)),
        purpose=Text.of(found.get(type_key, "") for found in attributes),
        start=np.array(start, float),
        end=np.array(end, float),
        about_homes=about_homes,
    )


def _duration(activity: Attributes) -> float | None:
    return seconds(activity.get("max_dur") or activity.get("dur"))


def _first_given(*times: float | None) -> float:
    return next((time for time in times if time is not None), math.nan)


def _activities(person: Person) -> Iterator[Activity]:
    clock = 0.0
    for index, (kind, line, found) in enumerate(person.plan):
        if kind == "leg":
            travel = seconds(found.get("trav_time"))
            clock = _first_given(None if travel is None else clock + travel, seconds(found.get("arr_time")), clock)
            continue
        start, duration = _first_given(seconds(found.get("start_time")), clock), _duration(found)
        is_last = index == len(person.plan) - 1
        departure = UNTIL_THE_END if is_last else seconds(person.plan[index + 1][2].get("dep_time"))
        end = _first_given(seconds(found.get("end_time")), None if duration is None else start + duration, departure)
        # One who arrives after the planned end leaves at once.
        clock = start if matsim_xml.is_stage(found.get("type", "")) and math.isnan(end) else max(end, start)
        yield Activity(person.household, person.id, line, found, start, end)


def _disagrees(activity: Activity) -> bool:
    duration = _duration(activity.attributes)
    return duration is not None and abs(activity.end - activity.start - duration) > 60


def read(reading: Reading) -> StayRecords:
    collector = Collector(reading, Dialect(rename_purpose=matsim_xml.purpose_name, households_file_adds=False))
    disagreeing = 0
    for path in reading.paths:
        for persons in matsim_xml.persons(open_matsim(path, reading, FORMAT)):
            if nameless := next((person for person in persons if not person.id), None):
                raise InputError(f"{path}, line {nameless.line}: this person has no id. Give it one.")
            collector.census.enrol(Text.of(one.household for one in persons), Text.of(one.id for one in persons))
            if not (activities := [activity for person in persons for activity in _activities(person)]):
                continue
            stays = as_stays(activities, "type")
            assert stays.purpose
            sieve = Sieve(reading.account, f"{path.name}, line", np.array([one.line for one in activities]))
            sieve.reject(matching(stays.purpose, matsim_xml.is_stage), STAGE, by_design=True)
            sieve.reject(matching(stays.purpose, is_outside), OUTSIDE, by_design=True)
            sieve.reject(~np.isfinite(stays.start) | np.isnan(stays.end), "a time is missing or cannot be read")
            disagreeing += sum(_disagrees(activities[row]) for row in np.flatnonzero(sieve.kept))
            collector.add(sieve, stays)
    if disagreeing:
        reading.account.warnings["durations"] = (
            f"In {disagreeing:,} activities the start, end and duration disagree. The start and end were used."
        )
    return collector.finish(Source("matsim", synthetic=True))


FORMAT = Format("matsim", read, STAY_KEYS, xml_roots=("population", "plans"))
