"""One way to read a table, whether it is delimited text, a workbook, Parquet or a DataFrame."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Collection, Iterator, Mapping
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from itertools import chain
from pathlib import Path
from typing import TypeVar

from venuemix.arrays import Array
from venuemix.config import Dataset, Limits
from venuemix.machine import threads
from venuemix.records import decoding, files, tokens
from venuemix.records.account import Account, Sieve
from venuemix.records.layout import find_layout
from venuemix.records.text import Text

Item = TypeVar("Item")
HEAD_BYTES = 1 << 18


@dataclass(frozen=True)
class Chunk:
    columns: dict[str, Text]
    place: str
    lines: Array
    ragged: Array

    def sieve(self, account: Account) -> Sieve:
        sieve = Sieve(account, self.place, self.lines)
        sieve.reject(self.ragged, "wrong number of cells")
        return sieve


class Table(ABC):
    origin: str
    header: list[str] | None
    width: int
    sample: list[list[str]]
    delimiter: str | None = None
    typed = False  # numbers were stored as numbers, so their decimal mark is known

    @abstractmethod
    def chunks(self, columns: Mapping[str, int]) -> Iterator[Chunk]:
        """The rows, a block at a time, with each wanted column under the name given for it."""


def _read_ahead(items: Iterator[Item]) -> Iterator[Item]:
    if threads() < 2:
        yield from items
        return
    with ThreadPoolExecutor(1) as pool:
        coming = [pool.submit(next, items, None) for _ in range(3)]
        while (item := coming.pop(0).result()) is not None:
            coming.append(pool.submit(next, items, None))
            yield item


class DelimitedTable(Table):
    def __init__(
        self,
        origin: str,
        blocks: Callable[[], Iterator[bytes]],
        delimiter: str | None,
        names: Collection[str],
        limits: Limits,
        account: Account,
    ) -> None:
        self.origin, self._blocks, self._limits, self._account = origin, blocks, limits, account
        head = next(blocks())
        if len(head) > HEAD_BYTES:
            head = head[: max(head.rfind(b"\n", 0, HEAD_BYTES), head.rfind(b"\r", 0, HEAD_BYTES), 1000)]
        self.layout = layout = find_layout(origin, head, delimiter, names)
        self.header, self.width, self.sample = layout.header, layout.width, layout.sample
        self.delimiter = layout.delimiter
        self._skipped_bytes = sum(map(len, head.splitlines(keepends=True)[: layout.skipped]))

    def chunks(self, columns: Mapping[str, int]) -> Iterator[Chunk]:
        name, layout, blocks = Path(self.origin).name, self.layout, self._blocks()
        if layout.titles:
            self._account.note(f"{name}: {layout.titles} line(s) above the table were taken for a title.")
        wanted = sorted(set(columns.values()))
        body = chain([next(blocks)[self._skipped_bytes :]], blocks)
        rows = tokens.split_rows(
            self.origin, body, layout.delimiter, self.width, wanted, layout.skipped + 1, self._limits.line_bytes
        )
        for cells, lines, states in _read_ahead(rows):
            if (spanning := states == tokens.SPANS_LINES).any():
                self._account.warnings.setdefault(
                    f"rows that span lines in {name}",
                    f"{name}: the row at line {lines[spanning][0]} runs over several lines inside quotation "
                    "marks. If the marks are stray, they hide the rows between them.",
                )
            named = {role: cells[wanted.index(index)] for role, index in columns.items()}
            yield Chunk(named, f"{name}, line", lines, states == tokens.RAGGED)


def open_table(path: Path, dataset: Dataset, limits: Limits, account: Account, names: Collection[str]) -> Table:
    kind = files.content_kind(path)
    if kind == "parquet":
        from venuemix.records.arrow_tables import parquet_table

        return parquet_table(path, limits)
    if kind == "xlsx":
        from venuemix.records.workbooks import workbook_table

        return workbook_table(path, dataset.sheet, names, limits, account)

    def blocks() -> Iterator[bytes]:
        return decoding.as_utf8(path, files.blocks(path, limits), dataset.encoding, account)

    return DelimitedTable(str(path), blocks, dataset.delimiter, names, limits, account)
