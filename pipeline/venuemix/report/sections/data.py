"""The city's contact structure and the quality of its data."""

from venuemix.report import words
from venuemix.report.document import Block, Bullets, Flag, Heading, Paragraph, Picture, Section, Table, figure
from venuemix.report.results import Results
from venuemix.report.words import number, percent, short, whole


def _structure(results: Results) -> Table:
    facts, units = results.structure | results.summary["records"], results.units
    wanted = [
        (f"{words.capital(units)} in the records", "households", whole),
        ("People in the records", "persons" if results.unit == "household" else "", whole),
        ("Days recorded", "days", number),
        ("Venues", "venues", whole),
        ("Points (one venue for one time slot)", "points", whole),
        (f"Points that a {results.unit} is at in a day", "mean_visits", number),
        (f"{words.capital(units)} at a point", "mean_point_size", number),
        (f"Contacts of a {results.unit} in a day", "mean_contacts", number),
        (f"{words.capital(units)} that meet anyone", "share_meeting_someone", percent),
        (f"{words.capital(units)} in the largest connected group", "largest_group_share", percent),
    ]
    rows = [[label, write(facts[key])] for label, key, write in wanted if facts.get(key) is not None]
    caption = "The contact structure, with means."
    if results.structure["has_places"]:
        caption += (
            f" Two {units} are in contact once for each {results.config.contacts.slot_minutes:g}-minute slot that "
            "they spend at one venue."
        )
    return Table("structure", caption, ["Measure", "Value"], rows)


def _quality(results: Results) -> list[Block]:
    records = results.summary["records"]
    if not records["read"]:
        return [Paragraph("No records were read: the contacts follow a named distribution.")]
    rows = [["Rows read", whole(records["read"])], ["Rows used", whole(records["used"])]]
    rows += [[f"Not used: {reason}", whole(count)] for reason, count in records["rejected"].items()]
    others = {
        "stays_too_short": "Public stays too short to be in any time slot",
        "people_in_two_places": "People who are at times in two places at once",
    }
    rows += [[label, whole(records[key])] for key, label in others.items() if key in records]
    blocks: list[Block] = [Flag(warning) for warning in records["warnings"]] or [
        Paragraph("The checks on the data gave no warning.")
    ]
    blocks.append(Table("records", "What became of the rows.", ["Rows", "Count"], rows))
    return blocks + ([Bullets(records["notes"])] if records["notes"] else [])


def section(results: Results, pictures: dict[str, Picture]) -> Section:
    caption = "How unevenly contact is spread. A long tail to the right means that a few have very many."
    largest = results.tables["household_degrees"]["degree"].max()
    blocks = [
        _structure(results),
        *figure(
            pictures,
            "degree_distributions",
            caption,
            f"Dot plots of the degree distributions. The busiest {results.unit} has {number(largest)} a day.",
        ),
    ]
    if venues := results.summary["records"].get("largest_venues"):
        rows = [
            [short(one["venue"]), short(one["purpose"]), whole(one["largest_size"]), percent(one["share_of_contacts"])]
            for one in venues[:5]
        ]
        blocks.append(
            Table(
                "largest_venues",
                "The largest venues.",
                ["Venue", "Purpose", f"Most {results.units} at once", "Share of contacts"],
                rows,
                2,
            )
        )
    return Section("The city and its data", [*blocks, Heading("Quality of the data"), *_quality(results)])
