# In: a city's contact structure. Out: the maps, the policy tables and summary.json.


def structure(wildcards):
    return [RUN.layout(wildcards.name).work("city"), *RUN.parts(wildcards.name)]


rule epidemics:
    input:
        structure,
    output:
        directory(CITY.work("epidemics")),
        CITY.tables("epidemics"),
    log:
        CITY.log("epidemics"),
    benchmark:
        CITY.benchmark("epidemics")
    resources:
        mem_mb=memory("epidemics"),
        runtime=minutes("epidemics"),
    params:
        **stage_params("epidemics"),
    message:
        "{wildcards.name}: calibration and maps"
    shell:
        STAGE


rule options:
    input:
        structure,
    output:
        directory(CITY.work("options")),
    log:
        CITY.log("options"),
    benchmark:
        CITY.benchmark("options")
    resources:
        mem_mb=memory("options"),
        runtime=minutes("options"),
    params:
        **stage_params("options"),
    message:
        "{wildcards.name}: policies by the equations"
    shell:
        STAGE


rule simulate:
    input:
        structure,
        CITY.work("options"),
    output:
        directory(CITY.batch("{piece}", "{pieces}")),
    log:
        CITY.log("simulate-{piece}-of-{pieces}"),
    benchmark:
        CITY.benchmark("simulate-{piece}-of-{pieces}")
    threads: up_to(4)
    resources:
        mem_mb=memory("simulate"),
        runtime=minutes("simulate"),
    params:
        **stage_params("simulate"),
    message:
        "{wildcards.name}: simulating, batch {wildcards.piece}"
    shell:
        STAGE + " --index {wildcards.piece} --count {wildcards.pieces}"


rule summary:
    input:
        structure,
        CITY.stays,
        CITY.work("epidemics"),
        CITY.work("options"),
        lambda wildcards: RUN.batches(wildcards.name),
    output:
        CITY.summary,
        directory(CITY.work("summary")),
        CITY.tables("summary"),
    log:
        CITY.log("summary"),
    benchmark:
        CITY.benchmark("summary")
    resources:
        mem_mb=memory("summary"),
        runtime=minutes("summary"),
    params:
        **stage_params("summary"),
        pieces=lambda wildcards: RUN.sizing[wildcards.name].batches,
    message:
        "{wildcards.name}: tables and summary"
    shell:
        STAGE + " --count {params.pieces}"
