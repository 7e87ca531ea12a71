"""Pool households with like rates, so that the equations cost the same in a city of any size.

Each household's weight is spread over the four nearest nodes of a fixed grid, as in cubic interpolation. That
keeps the first three moments of the rates, and so R0, exact. A few weights come out slightly negative.
"""

from dataclasses import dataclass

import numpy as np

from venuemix.arrays import Array
from venuemix.compiling import compiled, compiled_step

EXACT_CLASSES = 300
RESOLVED_RANGE = 1e7


@compiled_step
def _grid_weights(nodes: Array, scales: Array, rate: float, basis: Array) -> int:
    """Fill `basis` with the Lagrange weights of four nodes, and give the first of them."""
    low, count = 0, len(nodes)
    while count > 1:
        low += (count // 2) * (nodes[low + count // 2] <= rate)
        count -= count // 2
    first = min(max(low - 1, 0), len(nodes) - 4)
    a, b, c, d = rate - nodes[first], rate - nodes[first + 1], rate - nodes[first + 2], rate - nodes[first + 3]
    basis[0], basis[1] = b * c * d * scales[first, 0], a * c * d * scales[first, 1]
    basis[2], basis[3] = a * b * d * scales[first, 2], a * b * c * scales[first, 3]
    return first


@compiled
def _denominators(nodes: Array) -> Array:
    scales = np.ones((len(nodes) - 3, 4))
    for first in range(len(scales)):
        for own in range(4):
            for other in range(4):
                scales[first, own] /= nodes[first + own] - nodes[first + other] if other != own else 1
    return scales


@compiled
def _spread(nodes: Array, rates: Array) -> tuple[Array, Array]:
    first, basis = np.empty(len(rates), np.int64), np.empty((len(rates), 4))
    scales = _denominators(nodes)
    for row in range(len(rates)):
        first[row] = _grid_weights(nodes, scales, rates[row], basis[row])
    return first, basis


@compiled
def _spread_jointly(first: Array, basis: Array, shares: Array, nodes: Array, rates: Array, weights: Array) -> None:
    across, scales = np.empty(4), _denominators(nodes)
    for row in range(len(rates)):
        column = _grid_weights(nodes, scales, rates[row], across)
        for i in range(basis.shape[1]):
            share = shares[row] * basis[row, i]
            for j in range(4):
                weights[np.uint64(first[row] + i), np.uint64(column + j)] += share * across[j]


def _grid(rates: Array, step: float) -> Array:
    """Even near 0 and geometric beyond, from 0 to 1, in units of the largest rate."""
    scale = max(rates[rates > 0].min(initial=1), 1 / RESOLVED_RANGE)
    scale = min(scale, 0.05)
    return scale * np.sinh(np.linspace(0, np.arcsinh(1 / scale), int(np.arcsinh(1 / scale) / step) + 2))


@dataclass(frozen=True)
class JointRates:
    """weights[a, b] is the share of households with the rate open[a], and closed[b] under a policy."""

    open: Array
    closed: Array
    weights: Array

    def mean(self, open_power: int, closed_power: int) -> float:
        return float(self.open**open_power @ self.weights @ self.closed**closed_power)


class Rates:
    """The households' rates ρ, pooled. `step` is the grid's spacing in ln ρ; the error goes as its fourth power."""

    def __init__(self, rates: Array, shares: Array, step: float = 0.08) -> None:
        self.shares, self._step = shares, step
        self.reach = float(shares[rates > 0].sum())  # the share that can be infected at all
        self.nodes = np.unique(rates)
        if len(self.nodes) <= EXACT_CLASSES:
            self._first, self._basis = np.searchsorted(self.nodes, rates), np.ones((len(rates), 1))
        else:
            grid = _grid(rates / rates.max(), step)
            self.nodes, (self._first, self._basis) = grid * rates.max(), _spread(grid, rates / rates.max())
        self.weights = self._pooled(shares)
        self.mean = float(shares @ rates)
        self.excess = float(shares @ rates**2) / self.mean if self.mean else 0.0  # Σρ² / Σρ

    def _pooled(self, shares: Array) -> Array:
        columns = enumerate(self._basis.T)
        return np.sum([np.bincount(self._first + i, shares * part, len(self.nodes)) for i, part in columns], axis=0)

    def scaled(self, factor: float, shares: Array | None = None) -> JointRates:
        """With a policy that multiplies every rate by `factor`."""
        return JointRates(
            self.nodes, factor * self.nodes, np.diag(self.weights if shares is None else self._pooled(shares))
        )

    def joint(self, closed: Array, shares: Array | None = None) -> JointRates:
        """With each household's rate under a policy. Other `shares` give other weights on the same nodes."""
        largest = closed.max()
        if largest < 1e-100:
            return self.scaled(0, shares)
        grid = _grid(relative := closed / largest, self._step)
        weights = np.zeros((len(self.nodes), len(grid)))
        _spread_jointly(self._first, self._basis, self.shares if shares is None else shares, grid, relative, weights)
        return JointRates(self.nodes, grid * largest, weights)
