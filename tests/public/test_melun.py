"""Melun against a separate, slow implementation (tests/reference.json), and against EoN."""

import numpy as np
import pandas as pd
import pytest
import venuemix

from tests.helpers import runs
from tests.helpers.cities import REFERENCE, STRUCTURE, structure_of

pytestmark = pytest.mark.xdist_group("melun")
TOLERANCE = {"bipartite": 1e-6, "contact": 1e-4}
TARGET = {"target": "final_size", "value": 0.3}


@pytest.fixture(scope="module")
def records(public_data):
    return public_data / "matsim-melun" / "population.xml.gz"


@pytest.fixture(scope="module")
def melun(records):
    return venuemix.load_city(records)


@pytest.mark.parametrize(("minutes", "name"), [(60, "melun"), (10, "melun_10_minute_slots")])
def test_structure_is_exact(records, minutes, name):
    assert structure_of(records, {"slot_minutes": minutes}) == {key: REFERENCE[name][key] for key in STRUCTURE}


@pytest.mark.parametrize("model", TOLERANCE)
def test_calibration_and_quarantine(melun, model):
    expected = REFERENCE["melun"][model]
    for cell in expected["quarantine"]:
        epidemic = venuemix.fit(melun, model, latent_days=cell["latent_days"], calibrate=TARGET)
        for name in ("transmissibility", "r0", "final_size"):
            assert epidemic.summary[name] == pytest.approx(expected[name], rel=TOLERANCE[model] / 10)
        ours = epidemic.quarantine_map([cell["alpha"]], [cell["delay_days"]]).final_size[0]
        assert ours == pytest.approx(cell["final_size"], rel=TOLERANCE[model])


@pytest.mark.parametrize(
    ("tau", "mean", "spread"), [(0.002, 0.1518, 0.031), (0.005, 0.3096, 0.013), (0.02, 0.4282, 0.006)]
)
def test_the_simulator_meets_600_runs_of_eon(melun, tau, mean, spread):
    sizes = venuemix.simulate(
        melun, 2000, initial_households=30, calibrate={"target": "transmissibility", "value": tau}
    ).final_size
    assert sizes.mean() == pytest.approx(mean, abs=3 * spread * np.sqrt(1 / 600 + 1 / 2000))
    # At τ = 0.005 one run in 2,000 dies out, which by itself would decide the spread of so many.
    assert np.median(sizes.to_numpy().reshape(10, -1).std(axis=1)) == pytest.approx(spread, rel=0.15)


@pytest.mark.slow
def test_a_config_of_a_few_lines_runs_to_the_maps(records, tmp_path):
    config = {
        "datasets": [{"name": "melun", "records": str(records)}],
        "disease": {"calibrate": TARGET},
        "maps": {"alpha": [1, 0.99, 0.95, 0.8], "delay_days": [0, 10, 30]},
    }
    done = runs.venuemix(tmp_path, "run", "city.yaml", config=config)
    assert done.returncode == 0, done.stdout
    cells = pd.read_csv(tmp_path / "results/melun/tables/quarantine_map.csv").set_index(
        ["model", "alpha", "delay_days"]
    )
    for model, tolerance in TOLERANCE.items():
        for cell in REFERENCE["melun"][model]["quarantine"][:-1]:
            assert cells.final_size[model, cell["alpha"], cell["delay_days"]] == pytest.approx(
                cell["final_size"], abs=tolerance
            )
    assert runs.summary_of(tmp_path / "results/melun")["structure"]["largest_group_share"] == pytest.approx(
        0.62, abs=0.005
    )
