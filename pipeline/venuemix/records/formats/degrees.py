"""Ready-made degree tables: the coefficients of g, and of h where there is a second table."""

from collections.abc import Iterable

import numpy as np

from venuemix.arrays import Array
from venuemix.errors import InputError
from venuemix.records import columns
from venuemix.records.context import Reading
from venuemix.records.formats.base import Format, has_columns
from venuemix.records.stays import RateRecords, Source
from venuemix.records.tables import Table
from venuemix.records.values import Spelling

ROLES = {"degree": "degree k visits contacts size", "count": "count n frequency households points"}
LARGEST = 1e12


def fits(table: Table) -> bool:
    return has_columns(table, *ROLES.values()) and not has_columns(table, columns.LOCATION)


def _histogram(reading: Reading, tables: Iterable[Table], side: bool) -> tuple[Array, Array]:
    parts = [np.empty((2, 0))]
    for table in tables:
        found = reading.match(table, ROLES, {"degree": 0, "count": 1}, side)
        columns.require(table, found, *ROLES)
        spelling = Spelling(table, found, reading.dataset)
        for chunk in table.chunks(found):
            chunk.sieve(reading.account)
            parts.append(values := np.array([spelling.numbers(chunk.columns[role]) for role in ROLES]))
            # One row may stand for most of the city, so none can be spared.
            if (
                faulty := ~((values >= 0) & (values < LARGEST)).all(axis=0) | (side & (values[0] < 1) & (values[1] > 0))
            ).any():
                raise InputError(
                    f"{chunk.place} {chunk.lines[faulty][0]}: degree and count should be numbers of 0 or more"
                    f"{', and a point holds at least one' if side else ''}. Mend or remove the row."
                )
        if not sum(part[1].sum() for part in parts):
            raise InputError(f"{table.origin}: it counts no one. Give a row for each degree, with its count.")
    degree, count = np.concatenate(parts, axis=1)
    return degree[count > 0], count[count > 0]


def read(reading: Reading) -> RateRecords:
    degree, count = _histogram(reading, reading.tables(), side=False)
    if count.sum() < 1.5:
        raise InputError(
            f"{reading.origin}: the counts add up to {count.sum():g}, as shares do. Multiply them by the number "
            "of households, which the size of the seed depends on."
        )
    points = _histogram(reading, [reading.side_table("point_sizes")], side=True) if reading.dataset.point_sizes else ()
    return RateRecords(Source("degrees", has_places=False), reading.account, degree, count, round(count.sum()), *points)


FORMAT = Format("degrees", read, frozenset({"point_sizes"}), ROLES, fits)
