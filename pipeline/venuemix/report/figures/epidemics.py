"""The epidemic without action: its curves, the models side by side, and the equations against the simulation."""

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from venuemix.config import BASELINE
from venuemix.report import words
from venuemix.report.figures.style import BLUE, RED, in_logs, in_percent, legend_below, line_style, new_figure
from venuemix.report.results import MODEL_TITLES, Results

DAYS = "Days since the first case"


def last_busy_day(curves: pd.DataFrame, by: str, name: str = "infectious") -> float:
    """The day after which no curve is above a fiftieth of its own peak."""
    busy = curves[curves[name] >= curves.groupby(by)[name].transform("max") / 50]
    return max(float(busy["day"].max()), float(np.unique(curves["day"])[:2].max()), 1e-9)


def compartments(results: Results, model: str) -> Figure:
    curve = results.of("curves", model)
    figure, axes = new_figure(height=3.5)
    for index, name in enumerate(("susceptible", "infectious", "recovered", "exposed")):
        if curve[name].any():
            axes.plot(curve["day"], curve[name], label=words.capital(name), **line_style(index))
    axes.set(xlabel=DAYS, ylabel=f"Share of {results.units}", title=f"With no action, by the {MODEL_TITLES[model]}")
    axes.set(xlim=(0, last_busy_day(curve, "model")), ylim=(0, 1.02))
    in_percent(axes.yaxis)
    legend_below(figure, axes, 4)
    return figure


def _simulated_baseline(results: Results) -> pd.DataFrame:
    curves = results.of("scenario_curves", "simulation")
    return curves[curves["scenario"] == BASELINE]


def models_side_by_side(results: Results) -> Figure:
    curves = [results.tables["curves"], _simulated_baseline(results)]
    if generations := results.models.get("generations"):
        table = results.tables["generations"]
        days, share = (
            table["generation"] * generations["generation_days"],
            table["infectious"] / results.structure["population"],
        )
        curves.append(pd.DataFrame({"model": "generations", "day": days, "infectious": share}))
    fading = pd.concat([curve for curve in curves if len(curve)] or curves)
    lasting = results.tables["sis"].rename(columns={"infected": "infectious"}).assign(model="sis")
    figure, axes = new_figure()
    for index, (model, curve) in enumerate(
        (pd.concat([fading, lasting]) if len(lasting) else fading).groupby("model", sort=False)
    ):
        axes.plot(curve["day"], curve["infectious"], label=words.capital(MODEL_TITLES[model]), **line_style(index))
    axes.set(
        xlabel=DAYS,
        ylabel=f"{words.capital(results.units)} infectious",
        title="The models side by side, with no action",
    )
    axes.set(xlim=(0, last_busy_day(fading if len(fading) else lasting, "model")), ylim=(0, None))
    in_percent(axes.yaxis)
    legend_below(figure, axes)
    return figure


def ode_check(results: Results) -> Figure:
    sizes, simulated, fitted = (
        results.tables["simulated_final_size"],
        _simulated_baseline(results),
        results.models["contact"],
    )
    figure, panels = new_figure(1, 1 + bool(len(simulated)), height=3.5, squeeze=False)
    axes, few = panels[0, 0], "o" if len(sizes) < 20 else None
    axes.plot(sizes["r0"], sizes["contact_final_size"], "--", color=RED, marker=few, label="Contact equations")
    axes.plot(sizes["r0"], sizes["final_size"], color=BLUE, marker=few, label="Simulation (major outbreaks)")
    axes.axvline(fitted["r0"], color="grey", linewidth=0.8)
    axes.set(xlabel="R0 by the equations", ylabel=f"{words.capital(results.units)} infected", title="Final size")
    in_logs(axes, "x")
    in_percent(axes.yaxis)
    legend_below(figure, axes)
    if len(simulated):
        axes, curve = panels[0, 1], results.of("curves", "contact")
        axes.fill_between(
            simulated["day"], simulated["infectious_low"], simulated["infectious_high"], color=BLUE, alpha=0.2, lw=0
        )
        axes.plot(simulated["day"], simulated["infectious"], color=BLUE)
        axes.plot(curve["day"], curve["infectious"], "--", color=RED)
        axes.set(xlabel=DAYS, ylabel=f"{words.capital(results.units)} infectious", title="Course", ylim=(0, None))
        axes.set_xlim(0, last_busy_day(pd.concat([simulated, curve]), "model"))
        in_percent(axes.yaxis)
    return figure
