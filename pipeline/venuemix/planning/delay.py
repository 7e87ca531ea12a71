"""What waiting costs: the infections that a scenario averts, by the day on which it starts."""

from functools import cache
from typing import Any

import numpy as np

from venuemix.models.course import Course
from venuemix.models.random_mixing import Parameters
from venuemix.planning.plans import Plan

SCAN_POINTS = 21


def cost_of_delay(
    plan: Plan, parameters: Parameters, baseline: float, horizon: float
) -> tuple[list[dict[str, float]], dict[str, Any]]:
    """A row for each starting day; and the last whole day on which it averts half, with the share infected by then.

    A closure that ends can do more when it starts later, so the days are scanned before the last is narrowed down.
    """

    @cache
    def course(day: int) -> Course:
        return plan.course(parameters, whole=False, start_day=day)

    def averted(day: int) -> float:
        return 0.0 if plan.does_nothing else 1 - course(day).final_size / baseline

    days = np.unique(np.rint(np.linspace(0, max(horizon, 1), SCAN_POINTS)).astype(int)).tolist()
    last: dict[str, Any] = {"last_day_for_half": None, "infected_by_last_day": None}
    if enough := [day for day in days if averted(day) >= 0.5]:
        low, high = enough[-1], next((day for day in days if day > enough[-1]), enough[-1] + 1)
        while high - low > 1:
            middle = (low + high) // 2
            low, high = (middle, high) if averted(middle) >= 0.5 else (low, middle)
        last = {"last_day_for_half": low, "infected_by_last_day": course(low).infected_at_start}
        days = sorted({*days, low, high})
    return [{"start_day": day, "averted": averted(day)} for day in days], last
