"""Named degree distributions, as probabilities of the degrees 0, 1, 2 and so on."""

import numpy as np

from venuemix.arrays import Array
from venuemix.config import Distribution
from venuemix.errors import InputError

LARGEST_DEGREE = 1 << 20
NEGLIGIBLE = 1e-18  # of the second moment, which the threshold depends on


def _log_weights(family: str, parameters: dict[str, float], degree: Array) -> Array:
    from scipy.special import gammaln

    if family == "poisson":
        return degree * np.log(parameters["mean"]) - gammaln(degree + 1)
    if family == "exponential":
        return -degree / parameters["scale"]
    if family == "power_law":
        tail = -parameters["exponent"] * np.log(np.maximum(degree, 1)) - degree / parameters["cutoff"]
        return np.where(degree > 0, tail, -np.inf)
    mean, dispersion = parameters["mean"], parameters["dispersion"]
    return gammaln(degree + dispersion) - gammaln(degree + 1) + degree * np.log(mean / (mean + dispersion))


def family_probabilities(distribution: Distribution) -> Array:
    length = 64
    while length <= LARGEST_DEGREE:
        degree = np.arange(length, dtype=float)
        logs = _log_weights(distribution.family, distribution.parameters(), degree)
        weights = np.exp(logs - logs.max())
        matters = weights * degree**2 > NEGLIGIBLE * (weights @ degree**2)
        if not matters[-1]:
            weights = weights[: np.flatnonzero(matters).max(initial=0) + 1]
            return weights / weights.sum()
        length *= 2
    raise InputError(f"distribution: its degrees run past {LARGEST_DEGREE:,}. Lower its mean, scale or cutoff.")
