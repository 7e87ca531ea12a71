"""How much work a data set is, judged from the size of its files before any is read."""

import math
from dataclasses import dataclass
from pathlib import Path

from venuemix.config import Config, Dataset
from venuemix.paths import expanded, on_disk

BASE_MB, PART_BASE_MB = 450, 300  # Python and the libraries
# Peak bytes for each stay, and seconds for each million, as the benchmarks' jobs show them, rounded up.
BYTES = {"read": 30, "part": 36, "ids": 8, "join": 18, "city": 45, "city for each slot in an hour": 10}
SECONDS = {"read": 1, "part": 1, "degrees": 1, "epidemics": 5, "options": 5, "simulate": 25, "summary": 1}
STAYS_FOR_A_BATCH = 4_000_000


def input_files(dataset: Dataset) -> list[Path]:
    """Those that exist. The stage that reads reports the others, so that one bad city stops only itself."""
    files = (on_disk(path)[0] for path in expanded(dataset.files()))
    return [file for file in dict.fromkeys(files) if file.is_file()]


def _stays_in(file: Path) -> float:
    suffixes = {suffix.lower() for suffix in file.suffixes}
    bytes_each = 400 if ".xml" in suffixes else 8 if ".parquet" in suffixes else 35
    is_packed = bool(suffixes & {".gz", ".zip", ".bz2", ".xz", ".xlsx"})
    return file.stat().st_size * ((10 if ".xml" in suffixes else 4) if is_packed else 1) / bytes_each


@dataclass(frozen=True)
class Sizing:
    stays: float
    parts: int
    batches: int
    slots_in_an_hour: float
    is_xml: bool
    is_held_whole: bool

    @classmethod
    def of(cls, dataset: Dataset, config: Config) -> "Sizing":
        files = input_files(dataset.model_copy(update=dict.fromkeys(("persons", "households", "locations"))))
        stays = 13.0 * dataset.generate.households if dataset.generate else sum(map(_stays_in, files))
        budget, parts, batches = (config.compute.memory_mb, config.compute.parts, config.compute.simulation_batches)
        room_mb = max(budget - PART_BASE_MB - stays * BYTES["ids"] / 1e6, budget / 4)
        names = " ".join(file.name.lower() for file in files)
        return cls(
            stays=stays,
            parts=max(1, math.ceil(stays * BYTES["part"] / 1e6 / room_mb)) if parts == "auto" else parts,
            batches=min(8, max(1, round(stays / STAYS_FOR_A_BATCH))) if batches == "auto" else batches,
            slots_in_an_hour=max(1, 60 / config.contacts.slot_minutes),
            is_xml=".xml" in names,
            is_held_whole=bool(dataset.generate) or dataset.format in ("trips", "activitysim") or "trip" in names,
        )

    def memory_mb(self, stage: str, attempt: int = 1) -> int:
        """With half as much again to spare, doubled on each retry."""
        building = BYTES["ids"] + BYTES["part"] / self.parts
        read = BYTES["read"] + 400 * self.is_held_whole
        joining = BYTES["join"] + BYTES["part"] * (self.parts == 1)
        city = BYTES["city"] + BYTES["city for each slot in an hour"] * self.slots_in_an_hour
        each = {"read": read, "part": building, "degrees": joining, "report": 10}.get(stage, city)
        return math.ceil(1.5 * (BASE_MB * (1 + (stage == "report")) + self.stays * each / 1e6)) * 2 ** (attempt - 1)

    def minutes(self, stage: str, attempt: int = 1) -> int:
        """Five times the time on one core, and ten minutes for starting and compiling."""
        seconds = 100 if stage == "read" and self.is_xml else SECONDS.get(stage, 0)
        if stage in ("epidemics", "options"):  # each policy passes over all the members of all the stretches
            seconds *= math.ceil(self.slots_in_an_hour / 2)
        return math.ceil(10 + 5 * seconds * self.stays / 1e6 / 60) * attempt
