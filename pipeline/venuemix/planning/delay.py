"""What waiting costs: the infections that a scenario averts, by the day on which it starts."""

from collections.abc import Callable
from functools import cache
from typing import Any

import numpy as np

# For a starting day: the share of infections averted, and the share of households infected by that day.
Outcome = Callable[[int], tuple[float, float | None]]
DEADLINE = ("last_day_for_half", "infected_by_last_day")


def cost_of_delay(outcome: Outcome, horizon: float, scan_points: int) -> tuple[list[dict[str, float]], dict[str, Any]]:
    """A row for each starting day tried; and the last whole day that averts half, with the share infected by then.

    A closure that ends can do more when it starts later, so the days are scanned before the last is narrowed down.
    """
    outcome, days = (
        cache(outcome),
        np.unique(np.rint(np.linspace(0, max(horizon, 1), scan_points)).astype(int)).tolist(),
    )
    while outcome(days[-1])[0] >= 0.5:  # a simulated outbreak may outlast the horizon that the equations gave
        days.append(2 * days[-1])
    deadline: dict[str, Any] = dict.fromkeys(DEADLINE)
    if enough := [day for day in days if outcome(day)[0] >= 0.5]:
        low, high = enough[-1], days[days.index(enough[-1]) + 1]
        while high - low > 1:
            middle = (low + high) // 2
            low, high = (middle, high) if outcome(middle)[0] >= 0.5 else (low, middle)
        deadline, days = dict(zip(DEADLINE, (low, outcome(low)[1]), strict=True)), sorted({*days, low, high})
    return [{"start_day": day, "averted": outcome(day)[0]} for day in days], deadline
