"""The options: the scenarios, their curves, their costs, the cost of delay and the venues concerned."""

import pandas as pd

from venuemix.config import BASELINE, Scenario
from venuemix.planning.plans import schedule_of
from venuemix.report import words
from venuemix.report.document import Block, Heading, Paragraph, Picture, Section, Table, figure, left_out
from venuemix.report.results import MODEL_TITLES, Results
from venuemix.report.sections.summary import best_closure
from venuemix.report.words import percent, short

VENUES_SHOWN = 10
VENUES_TO_DOWNLOAD = 5000


def _starts(results: Results, keys: dict) -> str:
    if keys.get("start_prevalence"):
        return f"at {percent(keys['start_prevalence'])} infectious"
    return f"on {results.day(keys.get('start_day') or 0)}"


def _ends(scenario: Scenario) -> str:
    schedule = schedule_of(scenario)
    if scenario.end_prevalence:
        return f"below {percent(scenario.end_prevalence)} infectious, after at least {schedule.duration_days:g} days"
    return "never" if schedule.is_permanent else f"after {schedule.duration_days:g} days"


def _scenario_tables(results: Results) -> list[Block]:
    planned = results.planned
    definitions = [
        [short(name), measures, _starts(results, planned[name]), _ends(Scenario.model_validate(planned[name]))]
        for name, measures in zip(results.measures["scenario"], results.measures["measures"], strict=True)
    ]
    outcomes = [
        [
            short(row["scenario"]),
            percent(row["visits_lost"]),
            words.share_cell(row, "final_size"),
            words.NOTHING if row["scenario"] == BASELINE else words.share_cell(row, "averted"),
            words.count(row["people"]),
            percent(row["peak"]),
        ]
        for row in results.scenarios.to_dict("records")
    ]
    header = [
        "Scenario",
        f"{words.capital(results.loss)} lost",
        "Households infected" if results.unit == "household" else "Share infected",
        "Infections averted",
        "People infected",
        "Infectious at the peak",
    ]
    if results.outlook["people"] is None:
        header, outcomes = header[:4] + header[5:], [row[:4] + row[5:] for row in outcomes]
    caption = (
        f"What each scenario achieves, by the {MODEL_TITLES[results.outlook['basis']]}. At least nine "
        "outcomes in ten lie within a range in brackets."
    )
    return [
        Table(
            "scenario_definitions",
            f"The scenarios. A start or an end may go by the share of {results.units} infectious at the time.",
            ["Scenario", "Measures", "Starts", "Ends"],
            definitions,
            4,
        ),
        Table("scenarios", caption, header, outcomes, data=results.tables["scenarios"]),
    ]


def _scenarios(results: Results, pictures: dict[str, Picture]) -> list[Block]:
    blocks = _scenario_tables(results)
    ranked = results.measures.sort_values("averted", ascending=False, kind="stable")
    ranking = "; ".join(f"{short(row.scenario)}, {percent(row.averted)}" for row in ranked.itertuples())
    blocks += figure(
        pictures,
        "scenarios",
        f"Infections averted, with their range, beside {results.loss} lost.",
        f"Bar chart of infections averted: {ranking}.",
    )
    caption = f"{words.capital(results.units)} infectious under each scenario (solid) and with no action (dashed)."
    if results.outlook["basis"] == "simulation":
        caption += (
            " Lines are means and bands hold nine runs in ten. Runs peak on different days, so a mean curve is "
            "lower than the peak in the table."
        )
    peaks = "; ".join(f"{short(row.scenario)}, {percent(row.peak)}" for row in results.scenarios.itertuples())
    blocks += figure(pictures, "scenario_curves", caption, f"Epidemic curves. The peaks are: {peaks}.")
    equations = results.of("scenarios", "contact")
    for name in equations["scenario"][equations["active_at_end"].astype(float) * results.structure["population"] < 1]:
        blocks.append(
            Paragraph(
                f"When “{short(name)}” ends, the equations leave less than one {results.unit} infected. A second wave "
                "in them then stands for the infection coming back from outside."
            )
        )
    return blocks


def _frontier(results: Results, pictures: dict[str, Picture]) -> list[Block]:
    least, start = (results.tables["least_closure"], _starts(results, results.summary["policies"]["frontier_start"]))
    caption = (
        f"Each kind of closure at every strength, started {start} and held. A higher line averts more for "
        "the same loss."
    )
    rows = [
        [
            short(row.policy),
            row.measures if row.reaches else f"none is enough; the most is to {row.measures}",
            percent(row.visits_lost),
            words.reproduction(row.r),
        ]
        for row in least.itertuples()
    ]
    table_caption = "The least closure that brings R, the new cases for each case, under 1, by the contact equations."
    if (least["r"] > results.models["contact"]["r0"] + 0.005).any():
        table_caption += (
            " An R above that with no action comes from the equations: when quiet venues close, they pair the "
            "busiest with one another more often. It does not mean that the closure does harm."
        )
    return [
        Heading(f"Infections averted against {results.loss} lost"),
        *figure(
            pictures,
            "frontier",
            caption,
            f"Lines of infections averted against {results.loss} lost, for: {', '.join(map(short, least['policy']))}.",
        ),
        Table(
            "frontier", table_caption, ["Kind", "Measure", f"{words.capital(results.loss)} lost", "R"], rows, 2, least
        ),
    ]


def _delay(results: Results, pictures: dict[str, Picture]) -> list[Block]:
    def last_day(row: pd.Series) -> str:
        return "none" if words.is_missing(row["last_day_for_half"]) else results.day(row["last_day_for_half"])

    rows, is_simulated = [], results.outlook["basis"] == "simulation"
    for _, row in results.measures.iterrows():
        so_far = row["infected_by_last_day"]
        rows.append(
            [
                short(row["scenario"]),
                last_day(row),
                words.NOTHING if words.is_missing(so_far) else results.households(so_far),
            ]
        )
        rows[-1] += [last_day(results.by_equations(row["scenario"]))] * is_simulated
    header = ["Scenario", "Last start that averts half", f"{words.capital(results.units)} infected by then"]
    header += ["Last start by the equations"] * is_simulated
    caption = f"Deadlines, by the {MODEL_TITLES[results.outlook['basis']]}."
    if is_simulated:
        caption += (
            " The equations, and so the chart, leave out chance: outbreaks that take off tend to be those with a fast "
            "start, and a very early measure can end one for good."
        )
    return [
        Heading("The cost of delay"),
        *figure(
            pictures,
            "cost_of_delay",
            "What each scenario averts if it starts on a given day. The thin line marks half.",
            "Lines of infections averted against the starting day. The next table gives the day on which each "
            "falls below half.",
        ),
        Table("deadlines", caption, header, rows),
    ]


def _venue_rows(venues: pd.DataFrame, share: str) -> list[list[str]]:
    return [
        [short(row["venue"]), short(row["purpose"]), words.whole(row["largest_size"]), percent(row[share])]
        for row in venues.head(VENUES_SHOWN).to_dict("records")
    ]


def _venues(results: Results, pictures: dict[str, Picture]) -> list[Block]:
    blocks: list[Block] = [Heading("The venues concerned")]
    if not results.structure["has_places"]:
        return [*blocks, left_out("the venues", "this source has no places")]
    header, closed = ["Venue", "Purpose", f"Most {results.units} at once"], results.tables["closed_venues"]
    best = best_closure(results.measures[results.measures["scenario"].isin(closed["scenario"])])
    if best is not None:
        name = best["scenario"]
        own = closed[closed["scenario"] == name]
        caption = (
            f"“{short(name)}” affects {words.plural(len(own), 'venue')}; these lose the most visits. "
            "tables/closed_venues.csv lists all, for every scenario."
        )
        blocks.append(
            Table(
                "closed_venues",
                caption,
                [*header, "Its visits lost"],
                _venue_rows(own, "share_of_its_visits_lost"),
                2,
                own.head(VENUES_TO_DOWNLOAD),
            )
        )
    places, purposes = results.tables["infections_by_venue"], results.tables["infections_by_purpose"]
    if not len(places):
        return [
            *blocks,
            left_out("where infections happen", "that takes simulated major outbreaks, and there are none"),
        ]
    shares = "; ".join(
        f"{short(row.purpose)}, {percent(row.share_of_infections)}" for row in purposes.head(10).itertuples()
    )
    blocks += figure(
        pictures,
        "infections_by_purpose",
        "Each kind of venue's share of simulated infections, beside its share of visits.",
        f"Bar chart of the shares of infections: {shares}.",
    )
    caption = "The venues with the most simulated infections, with no action."
    return [
        *blocks,
        Table(
            "infections_by_venue",
            caption,
            [*header, "Share of infections"],
            _venue_rows(places, "share_of_infections"),
            2,
            places.head(VENUES_TO_DOWNLOAD),
        ),
    ]


def section(results: Results, pictures: dict[str, Picture]) -> Section:
    policies = results.summary["policies"]
    if not results.outlook["epidemic"] or policies["reason"]:
        return Section("The options", [left_out("this part", policies["reason"] or "there is no epidemic to avert")])
    blocks = (
        _scenarios(results, pictures)
        if results.has_options
        else [left_out("the scenarios", "none applies to this data")]
    )
    blocks += [left_out(f"“{short(name)}”", reason) for name, reason in policies["scenarios_left_out"].items()]
    if not results.structure["has_places"]:
        blocks.append(
            Paragraph(
                "This source has no places, so no closure can be tested: only a cut in all outings, and vaccination."
            )
        )
    blocks += _frontier(results, pictures) + (_delay(results, pictures) if results.has_options else [])
    return Section("The options", blocks + _venues(results, pictures))
