"""Each public data set, from `init` on, against the counts that its source states."""

import numpy as np
import pytest
import yaml

from tests.helpers.cities import city_of, suggested_keys
from tests.helpers.runs import summary_of, venuemix

COUNTS = {
    "activitysim-mtc-parquet": {"read": 23583, "persons": 8212, "households": 5000},
    "activitysim-semcog-csv": {"read": 172, "persons": 35, "households": 20},
    "loimos-small-city": {"read": 3241, "persons": 100, "households": 100, "locations": 735, "days": 7},
    "matsim-berlin-1pct": {"read": 47793, "persons": 15931, "households": 15931, "locations": 9925},
    "matsim-corsica-events": {"read": 8516, "persons": 1286, "households": 580},
    "matsim-melun": {"read": 21248 + 4592, "used": 21248, "persons": 5704, "households": 3150, "locations": 5055},
    "ndssl-portland-sample": {"read": 100, "persons": 18, "households": 6, "locations": 52},
    "polymod": {"read": 97904, "households": 7290},
    "sociopatterns-workplace": {"read": 78249, "households": 232},
    "tiny": {"read": 17, "households": 4},
}


@pytest.mark.parametrize("name", COUNTS)
def test_the_counts(public_data, name):
    city = city_of(**suggested_keys(public_data / name))
    assert {key: (city.structure | city.records)[key] for key in COUNTS[name]} == COUNTS[name]


def test_polymod(public_data):
    contacts = city_of(**suggested_keys(public_data / "polymod")).contacts
    assert np.count_nonzero(contacts == 0) == 36
    assert (contacts.mean(), (contacts**2).sum() / contacts.sum()) == pytest.approx((13.429904, 21.804727), abs=1e-6)


@pytest.mark.slow
@pytest.mark.parametrize("name", COUNTS)
def test_init_and_then_run_without_an_edit(public_data, name, tmp_path):
    config = venuemix(tmp_path, "init", public_data / name, stderr=None)
    assert config.returncode == 0 and yaml.safe_load(config.stdout)["datasets"][0]["name"] == name
    (tmp_path / "city.yaml").write_text(config.stdout, encoding="utf-8")
    done = venuemix(tmp_path, "run", "city.yaml")
    assert "Traceback" not in done.stdout, done.stdout
    if name == "ndssl-portland-sample":
        assert done.returncode != 0 and "cannot carry an epidemic" in done.stdout
    else:
        assert done.returncode == 0, done.stdout
        assert summary_of(tmp_path / "results" / name)["structure"]["households"] == COUNTS[name]["households"]
