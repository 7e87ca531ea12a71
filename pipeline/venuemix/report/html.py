"""The report as one HTML file that works offline."""

import base64
from typing import Any

import jinja2
import numpy as np
import pandas as pd

from venuemix.report.document import Document, Table
from venuemix.report.spreadsheet import csv_bytes


def _base64(content: bytes) -> str:
    return base64.b64encode(content).decode()


def _download(table: Table) -> str:
    data = pd.DataFrame(table.rows, columns=table.header) if table.data is None else table.data
    return _base64(b"\xef\xbb\xbf" + csv_bytes(data))  # without the mark, Excel garbles accents


def _packed(grid: dict[str, Any]) -> dict[str, Any]:
    """Cells as 32-bit floats. A layer that changes only from row to row is sent once for each."""

    def layer(values: np.ndarray, **about: Any) -> dict[str, Any]:
        by_row = bool((values == values[:, :1]).all())
        return about | {
            "byRow": by_row,
            "values": _base64((values[:, 0] if by_row else values).astype("<f4").tobytes()),
        }

    return grid | {"x": grid["x"].tolist(), "y": grid["y"].tolist(), "layers": [layer(**one) for one in grid["layers"]]}


def render(document: Document) -> str:
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("venuemix.report"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters |= {
        "base64": _base64,
        "download": _download,
        "packed": _packed,
        "kind": lambda block: type(block).__name__,
    }
    return environment.get_template("report.html").render(document=document)
