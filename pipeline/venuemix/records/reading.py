"""Read a data set, whatever its format."""

from collections.abc import Callable
from contextlib import closing
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from venuemix.config import Dataset, Limits
from venuemix.errors import InputError, did_you_mean
from venuemix.progress import progress_bar
from venuemix.records import columns, files, side_files
from venuemix.records.account import Account
from venuemix.records.context import Reading
from venuemix.records.families import family_probabilities
from venuemix.records.formats import FORMATS
from venuemix.records.formats.base import Format
from venuemix.records.layout import plain_name
from venuemix.records.stays import RateRecords, Records, Source, StayBlock
from venuemix.records.store import BlocksInMemory
from venuemix.records.tables import Table
from venuemix.records.xml_stream import root_element

FORMAT_KEYS = frozenset().union(*(form.keys for form in FORMATS.values()))


def new_reading(dataset: Dataset, limits: Limits) -> Reading:
    names = columns.names_in(*(form.roles for form in FORMATS.values()), *side_files.ROLES.values())
    names |= {plain_name(name) for name in dataset.columns.values() if isinstance(name, str)}
    return Reading(dataset, limits, names)


def table_format(table: Table) -> Format:
    return next(form for form in FORMATS.values() if form.fits(table))


def xml_format(path: Path, limits: Limits) -> Format:
    root = root_element(path, limits)
    for form in FORMATS.values():
        if root in form.xml_roots:
            return form
    raise InputError(f"{path}: <{root}> holds no activities. In 'records' name a MATSim plans or events file.")


def detect_format(reading: Reading) -> Format:
    stated = reading.dataset.format
    if stated != "auto" and stated not in FORMATS:
        hint = did_you_mean(stated, FORMATS) or f" Use auto, {', '.join(FORMATS)}."
        raise InputError(f"{reading.origin}: format {stated!r} is unknown.{hint}")
    if reading.paths and stated in ("auto", "matsim") and files.content_kind(reading.paths[0]) == "xml":
        return xml_format(reading.paths[0], reading.limits)
    if stated != "auto":
        return FORMATS[stated]
    table = next(reading.tables())
    # Columns named for a stay settle it: their own names may look like another format's.
    if {"location", "start"} <= set(reading.dataset.columns):
        return FORMATS["table"]
    return table_format(table)


def _check_keys(reading: Reading, form: Format) -> None:
    dataset = reading.dataset
    for key in sorted(FORMAT_KEYS - form.keys):
        # Configs that spell out the defaults of a table may have these for any format.
        is_harmless = (key, getattr(dataset, key)) in (("time_unit", "seconds"), ("home_purposes", ["home"]))
        if getattr(dataset, key) and not is_harmless:
            raise InputError(f"{reading.origin}: the {form.name} format has no use for '{key}'. Remove that key.")
    roles = [*form.roles, *(role for key in form.keys & set(side_files.ROLES) for role in side_files.ROLES[key])]
    for role in set(dataset.columns) - set(roles):
        raise InputError(
            f"{reading.origin}: columns.{role}: write 'our name: yours'. For the {form.name} format ours are "
            f"{', '.join(dict.fromkeys(roles))}.{did_you_mean(role, roles)}"
        )


def _counting(keep: Callable[[StayBlock], None], bar: Any) -> Callable[[StayBlock], None]:
    def keep_and_count(block: StayBlock) -> None:
        keep(block)
        bar.update(len(block.start))

    return keep_and_count


def read_records(
    dataset: Dataset,
    limits: Limits,
    store: BlocksInMemory | None = None,
    data: Any = None,
    side_data: dict[str, Any] | None = None,
) -> Records:
    """`store` keeps the stays; by default, in memory.

    `data` and `side_data` are DataFrames to read in place of the data set's files.
    """
    if dataset.distribution:
        shares, size = family_probabilities(dataset.distribution), dataset.distribution.size
        source = Source(dataset.distribution.family, "person", has_places=False, synthetic=True)
        return RateRecords(source, Account(), np.arange(len(shares), dtype=float), shares * size, size)
    tables, side_data = [] if data is None else [data], side_data or {}
    if dataset.generate:
        from venuemix.records.demo import DemoCity

        city = DemoCity(dataset.generate.households, dataset.generate.seed)
        tables, side_data = list(city.activities()), {"households": city.households()}
        dataset = dataset.model_copy(update={"households": "households", "synthetic": True})
    store = store or BlocksInMemory()
    with progress_bar(f"Reading {dataset.name}", "stays") as bar, closing(store):
        reading = new_reading(dataset, limits)
        reading.data, reading.side_data = tables, side_data
        reading.keep, reading.kept = _counting(store.keep, bar), store.kept
        form = detect_format(reading)
        _check_keys(reading, form)
        records = form.read(reading)
    reading.check_choices_were_used()
    return replace(records, source=replace(records.source, synthetic=records.source.synthetic or dataset.synthetic))
