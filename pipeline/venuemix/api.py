"""The Python API. Its keyword arguments are the config's keys, and are checked in the same way."""

from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa

from venuemix.config import Config, Contacts, Dataset, Generate, Maps
from venuemix.config_file import checked
from venuemix.contacts import city as structure
from venuemix.contacts.building import build_city
from venuemix.contacts.degrees import degree_tables
from venuemix.errors import InputError
from venuemix.models import static_network
from venuemix.models.generating import GeneratingFunction
from venuemix.planning import maps
from venuemix.planning.catalogue import Catalogue, Fitted
from venuemix.planning.ensembles import play_batch
from venuemix.planning.epidemics import unmitigated
from venuemix.planning.mixing_models import MixingModel
from venuemix.planning.model import MappedModel, round_step
from venuemix.planning.network_models import StaticNetwork
from venuemix.planning.options import policy_options
from venuemix.planning.results import combine
from venuemix.records.demo import DemoCity
from venuemix.records.reading import read_records

SIDE_KEYS = ("persons", "households", "locations", "point_sizes")


class City:
    """A city's contact structure. `load_city` makes one."""

    def __init__(self, city: structure.City) -> None:
        self._city = city
        self.structure: dict[str, Any] = city.structure
        self.records: dict[str, Any] = city.records

    def __repr__(self) -> str:
        return f"<City {self._city.name}: {self._city.count:,} {self._city.source.unit}s>"

    @cached_property
    def degrees(self) -> dict[str, pd.DataFrame]:
        """The degree distributions, under the names of their CSV files."""
        return degree_tables(self._city)

    def _generating(self, table: str) -> GeneratingFunction:
        if table not in self.degrees:
            raise InputError(f"{self._city.origin}: this source has no places, and so no h.")
        return GeneratingFunction.of(self.degrees[table]["degree"], self.degrees[table]["count"])

    def g(self, x: Any, derivative: int = 0) -> Any:
        """The generating function of the households' visits a day (of their contacts, where there are no places)."""
        return self._generating("household_degrees")(x, derivative)

    def h(self, x: Any, derivative: int = 0) -> Any:
        """The generating function of the points' sizes."""
        return self._generating("point_sizes")(x, derivative)


class Epidemic:
    """One model, calibrated to a city and a disease. `fit` makes one."""

    def __init__(self, fitted: Fitted) -> None:
        self._model, self._parameters = fitted.model, fitted.parameters
        self._findings = fitted.model.findings(fitted.parameters)
        self.summary: dict[str, Any] = vars(fitted.parameters) | self._findings.facts
        self.transmissibility: float = self.summary["transmissibility"]
        self.r0: float = self.summary["r0"]
        self.final_size: float = self.summary["final_size"]

    def __repr__(self) -> str:
        return f"<Epidemic by {self._model.name}: R0 {self.r0:.3g}, final size {self.final_size:.3g}>"

    def curve(self) -> pd.DataFrame:
        """The compartments by day, or by generation."""
        return next(iter(self._findings.tables.values())).copy()

    def curve_without_recovery(self, days: Any) -> pd.DataFrame:
        """SI, which is `static_network` at μ = 0."""
        if not isinstance(self._model, StaticNetwork):
            raise InputError(f"{self._model.name} has no SI form. Fit static_network.")
        epidemic = static_network.solve_network(self._model.g, self.transmissibility, 0, self._parameters.seed_share)
        curve = epidemic.curve(days := np.atleast_1d(np.asarray(days, float)))
        return pd.DataFrame({"day": days, "susceptible": curve["susceptible"], "infectious": curve["infectious"]})

    def final_size_map(self, transmissibility: Any = "auto", recovery_rate: Any = "auto") -> pd.DataFrame:
        if not isinstance(self._model, MappedModel):
            raise InputError(f"{self._model.name} has no maps. Fit bipartite, contact or static_network.")
        axes = _axes(transmissibility=transmissibility, recovery_rate=recovery_rate)
        return maps.final_size_map(self._model, self._parameters, axes)

    def quarantine_map(self, alpha: Any = "auto", delay_days: Any = "auto") -> pd.DataFrame:
        if not isinstance(self._model, MixingModel) or self._model.h is None:
            raise InputError("a quarantine map needs the bipartite or contact model, and a source with places.")
        return maps.quarantine_maps(self._model, self._parameters, _axes(alpha=alpha, delay_days=delay_days))[0]


def _axes(**axes: Any) -> Maps:
    plain = {
        name: axis if isinstance(axis, str | dict) else np.atleast_1d(axis).tolist() for name, axis in axes.items()
    }
    return checked(Config, {"maps": plain}, "venuemix").maps


def _is_table(value: Any) -> bool:
    return isinstance(value, pd.DataFrame | pa.Table)


def load_city(records: Any = None, *, slot_minutes: float = 60, presence: str = "instant", **keys: Any) -> City:
    """Read a DataFrame, a path or a list of paths. `keys` are those of a data set; side files may be DataFrames."""
    side_data = {key: keys[key] for key in SIDE_KEYS if _is_table(keys.get(key))}
    keys = {"name": "city", **keys} | {key: f"the {key} table" for key in side_data}
    if records is not None:
        keys["records"] = "the table" if _is_table(records) else records
    limits = checked(Config, {"limits": keys.pop("limits", {})}, "load_city").limits
    dataset = checked(Dataset, keys, "load_city")
    contacts = checked(Contacts, {"slot_minutes": slot_minutes, "presence": presence}, "load_city")
    read = read_records(dataset, limits, data=records if _is_table(records) else None, side_data=side_data)
    return City(build_city(read, dataset, contacts))


def demo_records(households: int = 20000, seed: int = 1) -> pd.DataFrame:
    """The stays of a synthetic city."""
    size = checked(Generate, {"households": households, "seed": seed}, "demo_records")
    return pa.concat_tables(DemoCity(size.households, size.seed).activities()).to_pandas()


def fit(
    city: City, model: str = "contact", *, seed: int = 1, networks: dict[str, Any] | None = None, **disease: Any
) -> Epidemic:
    """Calibrate one set of equations. `disease` takes the keys of the config's section of that name."""
    if model == "simulation":
        raise InputError("fit: the simulation is not calibrated by itself. Call venuemix.simulate.")
    config = checked(Config, {"models": [model], "disease": disease, "seed": seed, "networks": networks or {}}, "fit")
    return Epidemic(Catalogue(city._city, config).lead())


def simulate(city: City, runs: int = 100, *, seed: int = 1, **disease: Any) -> pd.DataFrame:
    """One row for each outbreak, small or major, at the contact model's transmissibility."""
    config = checked(
        Config, {"models": ["simulation"], "disease": disease, "seed": seed, "simulation": {"runs": runs}}, "simulate"
    )
    catalogue = Catalogue(city._city, config)
    parameters, simulation = catalogue.lead().parameters, catalogue.simulation
    if simulation is None:
        raise InputError(f"{city._city.origin}: no simulation can run: {catalogue.left_out['simulation']['reason']}.")
    major = simulation.major_cases(parameters.seed_share, config.simulation.major_outbreak_share)
    step = round_step((parameters.latent_days + 1 / parameters.recovery_rate) / 8)
    outbreaks = (simulation.outbreak(parameters, run, step) for run in range(runs))
    rows = [(one.final_size, one.peak, one.peak_day, len(one.households) >= major) for one in outbreaks]
    return pd.DataFrame(rows, columns=["final_size", "peak", "peak_day", "major"]).rename_axis("run")


def compare_policies(city: City, scenarios: Any = "auto", **sections: Any) -> dict[str, pd.DataFrame]:
    """The policy tables, under the names of their CSV files. `sections` are the config's, such as disease={...}."""
    no_maps = {"maps": {"transmissibility": [0], "recovery_rate": [1], "alpha": [1], "delay_days": [0]}}
    config = checked(
        Config, {"models": ["contact", "simulation"], **sections, **no_maps, "scenarios": scenarios}, "compare_policies"
    )
    Catalogue(city._city, config.model_copy(update={"models": ["contact"]})).lead()
    options = policy_options(city._city, config)
    runs = play_batch(city._city, config, options.facts)
    return combine(city._city, config, unmitigated(city._city, config).facts, options, [runs]).tables
