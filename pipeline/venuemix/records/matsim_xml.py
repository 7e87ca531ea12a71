"""The persons, households and facilities of MATSim's XML files, as plain values."""

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import lru_cache

from venuemix.records.xml_stream import Attributes, XmlStream

STEPS_IN_A_BATCH = 8


@dataclass
class Person:
    id: str
    line: int
    household: str = ""
    plan: list[tuple[str, int, Attributes]] = field(default_factory=list)  # 'activity' or 'leg', line


@lru_cache(1 << 17)
def seconds(text: str | None) -> float | None:
    """A MATSim time: None where there is none, and NaN where it cannot be read."""
    if text is None or text.strip().lower() in ("", "undefined", "-infinity"):
        return None
    found = re.fullmatch(r"(\d{1,12}(?:\.\d*)?)|(\d{1,8}):([0-5]?\d)(?::([0-5]?\d(?:\.\d*)?))?", text.strip())
    if not found:
        return math.nan
    return round(float(found[1] or 0) + int(found[2] or 0) * 3600 + int(found[3] or 0) * 60 + float(found[4] or 0))


def coordinate(text: str | None) -> float:
    try:
        return float(text or "nan")
    except ValueError:
        return math.nan


def place(attributes: Attributes) -> str:
    """The facility, else the link, else the coordinates."""
    if facility := attributes.get("facility", "").strip():
        return facility
    if link := attributes.get("link", "").strip():
        return f"link {link}"
    x, y = coordinate(attributes.get("x")), coordinate(attributes.get("y"))
    return f"at {x} {y}" if math.isfinite(x + y) else ""


def purpose_name(activity_type: str) -> str:
    """home_3600 is a home stay of a typical length."""
    return re.sub(r"_\d+(\.\d+)?$", "", activity_type)


def is_stage(activity_type: str) -> bool:
    return activity_type.lower().endswith("interaction")


class _Population:
    def __init__(self, stream: XmlStream) -> None:
        self.stream = stream
        self.done: list[Person] = []
        self.person, self.person_depth = Person("", 0), -1
        self.plan: list[tuple[str, int, Attributes]] = []
        self.has_selected = False
        self.text: list[str] | None = None
        stream.on_start = {
            "person": self.start_person,
            "plan": self.start_plan,
            "attribute": self.start_attribute,
            "activity": self.start_activity,
            "act": self.start_activity,
            "leg": lambda attributes: self.plan.append(("leg", 0, attributes)),
        }
        stream.on_end = {"person": lambda: self.done.append(self.person), "attribute": self.end_attribute}

    def start_person(self, attributes: Attributes) -> None:
        self.person = Person(attributes.get("id", "").strip(), self.stream.line)
        self.person_depth, self.has_selected, self.plan = self.stream.depth, False, self.person.plan

    def start_plan(self, attributes: Attributes) -> None:
        selected = attributes.get("selected", "").lower() in ("yes", "true")
        self.plan = []
        if not self.has_selected and (selected or not self.person.plan):
            self.person.plan, self.has_selected = self.plan, selected

    def start_activity(self, attributes: Attributes) -> None:
        self.plan.append(("activity", self.stream.line, attributes))

    def start_attribute(self, attributes: Attributes) -> None:
        is_the_persons = self.stream.depth == self.person_depth + 2
        if is_the_persons and attributes.get("name", "").lower() in ("householdid", "household_id"):
            self.text = []
            self.stream.collect_text(self.text)

    def end_attribute(self) -> None:
        if self.text is not None:
            self.person.household, self.text = "".join(self.text).strip(), None
            self.stream.collect_text(None)


def _in_batches(stream: XmlStream, gathered: list) -> Iterator[list]:
    """By the bytes read and not by count, as one person's plan may be long."""
    for step, _ in enumerate(stream.steps(), 1):
        if gathered and step % STEPS_IN_A_BATCH == 0:
            yield gathered[:]
            gathered.clear()
    if gathered:
        yield gathered


def persons(stream: XmlStream) -> Iterator[list[Person]]:
    """Each with the selected plan, or the first where none is selected."""
    return _in_batches(stream, _Population(stream).done)


def household_members(stream: XmlStream) -> Iterator[list[tuple[str, str, int]]]:
    """Person, household and its size."""
    rows: list[tuple[str, str, int]] = []
    members: dict[str, None] = {}
    current = {"id": ""}

    def end_household() -> None:
        rows.extend((member, current["id"], len(members)) for member in members)
        members.clear()

    stream.on_start = {
        "household": lambda attributes: current.update(id=attributes.get("id", "").strip()),
        "personId": lambda attributes: members.setdefault(attributes.get("refId", "").strip()),
    }
    stream.on_end = {"household": end_household}
    return _in_batches(stream, rows)


def facilities(stream: XmlStream) -> Iterator[list[tuple[str, float, float]]]:
    rows: list[tuple[str, float, float]] = []
    stream.on_start = {
        "facility": lambda found: rows.append(
            (found.get("id", ""), coordinate(found.get("x")), coordinate(found.get("y")))
        )
    }
    return _in_batches(stream, rows)
