"""make bench [ONLY="degrees maps"]: each benchmark beside its peer, stopping if the two give different answers."""

import argparse
import importlib
import platform

from venuemix import machine

BENCHMARKS = ("degrees", "maps", "simulator", "workflow", "scale", "xml_memory", "agreement")

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", help=f"any of {', '.join(BENCHMARKS)}; by default, all")
    names = parser.parse_args().names or BENCHMARKS
    if unknown := set(names) - set(BENCHMARKS):
        parser.error(f"there is no benchmark named {unknown.pop()}. Choose from {', '.join(BENCHMARKS)}.")
    print(f"{machine.cores()} cores, {platform.machine()}, Python {platform.python_version()}")
    for name in names:
        benchmark = importlib.import_module(f"tests.benchmarks.{name}")
        print(f"\n{benchmark.__doc__.splitlines()[0]}\n", flush=True)
        benchmark.main()
