"""The maps. Each comes with its grid of values, for pointing at it in the HTML."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from matplotlib import colors, patheffects, ticker
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.figure import Figure

from venuemix.arrays import Array
from venuemix.report import words
from venuemix.report.figures.style import in_logs, in_percent, legend_below, line_style, new_figure
from venuemix.report.results import MODEL_TITLES, Results

CONTOURS = (1, 3, 5)
HALO: list[patheffects.AbstractPathEffect] = [patheffects.withStroke(linewidth=2.6, foreground="black")]
TRANSMISSIBILITY = {"static_network": "Transmissibility r (per link and day)"}


@dataclass(frozen=True)
class MapFigure:
    figure: Figure
    grid: Callable[[], dict[str, Any]]  # call once the layout is fixed


def _edges(centres: Array, logarithmic: bool) -> Array:
    values = np.log(centres) if logarithmic else centres
    if len(values) == 1:
        edges = values + np.array([-1, 1]) * (0.1 * abs(values[0]) or 0.5)
    else:
        middles = (values[1:] + values[:-1]) / 2
        edges = np.concatenate(([2 * values[0] - middles[0]], middles, [2 * values[-1] - middles[-1]]))
    return np.exp(edges) if logarithmic else edges


def _frame(axes: Axes) -> dict[str, Any]:
    box = axes.get_position()
    return {
        "box": [box.x0, 1 - box.y1, box.x1, 1 - box.y0],
        "xlim": axes.get_xlim(),
        "ylim": axes.get_ylim(),
        "xlog": axes.get_xscale() == "log",
    }


@dataclass(frozen=True)
class _Grid:
    table: pd.DataFrame
    across: str
    down: str

    @property
    def x(self) -> Array:
        return np.unique(self.table[self.across])

    @property
    def y(self) -> Array:
        return np.unique(self.table[self.down])

    def values(self, name: str) -> Array:
        return (
            self.table[name]
            .to_numpy()[np.lexsort((self.table[self.across], self.table[self.down]))]
            .reshape(len(self.y), -1)
        )

    def draw(self, axes: Axes, name: str, logarithmic: bool = False, **options: Any) -> Any:
        x, y = _edges(self.x, logarithmic), _edges(self.y, False)
        mesh = axes.pcolormesh(x, y, self.values(name), rasterized=True, **options)
        if logarithmic:
            in_logs(axes, "x")
        for axis, centres in ((axes.xaxis, self.x), (axes.yaxis, self.y)):
            if len(centres) <= 6:
                axis.set_major_locator(ticker.FixedLocator(centres.tolist()))
                axis.set_major_formatter(ticker.FormatStrFormatter("%.4g"))
        return mesh

    def for_pointing(self, axes: Axes, labels: tuple[str, str], layers: dict[str, tuple[str, str]]) -> dict[str, Any]:
        """`layers` gives each column its label and how to write it: 'percent' or 'number'."""
        cells = [{"label": label, "as": form, "values": self.values(name)} for name, (label, form) in layers.items()]
        return _frame(axes) | {"x": self.x, "y": self.y, "labels": labels, "layers": cells}


def _r0_contours(axes: Axes, grid: _Grid) -> None:
    r0 = grid.values("r0")
    levels = [level for level in CONTOURS if r0.min() < level < r0.max()]
    if min(r0.shape) > 1 and levels:
        lines = axes.contour(grid.x, grid.y, r0, levels, colors="white", linewidths=1.1)
        spots = [max(pieces, key=len) for pieces in lines.allsegs]
        places = [
            tuple(piece[np.abs(piece[:, 1] - np.quantile(piece[:, 1], 0.8 - 0.15 * n)).argmin()])
            for n, piece in enumerate(spots)
        ]
        lines.set_path_effects(HALO)
        for text in axes.clabel(lines, fmt="R0 = %g", fontsize=9, manual=places):
            text.set(color="black", bbox={"facecolor": "white", "edgecolor": "none", "pad": 1.5})


def _disease_map(results: Results, model: str, name: str, title: str, **options: Any) -> tuple[MapFigure, Any]:
    grid, fitted = (
        _Grid(results.of("final_size_map", model), "transmissibility", "recovery_rate"),
        results.models[model],
    )
    figure, axes = new_figure()
    mesh = grid.draw(axes, name, logarithmic=grid.x[0] > 0 and grid.x[-1] > 4 * grid.x[0], **options)
    _r0_contours(axes, grid)
    limits = {"xlim": axes.get_xlim(), "ylim": axes.get_ylim()}
    axes.plot(fitted["transmissibility"], fitted["recovery_rate"], "X", color="white", mec="black", ms=11)
    axes.set(**limits, title=f"{title}, by the {MODEL_TITLES[model]}", ylabel="Recovery rate μ (per day)")
    axes.set_xlabel(TRANSMISSIBILITY.get(model, "Transmissibility τ (per contact)"))
    layers = {"final_size": (f"{results.units} infected", "percent"), "r0": ("R0", "number")}
    return MapFigure(figure, lambda: grid.for_pointing(axes, ("transmissibility", "recovery rate"), layers)), mesh


def _share_bar(figure: Figure, mesh: Any, results: Results, **options: Any) -> None:
    bar = figure.colorbar(mesh, label=f"{words.capital(results.units)} infected", **options)
    in_percent(bar.ax.xaxis if bar.orientation == "horizontal" else bar.ax.yaxis)


def final_size_map(results: Results, model: str) -> MapFigure:
    drawn, mesh = _disease_map(results, model, "final_size", "Final size", cmap="viridis", vmin=0, vmax=1)
    _share_bar(drawn.figure, mesh, results)
    return drawn


def r0_map(results: Results, model: str) -> MapFigure:
    r0 = results.of("final_size_map", model)["r0"]
    low, high = min(0.5, r0[r0 > 0].min() if r0.any() else 1), max(2, r0.max())
    drawn, mesh = _disease_map(results, model, "r0", "R0", cmap="cividis", norm=colors.LogNorm(low, high, clip=True))
    in_logs(drawn.figure.colorbar(mesh, label="R0 (new cases for each early case)").ax, "y")
    return drawn


def quarantine_map(results: Results, model: str) -> MapFigure:
    grid = _Grid(results.of("quarantine_map", model), "delay_days", "alpha")
    figure, axes = new_figure(height=4.7)
    mesh = grid.draw(axes, "final_size", cmap="viridis", vmin=0, vmax=max(grid.table["final_size"].max(), 1e-9))
    axes.set(title=f"Final size under closure, by the {MODEL_TITLES[model]}", xlabel="Delay before closure (days)")
    axes.set_ylabel("Closure parameter α (1 = all open)")
    ticks = [tick for tick in axes.get_yticks() if grid.y[0] - 1e-12 <= tick <= grid.y[-1] + 1e-12]
    axes.set_yticks(ticks, [f"{tick:.7g}" for tick in ticks])
    costs = [np.interp(ticks, grid.y, grid.values(name)[:, 0]) for name in ("points_closed", "visits_lost")]
    second = axes.secondary_yaxis("right")
    second.set_ticks(ticks, [" / ".join(map(words.percent, pair)) for pair in zip(*costs, strict=True)])
    second.set_ylabel("Points closed / visits lost")
    _share_bar(figure, mesh, results, location="bottom", aspect=35)
    layers = {"final_size": (f"{results.units} infected", "percent")}
    layers |= {name: (name.replace("_", " "), "percent") for name in ("points_closed", "visits_lost")}
    return MapFigure(figure, lambda: grid.for_pointing(axes, ("delay in days", "α"), layers))


def r_under_closure(results: Results) -> Figure:
    figure, (by_alpha, by_cost) = new_figure(1, 2, height=3.3, sharey=True)
    for index, model in enumerate(results.models_in("closure_r")):
        table, style = results.of("closure_r", model), line_style(index)
        style["marker"] = "o" if len(table) < 20 else None
        by_alpha.plot(table["alpha"], table["r"], label=words.capital(MODEL_TITLES[model]), **style)
        by_cost.plot(table["visits_lost"], table["r"], **style)
    for axes in (by_alpha, by_cost):
        axes.axhline(1, color="grey", linewidth=0.8)
    by_alpha.set(
        xlabel="Closure parameter α",
        ylabel="R (new cases for each case)",
        ylim=(0, None),
        title="R under closure",
    )
    by_alpha.xaxis.set_major_locator(ticker.MaxNLocator(3))
    by_alpha.xaxis.set_major_formatter(ticker.FormatStrFormatter("%.7g"))
    by_cost.set_xlabel("Visits lost")
    in_percent(by_cost.xaxis)
    legend_below(figure, by_alpha)
    return figure


def geography(results: Results) -> MapFigure:
    cells = results.tables["infections_by_cell"]
    shown, width, height = cells[~cells["suppressed"]], cells["width"].iloc[0], cells["height"].iloc[0]
    figure, axes = new_figure(height=5)
    figure.set_layout_engine("compressed", w_pad=0.12)  # with a fixed aspect, the usual layout clips the labels
    for rows in (cells[cells["suppressed"]], shown):
        corners = rows[["x", "y"]].to_numpy()[:, None] + np.array([[0, 0], [width, 0], [width, height], [0, height]])
        look = (
            {"array": rows["infected_share"].to_numpy(), "cmap": "viridis"}
            if rows is shown
            else {"facecolors": "#dddddd"}
        )
        mesh = axes.add_collection(PolyCollection(list(corners), edgecolors="white", linewidths=0.3, **look))
    for axis, step in (("x", width), ("y", height)):  # a few far-off homes must not shrink the city to a dot
        low, high = shown[axis].min() - 3 * step, shown[axis].max() + 4 * step
        axes.set(**{f"{axis}lim": (max(low, cells[axis].min()), min(high, cells[axis].max() + step))})
    axes.set_aspect(width / height)
    axes.set(title="Where the infected live", xlabel="East (the records' units)", ylabel="North (the records' units)")
    axes.ticklabel_format(style="plain", useOffset=False)
    axes.locator_params(nbins=4)
    _share_bar(figure, mesh, results, ax=axes, shrink=0.8)

    def for_pointing() -> dict[str, Any]:
        x, y = (
            np.arange(shown[axis].min() - step, shown[axis].max() + 1.5 * step, step)
            for axis, step in (("x", width), ("y", height))
        )
        if len(x) * len(y) > 1e5:
            return {}
        values = np.full((len(y), len(x)), np.nan)
        values[np.rint((shown["y"] - y[0]) / height).astype(int), np.rint((shown["x"] - x[0]) / width).astype(int)] = (
            shown["infected_share"]
        )
        layer = {"label": f"{results.units} infected", "as": "percent", "values": values}
        return _frame(axes) | {"x": x + width / 2, "y": y + height / 2, "labels": ("east", "north"), "layers": [layer]}

    return MapFigure(figure, for_pointing)
