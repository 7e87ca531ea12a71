import numpy as np
import pandas as pd
import pytest
import venuemix
from venuemix.config import Config
from venuemix.errors import InputError
from venuemix.planning.epidemics import unmitigated
from venuemix.planning.network_models import partner_degrees

from tests.helpers.cities import TINY, city_of, slow_points, small_city
from tests.helpers.equations import integrate_households
from tests.helpers.runs import QUICK

EQUATIONS = ["bipartite", "contact", "static_network", "generations", "sis"]


@pytest.fixture(scope="module")
def city(demo):
    return venuemix.City(demo)


@pytest.mark.parametrize("model", EQUATIONS)
@pytest.mark.parametrize(
    ("target", "value"), [("r0", 2.5), ("final_size", 0.4), ("doubling_days", 9), ("transmissibility", 0.004)]
)
def test_every_model_meets_every_target(city, model, target, value):
    epidemic = venuemix.fit(city, model, latent_days=2, calibrate={"target": target, "value": value})
    assert epidemic.summary[target] == pytest.approx(value, rel=1e-6)


def test_the_published_r0_misses_an_epidemic(tmp_path):
    degree = np.arange(300)
    pd.DataFrame({"degree": degree, "count": 1e6 * 0.75**degree}).to_csv(tmp_path / "g.csv", index=False)
    city = venuemix.load_city(tmp_path / "g.csv", point_sizes=pd.DataFrame({"degree": [2], "count": [1]}))
    summary = venuemix.fit(city, "bipartite", calibrate={"value": 1.05}).summary
    assert (summary["r0_published"], summary["final_size"]) == pytest.approx((0.9, 0.028), abs=5e-4)


@pytest.mark.parametrize("fraction", [1, 0.25])
@pytest.mark.parametrize("model", ["bipartite", "contact"])
def test_the_quarantine_map_from_records_agrees_with_direct_integration(model, fraction):
    stays, alpha = small_city(), 0.95
    points = [(members, 1 + (len(members) - 1) / fraction) for members in slow_points(stays).values()]
    sizes = np.array([size for _, size in points])

    def rates(alpha):
        own = [np.array([size for members, size in points if one in members]) for one in stays.household.unique()]
        if model == "contact":
            return np.array([np.sum((size - 1) * alpha**size) for size in own])
        return np.array([len(size) for size in own]) * np.mean(sizes * alpha**sizes)

    epidemic = venuemix.fit(venuemix.load_city(stays, sample_fraction=fraction), model, calibrate={"value": 3})
    cell = epidemic.quarantine_map([alpha], [2]).iloc[0]
    direct = integrate_households([(rates(1), 2), (rates(alpha), 900)], epidemic.transmissibility, 0.25, fraction / 14)
    assert cell.final_size == pytest.approx(direct, abs=1e-6)
    assert cell.points_closed == pytest.approx(1 - np.mean(alpha**sizes))
    assert cell.visits_lost == pytest.approx(1 - np.sum(sizes * alpha**sizes) / sizes.sum())


@pytest.mark.parametrize("model", ["bipartite", "contact"])
def test_default_axes_fit_the_city(city, model):
    epidemic = venuemix.fit(city, model)
    sizes, closure = epidemic.final_size_map(), epidemic.quarantine_map()
    assert len(sizes) == len(closure) == 200 * 200
    assert sizes.r0.min() < 1 and sizes.r0.max() > 5 and ((sizes.final_size == 0) == (sizes.r0 <= 1)).all()
    with_seeds = epidemic.summary["final_size_with_seeds"]
    assert closure[closure.alpha == 1].final_size.to_numpy() == pytest.approx(with_seeds, abs=1e-5)
    assert closure.final_size.min() < 0.05 * with_seeds
    assert closure[closure.delay_days == closure.delay_days.max()].final_size.min() > 0.98 * with_seeds


def test_closing_everything_at_once_leaves_the_seeds(city):
    assert venuemix.fit(city, initial_households=15).quarantine_map([0], [0]).final_size[0] == pytest.approx(0.01)


def test_a_model_that_cannot_reach_the_target_says_what_it_can_and_the_others_run():
    lonely = pd.DataFrame([("E", "e1", "park", "other", 0, 3600)], columns=pd.read_csv(TINY).columns)
    city = city_of(pd.concat([pd.read_csv(TINY), lonely]))
    facts = unmitigated(city, Config(**QUICK, disease={"calibrate": {"target": "final_size", "value": 0.7}})).facts
    assert facts["models"]["bipartite"]["final_size"] == pytest.approx(0.7)
    assert facts["left_out"]["contact"]["reachable"] == pytest.approx(0.6)
    assert "contact" not in facts["models"] and "contact" in facts["left_out"]["simulation"]["reason"]
    with pytest.raises(InputError, match=r"no model can run.*bipartite: .* 0\.8"):
        unmitigated(city, Config(disease={"calibrate": {"target": "final_size", "value": 0.9}}))


def test_a_sample_of_households_estimates_their_partners(demo):
    whole, sample = partner_degrees(demo, 10**6, 1), partner_degrees(demo, 500, 1)
    assert sample.mean != whole.mean == pytest.approx(sample.mean, rel=0.1)
    assert sample.mean == partner_degrees(demo, 500, 1).mean
