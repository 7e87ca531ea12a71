"""The epidemic played out on the records, event by event, without a pair graph.

Each household's stage lengths and contacts are a function of the run's key and its own number. So scenarios
share their random numbers, and no result depends on how runs are spread over jobs.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from venuemix.arrays import Array
from venuemix.compiling import compiled, compiled_step
from venuemix.contacts.network import Network
from venuemix.models.schedule import Schedule

GAMMA = np.uint64(0x9E3779B97F4A7C15)
SEEDS, POINTS, VENUES, VACCINES, HOUSEHOLDS, CONTACTS = (np.uint64(stream) for stream in range(1, 7))
IF_OPEN, IF_UNVACCINATED = 1, 2  # what a contact in the queue still depends on
INFECTED = -1.0


class Barrier(NamedTuple):
    """What a policy does, as chances. An empty array stands for no effect."""

    point_open: Array  # for each stretch; drawn once a run for each of its points
    venue_open: Array  # for each stretch; drawn once a run for its venue
    pair_kept: Array  # for each stretch; drawn for each contact
    protected: Array  # for each household; drawn once a run


NO_BARRIER = Barrier(*np.zeros((4, 0)))


@compiled_step
def _mix(state: Any) -> Any:
    """The output function of SplitMix64."""
    state = (state ^ (state >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    state = (state ^ (state >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return state ^ (state >> np.uint64(31))


@compiled_step
def _stream(key: Any, kind: Any, number: int) -> Any:
    return _mix(_mix(key + kind * GAMMA) + np.uint64(number) * GAMMA)


@compiled_step
def _uniform(stream: Any, draw: int) -> float:
    """Strictly between 0 and 1."""
    return (np.int64(_mix(stream + np.uint64(draw + 1) * GAMMA) >> np.uint64(12)) + 0.5) * 2.0**-52


@compiled
def _seeds(key: Any, households: int, count: int) -> Array:
    chosen, taken = np.empty(count, np.int64), np.zeros(households, np.bool_)
    stream = _stream(key, SEEDS, 0)
    for index in range(count):  # Floyd's sampling without replacement
        top = households - count + index
        pick = int(_uniform(stream, index) * (top + 1))
        chosen[index] = top if taken[pick] else pick
        taken[chosen[index]] = True
    return chosen


@compiled_step
def _pairs(network: Network, household: int) -> int:
    before = network.spell_pairs_before
    return before[network.spells_from[household + 1]] - before[network.spells_from[household]]


@compiled_step
def _last_at_most(running: Array, low: int, high: int, value: int) -> int:
    count = high - low
    while count > 1:
        low += (count >> 1) * (running[np.uint64(low + (count >> 1))] <= value)
        count -= count >> 1
    return low


@compiled_step
def _contact(network: Network, household: int, pick: int) -> tuple[int, int, int]:
    """The household's contact number `pick`: whom it meets, in which stretch, and in which slot of it."""
    first, stop = network.spells_from[household], network.spells_from[household + 1]
    pick += network.spell_pairs_before[first]
    spell = _last_at_most(network.spell_pairs_before, first, stop, pick)
    first, stop = network.first_stretch[spell], network.stop_stretch[spell]
    pick += network.pairs_before[first] - network.spell_pairs_before[spell]
    stretch = _last_at_most(network.pairs_before, first, stop, pick)
    others, within = np.uint64(network.size[stretch] - 1), np.uint64(pick - network.pairs_before[stretch])
    slot = within // others
    other = network.members[network.members_from[stretch] + np.int64(within - slot * others)]
    return (
        network.members[network.members_from[stretch + 1] - 1] if other == household else other,
        stretch,
        np.int64(slot),
    )  # type: ignore[return-value]


@compiled_step
def _push(times: Array, items: Array, size: int, time: float, item: int) -> int:
    at = size
    while at and times[(at - 1) >> 1] > time:
        times[at], items[at] = times[(at - 1) >> 1], items[(at - 1) >> 1]
        at = (at - 1) >> 1
    times[at], items[at] = time, item
    return size + 1


@compiled_step
def _pop(times: Array, items: Array, size: int) -> int:
    size -= 1
    time, item, at = times[size], items[size], 0
    while 2 * at + 1 < size:
        child = 2 * at + 1
        child += times[child + 1] < times[child]
        if times[child] >= time:
            break
        times[at], items[at], at = times[child], items[child], child
    times[at], items[at] = time, item
    return size


@compiled_step
def _is_stopped(barrier: Barrier, key: Any, venue: int, stretch: int, slot: int, chance: float) -> bool:
    if len(barrier.pair_kept) and chance >= barrier.pair_kept[stretch]:
        return True
    if len(barrier.venue_open) and _uniform(_stream(key, VENUES, venue), 0) >= barrier.venue_open[stretch]:
        return True
    return len(barrier.point_open) > 0 and _uniform(_stream(key, POINTS, stretch), slot) >= barrier.point_open[stretch]


@compiled
def play(
    network: Network,
    weight: Array,
    disease: tuple[float, float, float, int],
    barrier: Barrier,
    schedule: Schedule,
    key: Any,
    limits: tuple[int, int],
) -> Any:
    """One outbreak. `disease` is the rate of one pair in one slot, the two mean stage lengths, and the seeds.

    It stops early at `limits[0]` cases. Gives the cases in order (household and stretch; the days of infection,
    onset and recovery), the days when the policy started and ended, and whether a queue of `limits[1]` sufficed.
    """
    rate, infectious_days, latent_days, seed_count = disease
    households, (most_cases, room) = len(weight), limits
    cases, days, count = np.empty((households, 2), np.int32), np.empty((households, 3)), 0
    earliest = np.full(households, np.inf)  # the first contact on its way that no policy can stop
    times, items, queued = np.empty(room), np.empty(room, np.int64), 0
    for index, household in enumerate(_seeds(key, households, seed_count)):
        times[index], items[index], queued = 0, household << 33, index + 1
    start, end, day, infectious, total = schedule.start_day, np.inf, 0.0, 0, 0
    watches = schedule.start_prevalence < np.inf or schedule.end_prevalence < np.inf
    for household in range(households if watches else 0):
        total += weight[household]
    while queued and count < most_cases:
        before, day, item = day, times[0], items[0]
        queued = _pop(times, items, queued)
        if day >= start + schedule.duration_days and end == np.inf and day > 0:  # noqa: SIM102
            if not watches or infectious < schedule.end_prevalence * total:
                end = max(start + schedule.duration_days, before)
                watches = False
        if item < 0:  # an onset or a recovery, queued only while prevalence is watched
            infectious += weight[~item >> 1] * (1 if ~item & 1 else -1)
            if start > day and infectious >= schedule.start_prevalence * total:
                start, watches = day, schedule.end_prevalence < np.inf
            continue
        household = item >> 33
        if earliest[household] == INFECTED:
            continue
        if day >= start and ((item & IF_OPEN and day < end) or item & IF_UNVACCINATED):
            continue
        stream, is_seed = _stream(key, HOUSEHOLDS, household), count < seed_count
        onset = day if is_seed or not latent_days else day - latent_days * math.log(_uniform(stream, 0))
        recovery = onset - infectious_days * math.log(_uniform(stream, 1))
        earliest[household] = INFECTED
        cases[count, 0], cases[count, 1] = household, -1 if is_seed else (item >> 2) & 0x7FFFFFFF
        days[count, 0], days[count, 1], days[count, 2] = day, onset, recovery
        count += 1
        if queued + 3 >= room:
            return cases[:0], days[:0], start, end, False
        if watches:
            queued = _push(times, items, queued, onset, ~(household << 1 | 1))
            queued = _push(times, items, queued, recovery, ~(household << 1))
        pairs, when, draw = _pairs(network, household), onset, 2
        gap = 1 / (rate * pairs)
        while True:
            when -= gap * math.log(_uniform(stream, draw))
            if when >= recovery:
                break
            other, stretch, slot = _contact(network, household, int(_uniform(stream, draw + 1) * pairs))
            draw += 3
            if when >= earliest[other]:
                continue
            depends = IF_OPEN * _is_stopped(
                barrier, key, network.venue[stretch], stretch, slot, _uniform(stream, draw - 1)
            )
            if len(barrier.protected) and _uniform(_stream(key, VACCINES, other), 0) < barrier.protected[other]:
                depends |= IF_UNVACCINATED
            if not depends:
                earliest[other] = when
            if queued + 1 >= room:
                return cases[:0], days[:0], start, end, False
            queued = _push(times, items, queued, when, np.int64(other) << 33 | stretch << 2 | depends)  # type: ignore[arg-type]
    if end == np.inf and start < np.inf:
        end = (
            start + schedule.duration_days
            if schedule.end_prevalence == np.inf
            else max(start + schedule.duration_days, day)
        )
    return cases[:count], days[:count], start, end, True


@compiled
def tally(cases: Array, days: Array, weight: Array, step: float) -> Array:
    """The weight infected, past onset and recovered by each multiple of `step`. Whole weights keep it exact."""
    last = 0.0
    for case in range(len(cases)):
        last = max(last, days[case, 2])
    totals = np.zeros((3, math.ceil(last / step) + 1), np.int64)
    for case in range(len(cases)):
        for stage in range(3):
            totals[stage, math.ceil(days[case, stage] / step)] += weight[cases[case, 0]]
    for stage in range(3):
        for at in range(1, totals.shape[1]):
            totals[stage, at] += totals[stage, at - 1]
    return totals


@compiled
def grow(network: Network, weight: Array, levels: Array, seed_count: int, key: Any) -> Array:
    """One outbreak at every level of transmission at once: the cases and their weight at each.

    A level is the rate of one pair in one slot times the mean infectious days. Each contact has a least level at
    which it happens, so the outbreak at one level only adds to that at the level below.
    """
    households = len(weight)
    sizes, infected = np.zeros((2, len(levels)), np.int64), np.zeros(households, np.bool_)
    cases, draws = np.empty(households, np.int64), np.empty(households, np.int64)
    next_level, gaps = np.empty(households), np.empty(households)
    count, prepared, total = 0, 0, 0
    for household in _seeds(key, households, seed_count):
        cases[count], infected[household], count = household, True, count + 1
    for index, level in enumerate(levels):
        case = 0
        while case < count:
            if case == prepared or next_level[case] <= level:
                household = cases[case]
                stream, pairs = _stream(key, CONTACTS, household), _pairs(network, household)
                if case == prepared:
                    gaps[case], draws[case] = -1 / (math.log(_uniform(stream, 0)) * pairs), 2
                    next_level[case] = -gaps[case] * math.log(_uniform(stream, 1)) if pairs else np.inf
                    prepared, total = prepared + 1, total + weight[household]
                while next_level[case] <= level:
                    other = _contact(network, household, int(_uniform(stream, draws[case]) * pairs))[0]
                    next_level[case] -= gaps[case] * math.log(_uniform(stream, draws[case] + 1))
                    draws[case] += 2
                    if not infected[other]:
                        cases[count], infected[other], count = other, True, count + 1
            case += 1
        sizes[0, index], sizes[1, index] = count, total
    return sizes
