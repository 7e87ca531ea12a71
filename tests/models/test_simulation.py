import EoN
import numpy as np
import pandas as pd
import pytest
from venuemix.config import Scenario
from venuemix.models.random_mixing import Parameters
from venuemix.planning.catalogue import simulation_of
from venuemix.planning.mixing_models import Contact
from venuemix.planning.plans import Plan
from venuemix.planning.policies import Points

from tests.helpers.cities import HOUR, city_of, pair_graph, well_mixed_stays


def plan_for(city, **keys):
    return Plan(Scenario(name="test", **keys), Contact(city), Points(city))


def at_r0(city, r0, latent=0.0, seed=0.02):
    return Parameters(r0 * 0.25 / Contact(city).rates.excess, 0.25, latent, seed)


def play(city, parameters, runs, plan=None, seed=1):
    policy = (plan.barrier, plan.schedule) if plan else ()
    simulation = simulation_of(city, seed)
    return [simulation.outbreak(parameters, run, 0.25, *policy) for run in range(runs)]


def assert_same_mean(ours, theirs):
    error = np.hypot(np.std(ours) / len(ours) ** 0.5, np.std(theirs) / len(theirs) ** 0.5)
    assert abs(np.mean(ours) - np.mean(theirs)) < 4 * error < 0.12 * np.mean(theirs)


@pytest.fixture(scope="module")
def mixed():
    return city_of(well_mixed_stays())


def test_two_households_infect_each_other_by_the_closed_form():
    pair = pd.DataFrame({"household": ["a", "b"], "location": "x", "start": 0, "duration": 3 * HOUR})
    city = city_of(pair, days=2, sample_fraction=0.5)
    rate = 0.1 * 3 / (2 * 0.5)
    both = [outbreak.final_size == 1 for outbreak in play(city, Parameters(0.1, 0.25, 2, 0.5), 6000)]
    assert np.mean(both) == pytest.approx(rate / (rate + 0.25), abs=0.02)


def test_size_and_timing_agree_with_eon_on_the_pair_graph():
    city = city_of(generate={"households": 400})
    graph, parameters, generator = pair_graph(city), at_r0(city, 3, seed=0.05), np.random.default_rng(1)
    theirs = [
        EoN.fast_SIR(graph, parameters.transmissibility, 0.25, rho=0.05, transmission_weight="weight", rng=generator)
        for _ in range(150)
    ]
    ours = play(city, parameters, 1000)
    assert_same_mean([one.final_size for one in ours], [run[3][-1] / 400 for run in theirs])
    assert_same_mean([one.infected[:17][-1] for one in ours], [1 - run[1][run[0] <= 4][-1] / 400 for run in theirs])


@pytest.mark.parametrize(
    "keys",
    [
        {"lpps": 1},
        {"lpps": 0.999, "start_day": 5},
        {"cut_visits": 0.2, "start_prevalence": 0.05, "end_prevalence": 0.02},
        {"cap": 220, "start_day": 4, "duration_days": 15},
        {"close_purposes": {"shop": 0.3}, "vaccinate": {"share": 0.2}, "start_day": 6},
    ],
    ids=str,
)
@pytest.mark.parametrize("latent", [0, 3])
def test_a_well_mixed_city_follows_the_equations(mixed, keys, latent):
    parameters, plan = at_r0(mixed, 2.5, latent), plan_for(mixed, **keys)
    course, outbreaks = plan.course(parameters), play(mixed, parameters, 60, plan)
    # Closing at random leaves some households with fewer crowds than others, which the equations average away.
    slack, peak_slack = (0.03, 0.15) if keys.get("lpps", 1) < 1 or "close_purposes" in keys else (0.012, 0.1)
    assert np.mean([one.final_size for one in outbreaks]) == pytest.approx(course.final_size, abs=slack)
    assert np.mean([one.peak for one in outbreaks]) == pytest.approx(course.peak, rel=peak_slack)
    assert np.mean([one.start_day for one in outbreaks]) == pytest.approx(course.start_day, abs=0.5)
    if course.end_day:
        assert np.mean([one.end_day for one in outbreaks]) == pytest.approx(course.end_day, rel=0.06)


def test_the_curve_over_all_transmissibilities_agrees_with_separate_runs(demo):
    simulation, levels = simulation_of(demo, 1), [at_r0(demo, r0) for r0 in (0.7, 1.5, 3, 10)]
    ratios = np.array([parameters.ratio for parameters in levels])
    at_once = np.array([simulation.final_sizes(ratios, 0.02, run)[1] for run in range(600)])
    assert (np.diff(at_once) >= 0).all()
    for column, parameters in zip(at_once.T, levels, strict=True):
        assert_same_mean(column, [one.final_size for one in play(demo, parameters, 600)])


def test_the_chance_and_size_of_major_outbreaks_in_a_well_mixed_city(mixed):
    ratios = np.array([0.5, 2]) / Contact(mixed).rates.excess
    curve = simulation_of(mixed, 1).final_size_curve(ratios, 1e-9, 300, 300, 2000)
    assert curve["final_size"] == pytest.approx([0, 0.7968], abs=0.005)
    assert curve["major_outbreaks"] / curve["attempts"] == pytest.approx([0, 1 - 1 / 2], abs=0.06)


def test_a_run_depends_on_the_seed_and_its_number_alone(demo):
    parameters = at_r0(demo, 2)
    fifth = simulation_of(demo, 1).outbreak(parameters, 4, 0.25).households.tolist()
    assert play(demo, parameters, 5)[4].households.tolist() == fifth
    assert play(demo, parameters, 5, seed=2)[4].households.tolist() != fifth


@pytest.mark.parametrize(
    "keys",
    [
        {"lpps": 1},
        {"cut_visits": 0},
        {"cap": 1e6},
        {"close_above": 1e6},
        {"close_purposes": {"school": 0}},
        {"vaccinate": {"share": 0}},
    ],
    ids=str,
)
def test_a_policy_of_zero_strength_is_the_baseline_exactly(demo, keys):
    parameters, plan = at_r0(demo, 3, 2), plan_for(demo, **keys, start_prevalence=0.03, end_prevalence=0.01)
    for with_it, without in zip(play(demo, parameters, 10, plan), play(demo, parameters, 10), strict=True):
        assert with_it.households.tolist() == without.households.tolist()
        assert with_it.infectious.tolist() == without.infectious.tolist()


def test_no_one_catches_or_spreads_at_a_closed_venue(demo):
    plan, school = plan_for(demo, close_purposes=["school"]), demo.venues.purposes.index("school")

    def purposes(outbreaks):
        stretches = np.concatenate([one.stretches[one.stretches >= 0] for one in outbreaks])
        return set(demo.venues.purpose[demo.network.venue[stretches]].tolist())

    assert (
        purposes(play(demo, at_r0(demo, 8), 10, plan)) == purposes(play(demo, at_r0(demo, 8), 10)) - {school} != set()
    )


def test_with_shared_random_numbers_a_lasting_policy_never_adds_a_case_and_nothing_is_negative(demo):
    parameters = at_r0(demo, 4, 2)
    plan = plan_for(demo, lpps=0.995, cap=60, vaccinate={"share": 0.1, "order": "most_connected"}, start_day=9)
    for with_it, without in zip(play(demo, parameters, 30, plan), play(demo, parameters, 30), strict=True):
        assert set(with_it.households) < set(without.households)
        assert min(with_it.exposed.min(), with_it.infectious.min(), np.diff(with_it.infected).min()) >= 0
        assert with_it.infectious[-1] == 0 and with_it.final_size <= 1


def test_an_outbreak_too_intense_for_the_first_queue_is_played_whole():
    crowd = city_of(well_mixed_stays(households=50, size=50))
    assert {one.final_size for one in play(crowd, at_r0(crowd, 5000), 5, plan_for(crowd, cut_visits=0.9))} == {1}
