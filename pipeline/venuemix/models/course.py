"""The course of a random-mixing epidemic before, under and after a policy.

A household is susceptible with chance (1 − ε) e^(−xρ − yρ̃), where x grows while all is open and y while the
policy holds. So nine equations serve any number of households: x, y, R, and E and I weighted by 1, ρ and ρ̃.
"""

import math
from dataclasses import dataclass, field
from typing import Any, Literal

import numpy as np

from venuemix.arrays import Array
from venuemix.compiling import compiled
from venuemix.errors import ConvergenceError
from venuemix.models.integration import INSTANT, Event, event, integrate
from venuemix.models.pooling import JointRates
from venuemix.models.random_mixing import Parameters
from venuemix.models.roots import remaining_spread
from venuemix.models.schedule import Schedule

Detail = Literal["size", "peak", "curve"]
OPEN, CLOSED = 1, 2  # also the place of each regime's weighting among E and I
RECOVERED, EXPOSED, INFECTIOUS = 2, 3, 6
LONGEST_DAYS = 1e8
FADED = 1e-4  # of the seed
EXTINCT = 1e-12  # of the seed: from less than this, no second wave starts


@compiled
def _moments(open_rates: Array, closed_rates: Array, weights: Array, state: Array) -> Array:
    """Σ e^(−xρ − yρ̃) ρ^a ρ̃^b over the households, for a and b up to 2."""
    by_closed, moments = np.zeros((3, len(closed_rates))), np.zeros((3, 3))
    for row, rate in enumerate(open_rates):
        spared = math.exp(-max(state[0], 0) * rate)
        for power in range(3):
            for column in range(len(closed_rates)):
                by_closed[power, column] += spared * weights[row, column]
            spared *= rate
    for column, rate in enumerate(closed_rates):
        spared = math.exp(-max(state[1], 0) * rate)
        for power in range(3):
            for row in range(3):
                moments[row, power] += spared * by_closed[row, column]
            spared *= rate
    return moments


@compiled
def _slope(moments: Array, scale: Array, disease: Array, regime: int, state: Array) -> Array:
    transmissibility, recovery_rate, latent_days = disease
    slope, force = np.zeros(9), transmissibility * state[INFECTIOUS + regime]
    slope[regime - OPEN], slope[RECOVERED] = force, recovery_rate * state[INFECTIOUS]
    for weighting in range(3):
        exposure = moments[(regime == OPEN) + (weighting == OPEN), (regime == CLOSED) + (weighting == CLOSED)]
        incidence = force * exposure * scale[weighting]
        onset = state[EXPOSED + weighting] / latent_days if latent_days else incidence
        slope[EXPOSED + weighting] = incidence - onset
        slope[INFECTIOUS + weighting] = onset - recovery_rate * state[INFECTIOUS + weighting]
    return slope


@dataclass
class _Phase:
    first_day: float
    last_day: float
    solution: Any
    weights: Array
    vaccinated: float


@dataclass
class Course:
    """Shares are of all households, and count the seeds. The peak is of the infectious."""

    rates: JointRates
    seed_share: float
    final_size: float = math.nan
    peak: float = 0
    peak_day: float = 0
    start_day: float | None = None
    end_day: float | None = None
    active_at_end: float | None = None  # exposed or infectious when the policy is lifted
    infected_at_start: float | None = None
    last_day: float = 0
    exposure: tuple[float, float] = (0, 0)  # x and y at the end
    exposure_at_start: float | None = None
    phases: list[_Phase] = field(default_factory=list, repr=False)

    def infected_among(self, weights: Array, unprotected: Array | None = None) -> float:
        """The final size with households weighted otherwise, such as by their people."""
        (x, y), x_start = self.exposure, self.exposure_at_start
        hit = -np.expm1(-x * self.rates.open[:, None] - y * self.rates.closed)
        infected = np.sum(weights * hit)
        if unprotected is not None and x_start is not None:
            infected += np.sum((weights - unprotected) * (-np.expm1(-x_start * self.rates.open)[:, None] - hit))
        return float(self.seed_share * weights.sum() + (1 - self.seed_share) * infected)

    def curve(self, days: Array) -> dict[str, Array]:
        names = ("susceptible", "exposed", "infectious", "recovered", "vaccinated")
        columns = np.zeros((len(names), len(days)))
        for phase in self.phases:
            if (inside := days >= phase.first_day).any():
                states = phase.solution(np.minimum(days[inside], phase.last_day) - phase.first_day)
                by_open = np.exp(-np.outer(states[0], self.rates.open)) @ phase.weights
                susceptible = (1 - self.seed_share) * (by_open * np.exp(-np.outer(states[1], self.rates.closed))).sum(1)
                others = states[[EXPOSED, INFECTIOUS, RECOVERED]]
                columns[:, inside] = [susceptible, *others, np.full(len(susceptible), phase.vaccinated)]
        return dict(zip(names, np.clip(columns, 0, 1), strict=True))


class _Solver:
    def __init__(self, rates: JointRates, parameters: Parameters, detail: Detail, tolerance: float) -> None:
        self.rates, self.parameters, self.detail, self.tolerance = rates, parameters, detail, tolerance
        self.means = np.array([1, rates.mean(1, 0), rates.mean(0, 1)])
        self.scale = np.divide(1, self.means, out=np.zeros(3), where=self.means > 0)
        self.disease = np.array([parameters.transmissibility, parameters.recovery_rate, parameters.latent_days], float)
        self.weights, self.vaccinated, self.day = rates.weights, 0.0, 0.0
        self.state = np.zeros(9)
        self.state[INFECTIOUS:] = parameters.seed_share
        exposure_floor = 1e-10 / rates.open.max()
        self.floors = parameters.seed_share * np.array([exposure_floor, exposure_floor, 1e-10, *[EXTINCT * 1e-6] * 6])
        self.course = Course(rates, parameters.seed_share, peak=parameters.seed_share)

    def moments(self, state: Array) -> Array:
        return (1 - self.parameters.seed_share) * _moments(self.rates.open, self.rates.closed, self.weights, state)

    def slope(self, regime: int, state: Array) -> Array:
        return _slope(self.moments(state), self.scale, self.disease, regime, state)

    def reproduction(self, regime: int, state: Array) -> float:
        return self.parameters.ratio * self.moments(state)[(2, 0) if regime == OPEN else (0, 2)] * self.scale[regime]

    def past_peak(self, regime: int) -> Event:
        def distance(day: float, state: Array) -> float:
            slope = self.slope(regime, state)
            rising = max(slope[INFECTIOUS], slope[EXPOSED] + slope[INFECTIOUS]) / max(state[INFECTIOUS], 1e-300)
            return max(self.reproduction(regime, state) - 1, rising / self.parameters.recovery_rate + 0.01)

        return event(distance, -1)

    def faded(self, regime: int) -> Event:
        """Falls through zero once next to no one is infected and too few are left for another wave."""

        def distance(day: float, state: Array) -> float:
            active = max(state[EXPOSED] + state[INFECTIOUS], state[EXPOSED + regime] + state[INFECTIOUS + regime])
            if active > 10 * FADED * self.parameters.seed_share:
                return 1
            return min(1, max(active / (FADED * self.parameters.seed_share) - 1, self.reproduction(regime, state) - 1))

        return event(distance, -1)

    def crossing(self, prevalence: float, direction: int) -> Event:
        return event(lambda day, state: state[INFECTIOUS] - prevalence, direction)

    def run(self, regime: int, until: float, *stops: Event) -> int | None:
        """Advance to `until`, or to the first of `stops`, whose place among them it gives."""
        for index, stop in enumerate(stops):
            if stop(self.day, self.state) * stop.direction >= 0:  # type: ignore[attr-defined]
                return index
        if until - self.day < INSTANT:
            return None
        solution = integrate(
            lambda day, state: self.slope(regime, state),
            (0, min(until - self.day, LONGEST_DAYS)),  # its own clock, as the first steps may be tiny
            self.state,
            self.floors,
            stops,
            method="LSODA"
            if 0 < self.disease[1] * self.disease[2] < 0.1
            else "DOP853",  # a brief latent stage is stiff
            rtol=self.tolerance,
            dense_output=self.detail != "size",
        )
        if solution.t[-1] >= LONGEST_DAYS:
            raise ConvergenceError(
                f"The epidemic does not end in {LONGEST_DAYS:g} days. Check the disease's parameters."
            )
        if self.detail != "size":
            self.course.phases.append(
                _Phase(self.day, self.day + solution.t[-1], solution.sol, self.weights, self.vaccinated)
            )
            self.find_peak(solution)
        self.day, self.state = self.day + float(solution.t[-1]), np.maximum(solution.y[:, -1], 0)
        return next((index for index, _ in enumerate(stops) if len(solution.t_events[index])), None)

    def find_peak(self, solution: Any) -> None:
        highest = int(solution.y[INFECTIOUS].argmax())
        days = np.linspace(solution.t[max(highest - 1, 0)], solution.t[min(highest + 1, len(solution.t) - 1)], 401)
        infectious = solution.sol(days)[INFECTIOUS]
        if infectious.max() > self.course.peak:
            self.course.peak, self.course.peak_day = (
                float(infectious.max()),
                self.day + float(days[infectious.argmax()]),
            )

    def infected(self) -> float:
        return float(self.state[[RECOVERED, EXPOSED, INFECTIOUS]].sum())

    def vaccinate(self, unprotected: Array) -> None:
        before, self.weights = self.moments(self.state)[0, 0], unprotected
        self.vaccinated = before - self.moments(self.state)[0, 0]

    def finish(self, regime: int) -> Course:
        """The final size comes from the root, and needs no integration to the end."""
        left = (1 - self.parameters.seed_share) * self.weights * np.exp(-self.state[1] * self.rates.closed)
        left *= np.exp(-self.state[0] * self.rates.open)[:, None]
        nodes, susceptible = (self.rates.open, left.sum(1)) if regime == OPEN else (self.rates.closed, left.sum(0))
        seeds = self.state[[EXPOSED + regime]] + self.state[[INFECTIOUS + regime]]
        ratios = np.array([self.parameters.ratio])
        exposure, more = remaining_spread(nodes, susceptible, self.means[regime], seeds, ratios)
        x, y = self.state[:2] + exposure * [regime == OPEN, regime == CLOSED]
        self.course.exposure = (x, y)
        self.course.final_size = min(1.0, self.infected() + float(more[0]))
        if self.detail != "size":
            self.run(regime, math.inf, self.faded(regime), *[self.past_peak(regime)] * (self.detail == "peak"))
        self.course.last_day = self.day
        return self.course


def solve_course(
    rates: JointRates,
    parameters: Parameters,
    schedule: Schedule | None = None,
    unprotected: Array | None = None,
    detail: Detail = "curve",
    tolerance: float = 1e-10,
) -> Course:
    """`unprotected` replaces the weights when the policy starts, for those whom vaccination leaves open.

    `detail` says how far to integrate: only as the final size needs, past the peak, or to the end of the curve.
    """
    solver = _Solver(rates, parameters, detail, tolerance)
    if schedule is None:
        return solver.finish(OPEN)
    reached = [solver.crossing(schedule.start_prevalence, 1)] if math.isfinite(schedule.start_prevalence) else []
    if solver.run(OPEN, schedule.start_day, *reached, solver.faded(OPEN)) == len(reached):
        return solver.finish(OPEN)
    course = solver.course
    course.start_day, course.infected_at_start = solver.day, solver.infected()
    course.exposure_at_start = float(solver.state[0])
    if unprotected is not None:
        solver.vaccinate(unprotected)
    if schedule.is_permanent:
        return solver.finish(CLOSED)
    solver.run(CLOSED, solver.day + schedule.duration_days)
    if math.isfinite(schedule.end_prevalence):
        solver.run(CLOSED, math.inf, solver.crossing(schedule.end_prevalence, -1))
    course.end_day, course.active_at_end = solver.day, float(solver.state[[EXPOSED, INFECTIOUS]].sum())
    if course.active_at_end < EXTINCT * parameters.seed_share:
        course.final_size, course.exposure, course.last_day = (solver.infected(), tuple(solver.state[:2]), solver.day)
        return course
    return solver.finish(OPEN)
