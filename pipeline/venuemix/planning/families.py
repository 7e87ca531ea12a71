"""Kinds of closure, each able to give its member that costs a stated share of visits."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from venuemix.config import Scenario
from venuemix.models.generating import GeneratingFunction
from venuemix.models.roots import rising_root
from venuemix.planning.policies import Points

MOST_PURPOSES = 5


@dataclass(frozen=True)
class Family:
    name: str
    keys_at: Callable[[float], dict[str, Any]]  # sizes are whole, so some come only near the cost asked for
    largest_cost: float = 1


def _lpps(h: GeneratingFunction) -> Family:
    def keys_at(cost: float) -> dict[str, Any]:
        def excess(rate: float) -> float:
            return float(-np.expm1(-rate * h.values) * h.values @ h.probabilities) / h.mean - cost

        if cost >= 1:
            return {"lpps": 0.0}
        return {"lpps": 1 - float(f"{-math.expm1(-rising_root(excess, 0, 1 / h.mean, 'α', 1e-9)):.4g}")}

    return Family("Closure by size (LPPS)", keys_at)


def _nearest(name: str, key: str, sizes: np.ndarray, costs: np.ndarray) -> Family:
    """`costs` fall as `sizes` rise. A member that costs nothing is no member."""
    sizes, costs = sizes[costs > 1e-12], costs[costs > 1e-12]
    return Family(name, lambda cost: {key: float(sizes[np.abs(costs - cost).argmin()])}, float(costs.max()))


def _large_venues(points: Points) -> Family:
    sizes, index = np.unique(np.ceil(points.venues.largest_size), return_inverse=True)
    from_each_up = np.cumsum(np.bincount(index, points.by_venue(points.visits))[::-1])[::-1]
    return _nearest("Close large venues", "close_above", np.append(0, sizes[:-1]), from_each_up)


def _cap(h: GeneratingFunction) -> Family:
    caps = np.unique(np.rint(np.geomspace(1, h.values.max(), 2000)))
    turned_away = np.array([np.maximum(h.values - cap, 0) @ h.probabilities for cap in caps]) / h.mean
    return _nearest("Cap occupancy", "cap", caps, turned_away)


def _purpose(name: str, visits: float) -> Family:
    return Family(f"Close {name}", lambda cost: {"close_purposes": {name: min(1.0, round(cost / visits, 4))}}, visits)


def purpose_costs(points: Points) -> dict[str, float]:
    """Each purpose's share of visits, the largest first."""
    venues = points.venues
    visits = np.bincount(venues.purpose, points.by_venue(points.visits))
    return {venues.purposes[code]: float(visits[code]) for code in np.argsort(-visits, kind="stable") if visits[code]}


def families_of(points: Points, h: GeneratingFunction | None) -> list[Family]:
    cut = Family("Cut all visits", lambda cost: {"cut_visits": round(cost, 4)})
    if h is None:
        return [cut]
    purposes = list(purpose_costs(points).items())
    by_purpose = [_purpose(*purpose) for purpose in purposes[:MOST_PURPOSES]] if len(purposes) > 1 else []
    return [_lpps(h), _large_venues(points), _cap(h), cut, *by_purpose]


def described(scenario: Scenario, unit: str) -> str:
    """A scenario's measures in words."""
    vaccination, parts = scenario.vaccinate, []
    if scenario.lpps is not None:
        parts.append(f"close at random, larger gatherings more often (α = {scenario.lpps:.8g})")
    if scenario.close_above is not None:
        parts.append(
            f"close venues that ever hold over {scenario.close_above:,g} {unit}s"
            if scenario.close_above
            else "close all venues"
        )
    for purpose, share in scenario.close_purposes.items():
        parts.append(f"close {'all' if share == 1 else f'{100 * share:.3g}% of'} {purpose} venues")
    if scenario.close_venues:
        parts.append(f"close {len(set(scenario.close_venues))} named venue(s)")
    if scenario.cut_visits is not None:
        parts.append(f"cut all visits by {100 * scenario.cut_visits:.3g}%")
    if scenario.cap is not None:
        parts.append(f"admit at most {scenario.cap:,g} {unit}{'s' * (scenario.cap != 1)} at a time")
    if vaccination:
        who = "at random" if vaccination.order == "random" else "with the most contacts"
        efficacy = "" if vaccination.efficacy == 1 else f" ({100 * vaccination.efficacy:.3g}% effective)"
        parts.append(f"vaccinate {100 * vaccination.share:.3g}% of {unit}s {who}{efficacy}")
    return "; ".join(parts)
