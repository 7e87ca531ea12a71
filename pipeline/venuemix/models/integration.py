"""scipy's ODE solver, made to raise where it would only report."""

from collections.abc import Callable, Sequence
from itertools import count
from typing import Any

import numpy as np

from venuemix.arrays import Array
from venuemix.errors import ConvergenceError

MOST_SLOPES = 1_000_000
INSTANT = 1e-12  # days; LSODA cannot step over a much shorter span

Slope = Callable[[float, Array], Any]
Event = Callable[[float, Array], float]


def event(function: Event, direction: int, terminal: bool = True) -> Event:
    function.direction, function.terminal = direction, terminal  # type: ignore[attr-defined]
    return function


def integrate(
    slope: Slope,
    span: tuple[float, float],
    state: Array,
    floor: float | Array,
    events: Sequence[Event] = (),
    **options: Any,
) -> Any:
    """`floor` is the size below which a value's error does not matter."""
    from scipy.integrate import solve_ivp

    calls = count()

    def counted_slope(day: float, state: Array) -> Any:
        if next(calls) > MOST_SLOPES:  # a solver that stalls would fill the memory with its steps
            raise ConvergenceError(f"The equations stall on day {day:g}. Check the disease's parameters.")
        return slope(day, state)

    options = {"method": "LSODA", "rtol": 1e-10, "atol": floor, **options}
    solution = solve_ivp(counted_slope, span, state, events=list(events) or None, **options)
    if not solution.success or not np.isfinite(solution.y).all():
        raise ConvergenceError(
            f"The equations could not be integrated ({solution.message}) Check the disease's parameters."
        )
    return solution
