"""Cities for tests, and a slow, plain way to get their structure."""

import json
import math
from collections import Counter, defaultdict
from pathlib import Path

import numpy as np
import pandas as pd
import yaml
from venuemix.config import Config, Contacts, Dataset, Limits
from venuemix.contacts.building import build_city
from venuemix.records.reading import read_records
from venuemix.stages.init import suggest_config

ROOT = Path(__file__).parents[2]
TINY = ROOT / "data" / "tiny" / "activities.csv"
REFERENCE = json.loads((ROOT / "tests" / "reference.json").read_text())
COLUMNS = ["household", "person", "location", "purpose", "start", "duration"]
STRUCTURE = ("households", "points", "mean_visits", "mean_point_size", "mean_contacts")
HOUR = 3600


def city_of(records=None, contacts=None, limits=None, **keys):
    frame = records if isinstance(records, pd.DataFrame) else None
    if records is not None:
        keys["records"] = records if frame is None else "frame"
    dataset = Dataset(name="test", **keys)
    return build_city(read_records(dataset, Limits(**limits or {}), data=frame), dataset, Contacts(**contacts or {}))


def suggested_keys(path):
    text, fault = suggest_config(path)
    assert fault is None
    keys = yaml.safe_load(text)["datasets"][0]
    Config(**yaml.safe_load(text))
    del keys["name"]
    return keys


def structure_of(*arguments, **keys):
    structure = city_of(*arguments, **keys).structure
    return {name: structure[name] for name in STRUCTURE}


def slow_points(stays, slot_seconds=HOUR, presence="instant"):
    """Every point with the set of its households, straight from the definition."""
    homes = {(stay.household, stay.location) for stay in stays.itertuples() if stay.purpose == "home"}
    points = defaultdict(set)
    for stay in stays.itertuples():
        if (stay.household, stay.location) not in homes:
            first, stop = math.ceil(stay.start / slot_seconds), math.ceil((stay.start + stay.duration) / slot_seconds)
            if presence == "overlap":
                first = stay.start // slot_seconds
                stop = max(stop, first + 1)
            for slot in range(first, stop):
                points[stay.location, slot].add(stay.household)
    return points


def slow_rates(stays, **options):
    """Each household's visits and contacts a day, and the sizes of the points."""
    points = slow_points(stays, **options)
    days = max(1, round(((stays.start + stays.duration).max() - stays.start.min()) / (24 * HOUR)))
    visits, contacts = Counter(), Counter()
    for members in points.values():
        visits.update(members)
        contacts.update(dict.fromkeys(members, len(members) - 1))
    rates = np.array([(visits[household], contacts[household]) for household in stays.household.unique()]) / days
    return rates[:, 0], rates[:, 1], [len(members) for members in points.values()]


def slow_structure(stays, **options):
    visits, contacts, sizes = slow_rates(stays, **options)
    return dict(zip(STRUCTURE, (len(visits), len(sizes), visits.mean(), np.mean(sizes), contacts.mean()), strict=True))


def small_city(seed=0, households=14):
    """Whole days on whole hours without travel, which every format can express. The last household stays in."""
    random, rows, person = np.random.default_rng(seed), [], 100
    venues = {"901": "work", "902": "work", "903": "school", "904": "shop", "905": "shop"}
    for household in range(1, households + 1):
        for _ in range(random.integers(1, 4)):
            person, home = person + 1, (str(500 + household), "home")
            stops = [] if household == households else random.choice(list(venues), random.integers(1, 4), replace=False)
            hours = np.sort(random.choice(np.arange(6, 23), len(stops) + bool(len(stops)), replace=False)).tolist()
            places = [home, *((stop, venues[stop]) for stop in stops), home]
            for place, start, end in zip(places, [0, *hours], [*hours, 24], strict=False):
                rows.append((str(household), str(person), *map(str, place), start * HOUR, (end - start) * HOUR))
    return pd.DataFrame(rows, columns=COLUMNS)


def well_mixed_stays(households=6000, size=300, slots=8, seed=0):
    """In each slot everyone is in one of a few large crowds, drawn anew."""
    random, crowds = np.random.default_rng(seed), households // size
    frames = [
        pd.DataFrame({"household": np.arange(households), "location": random.permutation(households) % crowds}).assign(
            location=lambda frame, slot=slot: frame.location + slot * crowds, start=slot * HOUR, duration=HOUR
        )
        for slot in range(slots)
    ]
    return pd.concat(frames).assign(purpose="shop")


def pair_graph(city):
    """The weighted graph that the product never builds, for EoN."""
    import networkx as nx
    from scipy import sparse

    network = city.network
    shape = (len(network.size), city.count)
    present = sparse.csr_array((np.ones(len(network.members)), network.members, network.members_from), shape=shape)
    together = sparse.triu(present.T @ (present * network.slots[:, None]), 1) / city.days
    return nx.from_scipy_sparse_array(together.tocsr())
