"""The three models in which partners are fixed, on a city's distribution of distinct partners."""

import math

import numpy as np
import pandas as pd

from venuemix.arrays import Array
from venuemix.config import Disease, Networks
from venuemix.contacts.city import City
from venuemix.contacts.network import count_partners
from venuemix.models import generations, sis, static_network
from venuemix.models.generating import GeneratingFunction
from venuemix.models.random_mixing import Parameters
from venuemix.models.roots import rising_root
from venuemix.planning.model import Findings, MappedModel, Model, OutOfReach, curve_days, doubling_days

SNAPSHOTS = 6


def partner_degrees(city: City, sample: int, seed: int) -> GeneratingFunction:
    """Distinct others met over the whole records. Where there are only daily contacts, those stand for them."""
    if city.load_network is None:
        assert city.contacts is not None
        return GeneratingFunction.of(np.rint(city.contacts), city.share)
    chosen = np.arange(city.count)
    if city.count > sample:
        chosen = np.sort(np.random.default_rng([seed, 1]).choice(city.count, sample, replace=False))
    return GeneratingFunction.of(
        np.rint(count_partners(city.network, chosen) / city.sample_fraction), city.share[chosen]
    )


class StaticNetwork(MappedModel):
    name = "static_network"

    def __init__(self, g: GeneratingFunction, population: float) -> None:
        super().__init__(population)
        self.g, self.largest_r0 = g, static_network.excess_degree(g)

    def r0(self, ratios: Array) -> Array:
        return ratios / (1 + ratios) * self.largest_r0

    def final_sizes(self, ratios: Array) -> Array:
        return static_network.final_sizes(self.g, ratios / (1 + ratios))

    def for_r0(self, r0: float, rates: Parameters) -> float:
        if r0 >= self.largest_r0:
            raise OutOfReach("r0", r0, self.largest_r0, "a case has only so many other partners")
        return rates.recovery_rate * r0 / (self.largest_r0 - r0)

    def for_final_size(self, size: float, rates: Parameters) -> float:
        if size >= (giant := static_network.final_size(self.g, 1)) * (1 - 1e-9):
            raise OutOfReach("final_size", size, giant, "that is the network's largest connected part")
        return self.for_r0(static_network.link_chance_for(self.g, size) * self.largest_r0, rates)

    def for_growth(self, rate: float, rates: Parameters) -> float:
        if self.largest_r0 <= 1:
            raise OutOfReach("growth rate", rate, 0, "a case has at most one other partner on average")
        return (rate + rates.recovery_rate) / (self.largest_r0 - 1)

    def findings(self, parameters: Parameters) -> Findings:
        rate, chance = parameters.transmissibility, parameters.ratio / (1 + parameters.ratio)
        epidemic = static_network.solve_network(self.g, rate, parameters.recovery_rate, parameters.seed_share)
        days = curve_days(epidemic.last_day)
        curve = epidemic.curve(days)
        top = int(curve["infectious"].argmax())
        near_top = np.linspace(days[max(top - 1, 0)], days[min(top + 1, len(days) - 1)], 101)
        around = epidemic.curve(near_top)["infectious"]
        growth = rate * (self.largest_r0 - 1) - parameters.recovery_rate
        facts = {
            "r0": chance * self.largest_r0,
            "final_size": static_network.final_size(self.g, chance),
            "final_size_with_seeds": float(1 - curve["susceptible"][-1]),
            "link_chance": chance,
            "critical_link_chance": 1 / self.largest_r0 if self.largest_r0 > 0 else None,
            "small_outbreak_size": static_network.small_outbreak_size(self.g, chance),
            "si_final_size": static_network.final_size(self.g, 1),
            "growth_rate": growth,
            "doubling_days": doubling_days(growth),
            "peak": float(around.max()),
            "peak_day": float(near_top[around.argmax()]),
        }
        without_recovery = static_network.solve_network(self.g, rate, 0, parameters.seed_share).curve(days)
        cases = np.maximum.accumulate(curve["new_cases"])
        snapshots = np.unique(days[np.searchsorted(cases, np.linspace(0, 0.99, SNAPSHOTS) * cases[-1])])
        degrees = [
            pd.DataFrame({"day": day, "degree": self.g.values, "probability": epidemic.susceptible_degrees(day)})
            for day in snapshots
        ]
        shares = {name: curve[name] for name in ("susceptible", "infectious", "recovered")}
        tables = {
            "curves": pd.DataFrame({"day": days, "exposed": 0.0, **shares}),
            "static_network": pd.DataFrame({"day": days, **curve, "si_infected": without_recovery["infectious"]}),
            "susceptible_degrees": pd.concat(degrees),
        }
        return Findings(facts, tables)


class Generations(Model):
    """Its transmissibility is the chance T that a link carries infection, and a generation is one case's life."""

    name = "generations"

    def __init__(self, g: GeneratingFunction, population: float, settings: Networks) -> None:
        super().__init__(population)
        self.g = g
        self.corrections = generations.Corrections(
            settings.finite_size, settings.by_degree, settings.non_transmitting_links
        )
        self.largest_r0 = g.moment(2) / g.mean  # eqs. 1 and 8 do not set the infector's link aside

    def _rows(self, chance: float, rates: Parameters) -> list[dict[str, float]]:
        seeds = rates.seed_share * self.population
        return generations.solve_generations(self.g, self.population, chance, self.corrections, seeds)

    def _final_size(self, chance: float, rates: Parameters) -> float:
        return self._rows(chance, rates)[-1]["removed"] / self.population

    def calibrate(self, disease: Disease) -> Parameters:
        parameters = super().calibrate(disease)
        if parameters.transmissibility > 1:
            raise OutOfReach("transmissibility", parameters.transmissibility, 1, "here it is a chance")
        return parameters

    def for_r0(self, r0: float, rates: Parameters) -> float:
        if r0 > self.largest_r0:
            raise OutOfReach("r0", r0, self.largest_r0, "a case has only so many partners")
        return r0 / self.largest_r0

    def for_final_size(self, size: float, rates: Parameters) -> float:
        if size <= rates.seed_share:
            raise OutOfReach("final_size", size, rates.seed_share, "it counts the first cases")
        if size > (largest := self._final_size(1, rates)):
            raise OutOfReach("final_size", size, largest, "that is what certain transmission gives")
        return rising_root(lambda chance: self._final_size(chance, rates) - size, 0, 1, "the final size", 1e-9)

    def for_growth(self, rate: float, rates: Parameters) -> float:
        exponent, largest = rate * _generation_days(rates), math.log(self.largest_r0)
        if exponent > largest:
            raise OutOfReach("growth rate", rate, largest / _generation_days(rates), "a case has only so many partners")
        return math.exp(exponent) / self.largest_r0

    def findings(self, parameters: Parameters) -> Findings:
        table, length = (
            pd.DataFrame(self._rows(parameters.transmissibility, parameters)),
            _generation_days(parameters),
        )
        r0 = parameters.transmissibility * self.largest_r0
        facts = {
            "r0": r0,
            "final_size": float(table["removed"].iloc[-1] / self.population),
            "generations": int(np.count_nonzero(table["infectious"] >= 0.5)),
            "generation_days": length,
            "doubling_days": doubling_days(math.log(r0) / length),
        }
        return Findings(facts, {"generations": table})


def _generation_days(rates: Parameters) -> float:
    return rates.latent_days + 1 / rates.recovery_rate


class Sis(Model):
    """No one becomes immune, so its final size is the share infected at any one time in the long run."""

    name = "sis"

    def __init__(self, g: GeneratingFunction, population: float) -> None:
        super().__init__(population)
        self.g = g

    def for_r0(self, r0: float, rates: Parameters) -> float:
        return r0 * rates.recovery_rate * sis.threshold(self.g)

    def for_final_size(self, size: float, rates: Parameters) -> float:
        if size >= self.g.share_above_zero * (1 - 1e-9):
            raise OutOfReach("final_size", size, self.g.share_above_zero, "the others have no partner")
        return sis.ratio_for_level(self.g, size) * rates.recovery_rate

    def for_growth(self, rate: float, rates: Parameters) -> float:
        return self.for_r0(1 + rate / rates.recovery_rate, rates)

    def findings(self, parameters: Parameters) -> Findings:
        beta, gamma, start = parameters.transmissibility, parameters.recovery_rate, parameters.seed_share
        r0, level = parameters.ratio / sis.threshold(self.g), sis.endemic_level(self.g, parameters.ratio)
        early = {
            "": sis.early_growth(self.g, beta, gamma),
            "_published": sis.early_growth_published(self.g, beta, gamma),
        }
        facts = {
            "r0": r0,
            "final_size": level,
            "endemic_level": level,
            "threshold": sis.threshold(self.g),
            "doubling_days": doubling_days(gamma * (r0 - 1)),
            **{f"early_time_scale{suffix}": 1 / rate if rate else None for suffix, rate in early.items()},
        }
        days = curve_days((8 - math.log(start)) / max(abs(gamma * (r0 - 1)), gamma / 20) + 8 / gamma)
        table = {
            "day": days,
            "infected": sis.prevalence(self.g, days, beta, gamma, start),
            "infected_early_form": sis.prevalence(self.g, days, beta, gamma, start, discount_infector=True),
            "infected_equal_degrees": sis.homogeneous_prevalence(days, self.g.mean, beta, gamma, start),
        }
        return Findings(facts, {"sis": pd.DataFrame(table)})
