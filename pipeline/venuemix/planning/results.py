"""Bring the equations and the runs together into the tables and figures that the report quotes."""

from typing import Any

import pandas as pd

from venuemix.arrays import Array
from venuemix.config import BASELINE, Config
from venuemix.contacts.city import City
from venuemix.models.random_mixing import THRESHOLD
from venuemix.planning import impact, samples, simulated
from venuemix.planning.catalogue import Catalogue
from venuemix.planning.check import ode_check
from venuemix.planning.model import Findings

ENOUGH_OUTBREAKS = 10  # to rest the headline figures on


def _simulation_summary(
    orders: dict[str, Any], contact: dict[str, Any], runs: pd.DataFrame | None, fraction: float
) -> dict[str, Any]:
    majors, attempts = orders["major_outbreaks"], orders["attempts"]
    central, low, high = (
        samples.chance_from_more_seeds(chance, orders["city_seeds_for_each"])
        for chance in (majors / attempts, *simulated.chance_interval(majors, attempts))
    )
    summary = {name: contact[name] for name in ("transmissibility", "recovery_rate", "latent_days", "r0")}
    summary |= {"final_size": 0.0, "peak": None, "peak_day": None, "runs": len(orders["stated_runs"])}
    if runs is not None:
        own = runs[(runs["scenario"] == BASELINE) & (runs["ensemble"] == "stated")]
        summary |= {name: float(own[name].mean()) for name in ("final_size", "peak", "peak_day")}
    over_all = orders["infected_in_minor_outbreaks"] + summary["final_size"] * majors / attempts
    # Outbreaks that die out are in proportion to their seeds, of which a sample may have more than its share.
    in_the_city = over_all * orders["city_seeds_for_each"] * fraction
    summary["mean_below_threshold"] = in_the_city if contact["r0"] <= THRESHOLD else None
    chance = {"major_chance": central, "major_chance_low": low, "major_chance_high": high}
    return (
        summary
        | chance
        | {name: orders[name] for name in ("attempts", "major_outbreaks", "major_cases", "seeds", "lead_days")}
    )


def _simulated_tables(city: City, options: Findings, played: dict[str, pd.DataFrame], runs: pd.DataFrame) -> dict:
    step, planned = options.facts["simulation"]["step_days"], options.tables["scenarios"]
    curves = [
        simulated.curve_table(played["curves"][played["curves"]["scenario"] == name], step).assign(scenario=name)
        for name in planned["scenario"]
    ]
    tables = {
        "scenarios": simulated.scenario_rows(runs, planned),
        "scenario_curves": pd.concat(curves).drop(columns="exposed"),
        "frontier": simulated.frontier_rows(runs, list(options.tables["least_closure"]["policy"])),
    }
    if "deadlines" in played:
        tables["scenarios"] = tables["scenarios"].merge(played["deadlines"], how="left", on="scenario")
    if city.source.has_places and city.venues:
        tables |= simulated.places_of_infection(city.venues, played["venues"]["infections"].to_numpy())
    return tables


def _plain_rows(table: pd.DataFrame) -> list[dict[str, Any]]:
    return table.astype(object).where(table.notna(), None).to_dict("records")


def _outlook(equations: dict[str, Any], baseline: dict[str, Any] | None, config: Config) -> dict[str, Any]:
    """The headline figures: from the simulation if `baseline` is its row, and else from the lead equations."""
    outlook = equations | {"basis": equations["model"], "epidemic": equations["r0"] > THRESHOLD}
    if baseline:
        figures = ("final_size", "people", "peak", "peak_day")
        outlook |= {key: baseline[key] for name in figures for key in (name, f"{name}_low", f"{name}_high")}
        outlook["basis"] = "simulation"
    ratio = config.impact.admission_ratio
    for end in ("", "_low", "_high"):
        people = outlook[f"people{end}"]
        outlook[f"admissions{end}"] = None if ratio is None or people is None else ratio * people
    return outlook


def _risk(city: City, config: Config, hits: Array | None) -> Array | None:
    if hits is not None:
        return hits
    lead = Catalogue(city, config).lead()
    return lead.model.risk(lead.parameters)


def combine(
    city: City, config: Config, epidemics: dict[str, Any], options: Findings, batches: list[Findings]
) -> Findings:
    """`epidemics` are the facts of `unmitigated`."""
    names = {name for batch in batches for name in batch.tables}
    played = {
        name: pd.concat([batch.tables[name] for batch in batches if name in batch.tables], ignore_index=True)
        for name in names
    }
    runs = simulated.with_averted(played["runs"]) if played else None
    by_runs = {} if runs is None else _simulated_tables(city, options, played, runs)
    tables, models, check = dict(options.tables), dict(epidemics["models"]), None
    for name in ("scenarios", "scenario_curves", "frontier"):
        sources = {"contact": tables.get(name), "simulation": by_runs.get(name)}
        if frames := [frame.assign(model=model) for model, frame in sources.items() if frame is not None]:
            tables[name] = pd.concat(frames, ignore_index=True)
    if orders := options.facts.get("simulation"):
        models["simulation"] = _simulation_summary(orders, models["contact"], runs, city.sample_fraction)
        check, tables["ode_check"] = ode_check(
            options.tables["scenarios"], by_runs.get("scenarios"), models["simulation"]["mean_below_threshold"]
        )
    equations, ratio = epidemics["equations"], config.impact.admission_ratio
    enough = min(ENOUGH_OUTBREAKS, config.simulation.attempts)
    leads = bool(by_runs) and equations["r0"] > THRESHOLD and models["simulation"]["major_outbreaks"] >= enough
    if "scenarios" in tables:
        tables["scenarios"]["admissions"] = tables["scenarios"]["people"].astype(float) * (
            float("nan") if ratio is None else ratio
        )
    hits = played["households"]["hits"].to_numpy() / models["simulation"]["runs"] if leads else None
    if (risk := _risk(city, config, hits)) is not None:
        areas = {"infections_by_zone": impact.by_zone, "infections_by_cell": impact.by_grid_cell}
        found = {name: table(city, risk, config.report.min_cell_households) for name, table in areas.items()}
        tables |= {name: table for name, table in found.items() if table is not None}
    facts = {
        "models": models,
        "left_out": epidemics["left_out"],
        "outlook": _outlook(equations, _plain_rows(by_runs["scenarios"])[0] if leads else None, config),
        "ode_check": check,
        "policies": {
            name: options.facts.get(name) for name in ("reason", "scenarios", "scenarios_left_out", "frontier_start")
        },
    }
    return Findings(facts, by_runs | tables)
