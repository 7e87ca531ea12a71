"""The unmitigated epidemic in every model that the city allows, with the maps."""

from collections import defaultdict
from typing import Any

import numpy as np
import pandas as pd

from venuemix.config import MODEL_NAMES, Config
from venuemix.contacts.city import City
from venuemix.contacts.network import connected_groups
from venuemix.models.simulation import Simulation
from venuemix.planning import maps, uncertainty
from venuemix.planning.catalogue import Catalogue, Fitted, simulation_runs
from venuemix.planning.impact import People
from venuemix.planning.mixing_models import MixingModel
from venuemix.planning.model import Findings, MappedModel

SIMULATED_LEVELS = 150
SHARED_TABLES = ("curves", "final_size_map", "quarantine_map", "closure_r")  # these have a column for the model


def _outlook(fitted: Fitted, city: City, config: Config) -> dict[str, Any]:
    """The lead model's headline figures, each with its interval over the uncertain parameters."""
    model, people = fitted.model, People.of(city, config.impact)
    draws, unreached = uncertainty.draw_parameters(model, config)
    outcomes = []
    for parameters in (fitted.parameters, *draws):
        facts, risk = model.headline(parameters), model.risk(parameters)
        facts["final_size"] = facts.get("final_size_with_seeds", facts["final_size"])
        if people:
            facts["people"] = people.cases.sum() * facts["final_size"] if risk is None else people.cases @ risk
        outcomes.append(facts)
    outlook = {"model": model.name, "draws": len(draws), "draws_out_of_reach": unreached}
    for name in ("r0", "final_size", "people", "peak", "peak_day"):
        outlook |= uncertainty.with_interval(name, outcomes[0].get(name), (draw.get(name) for draw in outcomes[1:]))
    central, *drawn = (facts["doubling_days"] for facts in outcomes)
    outlook |= uncertainty.doubling_interval(central, drawn)
    return outlook | {"population_people": people.total if people else None, "ranges": uncertainty.ranges(config)}


def _simulated_twin(
    simulation: Simulation, fitted: Fitted, ode_map: pd.DataFrame, city: City, config: Config
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The simulated final size along τ/μ, and read off from that, on the cells of the contact model's map."""
    assert isinstance(fitted.model, MappedModel)
    cells, seed_share = (
        (ode_map["transmissibility"] / ode_map["recovery_rate"]).to_numpy(),
        fitted.parameters.seed_share,
    )
    ratios = np.unique(np.append(cells[cells > 0], fitted.parameters.ratio))
    if len(ratios) > SIMULATED_LEVELS:
        ratios = np.union1d(np.geomspace(ratios[0], ratios[-1], SIMULATED_LEVELS), [fitted.parameters.ratio])
    major = simulation.major_cases(seed_share, config.simulation.major_outbreak_share)
    runs = max(3, min(simulation_runs(city, config), 1_000_000 // city.count))
    curve = simulation.final_size_curve(ratios, seed_share, major, runs, min(config.simulation.attempts, 100 * runs))
    beside = {"ratio": ratios, "r0": fitted.model.r0(ratios), "contact_final_size": fitted.model.final_sizes(ratios)}
    twin = ode_map.assign(final_size=np.interp(cells, ratios, curve["final_size"], left=0))
    return twin, pd.DataFrame(beside | curve)


def connectedness(city: City) -> dict[str, float | None]:
    meets = None if city.contacts is None else float(city.share[city.contacts > 0].sum())
    largest = float(np.bincount(connected_groups(city.network), city.share).max()) if city.load_network else None
    return {"share_meeting_someone": meets, "largest_group_share": largest}


def unmitigated(city: City, config: Config) -> Findings:
    catalogue, summaries = Catalogue(city, config), {}
    lead, pieces = catalogue.lead(), defaultdict(list)
    for name in MODEL_NAMES:
        if not (fitted := catalogue.fitted(name)):
            continue
        model, parameters = fitted.model, fitted.parameters
        findings = model.findings(parameters)
        summaries[name] = vars(parameters) | findings.facts
        tables = findings.tables
        if isinstance(model, MappedModel):
            tables["final_size_map"] = maps.final_size_map(model, parameters, config.maps)
        if isinstance(model, MixingModel) and model.h is not None:
            tables["quarantine_map"], tables["closure_r"] = maps.quarantine_maps(model, parameters, config.maps)
        if name == "contact" and catalogue.simulation:
            twin, tables["simulated_final_size"] = _simulated_twin(
                catalogue.simulation, fitted, tables["final_size_map"], city, config
            )
            pieces["final_size_map"].append(twin.assign(model="simulation"))
        for table, frame in tables.items():
            pieces[table].append(frame.assign(model=name) if table in SHARED_TABLES else frame)
    if {"static_network", "generations", "sis"} & set(summaries):
        partners = catalogue.partners
        counts = {"count": partners.probabilities * city.count, "probability": partners.probabilities}
        pieces["partner_degrees"].append(pd.DataFrame({"degree": partners.values} | counts))
    _ = catalogue.simulation  # notes why, if it is left out
    facts = {
        "models": summaries,
        "left_out": {name: catalogue.left_out[name] for name in MODEL_NAMES if name in catalogue.left_out},
        "equations": _outlook(lead, city, config),
        "connectedness": connectedness(city),
    }
    return Findings(facts, {table: pd.concat(frames, ignore_index=True) for table, frames in pieces.items()})
