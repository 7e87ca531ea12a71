"""Write one table of stays in each format. Each writer gives the data set's keys."""

import gzip

import pandas as pd

from tests.helpers.cities import HOUR

MONDAY = pd.Timestamp("2024-03-25")


def clock(seconds):
    return f"{seconds // HOUR:02}:{seconds % HOUR // 60:02}:{seconds % 60:02}"


def with_ends(stays):
    return stays.assign(end=stays.start + stays.duration).drop(columns="duration")


def roster(stays):
    return stays[["person", "household"]].drop_duplicates()


def _trips(stays):
    before = stays.groupby("person").shift()
    return stays.assign(origin=before.location, origin_purpose=before.purpose).dropna()


def _save(frame, path, **options):
    frame.to_csv(path, index=False, **options)
    return str(path)


def table(stays, folder):
    return {"records": _save(stays, folder / "stays.csv")}


def two_files(stays, folder):
    return {"records": [_save(stays[half::2], folder / f"stays-{half}.csv.gz") for half in (0, 1)]}


def parquet(stays, folder):
    stays.astype({"household": int, "purpose": "category"}).set_index("person").to_parquet(folder / "stays.parquet")
    return {"records": str(folder / "stays.parquet")}


def ndssl(stays, folder, version=1):
    codes = stays.purpose.map({"home": 0, "work": 1, "shop": 2, "school": 7})
    rows = stays.assign(activity=range(len(stays)), purpose=codes, sublocation=range(len(stays)))
    order = ["household", "person", "activity", "purpose", "start", "duration", "location", "sublocation"]
    homes = stays[stays.purpose == "home"].drop_duplicates("household")
    files = {
        "records": ("activities", rows[order[: 6 + version]]),
        "persons": ("demographics-person", roster(stays).assign(age=40, gender=1, worker=1, relation=1)),
        "households": (
            "demographics-household",
            homes.assign(income=3, size=3)[["household", "income", "size", "location"]],
        ),
        "locations": ("locations", homes.assign(x=1000 + homes.index, y=2000)[["location", "x", "y"]]),
    }
    options = {"header": False, "sep": "\t" if version == 1 else " "}
    return {
        key: _save(frame, folder / f"{name}-portland-1-v{version}.dat", **options)
        for key, (name, frame) in files.items()
    }


def ndssl_2(stays, folder):
    return ndssl(stays, folder, version=2)


def uva(stays, folder):
    names = {"person": "pid", "household": "hid", "location": "lid", "purpose": "activity_type", "start": "start_time"}
    rows = stays.assign(purpose=stays.purpose.map({"home": 1, "work": 2, "shop": 3, "school": 5}))
    travel = rows.assign(purpose=0, location="999")
    return {
        "records": _save(
            pd.concat([rows, travel]).drop(columns="household").rename(columns=names), folder / "visits.csv"
        ),
        "persons": _save(roster(stays).rename(columns=names), folder / "people.csv"),
    }


def _matsim_households(stays, folder):
    members = {household: own.person for household, own in roster(stays).groupby("household")}
    body = "".join(
        f'<household id="{household}"><members>'
        + "".join(f'<personId refId="{one}"/>' for one in own)
        + "</members></household>\n"
        for household, own in members.items()
    )
    (folder / "households.xml").write_text(f'<households xmlns="http://www.matsim.org/files/dtd">\n{body}</households>')
    return str(folder / "households.xml")


def matsim_v6(stays, folder):
    lines = [
        '<?xml version="1.0"?>',
        '<!DOCTYPE population SYSTEM "http://127.0.0.1:9/population_v6.dtd">',
        "<population>",
    ]
    for (household, person), day in with_ends(stays).groupby(["household", "person"]):
        lines.append(
            f'<person id="{person}"><attributes><attribute name="householdId">{household}</attribute></attributes>'
        )
        lines.append('<plan selected="no"><activity type="shop" facility="904"/></plan><plan selected="yes">')
        for stay in day.itertuples():
            times = f' start_time="{clock(stay.start)}"' * (stay.start > 0) + f' end_time="{clock(stay.end)}"' * (
                stay.end < 24 * HOUR
            )
            stage = '<leg mode="walk"/><activity type="pt interaction" link="7" max_dur="00:00:00"/><leg mode="pt"/>'
            lines.append(
                stage * (stay.start > 0)
                + f'<activity type="{stay.purpose}_3600" facility="{stay.location}" link="1"{times}/>'
            )
        lines.append("</plan></person>")
    (folder / "population.xml.gz").write_bytes(gzip.compress("\n".join([*lines, "</population>"]).encode()))
    return {"records": str(folder / "population.xml.gz")}


def matsim_v4(stays, folder):
    """Durations alone. Each stay but the last is cut by the ten minutes that the leg after it takes."""
    lines = ["<plans>"]
    for person, day in stays.groupby("person"):
        acts = [
            f'<act type="{stay.purpose}" link="{stay.location}"'
            + f' dur="{clock(stay.duration - 600)[:5]}"' * (stay.start + stay.duration < 24 * HOUR)
            + "/>"
            for stay in day.itertuples()
        ]
        lines.append(
            f'<person id="{person}"><plan>' + '<leg mode="car" trav_time="00:10"/>'.join(acts) + "</plan></person>"
        )
    (folder / "plans.xml").write_text("\n".join([*lines, "</plans>"]))
    return {"records": str(folder / "plans.xml"), "households": _matsim_households(stays, folder)}


def matsim_events(stays, folder):
    events = [
        (time, kind, stay)
        for stay in with_ends(stays).itertuples()
        for time, kind in ((stay.start, "actstart"), (stay.end, "actend"))
        if 0 < time < 24 * HOUR
    ]
    lines = [
        f'<event time="{time}.0" type="{kind}" person="{stay.person}" '
        f'facility="{stay.location}" actType="{stay.purpose}"/>'
        for time, kind, stay in sorted(events, key=lambda event: event[:2])
    ]
    (folder / "output_events.xml").write_text(
        "\n".join(["<events>", *lines, '<event time="9" type="left link"/></events>'])
    )
    return {"records": str(folder / "output_events.xml"), "households": _matsim_households(stays, folder)}


def activitysim(stays, folder):
    names = {"person": "person_id", "household": "household_id", "location": "destination"}
    trips = _trips(stays).assign(
        depart=lambda trips: trips.start / HOUR, purpose=lambda trips: trips.purpose.str.title()
    )
    trips = trips.rename(columns=names).sample(frac=1, random_state=1).assign(trip_id=range(len(trips)))
    return {
        "records": _save(trips[["trip_id", *names.values(), "purpose", "depart"]], folder / "final_trips.csv"),
        "persons": _save(roster(stays).rename(columns=names), folder / "final_persons.csv"),
    }


def daysim(stays, folder):
    """Persons are numbered within their household, and each trip takes ten minutes."""
    trips, number = _trips(stays), stays.groupby("household").person.rank("dense").astype(int)
    rows = {
        "hhno": trips.household,
        "pno": number[trips.index],
        "day": 1,
        "dpurp": trips.purpose.map({"home": 0, "work": 1, "school": 2, "shop": 5}),
        "dtaz": 458.0,
        "dpcl": trips.location.astype(float),
        "deptm": trips.start // 60 - 10,
        "arrtm": trips.start // 60,
        "trexpfac": 1.0,
    }
    return {
        "records": _save(pd.DataFrame(rows), folder / "trip.tsv", sep="\t"),
        "households": _save(pd.DataFrame({"hhno": stays.household.unique()}), folder / "household.tsv"),
    }


def stay_points(stays, folder):
    def stamp(seconds):
        return (MONDAY + pd.to_timedelta(seconds, "s")).dt.strftime("%Y-%m-%d %H:%M:%S+05:30")

    ends = with_ends(stays)
    rows = {
        "user_id": ends.person,
        "started_at": stamp(ends.start),
        "finished_at": stamp(ends.end),
        "location_id": ends.location,
    }
    return {
        "records": _save(pd.DataFrame(rows).assign(purpose=ends.purpose)[::-1], folder / "staypoints.csv"),
        "persons": _save(roster(stays), folder / "persons.csv"),
    }


def check_ins(stays, folder):
    """As Gowalla has them: no header, newest first, and here one for each hour of a stay away from home."""
    away = stays[stays.purpose != "home"]
    rows = [
        (stay.person, (MONDAY + pd.Timedelta(time, "s")).strftime("%Y-%m-%dT%H:%M:%SZ"), 30.2, -97.7, stay.location)
        for stay in away.itertuples()
        for time in range(stay.start, stay.start + stay.duration, HOUR)
    ]
    return {
        "records": _save(pd.DataFrame(rows[::-1]), folder / "checkins.txt", sep="\t", header=False),
        "persons": _save(roster(stays), folder / "persons.csv"),
        "stay_minutes": 60,
    }


TABLES = [table, two_files, ndssl, ndssl_2, uva, activitysim, daysim, stay_points, check_ins]
ALL = [*TABLES, parquet, matsim_v6, matsim_v4, matsim_events]
