"""Proximity logs: a time and two persons. Each pair is kept as a place that only those two visit."""

import re

import numpy as np

from venuemix.records import columns
from venuemix.records.account import Sieve
from venuemix.records.collector import Collector, Dialect, NewStays
from venuemix.records.context import Reading
from venuemix.records.formats.base import Format, has_columns, mostly
from venuemix.records.stays import Source, StayRecords
from venuemix.records.tables import Table
from venuemix.records.text import Text
from venuemix.records.timing import Timing

ROLES = {
    "start": "t time timestamp contacttime",
    "person": "i id1 person1 usera user1 nodea source",
    "other": "j id2 person2 userb user2 nodeb target",
}
POSITIONS = {"start": 0, "person": 1, "other": 2}


def fits(table: Table) -> bool:
    if table.header:
        return has_columns(table, *ROLES.values())
    return table.width in (3, 5) and mostly(table, 0, lambda cell: re.fullmatch(r"\d+([.,]\d+)?", cell))


def read(reading: Reading) -> StayRecords:
    collector = Collector(reading, Dialect())
    for table in reading.tables():
        found = reading.match(table, ROLES, POSITIONS)
        columns.require(table, found, *ROLES)
        timing = Timing(reading, table, found, FORMAT.default_unit)
        for chunk in table.chunks(found):
            sieve, one, other = chunk.sieve(reading.account), chunk.columns["person"], chunk.columns["other"]
            times = timing.column(chunk, "start", sieve)
            sieve.reject(one.is_empty() | other.is_empty(), "no household or person")
            key, other_key = one.keys, other.keys
            sieve.reject(key == other_key, "a person meets themself")
            swap = key > other_key
            pair = Text.joined(one.replaced(swap, other), "\t", other.replaced(swap, one))
            again = Sieve(reading.account, sieve.place, sieve.lines, counted=False)
            again.kept = np.array(sieve.kept)
            for rows, person in ((sieve, one), (again, other)):
                collector.add(
                    rows, NewStays(None, person, pair, None, times.seconds, times.seconds, None, times.offset)
                )
    reading.account.note("Two persons are in contact once in each slot in which the log has them together.")
    return collector.finish(Source("proximity", has_places=False))


FORMAT = Format(
    "proximity", read, frozenset({"persons", "days", "time_unit"}), ROLES, fits, positions=lambda _: POSITIONS
)
