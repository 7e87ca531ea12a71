"""Draw every figure that a city's results allow, as PNG and SVG."""

import pickle
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path
from typing import Any

from venuemix.machine import threads
from venuemix.report import fonts
from venuemix.report.document import Picture
from venuemix.report.figures import epidemics, maps, options, structure, style
from venuemix.report.results import Results

Drawing = Callable[[Results], Any]


def drawings(results: Results) -> dict[str, Drawing]:
    tables = results.tables
    found: dict[str, Drawing] = {"degree_distributions": structure.degree_distributions}
    for model in results.models_in("final_size_map"):
        found[f"final_size_map_{model}"] = partial(maps.final_size_map, model=model)
        if model != "simulation":
            found[f"r0_map_{model}"] = partial(maps.r0_map, model=model)
    for model in results.models_in("quarantine_map"):
        found[f"quarantine_map_{model}"] = partial(maps.quarantine_map, model=model)
    for model in results.models_in("curves"):
        found[f"curves_{model}"] = partial(epidemics.compartments, model=model)
    where_there_is_data = {
        "r_under_closure": (maps.r_under_closure, len(tables["closure_r"])),
        "geography": (maps.geography, tables["infections_by_cell"]["infected_share"].count() > 1),
        "models": (epidemics.models_side_by_side, True),
        "ode_check": (epidemics.ode_check, "simulation" in results.models),
        "scenarios": (options.scenarios, results.has_options),
        "scenario_curves": (options.scenario_curves, results.has_options),
        "cost_of_delay": (options.cost_of_delay, results.has_options),
        "frontier": (options.frontier, results.outlook["epidemic"] and len(tables["frontier"])),
        "infections_by_purpose": (options.infections_by_purpose, len(tables["infections_by_purpose"]) > 1),
    }
    return found | {name: drawing for name, (drawing, has_data) in where_there_is_data.items() if has_data}


def _draw_some(results: Results, folder: Path, names: list[str]) -> dict[str, Picture]:
    labels = [
        results.tables[table][column]
        for table, column in (("scenarios", "scenario"), ("frontier", "policy"), ("infections_by_purpose", "purpose"))
    ]
    text, pictures = "".join(name for column in labels for name in column), {}
    with style.styled(fonts.extra_fonts(text, results.config.report.fonts)[0]):
        for name in names:
            drawn = drawings(results)[name](results)
            is_map = isinstance(drawn, maps.MapFigure)
            svg = style.save(drawn.figure if is_map else drawn, folder / name)
            pictures[name] = Picture(svg, drawn.grid() if is_map else None)
    return pictures


def _draw_elsewhere(pickled: bytes, folder: Path, names: list[str]) -> dict[str, Picture]:
    return _draw_some(pickle.loads(pickled), folder, names)


def draw_all(results: Results, folder: Path) -> dict[str, Picture]:
    names, workers = list(drawings(results)), threads()
    if workers == 1:
        return _draw_some(results, folder, names)
    pickled = pickle.dumps(results)  # now, as the pool would do it while this process is using them
    with ProcessPoolExecutor(workers - 1) as pool:
        others = [pool.submit(_draw_elsewhere, pickled, folder, names[worker::workers]) for worker in range(1, workers)]
        pictures = _draw_some(results, folder, names[::workers])
        return pictures | {name: picture for other in others for name, picture in other.result().items()}
