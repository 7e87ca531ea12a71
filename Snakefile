# From a city's activity records to maps and a report: snakemake --cores 8 [--configfile city.yaml]

import os
import sys

from venuemix.errors import InputError
from venuemix.stages.jobs import Run
from venuemix.stages.launch import QUIET_VARIABLE

# `config` holds only what the user gave. Run lays it over config.yaml and checks it.
try:
    RUN = Run(config, workflow.overwrite_configfiles)
except InputError as error:
    print(f"Error: {error}", file=sys.stderr, flush=True)
    os._exit(1)  # Snakemake would wrap any exception in lines about itself


include: "workflow/rules/common.smk"
include: "workflow/rules/structure.smk"
include: "workflow/rules/models.smk"
include: "workflow/rules/report.smk"


rule all:
    default_target: True
    input:
        RUN.every_file(),
    localrule: True
    message:
        "Every result is in place"


rule degree_tables:
    input:
        [RUN.layout(name).tables("degrees") for name in RUN.datasets],
    localrule: True


onstart:
    try:
        RUN.start()
    except InputError as error:
        print(f"Error: {error}", file=sys.stderr, flush=True)
        os._exit(1)


onsuccess:
    if not os.environ.get(QUIET_VARIABLE):
        print(RUN.finished(file for job in workflow.dag.jobs for file in job.output), end="", file=sys.stderr)


onerror:
    if not os.environ.get(QUIET_VARIABLE):
        print(RUN.faults(), file=sys.stderr)
