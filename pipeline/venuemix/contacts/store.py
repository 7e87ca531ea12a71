"""A city on disk, between the stages of the workflow."""

from dataclasses import asdict
from pathlib import Path
from typing import Any

import numpy as np

from venuemix import storage
from venuemix.contacts.building import with_network
from venuemix.contacts.city import City, Venues
from venuemix.contacts.parts import load_part
from venuemix.records.stays import Households, Source
from venuemix.records.text import Text

PLAIN = ("name", "origin", "count", "days", "sample_fraction", "zones", "records")
HISTOGRAMS = ("point_size", "point_count", "locations_of_persons", "persons_of_locations")
RATES = ("visits", "contacts")


def save_city(city: City, folder: Path, parts: list[str]) -> None:
    """`parts` are the folders of its parts, relative to `folder`."""
    facts = {name: getattr(city, name) for name in (*PLAIN, *HISTOGRAMS)} | {"source": asdict(city.source)}
    rates = {name: getattr(city, name) for name in RATES if getattr(city, name) is not None}
    storage.write_parquet(folder / "households.parquet", vars(city.households) | rates)
    if city.venues:
        venues = vars(city.venues) | {"ids": city.venues.ids.to_arrow()}
        facts |= {"purposes": venues.pop("purposes"), "parts": parts}
        storage.write_parquet(folder / "venues.parquet", venues)
    storage.write_json(folder / "city.json", facts)


def load_city(folder: Path) -> City:
    facts, columns = (storage.read_json(folder / "city.json"), storage.read_parquet(folder / "households.parquet"))
    venues = None
    if "parts" in facts:
        stored = storage.read_parquet(folder / "venues.parquet")
        venues = Venues(ids=Text.from_arrow(stored.pop("ids")), purposes=facts["purposes"], **stored)
    arrays: dict[str, Any] = {name: None if facts[name] is None else np.array(facts[name]) for name in HISTOGRAMS}
    arrays |= {name: columns.pop(name, None) for name in RATES}
    plain = {name: facts[name] for name in PLAIN}
    city = City(source=Source(**facts["source"]), households=Households(**columns), venues=venues, **plain | arrays)
    if venues is None:
        return city
    return with_network(city, lambda: (load_part(folder / part, "stretches", "spells") for part in facts["parts"]))
