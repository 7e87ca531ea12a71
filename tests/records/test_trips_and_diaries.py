import pandas as pd
import pytest
from venuemix.errors import InputError

from tests.helpers.cities import city_of, small_city
from tests.helpers.writers import with_ends

DAYSIM = ["hhno", "pno", "day", "dpurp", "dtaz", "dpcl", "deptm", "arrtm"]


def daysim(*rows, **keys):
    return city_of(pd.DataFrame(rows, columns=DAYSIM), max_rejected_share=1, **keys)


def test_a_trip_home_after_midnight_ends_the_day():
    city = daysim(
        (1, 1, 1, 0, 4, 40, 90, 100),
        (1, 1, 1, 7, 5, 50, 1290, 1320),
        (2, 1, 1, 7, 5, 50, 1430, 10),
        (2, 1, 1, 0, 4, 41, 130, 140),
    )
    assert (city.visits.tolist(), city.contacts.tolist(), city.days) == ([4, 2], [1, 1], 1)


def test_an_early_shift_stays_early():
    assert daysim((1, 1, 1, 1, 5, 50, 170, 180), (1, 1, 1, 0, 4, 40, 600, 620)).visits.tolist() == [7]


def test_a_rejected_trip_still_ends_the_stay_before_it():
    city = daysim(
        (1, 1, 1, 1, 5, 50, 470, 480),
        (1, 1, 1, 5, -1, -1, 600, 610),
        (1, 1, 1, 5, 6, 60, 700, 650),
        (1, 1, 1, 0, 4, 40, 900, 910),
    )
    assert city.visits.tolist() == [2]
    assert city.records["rejected"] == {"no location": 1, "arrives before it departs": 1}


def test_an_unknown_parcel_falls_back_on_its_zone():
    assert daysim((1, 1, 1, 1, 458.0, -1, 470, 480)).venues.ids.strings() == ["zone 458 work"]


def test_households_that_report_different_single_days_are_laid_over_one_another():
    day = [(1, 1, 5, 50, 470, 480), (1, 0, 4, 40, 600, 610)]
    rows = [(household, person, 2 * household, *rest) for household in (1, 2) for person, *rest in day]
    assert daysim(*rows).contacts.tolist() == [2, 2]
    assert daysim(*rows, *((1, person, 3, *rest) for person, *rest in day)).days == 3


def test_activitysim_trips_in_one_period_follow_their_tours():
    rows = [  # ids against the order of the day: to work, out to lunch and back at 12, then at 17 home and out again
        (9, 3, "work", True, 1, 8, "work", 1),
        (1, 2, "atwork", False, 1, 12, "work", 1),
        (2, 2, "atwork", True, 1, 12, "atwork", 2),
        (3, 1, "social", True, 1, 17, "social", 3),
        (4, 3, "work", False, 1, 17, "Home", 4),
        (5, 1, "social", False, 1, 20, "home", 4),
    ]
    names = ["trip_id", "tour_id", "primary_purpose", "outbound", "trip_num", "depart", "purpose", "destination"]
    venues = city_of(pd.DataFrame(rows, columns=names).assign(household_id=1, person_id=1)).venues
    assert dict(zip(venues.ids.strings(), venues.visits, strict=True)) == {"zone 1 work": 9, "zone 3 social": 3}


@pytest.fixture
def diary(tmp_path):
    (tmp_path / "contacts.csv").write_text(
        "cont_id,part_id,cnt_home\n1,a,1\n2,a,0\n3,a,\n4,b,FALSE\n4,b,FALSE\n5,c,TRUE"
    )
    (tmp_path / "people.csv").write_text("part_id,country,w\na,Italy,1\nb,Italy,2\nc,Finland,1\nd,Italy,5\nd,Italy,5")
    return {"records": tmp_path / "contacts.csv", "persons": tmp_path / "people.csv"}


@pytest.mark.parametrize(
    ("keys", "count", "mean"),
    [
        ({}, 4, 5 / 4),
        ({"filter": {"country": "italy"}}, 3, 4 / 3),
        ({"filter": {"cnt_home": 0}}, 4, 2 / 4),
        ({"exclude": {"cnt_home": True}}, 4, 3 / 4),
        ({"columns": {"weight": "w"}}, 4, 6 / 9),
    ],
)
def test_diary_filters_and_weights(diary, keys, count, mean):
    city = city_of(**diary, **keys)
    assert (city.count, city.structure["mean_contacts"]) == (count, pytest.approx(mean))


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"filter": {"country": "France"}}, "matches no one. Use one of 'Finland', 'Italy'"),
        ({"filter": {"country": "Italy"}, "exclude": {"country": "Italy"}}, "no participant is left"),
        ({"filter": {"contry": "Italy"}}, "Did you mean 'country'"),
    ],
)
def test_a_filter_that_leaves_no_one_is_an_error(diary, keys, words):
    with pytest.raises(InputError, match=words):
        city_of(**diary, **keys)


def plain_trips(*times):
    """The small city's trips, with a location column as a table of stays has it."""
    trips = small_city(households=30).query("start > 0")
    return trips.drop(columns=["start", "duration"]).assign(
        **{times[0]: trips.start // 60 - 7, times[1]: trips.start // 60}
    )


@pytest.mark.parametrize(
    "trips", [plain_trips("depart", "arrive"), plain_trips("start_time", "end_time").assign(trip_num=1)]
)
def test_trips_with_a_plain_location_are_known_as_trips(trips):
    assert city_of(trips).source.format == "trips"


def test_rows_read_as_the_wrong_kind_get_a_warning():
    assert "format: trips" in str(city_of(plain_trips("start", "end"), time_unit="minutes").records["warnings"])
    stays = with_ends(small_city()).assign(trip_id=1)
    assert "format: table" in str(city_of(stays, time_unit="seconds").records["warnings"])


def test_hours_and_minutes_are_not_taken_for_minutes():
    trips = plain_trips("depart", "arrive")
    spelt = trips.assign(**{name: trips[name] // 60 * 100 + trips[name] % 60 for name in ("depart", "arrive")})
    with pytest.raises(InputError, match="time_unit to hhmm"):
        city_of(spelt)
    assert city_of(spelt, time_unit="hhmm").structure == city_of(trips).structure
