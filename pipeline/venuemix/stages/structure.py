"""The stages from a data set's files to its degree tables."""

import hashlib
import os
from dataclasses import replace
from pathlib import Path

from venuemix import storage
from venuemix.config import Config
from venuemix.contacts import building, parts
from venuemix.records import store
from venuemix.records.stays import RateRecords, StayRecords
from venuemix.records.text import Text
from venuemix.stages.layout import Layout
from venuemix.stages.sizing import input_files


def _checksum(file: Path) -> str:
    with file.open("rb") as stream:
        return hashlib.file_digest(stream, "sha256").hexdigest()


def read(layout: Layout, config: Config, index: int, count: int) -> None:
    from venuemix.records.reading import read_records

    dataset = config.datasets[0]
    with storage.atomic(layout.stays, folder=True) as folder:
        records = read_records(dataset, config.limits, store.BlocksOnDisk(folder))
        store.save_records(records, folder)
        storage.write_json(
            folder / "inputs.json", {"sha256": {str(file): _checksum(file) for file in input_files(dataset)}}
        )


def part(layout: Layout, config: Config, index: int, count: int) -> None:
    records = store.load_records(layout.stays, with_facts=False)
    with storage.atomic(layout.part(index, count), folder=True) as folder:
        if isinstance(records, StayRecords):
            numbering = parts.Numbering.of(records)
            records = replace(records, household_ids=Text.of([]), location_ids=Text.of([]))  # frees their memory
            parts.save_part(parts.build_part(records, numbering, config.contacts, index, count), folder)


def degrees(layout: Layout, config: Config, index: int, count: int) -> None:
    """Joins the `count` parts. Where there is only one, it is built here, which saves a job."""
    from venuemix.contacts.degrees import degree_tables
    from venuemix.contacts.store import save_city
    from venuemix.stages.files import publish

    records, dataset = store.load_records(layout.stays), config.datasets[0]
    with storage.atomic(layout.work("city"), folder=True) as folder:
        if isinstance(records, RateRecords):
            city, places = building.city_of_rates(records, dataset), []
        else:
            numbering = parts.Numbering.of(records)
            if count == 1:
                parts.save_part(parts.build_part(records, numbering, config.contacts), folder / "part")
            folders = [layout.part(index, count) for index in range(count)] if count > 1 else [folder / "part"]
            loaded = (parts.load_part(each, "stretches", "households", "persons", "venues") for each in folders)
            city = building.assemble(records, numbering, loaded, dataset, config.contacts)
            places = [os.path.relpath(each, folder) for each in folders]
        save_city(city, folder, places)
    publish(layout, "degrees", {}, degree_tables(city))
    for warning in city.records["warnings"]:
        print(f"Warning, {city.name}: {warning}")
