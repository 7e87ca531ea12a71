"""The bipartite quarantine map, 200 by 200: by its root, and by `solve_ivp` on a sample of cells."""

import sys
import time

import numpy as np
import venuemix
from scipy.integrate import solve_ivp

from tests.benchmarks import measuring

CELLS, ALLOWED_ERROR = 60, 1e-6


def integrated(city, epidemic, alpha, delay, tolerance):
    """The paper's two equations for θ and M, stopped once the epidemic has faded."""
    tau, mu, seed = (epidemic.summary[name] for name in ("transmissibility", "recovery_rate", "seed_share"))
    (visits, _, p), (sizes, _, q) = (city.degrees[name].to_numpy().T for name in ("household_degrees", "point_sizes"))
    squares = (1 - seed) * p * visits**2 / (p @ visits)

    def slope(day, state, rate):
        theta, m = state
        return -rate * theta * m, m * (rate * (squares @ abs(theta) ** visits) - mu)

    def faded(day, state, rate):
        return state[1] - 1e-3 * tolerance

    faded.terminal, state = True, (1, seed)
    for kept, days in ((1, delay), (alpha, 1e7)):
        options = {"args": [tau * (q @ (sizes * kept**sizes))], "rtol": tolerance, "atol": 1e-5 * tolerance}
        if days:
            state = solve_ivp(slope, (0, days), state, "LSODA", events=faded if days > delay else None, **options).y[
                :, -1
            ]
    return 1 - (1 - seed) * (p @ state[0] ** visits)


def compare(name, city):
    epidemic = venuemix.fit(city, "bipartite")
    epidemic.quarantine_map([0.9], [1])  # loads the compiled code
    times = []
    for _ in range(5):
        started, cells = time.perf_counter(), epidemic.quarantine_map()
        times.append(time.perf_counter() - started)
    sample = cells.sample(CELLS, random_state=1)

    def by_the_peer(tolerance):
        return np.array(
            [integrated(city, epidemic, cell.alpha, cell.delay_days, tolerance) for cell in sample.itertuples()]
        )

    exact = by_the_peer(1e-12)
    if (error := np.abs(sample.final_size - exact).max()) > ALLOWED_ERROR:
        sys.exit(f"The answers differ by {error:.1e}.")
    # The peer is timed at the loosest tolerance that keeps it within the allowed error too.
    tolerance = next(one for one in 10.0 ** -np.arange(4, 13) if np.abs(by_the_peer(one) - exact).max() < ALLOWED_ERROR)
    started = time.perf_counter()
    by_the_peer(tolerance)
    theirs, ours = (time.perf_counter() - started) / CELLS * len(cells), np.median(times)
    measuring.row(
        name, f"{ours:.3f} s", f"{theirs:.0f} s (rtol {tolerance:g})", f"{theirs / ours:,.0f}", f"{error:.0e}"
    )


def main():
    measuring.header("City", "venuemix", "`solve_ivp`", "Times as fast", "Largest error")
    compare("Demo", venuemix.load_city(generate={}))
    if melun := measuring.public_data("matsim-melun"):
        compare("Melun", venuemix.load_city(melun / "population.xml.gz"))
