"""The scenarios for a city: the user's, or a default set that compares closures at one cost."""

from typing import Any

from venuemix.config import Config, Scenario
from venuemix.models.course import Course
from venuemix.models.random_mixing import Parameters
from venuemix.planning.families import Family, purpose_costs
from venuemix.planning.policies import Points, needs_places

EQUAL_COST = 0.2
START_AT_PEAK_SHARE = 0.1
SHORT_GENERATIONS = 7
SCHOOL_NAMES = ("school", "education", "edu", "educ_primary", "educ_secondary")


def default_start(baseline: Course, households: int) -> dict[str, float]:
    """At a tenth of the unchecked peak. A prevalence suits both models, whereas a simulated outbreak's days vary."""
    prevalence = float(f"{START_AT_PEAK_SHARE * baseline.peak:.1g}")
    return (
        {"start_prevalence": prevalence} if prevalence > max(baseline.seed_share, 1 / households) else {"start_day": 0}
    )


def _defaults(points: Points, families: list[Family], parameters: Parameters) -> list[dict[str, Any]]:
    whole_city = [family for family in families if "close_purposes" not in family.keys_at(EQUAL_COST)]
    scenarios = [{"name": family.name, **family.keys_at(EQUAL_COST)} for family in whole_city]
    if points.city.source.has_places and (schools := [name for name in purpose_costs(points) if name in SCHOOL_NAMES]):
        scenarios.append({"name": "Close schools", "close_purposes": schools})
    days = max(1, round(SHORT_GENERATIONS * (parameters.latent_days + 1 / parameters.recovery_rate)))
    short = scenarios[0] | {"name": f"{scenarios[0]['name']}, for {days} days", "duration_days": days}
    return [
        *scenarios,
        short,
        {"name": "Vaccinate at random", "vaccinate": {"share": EQUAL_COST}},
        {"name": "Vaccinate the most connected", "vaccinate": {"share": EQUAL_COST, "order": "most_connected"}},
    ]


def scenarios_for(
    config: Config, points: Points, families: list[Family], parameters: Parameters, start: dict[str, float]
) -> tuple[list[Scenario], dict[str, str]]:
    """The scenarios to run, and the reasons for those that this source cannot carry."""
    if config.scenarios == "auto":
        return [Scenario(**keys, **start) for keys in _defaults(points, families, parameters)], {}
    city = points.city
    own = [scenario for scenario in config.scenarios if not scenario.datasets or city.name in scenario.datasets]
    unfit = [scenario.name for scenario in own if needs_places(scenario) and not city.source.has_places]
    return [one for one in own if one.name not in unfit], dict.fromkeys(
        unfit, "it closes places, and this source has none"
    )
