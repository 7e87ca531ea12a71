"""`venuemix describe`: a data set's structure and quality, without Snakemake and without writing results."""

import tempfile
import textwrap
from pathlib import Path
from typing import Any

from venuemix.config import Config, Dataset
from venuemix.contacts.building import assemble, build_city
from venuemix.contacts.city import City
from venuemix.contacts.parts import Numbering, build_part
from venuemix.records.reading import read_records
from venuemix.records.stays import StayRecords
from venuemix.records.store import BlocksOnDisk
from venuemix.stages.sizing import Sizing

LABELS = {
    "households": "{unit}s",
    "persons": "persons",
    "days": "days",
    "locations": "locations",
    "venues": "of them venues",
    "points": "time/location points",
    "mean_visits": "mean visits a day",
    "mean_point_size": "mean point size",
    "mean_contacts": "mean contacts a day",
    "private_stays": "private stays",
    "stays_too_short": "stays in no slot",
    "people_in_two_places": "people in two places at once",
}


def described_city(dataset: Dataset, config: Config) -> City:
    """A city too large for the memory budget passes through a scratch folder, a part at a time."""
    count = Sizing.of(dataset, config).parts
    if count == 1:
        return build_city(read_records(dataset, config.limits), dataset, config.contacts)
    with tempfile.TemporaryDirectory() as folder:
        records = read_records(dataset, config.limits, BlocksOnDisk(Path(folder)))
        if not isinstance(records, StayRecords):
            return build_city(records, dataset, config.contacts)
        numbering = Numbering.of(records)
        parts = (build_part(records, numbering, config.contacts, index, count) for index in range(count))
        return assemble(records, numbering, parts, dataset, config.contacts)


def _figure(value: float) -> str:
    return f"{value:,.0f}" if value == round(value) else f"{value:,.3f}"


def as_text(name: str, structure: dict[str, Any], records: dict[str, Any]) -> str:
    facts, unit = structure | records, structure["unit"]
    lines = [f"{name} ({structure['format']}{', synthetic' * structure['synthetic']})"]
    shown = {label.format(unit=unit): facts[key] for key, label in LABELS.items() if facts.get(key) is not None}
    shown |= {"rows read": records["read"], "rows used": records["used"]}
    lines += [f"  {label:<30}{_figure(value):>12}" for label, value in shown.items()]
    for reason, count in records["rejected"].items():
        lines.append(f"  {'rejected':<30}{count:>12,}  {reason} ({'; '.join(records['examples'][reason][:3])})")
    if venues := records.get("largest_venues"):
        lines.append(f"  largest venues ({unit}s at once, share of all contacts)")
        for venue in venues[:5]:
            label = f"{venue['venue']} ({venue['purpose']})"
            lines.append(f"    {label:<28}{_figure(venue['largest_size']):>12}  {venue['share_of_contacts']:.1%}")
    for kind, sentences in (("Note", records["notes"]), ("Warning", records["warnings"])):
        lines += [
            textwrap.fill(f"{kind}: {text}", 110, initial_indent="  ", subsequent_indent="    ") for text in sentences
        ]
    return "\n".join(lines)
