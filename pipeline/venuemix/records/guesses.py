"""Guess what a table does not say of itself: its units, its home purpose and the length of a check-in."""

import re
from collections import Counter
from dataclasses import dataclass
from itertools import islice
from typing import Any

import numpy as np

from venuemix.arrays import Array
from venuemix.errors import listing
from venuemix.records.collector import plain_purpose
from venuemix.records.context import Reading
from venuemix.records.formats.base import Format, mostly
from venuemix.records.layout import name_and_unit
from venuemix.records.tables import Table
from venuemix.records.text import Text
from venuemix.records.time_spellings import Kind
from venuemix.records.timing import Timing

CHUNKS_LOOKED_AT = 5
CHECK_IN_MINUTES = 60
LENGTH_NAMES = {"duration": r"durat|spent|dwell|length", "end": r"(?<![a-z])(end|finish|left|leav|exit|depart|until)"}
HOME_WORDS = {"home", "h", "at home", "house", "residence", "residential", "home (private)", "return home", "domicile"}
HOME_WORDS |= {"maison", "zuhause", "zu hause", "wohnen", "wohnung", "casa", "hogar", "thuis", "wonen", "hem", "dom"}


@dataclass(frozen=True)
class Setting:
    key: str
    value: Any
    comment: str = ""
    is_guess: bool = False


def _unit_of_lengths(lengths: Array) -> str:
    """The longer stays of a day last from an hour to a day."""
    long = np.quantile(lengths, 0.9)
    return "hours" if long <= 30 else "minutes" if long <= 1800 else "seconds" if long <= 1e6 else "milliseconds"


def _unit_of_day(times: Array) -> str:
    late = np.quantile(times, 0.99)
    on_the_clock = (times % 100 < 60).all() and len(np.unique(times)) > 20
    if late > 1e11:
        return "milliseconds"
    return "hours" if late <= 48 else "seconds" if late > 2880 else "hhmm" if on_the_clock else "minutes"


def _units(form: Format, table: Table, found: dict[str, int], numbers: dict[str, Array]) -> list[Setting]:
    def guess(key: str, unit: str, role: str, values: Array) -> Setting:
        if table.header and (named := name_and_unit(table.header[found[role]])[1]):
            return Setting(key, named, "as the column's name says")
        return Setting(key, unit, f"{role} runs up to {values.max():,g}", is_guess=True)

    given = {role: values[values >= 0] for role, values in numbers.items() if (values > 0).any()}
    if form.name in ("ndssl", "uva"):
        return [Setting("time_unit", "seconds", "as this format has it")] if given else []
    if "depart" in given:
        unit = _unit_of_day(given["depart"])
        if form.name == "activitysim" and np.mean(given["depart"] > 27) > 0.02 and unit == "hours":
            unit = "half_hours"
        return [guess("time_unit", unit, "depart", given["depart"])]
    lengths = given.get("duration")
    if {"start", "end"} <= set(given) and (forward := numbers["end"] > numbers["start"]).any():
        lengths = (numbers["end"] - numbers["start"])[forward]
    if "start" not in given:
        return (
            []
            if lengths is None or "end" in found
            else [guess("duration_unit", _unit_of_lengths(lengths), "duration", lengths)]
        )
    if "end" in found and lengths is not None and np.median(lengths) < 1 and 20000 < np.median(given["start"]) < 80000:
        return [Setting("time_unit", "days", "the times look like a spreadsheet's serial dates", is_guess=True)]
    by_start, by_length = _unit_of_day(given["start"]), None if lengths is None else _unit_of_lengths(lengths)
    # Late starts may be many days in, so only a start within one day can overrule the lengths.
    within_a_day = by_start != "seconds" or 40000 < given["start"].max() < 110000 or given["start"].min() > 1e8
    unit = by_start if by_length is None or (within_a_day and "end" not in found) or by_start == "hhmm" else by_length
    if form.name == "proximity" and unit != "milliseconds":
        unit = "seconds"
    if by_length == "hours" and unit in ("minutes", "hhmm") and given["start"].max() < 24 * 14:
        unit = "hours"
    settings = [guess("time_unit", unit, "start", given["start"])]
    if lengths is not None and by_length and "end" not in found:
        own = guess("duration_unit", by_length, "duration", lengths)
        settings += [own] * (own.value != settings[0].value)
    return settings


def _home_purposes(form: Format, purposes: list[str], starts: Array) -> Setting:
    distinct = sorted(set(map(plain_purpose, set(purposes))))
    if named := [one for one in distinct if form.purpose_names.get(one, one) == "home"]:
        return Setting("home_purposes", named, "as this format has it" if form.purpose_names else "")
    if alike := [one for one in distinct if one in HOME_WORDS or one.startswith("home")]:
        return Setting("home_purposes", alike, f"of {', '.join(distinct[:12])}"[:100], is_guess=True)
    earliest = np.flatnonzero(starts == np.fmin.reduce(starts))
    if len(earliest) < 0.02 * len(purposes) or "depart" in form.roles:
        return Setting(
            "home_purposes", ["home"], f"none of {', '.join(distinct[:12])}"[:100] + " looks like home", True
        )
    usual = Counter(plain_purpose(purposes[row]) for row in earliest).most_common(1)[0][0]
    return Setting("home_purposes", [usual], "most days begin with it", is_guess=True)


def _lacks_length(form: Format, found: dict[str, int]) -> bool:
    return "stay_minutes" in form.keys and not {"end", "duration"} & set(found)


def _unused_columns(table: Table, found: dict[str, int]) -> dict[int, str]:
    return {index: name for index, name in enumerate(table.header or []) if index not in found.values()}


def guess_length_column(form: Format, table: Table, found: dict[str, int]) -> dict[str, int]:
    """An end or a duration under a name that is too unusual to take without asking."""
    if _lacks_length(form, found):
        for role, pattern in LENGTH_NAMES.items():
            for index, name in _unused_columns(table, found).items():
                if re.search(pattern, name, re.IGNORECASE) and mostly(table, index, re.compile(r"\d").search):
                    return {role: index}
    return {}


def guess_settings(reading: Reading, form: Format, table: Table, found: dict[str, int]) -> list[Setting]:
    wanted = {role: index for role, index in found.items() if role in ("start", "end", "duration", "depart", "purpose")}
    chunks = list(islice(table.chunks(wanted), CHUNKS_LOOKED_AT)) if wanted else []
    if not chunks:
        return []
    cells = {role: Text.concat([chunk.columns[role] for chunk in chunks]) for role in wanted}
    spelling = Timing(reading, table, found, "seconds").spelling
    times = {role: spelling.times(column, "seconds") for role, column in cells.items() if role != "purpose"}
    numbers = {role: np.where(times[role].kind == Kind.NUMBER, spelling.numbers(cells[role]), np.nan) for role in times}
    settings = _units(form, table, found, numbers)
    if _lacks_length(form, found):
        unused = _unused_columns(table, found).values()
        hint = f"; if it is among {listing(unused)}, name it in columns" * bool(unused)
        settings.append(Setting("stay_minutes", CHECK_IN_MINUTES, f"no end or duration was found{hint}", True))
    if "purpose" in cells and times:
        starts = times.get("start", next(iter(times.values()))).seconds
        settings.append(_home_purposes(form, cells["purpose"].strings(), starts))
    return settings
