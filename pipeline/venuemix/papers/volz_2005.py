"""Figures 1 to 4 of Volz (2005): SIR on static networks of 10,000 nodes."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from scipy.stats import binom

from venuemix.config import Distribution
from venuemix.models.generating import GeneratingFunction
from venuemix.models.static_network import solve_network
from venuemix.records.families import family_probabilities
from venuemix.report.figures.style import MARKERS, line_style, new_figure

NODES = 10000
NETWORKS: dict[str, dict[str, Any]] = {
    "Poisson": {"family": "poisson", "mean": 3},
    "Power law": {"family": "power_law", "exponent": 1.615, "cutoff": 20},
    "Exponential": {"family": "exponential", "scale": 3.475},
}


def named_degrees(**keys: Any) -> GeneratingFunction:
    probabilities = family_probabilities(Distribution(**keys))
    return GeneratingFunction.of(np.arange(len(probabilities)), probabilities)


def _lines(title: str, down: str, days: np.ndarray, lines: dict[str, np.ndarray]) -> Figure:
    figure, axes = new_figure()
    for index, (label, values) in enumerate(lines.items()):
        axes.plot(days, values, label=label, **line_style(index))
    axes.set(title=title, xlabel="Time", ylabel=down)
    axes.legend()
    return figure


def figures() -> Iterator[Figure]:
    degrees, days = {name: named_degrees(**keys) for name, keys in NETWORKS.items()}, np.linspace(0, 60, 301)
    epidemics = {name: solve_network(g, 0.2, 0.1, 1 / NODES) for name, g in degrees.items()}
    cases = {name: NODES * epidemic.curve(days)["new_cases"] for name, epidemic in epidemics.items()}
    yield _lines("Three networks of mean degree 3 (r = 0.2, μ = 0.1)", "Infected and recovered", days, cases)

    curve = epidemics["Power law"].curve(days)
    variables = {"α": curve["alpha"], "β": curve["beta"], "W / n": curve["infectious_links"]}
    yield _lines("The variables on the power-law network", "Value", days, variables)

    figure, axes = new_figure()
    stubs = np.arange(11)
    for index, day in enumerate((0, 25, 35)):
        state = epidemics["Poisson"].curve([day])
        is_open = state["alpha"] / (state["alpha"] + state["beta"])  # eq. 16 counts only the links still open
        shares = binom.pmf(stubs[:, None], degrees["Poisson"].values, is_open) @ epidemics[
            "Poisson"
        ].susceptible_degrees(day)
        axes.plot(stubs, shares, marker=MARKERS[index], label=f"t = {day}", **line_style(index))
    axes.set(title="The susceptible on the Poisson network", xlabel="Links still open", ylabel="Probability")
    axes.legend()
    yield figure

    days = np.linspace(0, 200, 401)
    small = {
        f"r = {rate}": NODES * solve_network(degrees["Poisson"], rate, 0.4, 1 / NODES).curve(days)["new_cases"]
        for rate in (0.15, 0.17, 0.18)
    }
    yield _lines("Below the threshold (Poisson, z = 3, μ = 0.4)", "Infected and recovered", days, small)
