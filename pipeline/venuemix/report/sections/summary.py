"""The first page, in plain words. Every sentence is chosen by the results that it quotes."""

from typing import Any

import pandas as pd

from venuemix.report import words
from venuemix.report.document import Block, Flag, Heading, KeyFigures, Paragraph, Section
from venuemix.report.results import MODEL_TITLES, Results
from venuemix.report.words import count, percent

WORTHWHILE = 0.1  # a measure that averts less is said not to work
TRUST = {
    "good": "The two agree well, so the maps can be used for this city.",
    "fair": "The two agree only roughly, so read the maps as a guide to direction and not to size.",
    "poor": "The two disagree, so do not rely on the maps for this city.",
}
FIGURE_NAMES = {"final_size": "the number infected", "peak": "the height of the peak", "averted": "what closures avert"}


def _flags(results: Results) -> list[Block]:
    structure, warnings = results.structure, len(results.summary["records"]["warnings"])
    sentences = ["These are scenarios, not forecasts: they show what follows if the stated assumptions hold."]
    if structure["synthetic"]:
        sentences.append("The data is synthetic: a computer made it, and it records no real person's day.")
    if structure["sample_fraction"] < 1:
        sentences.append(
            f"The records are a sample of {percent(structure['sample_fraction'])} of the city, scaled up to the whole."
        )
    elif structure["format"] == "diary":
        sentences.append(
            "The data is a survey sample, and the counts are for a group of its size, "
            f"{structure['households']:,} people."
        )
    elif any("sample_fraction" in warning for warning in results.summary["records"]["warnings"]):
        sentences.append("The records look like a sample of the city, but were not scaled up as one.")
    if structure["zones"]:
        sentences.append("Its places are whole zones, so the sizes and caps here do not apply to single venues.")
    if "reachable" in (why := results.summary["left_out"].get("contact", {})):
        sentences.append(f"The contact model, which the comparison of measures needs, is left out: {why['reason']}.")
    if warnings:
        sentences.append(f"Part 4 has {words.plural(warnings, 'warning')} about the data.")
    return [Flag(" ".join(sentences))]


def _key_figures(results: Results) -> KeyFigures:
    outlook, start = results.outlook, results.config.report.start_date
    infected = "infected at any one time" if outlook["model"] == "sis" else "infected"
    wanted: list[tuple[str, str, Any]] = [
        (f"{words.capital(results.units)} {infected}", "final_size", results.households),
        (f"People {infected}", "people" if results.unit == "household" else "", count),
        ("Hospital admissions", "admissions", count),
        (f"{words.capital(results.units)} infectious at the peak", "peak", results.households),
        (
            "Date of the peak" if start else "Day of the peak",
            "peak_day",
            (lambda day: words.date(day, start)) if start else words.whole,
        ),
        ("Days for early cases to double", "doubling_days", lambda days: words.number(days, 2)),
    ]
    return KeyFigures(
        [
            (label, write(outlook[name]), words.span(outlook, name, write))
            for label, name, write in wanted
            if outlook.get(name) is not None
        ]
    )


def _no_epidemic(results: Results) -> list[Block]:
    outlook, simulation = results.outlook, results.models.get("simulation")
    seeds, r0 = results.config.disease.initial_households, words.reproduction(outlook["r0"])
    text = (
        f"With these assumptions there is no epidemic: R0, the number of new cases for each early case, is {r0}, and "
        "an epidemic needs more than 1."
    )
    if outlook["model"] != "sis":
        text += (
            f" Starting from {seeds:,g}, the number of {results.units} infected reaches about "
            f"{results.households(outlook['final_size'])} in all."
        )
    if outlook["r0_high"] > 1:
        text += f" But R0 may be as high as {words.reproduction(outlook['r0_high'])}, and then an epidemic is possible."
    if simulation and simulation["major_chance"] > 0.5:
        text += " With so many first cases the outbreak is sizeable, although it shrinks from the start."
    elif simulation and simulation["major_outbreaks"]:
        text += (
            f" By chance, {simulation['major_outbreaks']:,} of {simulation['attempts']:,} simulated introductions "
            "still grew into a sizeable outbreak."
        )
    return [Paragraph(text)]


def _no_action(results: Results) -> list[Block]:
    outlook, simulation = results.outlook, results.models.get("simulation")
    if not outlook["epidemic"]:
        return _no_epidemic(results)
    size = (
        f"{words.with_span(outlook, 'final_size', percent)} of the {words.whole(results.structure['population'])} "
        f"{results.units}"
    )
    if outlook["basis"] == "simulation" and simulation:
        text = (
            f"By the simulation, the chance that an introduction becomes a major outbreak is "
            f"{percent(simulation['major_chance'])}. If it does and nothing is done, it infects {size}."
        )
        if simulation["lead_days"] >= 0.5:
            text += (
                f" The simulation is of the sample, so it joins the city's epidemic on "
                f"{results.day(simulation['lead_days'])}, and chance plays a larger part in it than in the city."
            )
    elif outlook["model"] == "sis":
        text = f"By the equations the infection stays for good, in {size} at any one time."
    else:
        text = f"By the equations, an epidemic that takes hold and is left alone infects {size}."
        if simulation:
            text += (
                f" But when it was played out on the records, {simulation['major_outbreaks'] or 'none'} of "
                f"{simulation['attempts']:,} introductions grew into a major outbreak."
            )
    if results.unit == "household" and outlook["people"] is None:
        text += " The records give no household sizes, so people are not counted."
    return [Paragraph(text), _key_figures(results)]


def _best(rows: pd.DataFrame) -> pd.Series | None:
    return (
        rows.sort_values(["averted", "visits_lost"], ascending=[False, True], kind="stable").iloc[0]
        if len(rows)
        else None
    )


def best_closure(rows: pd.DataFrame) -> pd.Series | None:
    return _best(rows[rows["visits_lost"] > 0])


def best_measure(results: Results) -> pd.Series | None:
    """The closure that averts most, or else the best of the other measures."""
    closure = best_closure(results.measures)
    return closure if closure is not None and closure["averted"] >= WORTHWHILE else _best(results.measures)


def _effect(row: pd.Series) -> str:
    return f"“{words.short(row['scenario'])}” ({row['measures']})"


def _start(results: Results, row: pd.Series) -> str:
    keys = results.planned[row["scenario"]]
    if not keys["start_prevalence"]:
        return f"That is for a start on {results.day(keys['start_day'] or 0)}."
    around = "" if words.is_missing(row["start_day"]) else f", around {results.day(row['start_day'])}"
    return f"That is for a start when {percent(keys['start_prevalence'])} of {results.units} are infectious{around}."


def _what_helps(results: Results) -> list[Block]:
    if not results.outlook["epidemic"]:
        return [Paragraph("No measure is compared, as there is no epidemic to avert.")]
    best = best_measure(results) if results.has_options else None
    if best is None:
        return [
            Paragraph(
                "No measure is compared, because "
                f"{results.summary['policies']['reason'] or 'no scenario applies to this data'}."
            )
        ]
    if best["averted"] < WORTHWHILE:
        most = (
            f"the best, {_effect(best)}, averts {percent(best['averted'])} of infections"
            if best["averted"] > 0
            else "none averts any infections"
        )
        return [Paragraph(f"None of the measures tested works: {most}.")]
    is_closure, averts = best["visits_lost"] > 0, words.with_span(best, "averted", percent)
    kind = "Of the measures that cost " + results.loss if is_closure else "Of the measures tested"
    cost = (
        f"{percent(best['visits_lost'])} of {results.loss} for as long as it holds"
        if is_closure
        else f"no {results.loss}"
    )
    text = f"{kind}, {_effect(best)} averts most: {averts} of infections, at a loss of {cost}. {_start(results, best)}"
    if not is_closure and (closure := best_closure(results.measures)) is not None:
        averted = percent(max(0, closure["averted"]))
        text = f"No closure tested works: the best, “{words.short(closure['scenario'])}”, averts {averted}. {text}"
    other = _best(results.measures[results.measures["visits_lost"] == 0])
    if is_closure and other is not None and other["averted"] >= WORTHWHILE:
        text += (
            f" Where vaccine is at hand, {_effect(other)} averts {words.with_span(other, 'averted', percent)}, with "
            f"no {results.loss} lost."
        )
    return [Paragraph(text), Paragraph(_deadline(results, best))]


def _deadline(results: Results, best: pd.Series) -> str:
    name, day, so_far = f"“{words.short(best['scenario'])}”", best["last_day_for_half"], best["infected_by_last_day"]
    if words.is_missing(day):
        return f"No starting day was found on which {name} averts half of the infections."
    text = f"To avert at least half, {name} must start by {results.day(day)}, counted from the introduction."
    if not words.is_missing(so_far):
        text += f" By then the number of {results.units} infected is about {results.households(so_far)}."
    if results.outlook["basis"] == "simulation":
        text += " That day is for the average outbreak, and a fast one leaves less time."
    return text


def _trust(results: Results) -> list[Block]:
    check, group, outlook = (results.summary["ode_check"], results.structure["largest_group_share"], results.outlook)
    if check is None:
        reason = (
            results.summary["left_out"].get("simulation", {}).get("reason", "it was not among the models asked for")
        )
        text = (
            f"The figures come from the {MODEL_TITLES[outlook['model']]} and could not be checked by "
            f"simulation: {reason}. "
            "Equations tend to overstate an epidemic where people meet the same others every day."
        )
    else:
        size = results.tables["ode_check"].iloc[0]
        simulated = (
            f"the simulation {percent(size['simulation'])}" + " over all introductions" * (not outlook["epidemic"])
            if results.models["simulation"]["major_outbreaks"] or not outlook["epidemic"]
            else "the simulation no major outbreak"
        )
        text = (
            "The maps come from equations, which were checked by playing the epidemic out on the records. "
            f"With no action the equations give {percent(size['equations'])} of {results.units} infected, and "
            f"{simulated}. {TRUST[check['verdict']]}"
        )
        if check["verdict"] != "good":
            worst = [FIGURE_NAMES[figure] for figure, grade in check["agreement"].items() if grade == check["verdict"]]
            text += f" They differ on {' and '.join(worst)}."
        if outlook["basis"] == "simulation":
            text += " The figures above come from the simulation, apart from the doubling time."
    if group is not None:
        text += (
            f" The largest group that chains of contact join holds {percent(group)} of {results.units}; no outbreak "
            "can spread beyond its group."
        )
    return [Paragraph(text)]


def section(results: Results) -> Section:
    blocks = [*_flags(results), Heading("If nothing is done"), *_no_action(results)]
    blocks += [
        Heading("What helps, and by when"),
        *_what_helps(results),
        Heading("How far to trust this"),
        *_trust(results),
    ]
    return Section("In brief", blocks)
