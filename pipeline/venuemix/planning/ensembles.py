"""Play the planned runs. Every scenario replays the baseline's major outbreaks, with the same random numbers."""

import math
from collections import defaultdict
from collections.abc import Iterator
from concurrent.futures import Executor, ThreadPoolExecutor
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from venuemix.config import Config, Scenario
from venuemix.contacts.city import City
from venuemix.machine import threads
from venuemix.models.random_mixing import Parameters
from venuemix.models.schedule import Schedule
from venuemix.models.simulation import NEVER, Outbreak
from venuemix.models.simulator import NO_BARRIER, Barrier
from venuemix.planning import samples
from venuemix.planning.catalogue import simulation_of
from venuemix.planning.delay import cost_of_delay
from venuemix.planning.families import described
from venuemix.planning.impact import People
from venuemix.planning.mixing_models import Contact
from venuemix.planning.model import Findings
from venuemix.planning.options import NO_ACTION
from venuemix.planning.plans import Plan
from venuemix.planning.policies import Points
from venuemix.progress import progress_bar

MOST_LEAD_STEPS = 10_000  # at the threshold, early growth takes for ever
DELAYS_TRIED = 7  # for a policy that ends; one that holds only gets worse with delay, so two days will do


class _Player:
    def __init__(self, city: City, config: Config, orders: dict[str, Any], pool: Executor) -> None:
        self.city, self.orders, self.pool = city, orders, pool
        self.simulation, self.people = simulation_of(city, config.seed), People.of(city, config.impact)
        self.model, self.points = Contact(city), Points(city)
        self.tables: dict[str, list[pd.DataFrame]] = defaultdict(list)

    def outbreaks(self, ensemble: str, barrier: Barrier, schedule: Schedule) -> Iterator[tuple[int, Outbreak]]:
        """Run n of the varied ensemble has the parameters of draw n, counting round."""
        orders, step = self.orders, self.orders["step_days"]
        draws = orders["draws"] if ensemble == "varied" else [orders["parameters"]]
        leads = orders["draws_lead_days"] if ensemble == "varied" else [orders["lead_days"]]

        def play(run: int) -> tuple[int, Outbreak]:
            parameters = Parameters(**draws[run % len(draws)])
            steps = min(round(leads[run % len(leads)] / step), MOST_LEAD_STEPS)
            shifted = samples.as_the_run_sees_it(schedule, steps * step)
            outbreak = self.simulation.outbreak(parameters, run, step, barrier, shifted)
            return run, samples.on_the_citys_clock(outbreak, schedule, steps, parameters.seed_share)

        return self.pool.map(play, self.orders[f"{ensemble}_runs"])

    def row(self, plan: Plan, outbreak: Outbreak) -> dict[str, Any]:
        started = outbreak.start_day <= (len(outbreak.infected) - 1) * outbreak.step_days and not plan.does_nothing
        return {
            **{name: getattr(outbreak, name) for name in ("final_size", "peak", "peak_day")},
            **{name: getattr(outbreak, name) if started else np.nan for name in ("start_day", "end_day")},
            "people": self.people.cases[outbreak.households].sum() if self.people else np.nan,
        }

    def play(self, scenario: Scenario, ensembles: tuple[str, ...]) -> Plan:
        plan, rows = Plan(scenario, self.model, self.points), []
        hits, at_venue = np.zeros(self.city.count, np.int64), np.zeros(len(self.points.venues.location), np.int64)
        for ensemble in ensembles:
            for run, outbreak in self.outbreaks(ensemble, plan.barrier, plan.schedule):
                rows.append({"ensemble": ensemble, "run": run} | self.row(plan, outbreak))
                if ensemble != "stated":
                    continue
                shares = {name: getattr(outbreak, name) for name in ("infected", "exposed", "infectious")}
                steps = {"scenario": scenario.name, "run": run, "step": range(len(outbreak.infected))}
                self.tables["curves"].append(pd.DataFrame(steps | shares))
                if scenario is NO_ACTION:
                    hits[outbreak.households] += 1
                    venues = self.city.network.venue[outbreak.stretches[outbreak.stretches >= 0]]
                    at_venue += np.bincount(venues, minlength=len(at_venue))
        about = {"measures": described(scenario, self.city.source.unit), "visits_lost": plan.visits_lost}
        self.tables["runs"].append(pd.DataFrame(rows).assign(scenario=scenario.name, **about))
        if scenario is NO_ACTION:
            self.tables["households"].append(pd.DataFrame({"hits": hits}))
            self.tables["venues"].append(pd.DataFrame({"infections": at_venue}))
        return plan

    @cached_property
    def unchecked(self) -> list[np.ndarray]:
        return [outbreak.infected for _, outbreak in self.outbreaks("delay", NO_BARRIER, NEVER)]

    def find_deadline(self, plan: Plan, horizon: float) -> None:
        """Major outbreaks do not keep to the equations' days, so the deadline is found in them as well."""

        def starting_on(day: int) -> tuple[float, float]:
            sizes = [
                outbreak.final_size for _, outbreak in self.outbreaks("delay", plan.barrier, plan.starting_on(day))
            ]
            step = math.floor(day / self.orders["step_days"])
            so_far = np.mean([infected[min(step, len(infected) - 1)] for infected in self.unchecked])
            return 1 - sum(sizes) / sum(infected[-1] for infected in self.unchecked), float(so_far)

        deadline = cost_of_delay(starting_on, horizon, 2 if plan.schedule.is_permanent else DELAYS_TRIED)[1]
        self.tables["deadlines"].append(pd.DataFrame([deadline], dtype=float).assign(scenario=plan.scenario.name))


def play_batch(city: City, config: Config, options: dict[str, Any], batch: int = 0, batches: int = 1) -> Findings:
    """`options` are the facts of `policy_options`. A batch takes whole scenarios, so that each is prepared once."""
    if not options.get("simulation") or not options["simulation"]["stated_runs"]:
        return Findings()
    scenarios = [NO_ACTION, *map(Scenario.model_validate, options["scenarios"])]
    work = [(scenario, ("stated", "varied")) for scenario in scenarios]
    members = [(Scenario.model_validate(member), ("frontier",)) for member in options["frontier_members"]]
    with ThreadPoolExecutor(threads()) as pool:
        player = _Player(city, config, options["simulation"], pool)
        for scenario, ensembles in progress_bar("Simulating", "scenarios", [*work, *members][batch::batches]):
            plan = player.play(scenario, ensembles)
            if "stated" in ensembles and not plan.does_nothing:
                player.find_deadline(plan, options["horizon_days"])
    return Findings({}, {name: pd.concat(frames, ignore_index=True) for name, frames in player.tables.items()})
