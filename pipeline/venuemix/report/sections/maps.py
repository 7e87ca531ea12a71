"""The maps, each with a sentence on how to read it."""

import numpy as np

from venuemix.report import words
from venuemix.report.document import Block, Flag, Heading, Picture, Section, Sliders, Table, figure, left_out
from venuemix.report.results import MODEL_TITLES, Results
from venuemix.report.sections.summary import TRUST
from venuemix.report.words import percent

ZONES_SHOWN = 10


def _range(results: Results, table: str, model: str, name: str) -> str:
    values = results.of(table, model)[name]
    write = words.number if name == "r0" else percent
    return f"from {write(values.min())} to {write(values.max())}"


def _cross(results: Results, model: str) -> str:
    cells, fitted = results.of("final_size_map", model), results.models[model]
    inside = all(
        cells[axis].min() <= fitted[axis] <= cells[axis].max() for axis in ("transmissibility", "recovery_rate")
    )
    return "The cross is the disease assumed here." if inside else "The disease assumed here lies off this map."


def final_size_figure(results: Results, pictures: dict[str, Picture], model: str) -> list[Block]:
    if f"final_size_map_{model}" not in pictures:
        return []
    caption = (
        "The same map from the simulation: the mean size of major outbreaks, and 0 where there was none. Where it is "
        "darker than the one before, the equations overstate the epidemic."
        if model == "simulation"
        else f"Brighter means more {results.units} infected in the end. A disease further right spreads more easily, "
        f"and one higher up is over sooner. {_cross(results, model)}"
    )
    alternative = (
        f"Map of the final size by the {MODEL_TITLES[model]}, {_range(results, 'final_size_map', model, 'final_size')}."
    )
    return figure(pictures, f"final_size_map_{model}", caption, alternative)


def quarantine_figure(results: Results, pictures: dict[str, Picture], model: str) -> list[Block]:
    if f"quarantine_map_{model}" not in pictures:
        return []
    caption = (
        f"Darker means fewer {results.units} infected. Go right for a later closure and down for a stronger one. The "
        "right-hand axis gives its cost: the share of points (one venue for one time slot) closed, and of visits lost."
    )
    alternative = (
        "Map of the final size over delay and strength of closure, "
        f"{_range(results, 'quarantine_map', model, 'final_size')}."
    )
    return figure(pictures, f"quarantine_map_{model}", caption, alternative)


def _quarantine_table(results: Results, model: str) -> Table:
    cells = results.of("quarantine_map", model).set_index(["alpha", "delay_days"])
    alphas, delays = (
        level[np.unique(np.linspace(0, len(level) - 1, count).round().astype(int))]
        for level, count in zip(cells.index.remove_unused_levels().levels, (5, 4), strict=True)
    )
    rows = [
        [
            f"{alpha:.6g}",
            percent(cells.loc[(alpha, delays[0]), "visits_lost"]),
            *(percent(cells.loc[(alpha, delay), "final_size"]) for delay in delays),
        ]
        for alpha in alphas[::-1]
    ]
    header = ["α", "Visits lost", *(f"From day {words.number(delay)}" for delay in delays)]
    return Table(
        "quarantine_map_excerpt", f"{words.capital(results.units)} infected, at some cells of that map.", header, rows
    )


def _closure(results: Results, pictures: dict[str, Picture]) -> list[Block]:
    models = sorted(results.models_in("quarantine_map"), reverse=True)
    if not models:
        reason = (
            "it needs the bipartite or contact model"
            if len(results.tables["point_sizes"])
            else "this source has no places to close"
        )
        return [left_out("the quarantine map", reason)]
    caption = "By the equations, an epidemic cannot start where a line is below 1."
    return [
        *quarantine_figure(results, pictures, models[0]),
        Sliders(results.units, {model: MODEL_TITLES[model] for model in models}),
        _quarantine_table(results, models[0]),
        *figure(
            pictures,
            "r_under_closure",
            caption,
            "Lines of R against the strength of closure, and against the visits lost.",
        ),
    ]


def _geography(results: Results, pictures: dict[str, Picture]) -> list[Block]:
    cells, zones, least = (
        results.tables["infections_by_cell"],
        results.tables["infections_by_zone"],
        results.config.report.min_cell_households,
    )
    if not results.outlook["epidemic"]:
        return [left_out("the geographic map", "there is no epidemic")]
    how = f"with no action, by the {MODEL_TITLES[results.outlook['basis']]}"
    caption = f"The share of {results.units} infected in each square, {how}. Squares with fewer than {least} are grey."
    shares = f"from {percent(cells['infected_share'].min())} to {percent(cells['infected_share'].max())}"
    blocks = figure(pictures, "geography", caption, f"Map of the city in squares, with shares infected {shares}.")
    if not blocks:
        unknown = (
            "no model that ran follows single households"
            if results.outlook["model"] not in ("contact", "bipartite")
            else "the records give no home coordinates"
        )
        blocks = [
            left_out("the geographic map", f"too few squares hold {least} {results.units}" if len(cells) else unknown)
        ]
    if len(shown := zones[zones["infected_share"].notna()]):
        rows = [
            [words.short(row.zone), words.whole(row.households), percent(row.infected_share)]
            for row in shown.head(ZONES_SHOWN).itertuples()
        ]
        caption = f"The home zones hit hardest, {how}. Zones with fewer than {least} {results.units} are not shown."
        blocks.append(
            Table(
                "infections_by_zone",
                caption,
                ["Zone", f"{words.capital(results.units)} in the records", "Infected"],
                rows,
                data=shown,
            )
        )
    return blocks


def section(results: Results, pictures: dict[str, Picture]) -> Section:
    model, check = results.outlook["model"], results.summary["ode_check"]
    blocks: list[Block] = []
    if check and check["verdict"] != "good":
        blocks.append(
            Flag(f"The equations behind these maps were checked against the simulation. {TRUST[check['verdict']]}")
        )
    blocks.append(Heading("If the disease were different"))
    if model in results.models_in("final_size_map"):
        blocks += final_size_figure(results, pictures, model) + final_size_figure(results, pictures, "simulation")
        caption = "R0 is the number of new cases for each early case. At 1 or less the equations give no epidemic."
        blocks += figure(
            pictures, f"r0_map_{model}", caption, f"Map of R0, {_range(results, 'final_size_map', model, 'r0')}."
        )
    else:
        blocks.append(left_out("the final-size and R0 maps", "none of the models that ran has them"))
    blocks += [Heading("Closing venues by size: how much, and how soon"), *_closure(results, pictures)]
    return Section("The maps", [*blocks, Heading("Who is hit"), *_geography(results, pictures)])
