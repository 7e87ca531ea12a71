from itertools import islice

import EoN
import networkx as nx
import numpy as np
import pytest
from scipy import stats
from scipy.integrate import solve_ivp
from venuemix.models import generations, sis, static_network
from venuemix.models.generating import GeneratingFunction
from venuemix.models.generations import Corrections
from venuemix.papers.graph_runs import major_outbreaks
from venuemix.papers.volz_2005 import NETWORKS, named_degrees

POISSON_10, EXPONENTIAL_10 = named_degrees(family="poisson", mean=10), named_degrees(family="exponential", scale=10)
POISSON_3 = named_degrees(**NETWORKS["Poisson"])


def test_the_negative_binomial_family():
    g = named_degrees(family="negative_binomial", mean=6, dispersion=0.4)
    assert g.probabilities == pytest.approx(stats.nbinom.pmf(g.values, 0.4, 0.4 / 6.4), abs=1e-15)


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("Poisson", (719.8, 7968.8, 0.3333)),
        ("Power law", (6391.0, 6568.2, 0.1039)),
        ("Exponential", (6055.4, 6339.1, 0.1667)),
    ],
)
def test_static_network_values(name, expected):
    g = named_degrees(**NETWORKS[name])
    cases = 10000 * static_network.solve_network(g, 0.2, 0.1, 1e-4).curve([20, 1e6])["new_cases"]
    assert (*cases, 1 / static_network.excess_degree(g)) == pytest.approx(expected, rel=1e-3)
    assert 10000 * static_network.final_size(g, 2 / 3) == pytest.approx(expected[1], rel=1e-3)


@pytest.mark.parametrize(("rate", "expected"), [(0.15, 4.494), (0.17, 8.466), (0.18, 13.370)])
def test_outbreaks_below_the_threshold(rate, expected):
    def cases(nodes):
        return nodes * static_network.solve_network(POISSON_3, rate, 0.4, 1 / nodes).curve([1e6])["new_cases"][0]

    assert cases(1e4) == pytest.approx(expected, rel=1e-3)
    assert static_network.small_outbreak_size(POISSON_3, rate / (rate + 0.4)) == pytest.approx(cases(1e8), rel=1e-3)


@pytest.mark.parametrize("name", NETWORKS)
def test_static_network_curves_agree_with_eon(name):
    g, seed = named_degrees(**NETWORKS[name]), 1e-4
    days, *theirs = EoN.EBCM(
        1, lambda x: (1 - seed) * g(x), lambda x: (1 - seed) * g(x, 1), 0.2, 0.1, 1 - seed, tmax=80
    )
    curve = static_network.solve_network(g, 0.2, 0.1, seed).curve(days)
    for part, values in zip(("susceptible", "infectious", "recovered"), theirs, strict=True):
        assert curve[part] == pytest.approx(values, abs=5e-4)


def test_si_reaches_the_giant_component():
    graph = nx.fast_gnp_random_graph(30000, 1.5 / 30000, seed=1)
    g, giant = (
        GeneratingFunction.of([k for _, k in graph.degree]),
        max(map(len, nx.connected_components(graph))) / 30000,
    )
    curve = static_network.solve_network(g, 0.2, 0, 1e-5).curve([1e6])
    assert curve["infectious"][0] == pytest.approx(giant, abs=0.01) == static_network.final_size(g, 1)
    assert curve["recovered"][0] == 0


def test_the_susceptible_of_a_poisson_network_stay_poisson():
    epidemic = static_network.solve_network(POISSON_3, 0.2, 0.1, 1e-4)
    state = epidemic.curve([28])
    assert epidemic.susceptible_degrees(28) == pytest.approx(
        stats.poisson.pmf(POISSON_3.values, 3 * (state["alpha"] + state["beta"]))
    )


@pytest.mark.parametrize(
    "g", [POISSON_3, EXPONENTIAL_10, GeneratingFunction.of([3]), GeneratingFunction.of([1, 1, 1, 2, 5000])]
)
def test_the_static_network_map_agrees_with_the_root(g):
    chances = np.append(np.geomspace(1e-4, 1, 60), np.array([0.999, 1, 1.001]) / static_network.excess_degree(g))
    assert static_network.final_sizes(g, chances) == pytest.approx(
        [static_network.final_size(g, one) for one in chances], abs=1e-6
    )


@pytest.mark.parametrize(("size", "count"), [(1000, 300), (10**7, 3 * 10**6)])
def test_eq_8_is_the_sum_of_eq_6(size, count):
    total = count / 2 * sum((count - j) * 12 / (size * 10 - j * 12) for j in range(1, 13))
    assert generations.links_within(count, 12, size * 10) == pytest.approx(total, rel=1e-11)
    assert generations.links_within(300, 12, 10000) == pytest.approx(638.9235, abs=1e-4)


def test_eq_18_in_closed_form_follows_the_recursion():
    g, counts = EXPONENTIAL_10, 999 * EXPONENTIAL_10.probabilities
    for _ in range(399):
        counts = counts - counts * g.values / (counts @ g.values)
    assert generations.susceptible_by_degree(g, 1000, 1, 400) == pytest.approx(counts, abs=0.05)


def test_eq_20_in_closed_form_follows_the_recursion():
    degrees, counts = POISSON_10.values, 1000 * POISSON_10.probabilities
    left = counts.copy()
    for _ in range(6000):
        taken = left * degrees / (left @ degrees)
        left += np.append(taken[1:], 0) - taken
    assert generations._without_spent_stubs(degrees, counts, 6000)[1] == pytest.approx(left, abs=0.3)


def test_each_correction_lowers_the_new_infections():
    choices = [
        Corrections(False, False),
        Corrections(True, False),
        Corrections(True, True),
        Corrections(True, True, True),
    ]
    g = EXPONENTIAL_10
    new = [generations.new_infections(g.values, 500 * g.probabilities, 300, 3500, choice) for choice in choices]
    assert new[:2] == pytest.approx([300, (1 - (1 - 1 / 500) ** 300) * 500])
    assert (np.diff(new) < -1).all()


@pytest.mark.parametrize("g", [POISSON_10, EXPONENTIAL_10], ids=["poisson", "exponential"])
@pytest.mark.parametrize("chance", [0.15, 0.2, 0.3])
def test_generations_are_within_three_points_of_simulated_major_outbreaks(g, chance):
    last = generations.solve_generations(g, 1000, chance, Corrections())[-1]
    assert last["removed"] + last["susceptible"] == pytest.approx(1000, abs=0.01)
    sizes = [np.isfinite(reached).sum() for _, reached in islice(major_outbreaks(g, 1000, chance, seed=1), 400)]
    assert last["removed"] == pytest.approx(np.mean(sizes), abs=30)


def test_sis_agrees_with_eon():
    g = named_degrees(family="exponential", scale=3)
    days, _, theirs = EoN.SIS_heterogeneous_meanfield(
        0.99 * g.probabilities, 0.01 * g.probabilities, 0.1, 0.25, tmax=200
    )
    assert sis.prevalence(g, days, 0.1, 0.25, 0.01) == pytest.approx(theirs, abs=1e-5)
    assert sis.endemic_level(g, 0.4) == pytest.approx(theirs[-1], abs=1e-5)
    assert sis.ratio_for_level(g, theirs[-1]) == pytest.approx(0.4, rel=1e-4)


@pytest.mark.parametrize("beta", [0.1, 1 / 6, 0.3])
def test_sis_with_equal_degrees_is_the_closed_form_on_both_sides_of_the_threshold(beta):
    days, g = np.linspace(0, 60, 30), GeneratingFunction.of([6])
    direct = solve_ivp(lambda _, i: beta * 6 * i * (1 - i) - i, (0, 60), [0.05], t_eval=days, rtol=1e-11, atol=1e-14).y[
        0
    ]
    assert sis.homogeneous_prevalence(days, 6, beta, 1, 0.05) == pytest.approx(direct, abs=1e-9)
    assert sis.prevalence(g, days, beta, 1, 0.05) == pytest.approx(direct, abs=1e-8)
    assert sis.endemic_level(g, beta) == pytest.approx(max(0, 1 - 1 / (6 * beta)))


def test_the_early_time_scale_is_that_of_eqs_6_and_7_and_not_the_printed_one():
    early = sis.prevalence(POISSON_3, np.array([0, 25.0, 26]), 0.25, 0.25, 1e-13, discount_infector=True)
    assert np.log(early[2] / early[1]) == pytest.approx(sis.early_growth(POISSON_3, 0.25, 0.25), rel=1e-3)
    assert sis.early_growth_published(POISSON_3, 0.25, 0.25) == pytest.approx((0.25 * 12 - 0.5 * 3 + 0.25) / 3)
