"""Match a table's columns to the roles that a reader needs."""

from collections.abc import Iterable, Mapping, Sequence

from venuemix.errors import InputError, did_you_mean, listing
from venuemix.records.layout import name_and_unit, plain_name
from venuemix.records.tables import Table

# Each role with the names that it goes by, best first, as one string of plain names.
Roles = Mapping[str, str]

HOUSEHOLD = "household householdid hid hhid hh hhno householdno householdnumber houseid sampno"
PERSON = "person personid pid perid pno perno personno personnum userid user agent agentid individual individualid"
LOCATION = "location locationid lid locid venue venueid place placeid facility facilityid poi poiid spotid"
PURPOSE = "purpose activitytype acttype activitypurpose activity type category venuecategory"
WEIGHT = "weight hhweight householdweight surveyweight hhexpfac expansionfactor"
X = "x longitude lon lng long easting"
Y = "y latitude lat northing"


def names_in(*role_sets: Roles) -> set[str]:
    return {name for roles in role_sets for names in roles.values() for name in names.split()}


def find_column(table: Table, names: Iterable[str]) -> int | None:
    header = [cell[:100] for cell in table.header or []]
    whole, without_unit = [plain_name(cell) for cell in header], [name_and_unit(cell)[0] for cell in header]
    for name in names:
        for spellings in (whole, without_unit):
            if spellings.count(name) > 1:
                raise InputError(
                    f"{table.origin}: two columns are named {header[spellings.index(name)]!r}. Rename one, or "
                    "give the number of the right one in 'columns'."
                )
            if name in spellings:
                return spellings.index(name)
    return None


def roles_found(table: Table, roles: Roles) -> dict[str, int]:
    found = {role: find_column(table, names.split()) for role, names in roles.items()}
    return {role: index for role, index in found.items() if index is not None}


def chosen_column(table: Table, role: str, choice: str | int) -> int:
    header = table.header or []
    if isinstance(choice, int):
        if choice > table.width:
            raise InputError(f"{table.origin}: columns.{role} is {choice}, but the table has {table.width} columns.")
        return choice - 1
    index = header.index(choice) if header.count(choice) == 1 else find_column(table, [plain_name(choice)])
    if index is None:
        raise InputError(
            f"{table.origin}: columns.{role} names the column {choice!r}, which is not there."
            f"{did_you_mean(choice, header)} {_what_is_there(table)}"
        )
    return index


def match_columns(
    table: Table, roles: Roles, chosen: Mapping[str, str | int | None], positions: Mapping[str, int] | None = None
) -> dict[str, int]:
    """Column numbers by role. The user's choices win, then the header, or `positions` where there is none."""
    for role in chosen:
        if role not in roles:
            raise InputError(
                f"{table.origin}: '{role}' in 'columns' is not one of our names for this format: {', '.join(roles)}."
                f"{did_you_mean(role, roles)} Write each as 'our name: theirs'."
            )
    picked = {role: chosen_column(table, role, choice) for role, choice in chosen.items() if choice is not None}
    free = {role: names for role, names in roles.items() if role not in chosen}
    found = roles_found(table, free) if table.header else dict(positions or {})
    unclaimed = {
        role: index
        for role, index in found.items()
        if role in free and index < table.width and index not in picked.values()
    }
    return unclaimed | picked


def require(table: Table, found: Mapping[str, int], *needs: str | Sequence[str]) -> None:
    """Each need is a role, or several of which one will do."""
    choices = [[need] if isinstance(need, str) else need for need in needs]
    if unmet := [options for options in choices if not any(role in found for role in options)]:
        raise InputError(
            f"{table.origin}: no column for {', nor for '.join(' or '.join(map(repr, one)) for one in unmet)}. "
            f"{_what_is_there(table)} Add it, or name yours in the data set, as in columns: "
            f"{{{', '.join(f'{options[0]}: YOUR_COLUMN' for options in unmet)}}}."
        )


def _what_is_there(table: Table) -> str:
    if table.header:
        return f"The columns are {listing(table.header, 20)}."
    return f"The table has {table.width} column(s) and no header, so 'columns' takes their numbers, from 1."
