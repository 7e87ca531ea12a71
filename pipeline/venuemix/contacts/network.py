"""Who is at each point, for the whole city: what policies and the simulator work on. No pair is listed."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from venuemix.arrays import Array, offsets_of
from venuemix.compiling import compiled, compiled_step
from venuemix.contacts.parts import Part


class Network(NamedTuple):
    # For each stretch, a run of points that hold the same households:
    venue: Array
    slots: Array
    size: Array
    pairs_before: Array  # running sum of slots × (size - 1), with one item more
    members_from: Array
    members: Array
    # For each household, its spells; and for each spell, a run of stretches:
    spells_from: Array
    first_stretch: Array
    stop_stretch: Array
    spell_pairs_before: Array

    @property
    def households(self) -> int:
        return len(self.spells_from) - 1


@compiled
def _list_members(household: Array, first: Array, stop: Array, next_free: Array, members: Array) -> None:
    for spell in range(len(household)):
        for stretch in range(first[spell], stop[spell]):
            members[next_free[stretch]] = household[spell]
            next_free[stretch] += 1


def build_network(parts: Iterable[Part], households: int, venue_locations: Array) -> Network:
    """`venue_locations` is sorted, and a stretch's venue is its location's place in it."""
    stretches, spells, count = [], [], 0
    for part in parts:
        stretches.append([part.stretches[name] for name in ("location", "slots", "size")])
        spells.append(
            [part.spells["household"], part.spells["first_stretch"] + count, part.spells["stop_stretch"] + count]
        )
        count += len(part.stretches["size"])
    location, slots, size = np.hstack(stretches)
    household, first, stop = np.hstack(spells)
    order = np.argsort(location, kind="stable")
    place = np.empty(count, np.int32)
    place[order] = np.arange(count)
    first, stop = place[first], place[first] + (stop - first)
    in_turn = np.argsort(household.astype(np.int64) << 32 | first)
    household, first, stop, slots, size = (household[in_turn], first[in_turn], stop[in_turn], slots[order], size[order])
    members_from = offsets_of(size)
    members = np.empty(members_from[-1], np.int32)
    _list_members(household, first, stop, members_from[:-1].copy(), members)
    pairs_before = offsets_of(slots.astype(np.int64) * (size - 1))
    return Network(
        venue=np.searchsorted(venue_locations, location[order]).astype(np.int32),
        slots=slots,
        size=size,
        pairs_before=pairs_before,
        members_from=members_from,
        members=members,
        spells_from=offsets_of(np.bincount(household, minlength=households)),
        first_stretch=first,
        stop_stretch=stop,
        spell_pairs_before=offsets_of(pairs_before[stop] - pairs_before[first]),
    )


@compiled
def sum_by_household(network: Network, of_stretch: Array) -> Array:
    """For each household, the sum of a value over its stretches."""
    totals = np.zeros(len(network.spells_from) - 1)
    for stretch in range(len(of_stretch)):
        value = of_stretch[stretch]
        if value:
            for at in range(network.members_from[stretch], network.members_from[stretch + 1]):
                totals[np.uint32(network.members[np.uint64(at)])] += value
    return totals


@compiled_step
def _root(parent: Array, household: int) -> int:
    while parent[household] != household:
        parent[household] = parent[parent[household]]
        household = parent[household]
    return household


@compiled
def connected_groups(network: Network) -> Array:
    """A label for each household, shared by all those that a chain of contacts joins."""
    parent = np.arange(len(network.spells_from) - 1)
    for stretch in range(len(network.size)):
        joined = _root(parent, np.int64(network.members[network.members_from[stretch]]))  # type: ignore[arg-type]
        for at in range(network.members_from[stretch] + 1, network.members_from[stretch + 1]):
            other = _root(parent, np.int64(network.members[at]))  # type: ignore[arg-type]
            parent[max(joined, other)] = joined = min(joined, other)
    for household in range(len(parent)):
        parent[household] = _root(parent, household)
    return parent


@compiled
def count_partners(network: Network, households: Array) -> Array:
    """How many distinct other households each of these meets."""
    last_met_by = np.full(len(network.spells_from) - 1, -1, np.int32)
    partners = np.zeros(len(households), np.int64)
    for index, household in enumerate(households):
        last_met_by[household], count = household, 0
        for spell in range(network.spells_from[household], network.spells_from[household + 1]):
            first, stop = network.first_stretch[spell], network.stop_stretch[spell]
            for at in range(network.members_from[first], network.members_from[stop]):
                other = network.members[at]
                count += last_met_by[other] != household
                last_met_by[other] = household
        partners[index] = count
    return partners
