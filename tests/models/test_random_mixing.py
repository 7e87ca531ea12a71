import EoN
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.special import lambertw
from venuemix.errors import ConvergenceError
from venuemix.models import integration, pooling, roots
from venuemix.models.course import solve_course
from venuemix.models.pooling import Rates
from venuemix.models.random_mixing import OpenEpidemic, Parameters, final_size, growth_rate, ratio_for_final_size
from venuemix.models.schedule import Schedule

from tests.helpers.equations import integrate_households

RATES = st.lists(st.one_of(st.just(0.0), st.floats(0.01, 3000)), min_size=1, max_size=30).filter(any).map(np.array)
RANDOM = np.random.default_rng(5)
OPEN = np.append(0, RANDOM.lognormal(2, 1, 39))
CLOSED = OPEN * RANDOM.uniform(0, 0.9, 40)


def even(rates):
    return Rates(rates, np.full(len(rates), 1 / len(rates)))


def at_r0(rates, r0, latent=0.0, seed=1e-3):
    return Parameters(r0 * 0.25 / rates.excess, 0.25, latent, seed)


@pytest.mark.parametrize("r0", [1.001, 1.5, 3, 20])
def test_equal_rates_give_the_classic_final_size(r0):
    classic = 1 + lambertw(-r0 * np.exp(-r0)).real / r0
    assert final_size(even(np.full(3, 7.0)), [r0 / 7])[0] == pytest.approx(classic, rel=1e-8)


def test_equal_rates_give_the_classic_peak():
    rates = even(np.full(1, 7.0))
    assert solve_course(rates.scaled(1), at_r0(rates, 3)).peak == pytest.approx(
        1 - (1 + np.log(3 * 0.999)) / 3, rel=1e-6
    )


def test_curves_agree_with_eon():
    counts = np.array([50, 300, 250, 150, 100, 60, 40, 30, 20.0])
    days, *theirs = EoN.SIR_heterogeneous_meanfield(0.99 * counts, 0.01 * counts, 0 * counts, 0.15, 0.25, tmax=80)
    curve = solve_course(Rates(np.arange(9.0), counts / 1000).scaled(1), Parameters(0.15, 0.25, 0, 0.01)).curve(days)
    for name, values in zip(("susceptible", "infectious", "recovered"), theirs, strict=True):
        assert curve[name] == pytest.approx(values / 1000, abs=2e-5)


@pytest.mark.parametrize("latent", [0, 0.05, 12])
def test_the_quarantine_root_agrees_with_direct_integration(latent):
    rates, days = even(OPEN), np.array([30.0, 0, 8])
    parameters = at_r0(rates, 3, latent)
    direct = [
        integrate_households(
            [(OPEN, day), (CLOSED, 900 + 300 * latent)], parameters.transmissibility, 0.25, 1e-3, latent
        )
        for day in days
    ]
    assert OpenEpidemic(rates, parameters, days).final_sizes(rates.joint(CLOSED)) == pytest.approx(direct, abs=1e-6)


@pytest.mark.parametrize("latent", [0, 3])
def test_a_closure_that_ends_with_vaccination_agrees_with_direct_integration(latent):
    rates, vaccinated = even(OPEN), np.linspace(0, 0.5, 40)
    parameters, unprotected = at_r0(rates, 3, latent), rates.joint(CLOSED, (1 - vaccinated) / 40).weights
    course = solve_course(rates.joint(CLOSED), parameters, Schedule(start_day=8, duration_days=30), unprotected)
    phases = [(OPEN, 8), (CLOSED, 30, vaccinated), (OPEN, 1500)]
    assert course.final_size == pytest.approx(
        integrate_households(phases, parameters.transmissibility, 0.25, 1e-3, latent), abs=1e-6
    )
    assert course.infected_among(course.rates.weights, unprotected) == pytest.approx(course.final_size, abs=1e-8)


def test_prevalence_starts_and_ends_a_closure_and_a_second_wave_follows():
    rates = even(OPEN)
    course = solve_course(
        rates.scaled(0.1), at_r0(rates, 3), Schedule(start_prevalence=0.02, duration_days=0, end_prevalence=0.002)
    )
    assert course.curve(np.array([course.start_day, course.end_day]))["infectious"] == pytest.approx([0.02, 0.002])
    assert course.peak > 0.03 and course.peak_day > course.end_day


def test_a_prevalence_that_is_never_reached_starts_nothing():
    rates = even(OPEN)
    course = solve_course(rates.scaled(0), at_r0(rates, 2), Schedule(start_prevalence=0.9))
    assert course.start_day is None
    assert course.final_size == pytest.approx(solve_course(rates.scaled(1), at_r0(rates, 2)).final_size)


@given(RATES, st.floats(0.3, 30), st.sampled_from([0, 0.01, 5]), st.floats(0, 1), st.floats(0, 40), st.floats(0, 500))
def test_the_compartments_add_up_to_one(rates, r0, latent, kept, start, duration):
    rates = even(rates)
    schedule, unprotected = Schedule(start_day=start, duration_days=duration), np.diag(rates.weights) * 0.8
    course = solve_course(rates.scaled(kept), at_r0(rates, r0, latent), schedule, unprotected)
    assert sum(course.curve(np.linspace(0, course.last_day, 50)).values()) == pytest.approx(1, abs=1e-7)
    peak_only = solve_course(rates.scaled(kept), at_r0(rates, r0, latent), schedule, unprotected, "peak")
    assert peak_only.peak == pytest.approx(course.peak, rel=1e-5)


@given(RATES, st.floats(0.3, 10), st.sampled_from([0, 5]))
def test_no_closure_gives_the_open_epidemic_on_any_day(rates, r0, latent):
    rates = even(rates)
    parameters = at_r0(rates, r0, latent)
    sizes = OpenEpidemic(rates, parameters, np.array([0.0, 3, 40, 400])).final_sizes(rates.scaled(1))
    assert sizes == pytest.approx(solve_course(rates.scaled(1), at_r0(rates, r0), detail="size").final_size, abs=1e-8)


@given(RATES)
def test_final_size_rises_with_transmissibility(rates):
    sizes = final_size(even(rates), np.geomspace(0.5, 1e7, 200) / even(rates).excess)
    assert (np.diff(sizes) >= -1e-13).all() and sizes[0] == 0 and sizes[-1] == pytest.approx(np.mean(rates > 0))


@given(RATES, st.sampled_from([1e-3, 1e-6, 1e-9]))
def test_just_below_at_and_just_above_the_threshold(rates, gap):
    below, at, above = final_size(even(rates), np.array([1 - gap, 1, 1 + gap]) / even(rates).excess)
    assert below == at == 0
    assert above == pytest.approx(2 * gap * rates.mean() * np.mean(rates**2) / np.mean(rates**3), rel=0.01)


@given(RATES, st.floats(0.001, 0.999))
def test_calibration_to_a_final_size_gives_that_size(rates, share):
    size = share * even(rates).reach
    assert final_size(even(rates), [ratio_for_final_size(even(rates), size)])[0] == pytest.approx(size, rel=1e-7)


@pytest.mark.parametrize("latent", [0, 6])
def test_the_growth_rate_is_that_of_the_early_curve(latent):
    rates = even(OPEN)
    early = solve_course(rates.scaled(1), at_r0(rates, 2, latent, 1e-14)).curve(np.array([50.0, 51]))["infectious"]
    assert np.log(early[1] / early[0]) == pytest.approx(growth_rate(2, 0.25, latent), rel=1e-4)


@pytest.mark.parametrize("r0", [1.02, 2, 8])
def test_pooling_errs_by_less_than_a_ten_thousandth(r0, monkeypatch):
    random = np.random.default_rng(2)
    rates = random.lognormal(4, 1.8, 600) * (random.random(600) < 0.8)
    closed, pooled = rates * 0.97 ** random.integers(1, 300, 600), even(rates)
    monkeypatch.setattr(pooling, "EXACT_CLASSES", 10**6)
    exact, parameters, days = even(rates), at_r0(pooled, r0, seed=1e-6), np.linspace(0, 150 / r0, 12)
    assert len(pooled.nodes) < len(exact.nodes) / 2
    classes = pooling.JointRates(exact.nodes, closed, (exact.nodes[:, None] == rates) / 600)
    assert final_size(pooled, [parameters.ratio]) == pytest.approx(final_size(exact, [parameters.ratio]), abs=1e-5)
    ours = OpenEpidemic(pooled, parameters, days).final_sizes(pooled.joint(closed))
    assert ours == pytest.approx(OpenEpidemic(exact, parameters, days).final_sizes(classes), abs=1e-5)


def test_a_solver_that_does_not_converge_raises(monkeypatch):
    monkeypatch.setattr(roots, "MOST_STEPS", 2)
    with pytest.raises(ConvergenceError):
        final_size(even(OPEN), [1.01 / even(OPEN).excess])
    with pytest.raises(ConvergenceError):
        roots.rising_root(lambda x: -1, 0, 1, "nothing")
    monkeypatch.setattr(integration, "MOST_SLOPES", 1000)
    with pytest.raises(ConvergenceError, match="stall"):
        integration.integrate(lambda day, state: np.cos(1e6 * day), (0, 1), np.ones(1), 1e-12)


def test_a_closure_after_an_instant_is_one_from_the_start():
    rates = even(OPEN)
    parameters, closed = at_r0(rates, 3, 0.01), rates.joint(CLOSED)
    at_once = solve_course(closed, parameters, Schedule(start_day=0)).final_size
    assert solve_course(closed, parameters, Schedule(start_day=1e-200)).final_size == at_once
    assert OpenEpidemic(rates, parameters, np.array([1e-200])).final_sizes(closed) == pytest.approx(at_once)
