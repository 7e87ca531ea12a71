"""Activity tables: one row for each stay."""

from collections.abc import Callable, Iterator
from functools import partial

from venuemix.arrays import Array
from venuemix.errors import InputError
from venuemix.records import columns
from venuemix.records.account import Sieve
from venuemix.records.collector import Collector, Dialect, NewStays
from venuemix.records.context import Reading
from venuemix.records.formats.base import STAY_KEYS, TIME_KEYS, Format
from venuemix.records.side_files import SideRows
from venuemix.records.stays import Source, StayRecords
from venuemix.records.tables import Chunk
from venuemix.records.text import Text
from venuemix.records.timing import Timing
from venuemix.records.values import Spelling

ROLES = {
    "household": columns.HOUSEHOLD,
    "person": columns.PERSON,
    "location": columns.LOCATION,
    "sublocation": "",  # only on request
    "purpose": columns.PURPOSE,
    "start": "start starttime startedat startsat begin begintime arrival arrivaltime arrive from timein "
    "arrived arrivedat entry entrytime checkin checkintime timestamp utctimestamp datetime utctime time",
    "end": "end endtime finishedat endedat endsat finish stop departure departuretime leave to until timeout checkout "
    "checkouttime finishtime stoptime depart departed departedat left leftat exit exittime",
    "duration": "duration dur length dwell dwelltime",
    "date": "date startdate day daynum",
    "end_date": "enddate",
    "weight": columns.WEIGHT,
    "x": columns.X,
    "y": columns.Y,
}


def _coordinates(spelling: Spelling, chunk: Chunk, rows: Array) -> SideRows:
    return SideRows({}, {axis: spelling.numbers(chunk.columns[axis].take(rows)) for axis in "xy"})


def stay_rows(reading: Reading, form: Format) -> Iterator[tuple[Sieve, NewStays]]:
    named: set[frozenset[str]] = set()
    for table in reading.tables():
        found = reading.match(table, form.roles, form.positions(table))
        columns.require(table, found, "location", ("household", "person"), "start")
        if not (reading.dataset.stay_minutes or {"end", "duration"} & set(found)):
            raise InputError(
                f"{table.origin}: no column for 'duration' or 'end'. Add one, name yours in 'columns', or say "
                "how long each stay lasts, as in stay_minutes: 60."
            )
        named.add(frozenset({"household", "person"} & set(found)))
        if len(named) > 1:
            raise InputError(f"{table.origin}: give every file of the data set the same household and person columns.")
        timing = Timing(reading, table, found, form.default_unit)
        has_coordinates = {"x", "y"} <= set(found)
        coordinates = Spelling(table, {axis: found[axis] for axis in "xy" if axis in found}, reading.dataset)
        for chunk in table.chunks(found):
            cells, sieve = chunk.columns, chunk.sieve(reading.account)
            start, end, utc_offset = timing.interval(chunk, sieve)
            location = cells["location"]
            if "sublocation" in cells:
                sieve.reject(location.is_empty(), "no location")
                location = Text.joined(location, "/", cells["sublocation"])
            stays = NewStays(
                household=cells.get("household"),
                person=cells.get("person"),
                location=location,
                purpose=cells.get("purpose"),
                start=start,
                end=end,
                weight=timing.spelling.numbers(cells["weight"]) if "weight" in cells else None,
                utc_offset=utc_offset,
                about_homes=partial(_coordinates, coordinates, chunk) if has_coordinates else None,
            )
            yield sieve, stays


def read_stays(
    reading: Reading,
    form: Format,
    source: Source,
    dialect: Dialect,
    screen: Callable[[Sieve, NewStays], None] = lambda sieve, stays: None,
) -> StayRecords:
    """Read any format that has a row for each stay. `screen` may reject rows that are not stays."""
    collector = Collector(reading, dialect)
    for sieve, stays in stay_rows(reading, form):
        screen(sieve, stays)
        collector.add(sieve, stays)
    return collector.finish(source)


def read(reading: Reading) -> StayRecords:
    return read_stays(reading, FORMAT, Source("table"), Dialect())


FORMAT = Format("table", read, STAY_KEYS | TIME_KEYS, ROLES, fits=lambda table: True)
