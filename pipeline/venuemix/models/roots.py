"""The root that gives a random-mixing epidemic's final size, and a checked root finder for the rest."""

import math
from collections.abc import Callable

import numpy as np

from venuemix.arrays import Array
from venuemix.compiling import compiled
from venuemix.errors import ConvergenceError

MOST_STEPS = 300


@compiled
def _newton(rates: Array, weights: Array, mean: float, seeds: Array, ratios: Array, most_steps: int) -> Array:
    answers = np.full((2, len(ratios)), np.nan)
    y = np.inf
    for cell in range(len(ratios)):
        shares, ratio, seed = weights[cell % len(weights)], ratios[cell], seeds[cell]
        upper = seed
        for node in range(len(rates)):
            upper += shares[node] * rates[node] / mean
        upper *= ratio
        # The function is convex, so from wherever it rises one step lands above the root and the rest descend.
        # The trend of the cells before leads to such a place more often than not, and much nearer than the bound.
        trend = 3 * (answers[0, cell - 1] - answers[0, cell - 2]) + answers[0, cell - 3] if cell > 2 else y
        y = trend if y / 2 < trend < 2 * y else y
        y, above = (y, False) if 0 < y < upper else (upper, True)
        for _ in range(most_steps):
            infected, pressure, exposed, slope, bend = 0.0, 0.0, 0.0, 0.0, 0.0
            for node in range(len(rates)):
                hit = -math.expm1(-y * rates[node]) * shares[node]
                infected += hit
                pressure += hit * rates[node]
                exposed += (shares[node] - hit) * rates[node]
                slope += (shares[node] - hit) * rates[node] ** 2
                bend += (shares[node] - hit) * rates[node] ** 3
            excess, rise = y - ratio * (seed + pressure / mean), 1 - ratio * slope / mean
            if rise <= 0 and not above:
                y, above = upper, True
                continue
            if above and (excess <= 0 or rise <= 0):
                answers[0, cell], answers[1, cell] = y, infected
                break
            step = excess / rise
            if abs(step) <= 1e-4 * y:  # one step of third order leaves an error near 1e-12
                step += step**2 * ratio * bend / (2 * mean * rise)
                answers[0, cell], answers[1, cell] = y - step, infected - step * (exposed + step * slope / 2)
                break
            y, above = min(y - step, upper), True
    return answers


def remaining_spread(rates: Array, susceptible: Array, mean: float, seeds: Array, ratios: Array) -> tuple[Array, Array]:
    """For each cell, the largest root y of y = ratio · (seed + Σ ρ S (1 − e^(−yρ)) / mean), and Σ S (1 − e^(−yρ)).

    `susceptible` has a row of shares S for each cell, or one row for all. `ratios` are τ/μ.
    """
    if mean <= 0:
        return np.zeros(len(ratios)), np.zeros(len(ratios))
    arrays = (np.ascontiguousarray(values, float) for values in (rates, np.atleast_2d(susceptible), seeds, ratios))
    rates, susceptible, seeds, ratios = arrays
    y, infected = _newton(rates, susceptible, float(mean), seeds, ratios, MOST_STEPS)
    if not np.isfinite(infected).all():
        raise ConvergenceError(
            f"The final size did not converge at τ/μ = {ratios[~np.isfinite(infected)][0]:g}. "
            "Check the disease's parameters and the maps' axes."
        )
    return y, infected


def rising_root(
    function: Callable[[float], float], low: float, high: float, what: str, tolerance: float = 1e-13
) -> float:
    """Where a function that is negative at `low` crosses zero. `high` is pushed out until it is positive there."""
    from scipy.optimize import brentq

    for _ in range(200):
        if function(high) >= 0:
            try:
                return float(brentq(function, low, high, xtol=1e-300, rtol=tolerance, maxiter=500))
            except (RuntimeError, ValueError):
                break
        low, high = high, 2 * high
    raise ConvergenceError(f"No solution was found for {what}. Try a less extreme value.")
