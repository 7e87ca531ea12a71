"""The equations beside the simulation, with a verdict on how far to trust the maps."""

from typing import Any

import pandas as pd

from venuemix.config import BASELINE

GRADES = ("good", "fair", "poor")
# For each figure: the gaps up to which agreement is good and fair, and the size below which gaps count as absolute.
BOUNDS = {"final_size": (0.10, 0.30, 0.05), "peak": (0.20, 0.50, 0.005), "averted": (0.10, 0.25, 1.0)}


def _row(figure: str, scenario: str, equations: float, simulation: float) -> dict[str, Any]:
    row: dict[str, Any] = {"figure": figure, "scenario": scenario, "equations": equations, "simulation": simulation}
    if figure not in BOUNDS:
        return row
    good, fair, floor = BOUNDS[figure]
    gap = abs(equations - simulation) / max(equations, simulation, floor)
    return row | {"gap": gap, "agreement": GRADES[int(gap > good) + int(gap > fair)]}


def ode_check(
    equations: pd.DataFrame, simulated: pd.DataFrame | None, mean_below_threshold: float | None
) -> tuple[dict[str, Any], pd.DataFrame]:
    """Takes the two scenario tables. `simulated` is None where no introduction became a major outbreak."""
    ode = equations.set_index("scenario")
    if mean_below_threshold is not None:  # the equations then give the mean over all introductions, major or not
        rows = [_row("final_size", BASELINE, ode.loc[BASELINE, "final_size"], mean_below_threshold)]
    elif simulated is None:  # however small the epidemic that the equations give, the records do not carry it
        rows = [_row("final_size", BASELINE, ode.loc[BASELINE, "final_size"], 0.0) | {"agreement": "poor"}]
    else:
        runs = simulated.set_index("scenario")
        pairs = [(figure, BASELINE) for figure in ("final_size", "peak", "peak_day")]
        closures = (ode["visits_lost"] > 0) & (ode["vaccinated"] == 0)
        pairs += [("averted", scenario) for scenario in ode.index[closures]]
        rows = [_row(figure, name, ode.loc[name, figure], runs.loc[name, figure]) for figure, name in pairs]
        for row in rows:  # the verdict is on the maps, and in those a closure holds for good
            if pd.notna(ode.loc[row["scenario"], "end_day"]):
                del row["agreement"]
    graded = [row for row in rows if "agreement" in row]
    by_figure = {
        figure: max((row["agreement"] for row in graded if row["figure"] == figure), key=GRADES.index)
        for figure in dict.fromkeys(row["figure"] for row in graded)
    }
    return {"verdict": max(by_figure.values(), key=GRADES.index), "agreement": by_figure}, pd.DataFrame(rows)
