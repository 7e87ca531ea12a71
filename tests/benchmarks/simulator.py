"""One outbreak with its curves and final size, on one core: our simulator beside `EoN.fast_SIR` on the pair graph."""

import sys
import time

import EoN
import numpy as np
from venuemix.models.random_mixing import Parameters
from venuemix.planning.catalogue import simulation_of
from venuemix.planning.mixing_models import Contact

from tests.benchmarks import measuring
from tests.helpers.cities import city_of, pair_graph

SEEDS, RECOVERY, TURNS, OURS_IN_A_TURN = 30, 0.25, 40, 25


def compare(name, city, tau):
    graph, generator = pair_graph(city), np.random.default_rng(1)
    simulation, parameters = simulation_of(city, 1), Parameters(tau, RECOVERY, 0, SEEDS / city.count)
    simulation.outbreak(parameters, 0, 0.5)  # loads the compiled code
    ours, theirs, our_seconds, their_seconds = [], [], 0, 0
    for _ in range(TURNS):
        seeds, started = generator.choice(city.count, SEEDS, replace=False).tolist(), time.perf_counter()
        run = EoN.fast_SIR(graph, tau, RECOVERY, initial_infecteds=seeds, transmission_weight="weight", rng=generator)
        their_seconds += time.perf_counter() - started
        theirs.append(run[3][-1] / city.count)
        started = time.perf_counter()
        ours += [simulation.outbreak(parameters, len(ours) + run, 0.5).final_size for run in range(OURS_IN_A_TURN)]
        our_seconds += time.perf_counter() - started
    if abs(np.mean(ours) - np.mean(theirs)) > 4 * np.std(ours) * np.sqrt(1 / len(ours) + 1 / len(theirs)):
        sys.exit(f"The answers differ: {np.mean(ours):.4f}, and {np.mean(theirs):.4f} by EoN.")
    our_ms, their_ms = 1000 * our_seconds / len(ours), 1000 * their_seconds / len(theirs)
    sizes = f"{np.mean(ours):.3f} and {np.mean(theirs):.3f}"
    measuring.row(name, f"{our_ms:.2f} ms", f"{their_ms:.0f} ms", f"{their_ms / our_ms:,.0f}", sizes)


def main():
    measuring.header("City", "venuemix", "EoN", "Times as fast", "Mean final sizes")
    if melun := measuring.public_data("matsim-melun"):
        compare("Melun, τ = 0.005", city_of(melun / "population.xml.gz"), 0.005)
    demo = city_of(generate={"households": 3000})
    compare("Demo of 3,000 households, R0 = 2", demo, 2 * RECOVERY / Contact(demo).rates.excess)
