"""The final-size, R0 and quarantine maps, on axes that fit the city."""

import math
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pandas as pd

from venuemix.arrays import Array
from venuemix.config import AUTO_AXIS_POINTS, Axis, Maps, Span
from venuemix.machine import threads
from venuemix.models.pooling import JointRates
from venuemix.models.random_mixing import OpenEpidemic, Parameters
from venuemix.planning.mixing_models import MixingModel, day_when
from venuemix.planning.model import MappedModel, round_step
from venuemix.progress import progress_bar


def stated_axis(axis: Axis, logarithmic: bool = False) -> Array | None:
    if isinstance(axis, Span):
        space = np.geomspace if logarithmic and axis.start > 0 else np.linspace
        return space(axis.start, axis.to, axis.points)
    return None if axis == "auto" else np.unique(np.array(axis, float))


def final_size_axes(model: MappedModel, parameters: Parameters, maps: Maps) -> tuple[Array, Array]:
    """By default from well under the threshold to well over R0 = 5, with the calibrated point inside."""
    transmissibility, recovery = (stated_axis(maps.transmissibility, logarithmic=True), stated_axis(maps.recovery_rate))
    if transmissibility is None:
        low = high = parameters.transmissibility
        if model.largest_r0 > 0:
            low, high = (
                model.for_r0(min(r0, share * model.largest_r0), parameters) for r0, share in ((0.4, 0.1), (8, 0.9))
            )
        ends = min(low, parameters.transmissibility / 2), max(high, parameters.transmissibility * 2)
        transmissibility = np.geomspace(*ends, AUTO_AXIS_POINTS)
    if recovery is None:
        recovery = np.linspace(0.4, 2.39, AUTO_AXIS_POINTS) * parameters.recovery_rate  # has the disease's own
    return transmissibility, recovery


def final_size_map(model: MappedModel, parameters: Parameters, maps: Maps) -> pd.DataFrame:
    across, down = np.meshgrid(*final_size_axes(model, parameters, maps), indexing="ij")
    ratios = (across / down).ravel()
    columns = {"transmissibility": across.ravel(), "recovery_rate": down.ravel()}
    return pd.DataFrame(columns | {"r0": model.r0(ratios), "final_size": model.final_sizes(ratios)})


def reproduction(rates: JointRates, ratio: float) -> float:
    """R at the outset, if the policy held from the start."""
    mean = rates.mean(0, 1)
    return ratio * rates.mean(0, 2) / mean if mean > 0 else 0.0


def _strongest_alpha(model: MixingModel, parameters: Parameters) -> float:
    """A round α that halves R and brings it under 0.7, or else removes nine visits in ten."""
    wanted = min(0.7, parameters.ratio * model.rates.excess / 2)
    closures = [step * 10.0**power for power in range(-7, 0) for step in (1, 1.5, 2, 3, 4, 6, 8)]
    for closure in closures:
        lost = model.lpps_cost(1 - closure)[1]
        if lost > 0.9 or (lost > 0.1 and reproduction(model.under_lpps(1 - closure), parameters.ratio) < wanted):
            return 1 - closure
    return 0


def last_useful_day(model: MixingModel, parameters: Parameters) -> float:
    """A round day by which the epidemic has all but run its course."""
    day = max(day_when(model.course(parameters), 0.99), 1 / parameters.recovery_rate)
    return math.ceil(day / round_step(day / 8)) * round_step(day / 8)


def quarantine_axes(model: MixingModel, parameters: Parameters, maps: Maps) -> tuple[Array, Array]:
    alpha, delay = stated_axis(maps.alpha), stated_axis(maps.delay_days)
    if alpha is None:
        alpha = np.linspace(_strongest_alpha(model, parameters), 1, AUTO_AXIS_POINTS)
    if delay is None:
        delay = np.linspace(0, last_useful_day(model, parameters), AUTO_AXIS_POINTS)
    return alpha, delay


def quarantine_maps(model: MixingModel, parameters: Parameters, maps: Maps) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The final size over α and delay, and R over α."""
    alphas, delays = quarantine_axes(model, parameters, maps)
    epidemic = OpenEpidemic(model.rates, parameters, delays)

    def column(alpha: float) -> tuple[Array, float]:
        rates = model.under_lpps(alpha)
        return epidemic.final_sizes(rates), reproduction(rates, parameters.ratio)

    with ThreadPoolExecutor(threads()) as pool:
        columns = pool.map(column, alphas) if model.name == "contact" else map(column, alphas)
        sizes, closed_r = zip(*progress_bar(f"Quarantine map, {model.name}", "α", columns, len(alphas)), strict=True)
    points_closed, visits_lost = np.array([model.lpps_cost(alpha) for alpha in alphas]).T
    costs = {"points_closed": points_closed, "visits_lost": visits_lost}
    cells = {
        "alpha": np.repeat(alphas, len(delays)),
        "delay_days": np.tile(delays, len(alphas)),
        "final_size": np.clip(np.concatenate(sizes), 0, 1),
    }
    by_cell = {name: np.repeat(cost, len(delays)) for name, cost in costs.items()}
    return pd.DataFrame(cells | by_cell), pd.DataFrame({"alpha": alphas, "r": closed_r} | costs)
