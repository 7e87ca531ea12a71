"""Spread on a finite network, generation by generation (Davoudi, Brauer and Pourbohloul)."""

import math
from dataclasses import dataclass

import numpy as np

from venuemix.arrays import Array
from venuemix.errors import ConvergenceError
from venuemix.models.generating import GeneratingFunction
from venuemix.models.roots import rising_root

MOST_GENERATIONS = 100_000
FADED = 1e-4  # of one case
THINNING_CLASSES = 400


@dataclass(frozen=True)
class Corrections:
    finite_size: bool = True  # eq. 14: two links may hit one vertex
    by_degree: bool = True  # eq. 16: the same for each degree apart, in place of eq. 14
    non_transmitting_links: bool = False  # eq. 20: links that failed use up the susceptibles' stubs


def _digamma_step(top: float, terms: float) -> float:
    """ψ(top) − ψ(top − terms), without the cancellation that large networks would bring."""
    from scipy.special import digamma

    low = max(top - terms, 1e-9)
    if low < 1000:
        return float(digamma(top) - digamma(low))
    return math.log1p(terms / low) + terms / (2 * top * low) * (1 + (top + low) / (6 * top * low))


def links_within(count: float, degree: float, all_stubs: float) -> float:
    """Eq. 8, with digamma for the printed trigamma: the links inside a class of `count` vertices."""
    if count <= 1 or degree <= 0:
        return 0.0
    terms, like_vertices = min(count, degree), all_stubs / degree
    return max(0.0, count / 2 * (terms - (like_vertices - count) * _digamma_step(like_vertices, terms)))


def links_within_by_complement(count: float, degree: float, size: float, all_stubs: float) -> float:
    """Eq. 10: the same, from the links that leave the class."""
    others = size - count
    their_degree = (all_stubs - count * degree) / others
    terms, like_vertices = min(others, degree), all_stubs / their_degree
    leaving = terms - (like_vertices - others - 1) * _digamma_step(like_vertices, terms)
    return max(0.0, count * (degree - leaving) / 2)


def susceptible_by_degree(g: GeneratingFunction, size: float, seeds: float, infected: float) -> Array:
    """Eq. 18 in closed form: seeds are drawn evenly, and later cases in proportion to their degree."""
    counts = (size - seeds) * g.probabilities
    if infected <= seeds:
        return counts
    if infected - seeds >= counts[g.values > 0].sum() * (1 - 1e-12):
        return counts * (g.values == 0)

    def too_many(exposure: float) -> float:
        return float(-np.expm1(-exposure * g.values) @ counts) - (infected - seeds)

    return counts * np.exp(-rising_root(too_many, 0, (infected - seeds) / (size * g.mean), "eq. 18") * g.values)


def _distinct_hits(links: Array, vertices: Array) -> Array:
    """Eq. 14: how many of these vertices the links reach."""
    crowded = -vertices * np.expm1(links * np.log1p(-1 / np.maximum(vertices, 1 + 1e-12)))
    return np.minimum(np.where(links > 1, crowded, links), vertices)


def _without_spent_stubs(degrees: Array, counts: Array, spent: float) -> tuple[Array, Array]:
    """Eq. 20 in closed form: taking stubs one by one at random thins each degree binomially."""
    from scipy.stats import binom

    kept = max(0.0, 1 - spent / (degrees @ counts))
    if degrees.max() > THINNING_CLASSES:  # the spread of so large a binomial does not matter; its zero does
        stubless = counts * (1 - kept) ** degrees
        left = counts - stubless
        return np.append(0, degrees * kept * counts / np.maximum(left, 1e-300)), np.append(stubless.sum(), left)
    left = np.arange(degrees.max() + 1)
    return left, binom.pmf(left[:, None], degrees, kept) @ counts


def new_infections(degrees: Array, counts: Array, transmitting: float, spent: float, corrections: Corrections) -> float:
    """`counts` are the susceptible by degree, and `spent` their links that cannot transmit."""
    if degrees @ counts <= 0:
        return 0.0
    if corrections.non_transmitting_links:
        degrees, counts = _without_spent_stubs(degrees, counts, spent)
    reachable = counts[degrees > 0].sum()
    if corrections.by_degree and reachable > 0:
        return float(_distinct_hits(transmitting * degrees * counts / (degrees @ counts), counts).sum())
    if corrections.finite_size:
        targets = reachable if corrections.non_transmitting_links else counts.sum()
        transmitting = float(_distinct_hits(np.array(transmitting), np.array(targets)))
    return min(transmitting, float(reachable))


def solve_generations(
    g: GeneratingFunction, size: float, link_chance: float, corrections: Corrections, seeds: float = 1
) -> list[dict[str, float]]:
    """One row a generation: each class's vertices and mean degree, and the links within and between classes."""
    all_stubs, rows = size * g.mean, []
    removed, removed_stubs, infectious = 0.0, 0.0, float(seeds)
    for generation in range(MOST_GENERATIONS):
        counts = susceptible_by_degree(g, size, seeds, removed + infectious)
        vertices = {"r": removed, "i": infectious, "s": float(counts.sum())}
        stubs = {"r": removed_stubs, "i": max(0, all_stubs - removed_stubs - g.values @ counts), "s": g.values @ counts}
        degree = {name: stubs[name] / vertices[name] if vertices[name] else 0.0 for name in vertices}
        within = {name: links_within(vertices[name], degree[name], all_stubs) for name in vertices}
        out = {name: stubs[name] - 2 * within[name] for name in vertices}
        pairs = {"is": "r", "rs": "i", "ri": "s"}  # eq. 1, solved for the links between classes
        between = {
            pair: min(max(0, sum(out.values()) / 2 - out[third]), out[pair[0]], out[pair[1]])
            for pair, third in pairs.items()
        }
        if generation == 0:
            between["is"] = stubs["i"] - 2 * within["i"]
        transmitting = link_chance * max(between["is"], 0)
        new = new_infections(g.values, counts, transmitting, between["is"] - transmitting + between["rs"], corrections)
        names = {"r": "removed", "i": "infectious", "s": "susceptible"}
        rows.append(
            {"generation": generation}
            | {names[name]: vertices[name] for name in names}
            | {f"mean_degree_{names[name]}": degree[name] for name in names}
            | {
                f"links_{pair}": links
                for pair, links in ({name * 2: n for name, n in within.items()} | between).items()
            }
            | {"transmitting_links": transmitting, "new_infections": new}
        )
        if infectious < FADED:
            return rows
        removed, removed_stubs, infectious = removed + infectious, removed_stubs + stubs["i"], new
    raise ConvergenceError(f"The outbreak does not end in {MOST_GENERATIONS:,} generations. Check the disease.")
