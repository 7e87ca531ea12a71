"""Records to visits, contacts and point sizes without venuemix: peers.py PEER FILE SLOT_SECONDS"""

import json
import sys
from functools import partial

NAMES = ("households", "points", "mean_visits", "mean_point_size", "mean_contacts")
STEPS = {
    "stays": "select household, location, purpose = 'home' as at_home, start, duration from read_csv({file})",
    "present": """
        select distinct household, location,
            unnest(range((start + {slot} - 1) // {slot}, (start + duration + {slot} - 1) // {slot})) as slot
        from (from stays where not at_home) anti join (from stays where at_home) using (household, location)""",
    "points": "select location, slot, count(*) as size from present group by all",
    "rates": """
        select household, count(*) as visits, sum(size - 1) as contacts
        from present join points using (location, slot) group by all""",
}
MEANS = """
    select households, points, visits / households, size, contacts / households
    from (select count(distinct household) as households from stays),
        (select count(*) as points, avg(size) as size from points),
        (select sum(visits) as visits, sum(contacts) as contacts from rates)"""


def with_duckdb(file, slot, tuned=False):
    """A table for each step; or, tuned, one query that is free to lose the rows' order."""
    import duckdb

    duckdb.execute("set enable_progress_bar = false")
    steps = {name: step.format(file=duckdb.ConstantExpression(file), slot=slot) for name, step in STEPS.items()}
    if tuned:
        duckdb.execute("set preserve_insertion_order = false")
        query = "with " + ", ".join(f"{name} as materialized ({step})" for name, step in steps.items()) + MEANS
    else:
        query = "".join(f"create table {name} as {step};" for name, step in steps.items()) + MEANS
    return duckdb.execute(query).fetchone()


def with_pandas(file, slot):
    import numpy as np
    import pandas as pd

    stays = pd.read_csv(file, engine="pyarrow", usecols=["household", "location", "purpose", "start", "duration"])
    (household, households), (location, locations) = (pd.factorize(stays[name]) for name in ("household", "location"))
    pair = pd.Series(location * len(households) + household)
    public = ~pair.isin(pair[stays.purpose == "home"]).to_numpy()
    first, stop = (-(-times.to_numpy()[public] // slot) for times in (stays.start, stays.start + stays.duration))
    lengths = stop - first
    slots = np.arange(lengths.sum()) + np.repeat(first - (np.cumsum(lengths) - lengths), lengths)
    present = pd.unique(slots * len(locations) * len(households) + np.repeat(pair.to_numpy()[public], lengths))
    point, household = pd.factorize(present // len(households))[0], present % len(households)
    sizes = np.bincount(point)
    visits, contacts = (np.bincount(household, each, len(households)) for each in (None, sizes[point] - 1))
    return len(households), len(sizes), visits.mean(), sizes.mean(), contacts.mean()


if __name__ == "__main__":
    answer = {"duckdb": with_duckdb, "duckdb-tuned": partial(with_duckdb, tuned=True), "pandas": with_pandas}[
        sys.argv[1]
    ](sys.argv[2], int(sys.argv[3]))
    print(json.dumps(dict(zip(NAMES, map(float, answer), strict=True))))
