"""The whole default workflow, beside DuckDB's hourly query on the Portland-size city."""

import csv
import json
import shutil

from tests.benchmarks import measuring
from tests.benchmarks.measuring import FOLDER, PORTLAND, REPEATS, city_file, config_file, measure, median, peer


def run_workflow(*arguments):
    """In a new folder. Gives the measurement and the results' folder."""
    folder = FOLDER / "run"
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir(parents=True)
    return measure("-m", "venuemix", "run", *arguments, cwd=folder), folder / "results"


def print_jobs(results):
    """Snakemake's own record of each job, which the sizing of cluster jobs rests on."""
    print()
    measuring.header("Job", "Seconds", "MB")
    for file in sorted(results.glob("*/logs/*.tsv"), key=lambda file: file.stat().st_mtime):
        job = next(csv.DictReader(file.read_text().splitlines(), delimiter="\t"))
        measuring.row(file.stem, f"{float(job['s']):.1f}", job["max_rss"])


def main():
    records = city_file(PORTLAND)
    run_workflow()  # fills the compiler's cache
    queries = [peer("duckdb", records) for _ in range(REPEATS)]
    demo = run_workflow()[0]
    portland, results = run_workflow(config_file(records, records.with_name("households.csv")))
    query = median(queries + [peer("duckdb", records) for _ in range(REPEATS)])
    measuring.check_same_structure(json.loads((results / "city" / "summary.json").read_text())["structure"], query)
    measuring.header("Run", "Time and memory", "Times DuckDB's query")
    for name, run in (("DuckDB", query), ("Demo", demo), (f"{PORTLAND:,} households", portland)):
        measuring.row(name, run, f"{run.seconds / query.seconds:.1f}")
    print_jobs(results)
