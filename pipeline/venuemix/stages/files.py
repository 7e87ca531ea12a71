"""The tables that users open, and the findings that stages hand on."""

from pathlib import Path
from typing import Any

import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq

from venuemix import storage
from venuemix.report.spreadsheet import csv_bytes
from venuemix.stages.layout import TABLES, Layout


def save_findings(folder: Path, facts: dict[str, Any], tables: dict[str, pd.DataFrame]) -> None:
    storage.write_json(folder / "facts.json", facts)
    for name, frame in tables.items():
        table = pa.Table.from_pandas(frame, preserve_index=False)
        pq.write_table(
            table.replace_schema_metadata({storage.FORMAT_KEY: str(storage.FORMAT)}), folder / f"{name}.parquet"
        )


def load_facts(folder: Path) -> dict[str, Any]:
    return storage.read_json(folder / "facts.json")


def load_tables(folder: Path) -> dict[str, pd.DataFrame]:
    return {file.stem: storage.open_parquet(file).read().to_pandas() for file in sorted(folder.glob("*.parquet"))}


def publish(layout: Layout, stage: str, facts: dict[str, Any], tables: dict[str, pd.DataFrame]) -> None:
    """Write a stage's tables as CSV for users, and with its facts as Parquet for the stages after it."""
    shaped = {
        name: tables.get(name, pd.DataFrame()).reindex(columns=columns.split())
        for name, columns in TABLES[stage].items()
    }
    for name, table in shaped.items():
        with storage.atomic(layout.table(name)) as scratch:
            scratch.write_bytes(csv_bytes(table))
    with storage.atomic(layout.work(stage), folder=True) as folder:
        save_findings(folder, facts, shaped)
