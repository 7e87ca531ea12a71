"""A run that is killed, or that runs out of disk, leaves no half-written result and the next finishes it."""

import resource
import subprocess
import time
from contextlib import suppress

import psutil
import pytest
import yaml

from tests.helpers.runs import DEMO, command, quick_config, run_stages, summary_of, tables_in, venuemix

pytestmark = pytest.mark.slow
CONFIG = quick_config(compute={"parts": 2, "simulation_batches": 2})
STAGES = ("read", "part", "degrees", "epidemics", "options", "simulate", "summary", "report")


@pytest.fixture(scope="module")
def unbroken(tmp_path_factory):
    return tables_in(run_stages(tmp_path_factory.mktemp("unbroken"), CONFIG).folder)


def assert_nothing_half_written(results, unbroken):
    assert all(file.read_bytes() == unbroken[file.name] for file in results.glob("tables/*.csv"))
    assert not (results / "summary.json").exists() or summary_of(results)["format"] == 1
    assert not (results / "report.pdf").exists()


def kill_during(stage, folder):
    """As soon as the stage is seen writing, or else a second after it starts."""
    results, deadline = folder / "results" / "town", time.monotonic() + 300
    with subprocess.Popen(command("run", "city.yaml"), cwd=folder, stderr=subprocess.DEVNULL) as run:
        while not list(results.glob(f"logs/{stage}*.log")):
            assert run.poll() is None and time.monotonic() < deadline, f"the run ended before {stage}"
            time.sleep(0.01)
        started, before = time.monotonic(), set(results.glob("**/.*.partial"))
        while time.monotonic() < started + 1 and set(results.glob("**/.*.partial")) <= before:
            time.sleep(0.002)
        family = [psutil.Process(run.pid), *psutil.Process(run.pid).children(recursive=True)]
        for process in family:
            with suppress(psutil.NoSuchProcess):
                process.kill()
    psutil.wait_procs(family, timeout=5)


def test_a_run_killed_in_each_stage_ends_with_the_same_tables(tmp_path, unbroken):
    (tmp_path / "city.yaml").write_text(yaml.safe_dump(CONFIG))
    results = tmp_path / "results" / "town"
    for stage in STAGES:
        for log in results.glob("logs/*.log"):
            log.unlink()
        kill_during(stage, tmp_path)
        assert_nothing_half_written(results, unbroken)
    done = venuemix(tmp_path, "run", "city.yaml")
    assert done.returncode == 0, done.stdout
    assert "reading the records" not in done.stdout and tables_in(results) == unbroken
    assert (results / "report.pdf").exists() and not list(results.glob("**/.*.partial"))


def test_a_run_that_runs_out_of_disk_says_so_and_the_next_finishes(tmp_path, unbroken):
    for limit in (60_000, 400_000):  # too small for the stays, and then for the report
        done = venuemix(
            tmp_path,
            "run",
            "city.yaml",
            config=CONFIG,
            preexec_fn=lambda limit=limit: resource.setrlimit(resource.RLIMIT_FSIZE, (limit, limit)),
        )
        assert done.returncode != 0 and "out of disk space" in done.stdout and "Traceback" not in done.stdout, (
            done.stdout
        )
        assert_nothing_half_written(tmp_path / "results" / "town", unbroken)
        assert not list(tmp_path.glob("results/**/.*.partial"))
    assert venuemix(tmp_path, "run", "city.yaml").returncode == 0
    assert tables_in(tmp_path / "results" / "town") == unbroken


def test_bad_cities_do_not_cost_a_good_one_its_results(tmp_path, unbroken):
    (tmp_path / "empty.csv").touch()
    bad = [{"name": name, "records": f"{name}.csv"} for name in ("empty", "missing")]
    done = venuemix(tmp_path, "run", "city.yaml", config=quick_config(*bad, DEMO))
    assert (
        done.returncode != 0
        and "empty.csv: the file is empty" in done.stdout
        and "missing.csv: no such file" in done.stdout
    )
    assert (
        tables_in(tmp_path / "results" / "town") == unbroken and (tmp_path / "results" / "town" / "report.pdf").exists()
    )
