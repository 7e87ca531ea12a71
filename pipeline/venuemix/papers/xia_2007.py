"""Figures 1 to 9 of Xia, Liu, Chen and Yuan (2007): SIS on networks of 10,000 nodes."""

from collections.abc import Iterator
from concurrent.futures import Executor
from typing import NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from venuemix.arrays import Array
from venuemix.models import sis
from venuemix.models.course import solve_course
from venuemix.models.generating import GeneratingFunction
from venuemix.models.pooling import Rates
from venuemix.models.random_mixing import Parameters
from venuemix.papers.graph_runs import named_graph, sis_prevalence
from venuemix.report.figures.style import COLOURS, in_logs, legend_below, line_style, new_figure

NODES, GRAPHS, POINTS = 10000, 3, 200
START = 0.005  # the paper does not give its own


class Case(NamedTuple):
    label: str
    kind: str
    half_degree: int
    beta: float
    gamma: float
    last_day: float
    start: float = START


def _days(case: Case) -> Array:
    # A dense network is at its endemic level long before the last day, and every further event costs time.
    settled = 30 / (2 * case.half_degree * case.beta) if 2 * case.half_degree * case.beta > 3 * case.gamma else np.inf
    return np.linspace(0, min(case.last_day, settled), POINTS)


def _one_graph(case: Case, seed: int) -> tuple[Array, Array]:
    """Prevalence on one graph: simulated, and by the degree-based equations on that graph's degrees."""
    graph = named_graph(case.kind, NODES, case.half_degree, seed)
    g, rates = GeneratingFunction.of([degree for _, degree in graph.degree]), (case.beta, case.gamma, case.start)
    return sis_prevalence(graph, *rates, _days(case), seed), sis.prevalence(g, _days(case), *rates)


def _panel(axes: Axes, title: str, cases: list[Case], seed: int, pool: Executor) -> None:
    pending = [[pool.submit(_one_graph, case, seed + graph) for graph in range(GRAPHS)] for case in cases]
    for index, (case, graphs) in enumerate(zip(cases, pending, strict=True)):
        simulated, ours = np.mean([graph.result() for graph in graphs], axis=0)
        if _days(case)[-1] < case.last_day:
            axes.plot([_days(case)[-1], case.last_day], ours[[-1, -1]], **line_style(index))
        axes.plot(_days(case), ours, label=case.label, **line_style(index))
        axes.plot(
            _days(case)[::8], np.where(simulated, simulated, np.nan)[::8], "o", color=COLOURS[index], mfc="none", ms=4
        )
    axes.set(title=title, xlabel="Time", ylabel="Share infected")


def _classic(name: str, r0_values: tuple[float, float]) -> Figure:
    figure, panels = new_figure(1, 2, width=8, height=3.6, sharey=True)
    days, everyone_alike = np.linspace(0, 15, POINTS), Rates(np.ones(1), np.ones(1)).scaled(1)
    for axes, r0 in zip(panels, r0_values, strict=True):
        infected = sis.homogeneous_prevalence(days, 1, r0, 1, 0.1)
        curve = {"susceptible": 1 - infected, "infectious": infected}
        if name == "SIR":  # the paper's R0 has the susceptible share at the start in it
            curve = solve_course(everyone_alike, Parameters(r0 / 0.9, 1, 0, 0.1)).curve(days)
        for index, part in enumerate(part for part, values in curve.items() if values.any()):
            axes.plot(days, curve[part], label=part.capitalize(), **line_style(index))
        axes.set(title=f"{name}, R0 = {r0}", xlabel="Time (infectious periods)", ylabel="Share")
    legend_below(figure, panels[0], 3)
    return figure


def figures(seed: int, pool: Executor) -> Iterator[Figure]:
    yield _classic("SIR", (2.7, 0.9))
    yield _classic("SIS", (3, 0.5))

    figure, panels = new_figure(1, 2, width=8)
    sides = {"λ < 1/6": ((0.16, 0.14, 0.12, 0.1), 15, 0.1), "λ > 1/6": ((0.24, 0.22, 0.2, 0.18), 40, 0.02)}
    for axes, (title, (rates, last_day, start)) in zip(panels, sides.items(), strict=True):
        cases = [Case(f"λ = {rate}", "WS", 3, rate, 1, last_day, start) for rate in rates]
        _panel(axes, f"WS, {title}; marks are simulated", cases, seed, pool)
        axes.set_ylim(1e-4, 1)
        in_logs(axes, "y")
        axes.legend(ncols=2, loc="lower left")
    yield figure

    series = [
        ("β = 0.001", [(f"γ = {gamma:g}", 8, 0.001, gamma, 1500) for gamma in (0, 0.0001, 0.001, 0.01)]),
        ("γ = 0.001", [(f"β = {beta:g}", 8, beta, 0.001, 4000) for beta in (0.01, 0.001, 0.0001)]),
        ("β = γ = 0.001", [(f"mean degree {2 * half}", half, 0.001, 0.001, 3000) for half in (2, 4, 8, 16, 32, 64)]),
    ]
    for fixed, rows in series:
        for kind in ("BA", "WS"):
            figure, axes = new_figure()
            cases = [Case(label, kind, half, beta, gamma, last_day) for label, half, beta, gamma, last_day in rows]
            _panel(axes, f"{kind}, {fixed}: equations and simulation (marks)", cases, seed, pool)
            legend_below(figure, axes, 3 if len(cases) != 4 else 4)
            yield figure
