"""Simulations on explicit graphs, by EoN and networkx. They share no code with our models."""

import random
from collections.abc import Iterable, Iterator
from typing import Any

import EoN
import networkx as nx
import numpy as np
import pandas as pd

from venuemix.arrays import Array
from venuemix.models.generating import GeneratingFunction

MAJOR_SHARE = 0.1
RUNS_ON_A_GRAPH = 5
MOST_GENERATIONS = 25


def random_graph(g: GeneratingFunction, nodes: int, generator: np.random.Generator) -> nx.Graph:
    degrees = generator.choice(g.values.astype(int), nodes, p=g.probabilities)
    degrees[0] += degrees.sum() % 2
    graph = nx.Graph(nx.configuration_model(degrees.tolist(), seed=int(generator.integers(2**31))))
    graph.remove_edges_from(list(nx.selfloop_edges(graph)))
    return graph


def _by_generation(graph: nx.Graph, generation: Array) -> pd.DataFrame:
    """`generation` is the one in which each node is infectious, or infinity."""
    ends, rows = generation[np.array(graph.edges)], []
    degree = np.array([graph.degree[node] for node in range(len(graph))])
    for now in range(MOST_GENERATIONS):
        row: dict[str, Any] = {"generation": now, "new_infections": np.count_nonzero(generation == now + 1)}
        for name, sign in (("removed", -1), ("infectious", 0)):
            members = np.sign(generation - now) == sign
            row |= {name: members.sum(), f"stubs_{name}": degree[members].sum()}
            row[f"links_{name}"] = (np.sign(ends - now) == sign).all(axis=1).sum()
        kinds = np.sort(np.sign(ends - now), axis=1)
        rows.append(
            row | {"links_is": (kinds == [0, 1]).all(axis=1).sum(), "links_rs": (kinds == [-1, 1]).all(axis=1).sum()}
        )
    return pd.DataFrame(rows)


def major_outbreaks(g: GeneratingFunction, nodes: int, link_chance: float, seed: int) -> Iterator[tuple[Any, Array]]:
    """Without end: a graph and each node's generation, by bond percolation from one random case."""
    generator = np.random.default_rng(seed)
    while True:
        graph = random_graph(g, nodes, generator)
        edges = np.array(graph.edges)
        for _ in range(RUNS_ON_A_GRAPH):
            transmitting = nx.empty_graph(nodes)
            transmitting.add_edges_from(edges[generator.random(len(edges)) < link_chance].tolist())
            reached = nx.single_source_shortest_path_length(transmitting, int(generator.integers(nodes)))
            if len(reached) >= MAJOR_SHARE * nodes:
                yield graph, np.array([reached.get(node, np.inf) for node in range(nodes)])


def generations_of(outbreaks: Iterable[tuple[Any, Array]]) -> pd.DataFrame:
    """A row for each generation of each outbreak."""
    return pd.concat(_by_generation(*outbreak) for outbreak in outbreaks)


def named_graph(kind: str, nodes: int, half_degree: int, seed: int) -> nx.Graph:
    """'WS' is Watts and Strogatz's with every link rewired; 'BA' is Barabási and Albert's."""
    if kind == "WS":
        return nx.watts_strogatz_graph(nodes, 2 * half_degree, 1.0, seed=seed)
    return nx.barabasi_albert_graph(nodes, half_degree, seed=seed)


def sis_prevalence(graph: nx.Graph, beta: float, gamma: float, start: float, days: Array, seed: int) -> Array:
    random.seed(seed)  # EoN's SIS draws from the global generators
    np.random.seed(seed)  # noqa: NPY002
    times, _, infected = EoN.fast_SIS(graph, beta, gamma, rho=start, tmax=days[-1])
    return infected[np.searchsorted(times, days, "right") - 1] / len(graph)
