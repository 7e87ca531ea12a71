import networkx as nx
import numpy as np
import pandas as pd
import pytest
import venuemix
from hypothesis import given
from hypothesis import strategies as st
from venuemix.contacts.degrees import degree_tables
from venuemix.contacts.network import connected_groups, count_partners

from tests.helpers.cities import (
    COLUMNS,
    HOUR,
    REFERENCE,
    STRUCTURE,
    TINY,
    city_of,
    slow_points,
    slow_rates,
    structure_of,
)

STAY = st.tuples(
    st.sampled_from("ABCDE"),
    st.sampled_from("12"),
    st.sampled_from("wxyz"),
    st.sampled_from(["home", "work", "work", "shop", "shop", "shop"]),
    st.integers(0, 100).map(lambda step: step * 1500),
    st.integers(0, 40).map(lambda step: step * 900),
)
STAYS = st.lists(STAY, min_size=1, max_size=40).map(lambda rows: pd.DataFrame(rows, columns=COLUMNS))
CONTACTS = st.fixed_dictionaries(
    {"slot_minutes": st.sampled_from([1, 10, 60]), "presence": st.sampled_from(["instant", "overlap"])}
)


@pytest.mark.parametrize("presence", ["instant", "overlap"])
def test_the_tiny_city(presence):
    city, expected = city_of(TINY, {"presence": presence}), REFERENCE[f"tiny_{presence}"]
    assert [city.structure[name] for name in STRUCTURE] == [expected[name] for name in STRUCTURE]
    assert city.visits.tolist() == list(expected["visits"].values())
    assert city.contacts.tolist() == list(expected["contacts"].values())
    assert dict(zip(city.point_size, city.point_count, strict=True)) == {
        int(k): n for k, n in expected["point_sizes"].items()
    }


def test_persons_and_locations_of_the_tiny_city():
    tables = degree_tables(city_of(TINY))
    counts = {name: dict(zip(table["degree"], table["count"], strict=True)) for name, table in tables.items()}
    assert counts["person_locations"] == {0: 1, 1: 1, 2: 2, 3: 1}
    assert counts["location_persons"] == {1: 1, 3: 1, 4: 1}


@given(STAYS, CONTACTS)
def test_merging_agrees_with_listing_every_point(stays, contacts):
    city = city_of(stays, contacts)
    visits, met, sizes = slow_rates(stays, slot_seconds=contacts["slot_minutes"] * 60, presence=contacts["presence"])
    order = np.argsort(stays.household.unique())
    assert (city.visits.tolist(), city.contacts.tolist()) == (visits[order].tolist(), met[order].tolist())
    assert np.repeat(city.point_size, city.point_count.astype(int)).tolist() == sorted(sizes)


def everything(city):
    tables = {name: table.to_numpy().tolist() for name, table in degree_tables(city).items()}
    return city.structure, tables, city.venues.purpose.tolist(), [column.tolist() for column in city.network]


@given(STAYS, CONTACTS, st.randoms())
def test_shuffling_duplicating_or_splitting_records_changes_nothing(stays, contacts, random):
    cut = np.array([random.randrange(1, duration) if duration else 0 for duration in stays.duration])
    split = pd.concat(
        [stays.assign(duration=cut), stays.assign(start=stays.start + cut, duration=stays.duration - cut)]
    )
    expected = everything(city_of(stays, contacts))
    for changed in (stays, pd.concat([stays, stays[::2]]), split):
        assert everything(city_of(changed.sample(frac=1, random_state=random.randrange(99)), contacts)) == expected


def test_a_large_shuffled_city_is_the_same_city(demo):
    shuffled = city_of(venuemix.demo_records(1500).sample(frac=1, random_state=0), synthetic=True)
    assert everything(shuffled) == everything(demo)


def test_weights_enter_g_but_not_h():
    stays = pd.read_csv(TINY)
    weighted = structure_of(stays.assign(weight=stays.household.map({"A": 1, "B": 1, "C": 2, "D": 4})))
    assert (weighted["mean_visits"], weighted["mean_contacts"], weighted["mean_point_size"]) == (16 / 8, 12 / 8, 1.5)


def test_a_sample_scales_sizes_contacts_and_the_population():
    city = city_of(TINY, sample_fraction=0.1)
    assert city.point_size.tolist() == pytest.approx([1, 11, 21])
    assert (city.population, city.structure["mean_visits"], city.structure["mean_contacts"]) == (40, 3, 25)


def test_days_follow_the_span_unless_set():
    stays = pd.read_csv(TINY)
    week = pd.concat([stays.assign(start=stays.start + day * 24 * HOUR) for day in range(7)])
    assert structure_of(week) == structure_of(stays) | {"points": 56}
    assert structure_of(week, days=14)["mean_visits"] == 1.5


@given(STAYS)
def test_groups_and_partners_agree_with_the_pair_graph(stays):
    graph, names, network = nx.empty_graph(stays.household), sorted(set(stays.household)), city_of(stays).network
    graph.add_edges_from((a, b) for members in slow_points(stays).values() for a in members for b in members - {a})
    labels = connected_groups(network)
    groups = {frozenset(np.array(names)[labels == label]) for label in labels}
    assert groups == set(map(frozenset, nx.connected_components(graph)))
    assert count_partners(network, np.arange(len(names))).tolist() == [graph.degree[name] for name in names]
