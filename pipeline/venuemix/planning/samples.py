"""Put outbreaks simulated on a sample of a city on the city's own clock.

One sampled household stands for many, so a run starts with more cases than the city has on day 0. It joins the
city's epidemic some days in: those that early growth takes to make up the difference.
"""

import math
from dataclasses import replace

import numpy as np

from venuemix.contacts.city import City
from venuemix.models.random_mixing import THRESHOLD, Parameters, growth_rate
from venuemix.models.schedule import Schedule
from venuemix.models.simulation import Outbreak


def seeds_in_the_city_for_each(city: City, parameters: Parameters, seeds: int) -> float:
    return parameters.seed_share * city.population / seeds if city.sample_fraction < 1 else 1


def chance_from_more_seeds(chance: float, times: float) -> float:
    """Early chains of infection are independent, and all must die out."""
    return chance if times == 1 else 1 - (1 - chance) ** times


def lead_days(city: City, parameters: Parameters, r0: float, seeds: int, chance: float) -> float:
    """`chance` is that of a major outbreak in the sample. The rarer they are, the faster those that happen start."""
    if city.sample_fraction == 1 or r0 <= THRESHOLD or not chance:
        return 0.0
    times = seeds_in_the_city_for_each(city, parameters, seeds)
    ahead = chance_from_more_seeds(chance, times) / (chance * times * city.sample_fraction)
    return max(0.0, math.log(ahead) / growth_rate(r0, parameters.recovery_rate, parameters.latent_days))


def as_the_run_sees_it(schedule: Schedule, lead: float) -> Schedule:
    missed = max(0, lead - schedule.start_day)
    return schedule._replace(
        start_day=max(0, schedule.start_day - lead), duration_days=max(0, schedule.duration_days - missed)
    )


def on_the_citys_clock(outbreak: Outbreak, schedule: Schedule, steps: int, seed_share: float) -> Outbreak:
    """The steps before the run are filled in as steady growth from the city's seeds."""
    if not steps:
        return outbreak
    lead, first = steps * outbreak.step_days, max(outbreak.infected[0], 1e-300)
    growing, start = np.geomspace(min(seed_share, first), first, steps, endpoint=False), outbreak.start_day + lead
    return replace(
        outbreak,
        infected=np.append(growing, outbreak.infected),
        exposed=np.append(np.zeros(steps), outbreak.exposed),
        infectious=np.append(growing, outbreak.infectious),
        start_day=min(schedule.start_day, start),
        end_day=outbreak.end_day + lead if outbreak.end_day else schedule.start_day + schedule.duration_days,
    )
