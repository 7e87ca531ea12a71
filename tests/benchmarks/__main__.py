"""make bench [ONLY="degrees maps"]: each benchmark beside its peer, stopping if the two give different answers."""

import argparse
import multiprocessing
import platform
import sys

from venuemix import machine

from tests.benchmarks import measuring

BENCHMARKS = ("degrees", "maps", "simulator", "workflow", "scale", "xml_memory", "agreement")

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", help=f"any of {', '.join(BENCHMARKS)}; by default, all")
    names = parser.parse_args().names or BENCHMARKS
    if unknown := set(names) - set(BENCHMARKS):
        parser.error(f"there is no benchmark named {unknown.pop()}. Choose from {', '.join(BENCHMARKS)}.")
    print(f"{machine.cores()} cores, {platform.machine()}, Python {platform.python_version()}", flush=True)
    # A process for each, as a child's peak memory is never reported below that of its parent.
    for name in names:
        process = multiprocessing.get_context("spawn").Process(target=measuring.run_benchmark, args=[name])
        process.start()
        process.join()
        if process.exitcode:
            sys.exit(1)
