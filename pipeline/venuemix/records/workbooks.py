"""Excel workbooks, read as if the sheet had been saved as CSV, with its row numbers for line numbers."""

import csv
import datetime
import io
import re
import warnings
import zipfile
from collections.abc import Collection, Iterator
from functools import partial
from itertools import islice
from pathlib import Path
from typing import Any

import openpyxl

from venuemix.config import Limits
from venuemix.errors import InputError, listing
from venuemix.records import files
from venuemix.records.account import Account
from venuemix.records.decoding import INVISIBLE
from venuemix.records.tables import DelimitedTable, Table

BLOCK_ROWS = 5000
SERIAL_ZERO = datetime.datetime(1899, 12, 31)


def _cell(value: Any) -> str:
    if isinstance(value, datetime.datetime) and value.year <= 1900:  # how Excel keeps 25:30
        value = value - SERIAL_ZERO
    if isinstance(value, datetime.timedelta):
        return f"{round(value.total_seconds())} s"
    if isinstance(value, float) and value.is_integer():
        return str(int(value))
    return "" if value is None else INVISIBLE.sub(" ", " ".join(str(value).splitlines())).strip()


def _blocks(path: Path, sheet: Any) -> Iterator[bytes]:
    sheet.reset_dimensions()  # some programs state a size that leaves rows out
    rows, width = sheet.iter_rows(values_only=True), 0
    while True:
        try:
            block = list(islice(rows, BLOCK_ROWS))
        except Exception as error:  # openpyxl has no error class of its own
            raise _damaged(path, error) from None
        width = max(width, *map(len, block), 1)
        text = io.StringIO()
        csv.writer(text, lineterminator="\n").writerows([*map(_cell, row), *[""] * (width - len(row))] for row in block)
        yield text.getvalue().encode(errors="replace")
        if not block:
            return


def _damaged(path: Path, error: Exception) -> InputError:
    return InputError(f"{path}: cannot read this workbook ({error}). Save it again, as .xlsx or CSV.")


def workbook_table(path: Path, wanted: str | None, names: Collection[str], limits: Limits, account: Account) -> Table:
    content = io.BytesIO(b"".join(files.blocks(path, limits)))
    try:
        files.check_unpacked_size(path, sum(item.file_size for item in zipfile.ZipFile(content).infolist()), limits)
        with warnings.catch_warnings(action="ignore"):
            book = openpyxl.load_workbook(content, read_only=True, data_only=True)
    except InputError:
        raise
    except Exception as error:
        raise _damaged(path, error) from None
    sheets = {sheet.title: sheet for sheet in book.worksheets}
    if wanted is not None and wanted not in sheets:
        raise InputError(f"{path}: no sheet is named {wanted!r}. Set 'sheet' to one of {listing(sheets)}.")
    tables = {
        title: DelimitedTable(str(path), partial(_blocks, path, sheet), ",", names, limits, account)
        for title, sheet in sheets.items()
        if wanted in (None, title) and next(_blocks(path, sheet)).strip(b'\n," ')
    }
    if not tables:
        raise InputError(f"{path}: the workbook is empty. Check that this is the right file.")
    most = max(table.layout.known_names for table in tables.values())
    best = [title for title, table in tables.items() if table.layout.known_names == most]
    if len(best) > 1:
        raise InputError(f"{path}: the sheets {listing(best)} could each hold the records. Choose with 'sheet'.")
    if len(tables) > 1:
        account.note(f"{path.name}: only the sheet {best[0]!r} was read.")
    table = tables[best[0]]
    # Numbers kept as text with decimal commas mean that a point may set off thousands.
    table.typed = not any(re.fullmatch(r"[-+]?[\d. ]+,\d+", cell) for row in table.sample for cell in row)
    return table
