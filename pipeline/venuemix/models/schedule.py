"""When a policy holds. The equations and the simulator read the same schedule."""

import math
from typing import NamedTuple


class Schedule(NamedTuple):
    """It starts on `start_day` or when prevalence reaches `start_prevalence`, whichever comes first.

    It then holds for `duration_days`, and after that for as long as prevalence is at least `end_prevalence`.
    Prevalence is the share of households that are infectious.
    """

    start_day: float = math.inf
    start_prevalence: float = math.inf
    duration_days: float = math.inf
    end_prevalence: float = math.inf

    @property
    def is_permanent(self) -> bool:
        return math.isinf(self.duration_days)
