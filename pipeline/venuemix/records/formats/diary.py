"""Contact diaries in socialmixr's layout: a table of contacts and one of participants, for one day."""

from collections.abc import Iterator

import numpy as np

from venuemix.arrays import Array
from venuemix.errors import InputError, did_you_mean, listing
from venuemix.records import columns
from venuemix.records.collector import plain_purpose
from venuemix.records.context import Reading
from venuemix.records.formats.base import Format, has_columns
from venuemix.records.ids import IdTable, distinct, matching
from venuemix.records.layout import plain_name
from venuemix.records.stays import RateRecords, Source
from venuemix.records.tables import Chunk, Table
from venuemix.records.values import Spelling

ROLES = {"person": "partid participant participantid", "contact": "contid contactid", "weight": "weight partweight"}
TRUTH = {"true": "1", "false": "0"}


def fits(table: Table) -> bool:
    names = [plain_name(name) for name in table.header or []]
    return has_columns(table, ROLES["person"]) and any(name.startswith(("cnt", "cont", "physcont")) for name in names)


def _plain(value: str) -> str:
    return TRUTH.get(plain_purpose(value), plain_purpose(value))


class _Filter:
    """The data set's `filter` and `exclude`, each key applied to the table that has that column."""

    def __init__(self, reading: Reading) -> None:
        dataset, self._origin = reading.dataset, reading.origin
        self._rules = [("filter", *rule) for rule in dataset.filter.items()]
        self._rules += [("exclude", *rule) for rule in dataset.exclude.items()]
        self._seen: dict[str, dict[str, None]] = {}
        self._headers: list[str] = []

    def chunks(self, table: Table, found: dict[str, int]) -> Iterator[tuple[Chunk, Array]]:
        """Each chunk, with the rows that pass."""
        self._headers += table.header or []
        located = {f"by {name}": columns.find_column(table, [plain_name(name)]) for _, name, _ in self._rules}
        for chunk in table.chunks(found | {name: index for name, index in located.items() if index is not None}):
            passes = np.ones(len(chunk.lines), bool)
            for key, name, values in self._rules:
                if cells := chunk.columns.get(f"by {name}"):
                    self._seen.setdefault(name, {}).update(dict.fromkeys(distinct(cells)[0]))
                    hits = matching(cells, lambda cell, values=values: _plain(cell) in map(_plain, values))  # type: ignore[misc]
                    passes &= hits if key == "filter" else ~hits
            yield chunk, passes

    def check(self) -> None:
        for key, name, values in self._rules:
            if name not in self._seen:
                hint = did_you_mean(name, self._headers) or f" The columns are {listing(self._headers, 30)}."
                raise InputError(f"{self._origin}: {key}.{name}: neither table has that column.{hint}")
            for value in values:
                if _plain(value) not in map(_plain, self._seen[name]):
                    raise InputError(
                        f"{self._origin}: {key}.{name}: no row has {value!r}, so it matches no one. "
                        f"Use one of {listing(sorted(self._seen[name]))}."
                    )


def _participants(reading: Reading, rules: _Filter, people: IdTable) -> tuple[Array, Array]:
    """Whether each passes the filter, and each one's weight."""
    table = reading.side_table("persons")
    found = reading.match(table, {role: ROLES[role] for role in ("person", "weight")}, side=True)
    columns.require(table, found, "person")
    spelling = Spelling(table, {"weight": found.get("weight", 0)}, reading.dataset)
    parts = [(np.empty(0, np.int32), np.empty(0, bool), np.empty(0))]
    for chunk, passes in rules.chunks(table, found):
        weight = spelling.numbers(chunk.columns["weight"]) if "weight" in found else np.ones(len(passes))
        if (faulty := chunk.columns["person"].is_empty() | (passes & ~(weight >= 0))).any():
            raise InputError(f"{chunk.place} {chunk.lines[faulty][0]}: the row lacks an id or a weight. Mend it.")
        parts.append((people.add(chunk.columns["person"]), passes, weight))
    codes, passes, weights = map(np.concatenate, zip(*parts, strict=True))
    first_row = np.unique(codes, return_index=True)[1]
    if "weight" in found:
        reading.account.note("Participants are weighted by the survey weights.")
    return passes[first_row], weights[first_row]


def read(reading: Reading) -> RateRecords:
    dataset, account, rules, people, contacts = (
        reading.dataset,
        reading.account,
        _Filter(reading),
        IdTable(),
        IdTable(),
    )
    if not dataset.persons:
        raise InputError(
            f"{reading.origin}: a diary needs its participants too, as those who met no one are only there. "
            "Name that table in the data set's 'persons'."
        )
    included, weight = _participants(reading, rules, people)
    counts, included = np.zeros(len(people)), np.append(included, False)
    for table in reading.tables():
        found = reading.match(table, {role: ROLES[role] for role in ("person", "contact")})
        columns.require(table, found, "person")
        for chunk, passes in rules.chunks(table, found):
            sieve, person = chunk.sieve(account), people.find(chunk.columns["person"])
            sieve.reject(person < 0, "participant is not in the participants table")
            if ids := chunk.columns.get("contact"):
                known, codes = len(contacts), contacts.add(ids, np.maximum(person, 0))
                is_first = codes > np.maximum.accumulate(np.append(known - 1, codes))[:-1]
                sieve.reject(~is_first & ~ids.is_empty(), "repeats a contact id", by_design=True)
            sieve.reject(~passes | ~included[person], "left out by the filter", by_design=True)
            counts += np.bincount(person[sieve.kept], minlength=len(counts))
    included = included[:-1]
    if account.read:
        rules.check()
    if not weight[included].sum() > 0:
        raise InputError(
            f"{dataset.persons}: no participant is left. Loosen 'filter' and 'exclude', or mend the table."
        )
    account.check(reading.origin, dataset.max_rejected_share)
    source = Source("diary", unit="person", has_places=False)
    return RateRecords(source, account, counts[included] / (dataset.days or 1), weight[included], int(included.sum()))


FORMAT = Format("diary", read, frozenset({"persons", "filter", "exclude", "days"}), ROLES, fits)
