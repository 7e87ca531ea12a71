"""The policy options by the contact model's equations, and the list of runs that will check them."""

from collections.abc import Iterator
from dataclasses import asdict
from functools import partial
from itertools import islice
from typing import Any

import numpy as np
import pandas as pd

from venuemix.config import BASELINE, Config, Scenario
from venuemix.contacts.city import City
from venuemix.models.course import Course
from venuemix.models.random_mixing import Parameters
from venuemix.models.simulation import Simulation
from venuemix.planning import samples, uncertainty
from venuemix.planning.catalogue import Catalogue, simulation_runs
from venuemix.planning.delay import cost_of_delay
from venuemix.planning.families import described, families_of
from venuemix.planning.frontier import SIMULATED_COSTS, Frontier
from venuemix.planning.impact import People
from venuemix.planning.maps import last_useful_day
from venuemix.planning.mixing_models import Contact
from venuemix.planning.model import Findings, curve_days, round_step
from venuemix.planning.plans import Plan
from venuemix.planning.policies import Points
from venuemix.planning.scenarios import default_start, scenarios_for
from venuemix.progress import progress_bar

NO_ACTION = Scenario.model_construct(name=BASELINE)
DELAYS_TRIED = 21
FIGURES = ("final_size", "averted", "people", "peak", "peak_day")


def _outcome(course: Course, baseline: Course, people: tuple[Any, Any] | None) -> dict[str, float | None]:
    return {
        "final_size": course.final_size,
        "averted": 1 - course.final_size / baseline.final_size,
        "people": course.infected_among(people[0].weights, people[1]) if people else None,
        "peak": course.peak,
        "peak_day": course.peak_day,
    }


def _scenario_row(plan: Plan, courses: list[Course], baselines: list[Course], people: tuple[Any, Any] | None) -> dict:
    """The first of `courses` is for the stated parameters, and the others are for the draws."""
    central, *draws = (_outcome(course, baseline, people) for course, baseline in zip(courses, baselines, strict=True))
    course, row = courses[0], {"scenario": plan.scenario.name}
    for name in FIGURES:
        row |= uncertainty.with_interval(name, central[name], (draw[name] for draw in draws))  # type: ignore[arg-type]
    acts = not plan.does_nothing
    timing = {"start_day": course.start_day, "end_day": course.end_day, "active_at_end": course.active_at_end}
    return row | {name: value if acts else None for name, value in timing.items()}


def _closed_venues(plan: Plan, points: Points) -> pd.DataFrame | None:
    kept = plan.effect.visits_kept
    if not isinstance(kept, np.ndarray):
        return None
    venues, lost = points.venues, points.by_venue(points.visits * (1 - kept))
    order = np.argsort(-lost, kind="stable")[: np.count_nonzero(lost > 0)]
    return pd.DataFrame(
        {
            "scenario": plan.scenario.name,
            "venue": [venues.name(venue) for venue in order],
            "purpose": np.array(venues.purposes, object)[venues.purpose[order]],
            "largest_size": venues.largest_size[order],
            "visits": venues.visits[order],
            "share_of_its_visits_lost": np.minimum(1, lost[order] / points.by_venue(points.visits)[order]),
        }
    )


def _attempts(
    simulation: Simulation, draws: list[Parameters], config: Config, first_run: int
) -> Iterator[tuple[int, float | None]]:
    """Each run with its final size, or None if it is major. Run n has the parameters of draw n, counting round."""
    cases = simulation.major_cases(draws[0].seed_share, config.simulation.major_outbreak_share)
    for run in progress_bar("Introductions", "runs", range(first_run, first_run + config.simulation.attempts)):
        yield run, simulation.size_if_minor(draws[run % len(draws)], run, cases)


def _simulation_orders(catalogue: Catalogue, study: "_Study") -> dict[str, Any] | None:
    simulation, config, parameters, draws = catalogue.simulation, catalogue.config, study.parameters, study.draws
    if simulation is None:
        return None
    wanted, sizes = simulation_runs(catalogue.city, config), dict(_attempts(simulation, [parameters], config, 0))
    majors = [run for run, size in sizes.items() if size is None]
    drawn = () if draws == [parameters] else _attempts(simulation, draws, config, config.simulation.attempts)
    varied = (run for run, size in drawn if size is None)
    city, seeds, chance = (
        catalogue.city,
        simulation.seeds(parameters.seed_share),
        len(majors) / config.simulation.attempts,
    )
    leads = [
        samples.lead_days(city, draw, draw.ratio * study.model.rates.excess, seeds, chance)
        for draw in (parameters, *draws)
    ]
    return {
        "parameters": asdict(parameters),
        "lead_days": leads[0],
        "draws_lead_days": leads[1:],
        "city_seeds_for_each": samples.seeds_in_the_city_for_each(city, parameters, seeds),
        "draws": [asdict(draw) for draw in draws],
        "attempts": config.simulation.attempts,
        "major_outbreaks": len(majors),
        "infected_in_minor_outbreaks": sum(filter(None, sizes.values())) / len(sizes),  # a mean over all attempts
        "major_cases": simulation.major_cases(parameters.seed_share, config.simulation.major_outbreak_share),
        "seeds": seeds,
        "stated_runs": majors[:wanted],
        "varied_runs": list(islice(varied, wanted)) if majors else [],
        "frontier_runs": majors[: min(wanted, max(4, wanted // 4))],
        "delay_runs": majors[: min(wanted, max(6, wanted // 3))],
        "step_days": round_step((parameters.latent_days + 1 / parameters.recovery_rate) / 8),
    }


class _Study:
    def __init__(self, model: Contact, parameters: Parameters, config: Config) -> None:
        self.model, self.parameters, self.points = model, parameters, Points(model.city)
        self.people = People.of(model.city, config.impact)
        self.draws = uncertainty.draw_parameters(model, config)[0]
        self.no_action = self.plan(NO_ACTION)
        self.baselines = self.courses(self.no_action)
        self.horizon = last_useful_day(model, parameters)

    def plan(self, scenario: Scenario) -> Plan:
        return Plan(scenario, self.model, self.points)

    def courses(self, plan: Plan) -> list[Course]:
        return [plan.course(self.parameters), *(plan.course(draw, "peak") for draw in self.draws)]

    def starting_on(self, plan: Plan, day: int) -> tuple[float, float | None]:
        if plan.does_nothing:
            return 0.0, None
        course = plan.course(self.parameters, "size", plan.starting_on(day))
        return 1 - course.final_size / self.baselines[0].final_size, course.infected_at_start

    def tables_of(self, scenario: Scenario) -> dict[str, pd.DataFrame | None]:
        plan, baselines, name = self.plan(scenario), self.baselines, scenario.name
        plan_for_people = self.no_action if plan.does_nothing else plan
        courses = baselines if plan.does_nothing else self.courses(plan)
        row = _scenario_row(
            plan, courses, baselines, plan_for_people.pooled(self.people.cases) if self.people else None
        )
        delays, last = cost_of_delay(partial(self.starting_on, plan), self.horizon, DELAYS_TRIED)
        row |= last | {
            "measures": described(scenario, self.model.city.source.unit) or "none",
            "visits_lost": plan.visits_lost,
            "points_closed": self.points.points_closed(plan.effect),
            "vaccinated": scenario.vaccinate.share if scenario.vaccinate else 0.0,
            "r": plan.reproduction(self.parameters),
        }
        curve = courses[0].curve(days := curve_days(courses[0].last_day))
        infected = curve["exposed"] + curve["infectious"] + curve["recovered"]
        return {
            "scenarios": pd.DataFrame([row]),
            "scenario_curves": pd.DataFrame(
                {"scenario": name, "day": days, "infectious": curve["infectious"], "infected": infected}
            ),
            "cost_of_delay": None if scenario is NO_ACTION else pd.DataFrame(delays).assign(scenario=name),
            "closed_venues": _closed_venues(plan, self.points),
        }


def policy_options(city: City, config: Config) -> Findings:
    catalogue = Catalogue(city, config)
    if not (fitted := catalogue.fitted("contact")):
        return Findings({"reason": "policies are compared with the contact model, which did not run"})
    model, parameters = fitted.model, fitted.parameters
    assert isinstance(model, Contact)
    study = _Study(model, parameters, config)
    families, start = families_of(study.points, model.h), default_start(study.baselines[0], city.count)
    scenarios, left_out = scenarios_for(config, study.points, families, parameters, start)
    for scenario in scenarios:  # a fault in the last should not wait for the others to be worked out
        study.plan(scenario)
    found = [study.tables_of(scenario) for scenario in progress_bar("Scenarios", "scenarios", [NO_ACTION, *scenarios])]
    pieces = {name: [each[name] for each in found if each[name] is not None] for name in found[0]}
    tables = {name: pd.concat(frames, ignore_index=True) for name, frames in pieces.items() if frames}

    frontier = Frontier(study.plan, parameters, study.baselines[0].final_size, start, city.source.unit)
    rows, least = [], []
    for family in progress_bar("Frontier", "policies", families):
        rows += (own := frontier.rows(family))
        least.append(frontier.least_closure(family, own, parameters.ratio * model.rates.excess))
    facts = {
        "scenarios": [scenario.plain() for scenario in scenarios],
        "scenarios_left_out": left_out,
        "frontier_start": start,
        "horizon_days": study.horizon,
        "frontier_members": [
            member.plain() for family in families for member in frontier.members(family, SIMULATED_COSTS)
        ],
        "simulation": _simulation_orders(catalogue, study),
    }
    return Findings(facts, tables | {"frontier": pd.DataFrame(rows), "least_closure": pd.DataFrame(least)})
