import numpy as np
import pytest
import venuemix
from venuemix.cli import main
from venuemix.config_file import load_config
from venuemix.stages.describe import described_city

from tests.helpers.cities import city_of


def test_the_seed_alone_sets_the_city():
    assert venuemix.demo_records(200, 3).equals(venuemix.demo_records(200, 3))
    assert not venuemix.demo_records(200, 3).equals(venuemix.demo_records(200, 4))


def test_everyone_has_a_whole_day_that_begins_and_ends_at_home():
    stays = venuemix.demo_records(2000).assign(end=lambda stays: stays.start + stays.duration)
    days = stays.groupby("person")
    assert (days.start.first() == 0).all() and (days.end.last() == 86400).all() and (stays.duration > 0).all()
    assert set(days.purpose.first()) == set(days.purpose.last()) == {"home"}
    assert not (stays.start < days.end.shift()).any()
    assert set(stays.purpose) == {"home", "school", "work", "shop", "leisure"}


def test_visits_have_a_light_tail_and_point_sizes_a_heavy_one():
    city = city_of(generate={})
    sizes = np.repeat(city.point_size, city.point_count.astype(int))
    # An exponential tail puts the largest of n values near ln n, about 10, times the mean.
    assert city.visits.max() < 10 * city.visits.mean() and sizes.max() > 40 * sizes.mean()
    assert city.source.synthetic and np.isfinite(city.households.x).all()


@pytest.mark.parametrize("flags", [[], ["--numeric-ids"]])
def test_the_command_writes_the_same_city_and_overwrites_none(flags, tmp_path):
    assert main(["demo", str(tmp_path), "--households", "300", *flags]) == 0
    config = load_config(tmp_path / "city.yaml")
    assert described_city(config.datasets[0], config).structure == city_of(generate={"households": 300}).structure
    assert main(["demo", str(tmp_path)]) == 1
