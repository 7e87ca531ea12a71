"""From households to people, and to the places where they live."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from venuemix.arrays import Array
from venuemix.config import Impact
from venuemix.contacts.city import City

MOST_CELLS_ACROSS = 40


@dataclass(frozen=True)
class People:
    total: float  # in the whole city
    cases: Array  # for each household, the people in the whole city that its infection stands for

    @classmethod
    def of(cls, city: City, settings: Impact) -> "People | None":
        """None where neither the records nor the config give a household's size."""
        size, known = city.households.size, np.isfinite(city.households.size)
        if settings.household_size != "auto":
            usual = settings.household_size
        elif city.share[known].any():
            usual = float(np.average(size[known], weights=city.share[known]))
        else:
            return None
        size, households = np.where(known, size, usual), city.share * city.population
        # An infected household has at least its first case.
        return cls(float(households @ size), households * np.maximum(1, settings.home_attack_rate * size))


def _by_area(city: City, area: Array, risk: Array, least: int) -> pd.DataFrame:
    """One row for each area code from 0 up. Areas with few households keep their row and lose their figures."""
    placed = area >= 0
    households = np.bincount(area[placed])
    share, infected = (np.bincount(area[placed], values[placed]) for values in (city.share, city.share * risk))
    shown = (households >= least) & (share > 0)
    figures = {"households": households, "infected_share": infected / np.where(shown, share, 1)}
    return pd.DataFrame(
        {name: np.where(shown, values, np.nan) for name, values in figures.items()} | {"suppressed": ~shown}
    )[households > 0]


def by_zone(city: City, risk: Array, least: int) -> pd.DataFrame | None:
    if not (city.households.zone >= 0).any():
        return None
    table = _by_area(city, city.households.zone, risk, least)
    table.insert(0, "zone", [city.zones[zone] for zone in table.index])
    return table.sort_values("infected_share", ascending=False, kind="stable")


def by_grid_cell(city: City, risk: Array, least: int) -> pd.DataFrame | None:
    """Square cells, sized to hold a few times the least number that may be shown."""
    x, y = city.households.x, city.households.y
    placed = np.isfinite(x) & np.isfinite(y)
    if not placed.any():
        return None
    is_degrees = np.abs(x[placed]).max() <= 180 and np.abs(y[placed]).max() <= 90
    stretch = 1 / max(np.cos(np.radians(np.median(y[placed]))), 0.1) if is_degrees else 1
    (left, right), (bottom, top) = (np.quantile(values[placed], [0.005, 0.995]) for values in (x, y))
    across = np.clip(np.sqrt(placed.sum() / (2 * least)), 2, MOST_CELLS_ACROSS)
    height = float(f"{max((right - left) / stretch, top - bottom) / across or 1:.2g}")
    width = float(f"{height * stretch:.3g}")
    cells, code = np.unique(np.floor(x[placed] / width) + 1j * np.floor(y[placed] / height), return_inverse=True)
    area = np.full(len(x), -1)
    area[placed] = code
    corners = pd.DataFrame({"x": cells.real * width, "y": cells.imag * height, "width": width, "height": height})
    return corners.join(_by_area(city, area, risk, least))
