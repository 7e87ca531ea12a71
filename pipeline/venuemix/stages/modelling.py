"""The stages from a city's structure to its tables and summary."""

import yaml

from venuemix import __version__, storage
from venuemix.config import MODEL_NAMES, Config
from venuemix.contacts.store import load_city
from venuemix.planning.ensembles import play_batch
from venuemix.planning.epidemics import unmitigated
from venuemix.planning.model import Findings
from venuemix.planning.options import policy_options
from venuemix.planning.results import combine
from venuemix.stages.files import load_facts, load_tables, publish, save_findings
from venuemix.stages.layout import Layout


def epidemics(layout: Layout, config: Config, index: int, count: int) -> None:
    city = load_city(layout.work("city"))
    found = unmitigated(city, config)
    publish(layout, "epidemics", found.facts, found.tables)
    for model, why in found.facts["left_out"].items():
        print(f"Note, {city.name}: {model} is left out: {why['reason']}.")


def options(layout: Layout, config: Config, index: int, count: int) -> None:
    found = policy_options(load_city(layout.work("city")), config)
    with storage.atomic(layout.work("options"), folder=True) as folder:
        save_findings(folder, found.facts, found.tables)


def simulate(layout: Layout, config: Config, index: int, count: int) -> None:
    found = play_batch(load_city(layout.work("city")), config, load_facts(layout.work("options")), index, count)
    with storage.atomic(layout.batch(index, count), folder=True) as folder:
        save_findings(folder, found.facts, found.tables)


def summary(layout: Layout, config: Config, index: int, count: int) -> None:
    city, by_equations = load_city(layout.work("city")), load_facts(layout.work("epidemics"))
    planned = Findings(load_facts(layout.work("options")), load_tables(layout.work("options")))
    batches = [Findings(tables=load_tables(layout.batch(index, count))) for index in range(count)]
    found = combine(city, config, by_equations, planned, batches)
    publish(layout, "summary", {}, found.tables)
    models = found.facts.pop("models")
    storage.write_text(layout.config, yaml.safe_dump(config.plain(), sort_keys=False, allow_unicode=True))
    content = {
        "name": city.name,
        "structure": city.structure | by_equations["connectedness"],
        "records": city.records,
        "models": {name: models[name] for name in MODEL_NAMES if name in models},
        **found.facts,
        "provenance": {
            "version": __version__,
            "inputs": storage.read_json(layout.stays / "inputs.json")["sha256"],
            "config": config.plain(),
        },
    }
    storage.write_json(layout.summary, content)
