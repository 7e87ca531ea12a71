"""Volz's random-mixing model (2008) on any household rates: threshold, final size and the quarantine map.

A household with rate ρ is infected at hazard τ ρ M, where M = Σ ρ I / Σ ρ. With x = −ln θ, its chance of being
susceptible is (1 − ε) e^(−xρ).
"""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from venuemix.arrays import Array
from venuemix.models.integration import INSTANT, integrate
from venuemix.models.pooling import JointRates, Rates
from venuemix.models.roots import remaining_spread, rising_root

THRESHOLD = 1 + 1e-12  # R0 within rounding of 1 is 1


@dataclass(frozen=True)
class Parameters:
    transmissibility: float
    recovery_rate: float
    latent_days: float = 0
    seed_share: float = 0

    @property
    def ratio(self) -> float:
        return self.transmissibility / self.recovery_rate


def growth_rate(r0: float, recovery_rate: float, latent_days: float) -> float:
    """The larger root r of (1 + r L)(1 + r/μ) = R0."""
    total = latent_days + 1 / recovery_rate
    return 2 * (r0 - 1) / (total + math.sqrt(total**2 + 4 * latent_days / recovery_rate * (r0 - 1)))


def r0_for_growth(rate: float, recovery_rate: float, latent_days: float) -> float:
    return (1 + rate * latent_days) * (1 + rate / recovery_rate)


def final_size(rates: Rates, ratios: ArrayLike) -> Array:
    """Eq. 10, for a vanishing seed, at each τ/μ."""
    distinct, index = np.unique(np.asarray(ratios, float), return_inverse=True)
    sizes, spreads = np.zeros(len(distinct)), distinct * rates.excess > THRESHOLD
    seeds = np.zeros(np.count_nonzero(spreads))
    sizes[spreads] = remaining_spread(rates.nodes, rates.weights, rates.mean, seeds, distinct[spreads])[1]
    return np.clip(sizes, 0, rates.reach)[index]


def ratio_for_final_size(rates: Rates, size: float) -> float:
    """The τ/μ that gives a final size below `rates.reach`."""

    def infected(y: float) -> Array:
        return -np.expm1(-y * rates.nodes) * rates.weights

    y = rising_root(lambda y: infected(y).sum() - size, 0, size / rates.mean, f"a final size of {size:g}")
    return y * rates.mean / float(infected(y) @ rates.nodes)


class OpenEpidemic:
    """The epidemic without closure, integrated once, and read off on the days when a closure might start."""

    def __init__(self, rates: Rates, parameters: Parameters, days: Array) -> None:
        nodes, count, seed, latent = (rates.nodes, len(rates.nodes), parameters.seed_share, parameters.latent_days)
        pressure = parameters.transmissibility * rates.weights * nodes / rates.mean

        def slope(day: float, state: Array) -> Array:
            infectious, exposed = state[1 : 1 + count], state[1 + count :]
            force = pressure @ infectious
            incidence = force * (1 - seed) * nodes * np.exp(-state[0] * nodes)
            onset = exposed / latent if latent else incidence
            return np.concatenate(
                ([force], onset - parameters.recovery_rate * infectious, (incidence - onset)[: len(exposed)])
            )

        start = np.concatenate(([0], np.full(count, seed), np.zeros(count if latent else 0)))
        distinct, index = np.unique(np.where(days < INSTANT, 0, days), return_inverse=True)
        states = start[None]
        if distinct[-1] > 0:
            states = integrate(slope, (0, distinct[-1]), start, seed * 1e-13, t_eval=distinct, rtol=1e-11).y.T
        states = states[index]
        self._ratio = parameters.ratio
        self._infected = seed - (1 - seed) * np.expm1(-np.outer(states[:, 0], nodes)) @ rates.weights
        self._susceptible = (1 - seed) * np.exp(-np.outer(states[:, 0], nodes))
        self._active = states[:, 1:].reshape(len(days), -1, count).sum(axis=1)

    def final_sizes(self, rates: JointRates) -> Array:
        """For a closure that starts on each of the days and holds. The seeds count."""
        mean = rates.mean(0, 1)
        if mean <= 0:
            return self._infected
        seeds = np.maximum(self._active @ (rates.weights @ rates.closed) / mean, 0)
        ratios = np.full(len(seeds), self._ratio)
        return (
            self._infected + remaining_spread(rates.closed, self._susceptible @ rates.weights, mean, seeds, ratios)[1]
        )
