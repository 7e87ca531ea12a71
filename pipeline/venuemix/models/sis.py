"""SIS on networks (Xia, Liu, Chen and Yuan 2007). β is the rate per link and day, and γ the recovery rate."""

import numpy as np
from numpy.typing import ArrayLike

from venuemix.arrays import Array
from venuemix.models.generating import GeneratingFunction
from venuemix.models.integration import integrate
from venuemix.models.pooling import Rates
from venuemix.models.roots import rising_root


def homogeneous_prevalence(days: ArrayLike, degree: float, beta: float, gamma: float, start: float) -> Array:
    """Eq. 4, which holds on both sides of the threshold and, as a limit, at it."""
    from scipy.special import exprel

    days, growth = np.asarray(days, float), beta * degree - gamma
    fading = np.exp(-abs(growth) * days)
    pressure = start * beta * degree * days * exprel(-abs(growth) * days)
    return start / (fading + pressure) if growth > 0 else start * fading / (1 + pressure)


def threshold(g: GeneratingFunction) -> float:
    """The β/γ above which the infection stays."""
    return g.mean / g.moment(2)


def early_growth(g: GeneratingFunction, beta: float, gamma: float) -> float:
    """Of eqs. 6 and 7, linearised exactly."""
    return beta * (g.moment(2) - g.mean) / g.mean - gamma


def early_growth_published(g: GeneratingFunction, beta: float, gamma: float) -> float:
    """1/τ_H of eq. 12, which is γ/⟨k⟩ too large."""
    return early_growth(g, beta, gamma) + gamma / g.mean


def _infected(g: GeneratingFunction, pressure: float) -> Array:
    return pressure * g.values / (1 + pressure * g.values)


def _ratio_at(g: GeneratingFunction, pressure: float) -> float:
    """The β/γ at which the steady state has this βΘ/γ."""
    return g.mean / float(g.probabilities @ (g.values**2 / (1 + pressure * g.values)))


def endemic_level(g: GeneratingFunction, ratio: float) -> float:
    if ratio <= threshold(g) * (1 + 1e-12):
        return 0.0
    pressure = rising_root(lambda pressure: _ratio_at(g, pressure) - ratio, 0, ratio, "the endemic level")
    return float(g.probabilities @ _infected(g, pressure))


def ratio_for_level(g: GeneratingFunction, level: float) -> float:
    def excess(pressure: float) -> float:
        return float(g.probabilities @ _infected(g, pressure)) - level

    return _ratio_at(g, rising_root(excess, 0, level / g.mean, f"an endemic level of {level:g}"))


def prevalence(
    g: GeneratingFunction, days: Array, beta: float, gamma: float, start: float, discount_infector: bool = False
) -> Array:
    """Eq. 6. Θ is Σ k P(k) i_k / ⟨k⟩, or with `discount_infector` eq. 7, which suits only the early phase."""
    degrees = Rates(g.values, g.probabilities)
    links = (degrees.nodes - discount_infector) * degrees.weights / g.mean
    from_seeds = discount_infector * start / g.mean

    def slope(day: float, infected: Array) -> Array:
        return beta * degrees.nodes * (1 - infected) * (links @ infected + from_seeds) - gamma * infected

    infected = integrate(slope, (0, days[-1]), np.full(len(links), start), start * 1e-12, t_eval=days).y
    return np.maximum(degrees.weights @ infected, 0)
