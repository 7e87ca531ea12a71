"""The two random-mixing models: one system of equations, on two kinds of household rate."""

from abc import abstractmethod
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from venuemix.arrays import Array
from venuemix.contacts.city import City
from venuemix.contacts.network import sum_by_household
from venuemix.models import random_mixing
from venuemix.models.course import Course, solve_course
from venuemix.models.generating import GeneratingFunction
from venuemix.models.pooling import JointRates, Rates
from venuemix.models.random_mixing import Parameters
from venuemix.planning.model import Findings, MappedModel, OutOfReach, curve_days, doubling_days


def day_when(course: Course, share: float) -> float:
    """The day by which this share of all the infections has happened."""
    days = np.linspace(0, course.last_day, 1000)
    curve = course.curve(days)
    infected = curve["exposed"] + curve["infectious"] + curve["recovered"] - course.seed_share
    return float(days[np.argmax(infected >= share * infected[-1])])


class MixingModel(MappedModel):
    household_rates: Array
    rates: Rates

    def __init__(self, city: City) -> None:
        super().__init__(city.population)
        self.city = city

    @cached_property
    def h(self) -> GeneratingFunction | None:
        sizes = self.city.point_size
        return None if sizes is None else GeneratingFunction.of(sizes, self.city.point_count)

    @abstractmethod
    def under_lpps(self, alpha: float) -> JointRates: ...

    def lpps_cost(self, alpha: float) -> tuple[float, float]:
        """The shares of points closed and of visits lost."""
        assert self.h is not None
        closed = (1 - alpha**self.h.values) * self.h.probabilities
        return min(1.0, float(closed.sum())), min(1.0, float(closed @ self.h.values / self.h.mean))

    def r0(self, ratios: Array) -> Array:
        return ratios * self.rates.excess

    def final_sizes(self, ratios: Array) -> Array:
        return random_mixing.final_size(self.rates, ratios)

    def for_r0(self, r0: float, rates: Parameters) -> float:
        return r0 * rates.recovery_rate / self.rates.excess

    def for_final_size(self, size: float, rates: Parameters) -> float:
        if size >= self.rates.reach * (1 - 1e-9):
            why = f"the other {self.city.source.unit}s " + ("meet no one" if self.name == "contact" else "never go out")
            raise OutOfReach("final_size", size, self.rates.reach, why)
        return random_mixing.ratio_for_final_size(self.rates, size) * rates.recovery_rate

    def for_growth(self, rate: float, rates: Parameters) -> float:
        return self.for_r0(random_mixing.r0_for_growth(rate, rates.recovery_rate, rates.latent_days), rates)

    def course(self, parameters: Parameters) -> Course:
        return solve_course(self.rates.scaled(1), parameters)

    def risk(self, parameters: Parameters) -> Array:
        exposure = solve_course(self.rates.scaled(1), parameters, detail="size").exposure[0]
        return parameters.seed_share - (1 - parameters.seed_share) * np.expm1(-exposure * self.household_rates)

    def _facts(self, parameters: Parameters, course: Course) -> dict[str, Any]:
        r0 = parameters.ratio * self.rates.excess
        growth = random_mixing.growth_rate(r0, parameters.recovery_rate, parameters.latent_days)
        return {
            "r0": r0,
            "final_size": float(self.final_sizes(np.array([parameters.ratio]))[0]),
            "final_size_with_seeds": course.final_size,
            "largest_final_size": self.rates.reach,
            "growth_rate": growth,
            "doubling_days": doubling_days(growth),
            "peak": course.peak,
            "peak_day": course.peak_day,
        }

    def headline(self, parameters: Parameters) -> dict[str, Any]:
        return self._facts(parameters, solve_course(self.rates.scaled(1), parameters, detail="peak", tolerance=1e-7))

    def findings(self, parameters: Parameters) -> Findings:
        course = self.course(parameters)
        days = curve_days(course.last_day)
        curves = pd.DataFrame({"day": days, **course.curve(days)}).drop(columns="vaccinated")
        return Findings(self._facts(parameters, course), {"curves": curves})


class Bipartite(MixingModel):
    """Every visit meets h′(1) others."""

    name = "bipartite"

    def __init__(self, city: City) -> None:
        super().__init__(city)
        assert city.visits is not None and self.h is not None
        self.g = GeneratingFunction.of(city.visits, city.share)
        self.household_rates = city.visits * self.h.mean
        self.rates = Rates(self.g.values * self.h.mean, self.g.probabilities, step=0.03)

    def under_lpps(self, alpha: float) -> JointRates:
        assert self.h is not None
        return self.rates.scaled(float((alpha**self.h.values * self.h.values) @ self.h.probabilities) / self.h.mean)

    def findings(self, parameters: Parameters) -> Findings:
        assert self.h is not None
        findings = super().findings(parameters)
        findings.facts["r0_published"] = parameters.ratio * self.h.mean * float(self.g(1, 2)) / self.g.mean
        return findings


class Contact(MixingModel):
    """Each household has the contacts that the records show."""

    name = "contact"

    def __init__(self, city: City) -> None:
        super().__init__(city)
        assert city.contacts is not None
        self.household_rates = city.contacts
        self.rates = Rates(city.contacts, city.share)

    @cached_property
    def _pairs(self) -> Array:
        return np.diff(self.city.network.pairs_before).astype(float)

    def kept_rates(self, kept: Array) -> Array:
        """Each household's contacts a day, when each stretch keeps this share of its own."""
        return sum_by_household(self.city.network, self._pairs * kept) / self.city.days / self.city.sample_fraction

    def under_lpps(self, alpha: float) -> JointRates:
        size = self.city.network.size
        return self.rates.joint(
            self.kept_rates((alpha ** self.city.scaled_size(np.arange(1, size.max() + 1)))[size - 1])
        )
