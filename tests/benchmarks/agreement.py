"""The contact equations beside the simulation on each public data set, with the default disease (R0 = 2)."""

import venuemix
from venuemix.planning.check import GRADES
from venuemix.planning.epidemics import connectedness

from tests.benchmarks import measuring
from tests.helpers.cities import city_of, suggested_keys

SOURCES = (
    "activitysim-mtc-parquet",
    "matsim-melun",
    "matsim-corsica-events",
    "matsim-berlin-1pct",
    "sociopatterns-workplace",
    "loimos-small-city",
)


def compare(name, city):
    check = venuemix.compare_policies(venuemix.City(city))["ode_check"]

    def pair(figure, scenario="No action"):
        rows = check[(check.figure == figure) & (check.scenario == scenario)]
        return "".join(f"{row.equations:.3f} / {row.simulation:.3f}" for row in rows.itertuples()) or "–"

    figures = (pair("final_size"), pair("peak"), pair("averted", "Closure by size (LPPS)"))
    group, verdict = connectedness(city)["largest_group_share"], max(check.agreement.dropna(), key=GRADES.index)
    measuring.row(name, f"{city.count:,}", f"{group:.1%}", *figures, verdict)


def main():
    measuring.header("Records", "Households", "Largest group", "Final size", "Peak", "Averted by LPPS", "Verdict")
    compare("demo", city_of(generate={}))
    for name in SOURCES:
        if folder := measuring.public_data(name):
            compare(name, city_of(**suggested_keys(folder)))
