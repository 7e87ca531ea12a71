"""Numbers as the report writes them. Text and tables use the same functions, so they cannot disagree."""

import datetime
import math
import re
from collections.abc import Callable, Mapping
from typing import Any

NOTHING = "–"


def is_missing(value: Any) -> bool:
    return value is None or value != value


def percent(share: float | None) -> str:
    """Never 0% or 100% for a share that is only near them."""
    if share is None or is_missing(share):
        return NOTHING
    size, sign = abs(100 * share), "−" if share < 0 else ""
    if size < 1e-7:
        return "0%"
    if size < 0.01:
        return "<0.01%"
    if 99.5 <= size < 100 - 1e-7:
        return f"{sign}{min(size, 99.9):.1f}%"
    return f"{sign}{size:,.0f}%" if size >= 9.95 else f"{sign}{size:.2g}%"


def count(value: float | None) -> str:
    """To two figures, or three from 10,000 on: no estimate here is better than that."""
    if value is None or is_missing(value):
        return NOTHING
    digits = math.floor(math.log10(value)) + 1 if value >= 1 else 1
    return f"{round(value, min(0, (3 if digits > 4 else 2) - digits)):,.0f}"


def number(value: float | None, figures: int = 3) -> str:
    if value is None or is_missing(value):
        return NOTHING
    return f"{value:,.0f}" if abs(value) >= 10 ** (figures - 1) else f"{value:.{figures}g}"


def reproduction(value: float | None) -> str:
    """With as many decimals as it takes to show which side of 1 it is on."""
    if value is None or is_missing(value):
        return NOTHING
    return next((text for places in (2, 3, 4) if float(text := f"{value:.{places}f}") != 1), "1.00")


def whole(value: float | None) -> str:
    return NOTHING if value is None or is_missing(value) else f"{value:,.0f}"


def date(days: float, start: datetime.date) -> str:
    day = start + datetime.timedelta(days=min(round(days), (datetime.date.max - start).days))
    return f"{day.day} {day:%b %Y}"


def day(days: float, start: datetime.date | None) -> str:
    return f"day {days:,.0f}" + (f" ({date(days, start)})" if start else "")


def span(row: Mapping[str, Any], name: str, write: Callable[[float], str]) -> str:
    """'12% to 30%', or nothing where the ends are the same."""
    if is_missing(row.get(f"{name}_low")):
        return ""
    if is_missing(row[f"{name}_high"]):
        return f"{write(row[f'{name}_low'])} to never"
    low, high = write(row[f"{name}_low"]), write(row[f"{name}_high"])
    return "" if low == high else f"{low} to {high}"


def with_span(row: Mapping[str, Any], name: str, write: Callable[[float], str]) -> str:
    ends = span(row, name, write)
    return write(row[name]) + (f" ({ends})" if ends else "")


def share_cell(row: Mapping[str, Any], name: str) -> str:
    """A share with its range, short enough for a table: '33% (27–39%)'."""
    text = with_span(row, name, percent)
    return re.sub(r"\(([\d.]+)% to ([\d.]+%)\)", r"(\1–\2)", text)


def plural(amount: float, noun: str) -> str:
    return f"{amount:,g} {noun}{'' if amount == 1 else 's'}"


def capital(text: str) -> str:
    return text[:1].upper() + text[1:]


def short(text: str, most: int = 60) -> str:
    """A name from the data, on one line and of a length that a table or a label can hold."""
    text = re.sub(r"[\s\x00-\x1f\x7f]+", " ", text)
    return text if len(text) <= most else text[: most - 1] + "…"
