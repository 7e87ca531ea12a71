import os
from pathlib import Path

import pytest
from venuemix import machine

machine.limit_threads(2)  # before numpy loads

from hypothesis import settings  # noqa: E402

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=25, database=None)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def public_data():
    if not os.environ.get("VENUEMIX_DATA"):
        pytest.skip("set VENUEMIX_DATA to the folder of public data sets")
    return Path(os.environ["VENUEMIX_DATA"]).resolve()


@pytest.fixture(scope="session")
def demo():
    from tests.helpers.cities import city_of

    return city_of(generate={"households": 1500})


@pytest.fixture
def here(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return tmp_path
