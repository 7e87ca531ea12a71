"""Find the separator and the header of a text table from its first lines."""

import csv
import re
import unicodedata
from collections import Counter
from collections.abc import Collection
from dataclasses import dataclass

from venuemix.errors import InputError

DELIMITERS = {"tab": "\t", ";": ";", ",": ",", "|": "|", "space": " "}  # in order of preference
LINES_LOOKED_AT = 300
TITLE_LINES = 50
UNIT_WORDS = {
    "milliseconds": "ms|millis|milliseconds",
    "seconds": "s|secs?|seconds?",
    "minutes": "m|mins?|minutes?",
    "hours": "h|hrs?|hours?",
}


def plain_name(name: str) -> str:
    """A column's name without case, spaces or punctuation."""
    return re.sub(r"[\W_]+", "", unicodedata.normalize("NFKC", name).casefold())


def name_and_unit(name: str) -> tuple[str, str | None]:
    """'Duration (min)' is a duration in minutes."""
    for unit, words in UNIT_WORDS.items():
        if found := re.fullmatch(rf"(.+?)[\s_.(\[-]+(?:in[\s_])?(?:{words})[)\]]?", name.strip(), re.IGNORECASE):
            return plain_name(found[1]), unit
    return plain_name(name), None


@dataclass(frozen=True)
class Layout:
    delimiter: str
    header: list[str] | None
    width: int
    skipped: int  # lines before the first row of data
    titles: int  # of those, the ones that are neither blank nor the header
    sample: list[list[str]]
    known_names: int


def _cells(line: str, delimiter: str) -> list[str]:
    if delimiter == " ":
        line = line.replace("\t", " ").strip()
    try:
        cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True), [])
    except csv.Error:
        cells = line.split(delimiter)
    return [cell.strip() for cell in cells]


def _is_value(cell: str) -> bool:
    return bool(re.fullmatch(r"[-+]?[\d.,]*\d[\d.,:/TZ +-]*", cell))


def _known(row: list[str], names: Collection[str]) -> int:
    short = [cell for cell in row if 0 < len(cell) < 100]
    return len({plain_name(cell) for cell in short if {plain_name(cell), name_and_unit(cell)[0]} & set(names)})


def _layout(lines: list[str], delimiter: str, names: Collection[str]) -> tuple[float, Layout]:
    rows = {number: cells for number, line in enumerate(lines) if any(cells := _cells(line, delimiter))}
    if not rows:
        return 0, Layout(delimiter, None, 1, 0, 0, [], 0)
    top = list(rows)[:TITLE_LINES]
    usual = Counter(len(cells) for cells in reversed(rows.values())).most_common(1)[0][0]
    named = {number: _known(rows[number], names) for number in top if 2 * len(rows[number]) > usual}
    first = max(named, key=lambda number: named[number], default=top[0])
    has_header = named.get(first, 0) >= min(2, usual)
    if not has_header:
        # Above the table stand only titles: rows without values that do not fill it.
        fills = (
            n for n in top if any(map(_is_value, rows[n][:1])) or sum(map(bool, rows[n])) * 2 > usual == len(rows[n])
        )
        first = next(fills, top[0])
        has_header = not any(map(_is_value, rows[first]))
    body = [cells for number, cells in rows.items() if number >= first + has_header]
    width = len(rows[first]) if has_header else usual
    if not has_header and all(cells[width - 1 :] == [""] for cells in body):  # each row ends in a separator
        width -= 1
    regular = (1 + sum(len(cells) == usual for cells in body)) / (1 + len(body))
    layout = Layout(
        delimiter=delimiter,
        header=rows[first] if has_header else None,
        width=width,
        skipped=first + has_header,
        titles=top.index(first),
        sample=[(cells + [""] * width)[:width] for cells in body],
        known_names=named.get(first, 0) if has_header else 0,
    )
    return regular if min(width, usual) > 1 else 0, layout


def find_layout(origin: str, head: bytes, delimiter: str | None, names: Collection[str]) -> Layout:
    """`names` are the plain column names that mark a row as the header."""
    lines = [line.decode(errors="replace") for line in head.splitlines()[:LINES_LOOKED_AT]]
    candidates = [DELIMITERS[delimiter]] if delimiter else list(DELIMITERS.values())
    scored = [_layout(lines, candidate, names) for candidate in candidates]
    if not any(layout.sample or layout.header for _, layout in scored):
        raise InputError(f"{origin}: the file is empty. Check that this is the right file, and copy it again.")
    regular, layout = max(scored, key=lambda item: (item[0] > 0.5, item[1].known_names >= 2, item[0] > 0.9))
    if regular == 0 and not delimiter:
        return _layout(lines, ",", names)[1]
    return layout
