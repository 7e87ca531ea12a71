import numpy as np
import pandas as pd
import pytest
import venuemix
from venuemix.config import Config, Impact
from venuemix.errors import InputError
from venuemix.planning.ensembles import play_batch
from venuemix.planning.epidemics import unmitigated
from venuemix.planning.impact import People, by_grid_cell, by_zone
from venuemix.planning.options import policy_options
from venuemix.planning.results import combine
from venuemix.planning.simulated import chance_interval

from tests.helpers.cities import TINY, city_of, well_mixed_stays
from tests.models.test_simulation import at_r0, plan_for


# In the tiny city the school holds AB, ABC and A in turn; the shop AB and B; and the bar C, for three slots.
@pytest.mark.parametrize(
    ("keys", "contacts", "visits_lost"),
    [
        ({"close_venues": ["school"]}, [1, 1, 0, 0], 6 / 12),
        ({"close_above": 2}, [1, 1, 0, 0], 6 / 12),
        ({"close_above": 3}, [4, 4, 2, 0], 0),
        ({"close_purposes": {"Shop": 0.5}}, [3.5, 3.5, 2, 0], 1.5 / 12),
        ({"cut_visits": 0.5}, [1, 1, 0.5, 0], 0.5),
        ({"cap": 2}, [2 + 2 / 3, 2 + 2 / 3, 2 / 3, 0], 1 / 12),
        ({"cap": 1}, [0, 0, 0, 0], 4 / 12),
        ({"lpps": 0.5}, [0.75, 0.75, 0.25, 0], 1 - (5 * 0.5 + 4 * 0.25 + 3 * 0.125) / 12),
        ({"close_venues": ["shop"], "cut_visits": 0.5}, [0.75, 0.75, 0.5, 0], 1 - 4.5 / 12),
    ],
    ids=str,
)
def test_each_policy_on_the_tiny_city_by_hand(keys, contacts, visits_lost):
    plan = plan_for(city_of(TINY), **keys)
    assert plan.closed_rates == pytest.approx(contacts)
    assert plan.visits_lost == pytest.approx(visits_lost)


def test_vaccination_goes_to_the_most_connected_and_ties_share():
    plan = plan_for(city_of(TINY), vaccinate={"share": 0.25, "order": "most_connected", "efficacy": 0.8})
    assert plan.protected == pytest.approx([0.4, 0.4, 0, 0])


def test_a_closure_in_the_equations_cuts_both_catching_and_spreading(demo):
    plan, parameters = plan_for(demo, close_above=40), at_r0(demo, 6)
    rates = plan.closed_rates
    assert plan.reproduction(parameters) == pytest.approx(parameters.ratio * (rates**2).sum() / rates.sum())
    # Were the sheltered still to catch it or to spread it, the epidemic would not stop where that R is under 1.
    assert plan.reproduction(parameters) < 1
    assert plan.course(at_r0(demo, 6, seed=1e-6)).final_size < 1e-4


@pytest.mark.parametrize(
    ("keys", "words"), [({"close_purposes": ["scool"]}, "Did you mean 'school'"), ({"close_venues": ["pub"]}, "'pub'")]
)
def test_a_scenario_that_names_what_is_not_there_is_an_error(keys, words):
    with pytest.raises(InputError, match=f"scenario 'test'.*{words}"):
        plan_for(city_of(TINY), **keys)


@pytest.fixture(scope="module")
def tables(demo):
    sections = {
        "uncertainty": {"samples": 6},
        "simulation": {"runs": 60, "attempts": 600},
        "impact": {"admission_ratio": 0.1},
    }
    return venuemix.compare_policies(venuemix.City(demo), disease={"calibrate": {"value": 3}}, **sections)


@pytest.mark.xdist_group("policy tables")
class TestTheDefaultComparison:
    def test_closures_are_compared_at_equal_cost(self, tables):
        rows = tables["scenarios"].query("model == 'simulation'").set_index("scenario")
        closures = ["Closure by size (LPPS)", "Close large venues", "Cap occupancy", "Cut all visits"]
        assert rows.loc[closures, "visits_lost"].to_numpy() == pytest.approx(0.2, abs=0.03)
        assert rows.averted["Cap occupancy"] > rows.averted["Cut all visits"] > 0
        assert rows.averted["Vaccinate the most connected"] > rows.averted["Vaccinate at random"] > 0

    def test_every_headline_figure_lies_in_its_interval(self, tables):
        rows = tables["scenarios"]
        for name in ("final_size", "people", "peak", "peak_day"):
            assert (rows[f"{name}_low"] <= rows[name]).all() and (rows[name] <= rows[f"{name}_high"]).all()
            assert (rows[f"{name}_low"] < rows[f"{name}_high"])[rows.scenario == "No action"].all()
        assert rows.admissions.to_numpy() == pytest.approx(0.1 * rows.people)

    def test_the_least_uniform_cut_has_its_closed_form(self, tables):
        least = tables["least_closure"].set_index("policy")
        assert least.visits_lost["Cut all visits"] == pytest.approx(1 - 3**-0.5, rel=0.011)
        assert (least.reaches == (least.r < 1)).all() and not least.reaches["Close shop"]

    def test_the_last_day_averts_half_and_the_next_does_not(self, tables):
        rows = tables["scenarios"].query("model == 'contact'").dropna(subset="last_day_for_half")
        averted = tables["cost_of_delay"].set_index(["scenario", "start_day"]).averted
        assert len(rows) > 2
        for row in rows.itertuples():
            assert (
                averted[row.scenario, row.last_day_for_half] >= 0.5 > averted[row.scenario, row.last_day_for_half + 1]
            )

    def test_the_simulated_deadline_holds_in_other_runs(self, tables, demo):
        row = tables["scenarios"].query("model == 'simulation' and scenario == 'Vaccinate the most connected'").iloc[0]
        scenario = {
            "name": "late",
            "vaccinate": {"share": 0.2, "order": "most_connected"},
            "start_day": row.last_day_for_half,
        }
        sections = {
            "uncertainty": {"target": "none", "infectious_days": "none"},
            "disease": {"calibrate": {"value": 3}},
            "seed": 7,
        }
        again = venuemix.compare_policies(venuemix.City(demo), [scenario], **sections)["scenarios"]
        assert again.averted.iloc[-1] == pytest.approx(0.5, abs=0.15)

    def test_closed_venues_and_places_of_infection(self, tables, demo):
        schools = tables["closed_venues"].query("scenario == 'Close schools'")
        assert sorted(schools.venue) == sorted(name for name in demo.venues.ids.strings() if name.startswith("school"))
        assert (schools.share_of_its_visits_lost == 1).all()
        for name in ("infections_by_purpose", "infections_by_venue"):
            assert tables[name].share_of_infections.sum() == pytest.approx(1)


def test_a_scenario_of_zero_strength_has_the_baselines_row(demo):
    scenarios = [{"name": "Nothing", "lpps": 1, "start_day": 3}]
    rows = venuemix.compare_policies(
        venuemix.City(demo), scenarios, uncertainty={"samples": 2}, simulation={"runs": 8}
    )["scenarios"]
    figures = rows.set_index(["scenario", "model"]).drop(columns="measures")
    pd.testing.assert_frame_equal(figures.loc["Nothing"], figures.loc["No action"], check_exact=True)


def test_households_become_people():
    people = People.of(city_of(TINY, sample_fraction=0.5), Impact())
    assert (people.total, people.cases.tolist()) == (10, [2 * 1.5, 2, 2, 2])
    without_persons = city_of(pd.read_csv(TINY).drop(columns="person"))
    assert People.of(without_persons, Impact()) is None
    assert People.of(without_persons, Impact(household_size=4)).cases.sum() == 12


def test_areas_with_few_households_are_suppressed(demo):
    cells = by_grid_cell(demo, np.full(demo.count, 0.3), 10)
    assert cells.households.min() >= 10 and cells.suppressed.any()
    assert cells[cells.suppressed][["households", "infected_share"]].isna().all(axis=None)
    assert cells.infected_share.dropna().to_numpy() == pytest.approx(0.3)
    assert by_zone(demo, np.ones(demo.count), 2000).suppressed.all()


def test_the_interval_of_a_chance_is_wilsons():
    from scipy.stats import binomtest

    assert chance_interval(7, 200) == pytest.approx(binomtest(7, 200).proportion_ci(0.9, "wilson"), abs=1e-5)


@pytest.mark.parametrize("seeds", [1, 10])
def test_a_simulated_sample_keeps_the_clock_and_the_chances_of_its_city(seeds):
    def results(households, fraction):
        city = city_of(well_mixed_stays(households, round(400 * fraction)), sample_fraction=fraction)
        config = Config(
            disease={"initial_households": seeds},
            models=["simulation"],
            scenarios=[{"name": "Cut", "cut_visits": 0.5, "start_day": 34 - seeds, "duration_days": 200}],
            uncertainty={"target": "none", "infectious_days": "none"},
            simulation={"runs": 100, "attempts": 600, "major_outbreak_share": 0.05},
            maps={"transmissibility": [0], "alpha": [1]},
        )
        options = policy_options(city, config)
        runs = play_batch(city, config, options.facts | {"frontier_members": options.facts["frontier_members"][:1]})
        found = combine(city, config, unmitigated(city, config).facts, options, [runs])
        return found.facts["models"]["simulation"], found.tables["scenarios"].iloc[-1]

    (whole, its_cut), (sample, cut) = results(20000, 1), results(2000, 0.1)
    assert [sample["major_chance"], whole["major_chance"]] == pytest.approx([1 - 0.5**seeds] * 2, abs=0.06)
    assert sample["peak_day"] == pytest.approx(whole["peak_day"], abs=3)  # 9 days apart on their own clocks
    assert cut.averted == pytest.approx(its_cut.averted, abs=0.1)
    assert (cut.start_day, cut.end_day) == (its_cut.start_day, its_cut.end_day) == (34 - seeds, 234 - seeds)
