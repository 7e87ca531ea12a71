"""Figures 1 to 5 of Davoudi, Brauer and Pourbohloul: generations on networks of 1,000 vertices."""

from collections.abc import Iterator
from itertools import islice
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from venuemix.models import generations
from venuemix.models.generating import GeneratingFunction
from venuemix.models.generations import Corrections
from venuemix.papers.graph_runs import generations_of, major_outbreaks
from venuemix.papers.volz_2005 import named_degrees
from venuemix.report.figures.style import COLOURS, legend_below, line_style, new_figure

SIZE, RUNS, CHANCES, SHOWN = 1000, 200, (0.15, 0.2, 0.3), 14
NETWORKS: dict[str, dict[str, Any]] = {
    "Exponential": {"family": "exponential", "scale": 10},
    "Poisson": {"family": "poisson", "mean": 10},
}
EQUATIONS = {
    "Eq. 14": Corrections(True, False),
    "Eq. 16": Corrections(),
    "Eqs. 16 and 20": Corrections(True, True, True),
}


def _marks(axes: Axes, runs: pd.DataFrame, series: dict[str, str], title: str, down: str) -> None:
    means = runs.groupby("generation").mean()[:SHOWN]
    for (label, column), marker, colour in zip(series.items(), "+o^Ds", ("black", *COLOURS), strict=False):
        axes.plot(means[column], marker, color=colour, mfc="none", ms=9 if marker == "+" else 6, label=label)
    axes.set(title=title, xlabel="Generation", ylabel=down, xticks=range(0, SHOWN, 2))


def _with_predictions(g: GeneratingFunction, runs: pd.DataFrame, chance: float) -> pd.DataFrame:
    """Each equation, fed with what a run had in each generation."""
    rows, stubs = [], SIZE * g.mean

    def stubs_left(infected: float) -> float:
        return float(g.values @ generations.susceptible_by_degree(g, SIZE, 1, infected)) if infected else stubs

    for row in runs[runs["generation"] < SHOWN].to_dict("records"):
        infected = row["removed"] + row["infectious"]
        by_eq_18 = {
            "removed": stubs - stubs_left(row["removed"]),
            "infectious": stubs_left(row["removed"]) - stubs_left(infected),
        }
        for name, predicted in by_eq_18.items():
            count = max(row[name], 1)
            degree = row[f"stubs_{name}"] / count
            row[f"eq8_{name}"] = generations.links_within(row[name], degree, stubs)
            row[f"eq10_{name}"] = generations.links_within_by_complement(row[name], degree, SIZE, stubs)
            row[f"eq18_{name}"] = generations.links_within(row[name], predicted / count, stubs)
        row["degree"], row["degree_eq18"] = np.array([row["stubs_removed"], by_eq_18["removed"]]) / (
            row["removed"] or np.nan
        )
        row["transmitting"], counts = chance * row["links_is"], generations.susceptible_by_degree(g, SIZE, 1, infected)
        spent = row["links_is"] - row["transmitting"] + row["links_rs"]
        for label, corrections in EQUATIONS.items():
            row[label] = generations.new_infections(g.values, counts, row["transmitting"], spent, corrections)
        rows.append(row)
    return pd.DataFrame(rows)


def figures(seed: int) -> Iterator[Figure]:
    degrees = {name: named_degrees(**keys) for name, keys in NETWORKS.items()}
    runs = {
        (name, chance): generations_of(islice(major_outbreaks(g, SIZE, chance, seed), RUNS))
        for name, g in degrees.items()
        for chance in CHANCES
    }
    fed = {name: _with_predictions(g, runs[name, 0.3], 0.3) for name, g in degrees.items()}
    for network in ("Poisson", "Exponential"):
        figure, panels = new_figure(1, 2, width=8)
        for axes, name in zip(panels, ("removed", "infectious"), strict=True):
            series = {"Simulation": "links", "Eq. 8": "eq8", "Eq. 10": "eq10", "Eqs. 8 and 18": "eq18"}
            columns = {label: f"{column}_{name}" for label, column in series.items()}
            _marks(axes, fed[network], columns, f"{network}, T = 0.3", f"Links among the {name}")
        legend_below(figure, panels[0], 4)
        yield figure

    figure, axes = new_figure()
    for index, (name, table) in enumerate(fed.items()):
        means = table.groupby("generation").mean()
        axes.plot(means["degree_eq18"], label=f"{name}, eq. 18", **line_style(index))
        axes.plot(means["degree"], "so"[index], color=COLOURS[index], mfc="none", label=f"{name}, simulation")
    axes.set(title="T = 0.3", xlabel="Generation", ylabel="Mean degree of the removed")
    legend_below(figure, axes)
    yield figure

    figure, panels = new_figure(1, 2, width=8)
    series = {"Simulation": "new_infections", "Transmitting links": "transmitting"} | {
        label: label for label in EQUATIONS
    }
    for axes, (name, table) in zip(panels, fed.items(), strict=True):
        _marks(axes, table, series, f"{name}, T = 0.3", "New infections")
    legend_below(figure, panels[0], 5)
    yield figure

    figure, panels = new_figure(1, 2, width=8)
    for axes, (name, g) in zip(panels, degrees.items(), strict=True):
        for index, chance in enumerate(CHANCES):
            means = runs[name, chance].groupby("generation")["removed"].mean()
            ours = pd.DataFrame(generations.solve_generations(g, SIZE, chance, Corrections()))["removed"]
            axes.plot(ours.reindex(means.index).ffill(), label=f"T = {chance}", **line_style(index))
            axes.plot(means, "o", color=COLOURS[index], mfc="none", ms=5)
        axes.set(title=f"{name}: equations, and simulation (marks)", xlabel="Generation", ylabel="Removed")
    legend_below(figure, panels[0], 3)
    yield figure
