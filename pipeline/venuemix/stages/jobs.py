"""What the Snakefile needs to lay out a run. It loads no heavy library, as every job parses it again."""

import errno
import hashlib
import json
import sys
from collections.abc import Iterable, Mapping
from functools import cache
from pathlib import Path
from typing import IO, Any

from venuemix.config import Config, Dataset
from venuemix.config_file import read_yaml, resolve_config
from venuemix.errors import InputError
from venuemix.stages.layout import Layout
from venuemix.stages.sizing import Sizing, input_files

PACKAGE = Path(__file__).parents[1]
LAYERS = ("records", "contacts", "models", "planning", "report", "papers")
MODELLING = ("seed", "disease", "models", "uncertainty", "simulation", "impact")
# For each stage: the sections of the config that it sees, and the last layer whose code it depends on.
STAGES = {
    "read": (("datasets", "limits"), "records"),
    "part": (("datasets", "contacts"), "contacts"),
    "degrees": (("datasets", "contacts"), "contacts"),
    "epidemics": ((*MODELLING, "maps", "networks", "limits"), "planning"),
    "options": ((*MODELLING, "scenarios"), "planning"),
    "simulate": (("seed", "impact"), "planning"),
    "summary": (tuple(Config.model_fields), "planning"),
    "report": ((), "report"),
    "comparison": (("datasets", "report"), "report"),
    "papers": (("seed",), "papers"),
}


@cache
def code_version(last_layer: str) -> str:
    """Snakemake does not see edits to imported code, so a hash of it is among each rule's params."""
    skipped, digest = {"bundled", *LAYERS[LAYERS.index(last_layer) + 1 :]}, hashlib.sha256()
    for file in sorted(PACKAGE.rglob("*.*")):
        if file.is_file() and not {"__pycache__", *skipped} & set(file.relative_to(PACKAGE).parts):
            digest.update(file.read_bytes())
    return digest.hexdigest()[:16]


class Run:
    """One run of the workflow over all of a config's data sets."""

    def __init__(self, overrides: Mapping[str, Any], config_files: Iterable[Path | str] = ()) -> None:
        files = [Path(file) for file in config_files]
        for file in files:
            read_yaml(file)  # for the faults that Snakemake's own reader lets through
        self.config = resolve_config(overrides, ", ".join(file.name for file in files) or "config.yaml")
        self.results = Path(self.config.results)
        self.datasets: dict[str, Dataset] = {dataset.name: dataset for dataset in self.config.datasets}
        self.sizing = {name: Sizing.of(dataset, self.config) for name, dataset in self.datasets.items()}
        self._lock: IO[str] | None = None

    def layout(self, name: str) -> Layout:
        return Layout(self.results / name)

    def targets(self) -> list[Path]:
        reports = [self.layout(name).report(suffix) for name in self.datasets for suffix in ("html", "pdf")]
        return reports + ([self.results / "comparison.html"] if len(self.datasets) > 1 else [])

    def every_file(self) -> list[Path]:
        """Asking for the tables too brings back any that a user has deleted."""
        layouts = [self.layout(name) for name in self.datasets]
        tables = [
            table
            for layout in layouts
            for stage in ("degrees", "epidemics", "summary")
            for table in layout.tables(stage)
        ]
        return [*self.targets(), *tables, *(layout.figures for layout in layouts)]

    def inputs(self, name: str) -> list[Path]:
        return input_files(self.datasets[name])

    def input_stamps(self, name: str) -> str:
        """Snakemake notices only newer files. This also catches one replaced by an older one."""
        return str([(file.stat().st_size, file.stat().st_mtime_ns) for file in self.inputs(name)])

    def parts(self, name: str) -> list[Path]:
        count = self.sizing[name].parts
        return [self.layout(name).part(index, count) for index in range(count * (count > 1))]

    def batches(self, name: str) -> list[Path]:
        count = self.sizing[name].batches
        return [self.layout(name).batch(index, count) for index in range(count)]

    def settings(self, stage: str, name: str | None = None) -> str:
        """The stage's slice of the config as JSON, so that a change elsewhere does not make it run again.

        Defaults are left out, which keeps the commands in Snakemake's messages short.
        """
        changed = self.config.model_dump(mode="json", by_alias=True, exclude_defaults=True)
        if name is not None:
            unseen = {"read": {"label", "sample_fraction"}, "part": {"label"}, "degrees": {"label"}}.get(stage)
            changed["datasets"] = [self.datasets[name].model_dump(mode="json", exclude_defaults=True, exclude=unseen)]
            if "scenarios" in changed:
                changed["scenarios"] = [one for one in changed["scenarios"] if name in one.pop("datasets", [name])]
        if stage == "read":
            changed.get("limits", {}).pop("map_cells", None)
        seen = {section: changed[section] for section in STAGES[stage][0] if changed.get(section, {}) != {}}
        return json.dumps(seen, separators=(",", ":"))

    def code(self, stage: str) -> str:
        return code_version(STAGES[stage][1])

    def _fault_files(self) -> list[Path]:
        folders = [self.results / name / "logs" for name in self.datasets] + [self.results / "logs"]
        return [file for folder in folders for file in sorted(folder.glob("*.error"))]

    def start(self) -> None:
        """Hold the results folder with a lock that dies with the process, which Snakemake's own does not."""
        self.results.mkdir(parents=True, exist_ok=True)
        if sys.platform != "win32":
            import fcntl

            self._lock = (self.results / ".lock").open("w")
            try:
                fcntl.flock(self._lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
            except OSError as error:  # other errors mean a file system without locks
                if error.errno in (errno.EAGAIN, errno.EACCES):
                    raise InputError(
                        f"{self.results}: another run is writing here. Wait, or change 'results'."
                    ) from None
        for file in self._fault_files():
            file.unlink()

    def fault_stamps(self) -> set[tuple[Path, int]]:
        return {(file, file.stat().st_mtime_ns) for file in self._fault_files()}

    def faults(self, apart_from: Iterable[tuple[Path, int]] = ()) -> str:
        """What the failed jobs had to say. On a cluster this is how it reaches the terminal."""
        files = sorted(self.fault_stamps().difference(apart_from))
        messages = dict.fromkeys(file.read_text(encoding="utf-8").strip() for file, _ in files)
        return "".join(f"\nError: {message}\n" for message in messages if message)

    def finished(self, made: Iterable[str] | None = None) -> str:
        """The reports' paths. `made` are the files that the run was for, if that was not everything."""
        wanted = set(self.targets() if made is None else map(Path, made))
        pages = [target for target in self.targets() if target.suffix == ".html" and target in wanted]
        return "".join(f"Report: {page}\n" for page in pages)
