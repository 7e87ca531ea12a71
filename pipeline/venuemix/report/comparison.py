"""The page that sets several cities side by side."""

from matplotlib.figure import Figure as Canvas

from venuemix.config import Report
from venuemix.report import fonts, words
from venuemix.report.document import Block, Document, Figure, Flag, Links, Picture, Section, Table
from venuemix.report.figures import style
from venuemix.report.results import MODEL_TITLES, Results
from venuemix.report.sections.summary import WORTHWHILE, best_measure
from venuemix.report.words import number, percent, short


def _outcome(city: Results) -> list[str]:
    outlook, check = city.outlook, city.summary["ode_check"]
    best = best_measure(city) if city.has_options else None
    works = best is not None and best["averted"] >= WORTHWHILE
    return [
        short(city.city),
        MODEL_TITLES[outlook["basis"]],
        check["verdict"] if check else "not checked",
        short(best["scenario"]) if best is not None and works else "none works" if best is not None else words.NOTHING,
        *(percent(best[name]) if best is not None and works else words.NOTHING for name in ("averted", "visits_lost")),
        words.share_cell(outlook, "final_size") if outlook["epidemic"] else "no epidemic",
        words.whole(outlook["peak_day"]) if outlook["epidemic"] else words.NOTHING,
    ]


def _structure(city: Results) -> list[str]:
    facts = city.structure
    kind = ["synthetic"] * facts["synthetic"] + ["sample"] * (facts["sample_fraction"] < 1) + ["zones"] * facts["zones"]
    return [
        short(city.city),
        ", ".join([facts["format"], *kind]),
        f"{facts['households']:,} {city.units}",
        *(number(facts[name]) for name in ("mean_visits", "mean_point_size", "mean_contacts")),
        percent(facts["largest_group_share"]),
        str(len(city.summary["records"]["warnings"])),
    ]


def _final_sizes(cities: list[Results]) -> Canvas:
    figure, axes = style.new_figure(height=1.3 + 0.4 * len(cities))
    for place, city in enumerate(cities):
        size, low, high = (city.outlook[f"final_size{end}"] for end in ("", "_low", "_high"))
        axes.barh(place, size, 0.6, xerr=[[size - low], [high - size]], color=style.BLUE)
    axes.set_yticks(range(len(cities)), [style.label(city.city, 26, 50) for city in cities])
    axes.set(ylim=(len(cities) - 0.5, -0.5), xlabel="Share infected with no action")
    style.in_percent(axes.xaxis)
    return figure


def comparison_document(cities: list[Results], settings: Report) -> Document:
    with style.styled(fonts.extra_fonts("".join(city.city for city in cities), settings.fonts)[0]):
        picture = Picture(style.save(_final_sizes(cities), None))
    outcome = [
        "City",
        "Figures from",
        "Equations against simulation",
        "Best measure",
        "It averts",
        "Visits lost",
        "Infected with no action",
        "Day of the peak",
    ]
    structure = [
        "City",
        "Data",
        "Size",
        "Visits a day",
        "Mean point size",
        "Contacts a day",
        "Largest connected group",
        "Warnings",
    ]
    blocks: list[Block] = [
        Flag(
            "These are scenarios, not forecasts. Each city is calibrated by itself to the same target, and sources "
            "differ in what they record, so a gap between two cities may come from their data."
        ),
        Table(
            "outcomes",
            "Outcomes. Each city's own report says how far to trust them.",
            outcome,
            list(map(_outcome, cities)),
            4,
        ),
        Figure(
            "final_sizes",
            picture,
            "The share infected with no action, with its range.",
            "Bar chart of the shares infected in the table before.",
        ),
        Table("structure", "Contact structure.", structure, list(map(_structure, cities)), 2),
        Links([(f"Report for {short(city.city)}", f"{city.summary['name']}/report.html") for city in cities]),
    ]
    subtitle = " · ".join(filter(None, (f"{len(cities)} cities", settings.disease, settings.agency)))
    return Document(settings.title, subtitle, [Section("Side by side", blocks)])
