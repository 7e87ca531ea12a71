# What all rules share. Each is one call of `venuemix stage`, which finds its files through Layout.

import re

from venuemix.machine import cores

CITY = RUN.layout("{name}")
STAGE = (
    "{sys.executable:q} -m venuemix stage {rule} --folder={params.folder:q} --log={log:q} "
    "--threads {threads} --settings {params.settings:q}"
)


wildcard_constraints:
    name="|".join(map(re.escape, RUN.datasets)),
    piece=r"\d+",
    pieces=r"\d+",


def stage_params(stage):
    return {
        "folder": lambda wildcards: str(RUN.layout(wildcards.name).folder),
        "settings": lambda wildcards: RUN.settings(stage, wildcards.name),
        "code": RUN.code(stage),
    }


def memory(stage):
    return lambda wildcards, attempt: RUN.sizing[wildcards.name].memory_mb(stage, attempt)


def minutes(stage):
    return lambda wildcards, attempt: RUN.sizing[wildcards.name].minutes(stage, attempt)


def up_to(threads):
    """`--cores 8` on two cores would otherwise grant eight. A cluster's nodes are not this machine."""
    return threads if workflow.non_local_exec else min(threads, cores())
