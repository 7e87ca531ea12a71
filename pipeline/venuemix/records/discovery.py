"""Find a data set's records and side files in a folder."""

import re
import zipfile
from dataclasses import dataclass, field
from pathlib import Path

from venuemix.config import Dataset, Limits
from venuemix.errors import InputError, listing
from venuemix.records import columns, files, side_files
from venuemix.records.formats import FORMATS
from venuemix.records.formats.base import Format
from venuemix.records.reading import new_reading, table_format, xml_format
from venuemix.records.tables import Table
from venuemix.records.xml_stream import root_element

SUFFIXES = {".csv", ".tsv", ".txt", ".dat", ".tab", ".parquet", ".pq", ".xlsx", ".xml", ".gz", ".bz2", ".xz", ".zip"}
NOT_DATA = re.compile(r"^(source|readme|licen[cs]e|notes?|~\$|\.)|contact-portland|dendro", re.IGNORECASE)
SIDE_NAMES = {
    "point_sizes": r"point_?sizes",
    "persons": r"person|people|participant|roster|metadata|individual|_assignment",
    "households": r"household|(?<![a-z])hh(?![a-z])",
    "locations": r"location|facilit|venue|places",
}
XML_SIDES = {"households": "households", "facilities": "locations"}
PREFERENCE = ["matsim_events", *FORMATS]  # events are what happened; plans are what was meant to
MOST_FILES = 500


@dataclass
class Found:
    format: Format
    records: list[Path]
    sides: dict[str, Path] = field(default_factory=dict)
    unused: list[Path] = field(default_factory=list)


def _open(path: Path, limits: Limits) -> Table:
    return new_reading(Dataset(name="any", records=[str(path)]), limits).table(path)


def _members(path: Path) -> list[Path]:
    """The files in an archive of several; else the file itself."""
    if path.suffix.lower() != ".zip" or not zipfile.is_zipfile(path):
        return [path]
    with zipfile.ZipFile(path) as archive:
        members = files.archive_members(archive)
    return [path / member for member in members] if len(members) > 1 else [path]


def _records_format(path: Path, limits: Limits) -> Format | None:
    if files.content_kind(path) == "xml":
        return None if root_element(path, limits) in XML_SIDES else xml_format(path, limits)
    table = _open(path, limits)
    form = table_format(table)
    if not table.header and _named_side(path) and form.name != "checkins":
        return None  # side files of numbers alone can look like any format
    if form.name in ("table", "checkins") and table.header:
        return form if {"location", "start"} <= set(columns.roles_found(table, form.roles)) else None
    return None if form.name == "table" or _named_side(path) == "point_sizes" else form


def _named_side(path: Path) -> str | None:
    return next((key for key, pattern in SIDE_NAMES.items() if re.search(pattern, path.name, re.IGNORECASE)), None)


def _side_key(path: Path, limits: Limits) -> str | None:
    if files.content_kind(path) == "xml":
        return XML_SIDES.get(root_element(path, limits))
    key = _named_side(path)
    if key in side_files.ROLES and (table := _open(path, limits)).header:
        roles = side_files.ROLES[key]
        has_id = next(iter(roles)) in columns.roles_found(table, roles) or columns.roles_found(table, {"id": "partid"})
        return key if has_id else None
    return key


def _pattern(path: Path) -> str:
    """Files that differ only in a number or a weekday are parts of one data set."""
    return re.sub(r"\d+|(mon|tues?|wed(nes)?|thu(rs)?|fri|sat(ur)?|sun)(day)?", "#", path.name.lower())


def _sorted_out(paths: list[Path], limits: Limits) -> tuple[dict[Path, Format], dict[Path, str]]:
    records, sides = {}, {}
    for path in paths:
        try:
            if form := _records_format(path, limits):
                records[path] = form
            elif key := _side_key(path, limits):
                sides[path] = key
        except InputError:  # not a file of ours; it is listed as unused
            continue
    return records, sides


def _candidates(folder: Path) -> list[Path]:
    paths = sorted(path for path in folder.iterdir() if path.is_file() and path.suffix.lower() in SUFFIXES)
    return [member for path in paths[:MOST_FILES] for member in _members(path) if not NOT_DATA.search(member.name)]


def discover(path: Path, limits: Limits) -> Found:
    inside = _candidates(path) if path.is_dir() else _members(path) if path.is_file() else [path]
    if len(inside) == 1:  # taken at its word, so that its own fault is the one reported
        only = inside[0]
        is_xml = files.content_kind(only) == "xml"
        records = {only: xml_format(only, limits) if is_xml else table_format(_open(only, limits))}
        beside = [other for other in _candidates(only.parent) if other != only] if only.is_file() else []
        sides = _sorted_out([other for other in beside if _named_side(other)], limits)[1]
    else:
        records, sides = _sorted_out(inside, limits)
    if not records:
        raise InputError(
            f"{path}: no file of records was recognised among {listing(each.name for each in inside) or 'no files'}. "
            "Run `venuemix init` on the file itself to see why."
        )
    first = min(
        records,
        key=lambda one: (PREFERENCE.index(records[one].name), "output" not in one.name, "final" not in one.name),
    )
    form = records[first]
    together = [
        one for one in records if records[one] is form and _pattern(one) == _pattern(first) and not form.xml_roots
    ]
    found = Found(form, together or [first])
    for side, key in sorted(sides.items(), key=lambda item: not re.search("final|output|common", item[0].name)):
        if key in form.keys:
            found.sides.setdefault(key, side)
    found.unused = [one for one in inside if one not in (*found.records, *found.sides.values())]
    return found
