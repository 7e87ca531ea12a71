"""One cell of text as a clock time, a length of time or a timestamp."""

import datetime
import re
from collections.abc import Callable
from enum import IntEnum

DAY = 86400
EPOCH = datetime.date(1970, 1, 1).toordinal()
MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
WEEKDAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")


class Kind(IntEnum):
    UNREADABLE = 0
    EMPTY = 1
    NUMBER = 2
    CLOCK = 3
    STAMP = 4
    ZONED_STAMP = 5


Time = tuple[Kind, float, int]  # kind, seconds (since 1970 in UTC for a stamp), offset from UTC
UNREADABLE: Time = (Kind.UNREADABLE, float("nan"), 0)

_CLOCK = re.compile(r"(\d{1,5})(?:[:h]([0-5]\d)(?::([0-5]\d(?:[.,]\d+)?))?)?\s*(?:([ap])\.?\s?m\.?)?")
_LENGTH = re.compile(
    r"(?:pt?)?(?:([\d.]+)\s*d(?:ays?)?[t,]?\s*)?(?:(\d+:[\d:.]+)|(?:([\d.]+)\s*h(?:ours?|rs?)?\s*)?"
    r"(?:([\d.]+)\s*m(?:in(?:ute)?s?)?\s*)?(?:([\d.]+)\s*s(?:ec(?:ond)?s?)?)?)"
)
_ZONE = re.compile(r"\s*(?:(?:utc|gmt)?\s*([+-])(\d\d?)(?::?(\d\d))?|z|utc|gmt)$")
_WEEKDAY = r"(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,?\s+)?"
_REST = r"(?:(?:t|,?\s+(?:at\s+)?)(?P<rest>.+))?"
_DATES = [
    re.compile(_WEEKDAY + pattern)
    for pattern in (
        r"(?P<year>\d{4})[-/.](?P<month>\d\d?)[-/.](?P<day>\d\d?)" + _REST,
        r"(?P<day>\d\d?)\.\s?(?P<month>\d\d?)\.\s?(?P<year>\d{4}|\d\d)" + _REST,
        r"(?P<first>\d\d?)[-/](?P<second>\d\d?)[-/](?P<year>\d{4}|\d\d)" + _REST,
        r"(?P<day>\d\d?)(?:st|nd|rd|th)?[-/. ]*(?P<month>[a-z]{3,9})[-/., ]*(?P<year>\d{4}|\d\d)" + _REST,
        r"(?P<month>[a-z]{3,9})\.?\s+(?P<day>\d\d?)(?:st|nd|rd|th)?,?\s+(?P<year>\d{4})" + _REST,
        r"(?P<month>[a-z]{3})\s+(?P<day>\d\d?)\s+(?P<rest>.+)\s+(?P<year>\d{4})",
        r"(?P<year>\d{4})(?P<month>\d\d)(?P<day>\d\d)t(?P<rest>.+)",
    )
]


def day_first_evidence(cell: str) -> bool | None:
    """Whether a date such as 25/03/2024 shows that the day comes first; None where it could be either."""
    found = _DATES[2].fullmatch(cell.lower()[:80])
    if not found:
        return None
    first, second = int(found["first"]), int(found["second"])
    return True if second <= 12 < first <= 31 else False if first <= 12 < second <= 31 else None


def _clock(text: str) -> float | None:
    found = _CLOCK.fullmatch(text)
    if not found or not (found[2] or found[4]):
        return None
    hours = int(found[1])
    if found[4]:
        if hours > 12:
            return None
        hours = hours % 12 + 12 * (found[4] == "p")
    return hours * 3600 + int(found[2] or 0) * 60 + float((found[3] or "0").replace(",", "."))


def _length(text: str) -> float | None:
    found = _LENGTH.fullmatch(text)
    if not found or not any(found.groups()):
        return None
    days, clock, hours, minutes, seconds = found.groups()
    on_the_clock = _clock(clock) if clock else 0
    if on_the_clock is None:
        return None
    parts = zip((days, hours, minutes, seconds), (DAY, 3600, 60, 1), strict=True)
    return on_the_clock + sum(float(part) * unit for part, unit in parts if part)


def _stamp(parts: dict[str, str], day_first: Callable[[], bool]) -> Time:
    if "first" in parts:
        first, second = parts["first"], parts["second"]
        swap = int(first) != int(second) and not day_first()
        parts["day"], parts["month"] = (second, first) if swap else (first, second)
    month = int(parts["month"]) if parts["month"].isdigit() else MONTHS.index(parts["month"][:3]) + 1
    year = int(parts["year"])
    year += 0 if len(parts["year"]) == 4 else 2000 if year < 70 else 1900
    midnight = (datetime.date(year, month, int(parts["day"])).toordinal() - EPOCH) * DAY
    rest, kind, offset = parts["rest"] or "0:00", Kind.STAMP, 0
    if zone := _ZONE.search(rest):
        rest, kind = rest[: zone.start()], Kind.ZONED_STAMP
        offset = (int(zone[2] or 0) * 3600 + int(zone[3] or 0) * 60) * (-1 if zone[1] == "-" else 1)
    clock = _clock(re.sub(r"^(\d\d)\.?(\d\d)\.?(\d\d)$", r"\1:\2:\3", rest) if ":" not in rest else rest)
    if clock is None or clock >= 2 * DAY:
        return UNREADABLE
    return kind, midnight + clock - offset, offset


def parse_time(cell: str, day_first: Callable[[], bool]) -> Time:
    """`day_first` is asked only for a date that could be read both ways."""
    if len(cell) > 80:
        return UNREADABLE
    text = cell.lower()
    if (seconds := _clock(text)) is not None:
        return Kind.CLOCK, seconds, 0
    found = next(filter(None, (pattern.fullmatch(text) for pattern in _DATES)), None)
    if found and "first" in found.groupdict() and int(found["first"]) != int(found["second"]):
        day_first()  # its error is the user's to see, and must not be caught below
    try:
        if found:
            return _stamp(found.groupdict(), day_first)
        seconds = _length(text)
    except ValueError:
        return UNREADABLE
    return UNREADABLE if seconds is None else (Kind.CLOCK, seconds, 0)
