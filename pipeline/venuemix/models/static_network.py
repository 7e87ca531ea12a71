"""SIR on a static random network (Volz 2005). The rate r is per link and day, and T = r / (r + μ)."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from venuemix.arrays import Array
from venuemix.errors import ConvergenceError
from venuemix.models.generating import GeneratingFunction
from venuemix.models.integration import event, integrate
from venuemix.models.roots import rising_root

TABLE_POINTS = 4000
LONGEST_DAYS = 1e8


def excess_degree(g: GeneratingFunction) -> float:
    """g″(1) / g′(1), which is 1 over the critical T."""
    return g.moment(2) / g.mean - 1


def _at_link_risk(g: GeneratingFunction, risk: float) -> tuple[float, float]:
    """The T and the final size at which a link has carried infection to its end with this chance."""
    log_safe = math.log1p(-min(risk, 1 - 1e-16))
    onward = -np.expm1(log_safe * np.maximum(g.values - 1, 0)) @ (g.values * g.probabilities) / g.mean
    return risk / onward, float(-np.expm1(log_safe * g.values) @ g.probabilities)


def final_size(g: GeneratingFunction, link_chance: float) -> float:
    """For a vanishing seed. At T = 1, which is SI, it is the giant component."""
    if link_chance * excess_degree(g) <= 1 + 1e-12:
        return 0.0
    if _at_link_risk(g, 1)[0] <= link_chance:
        return _at_link_risk(g, 1)[1]
    return _at_link_risk(
        g, rising_root(lambda risk: _at_link_risk(g, risk)[0] - link_chance, 1e-100, 1, "the final size")
    )[1]


def final_sizes(g: GeneratingFunction, link_chances: ArrayLike) -> Array:
    """`final_size` for a whole map, to about 1e-7, by interpolating a table that needs no root."""
    from scipy.interpolate import PchipInterpolator

    chances = np.asarray(link_chances, float)
    if excess_degree(g) <= 1:
        return np.zeros(chances.shape)
    risks = np.geomspace(1e-6 / g.values.max(), 1, TABLE_POINTS)
    known, sizes = np.array([(1 / excess_degree(g), 0), *(_at_link_risk(g, risk) for risk in risks)]).T
    rising = np.append(True, known[1:] > np.maximum.accumulate(known)[:-1])
    curve = PchipInterpolator(known[rising], sizes[rising])
    return np.where(chances * excess_degree(g) > 1 + 1e-12, curve(np.clip(chances, known[0], known.max())), 0)


def link_chance_for(g: GeneratingFunction, size: float) -> float:
    risk = rising_root(lambda risk: _at_link_risk(g, risk)[1] - size, 1e-100, 1, f"a final size of {size:g}")
    return _at_link_risk(g, risk)[0]


def small_outbreak_size(g: GeneratingFunction, link_chance: float) -> float | None:
    """The mean number that one case leads to, itself left out. None from the threshold on."""
    onward = link_chance * excess_degree(g)
    return link_chance * g.mean / (1 - onward) if onward < 1 else None


@dataclass(frozen=True)
class NetworkEpidemic:
    g: GeneratingFunction
    seed_share: float
    solution: Any
    last_day: float

    def curve(self, days: ArrayLike) -> dict[str, Array]:
        """Shares. `new_cases` is the paper's (n − S) / n, which leaves out the seed."""
        alpha, beta, _, links, infectious, recovered = self.solution(np.minimum(days, self.last_day))
        spared = np.array([self.g(min(theta, 1)) for theta in alpha + beta])
        return {
            "susceptible": (1 - self.seed_share) * spared,
            "infectious": np.maximum(infectious, 0),
            "recovered": recovered,
            "new_cases": 1 - spared,
            "alpha": alpha,
            "beta": beta,
            "infectious_links": np.maximum(links, 0),
        }

    def susceptible_degrees(self, day: float) -> Array:
        """The probability of each of g's degrees among those still susceptible."""
        left = self.g.probabilities * min(self.solution(min(day, self.last_day))[:2].sum(), 1) ** self.g.values
        return left / left.sum() if left.any() else left


def solve_network(g: GeneratingFunction, rate: float, recovery_rate: float, seed_share: float) -> NetworkEpidemic:
    """Table 1 of the paper, with T and W divided by n, and with I and R added. μ = 0 is SI."""
    first, second = g.values * g.probabilities, g.values * (g.values - 1) * g.probabilities
    leaving = rate + recovery_rate

    def slope(day: float, state: Array) -> list[float]:
        alpha, beta, to_susceptible, to_infectious, infectious, _ = np.maximum(state, 0)
        theta = min(alpha + beta, 1)
        powers = theta ** np.maximum(g.values - 2, 0)
        g1, g2 = first @ np.where(g.values > 1, powers * theta, 1), second @ powers
        share = to_infectious / max(to_infectious + to_susceptible, 1e-300)
        new_links = share * rate * alpha**2 * g2
        return [
            -alpha * leaving * share,
            alpha * recovery_rate * share,
            -leaving * share * to_susceptible - new_links,
            new_links - leaving * share * (2 * to_infectious + to_susceptible),
            (1 - seed_share) * rate * alpha * share * g1 - recovery_rate * infectious,
            recovery_rate * infectious,
        ]

    def alive(day: float, state: Array) -> float:
        return max(state[3] / g.mean, state[4] if recovery_rate else 0) - 1e-7 * seed_share

    start = np.array([1, 0, g.mean * (1 - seed_share), g.mean * seed_share, seed_share, 0])
    solution = integrate(slope, (0, LONGEST_DAYS), start, seed_share * 1e-12, [event(alive, -1)], dense_output=True)
    if solution.t[-1] >= LONGEST_DAYS:
        raise ConvergenceError("The static-network epidemic does not end. Check the disease's parameters.")
    return NetworkEpidemic(g, seed_share, solution.sol, float(solution.t[-1]))
