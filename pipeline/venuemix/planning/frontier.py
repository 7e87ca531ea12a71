"""Infections averted against visits lost for each kind of closure, and the least that stops the epidemic."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from venuemix.config import Scenario
from venuemix.models.random_mixing import THRESHOLD, Parameters
from venuemix.planning.families import Family, described
from venuemix.planning.plans import Plan

COSTS = (0.02, 0.05, 0.1, 0.15, 0.2, 0.3, 0.4, 0.5, 0.6, 0.8, 1.0)
SIMULATED_COSTS = (0.05, 0.1, 0.2, 0.4)
COST_PRECISION = 0.01  # relative


@dataclass(frozen=True)
class Frontier:
    plan_of: Callable[[Scenario], Plan]
    parameters: Parameters
    baseline: float  # final size
    start: dict[str, Any]
    unit: str

    def member(self, family: Family, cost: float) -> Scenario:
        return Scenario(name=family.name, **family.keys_at(min(cost, family.largest_cost)), **self.start)

    def members(self, family: Family, costs: tuple[float, ...]) -> list[Scenario]:
        """Distinct ones, the cheapest first."""
        members = [self.member(family, cost) for cost in costs]
        return [member for index, member in enumerate(members) if member not in members[:index]]

    def _row(self, plan: Plan) -> dict[str, Any]:
        return {
            "policy": plan.scenario.name,
            "measures": described(plan.scenario, self.unit),
            "visits_lost": plan.visits_lost,
            "r": plan.reproduction(self.parameters),
        }

    def rows(self, family: Family) -> list[dict[str, Any]]:
        rows = []
        for plan in map(self.plan_of, self.members(family, COSTS)):
            size = plan.course(self.parameters, "size").final_size
            rows.append(self._row(plan) | {"final_size": size, "averted": 1 - size / self.baseline})
        return rows

    def least_closure(self, family: Family, rows: list[dict[str, Any]], r0: float) -> dict[str, Any]:
        """R need not fall steadily with the cost, so the search starts from the first of `rows` that is under 1."""
        if r0 <= THRESHOLD:
            return {"policy": family.name, "measures": "none needed", "visits_lost": 0.0, "r": r0, "reaches": True}
        first = next((index for index, row in enumerate(rows) if row["r"] < 1), None)
        least = {
            name: rows[-1 if first is None else first][name] for name in ("policy", "measures", "visits_lost", "r")
        }
        if first is None:
            return least | {"reaches": False}
        low, high, tried = rows[first - 1]["visits_lost"] if first else 0, least["visits_lost"], {}
        while high - low > max(COST_PRECISION * high, 1e-4):
            member = self.member(family, middle := (low + high) / 2)
            if (key := described(member, self.unit)) not in tried:
                tried[key] = self._row(self.plan_of(member))
            low, high, least = (low, middle, tried[key]) if tried[key]["r"] < 1 else (middle, high, least)
        return least | {"reaches": True}
