"""What a reader is given: the data set's keys, its files as tables, and the account."""

from collections.abc import Callable, Collection, Iterator, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from venuemix.config import Dataset, Limits
from venuemix.errors import InputError
from venuemix.paths import expanded
from venuemix.records import columns
from venuemix.records.account import Account
from venuemix.records.columns import Roles
from venuemix.records.stays import StayBlock
from venuemix.records.tables import Table, open_table

# A column chosen for one of these may be in a side file and not in the records.
SIDE_ROLES = {"household", "weight", "size", "zone", "x", "y"}


@dataclass
class Reading:
    dataset: Dataset
    limits: Limits
    known_names: Collection[str]
    keep: Callable[[StayBlock], None] = lambda block: None
    kept: Callable[[], Iterator[StayBlock]] = lambda: iter(())
    data: list[Any] = field(default_factory=list)  # tables in memory, read in place of the files
    side_data: dict[str, Any] = field(default_factory=dict)
    account: Account = field(default_factory=Account)
    _unmet: dict[str, InputError | None] = field(default_factory=dict)

    @property
    def paths(self) -> list[Path]:
        return [] if self.data else expanded(self.dataset.records)

    @property
    def origin(self) -> str:
        return ", ".join(self.dataset.records) or self.dataset.name

    def table(self, path: Path) -> Table:
        return open_table(path, self.dataset, self.limits, self.account, self.known_names)

    def tables(self) -> Iterator[Table]:
        yield from map(self.table, self.paths)
        for data in self.data:
            yield self._memory_table(self.origin, data)

    def side_table(self, key: str) -> Table:
        path = getattr(self.dataset, key)
        if key in self.side_data:
            return self._memory_table(path, self.side_data[key])
        own = self.dataset.model_copy(update={"delimiter": None, "sheet": None})
        return open_table(Path(path), own, self.limits, self.account, self.known_names)

    @staticmethod
    def _memory_table(origin: str, data: Any) -> Table:
        from venuemix.records.arrow_tables import memory_table

        return memory_table(origin, data)

    def match(
        self, table: Table, roles: Roles, positions: Mapping[str, int] | None = None, side: bool = False
    ) -> dict[str, int]:
        """Column numbers by role. The data set's `columns` apply to a side file where it has them by name."""
        has_side_file = bool(self.dataset.persons or self.dataset.households or self.dataset.locations)
        chosen: dict[str, str | int | None] = {}
        for role, choice in self.dataset.columns.items():
            try:
                if role not in roles or (side and isinstance(choice, int)):
                    continue
                if choice is not None:
                    columns.chosen_column(table, role, choice)
                chosen[role], self._unmet[role] = choice, None
            except InputError as error:
                if not (side or (has_side_file and role in SIDE_ROLES)):
                    raise
                self._unmet.setdefault(role, error)
        found = columns.match_columns(table, roles, chosen, positions)
        if table.header and not side:
            taken = {role: table.header[index] for role, index in found.items() if role not in chosen}
            if renamed := [f"{name!r} as {role}" for role, name in taken.items() if name.casefold() != role]:
                self.account.note(f"Columns matched by name: {', '.join(renamed)}.")
        return found

    def check_choices_were_used(self) -> None:
        for role, choice in self.dataset.columns.items():
            if choice is not None and role not in self._unmet:
                raise InputError(f"{self.origin}: columns.{role} applies to none of these files. Remove it.")
            if error := self._unmet.get(role):
                raise error
