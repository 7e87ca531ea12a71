"""Reading MATSim XML: the same persons and places over more and more days, so that only the file grows."""

import csv
import json
import sys

from tests.benchmarks import measuring
from tests.benchmarks.measuring import FOLDER, PORTLAND, config_file
from tests.benchmarks.workflow import run_workflow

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
    measuring.header("File", "Stays", "Size", "Seconds", "Memory of the reading job")
    for lines in (plans, events):
        for days in (30, 120):
            path = FOLDER / "matsim.xml"
            with path.open("w") as file:
                file.writelines(f"{line}\n" for line in lines(days))
            results = run_workflow(config_file(path), "--until", "read")[1] / "city"
            stays = json.loads((results / "stays" / "records.json").read_text())["stays"]
            if stays != 2 * PERSONS * days:
                sys.exit(f"{stays:,} stays were read, and {2 * PERSONS * days:,} written.")
            job = next(csv.DictReader((results / "logs" / "read.tsv").read_text().splitlines(), delimiter="\t"))
            size = f"{path.stat().st_size / 1e6:,.0f} MB"
            measuring.row(
                lines.__name__, f"{stays:,}", size, f"{float(job['s']):.0f}", f"{float(job['max_rss']):.0f} MB"
            )
            path.unlink()
