"""Files that are whole or absent, and that say which version of their format they hold."""

import json
import os
import shutil
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np

from venuemix.errors import InputError

FORMAT = 1
FORMAT_KEY = b"venuemix_format"


def _remove(path: Path) -> None:
    if path.is_dir():
        shutil.rmtree(path)
    else:
        path.unlink(missing_ok=True)


@contextmanager
def atomic(path: Path, folder: bool = False) -> Iterator[Path]:
    """Give a scratch path that takes the place of `path` only if the block ends well."""
    path.parent.mkdir(parents=True, exist_ok=True)
    for left_by_a_kill in path.parent.glob(".*.partial"):
        if left_by_a_kill.name.rsplit(".", 2)[0] == f".{path.name}":
            _remove(left_by_a_kill)
    scratch = path.with_name(f".{path.name}.{os.getpid()}.partial")
    try:
        if folder:
            scratch.mkdir()
        yield scratch
        if folder:
            _remove(path)
        scratch.replace(path)
    finally:
        _remove(scratch)


def check_format(path: Path, found: object) -> None:
    if found != FORMAT:
        raise InputError(
            f"{path}: this file has format {found}, and this venuemix reads format {FORMAT}. "
            "Upgrade venuemix, or delete the results folder and run again."
        )


def _plain(value: Any) -> Any:
    if isinstance(value, np.ndarray | np.generic):
        return value.tolist()
    raise TypeError(f"{type(value).__name__} has no JSON form")


def json_text(content: Mapping[str, Any]) -> str:
    return json.dumps(content, indent=1, ensure_ascii=False, allow_nan=False, default=_plain)


def write_text(path: Path, text: str) -> None:
    with atomic(path) as scratch:
        scratch.write_text(text, encoding="utf-8", newline="")


def write_json(path: Path, content: Mapping[str, Any]) -> None:
    write_text(path, json_text({"format": FORMAT, **content}) + "\n")


def read_json(path: Path) -> dict[str, Any]:
    content = json.loads(path.read_text(encoding="utf-8"))
    check_format(path, content.pop("format", None))
    return content


def versioned_table(columns: Mapping[str, Any]) -> Any:
    import pyarrow as pa

    return pa.table(dict(columns), metadata={FORMAT_KEY: str(FORMAT)})


def write_parquet(path: Path, columns: Mapping[str, Any]) -> None:
    import pyarrow.parquet as pq

    with atomic(path) as scratch:
        pq.write_table(versioned_table(columns), scratch, use_dictionary=False)


def open_parquet(path: Path) -> Any:
    import pyarrow.parquet as pq

    file = pq.ParquetFile(path)
    check_format(path, int((file.schema_arrow.metadata or {}).get(FORMAT_KEY, 0)))
    return file


def read_parquet(path: Path, names: list[str] | None = None) -> dict[str, Any]:
    """Columns by name: numbers as writable numpy arrays, text as Arrow arrays."""
    import pyarrow as pa

    file = open_parquet(path)
    columns = {}
    for name in names or file.schema_arrow.names:
        column = file.read([name]).column(0)
        is_text = pa.types.is_string(column.type) or pa.types.is_large_string(column.type)
        columns[name] = column.combine_chunks() if is_text else np.array(column.to_numpy())
    pa.default_memory_pool().release_unused()
    return columns
