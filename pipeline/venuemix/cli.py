"""The `venuemix` command. Each subcommand loads only what it needs."""

import argparse
import gc
import io
import sys
from pathlib import Path

from venuemix import __version__, machine
from venuemix.errors import InputError, explained


def _describe(arguments: argparse.Namespace) -> int:
    from venuemix.config_file import load_config

    config = load_config(arguments.config)
    from venuemix.stages.describe import as_text, described_city
    from venuemix.storage import json_text

    cities = (described_city(dataset, config) for dataset in config.datasets)
    if arguments.json:
        print(json_text({city.name: {"structure": city.structure, "records": city.records} for city in cities}))
    for city in cities:
        print(as_text(city.name, city.structure, city.records), flush=True)
    return 0


def _init(arguments: argparse.Namespace) -> int:
    from venuemix.stages.init import suggest_config

    text, fault = suggest_config(arguments.path)
    print(text, end="")
    if fault:
        raise fault
    return 0


def _demo(arguments: argparse.Namespace) -> int:
    import yaml

    from venuemix.config import Generate
    from venuemix.config_file import checked
    from venuemix.records.demo import DemoCity
    from venuemix.storage import write_text

    size = checked(Generate, {"households": arguments.households, "seed": arguments.seed}, "venuemix demo")
    records, households, config = (
        arguments.folder / name for name in ("activities.csv", "households.csv", "city.yaml")
    )
    for file in (records, households, config):
        if file.exists() and not arguments.force:
            raise InputError(f"{file}: this file exists. Name another folder, or pass --force.")
    DemoCity(size.households, size.seed, text_ids=not arguments.numeric_ids).write(arguments.folder)
    dataset = {"name": "demo", "synthetic": True, "records": str(records), "households": str(households)}
    write_text(config, yaml.safe_dump({"datasets": [dataset]}, sort_keys=False))
    print(f"Wrote a synthetic city of {size.households:,} households. Its config is {config}.")
    return 0


def _stage(arguments: argparse.Namespace) -> int:
    from venuemix.stages.runner import run_stage

    return run_stage(
        arguments.name, arguments.folder, arguments.settings, arguments.log, arguments.index, arguments.count
    )


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="venuemix", description="From a city's activity records to epidemic plans.")
    parser.add_argument("--version", action="version", version=f"venuemix {__version__}")
    parser.set_defaults(threads=machine.threads(), folder=".")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")

    init = commands.add_parser("init", help="print a config for a file or folder of records")
    init.add_argument("path", type=Path, metavar="FILE_OR_FOLDER")
    init.set_defaults(command=_init)

    describe = commands.add_parser("describe", help="check a config, and print its records' structure and quality")
    describe.add_argument("config", type=Path, nargs="?", help="without one, the demo")
    describe.add_argument("--json", action="store_true")
    describe.set_defaults(command=_describe)

    commands.add_parser(
        "run",
        help="run the workflow",
        usage="venuemix run [city.yaml] [Snakemake options]",
        description="Without a config, runs the demo. --profile slurm is the bundled Slurm profile.",
    )

    demo = commands.add_parser("demo", help="write a synthetic city of any size")
    demo.add_argument("folder", type=Path)
    demo.add_argument("--households", type=int, default=20000)
    demo.add_argument("--seed", type=int, default=1)
    demo.add_argument("--numeric-ids", action="store_true", help="17 in place of household-17")
    demo.add_argument("--force", action="store_true", help="write over the files of an earlier city")
    demo.set_defaults(command=_demo)

    stage = commands.add_parser("stage", description="One job of the workflow. The rules call this.")
    stage.add_argument("name")
    stage.add_argument("--folder", type=Path, required=True)
    stage.add_argument("--log", type=Path, required=True)
    stage.add_argument("--settings", default="{}")
    for option, default in (("--threads", 1), ("--index", 0), ("--count", 1)):
        stage.add_argument(option, type=int, default=default)
    stage.set_defaults(command=_stage)
    return parser


def main(argv: list[str] | None = None) -> int:
    argv = sys.argv[1:] if argv is None else argv
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8", errors="replace")  # configs and JSON are UTF-8 in any locale
    arguments = argparse.Namespace(folder=".")
    try:
        if argv[:1] == ["run"] and argv[1:] not in (["-h"], ["--help"]):
            from venuemix.stages.launch import launch

            return launch(argv[1:])
        arguments = _parser().parse_args(argv)
        machine.limit_threads(arguments.threads)
        return arguments.command(arguments)
    except BrokenPipeError:
        return 1
    except KeyboardInterrupt:
        return 130
    except Exception as error:
        if (message := explained(error, arguments.folder)) is None:
            raise
        print(f"Error: {message}", file=sys.stderr)
        return 1


def entry_point() -> int:
    gc.set_threshold(100_000)  # the libraries make many objects as they load, and none is garbage
    status = main()
    gc.freeze()  # spares a last search for it on the way out
    return status
