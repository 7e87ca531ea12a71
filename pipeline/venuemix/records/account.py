"""The account of a reading: every row is used or rejected for a named reason."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from venuemix.arrays import Array
from venuemix.errors import InputError

EXAMPLES = 5


@dataclass
class Account:
    read: int = 0
    rejected: dict[str, int] = field(default_factory=dict)
    examples: dict[str, list[str]] = field(default_factory=dict)
    by_design: list[str] = field(default_factory=list)  # reasons that are no fault, such as a filter
    warnings: dict[str, str] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)

    @property
    def used(self) -> int:
        return self.read - sum(self.rejected.values())

    def reject(self, reason: str, place: str, lines: Array, by_design: bool = False) -> None:
        """`place` is a file with its word for a row, such as 'trips.csv, line'."""
        if not len(lines):
            return
        self.rejected[reason] = self.rejected.get(reason, 0) + len(lines)
        examples = self.examples.setdefault(reason, [])
        examples += [f"{place} {line}" for line in lines[: EXAMPLES - len(examples)]]
        if by_design and reason not in self.by_design:
            self.by_design.append(reason)

    def note(self, sentence: str) -> None:
        if sentence not in self.notes:
            self.notes.append(sentence)

    def faults(self) -> dict[str, int]:
        return {reason: count for reason, count in self.rejected.items() if reason not in self.by_design}

    def check(self, origin: str, max_share: float) -> None:
        """Stop where too little of the file is left to stand for the city."""
        faulty = sum(self.faults().values())
        share = faulty / max(1, faulty + self.used)
        shown = self.faults() or self.rejected
        reasons = "; ".join(f"{why} ({count:,}, first at {self.examples[why][0]})" for why, count in shown.items())
        if self.read == 0:
            raise InputError(f"{origin}: there are no records in it. Check that this is the right file.")
        if self.used == 0:
            raise InputError(f"{origin}: no row can be used: {reasons}. Mend the rows or the data set's keys.")
        if share > max_share:
            raise InputError(
                f"{origin}: {faulty:,} of {faulty + self.used:,} rows ({share:.1%}) cannot be used: {reasons}. "
                f"Mend them, or raise the data set's max_rejected_share ({max_share:g}) to go on without them."
            )
        if faulty:
            self.warnings["rejected_rows"] = f"{faulty:,} of {self.read:,} rows could not be used: {reasons}."

    def summary(self) -> dict[str, Any]:
        return {"read": self.read, "used": self.used, "rejected": self.rejected, "examples": self.examples}


class Sieve:
    """The rows of one chunk. A row is rejected once, for the first reason that fits it."""

    def __init__(self, account: Account, place: str, lines: Array, counted: bool = True) -> None:
        self.account, self.place, self.lines = account, place, lines
        self.kept = np.ones(len(lines), bool)
        self._counted = counted
        if counted:
            account.read += len(lines)

    def reject(self, rows: Array, reason: str, by_design: bool = False) -> None:
        if np.count_nonzero(rows):
            rows = rows & self.kept
            if self._counted:
                self.account.reject(reason, self.place, self.lines[rows], by_design)
            self.kept &= ~rows

    def place_of(self, rows: Array) -> str:
        """The file and line of the first marked row."""
        return f"{self.place} {self.lines[np.argmax(rows)]}"
