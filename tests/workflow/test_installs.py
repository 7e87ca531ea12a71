"""The package as users install it, and the target that is not in the default run."""

import subprocess
import sys
import zipfile

import pytest

from tests.helpers.cities import ROOT
from tests.helpers.runs import summary_of, venuemix

pytestmark = pytest.mark.slow
UV = ROOT / ".tools" / "bin" / "uv"


def run(*command, cwd=ROOT):
    done = subprocess.run(command, cwd=cwd, capture_output=True, text=True, timeout=1500, check=False)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


@pytest.mark.parametrize("source", ["wheel", "git"])
def test_an_installed_package_runs_the_demo_in_an_empty_folder(source, tmp_path):
    environment, folder = tmp_path / "an environment", tmp_path / "my city"
    run(sys.executable, "-m", "venv", environment)
    if source == "wheel":
        run(UV, "build", "--wheel", "--out-dir", tmp_path)
        wheel = next(tmp_path.glob("*.whl"))
        assert "venuemix/bundled/workflow/profiles/slurm/config.yaml" in zipfile.ZipFile(wheel).namelist()
        run(
            UV,
            "pip",
            "install",
            "--compile-bytecode",
            "--python",
            environment,
            "--constraint",
            "constraints.txt",
            wheel,
        )
    else:
        run(
            environment / "bin" / "python",
            "-m",
            "pip",
            "install",
            "--constraint",
            "constraints.txt",
            f"git+{ROOT.as_uri()}",
        )
    folder.mkdir()
    assert run(environment / "bin" / "venuemix", "run", cwd=folder).strip() == "Report: results/demo/report.html"
    assert summary_of(folder / "results" / "demo")["structure"]["households"] == 20000
    assert (folder / "results" / "demo" / "figures" / "quarantine_map_bipartite.svg").exists()


def test_the_papers_figures_are_redrawn(tmp_path):
    done = venuemix(tmp_path, "run", "papers")
    assert done.returncode == 0, done.stdout
    counts = {"volz-2005": 4, "davoudi": 5, "xia-2007": 9}
    expected = {f"{paper}-figure-{number + 1}" for paper, count in counts.items() for number in range(count)}
    assert {file.stem for file in (tmp_path / "results" / "papers").glob("*.png")} == expected
