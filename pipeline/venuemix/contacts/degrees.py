"""A city's degree distributions as tables."""

import numpy as np
import pandas as pd

from venuemix.arrays import Array
from venuemix.contacts.city import City


def _table(values: Array, counts: Array) -> pd.DataFrame:
    degree, index = np.unique(values, return_inverse=True)
    count = np.bincount(index, counts)
    table = pd.DataFrame({"degree": degree, "count": count, "probability": count / max(count.sum(), 1e-300)})
    return table[count > 0].reset_index(drop=True)


def degree_tables(city: City) -> dict[str, pd.DataFrame]:
    """`household_degrees` holds the coefficients of g: of visits, or of contacts where there are no places."""
    households = city.households.weight * (city.count / city.households.weight.sum())
    sources = {
        "household_degrees": (city.contacts if city.visits is None else city.visits, households),
        "household_contacts": (city.contacts, households),
        "point_sizes": (city.point_size, city.point_count),
    }
    for name, histogram in (
        ("person_locations", city.locations_of_persons),
        ("location_persons", city.persons_of_locations),
    ):
        sources[name] = (None if histogram is None else np.arange(len(histogram)), histogram)
    return {
        name: _table(values, counts)
        for name, (values, counts) in sources.items()
        if values is not None and counts is not None
    }
