# In: a data set's files. Out: its table of stays, its contact structure and its degree tables.


rule read:
    input:
        lambda wildcards: RUN.inputs(wildcards.name),
    output:
        directory(CITY.stays),
    log:
        CITY.log("read"),
    benchmark:
        CITY.benchmark("read")
    threads: up_to(2)
    resources:
        mem_mb=memory("read"),
        runtime=minutes("read"),
    params:
        **stage_params("read"),
        stamps=lambda wildcards: RUN.input_stamps(wildcards.name),
    message:
        "{wildcards.name}: reading the records"
    shell:
        STAGE


rule part:
    input:
        CITY.stays,
    output:
        directory(CITY.part("{piece}", "{pieces}")),
    log:
        CITY.log("part-{piece}-of-{pieces}"),
    benchmark:
        CITY.benchmark("part-{piece}-of-{pieces}")
    resources:
        mem_mb=memory("part"),
        runtime=minutes("part"),
    params:
        **stage_params("part"),
    message:
        "{wildcards.name}: building contacts, part {wildcards.piece}"
    shell:
        STAGE + " --index {wildcards.piece} --count {wildcards.pieces}"


rule degrees:
    input:
        CITY.stays,
        lambda wildcards: RUN.parts(wildcards.name),
    output:
        directory(CITY.work("city")),
        directory(CITY.work("degrees")),
        CITY.tables("degrees"),
    log:
        CITY.log("degrees"),
    benchmark:
        CITY.benchmark("degrees")
    resources:
        mem_mb=memory("degrees"),
        runtime=minutes("degrees"),
    params:
        **stage_params("degrees"),
        pieces=lambda wildcards: RUN.sizing[wildcards.name].parts,
    message:
        "{wildcards.name}: degree distributions"
    shell:
        STAGE + " --count {params.pieces}"
