"""Play the planned runs. Every scenario replays the baseline's major outbreaks, with the same random numbers."""

from concurrent.futures import ThreadPoolExecutor
from typing import Any

import numpy as np
import pandas as pd

from venuemix.config import Config, Scenario
from venuemix.contacts.city import City
from venuemix.machine import threads
from venuemix.models.random_mixing import Parameters
from venuemix.planning.catalogue import simulation_of
from venuemix.planning.families import described
from venuemix.planning.impact import People
from venuemix.planning.mixing_models import Contact
from venuemix.planning.model import Findings
from venuemix.planning.options import NO_ACTION
from venuemix.planning.plans import Plan
from venuemix.planning.policies import Points
from venuemix.progress import progress_bar

Run = tuple[str, int, Parameters]  # its ensemble, its number and its parameters


def _orders(options: dict[str, Any], batch: int, batches: int) -> list[tuple[Scenario, list[Run]]]:
    """A batch takes whole scenarios, so that each is prepared only once."""
    orders = options["simulation"]
    stated, draws = Parameters(**orders["parameters"]), [Parameters(**draw) for draw in orders["draws"]]
    runs = [("stated", run, stated) for run in orders["stated_runs"]]
    runs += [("varied", run, draws[run % len(draws)]) for run in orders["varied_runs"]]
    frontier = [("frontier", run, stated) for run in orders["frontier_runs"]]
    work = [(scenario, runs) for scenario in (NO_ACTION, *map(Scenario.model_validate, options["scenarios"]))]
    work += [(Scenario.model_validate(member), frontier) for member in options["frontier_members"]]
    return work[batch::batches]


def play_batch(city: City, config: Config, options: dict[str, Any], batch: int = 0, batches: int = 1) -> Findings:
    """`options` are the facts of `policy_options`."""
    if not options.get("simulation") or not options["simulation"]["stated_runs"]:
        return Findings()
    simulation, model, points = simulation_of(city, config.seed), Contact(city), Points(city)
    people, step = People.of(city, config.impact), options["simulation"]["step_days"]
    rows, curves, tables = [], [], {}
    work = _orders(options, batch, batches)
    bar = progress_bar("Simulating", "runs", total=sum(len(runs) for _, runs in work))
    with ThreadPoolExecutor(threads()) as pool, bar:
        for scenario, runs in work:
            plan = Plan(scenario, model, points)
            about = {
                "scenario": scenario.name,
                "measures": described(scenario, city.source.unit),
                "visits_lost": plan.visits_lost,
            }
            hits, at_venue = np.zeros(city.count, np.int64), np.zeros(len(points.venues.location), np.int64)

            def play(run: Run, barrier: Any = plan.barrier(), schedule: Any = plan.schedule) -> Any:  # noqa: B008
                return simulation.outbreak(run[2], run[1], step, barrier, schedule)

            for (ensemble, run, _), outbreak in zip(runs, pool.map(play, runs), strict=True):
                bar.update()
                started = outbreak.start_day <= (len(outbreak.infected) - 1) * step and not plan.does_nothing
                rows.append(
                    about
                    | {"ensemble": ensemble, "run": run, "final_size": outbreak.final_size, "peak": outbreak.peak}
                    | {
                        "peak_day": outbreak.peak_day,
                        "people": people.cases[outbreak.households].sum() if people else np.nan,
                    }
                    | {
                        "start_day": outbreak.start_day if started else np.nan,
                        "end_day": outbreak.end_day if started else np.nan,
                    }
                )
                if ensemble == "stated":
                    shares = {name: getattr(outbreak, name) for name in ("infected", "exposed", "infectious")}
                    curves.append(
                        pd.DataFrame(
                            {"scenario": scenario.name, "run": run, "step": range(len(outbreak.infected)), **shares}
                        )
                    )
                if ensemble == "stated" and scenario is NO_ACTION:
                    hits[outbreak.households] += 1
                    at_venue += np.bincount(
                        city.network.venue[outbreak.stretches[outbreak.stretches >= 0]], minlength=len(at_venue)
                    )
            if scenario is NO_ACTION:
                tables = {"households": pd.DataFrame({"hits": hits}), "venues": pd.DataFrame({"infections": at_venue})}
    tables |= {"runs": pd.DataFrame(rows)} if rows else {}
    return Findings({}, tables | ({"curves": pd.concat(curves, ignore_index=True)} if curves else {}))
