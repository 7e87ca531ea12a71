"""Which models a city's records can carry, each calibrated by itself, and why the others are left out."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

from venuemix.config import Config
from venuemix.contacts.city import City
from venuemix.errors import InputError
from venuemix.models.generating import GeneratingFunction
from venuemix.models.random_mixing import Parameters
from venuemix.models.simulation import Simulation
from venuemix.planning.mixing_models import Bipartite, Contact
from venuemix.planning.model import Model, OutOfReach
from venuemix.planning.network_models import Generations, Sis, StaticNetwork, partner_degrees

# The report leads with the first of these that ran.
BY_REALISM = ("contact", "bipartite", "static_network", "generations", "sis")


class Unsupported(InputError):
    """The records lack what a model needs."""


@dataclass(frozen=True)
class Fitted:
    model: Model
    parameters: Parameters


def check_can_carry_an_epidemic(city: City) -> None:
    if not city.someone_meets:
        others = " ".join(warning for warning in city.records["warnings"] if "time_unit" in warning)
        mend = (
            "Check time_unit, home_purposes and the location column; short stays need a lower "
            "contacts.slot_minutes or contacts.presence: overlap. A small excerpt of a city is not enough."
        )
        raise InputError(
            f"{city.origin}: no two of its {city.count:,} {city.source.unit}s ever meet, so these records cannot "
            f"carry an epidemic. {others or (mend if city.source.has_places else 'Check the table and its filter.')}"
        )


class Catalogue:
    def __init__(self, city: City, config: Config) -> None:
        check_can_carry_an_epidemic(city)
        if config.disease.initial_households >= city.population:
            raise InputError(
                f"{city.origin}: disease.initial_households is {config.disease.initial_households:g}, and the city "
                f"has {city.population:g}. Seed fewer than all of them."
            )
        self.city, self.config = city, config
        self.left_out: dict[str, dict[str, Any]] = {}
        self._fitted: dict[str, Fitted | None] = {}
        wanted = config.wanted_models()
        self.wanted = [name for name in BY_REALISM if name in wanted or (name == "contact" and "simulation" in wanted)]

    @cached_property
    def partners(self) -> GeneratingFunction:
        return partner_degrees(self.city, self.config.networks.sample_households, self.config.seed)

    def build(self, name: str) -> Model:
        city = self.city
        if name == "bipartite":
            if city.visits is None:
                raise Unsupported("it needs visits and point sizes, and this source has no places")
            return Bipartite(city)
        if city.contacts is None:
            raise Unsupported("it needs each household's own contacts, and degree tables give only visits")
        if name == "contact":
            return Contact(city)
        if not self.partners.mean:
            raise Unsupported("no one counted has a whole partner")
        if name == "generations":
            return Generations(self.partners, city.population, self.config.networks)
        return {"static_network": StaticNetwork, "sis": Sis}[name](self.partners, city.population)

    def fitted(self, name: str) -> Fitted | None:
        if name in self.wanted and name not in self._fitted:
            try:
                model = self.build(name)
                self._fitted[name] = Fitted(model, model.calibrate(self.config.disease))
            except (Unsupported, OutOfReach) as error:
                self._fitted[name], self.left_out[name] = None, {"reason": str(error)}
                if isinstance(error, OutOfReach):
                    self.left_out[name] |= {"target": error.target, "reachable": error.limit}
        return self._fitted.get(name)

    def lead(self) -> Fitted:
        for name in self.wanted:
            if fitted := self.fitted(name):
                return fitted
        reasons = "; ".join(f"{name}: {why['reason']}" for name, why in self.left_out.items())
        raise InputError(f"{self.city.origin}: no model can run. {reasons}. Change disease.calibrate or 'models'.")

    @cached_property
    def simulation(self) -> Simulation | None:
        city = self.city
        if "simulation" not in self.config.wanted_models():
            return None
        if city.load_network is None:
            self.left_out["simulation"] = {"reason": "it needs to know who meets whom, and this source does not say"}
        elif not self.fitted("contact"):
            self.left_out["simulation"] = {"reason": "it takes its transmissibility from contact, which was left out"}
        else:
            return simulation_of(city, self.config.seed)
        return None


def simulation_of(city: City, seed: int) -> Simulation:
    return Simulation(city.network, city.share, 1 / (city.days * city.sample_fraction), seed)


def simulation_runs(city: City, config: Config) -> int:
    """Major outbreaks differ less from one another in a large city, so it needs fewer."""
    stated = config.simulation.runs
    return min(200, max(16, 2_000_000 // city.count)) if stated == "auto" else stated
