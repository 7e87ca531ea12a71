"""The contact equations beside the simulation on each public data set, with the default disease (R0 = 2)."""

import venuemix
import yaml
from venuemix.config import Config
from venuemix.contacts.building import build_city
from venuemix.planning.check import GRADES
from venuemix.planning.epidemics import connectedness
from venuemix.records.reading import read_records
from venuemix.stages.init import suggest_config

from tests.benchmarks import measuring

SOURCES = (
    "activitysim-mtc-parquet",
    "matsim-melun",
    "matsim-corsica-events",
    "matsim-berlin-1pct",
    "sociopatterns-workplace",
    "loimos-small-city",
)


def compare(name, config):
    dataset = config.datasets[0]
    city = build_city(read_records(dataset, config.limits), dataset, config.contacts)
    check = venuemix.compare_policies(venuemix.City(city))["ode_check"]

    def pair(figure, scenario="No action"):
        rows = check[(check.figure == figure) & (check.scenario == scenario)]
        return "".join(f"{row.equations:.3f} / {row.simulation:.3f}" for row in rows.itertuples()) or "–"

    figures = (pair("final_size"), pair("peak"), pair("averted", "Closure by size (LPPS)"))
    group, verdict = connectedness(city)["largest_group_share"], max(check.agreement.dropna(), key=GRADES.index)
    measuring.row(name, f"{city.count:,}", f"{group:.1%}", *figures, verdict)


def main():
    measuring.header("Records", "Households", "Largest group", "Final size", "Peak", "Averted by LPPS", "Verdict")
    compare("demo", Config())
    for name in SOURCES:
        if folder := measuring.public_data(name):
            compare(name, Config(**yaml.safe_load(suggest_config(folder)[0])))
