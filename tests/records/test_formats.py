"""One small city gives the same structure in every format, with keys by hand and with those of `init`."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from venuemix.config_file import load_config
from venuemix.contacts.degrees import degree_tables
from venuemix.records.formats import FORMATS
from venuemix.stages.describe import described_city
from venuemix.stages.init import suggest_config

from tests.helpers import writers
from tests.helpers.cities import (
    ROOT,
    city_of,
    slow_points,
    slow_rates,
    slow_structure,
    small_city,
    structure_of,
    suggested_keys,
)

STAYS = small_city()
EXPECTED = slow_structure(STAYS)


@pytest.mark.parametrize("write", writers.ALL)
def test_same_structure_in_every_format(write, tmp_path):
    city = city_of(**write(STAYS, tmp_path))
    visits, contacts, sizes = slow_rates(STAYS)
    assert sorted(city.visits) == sorted(visits)
    assert sorted(city.contacts) == sorted(contacts)
    assert np.repeat(city.point_size, city.point_count.astype(int)).tolist() == sorted(sizes)
    assert city.records["read"] == city.records["used"] + sum(city.records["rejected"].values())


@pytest.mark.parametrize("write", writers.ALL)
def test_init_finds_the_format_and_its_side_files(write, tmp_path):
    by_hand = write(STAYS, tmp_path)
    keys = suggested_keys(tmp_path)
    assert {key: keys.get(key) for key in by_hand} == by_hand
    assert structure_of(**keys) == pytest.approx(EXPECTED)


@pytest.mark.parametrize(("unit", "seconds"), [("minutes", 60), ("hours", 3600), ("seconds", 1)])
def test_init_guesses_the_unit_and_the_home_purpose_and_says_so(unit, seconds, tmp_path):
    theirs = STAYS.assign(start=STAYS.start // seconds, duration=STAYS.duration // seconds)
    theirs = theirs.replace({"purpose": {"home": "koti"}}).rename(columns={"household": "HH_ID", "location": "Venue"})
    theirs.to_csv(tmp_path / "theirs.csv", index=False)
    text = suggest_config(tmp_path / "theirs.csv")[0]
    assert [line.split(":")[0].strip() for line in text.splitlines() if "GUESS:" in line] == [
        "time_unit",
        "home_purposes",
    ]
    assert suggested_keys(tmp_path / "theirs.csv")["time_unit"] == unit
    assert structure_of(**suggested_keys(tmp_path / "theirs.csv")) == pytest.approx(EXPECTED)


def test_init_passes_over_the_roster_of_another_city(tmp_path):
    writers.table(STAYS, tmp_path)
    (tmp_path / "households.csv").write_text("household,size\nx,1\ny,2\n")
    assert "households" not in suggested_keys(tmp_path)


def test_init_prints_a_config_to_finish_where_a_column_is_unknown(tmp_path):
    STAYS.rename(columns={"location": "paikka"}).to_csv(tmp_path / "a.csv", index=False)
    text, fault = suggest_config(tmp_path / "a.csv")
    assert "'paikka'" in str(fault) and "does not run yet" in text


def test_our_own_degree_tables_read_back(tmp_path):
    tables = degree_tables(city_of(STAYS))
    for name in ("household_degrees", "point_sizes"):
        tables[name].to_csv(tmp_path / f"{name}.csv", index=False)
    assert structure_of(**suggested_keys(tmp_path)) == pytest.approx(EXPECTED | {"mean_contacts": None})


def pairs_by_slot():
    return [
        (slot, one, other)
        for (_, slot), members in slow_points(STAYS).items()
        for one in members
        for other in members - {one}
    ]


def test_same_contacts_from_a_diary(tmp_path):
    contacts = pd.DataFrame({"part_id": [one for _, one, _ in pairs_by_slot()], "cnt_home": 0})
    contacts.to_csv(tmp_path / "contact_common.csv", index_label="cont_id")
    pd.DataFrame({"part_id": STAYS.household.unique(), "part_age": 30}).to_csv(
        tmp_path / "participant_common.csv", index=False
    )
    assert sorted(city_of(**suggested_keys(tmp_path)).contacts) == sorted(slow_rates(STAYS)[1])


def test_a_proximity_log_counts_each_pair_once_in_a_slot(tmp_path):
    lines = [f"{slot * 3600 + tick} {one} {other} A B" for slot, one, other in pairs_by_slot() for tick in (20, 40)]
    (tmp_path / "tij.dat").write_text("\n".join(lines))
    (tmp_path / "metadata.txt").write_text("\n".join(f"{one}\tA" for one in STAYS.household.unique()))
    city = city_of(**suggested_keys(tmp_path))
    assert (city.count, city.visits) == (14, None)
    assert city.contacts.sum() == len(set(pairs_by_slot()))


def test_the_examples_of_each_format_are_read_as_that_format(monkeypatch):
    monkeypatch.chdir(ROOT)
    config = load_config(Path("data/formats.yaml"))
    found = {dataset.name: described_city(dataset, config).structure for dataset in config.datasets}
    assert [structure["format"] for structure in found.values()] == list(found) and set(found) > set(FORMATS)
    assert len({structure["mean_contacts"] for structure in list(found.values())[1:8]}) == 1


def test_init_knows_the_serial_dates_of_a_spreadsheet(tmp_path):
    stays = writers.with_ends(STAYS)
    stays.assign(start=45376 + stays.start / 86400, end=45376 + stays.end / 86400).to_csv(
        tmp_path / "a.csv", index=False
    )
    assert structure_of(**suggested_keys(tmp_path / "a.csv")) == pytest.approx(EXPECTED)


def test_init_takes_an_oddly_named_duration_and_names_columns_that_it_cannot_place(tmp_path):
    STAYS.rename(columns={"duration": "time_spent"}).to_csv(tmp_path / "a.csv", index=False)
    assert structure_of(**suggested_keys(tmp_path / "a.csv")) == pytest.approx(EXPECTED)
    STAYS.rename(columns={"duration": "kesto"}).to_csv(tmp_path / "a.csv", index=False)
    assert "GUESS: no end or duration was found; if it is among 'kesto'" in suggest_config(tmp_path / "a.csv")[0]
