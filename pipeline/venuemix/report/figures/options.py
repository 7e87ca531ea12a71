"""The policy options: what each averts, its curve, its cost and the cost of waiting."""

import math

import numpy as np
from matplotlib.figure import Figure

from venuemix.config import BASELINE
from venuemix.report import words
from venuemix.report.figures.epidemics import DAYS, last_busy_day
from venuemix.report.figures.style import (
    BLUE,
    GREY,
    MARKERS,
    ORANGE,
    in_percent,
    label,
    legend_below,
    line_style,
    new_figure,
)
from venuemix.report.results import MODEL_TITLES, Results

MOST_SCENARIOS = 12  # in one figure; the tables hold them all
MOST_PURPOSES = 10


def scenarios(results: Results) -> Figure:
    rows = results.measures.sort_values("averted", ascending=False, kind="stable").head(MOST_SCENARIOS)
    figure, axes = new_figure(height=1.4 + 0.38 * len(rows))
    places, averted = np.arange(len(rows)), rows["averted"].to_numpy()
    spread = np.maximum([averted - rows["averted_low"], rows["averted_high"] - averted], 0)
    axes.barh(places - 0.19, averted, 0.36, xerr=spread, color=BLUE, label="Infections averted", error_kw={"lw": 1})
    axes.barh(
        places + 0.19,
        rows["visits_lost"],
        0.36,
        color=ORANGE,
        label=f"{words.capital(results.loss)} lost while in force",
    )
    axes.set_yticks(places, [label(name, 28, 54) for name in rows["scenario"]], fontsize=9)
    axes.set(xlim=(min(0, rows["averted_low"].min()), 1), ylim=(len(rows) - 0.5, -0.5), xlabel="Share")
    axes.set_title(f"By the {MODEL_TITLES[results.outlook['basis']]}")
    in_percent(axes.xaxis)
    legend_below(figure, axes)
    return figure


def scenario_curves(results: Results) -> Figure:
    curves, names = (
        results.of("scenario_curves", results.outlook["basis"]),
        results.measures["scenario"][:MOST_SCENARIOS],
    )
    baseline, columns = curves[curves["scenario"] == BASELINE], min(2, len(names))
    rows = math.ceil(len(names) / columns)
    figure, grid = new_figure(rows, columns, height=1.3 + 1.15 * max(rows, 2), sharey=True, squeeze=False)
    last_day = min(last_busy_day(curves, "scenario"), 3 * last_busy_day(baseline, "scenario"))
    for index, (axes, name) in enumerate(zip(grid.flat, names, strict=False)):
        curve = curves[(curves["scenario"] == name) & (curves["day"] <= 1.05 * last_day)]
        axes.plot(baseline["day"], baseline["infectious"], "--", color=GREY, lw=1.2)
        if curve["infectious_low"].notna().any():
            axes.fill_between(
                curve["day"], curve["infectious_low"], curve["infectious_high"], color=BLUE, alpha=0.22, lw=0
            )
        axes.plot(curve["day"], curve["infectious"], color=BLUE)
        axes.set_title(label(name, 38, 72), fontsize=9)
        axes.set_xlim(0, last_day)
        axes.tick_params(labelbottom=index >= len(names) - columns)
        axes.locator_params(nbins=4)
    grid[0, 0].set_ylim(0, None)
    in_percent(grid[0, 0].yaxis)
    for spare in grid.flat[len(names) :]:
        spare.remove()
    figure.supxlabel(DAYS, fontsize=10)
    figure.supylabel(f"{words.capital(results.units)} infectious", fontsize=10)
    return figure


def frontier(results: Results) -> Figure:
    figure, axes = new_figure(height=4.9)
    simulated = results.of("frontier", "simulation")
    for index, (policy, rows) in enumerate(results.of("frontier", "contact").groupby("policy", sort=False)):
        style, runs = line_style(index), simulated[simulated["policy"] == policy]
        marker = {"marker": MARKERS[index % len(MARKERS)], "mec": "white", "mew": 0.5, "ms": 6.5} if len(runs) else {}
        axes.plot(
            np.append(0, rows["visits_lost"]),
            np.append(0, rows["averted"]),
            label=label(policy, 24, 44),
            markevery=[],
            **style | marker,
        )
        axes.plot(runs["visits_lost"], runs["averted"], color=style["color"], linestyle="none", zorder=3, **marker)
    axes.set(
        xlabel=f"{words.capital(results.loss)} lost", ylabel="Infections averted", xlim=(0, 0.8), ylim=(None, 1.03)
    )
    axes.set_title("Lines: contact equations" + ". Marks: simulation" * bool(len(simulated)))
    in_percent(axes.xaxis)
    in_percent(axes.yaxis)
    legend_below(figure, axes, 3)
    return figure


def cost_of_delay(results: Results) -> Figure:
    figure, axes = new_figure(height=4.7)
    table = results.tables["cost_of_delay"]
    for index, name in enumerate(table["scenario"].unique()[:MOST_SCENARIOS]):
        rows = table[table["scenario"] == name]
        axes.plot(rows["start_day"], rows["averted"], label=label(name, 36, 70), **line_style(index))
    axes.axhline(0.5, color="grey", linewidth=0.8)
    axes.set(xlabel="Day on which the measure starts", ylabel="Infections averted", xlim=(0, None), ylim=(None, 1.03))
    axes.set_title("The cost of delay, by the contact equations")
    in_percent(axes.yaxis)
    legend_below(figure, axes)
    return figure


def infections_by_purpose(results: Results) -> Figure:
    rows = results.tables["infections_by_purpose"].head(MOST_PURPOSES)
    figure, axes = new_figure(height=1.4 + 0.34 * len(rows))
    places = np.arange(len(rows))
    axes.barh(places - 0.19, rows["share_of_infections"], 0.36, color=BLUE, label="Infections")
    axes.barh(places + 0.19, rows["share_of_visits"], 0.36, color=ORANGE, label="Visits")
    axes.set_yticks(places, [label(name, 26, 50) for name in rows["purpose"]], fontsize=9)
    axes.set(ylim=(len(rows) - 0.5, -0.5), xlabel="Share", title="Where infections happen, with no action")
    in_percent(axes.xaxis)
    legend_below(figure, axes)
    return figure
