"""Records on disk: stays.parquet, with households.parquet and locations.parquet for its codes."""

from collections.abc import Iterator
from dataclasses import asdict, fields
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from venuemix import storage
from venuemix.records.account import Account
from venuemix.records.stays import Clock, Households, RateRecords, Records, Source, StayBlock, StayRecords
from venuemix.records.text import Text

BLOCK_ROWS = 1 << 20
PLAIN_FACTS = (
    "stays",
    "persons",
    "person_codes",
    "names_persons",
    "in_two_places",
    "purposes",
    "purpose_is_home",
    "zones",
)


def _stored_blocks(folder: Path) -> Iterator[StayBlock]:
    file = storage.open_parquet(folder / "stays.parquet")
    for group in range(file.num_row_groups):
        table = file.read_row_group(group, use_threads=False)
        yield StayBlock(*(np.array(table.column(name).to_numpy()) for name in StayBlock._fields))


class BlocksInMemory:
    """Gathers stays into large blocks, which the system hands out much faster than many small ones."""

    def __init__(self) -> None:
        self._full: list[StayBlock] = []
        self._open, self._rows = np.empty((len(StayBlock._fields), 0), np.int32), 0

    def keep(self, block: StayBlock) -> None:
        rows = len(block.start)
        if self._rows + rows > self._open.shape[1]:
            self._flush()
            self._open = np.empty((len(block), max(rows, BLOCK_ROWS)), np.int32)
        for target, column in zip(self._open, block, strict=True):
            target[self._rows : self._rows + rows] = column
        self._rows += rows

    def _flush(self) -> None:
        block = StayBlock(*self._open[:, : self._rows])
        self._open, self._rows = self._open[:, :0], 0
        if len(block.start):
            self._put_away(block)

    def _put_away(self, block: StayBlock) -> None:
        self._full.append(block)

    def close(self) -> None:
        self._flush()

    def kept(self) -> Iterator[StayBlock]:
        return iter(self._full)


class BlocksOnDisk(BlocksInMemory):
    def __init__(self, folder: Path) -> None:
        super().__init__()
        self._folder = folder
        self._writer: Any = None

    def _put_away(self, block: StayBlock) -> None:
        import pyarrow.parquet as pq

        table = storage.versioned_table(block._asdict())
        self._writer = self._writer or pq.ParquetWriter(
            self._folder / "stays.parquet", table.schema, use_dictionary=False, write_statistics=False
        )
        self._writer.write_table(table)

    def close(self) -> None:
        super().close()
        if self._writer:
            self._writer.close()

    def kept(self) -> Iterator[StayBlock]:
        return _stored_blocks(self._folder)


def save_records(records: Records, folder: Path) -> None:
    """Everything but the stays themselves, which BlocksOnDisk wrote while they were read."""
    facts: dict[str, Any] = {"source": asdict(records.source), "account": asdict(records.account)}
    if isinstance(records, RateRecords):
        facts["rates"] = {name: value for name, value in vars(records).items() if name not in facts}
    else:
        facts |= {name: getattr(records, name) for name in PLAIN_FACTS}
        facts["clock"] = asdict(records.clock)
        households = {"id": records.household_ids.to_arrow(), "home": records.home, **vars(records.households)}
        storage.write_parquet(folder / "households.parquet", households)
        locations = {"id": records.location_ids.to_arrow(), "is_home": records.is_home}
        storage.write_parquet(folder / "locations.parquet", locations)
    storage.write_json(folder / "records.json", facts)


def load_records(folder: Path, with_facts: bool = True) -> Records:
    """Without `with_facts` the households' weights, sizes and homes on the map are left empty, to save memory."""
    facts = storage.read_json(folder / "records.json")
    source, account = Source(**facts.pop("source")), Account(**facts.pop("account"))
    if rates := facts.get("rates"):
        arrays = {name: np.array(value, float) for name, value in rates.items() if isinstance(value, list)}
        return RateRecords(source, account, **rates | arrays)
    households = storage.read_parquet(folder / "households.parquet", None if with_facts else ["id", "home"])
    locations = storage.read_parquet(folder / "locations.parquet")
    return StayRecords(
        source=source,
        account=account,
        blocks=partial(_stored_blocks, folder),
        clock=Clock(**facts.pop("clock")),
        household_ids=Text.from_arrow(households.pop("id")),
        households=Households(**{field.name: households.get(field.name, np.empty(0)) for field in fields(Households)}),
        home=households["home"],
        location_ids=Text.from_arrow(locations.pop("id")),
        is_home=locations["is_home"],
        purpose_is_home=np.array(facts.pop("purpose_is_home"), bool),
        **facts,
    )
