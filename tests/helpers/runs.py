"""Run the workflow: through Snakemake, or its stages straight in this process."""

import json
import subprocess
import sys
from pathlib import Path

import yaml
from venuemix.config import Config
from venuemix.config_file import merged
from venuemix.stages import modelling, reporting, structure
from venuemix.stages.layout import Layout

QUICK = {
    "maps": {
        "transmissibility": {"from": 1e-4, "to": 0.05, "points": 12},
        "recovery_rate": [0.125, 0.25, 0.5],
        "alpha": {"from": 0.9, "to": 1, "points": 9},
        "delay_days": [0, 5, 10, 20, 40],
    },
    "uncertainty": {"samples": 3},
    "simulation": {"runs": 12, "attempts": 150},
}
DEMO = {"name": "town", "generate": {"households": 600}}


def quick_config(*datasets, **sections):
    return merged(QUICK, {"datasets": list(datasets or [DEMO]), **sections})


def run_stages(folder, config, draw=False, parts=1, batches=1):
    config, layout = Config(**config), Layout(Path(folder))
    structure.read(layout, config, 0, 1)
    for part in range(parts * (parts > 1)):
        structure.part(layout, config, part, parts)
    structure.degrees(layout, config, 0, parts)
    modelling.epidemics(layout, config, 0, 1)
    modelling.options(layout, config, 0, 1)
    for batch in range(batches):
        modelling.simulate(layout, config, batch, batches)
    modelling.summary(layout, config, 0, batches)
    if draw:
        reporting.report(layout, config, 0, 1)
    return layout


def command(*arguments):
    return [sys.executable, "-m", "venuemix", *map(str, arguments)]


def venuemix(folder, *arguments, config=None, **options):
    """The finished process, with both its streams in `stdout`."""
    if config is not None:
        (folder / "city.yaml").write_text(yaml.safe_dump(config, allow_unicode=True), encoding="utf-8")
    streams = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT, "text": True}
    return subprocess.run(command(*arguments), cwd=folder, timeout=900, check=False, **streams | options)


def summary_of(folder):
    return json.loads((folder / "summary.json").read_text(encoding="utf-8"))


def tables_in(folder):
    tables = {file.name: file.read_bytes() for file in sorted((folder / "tables").glob("*.csv"))}
    assert len(tables) > 20
    return tables
