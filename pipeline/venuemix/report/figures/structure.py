"""The degree distributions, as in figure 1 of Volz (2008)."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from venuemix.report import words
from venuemix.report.figures.style import BLUE, in_logs, new_figure
from venuemix.report.results import Results

MOST_DOTS = 400


def _panel(axes: Axes, degree: np.ndarray, share: np.ndarray, heavy_tail: bool) -> None:
    shown = (share > 1e-12) & ((degree > 0) | (not heavy_tail))
    degree, share = degree[shown], share[shown]
    axes.plot(degree, share, "o", color=BLUE, ms=3, mew=0, rasterized=len(degree) > MOST_DOTS)
    if len(degree):
        in_logs(axes, "y")
    if heavy_tail and len(degree) and degree.max() > 10 * degree.min():
        in_logs(axes, "x")
    else:
        axes.locator_params("x", integer=True)


def degree_distributions(results: Results) -> Figure:
    units, unit, tables = results.units, results.unit, results.tables
    has_points = len(tables["point_sizes"]) > 0
    panels = {
        "person_locations": ("Person to locations", "Public locations visited", "Share of persons", False),
        "location_persons": ("Location to persons", "Persons who visit", "Share of locations", True),
        "point_sizes": (f"Point to {units}", f"{words.capital(units)} at a point", "Share of points", True),
        "household_degrees": (
            f"{words.capital(unit)} to {'points' if has_points else 'contacts'}",
            f"{'Points' if has_points else 'Contacts'} a day",
            f"Share of {units}",
            False,
        ),
    }
    panels = {name: panel for name, panel in panels.items() if len(tables[name])}
    rows, columns = (2, 2) if len(panels) == 4 else (1, len(panels))
    figure, grid = new_figure(rows, columns, height=5 if rows == 2 else 3.2, squeeze=False)
    for axes, (name, (title, across, down, heavy_tail)) in zip(grid.flat, panels.items(), strict=True):
        _panel(axes, tables[name]["degree"].to_numpy(), tables[name]["probability"].to_numpy(), heavy_tail)
        axes.set(title=title, xlabel=across, ylabel=down)
    return figure
