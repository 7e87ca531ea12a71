"""Records to degree distributions: `venuemix describe` beside DuckDB and pandas, each as a whole process."""

import json

from tests.benchmarks import measuring
from tests.benchmarks.measuring import PORTLAND, REPEATS, city_file, config_file, describe, median, peer

PEERS = ("duckdb", "duckdb-tuned", "pandas")


def main():
    describe(config_file(city_file(1000)))  # fills the compiler's cache
    measuring.header("Ids", "Slots", "venuemix", "DuckDB", "DuckDB, tuned", "pandas")
    for text_ids, minutes in ((False, 60), (False, 10), (True, 60), (True, 10)):
        records = city_file(PORTLAND, text_ids)
        config = config_file(records, contacts={"slot_minutes": minutes})
        # In turns, so that a slow spell of the machine falls on all alike.
        turns = [(describe(config), *(peer(name, records, minutes) for name in PEERS)) for _ in range(REPEATS)]
        ours, *peers = map(median, zip(*turns, strict=True))
        for theirs in peers:
            measuring.check_same_structure(json.loads(ours.output)["city"]["structure"], theirs)
        cells = (f"{theirs} ({theirs.seconds / ours.seconds:.1f}×)" for theirs in peers)
        measuring.row("text" if text_ids else "numbers", f"{minutes} min", ours, *cells)
