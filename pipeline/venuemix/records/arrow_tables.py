"""Parquet files and DataFrames as tables. Cells become text, so that every source is parsed one way."""

import io
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from venuemix.config import Limits
from venuemix.errors import InputError
from venuemix.records import files
from venuemix.records.tables import Chunk, Table
from venuemix.records.text import Text

BATCH_ROWS = 1 << 17
SAMPLE_ROWS = 300


def _as_strings(column: Any) -> Any:
    if pa.types.is_dictionary(column.type):
        column = column.dictionary_decode()
    if pa.types.is_duration(column.type):
        per_second = {"s": 1, "ms": 1e3, "us": 1e6, "ns": 1e9}[column.type.unit]
        seconds = pc.round(pc.divide(column.cast(pa.int64()).cast(pa.float64(), safe=False), per_second))
        return pc.binary_join_element_wise(seconds.cast(pa.int64()).cast(pa.string()), "s", " ")
    if pa.types.is_floating(column.type):
        column = column.cast(pa.float64())
        whole = pc.and_(pc.equal(pc.floor(column), column), pc.less(pc.abs(column), 2.0**63))
        as_integer = pc.if_else(whole, column, 0.0).cast(pa.int64(), safe=False).cast(pa.string())
        return pc.if_else(pc.is_nan(column), "", pc.if_else(whole, as_integer, column.cast(pa.string())))
    strings = column.cast(pa.large_string())
    return strings if pa.types.is_integer(column.type) else pc.utf8_trim_whitespace(strings)


@contextmanager
def _readable(origin: str) -> Iterator[None]:
    try:
        yield
    except (pa.ArrowException, OSError, UnicodeError) as error:
        raise InputError(f"{origin}: cannot read this table ({error}). Export it again.") from None


class ArrowTable(Table):
    typed = True

    def __init__(self, origin: str, names: list[str], batches: Callable[[list[str]], Iterator[Any]]) -> None:
        self.origin, self.header, self.width = origin, names, len(names)
        self._names, self._batches = names, batches

    @cached_property
    def sample(self) -> list[list[str]]:  # type: ignore[override]
        with _readable(self.origin):
            batch = next(self._batches(self._names), None)
            columns = [] if batch is None else batch.slice(0, SAMPLE_ROWS).columns
            cells = [
                [""] * len(column) if pa.types.is_nested(column.type) else _as_strings(column).to_pylist()
                for column in columns
            ]
        return [[cell or "" for cell in row] for row in zip(*cells, strict=True)]

    def chunks(self, columns: Mapping[str, int]) -> Iterator[Chunk]:
        names, row = {role: self._names[index] for role, index in columns.items()}, 1
        with _readable(self.origin):
            for batch in self._batches(list(dict.fromkeys(names.values()))):
                cells = {role: Text.from_arrow(_as_strings(batch.column(name))) for role, name in names.items()}
                lines = np.arange(row, row + len(batch))
                yield Chunk(cells, f"{Path(self.origin).name}, row", lines, np.zeros(len(batch), bool))
                row += len(batch)


def parquet_table(path: Path, limits: Limits) -> Table:
    import pyarrow.parquet as pq

    with files.unpacked(path) as stream:
        is_plain = isinstance(stream, io.BufferedReader)
    with _readable(str(path)):
        file = pq.ParquetFile(path if is_plain else io.BytesIO(b"".join(files.blocks(path, limits))))
        names = file.schema_arrow.names
    return ArrowTable(str(path), names, lambda wanted: file.iter_batches(BATCH_ROWS, columns=wanted))


def memory_table(origin: str, data: Any) -> Table:
    """A pandas DataFrame or an Arrow table. A named index counts as a column."""
    if isinstance(data, pa.Table):
        return ArrowTable(origin, data.column_names, lambda names: iter(data.select(names).to_batches(BATCH_ROWS)))
    index = [name for name in data.index.names if name is not None and name not in data.columns]
    frame = (data.reset_index(index) if index else data).rename(columns=str)

    def column(name: str) -> Any:
        try:
            return pa.array(frame[name], from_pandas=True)
        except (pa.ArrowException, OverflowError):  # numbers and text in one column
            return pa.array(frame[name].astype("string"), from_pandas=True)

    def batches(names: list[str]) -> Iterator[Any]:
        return iter(pa.table({name: column(name) for name in names}).to_batches(BATCH_ROWS))

    if frame.columns.has_duplicates:
        raise InputError(f"{origin}: two columns are named {frame.columns[frame.columns.duplicated()][0]!r}.")
    return ArrowTable(origin, list(frame.columns), batches)
