"""Reading MATSim XML: the same persons and places over more and more days, so that only the file grows."""

import json
import sys

from tests.benchmarks import measuring
from tests.benchmarks.measuring import FOLDER, PORTLAND, measure

PERSONS, DAY = PORTLAND // 30, 86400


def stays_of(person, day):
    yield "work", f"work-{(person + day) % 997}", day * DAY + 28800, day * DAY + 61200
    yield "home", f"home-{person}", day * DAY + 63000, (day + 1) * DAY + 27000


def plans(days):
    yield "<population>"
    for person in range(PERSONS):
        yield f'<person id="{person}"><plan selected="yes">'
        for kind, place, start, end in (stay for day in range(days) for stay in stays_of(person, day)):
            yield f'<activity type="{kind}" facility="{place}" start_time="{start}" end_time="{end}"/><leg mode="car"/>'
        yield "</plan></person>"
    yield "</population>"


def events(days):
    yield "<events>"
    for day in range(days):
        for person in range(PERSONS):
            for kind, place, start, end in stays_of(person, day):
                for event, time in (("actstart", start), ("actend", end)):
                    yield f'<event time="{time}" type="{event}" person="{person}" facility="{place}" actType="{kind}"/>'
    yield "</events>"


def main():
    FOLDER.mkdir(parents=True, exist_ok=True)
    measuring.header("File", "Stays", "Size", "The reading job")
    for lines in (plans, events):
        for days in (100, 300):
            path = FOLDER / "matsim.xml"
            with path.open("w") as file:
                file.writelines(f"{line}\n" for line in lines(days))
            results, settings = FOLDER / "xml", json.dumps({"datasets": [{"name": "city", "records": str(path)}]})
            job = measure(
                "-m", "venuemix", "stage", "read", "--folder", results, "--log", results / "log", "--settings", settings
            )
            stays = json.loads((results / "stays" / "records.json").read_text())["stays"]
            if stays != 2 * PERSONS * days:
                sys.exit(f"{stays:,} stays were read, and {2 * PERSONS * days:,} written.")
            measuring.row(lines.__name__, f"{stays:,}", f"{path.stat().st_size / 1e6:,.0f} MB", job)
            path.unlink()
