"""From single runs to the simulation's tables."""

from typing import Any

import numpy as np
import pandas as pd

from venuemix.arrays import Array
from venuemix.config import BASELINE
from venuemix.contacts.city import Venues
from venuemix.planning.options import FIGURES
from venuemix.planning.uncertainty import QUANTILES, with_interval

FROM_THE_PLAN = ("scenario", "measures", "visits_lost", "points_closed", "vaccinated")


def with_averted(runs: pd.DataFrame) -> pd.DataFrame:
    """Each run beside the same run without action."""
    baseline = runs[runs["scenario"] == BASELINE].set_index("run")["final_size"]
    runs = runs.assign(baseline=runs["run"].map(baseline)).sort_values("run", kind="stable")
    return runs.assign(averted=1 - runs["final_size"] / runs["baseline"])


def _figures(stated: pd.DataFrame, spread: pd.DataFrame, names: tuple[str, ...]) -> dict[str, Any]:
    central = {name: stated[name].mean() for name in names}
    central["averted"] = 1 - stated["final_size"].mean() / stated["baseline"].mean()
    return {key: value for name in names for key, value in with_interval(name, central[name], spread[name]).items()}


def scenario_rows(runs: pd.DataFrame, by_equations: pd.DataFrame) -> pd.DataFrame:
    """Means at the stated parameters. Intervals hold chance and, where there are ranges, the parameters too."""
    rows = []
    for planned in by_equations[list(FROM_THE_PLAN)].to_dict("records"):
        own = runs[runs["scenario"] == planned["scenario"]]
        stated, varied = own[own["ensemble"] == "stated"], own[own["ensemble"] == "varied"]
        days = {name: stated[name].replace(np.inf, np.nan).mean() for name in ("start_day", "end_day")}
        rows.append(
            planned | _figures(stated, varied if len(varied) else stated, FIGURES) | days | {"runs": len(stated)}
        )
    return pd.DataFrame(rows)


def frontier_rows(runs: pd.DataFrame, policies: list[str]) -> pd.DataFrame:
    rows = [
        {"policy": policy, "measures": measures, "visits_lost": lost} | _figures(own, own, ("final_size", "averted"))
        for (policy, lost, measures), own in runs[runs["ensemble"] == "frontier"].groupby(
            ["scenario", "visits_lost", "measures"]
        )
    ]
    return pd.DataFrame(sorted(rows, key=lambda row: policies.index(row["policy"])))


def curve_table(curves: pd.DataFrame, step_days: float) -> pd.DataFrame:
    """The mean over the runs on each day, with its 5% and 95% points."""
    wide = {
        name: curves.pivot(index="step", columns="run", values=name) for name in ("infected", "exposed", "infectious")
    }
    wide = {
        name: (values.ffill() if name == "infected" else values.fillna(0)).to_numpy() for name, values in wide.items()
    }
    table = {
        "day": np.round(np.arange(len(wide["infected"])) * step_days, 12),
        "exposed": wide.pop("exposed").mean(axis=1),
    }
    for name, values in wide.items():
        low, high = np.quantile(values, QUANTILES, axis=1)
        table |= {name: values.mean(axis=1), f"{name}_low": low, f"{name}_high": high}
    return pd.DataFrame(table)


def chance_interval(hits: int, tries: int) -> tuple[float, float]:
    """Wilson's 90% interval."""
    z2 = 1.645**2
    half = np.sqrt(z2 * (hits * (tries - hits) / tries + z2 / 4))
    return max(0.0, float(hits + z2 / 2 - half) / (tries + z2)), min(1.0, float(hits + z2 / 2 + half) / (tries + z2))


def places_of_infection(venues: Venues, infections: Array) -> dict[str, pd.DataFrame]:
    share, purposes = infections / max(1, infections.sum()), np.array(venues.purposes, object)
    order = np.argsort(-share, kind="stable")[: np.count_nonzero(share)]
    table = pd.DataFrame(
        {
            "purpose": purposes[venues.purpose],
            "largest_size": venues.largest_size,
            "share_of_infections": share,
            "share_of_visits": venues.visits / venues.visits.sum(),
        }
    )
    by_purpose = table.drop(columns="largest_size").groupby("purpose", as_index=False).sum()
    return {
        "infections_by_venue": table.iloc[order].assign(venue=[venues.name(venue) for venue in order]),
        "infections_by_purpose": by_purpose.sort_values("share_of_infections", ascending=False, kind="stable"),
    }
