"""Records to degree tables through the workflow, for a Portland-size city and for one ten times as large."""

import sys

import pandas as pd

from tests.benchmarks import measuring
from tests.benchmarks.measuring import PORTLAND, city_file, config_file
from tests.benchmarks.workflow import print_jobs, run_workflow


def check_totals(tables, households):
    """No peer fits in memory here. Visits and contacts summed over households must equal those over points."""
    g, w, h = (
        pd.read_csv(tables / f"{name}.csv") for name in ("household_degrees", "household_contacts", "point_sizes")
    )
    by_household = (g["count"].sum(), g.degree @ g["count"], w.degree @ w["count"])
    by_point = (households, h.degree @ h["count"], (h.degree * (h.degree - 1)) @ h["count"])
    if by_household != by_point:
        sys.exit(f"The totals differ: {by_household} by household, and {by_point} by point.")


def main():
    run_workflow("degree_tables")  # fills the compiler's cache
    measuring.header("Households", "CSV", "Parts", "Time and memory", "Times the first")
    runs = []
    for households in (PORTLAND, 10 * PORTLAND):
        records = city_file(households)
        run, results = run_workflow(config_file(records), "degree_tables")
        check_totals(results / "city" / "tables", households)
        runs.append(run)
        parts, size = max(1, len(list(results.glob("city/work/part-*")))), f"{records.stat().st_size / 1e9:.1f} GB"
        measuring.row(f"{households:,}", size, parts, run, f"{run.seconds / runs[0].seconds:.1f}")
    print_jobs(results)
