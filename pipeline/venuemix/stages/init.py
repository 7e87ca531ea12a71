"""`venuemix init`: a commented config for a file or a folder of records."""

import re
import textwrap
from pathlib import Path
from typing import Any

import yaml

from venuemix.config import RESERVED_NAMES, Config, Dataset, Limits
from venuemix.errors import InputError
from venuemix.records.discovery import Found, discover
from venuemix.records.guesses import Setting, guess_length_column, guess_settings
from venuemix.records.reading import new_reading
from venuemix.stages.describe import described_city
from venuemix.stages.sizing import Sizing

TRIAL_STAYS = 3_000_000  # larger records are not read through here
DISEASE = """
disease:                        # a starting point, and no particular disease
  infectious_days: 4
  latent_days: 0
  calibrate: {target: r0, value: 2}
"""


def _name(path: Path) -> str:
    name = re.sub(r"[^\w-]+", "-", path.resolve().name.split(".")[0]).strip("-")[:40]
    return name if name and name.casefold() not in RESERVED_NAMES else "city"


def _comment(text: str, indent: str = "") -> str:
    printable = "".join(character if character.isprintable() else " " for character in text)
    return textwrap.fill(printable, 110, initial_indent=f"{indent}# ", subsequent_indent=f"{indent}#   ")


def _line(setting: Setting, lead: str) -> str:
    value = yaml.safe_dump(
        [setting.value], default_flow_style=True, allow_unicode=True, width=10**6, sort_keys=False
    ).strip()[1:-1]
    comment = " ".join(f"{'GUESS: ' * setting.is_guess}{setting.comment}".split())
    line = f"{lead}{setting.key}: {value}"
    return f"{line:<30}  # {''.join(filter(str.isprintable, comment))}" if comment else line


def _table_settings(found: Found, dataset: Dataset) -> list[Setting]:
    reading = new_reading(dataset, Limits())
    table = next(reading.tables())
    matched = reading.match(table, found.format.roles, found.format.positions(table))
    guessed = guess_length_column(found.format, table, matched)
    matched |= guessed
    names = {role: table.header[index] if table.header else index + 1 for role, index in matched.items()}
    is_guess = not table.header and found.format.name == "checkins"
    comment = "our name: yours" if table.header else "the file has no header, so these are column numbers"
    if guessed:
        is_guess, comment = True, f"{next(iter(guessed))} is a guess from the column's name"
    columns = (
        [Setting("columns", names, comment, is_guess)] if any(role != name for role, name in names.items()) else []
    )
    return columns + guess_settings(reading, found.format, table, matched)


def _trial(keys: dict[str, Any]) -> list[str]:
    """Read the records with these keys, and say what came of it."""
    dataset, config = Dataset(**keys), Config()
    if Sizing.of(dataset, config).stays > TRIAL_STAYS:
        return ["The records are large and were not read through. Check them with `venuemix describe`."]
    city = described_city(dataset, config)
    counts = f"{city.count:,} {city.source.unit}s; {city.records['used']:,} of {city.records['read']:,} rows used."
    return [f"With these keys: {counts}", *(f"Warning: {warning}" for warning in city.records["warnings"])]


def _without_unfit_sides(settings: list[Setting], sides: list[str]) -> tuple[list[Setting], list[str]]:
    """A file that merely lies beside the records may belong to another city."""
    try:
        return settings, _trial({setting.key: setting.value for setting in settings})
    except InputError as error:
        blamed = next((one for one in settings if one.key in sides and Path(one.value).name in str(error)[:300]), None)
        if blamed is None:
            raise
        settings, remarks = _without_unfit_sides([one for one in settings if one is not blamed], sides)
        return settings, [*remarks, f"Not used as {blamed.key}: {error}"]


def suggest_config(path: Path) -> tuple[str, InputError | None]:
    """The config, and the fault that keeps it from running, if there is one."""
    found = discover(path, Limits())
    records = [str(file) for file in found.records]
    settings = [
        Setting("name", _name(path)),
        Setting("records", records[0])
        if len(records) == 1
        else Setting("records", records, "parts of one data set", True),
        Setting("format", found.format.name),
        *(Setting(key, str(file)) for key, file in found.sides.items()),
    ]
    fault = None
    try:
        if not found.format.xml_roots:
            settings += _table_settings(found, Dataset(**{setting.key: setting.value for setting in settings}))
        settings, remarks = _without_unfit_sides(settings, list(found.sides))
    except InputError as error:
        fault, remarks = error, [f"This does not run yet: {error}"]
    if found.unused:
        remarks.append(f"Not used: {', '.join(file.name for file in found.unused[:20])}")
    lines = [
        "# Check each GUESS. Then: venuemix describe THIS_FILE, and venuemix run THIS_FILE",
        "datasets:",
        *(_line(setting, "    " if index else "  - ") for index, setting in enumerate(settings)),
        "    # sample_fraction: 0.1      # set this if the records are a sample of the city",
        *(_comment(remark, "    ") for remark in remarks),
    ]
    return "\n".join(lines) + "\n" + DISEASE, fault
