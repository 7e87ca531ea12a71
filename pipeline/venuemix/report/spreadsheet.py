"""Tables as CSV in which no text can run as a formula."""

import io

import pandas as pd

FORMULA_START = r"^(?=[=+\-@\t\r])"
LARGE_ROWS = 20000


def csv_bytes(table: pd.DataFrame) -> bytes:
    """Text that a spreadsheet would take for a formula gets a leading apostrophe."""
    text = [name for name in table if pd.api.types.infer_dtype(table[name]) == "string"]
    if len(table) > LARGE_ROWS and all(word.isidentifier() for name in text for word in table[name].unique()):
        import pyarrow as pa
        from pyarrow import csv

        rows = io.BytesIO()  # the maps: ten times as fast this way
        options = csv.WriteOptions(include_header=False, quoting_style="none")
        csv.write_csv(pa.Table.from_pandas(table, preserve_index=False), rows, options)
        return ",".join(table.columns).encode() + b"\n" + rows.getvalue()
    safe = table.assign(
        **{name: table[name].astype(object).str.replace(FORMULA_START, "'", regex=True) for name in text}
    )
    whole = {
        name: "int64"
        for name in safe
        if safe[name].dtype == float and name in ("degree", "count") and (safe[name] % 1 == 0).all()
    }
    return safe.astype(whole).to_csv(index=False, lineterminator="\n").encode()
