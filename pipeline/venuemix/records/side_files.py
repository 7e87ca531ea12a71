"""Rosters of persons and households, and lists of locations."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import numpy as np

from venuemix.arrays import Array
from venuemix.errors import InputError
from venuemix.records import columns, files, matsim_xml
from venuemix.records.context import Reading
from venuemix.records.ids import IdTable
from venuemix.records.text import Text
from venuemix.records.values import Spelling
from venuemix.records.xml_stream import XmlStream, root_element

HOME_ROLES = {
    "size": "size hhsize householdsize np",
    "weight": columns.WEIGHT + " psexpfac",
    "x": "homex " + columns.X,
    "y": "homey " + columns.Y,
    "zone": "zone homezone homezoneid hhtaz taz",
    "home": "homelocation homelocationid home",
}
ROLES = {
    "persons": {"person": columns.PERSON + " id", "household": columns.HOUSEHOLD, **HOME_ROLES},
    "households": {"household": columns.HOUSEHOLD + " id", **HOME_ROLES},
    "locations": {
        "location": columns.LOCATION + " id",
        "x": columns.X,
        "y": columns.Y,
        "zone": "zone zoneid taz",
        "purpose": columns.PURPOSE,
    },
}
POSITIONS = {"persons": {"person": 0}, "households": {"household": 0}, "locations": {"location": 0, "x": 1, "y": 2}}
NUMBERS = ("size", "weight", "x", "y")


@dataclass(frozen=True)
class SideRows:
    text: dict[str, Text]
    numbers: dict[str, Array]


def _xml_rows(path: Path, reading: Reading) -> Iterator[SideRows]:
    root, stream = root_element(path, reading.limits), XmlStream(path, reading.limits)
    if root == "households":
        for members in matsim_xml.household_members(stream):
            person, household, size = zip(*members, strict=True)
            yield SideRows(
                {"person": Text.of(person), "household": Text.of(household)}, {"size": np.array(size, float)}
            )
    elif root == "facilities":
        for facilities in matsim_xml.facilities(stream):
            location, x, y = zip(*facilities, strict=True)
            yield SideRows({"location": Text.of(location)}, {"x": np.array(x), "y": np.array(y)})
    elif root in ("population", "plans"):
        for persons in matsim_xml.persons(stream):
            ids = {"person": Text.of(one.id for one in persons), "household": Text.of(one.household for one in persons)}
            yield SideRows(ids, {})
    else:
        raise InputError(f"{path}: <{root}> is not a MATSim households, population or facilities file. Name one.")


class SideFiles:
    def __init__(
        self, reading: Reading, positions: Mapping[str, Mapping[str, int]], clean: Callable[[Text], Text]
    ) -> None:
        self._reading, self._positions, self._clean = reading, {**POSITIONS, **positions}, clean

    def rows(self, key: str) -> Iterator[SideRows]:
        """The rows of the data set's `persons`, `households` or `locations`, if it has that file."""
        path, id_role = getattr(self._reading.dataset, key), next(iter(ROLES[key]))
        if not path:
            return
        is_xml = key not in self._reading.side_data and files.content_kind(Path(path)) == "xml"
        empty = True
        for rows in _xml_rows(Path(path), self._reading) if is_xml else self._table_rows(key, id_role):
            if id_role not in rows.text or rows.text[id_role].is_empty().any():
                raise InputError(f"{path}: an entry has no {id_role} id. Check that this is the {key} file.")
            empty = False
            yield rows
        if empty:
            raise InputError(f"{path}: it lists no {key}. Name the right file, or remove '{key}'.")

    def _table_rows(self, key: str, id_role: str) -> Iterator[SideRows]:
        table = self._reading.side_table(key)
        found = self._reading.match(table, ROLES[key], self._positions[key], side=True)
        columns.require(table, found, id_role)
        numeric = {role: index for role, index in found.items() if role in NUMBERS}
        spelling = Spelling(table, numeric, self._reading.dataset)
        for chunk in table.chunks(found):
            numbers = {role: spelling.numbers(chunk.columns[role]) for role in numeric}
            faults = {f"has no {id_role} id or the wrong number of cells": chunk.columns[id_role].is_empty()}
            if "weight" in numbers:
                faults["has a weight that is not a number of 0 or more"] = ~(numbers["weight"] >= 0)
            for fault, rows in faults.items():
                if rows.any():
                    raise InputError(f"{chunk.place} {chunk.lines[rows][0]}: the row {fault}. Mend or remove it.")
            text = {role: self._clean(cells) for role, cells in chunk.columns.items() if role not in numeric}
            yield SideRows(text, numbers)

    @cached_property
    def _membership(self) -> tuple[IdTable, Text] | None:
        for key in ("persons", "households"):
            parts = [
                (Text.concat([rows.text["person"]]), Text.concat([rows.text["household"]]))
                for rows in self.rows(key)
                if {"person", "household"} <= set(rows.text)
            ]
            if parts and not all(households.is_empty().all() for _, households in parts):
                return self._index_members(key, *map(Text.concat, zip(*parts, strict=True)))
        return None

    def _index_members(self, key: str, persons: Text, households: Text) -> tuple[IdTable, Text]:
        table = IdTable()
        person, household = table.add(persons), IdTable().add(households)
        first_row = np.unique(person, return_index=True)[1]
        if (clash := household != household[first_row[person]]).any():
            raise InputError(
                f"{getattr(self._reading.dataset, key)}: person {persons[np.argmax(clash)]!r} is in two households. "
                "List each person in one, or give the records a household column."
            )
        return table, households.take(first_row)

    def households_of(self, persons: Text) -> Text | None:
        """Each person's household, or an empty cell. None where no side file links the two."""
        if self._membership is None:
            return None
        table, households = self._membership
        return _looked_up(households, table.find(persons))

    @cached_property
    def _locations(self) -> tuple[IdTable, Array, SideRows] | None:
        parts = list(self.rows("locations"))
        if not parts:
            return None
        text = {role: Text.concat([part.text[role] for part in parts]) for role in parts[0].text}
        numbers = {role: np.concatenate([part.numbers[role] for part in parts]) for role in parts[0].numbers}
        table = IdTable()
        return (table, np.unique(table.add(text.pop("location")), return_index=True)[1], SideRows(text, numbers))

    def lists_any(self, locations: Text) -> bool:
        return self._locations is not None and bool((self._locations[0].find(locations) >= 0).any())

    def about_locations(self, locations: Text) -> SideRows:
        """What the locations file says of each: x, y, zone and purpose, as far as it has them."""
        if self._locations is None:
            return SideRows({}, {})
        table, first_row, known = self._locations
        codes = table.find(locations)
        rows = np.where(codes < 0, -1, first_row[codes])
        return SideRows(
            {role: _looked_up(cells, rows) for role, cells in known.text.items()},
            {role: np.where(rows < 0, np.nan, values[rows]) for role, values in known.numbers.items()},
        )


def _looked_up(cells: Text, rows: Array) -> Text:
    return Text(cells.data, cells.start[rows], np.where(rows < 0, cells.start[rows], cells.stop[rows]))
