"""The annex: models, the check of the equations, uncertainty, limits, and all that it takes to run it again."""

import shlex
from pathlib import Path

from venuemix.report import words
from venuemix.report.document import Block, Bullets, Code, Heading, Paragraph, Picture, Section, Table, figure, left_out
from venuemix.report.results import MODEL_TITLES, Results
from venuemix.report.sections import maps
from venuemix.report.words import number, percent, short

ASSUMPTIONS = {
    "bipartite": (
        "Bipartite (Volz 2008): every visit meets an average crowd, drawn afresh. It sees only how many visits are "
        "lost, so it cannot rank closures."
    ),
    "contact": (
        "Contact: everyone has their own recorded number of contacts, with partners drawn afresh. It suits airborne "
        "diseases caught in passing."
    ),
    "simulation": (
        "Simulation: the recorded days repeat, so people meet the same others again. It suits diseases that spread "
        "in classes and workplaces, and shows the part that chance plays."
    ),
    "static_network": (
        "Static network (Volz 2005): partners are fixed and joined at random. It suits diseases that need long or "
        "close contact. It has no latent stage."
    ),
    "generations": (
        "Generations (Davoudi and others): fixed partners in a finite population, one generation of cases at a "
        "time. It suits small outbreaks and contact tracing."
    ),
    "sis": (
        "SIS (Xia and others 2007): recovery brings no immunity. It suits infections that recur, such as "
        "gonorrhoea; its figure is the share infected at any one time. It has no latent stage."
    ),
}
TARGETS = {
    "r0": "R0",
    "final_size": "final size",
    "doubling_days": "doubling time in days",
    "transmissibility": "transmissibility",
}
CHECKED = {
    "final_size": "Infected",
    "peak": "Infectious at the peak",
    "peak_day": "Day of the peak",
    "averted": "Averted",
}


def _models(results: Results, pictures: dict[str, Picture]) -> list[Block]:
    rows = [
        [
            words.capital(name.replace("_", " ")).replace("Sis", "SIS"),
            number(fit["transmissibility"]),
            words.reproduction(fit["r0"]),
            percent(fit["final_size"]),
            percent(fit.get("peak")),
            words.whole(fit.get("peak_day")),
        ]
        for name, fit in results.models.items()
    ]
    caption = (
        "Each set of equations is calibrated by itself, as transmissibility means something else in each. The "
        "simulation takes the contact model's. The equations' final sizes are for a vanishing first case."
    )
    blocks: list[Block] = [
        Heading("Models and assumptions"),
        Bullets([ASSUMPTIONS[name] for name in results.models]),
        *(
            left_out(f"the {MODEL_TITLES[name].replace('equations', 'model')}", why["reason"])
            for name, why in results.summary["left_out"].items()
        ),
        Table("models", caption, ["Model", "Transmissibility", "R0", "Final size", "Peak", "Day of the peak"], rows),
        *figure(
            pictures,
            "models",
            "The share infectious in each model.",
            "Epidemic curves of the models in the table before.",
        ),
    ]
    if results.outlook["model"] == "contact":
        blocks += maps.final_size_figure(results, pictures, "bipartite") + maps.quarantine_figure(
            results, pictures, "bipartite"
        )
    return blocks


def _check(results: Results, pictures: dict[str, Picture]) -> list[Block]:
    heading, simulation = Heading("The equations against the simulation"), results.models.get("simulation")
    if not simulation:
        return [heading, left_out("this check", "the simulation did not run")]
    table, rows = results.tables["ode_check"], []
    for row in table.itertuples():
        write = words.whole if row.figure == "peak_day" else percent
        grade = words.NOTHING if words.is_missing(row.agreement) else row.agreement
        rows.append([CHECKED[row.figure], short(row.scenario), write(row.equations), write(row.simulation), grade])
    text = (
        f"Of {simulation['attempts']:,} simulated introductions, {simulation['major_outbreaks']:,} reached "
        f"{simulation['major_cases']:,} {results.units} of the records and count as major outbreaks."
    )
    if simulation["runs"]:
        text += f" {simulation['runs']:,} of them were played to the end, with no action"
        text += " and again under each scenario." if results.has_options else "."
    caption = (
        "The final size at other values of R0; the thin line is the one assumed here."
        + " On the right, the course of the epidemic." * bool(simulation["runs"])
    )
    return [
        heading,
        Paragraph(text),
        Table(
            "ode_check",
            f"Agreement is {results.summary['ode_check']['verdict']}, going by the worst row. "
            "The maps hold a closure for good, so one that ends is not graded.",
            ["Figure", "Scenario", "Equations", "Simulation", "Agreement"],
            rows,
            2,
            table,
        ),
        *figure(
            pictures,
            "ode_check",
            caption,
            "Lines of the equations and of the simulation. The table before gives the figures.",
        ),
    ]


def _uncertainty(results: Results) -> list[Block]:
    config, outlook = results.config, results.outlook
    names = {
        "target": TARGETS[config.disease.calibrate.target],
        "infectious_days": "infectious days",
        "latent_days": "latent days",
    }
    inside = [
        f"{names[key]} from {number(low)} to {number(high)}"
        + " (a default, not an estimate for this disease)" * (getattr(config.uncertainty, key) == "auto")
        for key, (low, high) in outlook["ranges"].items()
        if low < high
    ]
    inside += ["chance in who infects whom"] * (outlook["basis"] == "simulation")
    entries = [
        f"In the ranges, which run from the 5% to the 95% point: {'; '.join(inside)}."
        if inside
        else "No uncertainty was carried through, so the figures have no ranges."
    ]
    if unreached := outlook["draws_out_of_reach"]:
        entries.append(
            f"{unreached} of {config.uncertainty.samples} draws asked for a target that the model cannot reach, "
            "and are not in the ranges."
        )
    entries.append(
        "Not in the ranges: faults and gaps in the records, the choice of model, the attack rate within the "
        "home, and how well a measure is followed."
    )
    limits = [
        "Every contact carries the same risk, whatever the place, its air or the ages of those in it.",
        "People do not change their habits, except as a scenario says. A lost visit is not made up elsewhere.",
        "No one is immune at the start, no infection comes in later, and there are no seasons.",
    ]
    if results.unit == "household":
        limits.append(
            "A household is infected and recovers as one. Spread within it enters only through the attack rate."
        )
    return [Heading("Uncertainty"), Bullets(entries), Heading("Limits"), Bullets(limits)]


def _parameters(results: Results) -> list[Block]:
    config, provenance = results.config, results.summary["provenance"]
    disease, impact = config.disease, config.impact
    rows = [
        [f"Calibrated to {TARGETS[disease.calibrate.target]}", f"{disease.calibrate.value:g}"],
        ["Infectious days", f"{disease.infectious_days:g}"],
        ["Latent days", f"{disease.latent_days:g}"],
        [f"{words.capital(results.units)} infectious on day 0", f"{disease.initial_households:,g}"],
        *[["Attack rate within the home", percent(impact.home_attack_rate)]] * (results.unit == "household"),
        *[["Admissions for each person infected", percent(impact.admission_ratio)]]
        * (impact.admission_ratio is not None),
        *[["Time slot", f"{config.contacts.slot_minutes:g} minutes, presence: {config.contacts.presence}"]]
        * results.structure["has_places"],
        ["Random seed", str(config.seed)],
        ["venuemix version", provenance["version"]],
    ]
    checksums = "\n".join(f"{Path(file).name}\n{checksum}" for file, checksum in provenance["inputs"].items())
    command = shlex.join(["venuemix", "run", str(Path(config.results) / results.summary["name"] / "config.yaml")])
    return [
        Heading("Parameters and provenance"),
        Table("parameters", "The main parameters. summary.json holds them all.", ["Parameter", "Value"], rows),
        *(
            [Paragraph("The input files, with their SHA-256 checksums:"), Code(checksums)]
            if checksums
            else [Paragraph("There are no input files: the config describes the data whole.")]
        ),
        Paragraph("This command makes the report again, in the folder of the first run:"),
        Code(command),
    ]


def section(results: Results, pictures: dict[str, Picture]) -> Section:
    return Section(
        "Annex", _models(results, pictures) + _check(results, pictures) + _uncertainty(results) + _parameters(results)
    )
