"""A scenario made ready for one city: its effect, its schedule, and its form for each model."""

import math
from functools import cached_property

import numpy as np

from venuemix.arrays import Array
from venuemix.config import Scenario
from venuemix.models.course import Course, Detail, solve_course
from venuemix.models.pooling import JointRates
from venuemix.models.random_mixing import Parameters
from venuemix.models.schedule import Schedule
from venuemix.models.simulator import Barrier
from venuemix.planning.mixing_models import Contact
from venuemix.planning.policies import Chance, Points, effect_of, protection

REVIEW_DAYS = 14  # a policy that ends at a prevalence holds this long first, unless the scenario says otherwise
TOLERANCE = 1e-7


def schedule_of(scenario: Scenario) -> Schedule:
    """A scenario that names no start begins on day 0."""
    held = math.inf if scenario.end_prevalence is None else REVIEW_DAYS
    return Schedule(
        start_day=math.inf if scenario.start_prevalence else scenario.start_day or 0,
        start_prevalence=scenario.start_prevalence or math.inf,
        duration_days=held if scenario.duration_days is None else scenario.duration_days,
        end_prevalence=scenario.end_prevalence or math.inf,
    )


class Plan:
    def __init__(self, scenario: Scenario, model: Contact, points: Points) -> None:
        self.scenario, self._model, self._points = scenario, model, points
        self.effect, self.schedule = effect_of(scenario, points), schedule_of(scenario)
        self.visits_lost = points.visits_lost(self.effect)
        self.protected: Array | None = None
        if scenario.vaccinate:
            self.protected = protection(scenario.vaccinate, model.household_rates, model.city.share)

    @cached_property
    def does_nothing(self) -> bool:
        vaccinates = self.protected is not None and self.protected.any()
        return bool(np.all(self.effect.contacts_kept == 1)) and not vaccinates

    @cached_property
    def closed_rates(self) -> Array:
        kept = self.effect.contacts_kept
        return self._model.kept_rates(kept) if isinstance(kept, np.ndarray) else kept * self._model.household_rates

    def reproduction(self, parameters: Parameters) -> float:
        """R at the outset, if the policy held from the start."""
        weighted = self._model.city.share * self.closed_rates
        squares = weighted @ (self.closed_rates * (1 if self.protected is None else 1 - self.protected))
        return parameters.ratio * float(squares / weighted.sum()) if weighted.any() else 0.0

    def pooled(self, shares: Array) -> tuple[JointRates, Array | None]:
        """Households weighted by `shares`, and the weights that vaccination leaves."""

        def joint(shares: Array) -> JointRates:
            kept, rates = self.effect.contacts_kept, self._model.rates
            return rates.joint(self.closed_rates, shares) if np.ndim(kept) else rates.scaled(float(kept), shares)

        return joint(shares), None if self.protected is None else joint(shares * (1 - self.protected)).weights

    @cached_property
    def _households(self) -> tuple[JointRates, Array | None]:
        return self.pooled(self._model.city.share)

    def starting_on(self, day: float) -> Schedule:
        return self.schedule._replace(start_day=day, start_prevalence=math.inf)

    def course(self, parameters: Parameters, detail: Detail = "curve", schedule: Schedule | None = None) -> Course:
        rates, unprotected = self._households
        return solve_course(rates, parameters, schedule or self.schedule, unprotected, detail, TOLERANCE)

    @cached_property
    def barrier(self) -> Barrier:
        def for_each_stretch(chance: Chance) -> Array:
            return np.zeros(0) if np.all(chance == 1) else np.full(len(self._points.size), chance, float)

        chances = map(for_each_stretch, (self.effect.point_open, self.effect.venue_open, self.effect.pair_kept))
        return Barrier(*chances, np.zeros(0) if self.protected is None else self.protected)  # type: ignore[call-arg]
