"""MATSim events: a stay runs from a person's actstart to the next actend."""

import math

import numpy as np

from venuemix.records import matsim_xml
from venuemix.records.account import Sieve
from venuemix.records.collector import UNTIL_THE_END, Collector, Dialect
from venuemix.records.context import Reading
from venuemix.records.formats.base import STAY_KEYS, Format
from venuemix.records.formats.matsim_plans import OUTSIDE, STAGE, Activity, as_stays, is_outside, open_matsim
from venuemix.records.stays import Source, StayRecords
from venuemix.records.text import Text
from venuemix.records.xml_stream import Attributes, XmlStream

BATCH = 20000
KEPT_ATTRIBUTES = ("facility", "link", "x", "y", "actType")


class _Events:
    """The account counts events, so they are checked here and the stays made of them are not counted again."""

    def __init__(self, reading: Reading, collector: Collector) -> None:
        self.account, self.collector = reading.account, collector
        self.begun: dict[str, tuple[float, int, tuple[str, ...]] | None] = {}  # None: seen, and on the way
        self.new_persons: list[str] = []
        self.done: list[Activity] = []
        self.aborted = 0
        self.place = ""

    def listen(self, stream: XmlStream) -> None:
        def event(found: Attributes) -> None:
            kind = found.get("type")
            if kind == "actstart" or kind == "actend":
                self.activity_event(kind, found, stream.line)
            elif kind == "stuckAndAbort":
                self.aborted += 1

        self.place, stream.on_start = f"{stream.path.name}, line", {"event": event}

    def reject(self, reason: str, *lines: int) -> None:
        self.account.reject(reason, self.place, np.array(lines), by_design=reason in (STAGE, OUTSIDE))

    def activity_event(self, kind: str, found: Attributes, line: int) -> None:
        self.account.read += 1
        person, time = found.get("person", "").strip(), matsim_xml.seconds(found.get("time"))
        if not person:
            return self.reject("no household or person", line)
        is_new = person not in self.begun
        if is_new:
            self.new_persons.append(person)
        begun, self.begun[person] = self.begun.get(person), None
        if reason := self.fault(found, time):
            self.begun[person] = begun
            return self.reject(reason, line)
        assert time is not None
        if kind == "actstart":
            self.begun[person] = time, line, tuple(found.get(name, "") for name in KEPT_ATTRIBUTES)
            if begun:
                self.reject("starts a stay that never ends", begun[1])
        elif is_new:
            self.done.append(Activity("", person, line, found, 0, time))
        elif begun is None:
            self.reject("ends a stay that never started", line)
        elif time < begun[0]:
            self.reject("ends before it starts", begun[1], line)
        else:
            self.close(person, begun, time)

    @staticmethod
    def fault(found: Attributes, time: float | None) -> str | None:
        if matsim_xml.is_stage(found.get("actType", "")):
            return STAGE
        if is_outside(found.get("actType", "")):
            return OUTSIDE
        if time is None or math.isnan(time):
            return "a time is missing or cannot be read"
        return None if matsim_xml.place(found) else "no location"

    def close(self, person: str, begun: tuple[float, int, tuple[str, ...]], end: float) -> None:
        start, line, values = begun
        self.done.append(Activity("", person, line, dict(zip(KEPT_ATTRIBUTES, values, strict=True)), start, end))

    def pass_on(self, at_least: int) -> None:
        if len(self.done) < at_least:
            return
        if self.new_persons:
            self.collector.census.enrol(Text.repeat("", len(self.new_persons)), Text.of(self.new_persons))
        if self.done:
            lines = np.array([activity.line for activity in self.done])
            self.collector.add(Sieve(self.account, self.place, lines, counted=False), as_stays(self.done, "actType"))
        self.done, self.new_persons = [], []


def read(reading: Reading) -> StayRecords:
    # Those who stay in cause no event, so without a list of persons the households file has to count them.
    dialect = Dialect(rename_purpose=matsim_xml.purpose_name, households_file_adds=not reading.dataset.persons)
    collector = Collector(reading, dialect)
    events = _Events(reading, collector)
    for path in reading.paths:
        stream = open_matsim(path, reading, FORMAT)
        events.listen(stream)
        for _ in stream.steps():
            events.pass_on(BATCH)
    for person, begun in events.begun.items():
        if begun:
            events.close(person, begun, UNTIL_THE_END)
            events.pass_on(BATCH)
    events.pass_on(0)
    if events.aborted:
        reading.account.warnings["aborted"] = (
            f"{events.aborted:,} agents aborted on the way, so the rest of their day is missing."
        )
    return collector.finish(Source("matsim_events", synthetic=True))


FORMAT = Format("matsim_events", read, STAY_KEYS, xml_roots=("events",))
