"""Empirical generating functions."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from venuemix.arrays import Array


@dataclass(frozen=True)
class GeneratingFunction:
    """g(x) = Σ p x^k over the distinct values k, which need not be whole."""

    values: Array
    probabilities: Array

    @classmethod
    def of(cls, values: ArrayLike, weights: ArrayLike | None = None) -> "GeneratingFunction":
        distinct, index = np.unique(np.asarray(values, float), return_inverse=True)
        totals = np.bincount(index, None if weights is None else np.asarray(weights, float))
        return cls(distinct[totals > 0], totals[totals > 0] / totals.sum())

    def __call__(self, x: ArrayLike, derivative: int = 0) -> Array:
        factor = self.probabilities * np.prod([self.values - step for step in range(derivative)], axis=0)
        matters = factor != 0
        return np.asarray(x, float)[..., None] ** (self.values[matters] - derivative) @ factor[matters]

    def moment(self, order: int) -> float:
        return float(self.probabilities @ self.values**order)

    @property
    def mean(self) -> float:
        return self.moment(1)

    @property
    def share_above_zero(self) -> float:
        return float(self.probabilities[self.values > 0].sum())
