"""The households and persons of a reading, and what is known of each household."""

import numpy as np

from venuemix.arrays import Array, grown
from venuemix.errors import InputError
from venuemix.records.context import Reading
from venuemix.records.ids import IdTable
from venuemix.records.side_files import SideFiles, SideRows
from venuemix.records.stays import Households
from venuemix.records.text import Text

BLANKS = {"size": np.nan, "x": np.nan, "y": np.nan, "zone": -1, "home": -1, "weight": np.nan}
BLANKS |= {"weight_sum": 0.0, "weight_rows": 0.0, "weight_low": np.inf, "weight_high": -np.inf}


class Census:
    def __init__(self, reading: Reading, side_files: SideFiles) -> None:
        self._reading, self._side_files = reading, side_files
        self.households, self.persons, self.zones = IdTable(large=True), IdTable(large=True), IdTable()
        self._facts: dict[str, Array] = {}
        self.names_households = self.names_persons = False
        self._alone = IdTable()  # persons without a household, in records where others have one

    def fact(self, name: str) -> Array:
        """A writable array with one item for each household so far."""
        blank = BLANKS[name]
        known = self._facts.get(name, np.empty(0, np.int32 if isinstance(blank, int) else float))
        self._facts[name] = grown(known, len(self.households), blank)
        return self._facts[name][: len(self.households)]

    def _household_ids(self, household: Text | None, person: Text | None) -> Text:
        if person is None:
            assert household is not None
        elif household is None or household.is_empty().any():
            if (listed := self._side_files.households_of(person)) is not None:
                household = listed if household is None else household.replaced(household.is_empty(), listed)
            if household is None:
                return person
            if (alone := household.is_empty()).any():
                self._alone.add(person.take(alone))
                self.names_households |= not alone.all()
                return household.replaced(alone, Text.joined("person ", person))
        self.names_households = True
        return household

    def enrol(self, household: Text | None, person: Text | None) -> tuple[Array, Array]:
        """Codes of households and persons. A person's id need be unique only within the household."""
        households = self.households.add(self._household_ids(household, person))
        self.names_persons |= person is not None
        return households, self.persons.add(Text.repeat("", len(households)) if person is None else person, households)

    def weigh(self, households: Array, weights: Array) -> None:
        np.add.at(self.fact("weight_sum"), households, weights)
        np.add.at(self.fact("weight_rows"), households, 1.0)
        np.minimum.at(self.fact("weight_low"), households, weights)
        np.maximum.at(self.fact("weight_high"), households, weights)

    def learn(self, households: Array, rows: SideRows, replace: bool = True) -> None:
        """Take the sizes, coordinates and zones in `rows`. A household code of -1 is passed over."""
        facts = {role: (values, np.isfinite(values)) for role, values in rows.numbers.items() if role != "weight"}
        if "zone" in rows.text:
            facts["zone"] = self.zones.add(rows.text["zone"]), ~rows.text["zone"].is_empty()
        for name, (values, given) in facts.items():
            known = self.fact(name)
            given &= (households >= 0) & (values >= 1 if name == "size" else True)
            if not replace:
                given &= known[households] < 0 if name == "zone" else np.isnan(known[households])
            known[households[given]] = values[given]

    def read_rosters(self, households_file_adds: bool) -> None:
        """Add those who stay in. MATSim's households file is only a look-up, as it may list a whole region."""
        in_records = len(self.households)
        for key in ("persons", "households"):
            if path := getattr(self._reading.dataset, key):
                listed = np.zeros(in_records, bool)
                for rows in self._side_files.rows(key):
                    codes = self._roster_codes(path, rows, adds=key == "persons" or households_file_adds)
                    listed[codes[(codes >= 0) & (codes < in_records)]] = True
                    self._learn_from_roster(codes, rows, key)
                self._check_overlap(path, listed)
        if added := len(self.households) - in_records:
            unit = "household" if self.names_households else "person"
            self._reading.account.note(f"The roster adds {added:,} {unit}(s) who have no stay in the records.")

    def _roster_codes(self, path: str, rows: SideRows, adds: bool) -> Array:
        household, person = rows.text.get("household"), rows.text.get("person")
        if household is None and self.names_households and self._side_files.households_of(Text.of([])) is None:
            raise InputError(f"{path}: the records name households, so this roster needs a household column too.")
        if person is None and not self.names_households:
            raise InputError(
                f"{path}: nothing says who lives in these households. Give the records a household column, "
                "or add a 'persons' file that has one."
            )
        if adds and person is not None:
            if not self.names_persons:  # the stays are of whole households, each entered as one unnamed person
                self.persons = IdTable()
            return self.enrol(household, person)[0]
        assert household is not None
        return self.households.add(household) if adds else self.households.find(household)

    def _learn_from_roster(self, codes: Array, rows: SideRows, key: str) -> None:
        self.learn(codes, rows)
        if "home" in rows.text:
            self.learn(codes, self._side_files.about_locations(rows.text["home"]), replace=False)
        if "weight" in rows.numbers:
            known = codes >= 0
            if key == "households":
                self.fact("weight")[codes[known]] = rows.numbers["weight"][known]
            else:
                self.weigh(codes[known], rows.numbers["weight"][known])

    def _check_overlap(self, path: str, listed: Array) -> None:
        if not listed.any():
            raise InputError(
                f"{path}: none of its ids is in the records, whose first is {self.households.ids[0]!r}. "
                "Ids are compared as text: write them alike in both, or name the right file."
            )
        if not listed.all():
            self._reading.account.warnings[f"not in {path}"] = (
                f"{np.count_nonzero(~listed):,} households of the records are not in the roster. They are counted; "
                "if they are there under another spelling, they are counted twice."
            )

    def _weights(self) -> Array:
        weight, warnings = self.fact("weight").copy(), self._reading.account.warnings
        if "weight_rows" in self._facts:
            low, high, rows = self.fact("weight_low"), self.fact("weight_high"), self.fact("weight_rows")
            from_rows = np.isnan(weight) & (rows > 0)
            weight[from_rows] = np.where(low == high, low, self.fact("weight_sum") / np.maximum(rows, 1))[from_rows]
            if varied := np.count_nonzero(from_rows & (low < high)):
                self._reading.account.note(f"{varied:,} households have rows of unequal weight and take the mean.")
        unknown = np.isnan(weight)
        if unknown.all():
            return np.ones(len(weight))
        if not weight[~unknown].any():
            raise InputError(f"{self._reading.origin}: every weight is 0. Mend them, or set columns: {{weight: null}}.")
        if unknown.any():
            weight[unknown] = weight[~unknown].mean()
            warnings["weights"] = f"{np.count_nonzero(unknown):,} households have no weight and take the mean one."
        self._reading.account.note("Households are weighted by the survey weights.")
        return weight

    def finish(self) -> Households:
        account, size = self._reading.account, self.fact("size")
        if not self.names_households:
            account.note("The records name no household, so each person counts as one.")
            size[:] = 1
        elif self.names_persons:
            seen = np.bincount(self.persons.scopes, minlength=len(size))
            size[:] = np.fmax(size, np.where(seen > 0, seen, np.nan))
        if len(self._alone) and self.names_households:
            account.warnings["no household"] = f"{len(self._alone):,} persons have no household and count as one each."
        return Households(self._weights(), size, self.fact("x"), self.fact("y"), self.fact("zone"))
