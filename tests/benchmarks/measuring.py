"""What the benchmarks share: their cities, a stopwatch for whole processes, and their tables."""

import importlib
import json
import os
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

import psutil
import yaml

ROOT = Path(__file__).parents[2]
FOLDER = Path(os.environ.get("VENUEMIX_BENCH_FOLDER", ROOT / "results" / "benchmarks")).resolve()
PORTLAND = int(os.environ.get("VENUEMIX_BENCH_HOUSEHOLDS", 632_626))
REPEATS = int(os.environ.get("VENUEMIX_BENCH_REPEATS", 3))


class Measured(NamedTuple):
    seconds: float
    gigabytes: float
    output: str

    def __str__(self):
        return f"{self.seconds:.1f} s, {self.gigabytes:.2f} GB"


def _family_bytes(process):
    total = 0
    with suppress(psutil.Error):
        for member in (process, *process.children(recursive=True)):
            with suppress(psutil.Error):
                total += member.memory_info().rss
    return total


def measure(*command, cwd=None):
    """Wall time, and peak memory: the greater of one process's exact peak and the sampled sum over all of them."""
    with tempfile.TemporaryFile("w+") as output, tempfile.TemporaryFile("w+") as errors:
        started, peak, polls = time.perf_counter(), 0, 0
        process = psutil.Popen([sys.executable, *map(str, command)], cwd=cwd, stdout=output, stderr=errors)
        while not (ended := os.wait4(process.pid, os.WNOHANG))[0]:
            if (polls := polls + 1) % 25 == 0:
                peak = max(peak, _family_bytes(process))
            time.sleep(0.01)
        seconds = time.perf_counter() - started
        output.seek(0)
        errors.seek(0)
        if ended[1]:
            sys.exit(f"{command} failed:\n{errors.read()[-3000:]}")
        exact = ended[2].ru_maxrss * (1 if sys.platform == "darwin" else 1024)
        return Measured(seconds, max(peak, exact) / 1e9, output.read())


def median(runs):
    return sorted(runs)[len(runs) // 2]


def city_file(households, text_ids=False):
    """A demo city as CSV. It is written once and kept."""
    folder = FOLDER / f"city-{households}-{'text' if text_ids else 'numeric'}"
    if not (folder / "households.csv").exists():
        flags = ["--households", str(households), "--force", *["--numeric-ids"] * (not text_ids)]
        subprocess.run([sys.executable, "-m", "venuemix", "demo", folder, *flags], check=True, capture_output=True)
    return folder / "activities.csv"


def config_file(records, households=None, **sections):
    path = FOLDER / "city.yaml"
    dataset = {"name": "city", "records": str(records), "households": households and str(households)}
    path.write_text(yaml.safe_dump({"datasets": [dataset], **sections}))
    return path


def describe(config):
    return measure("-m", "venuemix", "describe", config, "--json")


def peer(name, records, slot_minutes=60):
    return measure(Path(__file__).with_name("peers.py"), name, records, slot_minutes * 60)


def check_same_structure(ours, peers_run):
    for name, value in json.loads(peers_run.output).items():
        if abs(ours[name] - value) > 1e-9 * value:
            sys.exit(f"The answers differ: {name} is {ours[name]}, and {value} by the peer.")


def public_data(name):
    """A public data set's folder, or None."""
    if os.environ.get("VENUEMIX_DATA"):
        return Path(os.environ["VENUEMIX_DATA"]).resolve() / name
    print(f"({name} is skipped: set VENUEMIX_DATA to the folder of public data sets)", file=sys.stderr)
    return None


def run_benchmark(name):
    benchmark = importlib.import_module(f"tests.benchmarks.{name}")
    print(f"\n{benchmark.__doc__.splitlines()[0]}\n", flush=True)
    benchmark.main()


def header(*cells):
    row(*cells)
    row(*["---"] * len(cells))


def row(*cells):
    print(f"| {' | '.join(map(str, cells))} |", flush=True)
