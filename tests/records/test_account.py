"""Ids, rosters, rejected rows and warnings."""

import numpy as np
import pandas as pd
import pytest
from venuemix.errors import InputError
from venuemix.records.ids import IdTable
from venuemix.records.text import Text

from tests.helpers import writers
from tests.helpers.cities import COLUMNS, HOUR, TINY, city_of, small_city, structure_of

STAYS = small_city()


def csv_file(folder, *rows, header=",".join(COLUMNS), name="a.csv"):  # noqa: B008
    (folder / name).write_text("\n".join([header, *rows]))
    return folder / name


def test_ids_are_text(tmp_path):
    ids = ["7", "007", "7.0", "NA", "null", "1234567890123456789", "1234567890123456788", "a", "A"]
    city = city_of(
        csv_file(tmp_path, *(f"{one},1,{one}x,shop,0,3600" for one in ids), *(f"{one},1,NA,shop,0,3600" for one in ids))
    )
    assert city.count == len(ids)
    assert sorted(city.venues.ids.strings()) == sorted(["NA", *(f"{one}x" for one in ids)])


@pytest.mark.parametrize("large", [True, False])
def test_the_id_table_agrees_with_a_dict(large):
    random, table, seen = np.random.default_rng(1), IdTable(large), {}
    for _ in range(20):
        numbers, scopes = random.integers(0, 400, 500), random.integers(0, 3, 500).astype(np.int32)
        ids = [["{}", "0{}", "4000000{}", "a-long-name-{}", "é{}"][number % 5].format(number) for number in numbers]
        for key, code in zip(zip(ids, scopes, strict=True), table.add(Text.of(ids), scopes), strict=True):
            assert seen.setdefault(key, code) == code and table.ids[code] == key[0]
    assert sorted(seen.values()) == list(range(len(table)))


def test_each_bad_row_is_counted_once_with_its_line(tmp_path):
    bad = {
        "no location": "A,a1,,shop,0,60",
        "no household or person": ",,x,shop,0,60",
        "no start": "A,a1,x,shop,,60",
        "start cannot be read": "A,a1,,shop,soon,-1",
        "duration is negative": "A,a1,x,shop,0,-60",
        "wrong number of cells": "A,a1,x,y,shop,0,60",
    }
    path = csv_file(tmp_path, *TINY.read_text().splitlines()[1:], "", *bad.values())
    records = city_of(path, max_rejected_share=0.5).records
    assert (records["read"], records["used"], records["rejected"]) == (23, 17, dict.fromkeys(bad, 1))
    assert records["examples"] == {reason: [f"a.csv, line {line}"] for line, reason in enumerate(bad, 20)}
    with pytest.raises(InputError, match=r"6 of 23 rows .* line 20.* max_rejected_share"):
        city_of(path)


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("", "is empty"),
        ("\n \n", "is empty"),
        (",".join(COLUMNS), "no records"),
        ("household,start,duration\nA,0,5", "no column for 'location'"),
        ("household,location,start\nA,x,0", "stay_minutes"),
        ("household,location,start,start,end\nA,x,0,0,5", "two columns are named 'start'"),
        ('household,location,start,end\nA,"x,0,5\nB,y",0,5', "line 2: a quotation mark"),
        ("household,location,start,end\nA,x,08:00,09:00\nA,x,8,9", "line 3.*Write the column one way|line 2.*one way"),
    ],
)
def test_a_file_that_cannot_be_read_gives_its_reason(content, words, tmp_path):
    (tmp_path / "a.csv").write_text(content)
    with pytest.raises(InputError, match=rf"a\.csv.*({words})"):
        city_of(tmp_path / "a.csv")


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"columns": {"location": "locaton"}}, "Did you mean 'location'"),
        ({"columns": {"locaton": "location"}}, "Did you mean 'location'"),
        ({"columns": {"weight": "w"}}, "columns.weight"),
        ({"format": "matsin"}, "Did you mean 'matsim'"),
        ({"format": "matsim"}, "not a MATSim"),
        ({"filter": {"purpose": "work"}}, "no use for 'filter'"),
        ({"persons": "nowhere.csv"}, "no such file"),
        ({"encoding": "klingon"}, "unknown"),
    ],
)
def test_a_key_that_cannot_be_followed_is_an_error(keys, words):
    with pytest.raises(InputError, match=words):
        city_of(TINY, **keys)


@pytest.mark.parametrize("write", [writers.uva, writers.activitysim, writers.check_ins])
def test_a_person_listed_twice_doubles_nothing(write, tmp_path):
    keys = write(STAYS, tmp_path)
    once = city_of(**keys)
    pd.concat([pd.read_csv(keys["persons"])] * 2).to_csv(keys["persons"], index=False)
    twice = city_of(**keys)
    assert (twice.structure, twice.records) == (once.structure, once.records)
    assert twice.households.size.sum() == STAYS.person.nunique()


def test_a_person_in_two_households_is_an_error(tmp_path):
    roster = csv_file(tmp_path, "101,1", "101,2", header="person,household", name="people.csv")
    with pytest.raises(InputError, match="'101' is in two households"):
        city_of(STAYS.drop(columns="household"), persons=roster)


def test_a_roster_adds_those_who_stay_in_with_their_sizes_zones_and_homes(tmp_path):
    roster = csv_file(
        tmp_path, *(f"{one},4,North,{x},5" for x, one in enumerate("ABCDE")), header="hid,hh_size,zone,x,y"
    )
    city = city_of(TINY, households=roster)
    assert (city.count, city.structure["mean_visits"], city.zones) == (5, 12 / 5, ["North"])
    assert (city.households.size.tolist(), city.households.x.tolist()) == ([4] * 5, [0, 1, 2, 3, 4])


def test_ndssl_homes_get_their_coordinates_from_the_locations_file(tmp_path):
    city = city_of(**writers.ndssl(STAYS, tmp_path))
    assert (city.households.y == 2000).all() and city.venues.purposes == ["school", "shop", "work"]


def warnings_of(stays, **keys):
    return " ".join(city_of(stays, **keys).records["warnings"])


def test_a_sound_city_has_no_warning(demo):
    assert demo.records["warnings"] == []


@pytest.mark.parametrize(
    ("stays", "words"),
    [
        (STAYS.replace("home", "maison"), "No home stay"),
        (STAYS.assign(weight=50), "sample_fraction, perhaps to 0.02"),
        (STAYS.assign(start=STAYS.start // 60, duration=STAYS.duration // 60), "another unit"),
        (STAYS.assign(start=STAYS.start * 60, duration=STAYS.duration * 60), "another unit"),
        (
            STAYS.assign(start=STAYS.start + 60, duration=STAYS.duration // 60 + 1).query("duration < 600"),
            "another unit",
        ),
        (STAYS.replace({"location": dict.fromkeys(["902", "903", "904"], "901")}), "One venue, 901"),
        (STAYS.assign(location=STAYS.location + STAYS.person.where(STAYS.location != "901", "")), "sample"),
        (pd.concat([STAYS, STAYS[1:2].assign(start=50 * HOUR, duration=HOUR)]), "set the data set's days to 1"),
        (pd.concat([STAYS, STAYS.assign(location="elsewhere")]), "two places at once"),
    ],
)
def test_what_would_mislead_gets_a_warning(stays, words):
    assert words in warnings_of(stays)


def test_zones_get_a_warning(tmp_path):
    assert "zones" in " ".join(city_of(**writers.activitysim(STAYS, tmp_path)).records["warnings"])


@pytest.mark.parametrize("shuffled", [False, True])
def test_people_in_two_places_at_once(shuffled):
    stays = pd.concat(
        [STAYS, STAYS[STAYS.person.isin(["101", "104"])].assign(location="x"), STAYS[STAYS.person == "102"]]
    )
    stays = stays.sample(frac=1, random_state=0) if shuffled else stays.sort_values(["person", "start"])
    assert city_of(stays).records["people_in_two_places"] == 2


def test_a_home_that_others_visit_is_not_named():
    guests = STAYS.replace({"location": {"901": "501"}})
    assert "a private home" in [venue["venue"] for venue in city_of(guests).records["largest_venues"]]
    assert structure_of(guests)["households"] == 14


def test_a_locations_file_that_matches_nothing_gets_a_warning(tmp_path):
    assert "adds nothing" in warnings_of(STAYS, locations=csv_file(tmp_path, "501.0,3,4", header="location,x,y"))
    assert "adds nothing" not in warnings_of(STAYS, locations=csv_file(tmp_path, "501,3,4", header="location,x,y"))


def test_records_without_homes_can_say_so():
    assert "No home" not in warnings_of(STAYS.query("purpose != 'home'"), home_purposes=[])
