"""Outbreaks on a city's records: one at a time, and over all transmissibilities at once."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from venuemix.arrays import Array
from venuemix.contacts.network import Network
from venuemix.models import simulator
from venuemix.models.random_mixing import Parameters
from venuemix.models.schedule import Schedule
from venuemix.models.simulator import NO_BARRIER, Barrier

WEIGHT_UNIT = 1 << 20
NEVER = Schedule()


@dataclass(frozen=True)
class Outbreak:
    households: Array  # in the order of infection
    stretches: Array  # where each was infected; -1 for a seed
    infected: Array  # shares by each step: ever infected, exposed, infectious
    exposed: Array
    infectious: Array
    step_days: float
    start_day: float  # of the policy; infinite if it never started or never ended
    end_day: float

    @property
    def final_size(self) -> float:
        return float(self.infected[-1])

    @property
    def peak(self) -> float:
        return float(self.infectious.max())

    @property
    def peak_day(self) -> float:
        return float(self.infectious.argmax() * self.step_days)


@dataclass(frozen=True)
class Simulation:
    network: Network
    share: Array
    pair_scale: float  # 1 / (days × sample fraction): τ times this is the rate of one pair in one slot
    seed: int

    @cached_property
    def _weight(self) -> Array:
        return np.rint(self.share * len(self.share) * WEIGHT_UNIT).astype(np.int64)

    @cached_property
    def _total_weight(self) -> int:
        return int(self._weight.sum())

    @cached_property
    def _first_key(self) -> int:
        return int(np.random.SeedSequence(self.seed).generate_state(1, np.uint64)[0])

    def _key(self, run: int) -> np.uint64:
        return np.uint64((self._first_key + run * 0xD1342543DE82EF95) % 2**64)

    def seeds(self, seed_share: float) -> int:
        return min(len(self.share), max(1, round(seed_share * len(self.share))))

    def major_cases(self, seed_share: float, major_share: float) -> int:
        """The cases, seeds included, from which an outbreak is major. A handful never is, outside a tiny city."""
        count = len(self.share)
        return self.seeds(seed_share) + max(math.ceil(major_share * count), min(10, math.ceil(count / 10)))

    def _play(self, parameters: Parameters, run: int, barrier: Barrier, schedule: Schedule, most_cases: int) -> tuple:
        rate, seeds = parameters.transmissibility * self.pair_scale, self.seeds(parameters.seed_share)
        disease = (float(rate), 1 / parameters.recovery_rate, float(parameters.latent_days), seeds)
        schedule, room = Schedule(*map(float, schedule)), 4 * len(self.share) + 64
        while True:
            limits = (most_cases, room)
            *result, fits = simulator.play(
                self.network, self._weight, disease, barrier, schedule, self._key(run), limits
            )
            if fits:
                return tuple(result)
            room *= 4

    def size_if_minor(self, parameters: Parameters, run: int, major_cases: int) -> float | None:
        """The run's final size without any policy; or None, and it is played no further, once it is major."""
        households = self._play(parameters, run, NO_BARRIER, NEVER, major_cases)[0][:, 0]
        return float(self.share[households].sum()) if len(households) < major_cases else None

    def outbreak(
        self,
        parameters: Parameters,
        run: int,
        step_days: float,
        barrier: Barrier = NO_BARRIER,
        schedule: Schedule = NEVER,
    ) -> Outbreak:
        cases, days, start, end = self._play(parameters, run, barrier, schedule, len(self.share) + 1)
        infected, past_onset, recovered = simulator.tally(cases, days, self._weight, float(step_days))
        shares = np.array([infected, infected - past_onset, past_onset - recovered]) / self._total_weight
        cases[: self.seeds(parameters.seed_share), 0].sort()  # they tie on day 0, so the queue gives them in any order
        return Outbreak(cases[:, 0], cases[:, 1], shares[0], shares[1], shares[2], step_days, start, end)

    def final_sizes(self, ratios: Array, seed_share: float, run: int) -> tuple[Array, Array]:
        """The cases and the final size of one run at each τ/μ, which must rise."""
        levels = ratios * self.pair_scale
        cases, weight = simulator.grow(self.network, self._weight, levels, self.seeds(seed_share), self._key(run))
        return cases, weight / self._total_weight

    def final_size_curve(
        self, ratios: Array, seed_share: float, major_cases: int, runs: int, attempts: int
    ) -> dict[str, Array]:
        """At each τ/μ, the mean of its first `runs` major outbreaks, or 0 where no attempt gives one.

        An attempt goes only as high as there are levels still short of outbreaks, so the late ones are cheap.
        """
        majors, tried, total = np.zeros((3, len(ratios)))
        for run in range(attempts):
            if not (short := np.count_nonzero(majors < runs)):
                break
            cases, sizes = self.final_sizes(ratios[:short], seed_share, run)
            tried[:short] += 1
            majors[:short] += cases >= major_cases
            total[:short] += sizes * (cases >= major_cases)
        return {"final_size": total / np.maximum(majors, 1), "major_outbreaks": majors, "attempts": tried}
