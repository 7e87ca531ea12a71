"""`venuemix run`: the bundled workflow, in any folder."""

import os
import subprocess
import sys
from pathlib import Path

from venuemix.config_file import read_yaml, workflow_folder
from venuemix.stages.jobs import Run

QUIET_VARIABLE = "VENUEMIX_LAUNCHED"  # tells the Snakefile that the reports' paths or the faults will be printed here
TARGETS = ("all", "degree_tables", "papers")
# With one of these the reports are not where the config says, or are not made at all.
ELSEWHERE = {
    "-n",
    "--dry-run",
    "--dryrun",
    "-d",
    "--directory",
    "-C",
    "--config",
    "--configfile",
    "--until",
    "-U",
    *TARGETS[1:],
}


def _with_bundled_profile(options: list[str]) -> list[str]:
    options = [
        part for option in options for part in (option.split("=", 1) if option.startswith("--profile=") else [option])
    ]
    bundled = str(workflow_folder() / "workflow" / "profiles" / "slurm")
    pairs = zip(["", *options], options, strict=False)
    return [bundled if pair == ("--profile", "slurm") and not Path("slurm").is_dir() else pair[1] for pair in pairs]


def launch(arguments: list[str]) -> int:
    first = arguments[0] if arguments else "-"
    is_result = Path(first).name in ("summary.json", "report.html", "report.pdf") or Path(first).parent.name == "tables"
    config = None if first.startswith("-") or first in TARGETS or is_result else Path(first)
    options = _with_bundled_profile(arguments[bool(config) :])
    given = {option.split("=")[0] for option in options}
    overrides = read_yaml(config) if config else {}
    run = None if given & {"--config", "-C"} else Run(overrides, [config] if config else [])
    command = [sys.executable, "-m", "snakemake", *(["--configfile", str(config)] if config else [])]
    command += [] if given & {"--profile", "--executor", "-e"} else ["--cores", "all"]
    command += [] if given & {"-n", "--dry-run", "--dryrun", "-q", "--quiet"} else ["--quiet", "reason", "host"]
    command += ["--snakefile", str(workflow_folder() / "Snakefile"), *options]
    prints = run is not None and not given & ELSEWHERE and not is_result
    earlier_faults = run.fault_stamps() if run else set()
    with subprocess.Popen(command, env=os.environ | {QUIET_VARIABLE: "1" * prints}) as snakemake:
        while snakemake.returncode is None:
            try:
                snakemake.wait()
            except KeyboardInterrupt:  # Snakemake got it too, and is tidying up
                continue
    if run and prints and snakemake.returncode == 0:
        print(run.finished(), end="")
    elif run and prints:
        print(run.faults(apart_from=earlier_faults), end="", file=sys.stderr)
    return snakemake.returncode
