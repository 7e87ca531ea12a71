"""What every set of equations offers to calibration, the maps and the report."""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from venuemix.arrays import Array
from venuemix.config import Disease
from venuemix.errors import InputError
from venuemix.models.random_mixing import Parameters

CURVE_POINTS = 400


class OutOfReach(InputError):
    """No transmissibility gives the calibration target. `limit` is the nearest that the model comes."""

    def __init__(self, target: str, value: float, limit: float, why: str) -> None:
        super().__init__(f"it cannot reach a {target} of {value:g}: the nearest it comes is {limit:.4g}, as {why}")
        self.target, self.limit = target, limit


@dataclass(frozen=True)
class Findings:
    """What a stage found: plain values for summary.json, and tables as DataFrames."""

    facts: dict[str, Any] = field(default_factory=dict)
    tables: dict[str, Any] = field(default_factory=dict)


def round_step(rough: float) -> float:
    """The nearest of 1, 2 and 5 times a power of ten that is not above it."""
    power = 10.0 ** math.floor(math.log10(rough))
    return power * max(step for step in (1, 2, 5) if step * power <= rough * (1 + 1e-9))


def curve_days(last_day: float) -> Array:
    step = round_step(max(last_day, 1e-6) / CURVE_POINTS)
    return np.round(np.arange(math.ceil(last_day / step) + 1) * step, 12)


def doubling_days(growth_rate: float) -> float | None:
    return math.log(2) / growth_rate if growth_rate > 1e-11 else None


class Model(ABC):
    name: str

    def __init__(self, population: float) -> None:
        self.population = population

    @abstractmethod
    def for_r0(self, r0: float, rates: Parameters) -> float:
        """The transmissibility that gives this R0 with the stage lengths in `rates`."""

    @abstractmethod
    def for_final_size(self, size: float, rates: Parameters) -> float: ...

    @abstractmethod
    def for_growth(self, rate: float, rates: Parameters) -> float: ...

    @abstractmethod
    def findings(self, parameters: Parameters) -> Findings:
        """The facts hold r0, final_size and doubling_days, and peak and peak_day where the model has them."""

    def headline(self, parameters: Parameters) -> dict[str, Any]:
        """The facts of `findings` alone, which some models can find more quickly."""
        return self.findings(parameters).facts

    def risk(self, parameters: Parameters) -> Array | None:
        """Each household's chance of infection, where the model knows households apart."""
        return None

    def calibrate(self, disease: Disease) -> Parameters:
        seed_share = disease.initial_households / self.population
        rates = Parameters(math.nan, 1 / disease.infectious_days, disease.latent_days, seed_share)
        target, value = disease.calibrate.target, disease.calibrate.value
        if target == "r0":
            value = self.for_r0(value, rates)
        elif target == "final_size":
            value = self.for_final_size(value, rates)
        elif target == "doubling_days":
            value = self.for_growth(math.log(2) / value, rates)
        return Parameters(value, rates.recovery_rate, rates.latent_days, seed_share)


class MappedModel(Model):
    """A model whose R0 and final size depend on transmissibility over recovery rate alone."""

    largest_r0 = math.inf

    @abstractmethod
    def r0(self, ratios: Array) -> Array: ...

    @abstractmethod
    def final_sizes(self, ratios: Array) -> Array: ...
