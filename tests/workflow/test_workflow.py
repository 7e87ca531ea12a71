"""The workflow as users run it."""

import json
import re
import subprocess
import sys

import pandas as pd
import pytest
import yaml
from venuemix.cli import main
from venuemix.config import Config
from venuemix.stages.jobs import Run
from venuemix.stages.sizing import Sizing

from tests.helpers.cities import ROOT, STRUCTURE, TINY
from tests.helpers.runs import DEMO, quick_config, run_stages, summary_of, tables_in, venuemix

ODD_NAME = "Saint-Étienne's $1"
CONFIG = quick_config(DEMO, {"name": ODD_NAME, "records": "my records.csv"}, results="my results")


def jobs_to_run(folder, config):
    done = venuemix(folder, "run", "city.yaml", "--dry-run", config=config)
    assert done.returncode == 0, done.stdout
    return set(re.findall(r"^(\w+) +\d+$", done.stdout, re.MULTILINE)) - {"all", "total"}


@pytest.fixture(scope="module")
def finished(tmp_path_factory):
    folder = tmp_path_factory.mktemp("two cities")
    (folder / "my records.csv").write_bytes(TINY.read_bytes())
    done = venuemix(folder, "run", "city.yaml", "--cores", "8", config=CONFIG)
    assert done.returncode == 0, done.stdout
    return folder, done.stdout


@pytest.mark.xdist_group("workflow")
class TestTwoCities:
    def test_the_results_that_scripts_rely_on(self, finished):
        results = finished[0] / "my results" / ODD_NAME
        summary = summary_of(results)
        assert summary["format"] == 1 and [summary["structure"][name] for name in STRUCTURE] == [4, 8, 3, 1.5, 2.5]
        assert [summary["records"][name] for name in ("read", "used", "rejected")] == [17, 17, {}]
        assert all({"transmissibility", "r0", "final_size"} <= set(model) for model in summary["models"].values())
        assert "r0_published" in summary["models"]["bipartite"] and list(summary["provenance"]["inputs"]) == [
            "my records.csv"
        ]
        for table, columns in {
            "final_size_map": "model,transmissibility,recovery_rate,r0,final_size",
            "quarantine_map": "model,alpha,delay_days,final_size,points_closed,visits_lost",
        }.items():
            assert (results / "tables" / f"{table}.csv").read_text().splitlines()[0] == columns
        assert len(pd.read_parquet(results / "stays" / "stays.parquet")) == 17
        assert len(list(results.glob("logs/*.log"))) == len(list(results.glob("logs/*.tsv"))) == 7

    def test_it_ends_with_the_reports_paths(self, finished):
        pages = [line.removeprefix("Report: ") for line in finished[1].splitlines()[-3:]]
        assert pages == [
            "my results/town/report.html",
            f"my results/{ODD_NAME}/report.html",
            "my results/comparison.html",
        ]
        assert "Saint-Étienne&#39;s $1" in (finished[0] / pages[2]).read_text()

    def test_a_change_reruns_only_the_stages_that_it_touches(self, finished):
        assert jobs_to_run(finished[0], CONFIG) == set()
        after_structure = {"epidemics", "options", "simulate", "summary", "report", "comparison"}
        assert jobs_to_run(finished[0], CONFIG | {"disease": {"infectious_days": 6}}) == after_structure
        assert jobs_to_run(finished[0], CONFIG | {"contacts": {"slot_minutes": 30}}) == {"degrees", *after_structure}
        assert jobs_to_run(finished[0], CONFIG | {"report": {"title": "New"}}) == {"summary", "report", "comparison"}

    def test_the_stored_config_gives_the_same_tables_however_the_work_is_split(self, finished, tmp_path, monkeypatch):
        monkeypatch.setenv("VENUEMIX_THREADS", "1")
        results = finished[0] / "my results" / "town"
        run_stages(tmp_path, yaml.safe_load((results / "config.yaml").read_text()), parts=3, batches=4)
        assert tables_in(tmp_path) == tables_in(results)
        assert summary_of(tmp_path) == summary_of(results)


@pytest.mark.parametrize(
    ("records", "sections", "words"),
    [
        ("", {}, "a.csv: the file is empty"),
        ("household,start,duration\na,0,60", {}, "a.csv: no column for 'location'"),
        (
            "household,location,start,duration\na,x,0,20000\nb,y,0,20000",
            {},
            "a.csv: no two of its 2 households ever meet",
        ),
        (TINY.read_text(), {"maps": {"alpha": [1.5]}}, "city.yaml: maps.alpha: α = 1.5 is out of range"),
        (
            TINY.read_text(),
            {"disease": {"latent_day": 1}},
            "city.yaml: disease: unknown key 'latent_day'. Did you mean",
        ),
    ],
    ids=["empty file", "missing column", "no one meets", "alpha", "misspelt key"],
)
def test_a_fault_ends_plain_snakemake_in_one_clear_message(records, sections, words, tmp_path):
    (tmp_path / "a.csv").write_text(records)
    (tmp_path / "city.yaml").write_text(yaml.safe_dump({"datasets": [{"name": "a", "records": "a.csv"}], **sections}))
    options = ["--configfile", tmp_path / "city.yaml", "--cores", "8", "--directory", tmp_path]
    done = subprocess.run(
        [sys.executable, "-m", "snakemake", *options], cwd=ROOT, capture_output=True, text=True, check=False
    )
    output = done.stdout + done.stderr
    assert done.returncode != 0 and output.count(f"Error: {words}") == 1 and "Traceback" not in output, output


def test_describe_prints_and_writes_nothing_else(here, capsys):
    (here / "city.yaml").write_text(yaml.safe_dump({"datasets": [{"name": "tiny", "records": str(TINY)}]}))
    assert main(["describe", "city.yaml", "--json"]) == 0
    whole = json.loads(capsys.readouterr().out)
    assert whole["tiny"]["structure"]["points"] == 8 and whole["tiny"]["records"]["stays_too_short"] == 1
    assert main(["describe", "city.yaml"]) == 0
    assert re.search(r"mean contacts a day +2\.5", capsys.readouterr().out)
    (here / "city.yaml").write_text((here / "city.yaml").read_text() + "compute: {parts: 3}")
    assert main(["describe", "city.yaml", "--json"]) == 0
    assert json.loads(capsys.readouterr().out) == whole and [file.name for file in here.iterdir()] == ["city.yaml"]


def test_resources_follow_the_input_the_budget_and_the_attempt():
    def sizing(households, **compute):
        config = Config(datasets=[{"name": "a", "generate": {"households": households}}], compute=compute)
        return Sizing.of(config.datasets[0], config)

    small, large = sizing(20_000), sizing(6_000_000)
    assert (small.parts, small.batches) == (1, 1) and sizing(6_000_000, memory_mb=16000).parts < large.parts
    assert small.memory_mb("simulate") < large.memory_mb("simulate") == large.memory_mb("simulate", attempt=2) / 2
    assert small.minutes("options") < large.minutes("options")


def test_a_second_run_in_the_same_folder_is_refused(here):
    first = Run({})
    first.start()
    done = venuemix(here, "run")
    assert done.returncode == 1 and "another run is writing here" in done.stdout
